//! What the tops of a [`LinePlan`] are given, and what they must answer.
//!
//! A [`Run`] is all that passes between two resets. Its answers come from the software model, and hold at
//! any pace.
//!
//! | file | runs for |
//! |---|---|
//! | `bus` | the cores on a bus |
//! | `stages` | a transmitter, and the stages of a link alone |
//! | `receiver`, `channel` | a receiver, and what happens to its line |

mod bits;
mod bus;
mod channel;
mod receiver;
mod stages;

use alternant_hdl_gen::{Circuit, LinePlan, LinkUnit, ModelError, StreamTop};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Channel, Error, Layout, Pin, Reset};

/// The runs after which a receiver has had every bit of a byte as its offset, in both polarities.
pub const RECEIVER_RUNS: usize = 16;

/// The number of a run that breaks no rule and loses no lock. It has packets of several lengths, or a line
/// that is inverted and does not start with a byte.
pub const TYPICAL_RUN: usize = 110;

/// A beat that goes in.
pub struct Given {
    pub bits: Vec<bool>,
    pub last: bool,
}

/// A beat that must come out. A bit that is `None` may be anything.
#[derive(Clone, Default)]
pub struct Wanted {
    /// Those of `tdata` above these are zero.
    pub bits: Vec<Option<bool>>,
    pub last: bool,
    /// A word ends in it.
    pub word_end: bool,
    /// `m_axis_tuser`, if a word ends and the top has that port.
    pub status: Vec<Option<bool>>,
}

/// Packets that no message accounts for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Junk {
    #[default]
    None,
    /// They are flagged as failed.
    Failed,
    /// The code is so short that noise often decodes, or the top has no status.
    Any,
}

/// A beat of the output, or a packet if the top [gives those](LineTop::gives_packets).
#[derive(Clone, Default)]
pub struct Expected {
    pub beats: Vec<Wanted>,
    /// It may be lost. Without beats it always is.
    pub optional: bool,
    /// What may come before it.
    pub junk: Junk,
    /// The beat of the input from which its latency counts.
    pub origin: Option<usize>,
}

#[derive(Default)]
pub struct Run {
    /// What happens to its line, as the end of a message.
    pub what: &'static str,
    pub input: Vec<Given>,
    pub output: Vec<Expected>,
    /// What `locked` must be at the end.
    pub locked: Option<bool>,
    /// Its input breaks the rules, so the rate is not promised.
    pub misframed: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Encoder,
    Decoder,
    Unit(LinkUnit),
}

/// One side of a top.
pub struct Side {
    pub channel: Channel,
    pub data: Pin,
}

/// A top of a [`LinePlan`], and where its ports are in a frame.
pub struct LineTop<'a> {
    pub plan: &'a LinePlan,
    pub role: Role,
    pub layout: Layout,
    pub reset: Reset,
    pub input: Side,
    pub output: Side,
    pub status: Option<Pin>,
    pub word_end: Option<Pin>,
    pub locked: Option<Pin>,
    /// The promised latency, unless it is a unit.
    pub latency: Option<usize>,
    /// The encoder and the decoder inside, for their models.
    cores: &'a [StreamTop],
}

impl<'a> LineTop<'a> {
    /// The encoder and the decoder of `plan`, or its unit. `cores` are the stream tops of its core.
    pub fn all(plan: &'a LinePlan, cores: &'a [StreamTop]) -> Result<Vec<Self>, Error> {
        let unit = plan.options().link_unit.map(Role::Unit).zip(plan.unit());
        let tops = [
            Some(Role::Encoder).zip(plan.encoder()),
            Some(Role::Decoder).zip(plan.decoder()),
            unit,
        ];
        tops.into_iter()
            .flatten()
            .map(|(role, circuit)| Self::new(plan, cores, role, circuit))
            .collect()
    }

    fn new(
        plan: &'a LinePlan,
        cores: &'a [StreamTop],
        role: Role,
        circuit: Circuit,
    ) -> Result<Self, Error> {
        let layout = Layout::new(circuit);
        let side = |prefix: &str| {
            let pin = |name| layout.pin(&format!("{prefix}_axis_{name}"));
            let channel =
                Channel { valid: pin("tvalid")?, ready: pin("tready")?, last: pin("tlast")? };
            Ok::<_, Error>(Side { channel, data: pin("tdata")? })
        };
        let wanted = |name, is_wanted: bool| is_wanted.then(|| layout.pin(name)).transpose();
        let (decodes, is_link) = (role == Role::Decoder, plan.code().link().is_some());
        Ok(Self {
            plan,
            role,
            reset: layout.reset()?,
            input: side("s")?,
            output: side("m")?,
            status: wanted("m_axis_tuser", decodes)?,
            word_end: wanted("m_axis_word_end", decodes && plan.options().bus.is_some())?,
            locked: wanted(
                "locked",
                (decodes && is_link) || role == Role::Unit(LinkUnit::Synchronizer),
            )?,
            latency: match role {
                Role::Encoder => Some(plan.encoder_latency()),
                Role::Decoder => Some(plan.decoder_latency()),
                Role::Unit(_) => None,
            },
            cores,
            layout,
        })
    }

    /// Whether it may lose frames while it looks for them, so that its output is judged packet by packet.
    pub fn gives_packets(&self) -> bool {
        self.locked.is_some()
    }

    /// Whether it promises, while its other side keeps up, to take a beat on every clock, and to give one.
    pub fn steady_sides(&self) -> [bool; 2] {
        let keeps_up = self.plan.keeps_up();
        [
            keeps_up && self.role == Role::Decoder,
            self.plan.options().bus.is_some() && self.role == Role::Encoder,
        ]
    }

    /// More clocks than anything that is inside the top takes to come out, once the output is ready.
    pub fn drain_clocks(&self) -> usize {
        let patience = self.plan.lock_rule().map_or(0, |rule| rule.patience);
        let code = self.plan.code();
        let marker_bits = code.link().map_or(0, |link| 8 * link.sync().len());
        let word = self.plan.cycles_per_word() as usize + marker_bits + 1;
        // A buffer may be twice as long as the latency, and its beats wider than those of the output.
        let widening = (self.plan.core().options().parallel * code.symbol_bits())
            .div_ceil(self.output.data.width);
        3 * (self.plan.core().decoder_latency() * widening + word) + patience + 64
    }

    /// The run with this `number`, in which so many `words` at least must come out. The number decides on
    /// the kind of run, and number 0 has no fault that could cost time.
    pub fn run(&self, seed: u64, number: usize, words: usize) -> Result<Run, ModelError> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(number as u64);
        match (self.role, self.plan.code().link()) {
            (_, None) => bus::run(self, number, words, &mut rng),
            (Role::Encoder, Some(_)) => stages::transmitter(self, words, &mut rng),
            (Role::Decoder, Some(_)) => receiver::run(self, number, words, &mut rng),
            (Role::Unit(unit), Some(_)) => stages::unit(self, unit, (number, words), &mut rng),
        }
    }
}

impl From<Wanted> for Expected {
    fn from(beat: Wanted) -> Self {
        Self { beats: vec![beat], ..Self::default() }
    }
}
