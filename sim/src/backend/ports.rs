//! Holds the ports of the Verilog that is simulated against those of the plan.

use crate::Error;
use crate::frame::Layout;

/// Names and widths from lines such as `VL_IN8(&aclk,0,0);`.
fn declared_ports(interface: &str) -> Vec<(String, usize)> {
    let port = |line: &str| {
        let (kind, rest) = line.trim().split_once("(&")?;
        let mut fields = rest.split([',', ')']);
        let name =
            fields.next().filter(|_| kind.starts_with("VL_IN") || kind.starts_with("VL_OUT"))?;
        let mut bound = || fields.next()?.parse::<usize>().ok();
        Some((name.to_owned(), bound()?.abs_diff(bound()?) + 1))
    };
    interface.lines().filter_map(port).collect()
}

/// `interface` is the header that Verilator wrote for the module.
pub(super) fn check_ports(layout: &Layout, interface: &str) -> Result<(), Error> {
    let declared = declared_ports(interface);
    let clock = layout.circuit.is_clocked().then_some("aclk");
    let refuse = |problem| Err(Error::Ports { module: layout.circuit.name().to_owned(), problem });
    for (name, width) in declared.iter().filter(|(name, _)| Some(name.as_str()) != clock) {
        match layout.find(name) {
            None => return refuse(format!("has an unexpected port {name}")),
            Some(pin) if pin.width != *width => {
                return refuse(format!(
                    "has {width} bits of {name} where {} are expected",
                    pin.width
                ));
            }
            Some(_) => {}
        }
    }
    let mut expected = layout.ports().map(|(port, _)| port.name.as_str()).chain(clock);
    match expected.find(|port| declared.iter().all(|(name, _)| name != port)) {
        Some(port) => refuse(format!("has no port {port}")),
        None => Ok(()),
    }
}
