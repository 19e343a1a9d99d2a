//! What a bundle says of several codes in one core.

use alternant_hdl_gen::{Plan, SourceFile};

use super::Origin;
use super::datasheet::{escaped, frame, miscorrection_chance, table};

/// The name of the constant for each code.
fn names(plan: &Plan) -> Vec<String> {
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

fn header_name(plan: &Plan) -> String {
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

/// The section of the datasheet.
pub(super) fn codes(plan: &Plan) -> String {
    let (members, names) = (plan.members(), names(plan));
    let rows = members.iter().enumerate().map(|(number, member)| {
        let (code, field) = (member.code, member.alternant.field());
        [
            number.to_string(),
            escaped(code.name()),
            format!("`{}`", names[number]),
            code.n().to_string(),
            code.k().to_string(),
            code.radius().to_string(),
            format!("GF(2^{}), {:#x}", field.degree(), field.poly()),
            member.datapath.to_string(),
            member.cycles_per_word.to_string(),
            member.decoder_latency.to_string(),
            miscorrection_chance(code),
        ]
    });
    let header = [
        "`tid`",
        "code",
        "constant",
        "n",
        "k",
        "t",
        "field",
        "datapath",
        "clocks per word",
        "decoder latency",
        "chance of miscorrection",
    ];
    let keys = members.iter().enumerate().flat_map(|(number, member)| {
        frame(member.code).map(move |(key, value)| format!("- Code {number}, {key}: {value}\n"))
    });
    let keys: String = keys.collect();
    format!(
        "## Codes\n\n\
         `s_axis_tid` gives the code of a word, on all its beats, and `m_axis_tid` comes with it. A number \
         outside the set is taken as 0, and the decoder flags the word. Words leave in the order that they \
         came. `{}` has the constants.\n\n{}\n{keys}{}\
         A latency holds while all words in the decoder have that code. {}\n",
        header_name(plan),
        table(header, rows),
        if keys.is_empty() { "" } else { "\n" },
        plan.stall_summary(),
    )
}
