//! The AXI4-Stream ports of a core. Inside a core, lane 0 is always the earliest symbol.

use crate::circuit::{Module, Signal};
use crate::{LaneOrder, Plan};

/// The forward signals of a stream, with the lanes in the order of time and no byte padding.
pub(crate) struct Stream {
    pub symbols: Signal,
    /// A bit a lane, or no bits where words have a fixed length.
    pub keep: Signal,
    pub valid: Signal,
    pub last: Signal,
}

impl Plan {
    /// Turns the lanes of `bus` from the order of the ports into the order of time, or back.
    pub(crate) fn reorder(&self, bus: &Signal) -> Signal {
        match self.options.lane_order {
            LaneOrder::MsbFirst if bus.width() > 0 => {
                Signal::concat(bus.chunks(bus.width() / self.lanes).into_iter().rev())
            }
            _ => bus.clone(),
        }
    }

    /// The bits of the symbols of one beat.
    pub(crate) fn beat_bits(&self) -> usize {
        self.lanes * self.width
    }

    /// The bits of `tkeep`.
    pub(crate) fn keep_bits(&self) -> usize {
        if self.options.variable_length { self.lanes } else { 0 }
    }

    /// The lanes of an input beat that count: lane 0 always, and with `tlast` none after a gap.
    pub(crate) fn kept_lanes(&self, tkeep: &Signal, tlast: &Signal) -> Signal {
        Signal::concat((0..self.lanes).map(|lane| !tlast | tkeep.slice(1, lane).all()))
    }

    fn data_meaning(&self) -> String {
        let earliest = match self.options.lane_order {
            LaneOrder::LsbFirst => "lowest",
            LaneOrder::MsbFirst => "highest",
        };
        match self.lanes {
            1 => format!("one {}-bit symbol", self.width),
            lanes => format!("{lanes} {}-bit symbols, the earliest {earliest}", self.width),
        }
    }
}

impl Stream {
    /// Declares the `s_axis_` ports. Also returns the wire that `s_axis_tready` follows.
    pub fn slave(m: &mut Module, plan: &Plan) -> (Self, Signal) {
        let bits = plan.beat_bits();
        let data = m.input("s_axis_tdata", bits.next_multiple_of(8), &plan.data_meaning());
        let keep = m.input("s_axis_tkeep", plan.keep_bits(), "with tlast: the lanes in use");
        let valid = m.input("s_axis_tvalid", 1, "a beat is offered");
        let ready = m.forward("input_ready", 1);
        m.output("s_axis_tready", &ready, "the beat is taken");
        let last = m.input("s_axis_tlast", 1, "the last beat of a word");
        let symbols = plan.reorder(&data.slice(0, bits));
        (Self { symbols, keep: plan.reorder(&keep), valid, last }, ready)
    }

    /// Declares `m_axis_tready`.
    pub fn master_ready(m: &mut Module) -> Signal {
        m.input("m_axis_tready", 1, "the output beat is taken")
    }

    /// Declares the other `m_axis_` ports, and drives them with this stream.
    pub fn master(&self, m: &mut Module, plan: &Plan) {
        let data = plan.reorder(&self.symbols).resize(plan.beat_bits().next_multiple_of(8));
        m.output("m_axis_tdata", &data, &plan.data_meaning());
        m.output("m_axis_tkeep", &plan.reorder(&self.keep), "the lanes in use");
        m.output("m_axis_tvalid", &self.valid, "a beat is offered");
        m.output("m_axis_tlast", &self.last, "the last beat of a word");
    }
}
