//! Memories: LUT RAM, block RAM and ROM. Each is a small module of its own, so that a user can put
//! another in its place.

use super::{Item, Memory, MemoryKind, Module, Signal, Timed, bits_for, ports};

/// The storage of a memory module. Every read takes a clock.
#[derive(Debug)]
pub(super) struct Array {
    pub depth: usize,
    pub content: Content,
    pub reads: Vec<ReadPort>,
}

#[derive(Debug)]
pub(super) enum Content {
    /// Reading the address that is being written gives an undefined value.
    Written { enable: Signal, address: Signal, data: Signal },
    /// Addresses past the end give zero.
    Fixed { words: Vec<Signal>, block: bool },
}

#[derive(Debug)]
pub(super) struct ReadPort {
    pub enable: Signal,
    pub address: Signal,
    /// Makes the register zero, whatever `enable` is.
    pub clear: Option<Signal>,
    /// The net of the register that takes the word.
    pub output: usize,
}

ports! {
    /// The write port of a RAM.
    pub(crate) struct Write {
        /// the RAM takes write_data at this edge of the clock
        write: Signal,
        /// the number of the word that is replaced
        write_address: Signal,
        /// the word that is stored at write_address
        write_data: Signal,
    }

    /// The read port of a RAM.
    pub(crate) struct Read {
        /// the read registers move on; else they keep their words
        read: Signal,
        /// the number of the word that is fetched
        read_address: Signal,
        /// the next word is zero
        clear: Option<Signal>,
    }

    struct Addresses {
        /// the address of each port, that of port 0 lowest
        address: Vec<Signal>,
    }

    struct Words {
        /// the word read at each address
        read_data: Vec<Signal>,
    }

    pub(super) struct Word {
        /// the word that was at read_address
        read_data: Signal,
    }
}

/// The kinds of RAM. Both have one write port and one read port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ram {
    /// For few words.
    Lut,
    /// For many. It is slow to give its word, so an output register follows at once.
    Block,
}

impl Ram {
    pub(super) fn memory(self, depth: usize, width: usize) -> Memory {
        match self {
            Self::Lut => Memory::new(MemoryKind::LutRam, [depth, width, 1], 1),
            Self::Block => Memory::new(MemoryKind::BlockRam, [depth, width, 1], 2),
        }
    }
}

/// A table of constants.
pub(crate) struct Rom<'a> {
    /// The name of its module, after the design's prefix.
    pub kind: &'a str,
    /// What it holds.
    pub purpose: &'a str,
    pub depth: usize,
    pub width: usize,
    pub word: &'a dyn Fn(usize) -> Signal,
    /// It has an output register, as a block RAM has.
    pub registered: bool,
}

fn clocks(latency: usize) -> String {
    format!("{latency} clock{}", if latency == 1 { "" } else { "s" })
}

impl Module {
    /// A RAM of `depth` words. Returns the word read.
    pub fn ram(
        &mut self,
        name: &str,
        (ram, depth): (Ram, usize),
        write: Write,
        read: Timed<Read>,
    ) -> Timed<Signal> {
        if self.may_pause() {
            let gated = |signal: Signal| &self.enable & signal;
            let write = Write { write: gated(write.write), ..write };
            let read =
                read.map(|own| Read { read: gated(own.read), clear: own.clear.map(gated), ..own });
            return self.without_pause(|m| m.ram(name, (ram, depth), write, read));
        }
        let widths = [&write.write_address, &read.read_address].map(Signal::width);
        assert_eq!(widths, [bits_for(depth - 1); 2], "the addresses do not fit the depth");
        let width = write.write_data.width();
        let style = match (ram, &read.clear) {
            (Ram::Lut, None) => "lut",
            (Ram::Lut, Some(_)) => "clearing_lut",
            (Ram::Block, None) => "block",
            (Ram::Block, Some(_)) => unreachable!("only a LUT RAM clears its output"),
        };
        let kind = format!("{style}_ram_{depth}x{width}");
        if let Some(word) = self.ecp5_ram([name, &kind], (ram, depth), &write, &read) {
            return word;
        }
        let body = |m: &mut Module, ports: Timed<(Write, Read)>| {
            m.mark_as(ram.memory(depth, width));
            let (write, read) = (*ports).clone();
            let Write { write: enable, write_address: address, write_data: data } = write;
            let content = Content::Written { enable, address, data };
            let words = m.array(
                depth,
                width,
                content,
                (&read.read, &read.clear),
                &ports.with(vec![read.read_address]),
            );
            let mut word = words.map(|mut words| words.remove(0));
            if ram == Ram::Block {
                word = m.pipe_if("output", &read.read, &word);
            }
            m.describe(format!(
                "A RAM of {depth} words of {width} bits. A word comes out {} with `read` after its \
                 address. What a read gives in the clock that writes its address is never used, \
                 and nor is a word that has not been written.",
                clocks(word.clock())
            ));
            word.map(|read_data| Word { read_data })
        };
        let ports = read.map(|read| (write, read));
        self.shared([name, &kind], String::new, &ports, body).map(|word| word.read_data)
    }

