//! Delay lines of a loop, in registers or in LUT RAM.

use std::collections::BTreeMap;

use super::Lfsr;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, bits_for};

/// Makes lines that all move on with one signal, so those in RAM share their addresses.
pub(crate) struct Lines {
    step: Signal,
    /// By the bits of an address and the steps that it is behind the write address.
    pointers: BTreeMap<(usize, usize), Signal>,
}

/// The shape of a line.
pub(crate) struct Line<'a> {
    pub name: &'a str,
    /// The steps from its input to its output.
    pub length: usize,
    /// So many of the newest values are in registers, and can be read. The others are in a RAM.
    pub taps: usize,
    /// Makes the next output zero.
    pub clear: Option<Signal>,
    /// When to fill a line that is all registers, and with what, the newest first.
    pub load: Option<(Signal, Vec<Signal>)>,
}

/// What can be read of a line.
pub(crate) struct Taps {
    /// The newest values, from that of one step ago.
    pub recent: Vec<Signal>,
    pub output: Signal,
}

impl Taps {
    /// Those of each of the lines that stand side by side in this one, `width` bits each.
    pub fn split(&self, width: usize) -> impl Iterator<Item = Self> {
        (0..self.output.width()).step_by(width).map(move |first| Self {
            recent: self.recent.iter().map(|tap| tap.slice(first, width)).collect(),
            output: self.output.slice(first, width),
        })
    }
}

impl Lines {
    pub fn new(step: &Signal) -> Self {
        Self { step: step.clone(), pointers: BTreeMap::new() }
    }

    pub fn delay(&mut self, m: &mut Module, line: Line, input: &Signal) -> Taps {
        let Line { name, length, taps, clear, load } = line;
        let (width, rest) = (input.width(), length.saturating_sub(taps));
        // A line that is only a little longer than its RAM gets registers for the rest, and not a RAM
        // of twice the size.
        let memories = &m.technology().memories;
        let bits = bits_for(rest.saturating_sub(memories.register_words + 1));
        let bits = bits.max(bits_for(memories.fewest_words - 1));
        let bits = bits.min(bits_for(rest.saturating_sub(1)).max(2));
        // The last place is the output register, which a RAM has too.
        let stored = rest.clamp(1, 1 << bits);
        let registers = m.register(&format!("{name}_line"), (length - stored) * width);
        m.remark(&registers, "a shift register, with its newest entry lowest");
        let loaded = |places: std::ops::Range<usize>| {
            load.as_ref().map(|(when, values)| (when.clone(), values[places].to_vec().pack()))
        };
        let moved = (self.step.clone(), registers.shifted_in(input));
        m.update(&registers, loaded(0..length - stored).into_iter().chain([moved]));
        let mut recent = registers.chunks(width);
        let oldest = recent.last().unwrap_or(input).clone();

        let output = if stored == 1 {
            let output = m.register(name, width);
            let cleared = clear.map(|clear| (clear, Signal::zeros(width)));
            m.update(
                &output,
                cleared
                    .into_iter()
                    .chain(loaded(length - 1..length))
                    .chain([(self.step.clone(), oldest)]),
            );
            recent.push(output.clone());
            output
        } else {
            let [write_address, read_address] =
                [0, stored - 1].map(|lag| self.pointer(m, bits, lag));
            let write = Write { write: self.step.clone(), write_address, write_data: oldest };
            let read = Timed::start(Read { read: self.step.clone(), read_address, clear });
            m.ram(name, (Ram::Lut, 1 << bits), write, read).into_inner()
        };
        Taps { recent, output }
    }

    fn pointer(&mut self, m: &mut Module, bits: usize, lag: usize) -> Signal {
        let pointer = self.pointers.entry((bits, lag)).or_insert_with(|| {
            let lfsr = Lfsr::complete(bits);
            let first = lfsr.named(m, "line_address", ((1 << bits) - lag) % (1 << bits));
            let (name, remark): (String, String) = match lag {
                0 => ("line_write".into(), "where the lines in RAM are written".into()),
                _ => (format!("line_read_{lag}"), format!("where they were {lag} steps ago")),
            };
            let pointer = lfsr.pointer_from(m, &name, first, &self.step);
            m.remark(&pointer, remark);
            pointer
        });
        pointer.clone()
    }
}
