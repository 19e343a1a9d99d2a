//! Where the symbols, the marks and the status of a beat lie on an AXI4-Stream interface.

use alternant_hdl_gen::{Bus, LaneOrder, Verdict};
use alternant_ref_model::Symbol;

use crate::{Error, Layout, Pin};

/// The bits of `m_axis_tuser` below those for the words of a frame.
pub const STATUS_BITS: usize = 16;

/// The handshake pins of one AXI4-Stream interface.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub valid: Pin,
    pub ready: Pin,
    pub last: Pin,
}

impl Channel {
    pub fn transfers(self, frame: &[u32]) -> bool {
        self.valid.is_high(frame) && self.ready.is_high(frame)
    }
}

/// One AXI4-Stream interface.
pub struct Stream {
    pub bus: Bus,
    pub channel: Channel,
    pub data: Pin,
    /// `tkeep`, with a variable length and a bit for each lane.
    pub keep: Option<Pin>,
    /// `tkeep`, with `--bytes`.
    pub bytes: Option<Pin>,
    pub user: Option<Pin>,
    /// `m_axis_error`, with `--report`.
    pub error: Option<Pin>,
    /// `tid`, with several codes.
    pub id: Option<Pin>,
    /// The bits of `tdata` that a lane takes, and those of `tkeep` and of `s_axis_tuser`.
    pub lane_bits: usize,
    pub lane_marks: usize,
}

impl Stream {
    pub(crate) fn new(
        layout: &Layout,
        prefix: &str,
        bus: Bus,
        has_id: bool,
    ) -> Result<Self, Error> {
        let pin = |name| layout.pin(&format!("{prefix}_axis_{name}"));
        Ok(Self {
            bus,
            channel: Channel { valid: pin("tvalid")?, ready: pin("tready")?, last: pin("tlast")? },
            data: pin("tdata")?,
            keep: (bus.variable_length && bus.byte_layout.is_none())
                .then(|| pin("tkeep"))
                .transpose()?,
            bytes: bus.byte_layout.map(|_| pin("tkeep")).transpose()?,
            user: bus.has_user.then(|| pin("tuser")).transpose()?,
            error: bus.has_errors.then(|| pin("error")).transpose()?,
            id: has_id.then(|| pin("tid")).transpose()?,
            lane_bits: bus.lane_bytes.map_or(bus.symbol_bits, |bytes| 8 * bytes),
            lane_marks: bus.lane_bytes.unwrap_or(1),
        })
    }

    /// The lane that carries a beat's `index`-th symbol in time.
    fn lane(&self, index: usize) -> usize {
        match self.bus.lane_order {
            LaneOrder::LsbFirst => index,
            LaneOrder::MsbFirst => self.bus.lanes - 1 - index,
        }
    }

    /// The bits that `tkeep` or `s_axis_tuser` has for a beat's `index`-th symbol.
    pub fn marks(&self, port: Pin, frame: &[u32], index: usize) -> u32 {
        port.get(frame, self.lane(index) * self.lane_marks, self.lane_marks)
    }

    /// Sets or clears them all.
    pub fn mark(&self, port: Pin, frame: &mut [u32], index: usize, set: bool) {
        let bits = if set { u32::MAX } else { 0 };
        port.set(frame, self.lane(index) * self.lane_marks, self.lane_marks, bits);
    }

    /// How often `m_axis_tuser` holds the status.
    pub fn status_copies(&self) -> usize {
        self.bus.lane_bytes.map_or(1, |bytes| self.bus.lanes * bytes)
    }

    /// With `--bytes`, the bit of `tdata` that carries a `bit` of a beat's `index`-th symbol.
    pub fn byte_bit(&self, index: usize, bit: usize) -> usize {
        let at = index * self.bus.symbol_bits + bit;
        self.bus.byte_layout.map_or(at, |layout| at / 8 * 8 + layout[at % 8])
    }

    /// The position and the value that a list of errors has for an `error` in symbol number `index` of this
    /// stream. With `--bytes` they are those of the bits as stored, from the lowest that the symbol has.
    pub fn entry(&self, index: usize, error: Symbol) -> (u32, Symbol) {
        if self.bytes.is_none() {
            return (index as u32, error);
        }
        let stored = (0..self.bus.symbol_bits).map(|bit| (bit, self.byte_bit(index, bit)));
        let lowest = stored.clone().fold(usize::MAX, |lowest, (_, at)| lowest.min(at));
        (lowest as u32, stored.map(|(bit, at)| (error >> bit & 1) << (at - lowest)).sum())
    }

