//! Gives a core or a unit its ports.

mod units;

pub(crate) use self::units::{has_stage, module_kind, unit};
use crate::circuit::Module;
use crate::decoder::table::TablePort;
use crate::decoder::{self, Clocks};
use crate::encoder;
use crate::stream::axi;

/// An encoder between AXI4-Stream ports. Returns its latency.
pub(crate) fn encoder(m: &mut Module, spec: &encoder::Spec) -> usize {
    let ports = spec.codes.on_ports();
    let input = axi::slave(m, &ports);
    let output = encoder::encoder(m, spec, input);
    let latency = output.forward.clock();
    axi::master(m, &ports, output);
    latency
}

/// A decoder between AXI4-Stream ports, and with the port of its table if that can be written.
pub(crate) fn decoder(m: &mut Module, spec: &decoder::Spec) -> Clocks {
    let (codes, bits) = (&spec.codes.on_ports(), spec.datapaths[0].columns.gf.bits);
    let input = axi::marked_slave(m, codes);
    let table = codes.options.table_port.then(|| TablePort::declare(m, codes.longest().n, bits));
    let (output, clocks) = decoder::decoder(m, spec, input, &table);
    axi::status_master(m, codes, output);
    clocks
}
