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

/// The latest part of a capture. Positions count bits from the start of the capture.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    bytes: Vec<u8>,
    /// The bytes of the capture before those.
    forgotten: i64,
}

impl Window {
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// The position after the last bit.
    pub(crate) fn end(&self) -> i64 {
        8 * (self.forgotten + self.bytes.len() as i64)
    }

    /// Lets go of the bits before `position`, once they are half of the window.
    pub(crate) fn forget_before(&mut self, position: i64) {
        let count = (position / 8 - self.forgotten).clamp(0, self.bytes.len() as i64);
        if 2 * count as usize >= self.bytes.len() {
            self.bytes.drain(..count as usize);
            self.forgotten += count;
        }
    }

    /// The 1 to 32 bits from `position` on, with the earliest on top. Bits outside the window read
    /// as zeros.
    #[inline]
    pub(crate) fn read(&self, position: i64, bits: usize) -> u32 {
        let first = (position >> 3) - self.forgotten;
        let from = |index: i64| self.bytes.get(usize::try_from(index).ok()?..);
        let bytes = from(first).and_then(|rest| rest.first_chunk().copied()).unwrap_or_else(|| {
            std::array::from_fn(|i| {
                from(first + i as i64).and_then(<[u8]>::first).map_or(0, |b| *b)
            })
        });
        (u64::from_be_bytes(bytes) << (position & 7) >> (64 - bits)) as u32
    }
}
