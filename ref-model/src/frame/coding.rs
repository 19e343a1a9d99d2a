//! One word between its form as sent and that of the unframed code.

use std::borrow::Cow;

use crate::{Code, Correction, Decoded, Error, Result, Symbol};

impl Code {
    /// The largest symbol of a message.
    pub(crate) fn largest_data(&self) -> Symbol {
        self.frame().data_bits.map_or(self.alphabet_size(), |bits| 1 << bits) - 1
    }

    /// Refuses a message with bits above `data_bits`.
    pub(crate) fn check_data(&self, message: &[Symbol]) -> Result<()> {
        let (Some(bits), largest) = (self.frame().data_bits, self.largest_data()) else {
            return Ok(());
        };
        match message.iter().position(|&symbol| symbol > largest) {
            Some(i) => Err(Error::Word(format!(
                "the symbol at position {i} is {:#x}, but with `data_bits` = {bits} the largest of \
                 a message is {largest:#x}",
                message[i]
            ))),
            None => Ok(()),
        }
    }

    /// The word as sent, of a message that is known to fit.
    pub(crate) fn sent_word(&self, message: &[Symbol]) -> Vec<Symbol> {
        let encoder = self.placed_encoder();
        let mut word = if self.inverted() {
            let plain: Vec<Symbol> = message.iter().map(|s| s ^ self.largest_data()).collect();
            let mut word = self.complement(&self.linear_word(&plain)).into_owned();
            self.flip_unstored_bits(&mut word);
            word
        } else {
            self.linear_word(message)
        };
        for (symbol, &mask) in word.iter_mut().zip(self.frame().mask().unwrap_or_default()) {
            *symbol = encoder.alphabet.field().add(*symbol, mask);
        }
        self.frame().puncture(word)
    }

    fn linear_word(&self, message: &[Symbol]) -> Vec<Symbol> {
        let encoder = self.placed_encoder();
        match self.fast().filter(|_| self.frame().parity_at().is_none()) {
            Some(fast) => encoder.extend([message, &fast.parity(message)].concat()),
            None => encoder.encode(message),
        }
    }

    /// The word of the unframed code that a word as sent stands for. Its punctured symbols are
    /// arbitrary.
    pub(crate) fn unframed_word<'a>(&self, sent: &'a [Symbol]) -> Cow<'a, [Symbol]> {
        let frame = self.frame();
        if frame.punctured.is_empty() && frame.mask.is_none() && frame.data_bits.is_none() {
            return Cow::Borrowed(sent);
        }
        let symbol = |i| frame.sent_position(i).map_or(0, |i| sent[i]);
        let mut word: Vec<Symbol> = (0..self.encoder().length()).map(symbol).collect();
        for (symbol, &mask) in word.iter_mut().zip(frame.mask().unwrap_or_default()) {
            *symbol = self.encoder().alphabet.field().sub(*symbol, mask);
        }
        self.flip_unstored_bits(&mut word);
        Cow::Owned(word)
    }

    /// The bits above `data_bits` are zero both as sent and in the linear code, so `invert` has to
    /// be undone for them.
    fn flip_unstored_bits(&self, word: &mut [Symbol]) {
        let unstored = self.stored_zero() & !self.largest_data();
        if unstored != 0 {
            self.placed_encoder().message_positions.iter().for_each(|&i| word[i] ^= unstored);
        }
    }

    /// Applies the corrections of the unframed word to the word as sent, unless they pass the
    /// radius or leave a bit above `data_bits`. The unframed code has no other codeword within
    /// reach, so decoding stays exact.
    pub(crate) fn accept(
        &self,
        word: &[Symbol],
        corrections: Vec<Correction>,
        erasures: &[usize],
    ) -> Option<Decoded> {
        let frame = self.frame();
        let sent = |Correction { position, value }| {
            Some(Correction { position: frame.sent_position(position)?, value })
        };
        let corrections = corrections.into_iter().filter_map(sent).collect();
        let decoded = self.corrected(word, corrections, erasures);
        let is_data = |&i: &usize| decoded.codeword[i] <= self.largest_data();
        let fits = frame.data_bits.is_none() || self.message_positions().iter().all(is_data);
        (fits && decoded.changed <= self.radius()).then_some(decoded)
    }
}
