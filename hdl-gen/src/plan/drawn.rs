//! Specs for tests, whose variants are drawn and not chosen.

use alternant_ref_model::Code;

use super::{checks, decoder, encoder, picker, set};
use crate::{Error, Options};

/// The specs of both cores, with variants that are `drawn`, by a number below the count of those that are possible. A
/// test of one stage needs every variant, and not only the cheapest.
pub(crate) fn specs(
    code: &Code,
    options: &Options,
    mut drawn: impl FnMut(usize) -> usize,
) -> Result<(crate::decoder::Spec, crate::encoder::Spec), Error> {
    let (codes, technology) =
        (set::checked(std::slice::from_ref(code), options)?, checks::technology(options)?);
    let groups = decoder::groups(&codes, options, technology)?;
    let mut picks = picker::Picks::new();
    loop {
        let mut picker = picker::Picker::new(technology, &picks, &options.variants);
        let decoder = decoder::spec(&mut picker, (&codes, &groups), options, options.solver_cycles);
        let encoder = encoder::spec(&mut picker, (&codes, &decoder.codes), options);
        let made = picker.made;
        let Some(open) = made.iter().find(|made| !picks.contains_key(&made.key)) else {
            let made: Vec<_> = made.iter().collect();
            let refusal = options.variants.iter().find_map(|own| picker::refusal(&made, own));
            return refusal.map_or(Ok((decoder, encoder)), Err);
        };
        let other = open.alternatives.get(drawn(open.alternatives.len() + 1));
        picks.insert(open.key, other.copied().unwrap_or(open.taken));
    }
}
