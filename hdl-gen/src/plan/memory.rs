//! Plans the cores for a memory's data path.

use std::sync::OnceLock;

use alternant_ref_model::Code;

use super::picker::{self, Picker, Picks};
use super::{CheckedCode, Choice, checks, design};
use crate::circuit::{Circuit, Direction, Estimator, Module, SourceFile, always};
use crate::memory::{self, Spec};
use crate::spec::Length;
use crate::target::Technology;
use crate::{Algorithm, Error, Estimate, LaneOrder, Options, RamStyle, ResetStyle};

const MOST_BITS: usize = 1 << 15;
const MOST_PARITY_BITS: usize = 128;
const MOST_STAGES: usize = 64;

/// The memory cores for one code and one set of options.
///
/// ```
/// use alternant_hdl_gen::{MemoryPlan, Options};
///
/// let mut options = Options::default();
/// options.stages = 1;
/// let plan = MemoryPlan::new(&"hsiao:k=64".parse()?, &options)?;
/// assert_eq!(plan.decoder().name(), "hsiao_72_64_decoder");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MemoryPlan {
    spec: Spec,
    options: Options,
    name: String,
    technology: &'static Technology,
    architecture: Vec<Choice>,
    /// Counted when it is first asked for.
    estimate: OnceLock<Estimate>,
}

impl MemoryPlan {
    /// It takes `name`, `stages`, `low_latency` and `target` from the options, and refuses those of streams.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        check(code, options)?;
        let columns = match code
            .alternant()
            .map(|_| CheckedCode::new(0, code, &Options::default(), Length::Fixed))
        {
            Some(Err(error)) if code.radius() > 1 => return Err(error),
            checked => checked.and_then(Result::ok).map(|checked| checked.columns),
        };
        let mut spec = Spec::new(code, columns, options.low_latency, options.stages);
        // Each radius has one way to find the errors, so there is nothing to search for.
        let (technology, picks) = (checks::technology(options)?, Picks::new());
        let mut picker = Picker::new(technology, &picks, &options.variants);
        picker.decide(&memory::ERRORS, &mut spec);
        let made: Vec<_> = picker.made.iter().collect();
        if let Some(refusal) = options.variants.iter().find_map(|own| picker::refusal(&made, own)) {
            return Err(refusal);
        }
        Ok(Self {
            spec,
            options: Options { memory: true, ..options.clone() },
            name: checks::module_prefix(code.name(), options)?,
            technology,
            architecture: picker::choices(made),
            estimate: OnceLock::new(),
        })
    }

    /// As [`Plan::architecture`](crate::Plan::architecture).
    pub fn architecture(&self) -> Vec<Choice> {
        self.architecture.clone()
    }

    /// The area of the decoder on the target, with all its outputs in use. It runs no tool.
    pub fn estimate(&self) -> Estimate {
        *self.estimate.get_or_init(|| {
            let mut m = Module::sketch(self.technology);
            memory::decoder(&mut m, &self.spec);
            Estimator::new(self.technology).estimate(&m.finish_plain(""))
        })
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.spec.code
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The prefix of every module name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the decoder finds the errors, in a few words.
    pub fn method_summary(&self) -> &'static str {
        self.architecture[0].summary
    }

    /// The encoder.
    pub fn encoder(&self) -> Circuit {
        self.top("encoder", "Systematic encoder", "", memory::encoder)
    }

    /// The decoder.
    pub fn decoder(&self) -> Circuit {
        let failed_word = match self.options.low_latency {
            true => "The symbols of a word that fails are unspecified.",
            false => "A word that fails comes out unchanged.",
        };
        let rest = format!("\n\nIt finds the errors {}. {failed_word}", self.method_summary());
        self.top("decoder", "Decoder", &rest, memory::decoder)
    }

    fn top(&self, kind: &str, what: &str, rest: &str, body: fn(&mut Module, &Spec)) -> Circuit {
        let (code, count) = (self.code(), self.options.stages);
        let mut m = Module::top(&self.name, kind, self.technology);
        body(&mut m, &self.spec);
        let timing = match count {
            0 => "It is combinational.".into(),
            _ => format!("Every output follows its input after {count} clocks with `enable`."),
        };
        let (n, k, family, q) = (code.n(), code.k(), code.family(), code.alphabet_size());
        m.finish_plain(format!(
            "{what} for the [{n}, {k}] `{family}` code over GF({q}) of radius {}. {timing}{rest}",
            code.radius()
        ))
    }

    /// All the Verilog, one module a file, sorted by name.
    pub fn rtl(&self) -> Vec<SourceFile> {
        let header = design::header(std::slice::from_ref(self.code()), &self.options);
        Circuit::files_of(&[self.encoder(), self.decoder()], &header)
    }

    /// `core` between an input and an output register, to measure its clock rate. Of a decoder it keeps
    /// `data_out` and `failed`.
    pub fn between_registers(&self, core: &Circuit) -> Circuit {
        let kind =
            core.name().strip_prefix(&self.name).unwrap_or(core.name()).trim_start_matches('_');
        let mut m = Module::top(&self.name, &format!("{kind}_measured"), self.technology);
        let outputs = m.instance("core", core, |m, port| {
            let input = m.input(&port.name, port.width, &port.meaning);
            if port.name == "enable" { input } else { m.hold(&port.name, &always(), &input) }
        });
        for port in core.ports().iter().filter(|port| port.direction == Direction::Output) {
            if outputs.len() == 1 || ["data_out", "failed"].contains(&port.name.as_str()) {
                let register = m.hold(&port.name, &always(), &outputs[&port.name]);
                m.output(&port.name, &register, &port.meaning);
            }
        }
        m.finish_plain(format!("{} between two registers.", core.name()))
    }
}

