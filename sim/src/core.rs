//! An encoder or decoder as a test bench sees it: its ports and what the plan promises.

use alternant_hdl_gen::{LaneOrder, Member, Plan};
use alternant_ref_model::{Code, Element, Engine, Received, Symbol};

use crate::Error;
use crate::frame::{Layout, Pin, Reset};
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
    /// `tkeep`, with a variable length.
    pub keep: Option<Pin>,
    /// `tkeep`, with `--bytes`.
    pub bytes: Option<Pin>,
    pub user: Option<Pin>,
    /// `tid`, with several codes.
    pub id: Option<Pin>,
}

impl Stream {
    fn new(layout: &Layout, prefix: &str, plan: &Plan, has_user: bool) -> Result<Self, Error> {
        let options = plan.options();
        let pin = |name| layout.pin(&format!("{prefix}_axis_{name}"));
        Ok(Self {
            channel: Channel { valid: pin("tvalid")?, ready: pin("tready")?, last: pin("tlast")? },
            data: pin("tdata")?,
            keep: options.variable_length.then(|| pin("tkeep")).transpose()?,
            bytes: options.bytes.then(|| pin("tkeep")).transpose()?,
            user: has_user.then(|| pin("tuser")).transpose()?,
            id: (plan.codes().len() > 1).then(|| pin("tid")).transpose()?,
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

/// The words of one code. An interleaved frame counts as one word.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub member: Member<'a>,
    /// Symbols in an input word of full length.
    pub input_length: usize,
    /// The parity symbols of that word, and the fewest symbols that it needs to carry a message.
    pub parity: usize,
    pub shortest: usize,
    pub latency: usize,
}

/// What goes into a core: the number on `s_axis_tid`, and a word.
pub(crate) type Packet = (usize, Received);

pub(crate) struct Core<'a> {
    pub plan: &'a Plan,
    pub role: Role,
    pub reset: Reset,
    pub input: Stream,
    pub output: Stream,
    pub table: Option<TablePort>,
    /// Symbols a beat.
    pub lanes: usize,
    pub symbol_bits: usize,
    /// The bits of `tdata` that a lane takes, and those of `tkeep` and of `s_axis_tuser`.
    pub lane_bits: usize,
    pub lane_marks: usize,
    /// For each code.
    pub shapes: Vec<Shape<'a>>,
    /// The most that any code has.
    pub cycles_per_word: usize,
    pub latency: usize,
}

impl<'a> Core<'a> {
    pub fn new(plan: &'a Plan, role: Role, layout: &Layout) -> Result<Self, Error> {
        let (code, options) = (plan.code(), plan.options());
        let decodes = role == Role::Decoder;
        let shape = |member: Member<'a>| {
            let (code, words) = (member.code, member.code.frame().interleave());
            let parity = (code.n() - code.k()) * words;
            let (input_length, shortest, latency) = match role {
                Role::Decoder => (code.n() * words, parity + words, member.decoder_latency),
                Role::Encoder => (code.k() * words, 1, plan.encoder_latency()),
            };
            Shape { member, input_length, parity, shortest, latency }
        };
        let table = || {
            Ok::<_, Error>(TablePort {
                write: layout.pin("table_write")?,
                address: layout.pin("table_address")?,
                locator: layout.pin("table_locator")?,
                multiplier: layout.pin("table_multiplier")?,
            })
        };
        let lane_bits = match options.byte_lanes {
            true => code.symbol_bits().next_power_of_two().max(8),
            false => code.symbol_bits(),
        };
        Ok(Self {
            lane_bits,
            lane_marks: if options.byte_lanes { lane_bits / 8 } else { 1 },
            plan,
            role,
            reset: layout.reset()?,
            input: Stream::new(layout, "s", plan, decodes && options.erasures)?,
            output: Stream::new(layout, "m", plan, decodes)?,
            table: options.programmable.then(table).transpose()?,
            lanes: options.parallel,
            symbol_bits: code.symbol_bits(),
            shapes: plan.members().into_iter().map(shape).collect(),
            cycles_per_word: plan.cycles_per_word(),
            latency: if decodes { plan.decoder_latency() } else { plan.encoder_latency() },
        })
    }

    /// The code that the core takes a `number` for.
    pub fn taken_as(&self, number: usize) -> usize {
        if number < self.shapes.len() { number } else { 0 }
    }

    pub fn shape(&self, number: usize) -> Shape<'a> {
        self.shapes[self.taken_as(number)]
    }

