//! Tells the solver how the code of a word falls short of the largest on its datapath.

use alternant_ref_model::Element;

use super::Frame;
use crate::circuit::{Module, Signal, Timed, bits_for};
use crate::decoder::links::Syndromes;
use crate::decoder::scales::Scales;
use crate::gf::Factor;
use crate::logic::by_number;
use crate::plan::{Folding, Framing};

/// Values by the number of the code.
#[derive(Clone)]
pub(crate) struct Spec {
    /// The iterations of the solver that it has no use for.
    pub spare: Vec<(usize, usize)>,
    /// The factors for its length, where lengths differ.
    pub scales: Option<Scales<Vec<(usize, Element)>>>,
}

pub(crate) fn tailor(
    m: &mut Module,
    framing: &Framing,
    (spec, solver): (&Spec, &Folding),
    word: Timed<Syndromes<Frame>>,
) -> Timed<Syndromes<Frame>> {
    let Some(code) = word.tag.code.clone() else { return word };
    m.section("What the solver has to know of the word's code.");
    word.map(|mut word| {
        if spec.spare.iter().any(|&(_, spare)| spare > 0) {
            let constant = |spare| Signal::constant(bits_for(solver.iterations - 1), spare);
            let cases = spec.spare.iter().map(|&(number, spare)| (number, constant(spare)));
            word.spare = Some(m.wire("spare_iterations", by_number(&word.tag.code, cases)));
        }
        if let Some(scales) = &spec.scales {
            word.scale =
                scales.map(|values| match values.iter().all(|value| value.1 == values[0].1) {
                    true => Factor::Fixed(values[0].1),
                    false => Factor::Chosen(code.clone(), values.clone()),
                });
        }
        let judged_by = |own: &Framing| {
            let limits = [
                (own.radius < own.reach).then_some(own.radius),
                own.parity_symbol.then_some(own.reach),
            ];
            (own.n, limits)
        };
        let by_beat = framing.each().len() > 1 && framing.any(|own| own.unstored().is_some());
        if !framing.differ_in(judged_by) && !by_beat {
            word.tag.code = None;
        }
        word
    })
}
