//! Holds the ports of the Verilog that is simulated against those of the plan.

use alternant_testbench::Layout;

use crate::Error;

/// Names and widths from the header that Verilator wrote, in lines such as `VL_IN8(&aclk,0,0);`.
pub(super) fn verilator_ports(interface: &str) -> Vec<(String, usize)> {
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

/// The same from the program that Icarus made of a top alone. Its scope has no parent, and is followed
/// by lines such as `.port_info 0 /INPUT 1 "aclk";`.
pub(super) fn icarus_ports(program: &str) -> Vec<(String, usize)> {
    let is_top = |line: &str| line.contains(" .scope module, ") && !line.contains(", S_");
    let scope = program.lines().skip_while(|line| !is_top(line)).skip(1);
    let port = |line: &str| {
        let mut fields = line.trim().strip_prefix(".port_info ")?.split(' ').skip(2);
        let width = fields.next()?.parse().ok()?;
        Some((fields.next()?.trim_matches(['"', ';']).to_owned(), width))
    };
    scope.take_while(|line| !line.contains(" .scope ")).filter_map(port).collect()
}

/// `declared` has the name and the width of each port of the Verilog.
pub(super) fn check_ports(layout: &Layout, declared: &[(String, usize)]) -> Result<(), Error> {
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
