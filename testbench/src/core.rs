//! A top with streams as a test bench sees it: its description, and the place of each of its ports.

use alternant_hdl_gen::{Format, Packet, StreamTop};
use alternant_ref_model::{Element, Symbol};

use crate::{Error, Layout, Pin, Reset, Stream};

/// The port through which a programmable core is loaded.
#[derive(Clone, Copy)]
pub struct TablePort {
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

pub struct Core<'a> {
    pub top: &'a StreamTop,
    pub layout: Layout,
    pub reset: Reset,
    pub input: Stream,
    pub output: Stream,
    pub table: Option<TablePort>,
    /// The most that any format has.
    pub cycles_per_word: usize,
    latency: usize,
}

impl<'a> Core<'a> {
    pub fn new(top: &'a StreamTop) -> Result<Self, Error> {
        let (layout, formats) = (Layout::new(top.circuit().clone()), top.formats());
        let table = |_| {
            Ok::<_, Error>(TablePort {
                write: layout.pin("table_write")?,
                address: layout.pin("table_address")?,
                locator: layout.pin("table_locator")?,
                multiplier: layout.pin("table_multiplier")?,
            })
        };
        Ok(Self {
            top,
            reset: layout.reset()?,
            input: Stream::new(&layout, "s", *top.input(), formats.len() > 1)?,
            output: Stream::new(&layout, "m", *top.output(), formats.len() > 1)?,
            table: top.table().map(table).transpose()?,
            cycles_per_word: formats.iter().map(|own| own.cycles_per_word).fold(0, usize::max),
            latency: formats.iter().map(|own| own.latency).fold(0, usize::max),
            layout,
        })
    }

    /// The number of its formats, which is that of its codes.
    pub fn codes(&self) -> usize {
        self.top.formats().len()
    }

    /// The code that the core takes a `number` for.
    pub fn taken_as(&self, number: usize) -> usize {
        if number < self.codes() { number } else { 0 }
    }

    pub fn format(&self, number: usize) -> &'a Format {
        &self.top.formats()[self.taken_as(number)]
    }

    /// The number of a code with the longest words, and of one with the shortest.
    pub fn extremes(&self) -> [usize; 2] {
        let mut numbers: Vec<_> = (0..self.codes()).collect();
        numbers.sort_by_key(|&own| (self.format(own).cycles_per_word, self.format(own).latency));
        [numbers[numbers.len() - 1], numbers[0]]
    }

    /// The most clocks from a word's first beat in to its first beat out.
    pub fn latency(&self) -> usize {
        self.latency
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

/// Each symbol of a packet, and whether it is erased.
pub fn flagged(packet: &Packet) -> Vec<(Symbol, bool)> {
    let mut symbols: Vec<_> = packet.symbols.iter().map(|&symbol| (symbol, false)).collect();
    packet.erasures.iter().for_each(|&position| symbols[position].1 = true);
    symbols
}
