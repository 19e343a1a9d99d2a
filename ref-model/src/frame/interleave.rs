//! Frames of interleaved words.

use super::Frame;
use crate::decode::check_positions;
use crate::{Code, Decoded, Received, Result, Symbol};

/// What became of the words of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodedFrame {
    /// The frame with its good words corrected. Failed words are as received, erasures included.
    pub frame: Received,
    /// The result of each word, in that word's own positions; `None` if it failed.
    pub words: Vec<Option<Decoded>>,
}

impl DecodedFrame {
    /// Whether every word decoded.
    pub fn is_ok(&self) -> bool {
        self.words.iter().all(Option::is_some)
    }

    /// The unerased symbols that changed in the good words.
    pub fn changed(&self) -> usize {
        self.words.iter().flatten().map(|word| word.changed).sum()
    }
}

impl Frame {
    /// The words of a frame, or the messages of a frame's message: symbol s goes to word s mod I.
    pub fn split<T: Copy>(&self, frame: &[T]) -> Vec<Vec<T>> {
        let word = |i| frame.iter().skip(i).step_by(self.interleave).copied().collect();
        (0..self.interleave).map(word).collect()
    }

    /// The reverse of [`split`](Self::split).
    pub fn merge<T: Copy>(&self, words: &[Vec<T>]) -> Vec<T> {
        let length = words.first().map_or(0, Vec::len);
        let row = |i| words.iter().filter_map(move |word| word.get(i).copied());
        (0..length).flat_map(row).collect()
    }
}

impl Code {
    /// The frame of I·n symbols that carries a message of I·k, where I is
    /// [`interleave`](Frame::interleave).
    pub fn encode_frame(&self, message: &[Symbol]) -> Result<Vec<Symbol>> {
        self.check_frame("message", message, self.k())?;
        self.check_data(message)?;
        Ok(self.sent_frame(message))
    }

    /// The frame of a message that is known to fit.
    pub(crate) fn sent_frame(&self, message: &[Symbol]) -> Vec<Symbol> {
        let frame = self.frame();
        if frame.interleave == 1 {
            return self.sent_word(message);
        }
        let words: Vec<_> = frame.split(message).iter().map(|m| self.sent_word(m)).collect();
        frame.merge(&words)
    }

    /// [Decodes](Self::decode) each word of a frame on its own. `erasures` are positions in the
    /// frame.
    ///
    /// ```
    /// use alternant_ref_model::Code;
    ///
    /// let code: Code = "ccsds-rs-255-223:interleave=5".parse()?;
    /// let sent = code.encode_frame(&[0x5a; 5 * 223])?;
    /// let mut received = sent.clone();
    /// received[100..180].fill(0);
    /// let decoded = code.decode_frame(&received, &[])?;
    /// assert!(decoded.is_ok());
    /// assert_eq!((decoded.changed(), decoded.frame.symbols), (80, sent));
    /// # Ok::<(), alternant_ref_model::Error>(())
    /// ```
    pub fn decode_frame(&self, frame: &[Symbol], erasures: &[usize]) -> Result<DecodedFrame> {
        self.decode_words(frame, erasures, |word, erasures| self.decode(word, erasures))
    }

    /// The same by [`decode_step_by_step`](Self::decode_step_by_step).
    pub fn decode_frame_step_by_step(&self, frame: &[Symbol]) -> Result<DecodedFrame> {
        self.decode_words(frame, &[], |word, _| self.decode_step_by_step(word))
    }

    /// The entries of a frame that belong to its message, in order.
    pub fn frame_message<T: Copy>(&self, frame: &[T]) -> Vec<T> {
        let rows: Vec<&[T]> = frame.chunks(self.frame().interleave).collect();
        self.message(&rows).concat()
    }

    fn decode_words(
        &self,
        symbols: &[Symbol],
        erasures: &[usize],
        decode: impl Fn(&[Symbol], &[usize]) -> Result<Option<Decoded>>,
    ) -> Result<DecodedFrame> {
        let (frame, depth) = (self.frame(), self.frame().interleave);
        self.check_frame("word", symbols, self.n())?;
        check_positions(erasures, symbols.len())?;
        let mut erased = vec![Vec::new(); depth];
        erasures.iter().for_each(|s| erased[s % depth].push(s / depth));

        let mut shown = frame.split(symbols);
        let mut words = Vec::with_capacity(depth);
        for (word, erased) in shown.iter_mut().zip(&erased) {
            let decoded = decode(word, erased)?;
            decoded.iter().for_each(|decoded| word.clone_from(&decoded.codeword));
            words.push(decoded);
        }
        let mut erasures: Vec<usize> =
            erasures.iter().copied().filter(|s| words[s % depth].is_none()).collect();
        erasures.sort_unstable();
        Ok(DecodedFrame { frame: Received { symbols: frame.merge(&shown), erasures }, words })
    }

    /// Checks a frame of I times `what`, which has `count` symbols.
    pub(crate) fn check_frame(&self, what: &str, symbols: &[Symbol], count: usize) -> Result<()> {
        match self.frame().interleave {
            1 => self.check_symbols(what, symbols, count),
            depth => {
                let what = format!("frame of {depth} {what}s (`interleave`)");
                self.check_symbols(&what, symbols, depth * count)
            }
        }
    }
}
