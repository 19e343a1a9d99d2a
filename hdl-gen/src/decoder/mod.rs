//! The decoder: its top module, which is the block diagram, and the stages below it.

mod buffer;
mod framer;
pub(crate) mod message;
mod scales;
pub(crate) mod search;
pub(crate) mod solver;
pub(crate) mod step_by_step;
pub(crate) mod syndrome;
mod table;
mod tag;

use crate::circuit::{Circuit, Module, Outputs, Signal};
use crate::stream::Stream;
use crate::{Algorithm, Plan};
use table::TablePort;

const DIAGRAM: &str = "\
in -> framer -> syndrome -> solver -> search --+
        |                                      v
        +----------------------------------> buffer -> out";

pub(crate) fn decoder(plan: &Plan) -> Circuit {
    let failed_word = match plan.options.low_latency {
        true => "The symbols of a word that fails are unspecified.",
        false => "A word that fails comes out unchanged.",
    };
    let diagram = match plan.options.algorithm {
        Algorithm::Berlekamp => DIAGRAM,
        Algorithm::StepByStep => step_by_step::DIAGRAM,
    };
    let diagram = match plan.options.message_only {
        true => diagram.replace("-> out", "-> message -> out"),
        false => diagram.into(),
    };
    let mut m = plan.module(
        "decoder",
        format!(
            "Decoder for {}.\n\n{diagram}\n\nA word takes {} clocks, and its first beat comes out \
             {} clocks after it went in. {failed_word} Only the two ends ever wait: a beat is \
             taken when the buffer has room for it, and the stages between run freely.",
            plan.describe_code(),
            plan.cycles_per_word(),
            plan.decoder_latency(),
        ),
    );
    let (input, input_ready) = Stream::slave(&mut m, plan);
    let erased = m.input("s_axis_tuser", plan.erasure_bits(), "the lanes that are erased");
    let table = TablePort::declare(&mut m, plan);
    let output_ready = Stream::master_ready(&mut m);
    let filling = m.forward("filling", 1);

    m.section("Cuts the input into words.");
    let framer = m.instance(
        "framer",
        &framer::framer(plan),
        &[
            ("in_symbols", &input.symbols),
            ("in_keep", &input.keep),
            ("in_erased", &plan.reorder(&erased)),
            ("in_valid", &input.valid),
            ("in_last", &input.last),
            ("filling", &filling),
        ],
    );
    m.drive(&input_ready, &framer.get("in_ready"));

    let corrections = match plan.options.algorithm {
        Algorithm::Berlekamp => berlekamp(&mut m, plan, &framer, &table),
        Algorithm::StepByStep => step_by_step::stages(&mut m, plan, &framer),
    };

    m.section("Holds each word until its corrections are known, and applies them.");
    let word_ready =
        if plan.options.message_only { m.forward("word_ready", 1) } else { output_ready.clone() };
    let mut output = m.instance(
        "buffer",
        &buffer::buffer(plan),
        &[
            ("claim", &framer.get("claim")),
            ("symbols", &framer.get("symbols")),
            ("keep", &framer.get("keep")),
            ("word_end", &framer.get("word_end")),
            ("fix_valid", &corrections.get("valid")),
            ("fix_last", &corrections.get("last")),
            ("fix_values", &corrections.get("values")),
            ("fix_status", &corrections.get("status")),
            ("out_ready", &word_ready),
        ],
    );
    m.drive(&filling, &output.get("filling"));

    if plan.options.message_only {
        m.section("Drops the parity.");
        let word = ["out_valid", "out_symbols", "out_keep", "out_last", "out_status"]
            .map(|port| output.get(port));
        let ports = ["in_valid", "in_symbols", "in_keep", "in_last", "in_status"];
        let pins: Vec<_> =
            ports.into_iter().zip(&word).chain([("out_ready", &output_ready)]).collect();
        output = m.instance("message", &message::message(plan), &pins);
        m.drive(&word_ready, &output.get("in_ready"));
    }

    let [symbols, keep, valid, last] =
        ["out_symbols", "out_keep", "out_valid", "out_last"].map(|port| output.get(port));
    Stream { symbols, keep, valid, last }.master(&mut m, plan);
    let status = output.get("out_status").resize(16);
    m.output("m_axis_tuser", &status, "with tlast: bit 0 failed, bits 15:1 symbols changed");
    m.finish_top()
}

/// The three stages from the beats of the framer to their corrections.
fn berlekamp(m: &mut Module, plan: &Plan, framer: &Outputs, table: &TablePort) -> Outputs {
    m.section("Sums the syndromes while the word comes in.");
    let beat = ["valid", "last", "symbols", "keep", "erased", "frame"];
    let syndrome = chain(m, "syndrome", &syndrome::syndrome(plan), framer, &beat, &table.pins());

    m.section("Solves the key equation during the next word.");
    let sums = ["start", "syndromes", "erasures", "scales", "tag"];
    let solver = chain(m, "solver", &solver::solver(plan, true), &syndrome, &sums, &[]);

    m.section("Finds the errors, a beat on every clock.");
    let result = ["done", "locator", "evaluator", "length", "errors", "overload", "done_tag"];
    chain(m, "search", &search::search(plan), &solver, &result, &table.pins())
}

/// Instantiates a stage whose inputs `ports` are the outputs of the same names of the one before.
fn chain(
    m: &mut Module,
    name: &str,
    circuit: &Circuit,
    before: &Outputs,
    ports: &[&str],
    others: &[(&str, &Signal)],
) -> Outputs {
    let signals: Vec<_> = ports.iter().map(|port| before.get(port)).collect();
    let pins: Vec<_> = ports.iter().copied().zip(&signals).chain(others.iter().copied()).collect();
    m.instance(name, circuit, &pins)
}

impl Plan {
    /// The erasure flags of a beat.
    fn erasure_bits(&self) -> usize {
        if self.options.erasures { self.lanes } else { 0 }
    }

    /// The bits of a number of changed symbols.
    pub(crate) fn count_bits(&self) -> usize {
        crate::circuit::bits_for(self.code.radius())
    }
}
