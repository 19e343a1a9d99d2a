//! Memories made of the ECP5's block RAM, DP16KD, with the output register inside it. Yosys never
//! infers that register, and without it the read port limits the clock rate.

#[cfg(test)]
mod tests;

use super::memory::{Array, Content, ReadPort, Word};
use super::{Item, Module, Ram, Read, Rom, Signal, SourceFile, Timed, Write, always, ports};
use crate::RamStyle;
use crate::target::{Shape, Tiling};

/// The clocks from an address to its word.
const LATENCY: usize = 2;

/// One DP16KD with its output registers.
#[derive(Debug)]
pub(super) struct Primitive {
    pub name: String,
    pub shape: Shape,
    /// Its bits in equal parts, the lowest first, each with a write enable of its own. They share
    /// the addresses and the read ports, whose nets are the output registers of the whole.
    pub lanes: Vec<Array>,
}

ports! {
    struct Pins {
        /// write in this clock: the word, or a byte of 9 bits for each bit
        write: Signal,
        /// where to
        write_address: Signal,
        /// the word that is stored at write_address
        write_data: Signal,
        /// both read registers move on; else they keep their words
        read: Signal,
        /// where from
        read_address: Signal,
    }
}

impl RamStyle {
    /// Verilog models of the primitives that this style uses. A simulator or a linter needs them
    /// beside [`Plan::rtl`](crate::Plan::rtl), and synthesis must not be given them.
    pub fn models(self) -> Vec<SourceFile> {
        match self {
            Self::Portable => Vec::new(),
            Self::Ecp5 => {
                vec![SourceFile { name: "DP16KD.v".into(), text: include_str!("DP16KD.v").into() }]
            }
        }
    }
}

/// A sentence for the comment on top of a memory.
fn describe(tiling: Tiling) -> String {
    let (count, depth, width) = (tiling.blocks(), tiling.shape.depth(), tiling.shape.width);
    let blocks = match count {
        1 => format!("one ECP5 block RAM of {depth} x {width} bits, with its output register"),
        _ => format!(
            "{count} ECP5 block RAMs of {depth} x {width} bits side by side, with their output \
             registers"
        ),
    };
    match tiling.banks {
        1 => format!("It is {blocks}."),
        banks => format!(
            "It is {blocks}. A row holds a word of each of {banks} banks, {} bits apart, and \
             the high bits of an address choose the bank.",
            tiling.stride
        ),
    }
}

/// An address as its row, at the width of the shape, and its bank.
fn split(address: &Signal, shape: Shape) -> (Signal, Signal) {
    let low = address.width().min(shape.address_bits);
    let [row, bank] = address.split([low, address.width() - low]);
    (row.resize(shape.address_bits), bank)
}

/// Entry `index` of `words`, or zero past their end.
fn choose(index: &Signal, words: &[Signal], width: usize) -> Signal {
    match (words, index.width().checked_sub(1)) {
        ([], _) => Signal::zeros(width),
        ([word, ..], None) => word.clone(),
        (_, Some(top)) => {
            let (low, high) = words.split_at(words.len().min(1 << top));
            let rest = index.slice(0, top);
            index.top_bit().select(&choose(&rest, high, width), &choose(&rest, low, width))
        }
    }
}

impl Module {
    /// What [`ram`](Self::ram) gives, if the style and the size call for primitives.
    pub(super) fn ecp5_ram(
        &mut self,
        names: [&str; 2],
        (ram, depth): (Ram, usize),
        write: &Write,
        read: &Timed<Read>,
    ) -> Option<Timed<Signal>> {
        let width = write.write_data.width();
        let memories = &self.technology().memories;
        let wanted = memories.primitives && ram == Ram::Block;
        let tiling = memories.ram_tiling(depth, width).filter(|_| wanted)?;
        let purpose = || {
            format!(
                "A RAM of {depth} words of {width} bits. A word comes out {LATENCY} clocks with \
                 `read` after its address. What a read gives in the clock that writes its address \
                 is never used, and nor is a word that has not been written.\n\n{}",
                describe(tiling)
            )
        };
        let ports = read.with((write.clone(), (**read).clone()));
        let word = self.shared(names, purpose, &ports, |m, ports| {
            m.mark_as(ram.memory(depth, width));
            m.tiled_ram(tiling, &ports)
        });
        Some(word.map(|word| word.read_data))
    }

    fn tiled_ram(&mut self, tiling: Tiling, ports: &Timed<(Write, Read)>) -> Timed<Word> {
        let (Tiling { shape, banks, stride, .. }, (write, read)) = (tiling, &**ports);
        let (write_row, write_bank) = split(&write.write_address, shape);
        let (read_row, read_bank) = split(&read.read_address, shape);
        let enable = |bank| match banks {
            1 => write.write.clone(),
            _ => self.wire(&format!("write_bank_{bank}"), &write.write & write_bank.is(bank)),
        };
        let enables: Vec<_> = (0..banks).map(enable).collect();
        let row = Signal::concat(vec![write.write_data.resize(stride); banks]);
        let row = row.resize(tiling.blocks() * shape.width);
        let mut parts = Vec::new();
        for (i, write_data) in row.chunks(shape.width).into_iter().enumerate() {
            let bytes =
                (i * shape.width..(i + 1) * shape.width).step_by(self.technology().memories.byte);
            let mut owners: Vec<_> = bytes.map(|bit| (bit / stride).min(banks - 1)).collect();
            if owners.first() == owners.last() {
                owners.truncate(1);
            }
            let pins = Pins {
                write: Signal::concat(owners.into_iter().map(|bank| enables[bank].clone())),
                write_address: write_row.clone(),
                write_data,
                read: read.read.clone(),
                read_address: read_row.clone(),
            };
            parts.push(self.ram_primitive(&format!("block_{i}"), shape, pins));
        }
        let width = write.write_data.width();
        let bank = ports.with(read_bank);
        let word = self.word_of_row("bank", tiling, width, &read.read, &bank, parts);
        word.map(|read_data| Word { read_data })
    }