    /// The words of `rom` at one address or at two.
    pub fn rom(&mut self, name: &str, rom: &Rom, at: &Timed<Vec<Signal>>) -> Timed<Vec<Signal>> {
        assert!((1..=2).contains(&at.len()), "a ROM has one port or two");
        assert!(bits_for(rom.depth - 1) <= at[0].width(), "the address is too narrow");
        let output = |m: &mut Module, words: Timed<Vec<Signal>>| match rom.registered {
            true => m.pipe("output", &words),
            false => words,
        };
        let Rom { depth, width, .. } = *rom;
        if depth == 1 {
            let words = self.pipe(name, &at.with(vec![(rom.word)(0); at.len()]));
            return output(self, words);
        }
        let body = |m: &mut Module, ports: Timed<Addresses>| {
            let latency = 1 + usize::from(rom.registered);
            m.mark_as(Memory::new(MemoryKind::Rom, [depth, width, at.len()], latency));
            if m.is_sketch() {
                let addresses = ports.map(|ports| ports.address);
                let content = Content::Fixed { words: Vec::new(), block: false };
                let words = m.array(depth, width, content, (&m.enable.clone(), &None), &addresses);
                return output(m, words).map(|read_data| Words { read_data });
            }
            let words: Vec<_> = (0..depth).map(rom.word).collect();
            assert!(words.iter().all(|word| word.is_constant() && word.width() == width));
            if let Some(words) = m.ecp5_rom(rom, &words, &ports.with(ports.address.clone())) {
                return words.map(|read_data| Words { read_data });
            }
            let block = depth >= m.technology().memories.block_table_depth;
            let content = Content::Fixed { words, block };
            let addresses = ports.map(|ports| ports.address);
            let words = m.array(depth, width, content, (&m.enable.clone(), &None), &addresses);
            let words = output(m, words);
            m.describe(format!(
                "{}\n\nA ROM of {depth} words of {width} bits. A word comes out {} after its address.",
                rom.purpose,
                clocks(words.clock())
            ));
            words.map(|read_data| Words { read_data })
        };
        let ports = if at.len() == 2 { "_two_ports" } else { "" };
        let kind =
            format!("{}{ports}{}", rom.kind, if self.may_pause() { "_with_enable" } else { "" });
        let ports = at.with(Addresses { address: at.to_vec() });
        self.shared([name, &kind], String::new, &ports, body).map(|words| words.read_data)
    }

    fn array(
        &mut self,
        depth: usize,
        width: usize,
        content: Content,
        (enable, clear): (&Signal, &Option<Signal>),
        addresses: &Timed<Vec<Signal>>,
    ) -> Timed<Vec<Signal>> {
        let (mut reads, mut words) = (Vec::new(), Vec::new());
        for (port, address) in addresses.iter().enumerate() {
            let name = if addresses.len() == 1 { "word".into() } else { format!("word_{port}") };
            let (output, word) = self.net(&name, "_q", width);
            let (enable, address, clear) = (enable.clone(), address.clone(), clear.clone());
            reads.push(ReadPort { enable, address, clear, output });
            words.push(word);
        }
        self.push(Item::Memory(Array { depth, content, reads }));
        addresses.after(1, words)
    }
}
