//! The bytes of a block whose message symbols store fewer bits than its parity symbols.
//!
//! A beat on the ports has the data of as many message symbols as the core has lanes. So the message passes
//! beat for beat, and the parity takes more beats on the ports than inside.

use super::{FrameLayout, Frames, Interleave, Layout, StreamOptions, WordLayout};

/// How a string of symbols lies in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    /// The bits of a byte in the order that they go.
    pub bit_order: [u8; 8],
    pub symbols_lsb_first: bool,
}

impl Packing {
    /// Where the bit that goes at this `time` is in the block: 8 times its byte, plus its place in that.
    pub fn place(self, time: usize) -> usize {
        time / 8 * 8 + usize::from(self.bit_order[time % 8])
    }

    /// The same for each of the `width` bits of a symbol that stores its low `bits` from that `time` on.
    pub fn symbol(
        self,
        time: usize,
        [bits, width]: [usize; 2],
    ) -> impl Iterator<Item = Option<usize>> {
        (0..width).map(move |bit| {
            let from_top = bits.checked_sub(bit + 1)?;
            Some(self.place(time + if self.symbols_lsb_first { bit } else { from_top }))
        })
    }

    /// The same for the first `symbols` of a frame.
    pub fn frame(self, layout: &Layout, symbols: usize) -> Vec<Option<usize>> {
        let symbol = |position: usize| {
            let bits = if position < layout.k { layout.data_bits } else { layout.width };
            self.symbol(layout.stored_bits(position), [bits, layout.width])
        };
        (0..symbols).flat_map(symbol).collect()
    }
}

impl Layout {
    /// The bits that a block stores of its first `symbols`.
    pub fn stored_bits(&self, symbols: usize) -> usize {
        symbols.min(self.k) * self.data_bits + symbols.saturating_sub(self.k) * self.width
    }
}

impl Frames {
    /// The packets as the ports have them. With a packing, their symbols are the bytes of a block.
    pub fn on_ports(&self) -> Self {
        if self.options.packing.is_none() {
            return self.clone();
        }
        let own = self.longest();
        let [n, k] = [own.n, own.k].map(|symbols| own.stored_bits(symbols).div_ceil(8));
        let lanes = own.lanes * own.data_bits / 8;
        let layout = Layout {
            n,
            k,
            message_positions: (0..k).collect(),
            lanes,
            width: 8,
            beats: n.div_ceil(lanes),
            interleave: Interleave::new(1, lanes),
            mask: None,
            data_bits: 8,
            inverted: false,
            ..own.layout
        };
        let bytes = FrameLayout::of(WordLayout { layout, ..own.word.clone() });
        let as_they_are = Some(std::array::from_fn(|bit| bit));
        Self::new(vec![bytes], StreamOptions { bytes: as_they_are, packing: None, ..self.options })
    }
}