    /// A primitive has 116 pins of one bit, so each shape gets a module that gathers them.
    fn ram_primitive(&mut self, name: &str, shape: Shape, pins: Pins) -> Signal {
        let (depth, width, lanes) = (shape.depth(), shape.width, pins.write.width());
        let kind = format!("dp16kd_{depth}x{width}{}", if lanes > 1 { "_bytes" } else { "" });
        let purpose = || {
            format!(
                "One ECP5 block RAM as {depth} words of {width} bits, with its output register. A \
                 word comes out {LATENCY} clocks with `read` after its address."
            )
        };
        let body = |m: &mut Module, pins: Pins| {
            let (output, read_data) = m.net("word", "", width);
            let lane = |(enable, data)| Array {
                depth,
                content: Content::Written { enable, address: pins.write_address.clone(), data },
                reads: vec![ReadPort {
                    clear: None,
                    enable: pins.read.clone(),
                    address: pins.read_address.clone(),
                    output,
                }],
            };
            let data = pins.write_data.chunks(width / lanes);
            let lanes = pins.write.bits().into_iter().zip(data).map(lane).collect();
            m.push(Item::Primitive(Primitive { name: "block".into(), shape, lanes }));
            Word { read_data }
        };
        self.cell([name, &kind], purpose, pins, body).read_data
    }

    /// The body of a ROM's module, if the style and the size call for primitives.
    pub(super) fn ecp5_rom(
        &mut self,
        rom: &Rom,
        words: &[Signal],
        at: &Timed<Vec<Signal>>,
    ) -> Option<Timed<Vec<Signal>>> {
        let memories = &self.technology().memories;
        if !memories.primitives || !rom.registered {
            return None;
        }
        // A bit that is the same at every address is not stored. Past the end it is zero.
        let addresses = 1_usize << at[0].width();
        let usual =
            if rom.depth == addresses { words[0].clone() } else { Signal::zeros(rom.width) };
        let varies = |&bit: &usize| words.iter().any(|word| word.bit(bit) != usual.bit(bit));
        let stored: Vec<_> = (0..rom.width).filter(varies).collect();
        let width = stored.len();
        let tiling = memories.rom_tiling([rom.depth, addresses], width, at.len())?;
        self.describe(format!(
            "{}\n\nA ROM of {} words of {} bits. A word comes out {LATENCY} clocks after its \
             address.\n\n{}{}",
            rom.purpose,
            rom.depth,
            rom.width,
            describe(tiling),
            if width < rom.width {
                " Bits that are the same in all words are not stored."
            } else {
                ""
            },
        ));

        let shape = tiling.shape;
        let bit = |row: usize, column: usize| {
            let word = words.get(column / width * shape.depth() + row);
            word.is_some_and(|word| word.bit(stored[column % width]).is_all(true))
        };
        let port_name = |stem: &str, port: usize| match at.len() {
            1 => stem.to_owned(),
            _ => format!("{stem}_port_{port}"),
        };
        let mut rows = vec![Vec::new(); at.len()];
        for i in 0..tiling.blocks() {
            let (name, columns) = (format!("block_{i}"), i * shape.width..(i + 1) * shape.width);
            let word = |row| Signal::from_bits(columns.clone().map(|column| bit(row, column)));
            let depth = rom.depth.min(shape.depth());
            let content = Content::Fixed { words: (0..depth).map(word).collect(), block: true };
            let mut reads = Vec::new();
            for (port, address) in at.iter().enumerate() {
                let (output, part) = self.net(&port_name(&name, port), "_word", shape.width);
                reads.push(ReadPort {
                    enable: self.enable.clone(),
                    address: split(address, shape).0,
                    clear: None,
                    output,
                });
                rows[port].push(part);
            }
            let lanes = vec![Array { depth, content, reads }];
            self.push(Item::Primitive(Primitive { name, shape, lanes }));
        }
        let read = |(port, parts)| {
            let (name, bank) = (port_name("bank", port), at.with(split(&at[port], shape).1));
            self.word_of_row(&name, tiling, width, &always(), &bank, parts).map(|word| {
                let mut bits = usual.bits();
                stored.iter().zip(word.bits()).for_each(|(&place, bit)| bits[place] = bit);
                Signal::concat(bits)
            })
        };
        Some(rows.into_iter().enumerate().map(read).collect())
    }

    /// The word of `bank` in the row that the primitives give as `parts`.
    fn word_of_row(
        &mut self,
        name: &str,
        tiling: Tiling,
        width: usize,
        enable: &Signal,
        bank: &Timed<Signal>,
        parts: Vec<Signal>,
    ) -> Timed<Signal> {
        let row = Signal::concat(parts);
        if bank.width() == 0 {
            return bank.after(LATENCY, row.slice(0, width));
        }
        self.section("The number of the bank keeps pace with the row, and picks its word.");
        let bank = self.pipe_if(&format!("{name}_fetched"), enable, bank);
        let bank = self.pipe_if(name, enable, &bank);
        let word = |i| self.wire(&format!("{name}_{i}_word"), row.slice(i * tiling.stride, width));
        let words: Vec<_> = (0..tiling.banks).map(word).collect();
        bank.map(|bank| self.wire(&format!("{name}_word"), choose(&bank, &words, width)))
    }
}
