//! The software model as the judge of hardware, for words and frames of any length.

use alternant_ref_model::{Code, Engine, Error, Symbol};

use super::Verdict;

/// `code` with the textbook algorithms, which share no shortcut with the hardware.
pub fn textbook(code: &Code) -> Code {
    code.with_engine(Engine::Textbook)
}

/// The [`textbook`] code that a word of `length` symbols belongs to.
pub fn with_length(code: &Code, length: usize) -> Result<Code, Error> {
    if length == code.n() { Ok(textbook(code)) } else { textbook(code).shortened(length) }
}

/// The largest symbol that a message can store.
pub fn data_mask(code: &Code) -> Symbol {
    (1 << code.data_bits()) - 1
}

/// `received` as a decoder takes it, without the bits of its message that are not stored.
pub(super) fn stored(code: &Code, mut received: Vec<Symbol>) -> Vec<Symbol> {
    let words = code.frame().interleave();
    if code.frame().data_bits().is_some() {
        // A shorter frame lacks as many symbols of its message.
        let mut left = received.len().saturating_sub((code.n() - code.k()) * words);
        for &position in code.message_positions() {
            let row = received.iter_mut().skip(position * words).take(words.min(left));
            row.for_each(|symbol| *symbol &= data_mask(code));
            left = left.saturating_sub(words);
        }
    }
    received
}

/// The bytes that store a frame, or the start of one, whose message comes first. The bits that are left over in the
/// last byte are all `fill`.
pub fn block(code: &Code, symbols: &[Symbol], fill: bool) -> Vec<Symbol> {
    let frame = code.frame();
    let bits_of = |(position, &symbol): (usize, &Symbol)| {
        let is_data = position < code.k() * frame.interleave();
        let bits = if is_data { code.data_bits() } else { code.symbol_bits() };
        let in_order = move |time| if frame.symbols_lsb_first() { time } else { bits - 1 - time };
        (0..bits).map(move |time| symbol >> in_order(time) & 1)
    };
    let mut bits: Vec<_> = symbols.iter().enumerate().flat_map(bits_of).collect();
    bits.resize(bits.len().next_multiple_of(8), fill.into());
    let byte =
        |bits: &[Symbol]| bits.iter().zip(frame.bit_order()).map(|(bit, at)| bit << at).sum();
    bits.chunks(8).map(byte).collect()
}

/// The frame for a message of any length. Its first words may be a symbol longer than the others.
pub(super) fn encode(code: &Code, message: &[Symbol]) -> Result<Vec<Symbol>, Error> {
    let (frame, parity) = (code.frame(), code.n() - code.k());
    let word = |message: &Vec<Symbol>| match message.len() {
        // The parity of no message is that of a zero.
        0 => {
            let zero = code.stored_zero() & data_mask(code);
            Ok(with_length(code, 1 + parity)?.encode(&[zero])?.split_off(1))
        }
        k => {
            let message: Vec<_> = message.iter().map(|symbol| symbol & data_mask(code)).collect();
            with_length(code, k + parity)?.encode(&message)
        }
    };
    let words: Result<Vec<_>, Error> = frame.split(message).iter().map(word).collect();
    Ok(frame.merge(&words?))
}

/// `received` with its good words corrected. Each of them must be longer than its parity.
pub(super) fn decode(
    code: &Code,
    received: Vec<Symbol>,
    erasures: &[usize],
) -> Result<(Vec<Symbol>, Verdict), Error> {
    let frame = code.frame();
    let mut words = frame.split(&stored(code, received));
    let mut verdict = Verdict::malformed(code);
    for (index, word) in words.iter_mut().enumerate() {
        let own = erasures.iter().filter(|&at| at % frame.interleave() == index);
        let erasures: Vec<_> = own.map(|at| at / frame.interleave()).collect();
        if let Some(decoded) = with_length(code, word.len())?.decode(word, &erasures)? {
            (*word, verdict.failed[index]) = (decoded.codeword, false);
            verdict.changed += decoded.changed;
        }
    }
    Ok((frame.merge(&words), verdict))
}

/// The entries of a frame of any length that belong to its message.
pub(super) fn message<T: Copy>(code: &Code, frame: &[T]) -> Vec<T> {
    let parity = (code.n() - code.k()) * code.frame().interleave();
    let mut message = code.frame_message(frame);
    message.truncate(frame.len().saturating_sub(parity));
    message
}
