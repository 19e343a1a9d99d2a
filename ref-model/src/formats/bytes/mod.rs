//! Codes over blocks of bytes, laid out as flash memory has them.

mod direct;

use bitvec::order::Msb0;
use bitvec::view::BitView;

use crate::formats::bit_order::BitOrder;
use crate::{Code, Decoded, Error, Result, Symbol};

/// Protects blocks of data bytes with ECC bytes. A block is one frame.
///
/// The data bits, in the order of `bit_order`, are the last bits of the message. Message bits that
/// they do not reach are zero and not stored: the code is shortened, so any amount of data up to
/// [`data_bytes`](Self::data_bytes) fits. The ECC bytes are the parity symbols in order, then zero
/// bits up to a whole byte. With `invert`, every such zero is a one. For the NAND presets that is
/// the layout of the Linux kernel's software BCH ECC.
///
/// A block is its data bytes and then its ECC bytes, unless `parity_at` moves the parity forward.
///
/// ```
/// use alternant_ref_model::{ByteCodec, Code};
///
/// let codec = ByteCodec::new(&"bch:m=13,t=4,k=4096,invert=true".parse::<Code>()?)?;
/// let mut erased_page = vec![0xff; codec.data_bytes() + codec.ecc_bytes()];
/// erased_page[100] = 0xdb;
/// assert_eq!(codec.correct(&mut erased_page)?, Some(2));
/// assert!(erased_page.iter().all(|&byte| byte == 0xff));
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ByteCodec {
    code: Code,
    order: BitOrder,
    /// The stored bits of a message symbol.
    data_bits: usize,
    /// Where the message and the parity stand in a frame.
    message_positions: Vec<usize>,
    parity_positions: Vec<usize>,
    /// What `invert` XORs every byte with.
    inversion: u8,
    /// The stream of ECC bytes that the zero word of the linear code is stored as.
    zero_ecc: Vec<u8>,
}

impl ByteCodec {
    /// Takes a code whose symbols are made of bits and whose message has room for a byte.
    pub fn new(code: &Code) -> Result<Self> {
        let (name, q, frame) = (code.name(), code.alphabet_size(), code.frame());
        let (depth, data_bits) = (frame.interleave(), code.data_bits());
        if !q.is_power_of_two() || depth * code.k() * data_bits < 8 {
            let held = frame.data_bits().map(|bits| format!(" with `data_bits` = {bits}"));
            return Err(Error::Unsupported(format!(
                "raw bytes need a message of 8 bits or more in symbols made of bits, but {name} has \
                 {} symbols of GF({q}){}; use the text format",
                depth * code.k(),
                held.unwrap_or_default()
            )));
        }
        let in_frame = |positions: &[usize]| {
            positions.iter().flat_map(|i| i * depth..(i + 1) * depth).collect()
        };
        let mut codec = Self {
            code: code.clone(),
            order: BitOrder::new(frame),
            data_bits,
            message_positions: in_frame(code.message_positions()),
            parity_positions: in_frame(&code.parity_positions()),
            inversion: if code.inverted() { 0xff } else { 0 },
            zero_ecc: Vec::new(),
        };
        codec.zero_ecc = codec.ecc_by_symbols(&[codec.inversion])?;
        Ok(codec)
    }

    /// The most data bytes of a block: the whole bytes that a frame's message holds.
    pub fn data_bytes(&self) -> usize {
        self.message_positions.len() * self.data_bits / 8
    }

    /// The ECC bytes of every block.
    pub fn ecc_bytes(&self) -> usize {
        self.parity_bits().div_ceil(8)
    }

    fn parity_bits(&self) -> usize {
        self.parity_positions.len() * self.code.symbol_bits()
    }

    /// The ECC bytes of 1 to [`data_bytes`](Self::data_bytes) bytes.
    pub fn ecc(&self, data: &[u8]) -> Result<Vec<u8>> {
        self.check_length(data.len())?;
        let ecc = match self.direct() {
            Some(fast) => self.ecc_directly(&fast, data),
            None => self.ecc_by_symbols(&self.order.stream(data))?,
        };
        Ok(self.order.stored(ecc))
    }

