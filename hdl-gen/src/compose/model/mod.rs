//! What must come out of a top. Nothing here reads a circuit or the spec of one: the answers come from
//! the textbook algorithms of the software model, or from the model that a stage brings with it.

mod blocks;
mod cores;
pub mod oracle;
mod table;

use alternant_ref_model::{Code, Element, Symbol};

pub(super) use self::blocks::{BlockDecoder, BlockEncoder};
pub(super) use self::cores::{DecoderModel, EncoderModel};
use self::table::Table;

/// The beats of a stream up to `tlast`: a message, a word, or a frame of interleaved words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// The number of its format, as on `tid`.
    pub number: usize,
    /// Its symbols, the earliest first. An answer has none if even its length is unspecified. One of
    /// [`Errors`](super::Contents::Errors) has the error at each position, and its list those that are not zero.
    pub symbols: Vec<Symbol>,
    /// The positions that are erased, in ascending order.
    pub erasures: Vec<usize>,
    /// The positions at which an answer may have any symbol.
    pub unspecified: Vec<usize>,
    /// Its `tlast` or its `tkeep` broke the rules of the bus.
    pub misframed: bool,
    /// What a decoder has said of it.
    pub verdict: Option<Verdict>,
    /// With `--report`, what the decoder received at each position of its answer.
    pub received: Vec<Symbol>,
}

impl Packet {
    /// A packet of format 0 with these symbols.
    pub fn new(symbols: Vec<Symbol>) -> Self {
        Self { symbols, ..Self::default() }
    }
}

/// What a decoder says with its last beat.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// For each word of the frame, whether it cannot be corrected.
    pub failed: Vec<bool>,
    /// The symbols changed in the others.
    pub changed: usize,
}

impl Verdict {
    /// Every word fails, as in a frame of a wrong length.
    fn malformed(code: &Code) -> Self {
        Self { failed: vec![true; code.frame().interleave()], changed: 0 }
    }

    /// Whether no word has failed.
    pub fn is_ok(&self) -> bool {
        !self.failed.contains(&true)
    }
}

/// Why a model has no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The software model refused a word.
    #[error(transparent)]
    Code(#[from] alternant_ref_model::Error),
    /// The generator refused a code for the table.
    #[error(transparent)]
    Plan(#[from] crate::Error),
    /// A code does not fit the table, or the table holds no code that the model knows.
    #[error("{0}")]
    Table(&'static str),
    /// The model of a stage gave a packet that its stream cannot carry.
    #[error("the model of the stage {stage} {problem}")]
    #[non_exhaustive]
    Stage {
        /// The name of the stage.
        stage: String,
        /// What is wrong with the packet.
        problem: String,
    },
}

/// The model of one core or stage.
pub(super) trait StageModel: Send + Sync {
    fn answer(&mut self, packet: Packet) -> Result<Packet, ModelError>;

    fn boxed_clone(&self) -> Box<dyn StageModel>;

    fn reset(&mut self) {}

    /// That of a programmable decoder.
    fn table(&mut self) -> Option<&mut Table> {
        None
    }
}

/// The software twin of a [`StreamTop`](super::StreamTop). An answer may depend on the packets since the
/// last reset, so it has to be given all of them, in order.
pub struct Model {
    stages: Vec<Box<dyn StageModel>>,
}

impl Clone for Model {
    fn clone(&self) -> Self {
        Self { stages: self.stages.iter().map(|stage| stage.boxed_clone()).collect() }
    }
}

impl Model {
    pub(super) fn of(stage: impl StageModel + 'static) -> Self {
        Self { stages: vec![Box::new(stage)] }
    }

    /// Sends the answers of this model through `next`.
    pub(super) fn append(&mut self, next: Self) {
        self.stages.extend(next.stages);
    }

    /// The packet that must come out for the next that goes in.
    pub fn answer(&mut self, packet: Packet) -> Result<Packet, ModelError> {
        self.stages.iter_mut().try_fold(packet, |packet, stage| stage.answer(packet))
    }

    /// Forgets the packets so far. The table stays.
    pub fn reset(&mut self) {
        self.stages.iter_mut().for_each(|stage| stage.reset());
    }

    /// Notes a write to the `table_` ports. A top without them ignores it, and so does one whose table is
    /// shorter than the `address`.
    pub fn write_table(&mut self, address: usize, entry: (Element, Element)) {
        if let Some(table) = self.table() {
            table.write(address, entry);
        }
    }

    /// Makes another code known to the model of a programmable decoder, and returns its table. The model
    /// answers for a table that has the entries of a known code in any order.
    pub fn add_code(&mut self, code: &Code) -> Result<Vec<(Element, Element)>, ModelError> {
        self.table().ok_or(table::MISFIT)?.add_code(code)
    }

    fn table(&mut self) -> Option<&mut Table> {
        self.stages.iter_mut().find_map(|stage| stage.table())
    }
}
