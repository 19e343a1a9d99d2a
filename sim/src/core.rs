//! An encoder or decoder as a test bench sees it: its ports and what the plan promises.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_ref_model::Code;

use crate::Error;
use crate::frame::{Layout, Pin};
use crate::step::Channel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Encoder,
    Decoder,
}

/// One AXI4-Stream interface.
pub(crate) struct Stream {
    pub channel: Channel,
    pub data: Pin,
    pub keep: Option<Pin>,
    pub user: Option<Pin>,
}

impl Stream {
    fn new(layout: &Layout, prefix: &str, has_keep: bool, has_user: bool) -> Result<Self, Error> {
        let pin = |name| layout.pin(&format!("{prefix}_axis_{name}"));
        Ok(Self {
            channel: Channel { valid: pin("tvalid")?, ready: pin("tready")?, last: pin("tlast")? },
            data: pin("tdata")?,
            keep: has_keep.then(|| pin("tkeep")).transpose()?,
            user: has_user.then(|| pin("tuser")).transpose()?,
        })
    }
}

/// The port through which a programmable core is loaded.
#[derive(Clone, Copy)]
pub(crate) struct TablePort {
    pub write: Pin,
    pub address: Pin,
    pub locator: Pin,
    pub multiplier: Pin,
}

pub(crate) struct Core<'a> {
    pub plan: &'a Plan,
    pub role: Role,
    pub reset: Pin,
    pub input: Stream,
    pub output: Stream,
    pub table: Option<TablePort>,
    /// Symbols a beat.
    pub lanes: usize,
    pub symbol_bits: usize,
    /// Symbols in an input word of full length.
    pub input_length: usize,
    pub cycles_per_word: usize,
    pub latency: usize,
}

impl<'a> Core<'a> {
    pub fn new(plan: &'a Plan, role: Role, layout: &Layout) -> Result<Self, Error> {
        let (code, options) = (plan.code(), plan.options());
        let decodes = role == Role::Decoder;
        let table = || {
            Ok::<_, Error>(TablePort {
                write: layout.pin("table_write")?,
                address: layout.pin("table_address")?,
                locator: layout.pin("table_locator")?,
                multiplier: layout.pin("table_multiplier")?,
            })
        };
        Ok(Self {
            plan,
            role,
            reset: layout.pin("aresetn")?,
            input: Stream::new(layout, "s", options.variable_length, decodes && options.erasures)?,
            output: Stream::new(layout, "m", options.variable_length, decodes)?,
            table: options.programmable.then(table).transpose()?,
            lanes: options.parallel,
            symbol_bits: code.symbol_bits(),
            input_length: if decodes { code.n() } else { code.k() },
            cycles_per_word: plan.cycles_per_word(),
            latency: if decodes { plan.decoder_latency() } else { plan.encoder_latency() },
        })
    }

    /// The lane that carries a beat's `index`-th symbol in time.
    pub fn lane(&self, index: usize) -> usize {
        match self.plan.options().lane_order {
            LaneOrder::LsbFirst => index,
            LaneOrder::MsbFirst => self.lanes - 1 - index,
        }
    }

    /// Clocks from a word's first beat in to its last beat out.
    pub fn transit(&self) -> usize {
        self.latency + self.cycles_per_word
    }

    /// Idle clocks after the last output that put the core at rest, whatever came before. It may
    /// still be passing over parity that it does not send.
    pub fn rest(&self) -> usize {
        self.cycles_per_word + 16
    }
}

/// The code that a word of `length` symbols belongs to.
pub(crate) fn with_length(code: &Code, length: usize) -> Result<Code, Error> {
    Ok(if length == code.n() { code.clone() } else { code.shortened(length)? })
}