    /// The block of 1 to [`data_bytes`](Self::data_bytes) bytes.
    pub fn encode(&self, data: &[u8]) -> Result<Vec<u8>> {
        let mut block = [data, &self.ecc(data)?].concat();
        self.move_parity(&mut block, Move::Forward);
        Ok(block)
    }

    /// The data bytes of a block, as they stand.
    pub fn data(&self, block: &[u8]) -> Result<Vec<u8>> {
        let length = self.data_length(block)?;
        let mut data = block.to_vec();
        self.move_parity(&mut data, Move::Back);
        data.truncate(length);
        Ok(data)
    }

    /// Corrects a block in place, and counts the symbols that changed. `None` means that some word
    /// has no codeword within reach; that word is then as it was. If all are good, the fill bits
    /// after the parity are restored and not counted.
    pub fn correct(&self, block: &mut [u8]) -> Result<Option<usize>> {
        Ok(self.correct_words(block)?.into_iter().sum())
    }

    /// [`correct`](Self::correct), with a result for each word of the frame.
    pub fn correct_words(&self, block: &mut [u8]) -> Result<Vec<Option<usize>>> {
        self.code.check_decoder()?;
        let length = self.data_length(block)?;
        self.move_parity(block, Move::Back);
        let (data, ecc) = block.split_at_mut(length);
        let results = self.correct_apart(data, ecc);
        self.move_parity(block, Move::Forward);
        results
    }

    /// Corrects data bytes and all their ECC bytes.
    pub(super) fn correct_apart(
        &self,
        data: &mut [u8],
        ecc: &mut [u8],
    ) -> Result<Vec<Option<usize>>> {
        self.code.check_decoder()?;
        if let Some(fast) = self.direct() {
            return Ok(self.correct_directly(&fast, data, ecc));
        } else if self.ecc(data)? == ecc {
            return Ok(vec![Some(0); self.code.frame().interleave()]);
        }
        let (old_data, old_ecc) = (self.order.stream(data), self.order.stream(ecc).into_owned());
        let mut frame = vec![0; self.message_positions.len() + self.parity_positions.len()];
        let message = self.message_positions.iter().zip(self.message(&old_data));
        let parity = self.order.unpack(&old_ecc, self.code.symbol_bits(), 0);
        message.chain(self.parity_positions.iter().zip(parity)).for_each(|(&i, s)| frame[i] = s);

        let results = self.correct_frame(&mut frame, data.len())?;
        let mut new_ecc = self.packed_parity(&frame);
        if results.contains(&None) {
            let fill = self.parity_bits()..;
            new_ecc.view_bits_mut::<Msb0>()[fill.clone()]
                .copy_from_bitslice(&old_ecc.view_bits()[fill]);
        }
        data.copy_from_slice(&self.order.stored(self.packed_data(&frame, data.len())));
        ecc.copy_from_slice(&self.order.stored(new_ecc));
        Ok(results)
    }

    /// Corrects the good words of a frame that holds `length` data bytes.
    fn correct_frame(&self, frame: &mut [Symbol], length: usize) -> Result<Vec<Option<usize>>> {
        let depth = self.code.frame().interleave();
        let (lead, _) = self.unstored(length);
        let stored = self.order.unpack(&vec![0xff; length], self.data_bits, lead);
        let words = self.code.decode_frame(frame, &[])?.words;
        let mut results = Vec::with_capacity(depth);
        for (index, word) in words.into_iter().enumerate() {
            let place = |position| position * depth + index;
            let is_stored = |position, value: Symbol| {
                let in_message = self.message_positions.binary_search(&place(position));
                in_message.map_or(true, |i| value & !stored.get(i).unwrap_or(&0) == 0)
            };
            // A codeword that is not zero in the shortened part was never sent.
            let was_sent =
                |word: &Decoded| word.corrections.iter().all(|c| is_stored(c.position, c.value));
            let word = word.filter(was_sent);
            for correction in word.iter().flat_map(|word| &word.corrections) {
                frame[place(correction.position)] ^= correction.value;
            }
            results.push(word.map(|word| word.changed));
        }
        Ok(results)
    }

