//! The sections on several codes in one core.

use alternant_hdl_gen::Plan;

use super::detection::{guarantees, miscorrection_chance};
use super::markdown::{Lists, escaped, table};
use super::{definition, working_field};
use crate::Error;
use crate::set::{header_name, names};

/// A table of the codes, and then a section for each.
pub(super) fn sections(plan: &Plan, lists: &mut Lists) -> Result<String, Error> {
    let mut text = overview(plan);
    for (number, member) in plan.members().iter().enumerate() {
        let code = member.code;
        lists.prefix = format!("code_{number}_");
        text += &format!(
            "\n## Code {number}: {}\n\n\
             Its designed distance is {}. {}\n\nThe field of the multipliers in the Verilog is {}.\n{}",
            escaped(code.name()),
            code.designed_distance(),
            guarantees(code),
            working_field(member.alternant.field(), member.working_field),
            definition::of(code, plan.options(), lists)?
        );
    }
    Ok(text)
}

fn overview(plan: &Plan) -> String {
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
        "the code's field",
        "datapath",
        "clocks per word",
        "decoder latency",
        "chance of miscorrection",
    ];
    format!(
        "## Codes\n\n\
         `s_axis_tid` gives the code of a word, on all its beats, and `m_axis_tid` comes with it. A number \
         outside the set is taken as 0, and the decoder flags the word. Words leave in the order that they \
         came. `{}` has the constants.\n\n{}\n\
         A latency holds while all words in the decoder have that code. {}\n",
        header_name(plan),
        table(header, rows),
        plan.stall_summary(),
    )
}