fn check(code: &Code, options: &Options) -> Result<(), Error> {
    if !code.has_decoder() {
        return Err(Error::NotAlternant);
    }
    if let Some(p) = code.alternant().map(|own| own.field().characteristic()).filter(|&p| p != 2) {
        return Err(Error::OddCharacteristic(p));
    }
    let whole = "a memory core takes a whole word at once";
    if let Some(other) = super::checks::line_option(code, options) {
        return Err(Error::Conflict { option: "--memory", other, reason: whole });
    }
    let conflicts = [
        (options.parallel != 1, "--parallel", whole),
        (options.unit.is_some(), "--unit", "the units are parts of a decoder for streams"),
        (
            options.solver_cycles.is_some(),
            "--solver-cycles",
            "it has no solver; --stages sets its clocks",
        ),
        (options.max_latency.is_some(), "--max-latency", "--stages is its latency"),
        (
            options.max_encoder_latency.is_some(),
            "--max-encoder-latency",
            "--stages sets its clocks",
        ),
        (options.erasures, "--erasures", "its closed forms are for errors alone"),
        (options.variable_length, "--variable-length", whole),
        (options.programmable, "--programmable", "its logic is made for one code"),
        (
            options.lane_order != LaneOrder::default(),
            "--lane-order",
            "position i is bits i·w and up",
        ),
        (
            options.message_only,
            "--message-only",
            "`data_out` is the message; leave `word_out` open",
        ),
        (options.report, "--report", "`word_in` XOR `word_out` is the error"),
        (options.errors_only, "--errors-only", "a list of errors needs a stream"),
        (
            options.algorithm != Algorithm::default(),
            "--algorithm",
            "it has closed forms of its own",
        ),
        (options.ram != RamStyle::default(), "--ram", "a memory core holds no RAM"),
        (options.bytes, "--bytes", whole),
        (options.byte_lanes, "--byte-lanes", whole),
        (options.reset != ResetStyle::default(), "--reset", "a memory core has no reset"),
        (
            code.frame().interleave() > 1,
            "`interleave`",
            "use a core for each word, and interleave their wires",
        ),
        (code.frame().data_bits().is_some(), "`data_bits`", "its ports have whole symbols"),
    ];
    if let Some((_, other, reason)) = conflicts.into_iter().find(|(applies, ..)| *applies) {
        return Err(Error::Conflict { option: "--memory", other, reason });
    }
    let (n, radius, most) =
        (code.n(), code.radius(), if code.alphabet_size() == 2 { 3 } else { 2 });
    if radius > most {
        return Err(Error::MemoryRadius { radius, most, n });
    }
    let sizes = [
        ("bits in a word", n * code.symbol_bits(), MOST_BITS),
        ("parity bits", (n - code.k()) * code.symbol_bits(), MOST_PARITY_BITS),
        ("stages", options.stages, MOST_STAGES),
    ];
    match sizes.into_iter().find(|(_, size, limit)| size > limit) {
        Some((what, size, limit)) => Err(Error::MemorySize { what, size, limit }),
        None => Ok(()),
    }
}