    fn data_length(&self, block: &[u8]) -> Result<usize> {
        let length = block.len().saturating_sub(self.ecc_bytes());
        self.check_length(length).map(|()| length)
    }

    fn check_length(&self, length: usize) -> Result<()> {
        if (1..=self.data_bytes()).contains(&length) {
            return Ok(());
        }
        Err(Error::Word(format!(
            "a block has 1 to {} data bytes before its {} ECC bytes, not {length}",
            self.data_bytes(),
            self.ecc_bytes(),
        )))
    }

    fn ecc_by_symbols(&self, data: &[u8]) -> Result<Vec<u8>> {
        Ok(self.packed_parity(&self.code.encode_frame(&self.message(data))?))
    }

    /// The bits of the message before `length` data bytes, and the symbols after them. As in
    /// [`Code::shortened`], the end is cut only once nothing is left before the parity.
    fn unstored(&self, length: usize) -> (usize, usize) {
        let depth = self.code.frame().interleave();
        let bits = self.message_positions.len() * self.data_bits - 8 * length;
        let at = self.code.frame().parity_at().unwrap_or(self.code.k());
        let tail = (bits / (depth * self.data_bits)).saturating_sub(at) * depth;
        (bits - tail * self.data_bits, tail)
    }

    /// The frame's message that holds the data stream.
    fn message(&self, data: &[u8]) -> Vec<Symbol> {
        let plain: Vec<u8> = data.iter().map(|byte| byte ^ self.inversion).collect();
        let mut message = self.order.unpack(&plain, self.data_bits, self.unstored(data.len()).0);
        message.resize(self.message_positions.len(), 0);
        let zero = self.code.stored_zero() & self.code.largest_data();
        message.iter_mut().for_each(|symbol| *symbol ^= zero);
        message
    }

    /// The stream of the `length` data bytes in a frame.
    fn packed_data(&self, frame: &[Symbol], length: usize) -> Vec<u8> {
        let count = self.message_positions.len() - self.unstored(length).1;
        let message: Vec<_> = self.message_positions[..count].iter().map(|&i| frame[i]).collect();
        let lead = (8 - count * self.data_bits % 8) % 8;
        let mut bytes = self.order.pack(&message, self.data_bits, lead);
        bytes.split_off(bytes.len() - length)
    }

    /// The stream of a frame's ECC bytes.
    fn packed_parity(&self, frame: &[Symbol]) -> Vec<u8> {
        let parity: Vec<Symbol> = self.parity_positions.iter().map(|&i| frame[i]).collect();
        let mut bytes = self.order.pack(&parity, self.code.symbol_bits(), 0);
        bytes.view_bits_mut::<Msb0>()[self.parity_bits()..].fill(self.code.inverted());
        bytes
    }

    /// Moves the parity between the end of the data and the place that `parity_at` gives it.
    fn move_parity(&self, block: &mut [u8], direction: Move) {
        let frame = self.code.frame();
        let Some(at) = frame.parity_at() else {
            return;
        };
        let length = block.len() - self.ecc_bytes();
        let before = at * frame.interleave();
        // The overall parity of `extended` follows the whole message, and stays.
        let moved = self.message_positions[before] - before;
        let moved = moved * self.code.symbol_bits();
        let start = (before * self.data_bits).saturating_sub(self.unstored(length).0);

        let mut stream = self.order.stream(block).into_owned();
        let span = &mut stream.view_bits_mut::<Msb0>()[start..8 * length + moved];
        let old = span.to_bitvec();
        let (first, second) = old.split_at(match direction {
            Move::Forward => old.len() - moved,
            Move::Back => moved,
        });
        span[..second.len()].copy_from_bitslice(second);
        span[second.len()..].copy_from_bitslice(first);
        block.copy_from_slice(&self.order.stored(stream));
    }
}

#[derive(Clone, Copy)]
enum Move {
    Forward,
    Back,
}
