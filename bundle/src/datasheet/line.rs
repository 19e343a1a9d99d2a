//! The datasheet of the cores on a bus, and of a link.

use alternant_hdl_gen::{LinePlan, SourceFile};
use alternant_ref_model::Link;
use alternant_testbench::Layout;

use super::markdown::{Lists, table};
use super::{
    architecture, code_rows, definition, detection, files, hardware, introduction, page, parameters,
};
use crate::{Error, Origin};

pub(crate) fn of_line(plan: &LinePlan, tops: &[Layout]) -> Result<Vec<SourceFile>, Error> {
    let (origin, core, mut lists) = (Origin::from(plan), plan.core(), Lists::default());
    let (code, is_unit) = (plan.code(), plan.options().link_unit.is_some());
    let mut rows = code_rows(code);
    rows.extend([
        ("bits of a symbol", code.symbol_bits().to_string()),
        ("words in a frame", code.frame().interleave().to_string()),
        ("bits of a beat on the line", plan.line_bits().to_string()),
        ("symbols a clock inside", core.options().parallel.to_string()),
    ]);
    let ports = tops
        .chunks(1)
        .map(|top| format!("\n`{}`:\n\n{}", top[0].circuit.name(), hardware::port_table(top)));
    let sections = [
        Some(introduction(origin)),
        Some(parameters(rows)),
        Some(format!("## The code\n{}", definition::of(core.code(), plan.options(), &mut lists)?)),
        code.link().map(|link| link_section(plan, link)),
        plan.options().bus.map(|bits| bus_section(plan, bits)),
        Some(hardware::block_diagram(tops)),
        Some(architecture::section(plan.options(), tops, &plan.architecture(), plan.estimate())),
        Some(format!("## Ports\n{}", ports.collect::<String>())),
        (!is_unit).then(|| timing(plan, tops)),
        Some(hardware::memories(tops)),
        (!is_unit).then(|| detection::of_stream(core.codes(), plan.options())),
        Some(files(origin, tops)),
    ];
    Ok(page(sections.into_iter().flatten(), lists))
}

fn bus_section(plan: &LinePlan, bits: usize) -> String {
    let packets = match plan.code().link() {
        Some(_) => {
            "A message starts on a new beat, and is a packet of its own. On the side of the line the \
            string is one of bytes, and `tlast` means nothing to the receiver."
        }
        None => {
            "A packet is any whole number of words with no gap between them, so a word may begin anywhere \
            in a beat, and a packet need never end. A word that its packet cuts short comes out at its full \
            length with unspecified symbols, and the decoder flags it as failed."
        }
    };
    format!(
        "## The bus\n\n`tdata` has {bits} bits on both sides. The beats of a packet, each from its lowest bit \
         up, make one string of symbols. {packets} The rest of a packet's last beat is ignored going in, and \
         zero coming out. `m_axis_word_end` is high with each beat in which a word ends, and `m_axis_tuser` \
         is then the status of that word.\n"
    )
}

/// The stages in the order of sending, with all that the other end must know.
fn link_section(plan: &LinePlan, link: &Link) -> String {
    let frame = plan.code().frame();
    let marker: Vec<_> = link.sync().iter().map(|byte| format!("{byte:02x}")).collect();
    let steps = [
        link.dvb_packets().then(|| {
            "Each message is an MPEG transport packet, which begins with the sync byte 47. The packets are \
             counted in groups of eight. The first sync byte of a group is inverted. The bytes after it are \
             XORed, highest bit first, with the output of the shift register 1 + x^14 + x^15, which is loaded \
             with 100101010000000 for each group. It runs on through the other sync bytes, and leaves them alone."
                .to_owned()
        }),
        Some("The message is encoded.".into()),
        link.scrambler().map(|(polynomial, seed)| {
            format!(
                "The bits of the frame are XORed with a sequence s that starts anew. It begins with the {} bits \
                 of {seed:#x}, the highest first, and Σ h_j s_(i+j) = 0, where h_j is bit j of {polynomial:#x}.",
                polynomial.ilog2()
            )
        }),
        (!marker.is_empty()).then(|| format!("The bytes {} go before the frame, as they are.", marker.join(" "))),
        link.convolutional().map(|(count, step)| {
            format!(
                "Symbol s of the line goes through branch s mod {count}, which delays it by {} symbols times the \
                 number of the branch. The branches start with zeros.",
                count * step
            )
        }),
    ];
    let steps: String = steps
        .into_iter()
        .flatten()
        .zip(1..)
        .map(|(step, number)| format!("{number}. {step}\n"))
        .collect();
    let first = if frame.symbols_lsb_first() { "least" } else { "most" };
    let order = frame.bit_order().map(|bit| bit.to_string()).join(" ");
    format!(
        "## The link\n\n{steps}\nThe line is a string of bits with no gap between its frames. A symbol gives \
         its {first} significant bit first, and the bits fill a byte in the order {order}, where 7 is its most \
         significant bit.\n\n{}\n",
        locking(plan, link)
    )
}

fn locking(plan: &LinePlan, link: &Link) -> String {
    let Some(rule) = plan.lock_rule() else {
        return match plan.options().link_unit {
            Some(_) => "The unit is one of these stages, or its inverse.".into(),
            None => "The line has no marker. The receiver takes the first beat after its reset for the first that \
                the transmitter sent, and `locked` is always high."
                .into(),
        };
    };
    let trust = match (plan.options().link_unit, link.sync().is_empty()) {
        (Some(_), _) => "",
        (None, true) => {
            " A packet counts as good only if it decodes, has a sync byte, and its place in its \
            group is known. One that fails has its transport error indicator set."
        }
        (None, false) => {
            " A frame counts as good only if it decodes and the markers around it stand where they \
            should, since a frame that has slipped or is inverted can decode to a wrong message."
        }
    };
    let patience = match plan.options().link_unit.is_none() && !link.sync().is_empty() {
        true => format!(
            " If the line brings no beat for {} clocks, the last frame is judged without the marker after it.",
            rule.patience
        ),
        false => String::new(),
    };
    format!(
        "The receiver locks at any bit offset and in either polarity, and loses at most the first {} frames of a \
         line whose markers have no errors. Once it is locked, a marker with up to {} wrong bits counts as seen. \
         `locked` falls when {} markers in a row are missed, and sooner if the marker is found in another \
         place.{trust}{patience}",
        rule.lost_frames, rule.tolerance, rule.misses
    )
}

fn timing(plan: &LinePlan, tops: &[Layout]) -> String {
    let clocks = ((plan.cycles_per_word() * 100.0).round() / 100.0).to_string();
    let rows =
        tops.iter().zip([plan.encoder_latency(), plan.decoder_latency()]).map(|(top, latency)| {
            [format!("`{}`", top.circuit.name()), clocks.clone(), format!("at most {latency}")]
        });
    let rate = match (plan.options().bus, plan.keeps_up()) {
        (Some(_), _) => {
            "While their other sides keep up, the decoder takes a beat on every clock, and the encoder gives one."
        }
        (None, true) => {
            "While its output is ready, the receiver takes a byte of the line on every clock."
        }
        (None, false) => {
            "The line is faster than the core, so it has to wait. `--bus` gives a core that keeps up."
        }
    };
    format!(
        "## Timing\n\n{}\n{rate} Latency is from the edge that takes the first bit of a word, or of its marker, \
         to the edge that takes its first output beat. It is that of the first word after a rest, at full \
         rate. `s_axis_tready` is low in reset.\n",
        table(["module", "clocks per frame", "latency in clocks"], rows)
    )
}
