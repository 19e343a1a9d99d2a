//! The vectors and the instances for the tops of a bus or of a link.

use alternant_hdl_gen::Direction;
use alternant_testbench::line::{Expected, LineTop, Role, TYPICAL_RUN, Wanted};

use super::{Part, instance};
use crate::Error;
use crate::datasheet::hexadecimal;
use crate::drive::SEED;

/// The bits of a row of beats, unless one beat has more.
const ROW_BITS: usize = 320;

/// The beats that are checked, unless two words have more.
const ENOUGH_BEATS: f64 = 600.0;

pub(super) fn part(top: &LineTop) -> Result<Part, Error> {
    let words = ((ENOUGH_BEATS / top.plan.cycles_per_word()) as usize).clamp(2, 12);
    let run = top.run(SEED, TYPICAL_RUN, words)?;
    let beats = |packets: &[Expected]| packets.iter().map(|own| own.beats.len()).sum::<usize>();
    let first = run.output.iter().take_while(|own| own.optional).count();
    let required = run.output[first..].iter().take_while(|own| !own.optional).count();
    let (wanted, after) = run.output[first..].split_at(required);
    // A receiver may give frames that have failed, for as long as its line lasts.
    let junk = if top.gives_packets() { beats(&run.output) + run.input.len() } else { 0 };

    let [in_bits, out_bits] = [&top.input, &top.output].map(|side| side.data.width);
    let status_bits = top.status.map_or(1, |pin| pin.width);
    let given = run.input.iter().map(|beat| {
        let mut bits = beat.bits.clone();
        bits.resize(in_bits, false);
        bits.into_iter().chain([beat.last]).map(Some).collect()
    });
    let wanted: Vec<_> = wanted
        .iter()
        .flat_map(|own| &own.beats)
        .map(|own| out_beat(top, own, status_bits))
        .collect();
    let row_bits = ROW_BITS.max(wanted[0].len().max(in_bits + 1).next_multiple_of(4));
    let [steady_input, steady_output] = top.steady_sides().map(usize::from);
    let parameters = [
        ("IN_BITS", in_bits),
        ("OUT_BITS", out_bits),
        ("STATUS_BITS", status_bits),
        ("ROW_BITS", row_bits),
        ("GIVEN", run.input.len()),
        ("WANTED", wanted.len()),
        ("MOST_BEFORE", junk),
        ("MOST_AFTER", beats(after) + junk),
        ("STEADY_INPUT", steady_input),
        ("STEADY_OUTPUT", steady_output),
        ("DRAIN_CLOCKS", top.drain_clocks()),
    ];
    let driver = match top.role {
        Role::Encoder => "encoder",
        Role::Decoder => "decoder",
        Role::Unit(_) => "unit",
    };
    let mut vectors = calls(&format!("{driver}.give"), &given.collect::<Vec<_>>(), row_bits, false);
    vectors.extend(calls(&format!("{driver}.want"), &wanted, row_bits, true));
    Ok(Part { driver: driver.into(), instances: instances(top, driver, &parameters), vectors })
}

/// The bits of a beat as the bench keeps them. It has zeros in place of the ports that the top lacks.
fn out_beat(top: &LineTop, beat: &Wanted, status_bits: usize) -> Vec<Option<bool>> {
    let filled = |bits: &[Option<bool>], width| {
        bits.iter().copied().chain(std::iter::repeat(Some(false))).take(width).collect::<Vec<_>>()
    };
    let marks = [beat.last, beat.word_end && top.word_end.is_some()].map(Some);
    [filled(&beat.bits, top.output.data.width), marks.into(), filled(&beat.status, status_bits)]
        .concat()
}

/// The calls of `task` that store `beats`, each with a row of them, and perhaps with one of the bits that count.
fn calls(task: &str, beats: &[Vec<Option<bool>>], row_bits: usize, with_mask: bool) -> Vec<String> {
    let per_row = row_bits / beats[0].len().next_multiple_of(4);
    let call = |(number, beats): (usize, &[Vec<Option<bool>>])| {
        let row = |bit: fn(&Option<bool>) -> bool| {
            let digits: Vec<_> =
                beats.iter().map(|beat| hexadecimal(beat.iter().map(bit))).collect();
            format!(", {row_bits}'h{}", digits.join("_"))
        };
        let mask = if with_mask { row(Option::is_some) } else { String::new() };
        format!(
            "{task}({}, {}{}{mask});",
            number * per_row,
            beats.len(),
            row(|&bit| bit == Some(true))
        )
    };
    beats.chunks(per_row).enumerate().map(call).collect()
}

/// The wires between the top and its `driver`, and both instances.
fn instances(top: &LineTop, driver: &str, parameters: &[(&str, usize)]) -> String {
    let (mut text, mut own, mut driven) = ("\n".to_owned(), Vec::new(), Vec::new());
    for (port, direction, width, _) in top.layout.all_ports() {
        let is_reset = direction == Direction::Input && port.starts_with("areset");
        let name = if is_reset { "aresetn" } else { port };
        let range = if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() };
        text += &format!("  wire {range}{driver}_{name};\n");
        let negation = if port == "areset" { "!" } else { "" };
        own.push((port.to_owned(), format!("{negation}{driver}_{name}")));
        driven.push((name.to_owned(), format!("{driver}_{name}")));
    }
    for (port, constant) in
        [("m_axis_tuser", "1'b0"), ("m_axis_word_end", "1'b0"), ("locked", "1'b1")]
    {
        driven.extend(
            top.layout.find(port).is_none().then(|| (port.to_owned(), constant.to_owned())),
        );
    }
    text + &instance(top.layout.circuit.name(), &[], &format!("{driver}_dut"), &own)
        + &instance(&format!("{}_tb_line", top.plan.name()), parameters, driver, &driven)
}
