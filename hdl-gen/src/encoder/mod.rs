//! The encoder: a sequencer lays out the beats of a word, and a parity unit fills in the checks.

mod division;
mod matrix;
mod scatter;
mod sequencer;
mod skid;

use alternant_ref_model::{Element, Family};

use crate::Plan;
use crate::circuit::{Circuit, Module, Signal};
use crate::logic::keep_lanes;
use crate::stream::Stream;

/// The sequencer's register, that of the gearbox if there is one, and the output register.
pub(crate) fn latency(plan: &Plan) -> usize {
    2 + usize::from(is_scattered(plan))
}

/// Whether a parity symbol comes before the end of the message.
fn is_scattered(plan: &Plan) -> bool {
    plan.code.message_positions().last().is_some_and(|&last| last >= plan.code.k())
}

pub(crate) fn encoder(plan: &Plan) -> Circuit {
    let gearbox = if is_scattered(plan) { " -> scatter" } else { "" };
    let mut m = plan.module(
        "encoder",
        format!(
            "Systematic encoder for {}.\n\nin -> sequencer{gearbox} -> parity -> skid -> out\n\n\
             A word takes {} clocks, and its first beat comes out {} clocks after it went in. The \
             input waits while parity goes out.",
            plan.describe_code(),
            plan.beats,
            latency(plan),
        ),
    );
    let (input, input_ready) = Stream::slave(&mut m, plan);
    let output_ready = Stream::master_ready(&mut m);
    let go = m.forward("go", 1);
    let go_next = m.forward("go_next", 1);

    m.section("Puts the message in its place, and adds the beats for the parity.");
    let pins = [
        ("in_symbols", &input.symbols),
        ("in_keep", &input.keep),
        ("in_valid", &input.valid),
        ("in_last", &input.last),
        ("go", &go),
        ("go_next", &go_next),
    ];
    let mut beat = m.instance("sequencer", &sequencer::sequencer(plan), &pins);
    m.drive(&input_ready, &beat.get("in_ready"));
    if is_scattered(plan) {
        m.section("Makes room for the parity symbols that stand within the message.");
        let [valid, symbols, keep, last] =
            ["valid", "symbols", "keep", "last"].map(|port| beat.get(port));
        let pins = [
            ("in_valid", &valid),
            ("in_symbols", &symbols),
            ("in_keep", &keep),
            ("in_last", &last),
            ("go", &go),
        ];
        beat = m.instance("scatter", &scatter::scatter(plan), &pins);
    }
    let [valid, message, keep, last] =
        ["valid", "message", "keep", "last"].map(|port| beat.get(port));

    m.section("Fills the lanes that carry no message.");
    let stored = |symbols: Signal, lanes| match plan.code.inverted() {
        true => keep_lanes(&!symbols, lanes),
        false => symbols,
    };
    let symbols = stored(beat.get("symbols"), &message);
    let parity = match plan.code.family() {
        Family::Rs | Family::Bch => division::division(plan),
        _ => matrix::matrix(plan),
    };
    let step = &valid & &go;
    let pins = [("step", &step), ("symbols", &symbols), ("message", &message), ("last", &last)];
    let word = m.instance("parity", &parity, &pins).get("word");

    m.section("The output register.");
    let widths = [plan.beat_bits(), plan.keep_bits(), 1];
    let data = Signal::concat([stored(word, &keep), keep.resize(widths[1]), last]);
    let pins = [("in_valid", &valid), ("in_data", &data), ("out_ready", &output_ready)];
    let output = m.instance("output", &skid::skid(plan, data.width()), &pins);
    m.drive(&go, &output.get("in_ready"));
    m.drive(&go_next, &output.get("ready_next"));
    let [symbols, keep, last] = output.get("out_data").split(widths);
    Stream { symbols, keep, valid: output.get("out_valid"), last }.master(&mut m, plan);
    m.finish_top()
}

/// Registers a beat on its way to the parity unit, and declares its output ports.
fn register_beat(m: &mut Module, go: &Signal, valid: Signal, fields: [Signal; 4]) {
    m.section("The registered beat.");
    let out_valid = m.state("valid", Signal::flag(false));
    m.update(&out_valid, [(go.clone(), valid)]);
    m.output("valid", &out_valid, "there is a beat");
    let ports = [
        ("symbols", "its message symbols; the other lanes are zero"),
        ("message", "the lanes that carry a message symbol"),
        ("keep", "the lanes that are in the word"),
        ("last", "it ends the word"),
    ];
    for ((name, meaning), value) in ports.into_iter().zip(fields) {
        let register = m.hold(name, go, &value);
        m.output(name, &register, meaning);
    }
}

/// The ports that the two kinds of parity unit have in common.
struct ParityPorts {
    step: Signal,
    symbols: Signal,
    message: Signal,
    last: Signal,
}

impl ParityPorts {
    fn declare(m: &mut Module, plan: &Plan) -> Self {
        Self {
            step: m.input("step", 1, "the beat moves on"),
            symbols: m.input("symbols", plan.beat_bits(), "its message; other lanes are zero"),
            message: m.input("message", plan.lanes, "the lanes that carry a message symbol"),
            last: m.input("last", 1, "it ends the word"),
        }
    }

    /// The message symbols, and `parity` in the other lanes.
    fn merge(&self, parity: &Signal) -> Signal {
        &self.symbols | keep_lanes(parity, &!&self.message)
    }

    fn finish(mut m: Module, word: &Signal) -> Circuit {
        m.output("word", word, "the beat of the codeword");
        m.finish()
    }
}

/// Multiplication by an element of the alphabet, as a matrix on the bits of a symbol.
fn times(plan: &Plan, factor: Element) -> Vec<Element> {
    let alternant = plan.alternant();
    let product = |&basis| alternant.project(plan.gf.field.mul(basis, factor));
    let images = plan.columns.symbol_basis.iter().map(product);
    images.map(|image| image.expect("the alphabet is a field")).collect()
}
