//! Makes lines and captures, and sums up what the receiver finds in them.

use alternant_ref_model::{Code, LinkEvent, Receiver, Transmitter, Verdict};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::oracle::{Word, random_word};

pub type Bits = Vec<bool>;

/// The bits of bytes, most significant first.
pub fn bits_of(bytes: &[u8]) -> Bits {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |i| byte >> i & 1 == 1)).collect()
}

pub fn noise(rng: &mut ChaCha8Rng, bits: usize) -> Bits {
    (0..bits).map(|_| rng.random()).collect()
}

/// Complements the bits, or draws them anew.
pub fn burst(rng: &mut ChaCha8Rng, bits: &mut [bool], complements: bool) {
    bits.iter_mut().for_each(|bit| *bit ^= complements || rng.random());
}

pub fn messages(rng: &mut ChaCha8Rng, code: &Code, count: usize) -> Vec<Word> {
    let message = |_| {
        let mut word = random_word(rng, code.alphabet_size(), code.frame().interleave() * code.k());
        if code.link().unwrap().dvb_packets() {
            (word[0], word[1]) = (0x47, word[1] & 0x7f);
        }
        word
    };
    (0..count).map(message).collect()
}

/// The flushed line.
pub fn line(code: &Code, messages: &[Word]) -> Bits {
    let mut transmitter = Transmitter::new(code).unwrap();
    let mut bits: Bits = messages.iter().flat_map(|m| transmitter.send(m).unwrap()).collect();
    bits.extend(transmitter.flush());
    bits
}

/// The bytes of a file that has these bits in the code's `bit_order`.
pub fn capture(code: &Code, bits: &[bool], inverted: bool) -> Vec<u8> {
    let order = code.frame().bit_order();
    let byte =
        |bits: &[bool]| bits.iter().zip(order).map(|(&b, i)| u8::from(b ^ inverted) << i).sum();
    bits.chunks(8).map(byte).collect()
}

#[derive(Debug, Default, PartialEq)]
pub struct Reception {
    pub messages: Vec<Word>,
    pub bytes: Vec<Vec<u8>>,
    pub verdicts: Vec<Verdict>,
    /// The bit and the polarity of each lock.
    pub locks: Vec<(u64, bool)>,
    pub losses: Vec<u64>,
}

impl Reception {
    pub fn is_all_good(&self) -> bool {
        self.verdicts.iter().all(|&verdict| verdict == Verdict::Good)
    }

    /// Which of the sent messages the good frames are. It panics if one was not sent, or if they
    /// are out of order.
    #[track_caller]
    pub fn good_among(&self, sent: &[Word], case: &str) -> Vec<usize> {
        let frames = self.messages.iter().zip(&self.verdicts);
        let good = frames.filter(|(_, verdict)| **verdict == Verdict::Good);
        let found: Option<Vec<usize>> =
            good.map(|(m, _)| sent.iter().position(|s| s == m)).collect();
        let found = found.unwrap_or_else(|| panic!("{case}: a good message was not sent"));
        assert!(found.is_sorted_by(|a, b| a < b), "{case}: {found:?}");
        found
    }
}

pub fn receive(code: &Code, capture: &[u8]) -> Reception {
    receive_in_pieces(code, capture, usize::MAX)
}

pub fn receive_in_pieces(code: &Code, capture: &[u8], piece: usize) -> Reception {
    let mut receiver = Receiver::new(code).unwrap();
    let mut events: Vec<_> = capture.chunks(piece).flat_map(|b| receiver.receive(b)).collect();
    events.extend(receiver.finish());
    let mut got = Reception::default();
    for event in events {
        match event {
            LinkEvent::Locked { bit, inverted, .. } => got.locks.push((bit, inverted)),
            LinkEvent::LockLost { bit, .. } => got.losses.push(bit),
            LinkEvent::Frame(frame) => {
                got.messages.push(code.frame_message(&frame.symbols));
                got.bytes.push(receiver.message_bytes(&frame));
                got.verdicts.push(frame.verdict);
            }
            _ => unreachable!(),
        }
    }
    got
}

/// What the receiver finds in these bits.
pub fn receive_bits(code: &Code, bits: &[bool]) -> Reception {
    receive(code, &capture(code, bits, false))
}
