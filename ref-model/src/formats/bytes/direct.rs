//! Blocks that the fast path takes as bytes, without a detour through symbols.

use super::ByteCodec;
use crate::Correction;
use crate::fast::Fast;

impl ByteCodec {
    /// The stream has to be the bits of one cyclic word, or the bytes of several.
    pub(super) fn direct(&self) -> Option<Fast<'_>> {
        let frame = self.code.frame();
        let is_plain = !self.code.encoder().extended
            && (frame.interleave() == 1 || self.data_bits == 8)
            && frame.parity_at().is_none()
            && frame.punctured().is_empty()
            && frame.data_bits().is_none()
            && (self.data_bits == 1 || !frame.symbols_lsb_first());
        self.code.fast().filter(|_| is_plain)
    }

    /// The stream of the ECC bytes of stored `data`.
    pub(super) fn ecc_directly(&self, fast: &Fast, data: &[u8]) -> Vec<u8> {
        let (mut data, depth) = (self.order.stream(data), self.code.frame().interleave());
        if self.inversion != 0 {
            data.to_mut().iter_mut().for_each(|byte| *byte ^= self.inversion);
        }
        let mut ecc = if depth == 1 {
            fast.parity_of_bytes(&data)
        } else {
            let mut ecc = vec![0; self.ecc_bytes()];
            for word in 0..depth {
                // The data ends with a whole row.
                let own: Vec<u8> =
                    data.iter().skip((word + data.len()) % depth).step_by(depth).copied().collect();
                ecc[word..]
                    .iter_mut()
                    .step_by(depth)
                    .zip(fast.parity_of_bytes(&own))
                    .for_each(|(to, byte)| *to = byte);
            }
            ecc
        };
        ecc.truncate(self.zero_ecc.len());
        ecc.iter_mut().zip(&self.zero_ecc).for_each(|(byte, zero)| *byte ^= zero);
        ecc
    }

    pub(super) fn correct_directly(
        &self,
        fast: &Fast,
        data: &mut [u8],
        ecc: &mut [u8],
    ) -> Vec<Option<usize>> {
        let (depth, bits, order) =
            (self.code.frame().interleave(), self.data_bits, self.code.frame().bit_order());
        let mut remainder = self.ecc_directly(fast, data);
        remainder.iter_mut().zip(&*self.order.stream(ecc)).for_each(|(sum, byte)| *sum ^= byte);
        let fill_bits = (1 << (8 * ecc.len() - self.parity_bits())) - 1;
        let fill = remainder[ecc.len() - 1] & fill_bits;
        remainder[ecc.len() - 1] ^= fill;

        // A bit of the frame's stream is not stored before `lead`, and is one of the ECC from `end` on.
        let end = self.message_positions.len() * bits;
        let lead = end - 8 * data.len();
        let correct = |word: usize| {
            let errors = match depth {
                1 => fast.errors_of_remainder(&remainder, &[]),
                _ => fast.errors_of_remainder(
                    &remainder[word..].iter().step_by(depth).copied().collect::<Vec<_>>(),
                    &[],
                ),
            }?;
            let wrong_bits = |&Correction { position, value }: &Correction| {
                let last = (position * depth + word + 1) * bits - 1;
                (0..bits).filter(move |bit| value >> bit & 1 == 1).map(move |bit| last - bit)
            };
            // A codeword that is not zero in the shortened part was never sent.
            let was_sent = errors.first().into_iter().flat_map(wrong_bits).all(|bit| bit >= lead);
            (was_sent && errors.len() <= self.code.radius()).then_some(())?;
            for bit in errors.iter().flat_map(wrong_bits) {
                let (bytes, at) =
                    if bit < end { (&mut *data, bit - lead) } else { (&mut *ecc, bit - end) };
                bytes[at / 8] ^= 1 << order[at % 8];
            }
            Some(errors.len())
        };
        let results: Vec<_> = (0..depth).map(correct).collect();
        if fill != 0 && !results.contains(&None) {
            ecc[ecc.len() - 1] ^= self.order.stored(vec![fill])[0];
        }
        results
    }
}
