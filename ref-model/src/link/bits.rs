//! A line as a string of bits, in bytes that have their earliest bit on top.

/// Gathers groups of bits into bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// The last bits, which are less than a byte, at the low end.
    pending: u64,
    pending_bits: usize,
}

impl BitWriter {
    /// Appends a value of `bits` bits, at most 32, with its highest bit first.
    pub(crate) fn push(&mut self, value: u32, bits: usize) {
        self.pending = self.pending << bits | u64::from(value);
        self.pending_bits += bits;
        while self.pending_bits >= 8 {
            self.pending_bits -= 8;
            self.bytes.push((self.pending >> self.pending_bits) as u8);
        }
    }

    /// Takes the whole bytes out.
    pub(crate) fn take_bytes(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }

    /// Takes everything out, with zeros up to a whole byte.
    pub(crate) fn take_padded(&mut self) -> Vec<u8> {
        self.push(0, (8 - self.pending_bits) % 8);
        self.take_bytes()
    }

    /// Takes everything out, bit by bit.
    pub(crate) fn take_bits(&mut self) -> Vec<bool> {
        let count = 8 * self.bytes.len() + self.pending_bits;
        let bits_of = |byte: u8| (0..8).rev().map(move |i| byte >> i & 1 == 1);
        self.take_padded().into_iter().flat_map(bits_of).take(count).collect()
    }
}