    /// The number of a code with the longest words, and of one with the shortest.
    pub fn extremes(&self) -> [usize; 2] {
        let mut numbers: Vec<_> = (0..self.shapes.len()).collect();
        numbers.sort_by_key(|&number| {
            (self.shapes[number].member.cycles_per_word, self.shapes[number].latency)
        });
        [numbers[numbers.len() - 1], numbers[0]]
    }

    /// The lane that carries a beat's `index`-th symbol in time.
    pub fn lane(&self, index: usize) -> usize {
        match self.plan.options().lane_order {
            LaneOrder::LsbFirst => index,
            LaneOrder::MsbFirst => self.lanes - 1 - index,
        }
    }

    /// The bits that `tkeep` or `s_axis_tuser` has for a beat's `index`-th symbol.
    pub fn marks(&self, port: Pin, frame: &[u32], index: usize) -> u32 {
        port.get(frame, self.lane(index) * self.lane_marks, self.lane_marks)
    }

    /// Sets or clears them all.
    pub fn mark(&self, port: Pin, frame: &mut [u32], index: usize, set: bool) {
        port.set(
            frame,
            self.lane(index) * self.lane_marks,
            self.lane_marks,
            if set { u32::MAX } else { 0 },
        );
    }

    /// How often `m_axis_tuser` holds the status.
    pub fn status_copies(&self) -> usize {
        if self.plan.options().byte_lanes { self.lanes * self.lane_marks } else { 1 }
    }

    /// Whether a beat without `tlast` waits for the next, which may be a last beat with no symbol.
    pub fn looks_ahead(&self) -> bool {
        self.input.keep.is_some() || (self.input.bytes.is_some() && self.role == Role::Decoder)
    }

    /// With `--bytes`, the bit of `tdata` that carries a `bit` of a beat's `index`-th symbol.
    pub fn byte_bit(&self, index: usize, bit: usize) -> usize {
        let (frame, bits) = (self.plan.code().frame(), self.symbol_bits);
        let time = index * bits + if frame.symbols_lsb_first() { bit } else { bits - 1 - bit };
        time / 8 * 8 + usize::from(frame.bit_order()[time % 8])
    }

    /// The bytes that so many symbols reach into.
    pub fn bytes_of(&self, symbols: usize) -> usize {
        (symbols * self.symbol_bits).div_ceil(8)
    }

    /// The `index`-th symbol of the beat on `stream`.
    pub fn symbol(&self, stream: &Stream, frame: &[u32], index: usize) -> Symbol {
        let bits = self.symbol_bits;
        match stream.bytes {
            Some(_) => (0..bits)
                .map(|bit| stream.data.get(frame, self.byte_bit(index, bit), 1) << bit)
                .sum(),
            None => stream.data.get(frame, self.lane(index) * self.lane_bits, bits),
        }
    }

    /// Offers a beat of symbols of the code `number`, each with its erasure flag. Unused lanes keep their data.
    pub fn put_beat(&self, frame: &mut [u32], number: usize, beat: &[(Symbol, bool)], last: bool) {
        let (stream, bits) = (&self.input, self.symbol_bits);
        stream.channel.valid.put(frame, true);
        stream.channel.last.put(frame, last);
        stream.id.inspect(|id| id.put(frame, number as u32));
        for (index, &(symbol, erased)) in beat.iter().enumerate() {
            match stream.bytes {
                Some(_) => (0..bits).for_each(|bit| {
                    stream.data.set(frame, self.byte_bit(index, bit), 1, symbol >> bit)
                }),
                None => stream.data.set(frame, self.lane(index) * self.lane_bits, bits, symbol),
            }
            stream.user.inspect(|&user| self.mark(user, frame, index, erased));
        }
        if let Some(bytes) = stream.bytes {
            let used = self.bytes_of(beat.len());
            (0..bytes.width).for_each(|byte| bytes.set(frame, byte, 1, (byte < used).into()));
        }
        if let Some(keep) = stream.keep {
            for index in 0..self.lanes {
                self.mark(keep, frame, index, index < beat.len());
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

/// The oracle for hardware, which shares no shortcut with it.
pub(crate) fn textbook(code: &Code) -> Code {
    code.with_engine(Engine::Textbook)
}

/// The [`textbook`] code that a word of `length` symbols belongs to.
pub(crate) fn with_length(code: &Code, length: usize) -> Result<Code, Error> {
    Ok(if length == code.n() { textbook(code) } else { textbook(code).shortened(length)? })
}
