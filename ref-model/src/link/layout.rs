//! Where the bits of a link's frames stand on the line. Transmitter and receiver share this.

use super::Link;
use crate::formats::bit_order::BitOrder;
use crate::formats::packing::unpack;
use crate::{Code, Error, Result, Symbol};

/// A *group* is a few bits of the line, with the earliest on top. A symbol is sent as one group.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) code: Code,
    pub(crate) link: Link,
    pub(crate) order: BitOrder,
    pub(crate) symbol_bits: usize,
    /// The symbols of a frame, without its marker.
    pub(crate) frame_symbols: usize,
    /// The groups of the marker. They are symbols if the line is interleaved, and else bytes.
    pub(crate) marker: Vec<u32>,
    pub(crate) marker_group_bits: usize,
    /// What each group of a frame is XORed with.
    scrambling: Vec<u32>,
    /// The branches of the interleaver; 1 without one.
    pub(crate) branches: usize,
    /// The symbols by which each branch is longer than the one before it, M·I.
    pub(crate) branch_delay: usize,
}

impl Layout {
    pub(crate) fn new(code: &Code) -> Result<Self> {
        let link = code.link().cloned().ok_or_else(|| {
            Error::Unsupported(format!(
                "{} is no link; give it `packets`, `scrambler`, `sync` or `convolutional`",
                code.name()
            ))
        })?;
        let (order, symbol_bits) = (BitOrder::new(code.frame()), code.symbol_bits());
        let frame_symbols = code.frame().interleave() * code.n();
        let marker_group_bits = if link.convolutional.is_some() { symbol_bits } else { 8 };
        let marker = unpack(&order.stream(&link.sync), marker_group_bits, 0).collect();
        let group = |bits: &[bool]| bits.iter().fold(0, |group, &bit| group << 1 | u32::from(bit));
        let sequence = link.scrambler_sequence(frame_symbols * symbol_bits);
        let (branches, step) = link.convolutional.unwrap_or((1, 0));
        Ok(Self {
            code: code.clone(),
            link,
            order,
            symbol_bits,
            frame_symbols,
            marker,
            marker_group_bits,
            scrambling: sequence.chunks(symbol_bits).map(group).collect(),
            branches,
            branch_delay: step * branches,
        })
    }

    /// The symbols by which the last branch delays.
    pub(crate) fn longest_delay(&self) -> usize {
        (self.branches - 1) * self.branch_delay
    }

    /// The groups of a marker and a frame.
    pub(crate) fn period_groups(&self) -> usize {
        self.marker.len() + self.frame_symbols
    }

    /// For each of those groups, the bits from where the marker would begin without an interleaver
    /// to where the group does. The first group takes this `branch`.
    pub(crate) fn offsets(&self, branch: usize) -> impl Iterator<Item = usize> {
        let step = self.branch_delay * self.symbol_bits;
        let longest = self.longest_delay() * self.symbol_bits;
        let (mut start, mut delay) = (0, branch * step);
        (0..self.period_groups()).map(move |i| {
            let offset = start + delay;
            start += if i < self.marker.len() { self.marker_group_bits } else { self.symbol_bits };
            delay = if delay == longest { 0 } else { delay + step };
            offset
        })
    }

    /// The scrambled groups of a frame's symbols.
    pub(crate) fn scrambled(&self, frame: &[Symbol]) -> impl Iterator<Item = u32> {
        let group = |(&symbol, mask)| self.order.turned(symbol, self.symbol_bits) ^ mask;
        frame.iter().zip(&self.scrambling).map(group)
    }

    /// The reverse of [`scrambled`](Self::scrambled).
    pub(crate) fn descramble(&self, mut groups: Vec<u32>) -> Vec<Symbol> {
        for (group, mask) in groups.iter_mut().zip(&self.scrambling) {
            *group = self.order.turned(*group ^ mask, self.symbol_bits);
        }
        groups
    }

    /// The bytes of a file that one message holds.
    pub(crate) fn message_bytes(&self) -> usize {
        self.message_bits() / 8
    }

    pub(crate) fn message_bits(&self) -> usize {
        self.code.frame().interleave() * self.code.k() * self.symbol_bits
    }

    /// The message that holds these bytes. As in a raw block they are its last bits, and the bits
    /// before them are zeros, or ones with `invert`.
    pub(crate) fn message_of_bytes(&self, bytes: &[u8]) -> Vec<Symbol> {
        let inversion = if self.code.inverted() { 0xff } else { 0 };
        let plain: Vec<u8> = self.order.stream(bytes).iter().map(|byte| byte ^ inversion).collect();
        let symbols = self.order.unpack(&plain, self.symbol_bits, self.message_bits() % 8);
        self.code.complement(&symbols).into_owned()
    }

    /// The reverse of [`message_of_bytes`](Self::message_of_bytes).
    pub(crate) fn bytes_of_message(&self, message: &[Symbol]) -> Vec<u8> {
        let lead = (8 - self.message_bits() % 8) % 8;
        let mut bytes = self.order.pack(message, self.symbol_bits, lead);
        bytes.drain(..usize::from(lead > 0));
        self.order.stored(bytes)
    }
}
