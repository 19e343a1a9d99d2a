//! In a set of codes, `tid` selects the parameters that the solver needs for a word: the iterations
//! that its code has no use for, and the constants that scale the locator for its length.

use alternant_ref_model::Element;

use super::WordTag;
use crate::circuit::{Module, Signal, Timed, bits_for};
use crate::decoder::links::Syndromes;
use crate::decoder::scales::Scales;
use crate::gf::Factor;
use crate::logic::by_number;
use crate::spec::{Decision, Variant, WordLayout, Words};

/// Values by the number of the code.
#[derive(Clone)]
pub(crate) struct Spec {
    /// The iterations of the solver, and those that each code has no use for.
    pub iterations: usize,
    pub spare: Vec<(usize, usize)>,
    /// The factors for its length, where lengths differ.
    pub scales: Option<Scales<Vec<(usize, Element)>>>,
    /// Those take general multipliers.
    pub general: bool,
}

/// Constant multipliers win for about two lengths.
pub(crate) const LENGTH_FACTORS: Decision<Spec> = Decision {
    stage: "length_factors",
    applies: |spec| spec.scales.is_some(),
    variants: &[
        Variant {
            name: "general-multipliers",
            summary: "general multipliers, whose factors the code's number selects",
            apply: |spec| spec.general = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "constant-multipliers",
            summary: "constant multipliers for each length of word",
            ..Variant::PLAIN
        },
    ],
};

pub(crate) fn select_code_parameters(
    m: &mut Module,
    codes: &Words,
    spec: &Spec,
    word: Timed<Syndromes<WordTag>>,
) -> Timed<Syndromes<WordTag>> {
    let Some(code) = word.tag.code.clone() else { return word };
    m.section("What the solver has to know of the word's code.");
    word.map(|mut word| {
        if spec.spare.iter().any(|&(_, spare)| spare > 0) {
            let constant = |spare| Signal::constant(bits_for(spec.iterations - 1), spare);
            let cases = spec.spare.iter().map(|&(number, spare)| (number, constant(spare)));
            word.spare = Some(m.wire("spare_iterations", by_number(&word.tag.code, cases)));
        }
        if let Some(scales) = &spec.scales {
            word.scale =
                scales.map(|values| match values.iter().all(|value| value.1 == values[0].1) {
                    true => Factor::Fixed(values[0].1),
                    false => Factor::Chosen {
                        number: code.clone(),
                        values: values.clone(),
                        general: spec.general,
                    },
                });
        }
        let judged_by = |own: &WordLayout| {
            let limits = [
                (own.radius < own.full_radius).then_some(own.radius),
                own.parity_symbol.then_some(own.full_radius),
            ];
            (own.n, limits)
        };
        let by_beat = codes.each().len() > 1 && codes.any(|own| own.unstored().is_some());
        if !codes.differ_in(judged_by) && !by_beat {
            word.tag.code = None;
        }
        word
    })
}
