//! The additive scrambler, which is its own inverse.

use super::Spec;
use crate::circuit::Module;
use crate::line::{Title, stage};
use crate::stream::{Beat, Stream};

/// Each frame of `input` XOR the sequence. The bits are in the order of time.
pub(super) fn scramble(m: &mut Module, name: &str, spec: &Spec, input: Stream<()>) -> Stream<()> {
    let Some(sequence) = spec.scrambler else { return input };
    let purpose = format!(
        "XORs each frame with the sequence {}, which starts anew after `last`. The earliest bit of a \
         beat is its lowest.",
        sequence.describe()
    );
    let title = Title { name, summary: "XORs each frame with the sequence.", purpose };
    stage(m, title, input, |m, input, taken| {
        let (beat, bits) = (&input.0, spec.core_bits());
        let seed = sequence.seed(m);
        let state = m.state("state", seed.clone());
        m.remark(&state, "the next bits of the sequence");
        let [mask, next] = sequence.step(m, &state, bits).split([bits, state.width()]);
        let step = m.wire("step", &beat.valid & &taken);
        m.update(&state, [(&step & &beat.last, seed), (step, next)]);
        let symbols = spec.without_padding(&(&beat.symbols ^ mask), spec.n, &beat.last);
        (taken, input.with((Beat { symbols, ..beat.clone() }, ())))
    })
}
