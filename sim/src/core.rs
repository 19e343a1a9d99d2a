//! An encoder or decoder as a test bench sees it: its ports and what the plan promises.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_ref_model::{Code, Element, Received, Symbol};

use crate::Error;
use crate::frame::{Layout, Pin};
use crate::step::Channel;

/// `m_axis_tuser` of a word that failed.
pub(crate) const FAILED: u32 = 1;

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

impl TablePort {
    pub fn put(
        &self,
        frame: &mut [u32],
        address: usize,
        (locator, multiplier): (Element, Element),
    ) {
        self.write.put(frame, true);
        self.address.put(frame, address as u32);
        self.locator.put(frame, locator);
        self.multiplier.put(frame, multiplier);
    }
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

    /// Offers a beat of symbols, each with its erasure flag. Unused lanes keep their data.
    pub fn put_beat(&self, frame: &mut [u32], beat: &[(Symbol, bool)], last: bool) {
        let (stream, bits) = (&self.input, self.symbol_bits);
        stream.channel.valid.put(frame, true);
        stream.channel.last.put(frame, last);
        for (index, &(symbol, erased)) in beat.iter().enumerate() {
            stream.data.set(frame, self.lane(index) * bits, bits, symbol);
            stream.user.inspect(|user| user.set(frame, self.lane(index), 1, erased.into()));
        }
        if let Some(keep) = stream.keep {
            for index in 0..self.lanes {
                keep.set(frame, self.lane(index), 1, (index < beat.len()).into());
            }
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

/// Each symbol of a word, and whether it is erased.
pub(crate) fn flagged(word: &Received) -> Vec<(Symbol, bool)> {
    let mut symbols: Vec<_> = word.symbols.iter().map(|&symbol| (symbol, false)).collect();
    word.erasures.iter().for_each(|&position| symbols[position].1 = true);
    symbols
}

/// The code that a word of `length` symbols belongs to.
pub(crate) fn with_length(code: &Code, length: usize) -> Result<Code, Error> {
    Ok(if length == code.n() { code.clone() } else { code.shortened(length)? })
}
