//! The model's answer to what goes into a core: a word, or a frame of interleaved words.

use alternant_ref_model::{Code, Received, Symbol};

use crate::Error;
use crate::core::with_length;

/// The bits of `m_axis_tuser` below those for the words of a frame.
pub(crate) const STATUS_BITS: usize = 16;

/// What a decoder says with its last beat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// For each word of the frame.
    pub failed: Vec<bool>,
    /// The symbols changed in the others.
    pub changed: usize,
}

impl Verdict {
    /// Every word fails, as in a frame of a wrong length.
    pub fn malformed(code: &Code) -> Self {
        Self { failed: vec![true; code.frame().interleave()], changed: 0 }
    }

    pub fn is_ok(&self) -> bool {
        !self.failed.contains(&true)
    }

    /// The bits of `m_axis_tuser`, the lowest first.
    pub fn bits(&self) -> Vec<bool> {
        let count = (0..STATUS_BITS - 1).map(|bit| self.changed >> bit & 1 == 1);
        let words = self.failed.iter().copied().filter(|_| self.failed.len() > 1);
        [!self.is_ok()].into_iter().chain(count).chain(words).collect()
    }

    /// So many `copies` of those, in words of 32 bits.
    pub fn words(&self, copies: usize) -> Vec<u32> {
        let word =
            |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit));
        self.bits().repeat(copies).chunks(32).map(word).collect()
    }
}

/// The largest symbol that a message can store.
pub(crate) fn data_mask(code: &Code) -> Symbol {
    (1 << code.data_bits()) - 1
}

/// `received` as a decoder takes it, without the bits of its message that are not stored.
pub(crate) fn stored(code: &Code, mut received: Vec<Symbol>) -> Vec<Symbol> {
    let words = code.frame().interleave();
    if code.frame().data_bits().is_some() {
        for &position in code.message_positions() {
            let row = received.iter_mut().skip(position * words).take(words);
            row.for_each(|symbol| *symbol &= data_mask(code));
        }
    }
    received
}

/// The frame for a message of any length. Its first words may be a symbol longer than the others.
pub(crate) fn encode(code: &Code, message: &[Symbol]) -> Result<Vec<Symbol>, Error> {
    let (frame, parity) = (code.frame(), code.n() - code.k());
    let word = |message: &Vec<Symbol>| match message.len() {
        0 => Ok(vec![code.stored_zero(); parity]),
        k => {
            let message: Vec<_> = message.iter().map(|symbol| symbol & data_mask(code)).collect();
            Ok(with_length(code, k + parity)?.encode(&message)?)
        }
    };
    let words: Result<Vec<_>, Error> = frame.split(message).iter().map(word).collect();
    Ok(frame.merge(&words?))
}

/// `received` with its good words corrected. Each of them must be longer than its parity.
pub(crate) fn decode(code: &Code, received: &Received) -> Result<(Vec<Symbol>, Verdict), Error> {
    let frame = code.frame();
    let mut words = frame.split(&stored(code, received.symbols.clone()));
    let mut verdict = Verdict::malformed(code);
    for (index, word) in words.iter_mut().enumerate() {
        let own = received.erasures.iter().filter(|&at| at % frame.interleave() == index);
        let erasures: Vec<_> = own.map(|at| at / frame.interleave()).collect();
        if let Some(decoded) = with_length(code, word.len())?.decode(word, &erasures)? {
            (*word, verdict.failed[index]) = (decoded.codeword, false);
            verdict.changed += decoded.changed;
        }
    }
    Ok((frame.merge(&words), verdict))
}

/// The entries of a frame of any length that belong to its message.
pub(crate) fn message<T: Copy>(code: &Code, frame: &[T]) -> Vec<T> {
    let parity = (code.n() - code.k()) * code.frame().interleave();
    let mut message = code.frame_message(frame);
    message.truncate(frame.len().saturating_sub(parity));
    message
}
