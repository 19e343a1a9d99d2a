//! Why a verification did not pass.

use std::io;
use std::path::{Path, PathBuf};

use alternant_hdl_gen::ModelError;
use alternant_ref_model::Symbol;

/// A difference between hardware and model, or a reason why they could not be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The hardware did not do what the model and the plan say.
    #[error(transparent)]
    Mismatch(Box<Mismatch>),
    /// The model did not do what a test vector says.
    #[error("the model disagrees with the vector on line {line}: {problem}")]
    Vector {
        /// The line of the vector file.
        line: usize,
        /// What differs.
        problem: String,
    },
    /// A program could not be started.
    #[error("cannot run {tool}: {reason}; install it, or use the built-in simulator")]
    MissingTool {
        /// The program.
        tool: String,
        /// What the system said.
        reason: io::Error,
    },
    /// A program failed.
    #[error("{tool} failed: {message}")]
    Tool {
        /// The program.
        tool: String,
        /// Its first error message.
        message: String,
    },
    /// The Verilog's ports are not those of the plan.
    #[error("{module} {problem}; give the code and the options that it was generated with")]
    Ports {
        /// The top module.
        module: String,
        /// The port and what is wrong with it.
        problem: String,
    },
    /// The built-in simulator was given Verilog that is not the plan's own.
    #[error(
        "{file} is not what this code and these options generate, and only Verilator or Icarus Verilog can simulate such Verilog"
    )]
    NeedsVerilator {
        /// The first file that differs.
        file: String,
    },
    /// The stimulus does not suit the core.
    #[error("{0}")]
    Stimulus(String),
    /// A file could not be read or written.
    #[error("{}: {reason}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        reason: io::Error,
    },
    /// The model refused a word or a code.
    #[error(transparent)]
    Model(#[from] alternant_ref_model::Error),
    /// The generator refused a code.
    #[error(transparent)]
    Plan(#[from] alternant_hdl_gen::Error),
    /// The model of a top has no answer to a packet.
    #[error(transparent)]
    TopModel(ModelError),
    /// A bundle could not be made, for a reason that no other variant has.
    #[error(transparent)]
    Bundle(alternant_bundle::Error),
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Code(error) => Self::Model(error),
            ModelError::Plan(error) => Self::Plan(error),
            ModelError::Table(problem) => Self::Stimulus(problem.into()),
            error => Self::TopModel(error),
        }
    }
}

impl From<alternant_bundle::Error> for Error {
    fn from(error: alternant_bundle::Error) -> Self {
        match error {
            alternant_bundle::Error::Model(error) => Self::Model(error),
            alternant_bundle::Error::Plan(error) => Self::Plan(error),
            error => Self::Bundle(error),
        }
    }
}

impl From<alternant_testbench::Error> for Error {
    fn from(error: alternant_testbench::Error) -> Self {
        match error {
            alternant_testbench::Error::Model(error) => Self::Model(error),
            alternant_testbench::Error::MissingPort { module, port } => {
                Self::Ports { module, problem: format!("has no port {port}") }
            }
        }
    }
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |reason| Self::Io { path: path.to_owned(), reason }
    }
}

/// The first place where the hardware went wrong.
#[derive(Debug, thiserror::Error)]
#[error("{module}, seed {seed}, word {word}, clock {clock}: {difference}")]
#[non_exhaustive]
pub struct Mismatch {
    /// The top module.
    pub module: String,
    /// The seed of the stimulus and of the initial state.
    pub seed: u64,
    /// How many words had come out right before.
    pub word: u64,
    /// Rising edges since the start. In a waveform, edge c is at time 10c + 5.
    pub clock: u64,
    /// What went wrong.
    pub difference: Difference,
}

/// A way in which hardware can go wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Difference {
    #[error(
        "position {position} is {hardware:#x} in hardware and {model:#x} in the model ({input})"
    )]
    Symbol { position: usize, hardware: Symbol, model: Symbol, input: String },
    #[error("the status is `{}` in hardware and `{}` in the model ({input})", status(*hardware), status(*model))]
    Status { hardware: u32, model: u32, input: String },
    #[error("the word has {hardware} {unit} in hardware and {model} in the model ({input})")]
    Length { unit: &'static str, hardware: usize, model: usize, input: String },
    #[error("{port}[{index}] is {hardware:#x} in hardware and {model:#x} in the model")]
    Value { port: String, index: usize, hardware: u32, model: u32 },
    #[error("m_axis_tid is {hardware} with a word of code {model}")]
    Code { hardware: usize, model: usize },
    #[error("m_axis_tdata is not zero outside the word's symbols")]
    Padding,
    #[error(
        "m_axis_error is {hardware:#x} at position {position}, where what was received XOR what came \
         out is {model:#x} ({input})"
    )]
    #[non_exhaustive]
    Reported { position: usize, hardware: Symbol, model: Symbol, input: String },
    #[error("entry {index} of the list is {} in hardware and {} in the model ({input})", entry(*hardware), entry(*model))]
    #[non_exhaustive]
    Entry {
        index: usize,
        hardware: Option<(u32, Symbol)>,
        model: Option<(u32, Symbol)>,
        input: String,
    },
    #[error("m_axis_error is not zero outside its lanes")]
    ErrorPadding,
    #[error("m_axis_tkeep leaves out a lane before the end of the word")]
    Keep,
    #[error("m_axis_tlast is missing on beat {beats}, the last of a full word")]
    MissingLast { beats: usize },
    #[error("output appeared that no input accounts for")]
    Spurious,
    #[error("{port} changed while the output waited for m_axis_tready")]
    Unstable { port: String },
    #[error("{port} follows an input within one clock")]
    Combinational { port: String },
    #[error("nothing moved for {clocks} clocks")]
    Hang { clocks: u64 },
    #[error("s_axis_tready is low although the output has been ready throughout")]
    Stall,
    #[error("m_axis_tvalid is low although the input has had a beat on every clock")]
    Gap,
    #[error("{words} words that should have come out never did{what}")]
    Lost { words: usize, what: &'static str },
    #[error("a message came out as good that was not sent{what}")]
    NotSent { what: &'static str },
    #[error("{port} is high during a reset")]
    HighInReset { port: String },
    #[error("the latency is {hardware} clocks, and the plan promises {plan}")]
    Latency { hardware: u64, plan: u64 },
    #[error("a word took {hardware} clocks, and the plan promises {plan}")]
    Rate { hardware: u64, plan: u64 },
    #[error("{port} has an unknown (X or Z) bit")]
    Unknown { port: String },
}

/// An entry of a list of errors, unless the list has ended.
fn entry(entry: Option<(u32, Symbol)>) -> String {
    entry.map_or("absent".into(), |(position, value)| format!("{value:#x} at position {position}"))
}

/// `m_axis_tuser` in the words of `alternant decode`.
fn status(user: u32) -> String {
    match (user & 1, user >> 1) {
        (0, changed) => format!("ok {changed}"),
        (_, 0) => "fail".to_owned(),
        (_, changed) => format!("fail, with a count of {changed}"),
    }
}