    /// The list for the `errors` of all symbols of a packet of this stream.
    pub fn list(&self, errors: &[Symbol]) -> Vec<(u32, Symbol)> {
        let wrong = errors.iter().enumerate().filter(|(_, error)| **error != 0);
        let mut entries: Vec<_> = wrong.map(|(index, &error)| self.entry(index, error)).collect();
        entries.sort_unstable();
        entries
    }

    /// The bytes that so many symbols reach into.
    pub fn bytes_of(&self, symbols: usize) -> usize {
        (symbols * self.bus.symbol_bits).div_ceil(8)
    }

    /// The least length from `symbols` up that a packet can have, if that of `full` length is shortened. With
    /// `--bytes` it loses whole bytes.
    pub fn whole_length(&self, symbols: usize, full: usize) -> usize {
        let step = self.bytes.map_or(1, |_| 8 / self.bus.symbol_bits);
        symbols + full.saturating_sub(symbols) % step
    }

    /// With `--bytes`, the lanes that fill up the last byte of a packet of so many `symbols`.
    pub fn fill(&self, symbols: usize) -> usize {
        self.bytes.map_or(0, |_| symbols.next_multiple_of(8 / self.bus.symbol_bits) - symbols)
    }

    /// The `index`-th symbol of the beat.
    pub fn symbol(&self, frame: &[u32], index: usize) -> Symbol {
        self.lane_of(self.data, frame, index)
    }

    /// The same of any `port` that is laid out like `tdata`.
    pub fn lane_of(&self, port: Pin, frame: &[u32], index: usize) -> Symbol {
        let bits = self.bus.symbol_bits;
        match self.bytes {
            Some(_) => {
                (0..bits).map(|bit| port.get(frame, self.byte_bit(index, bit), 1) << bit).sum()
            }
            None => port.get(frame, self.lane(index) * self.lane_bits, bits),
        }
    }

    /// Whether such a `port` has a one outside its lanes.
    pub fn has_spare_bit(&self, port: Pin, frame: &[u32]) -> bool {
        let Bus { lanes, symbol_bits, .. } = self.bus;
        let spare =
            |bit: &usize| bit / self.lane_bits >= lanes || bit % self.lane_bits >= symbol_bits;
        let first = if self.lane_bits > symbol_bits { 0 } else { lanes * self.lane_bits };
        (first..port.width).filter(spare).any(|bit| port.get(frame, bit, 1) == 1)
    }

    /// Whether `m_axis_tuser` has the verdict on every beat, and not only on the last.
    pub fn has_steady_status(&self) -> bool {
        self.bus.has_errors && !self.bus.failed_words_unspecified
    }

    /// Offers a beat of symbols of the code `number`, each with its erasure flag. Unused lanes keep their data.
    pub fn put_beat(&self, frame: &mut [u32], number: usize, beat: &[(Symbol, bool)], last: bool) {
        let bits = self.bus.symbol_bits;
        self.channel.valid.put(frame, true);
        self.channel.last.put(frame, last);
        self.id.inspect(|id| id.put(frame, number as u32));
        for (index, &(symbol, erased)) in beat.iter().enumerate() {
            match self.bytes {
                Some(_) => (0..bits).for_each(|bit| {
                    self.data.set(frame, self.byte_bit(index, bit), 1, symbol >> bit)
                }),
                None => self.data.set(frame, self.lane(index) * self.lane_bits, bits, symbol),
            }
            self.user.inspect(|&user| self.mark(user, frame, index, erased));
        }
        if let Some(bytes) = self.bytes {
            let used = self.bytes_of(beat.len());
            (0..bytes.width).for_each(|byte| bytes.set(frame, byte, 1, (byte < used).into()));
        }
        if let Some(keep) = self.keep {
            for index in 0..self.bus.lanes {
                self.mark(keep, frame, index, index < beat.len());
            }
        }
    }
}

/// The bits of `m_axis_tuser`, the lowest first.
pub fn status_bits(verdict: &Verdict) -> Vec<bool> {
    let count = (0..STATUS_BITS - 1).map(|bit| verdict.changed >> bit & 1 == 1);
    let words = verdict.failed.iter().copied().filter(|_| verdict.failed.len() > 1);
    [!verdict.is_ok()].into_iter().chain(count).chain(words).collect()
}

/// So many `copies` of those, in words of 32 bits.
pub fn status_words(verdict: &Verdict, copies: usize) -> Vec<u32> {
    let word = |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit));
    status_bits(verdict).repeat(copies).chunks(32).map(word).collect()
}
