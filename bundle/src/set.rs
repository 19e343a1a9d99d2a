//! The Verilog constants for the numbers of several codes in one core.

use alternant_hdl_gen::{Plan, SourceFile};

use super::Origin;

/// The name of the constant for each code.
pub(super) fn names(plan: &Plan) -> Vec<String> {
    let identifier = |text: &str| -> String {
        text.chars()
            .map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' })
            .take(100)
            .collect()
    };
    let plain: Vec<_> =
        plan.codes().iter().map(|code| format!("CODE_{}", identifier(code.name()))).collect();
    let distinct =
        plain.iter().all(|name| plain.iter().filter(|other| *other == name).count() == 1);
    let numbered = |(number, name): (usize, &String)| {
        if distinct { name.clone() } else { format!("{name}_{number}") }
    };
    plain.iter().enumerate().map(numbered).collect()
}

pub(super) fn header_name(plan: &Plan) -> String {
    format!("include/{}_codes.vh", plan.name())
}

/// The numbers for `s_axis_tid`, to include in a module.
pub(super) fn constants(plan: &Plan) -> Option<SourceFile> {
    let codes = plan.codes();
    let bits = codes.len().next_power_of_two().ilog2();
    let top = bits.checked_sub(1)?;
    let mut text = Origin::from(plan).header("//");
    text += "\n// The values of s_axis_tid and m_axis_tid. Include this file inside a module.\n";
    for (number, (name, code)) in names(plan).iter().zip(codes).enumerate() {
        let (n, k, t) = (code.n(), code.k(), code.radius());
        text += &format!(
            "localparam [{top}:0] {name} = {bits}'d{number};  // n = {n}, k = {k}, t = {t}\n"
        );
    }
    Some(SourceFile { name: header_name(plan), text })
}
