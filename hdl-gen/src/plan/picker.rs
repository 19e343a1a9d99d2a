//! Takes one variant of each stage, as a candidate asks, and notes which others were possible.

use std::collections::BTreeMap;

use crate::Error;
use crate::spec::{Decision, Variant};
use crate::target::Technology;

/// The variant that a core has for one of its stages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The stage, or the part of a stage. Where there is one for each of several datapaths, or for each
    /// of several codes in an encoder, the names from the second on end with a dot and that number.
    pub stage: String,
    /// The name of the variant.
    pub variant: &'static str,
    /// What that is, in a few words.
    pub summary: &'static str,
    /// The other variants that are possible, as long as the stages before this one keep theirs.
    pub alternatives: Vec<&'static str>,
}

/// A decision in a core: its stage, and the number of its datapath or code.
pub(super) type Key = (&'static str, usize);

/// What a candidate asks for, as places in the lists of variants. Where it is silent, or asks for what
/// is not possible, it gets the default.
pub(super) type Picks = BTreeMap<Key, usize>;

/// The stage under which the size of the solver is picked. Users ask for a size by its clocks.
const SIZE: &str = "";

/// A decision that has been made.
#[derive(Clone)]
pub(super) struct Made {
    pub key: Key,
    pub taken: usize,
    /// The others that are worth trying in its place.
    pub alternatives: Vec<usize>,
    /// The names of all that are possible.
    pub possible: Vec<&'static str>,
    /// The words for the one that is taken.
    variant: &'static str,
    summary: &'static str,
}

pub(super) struct Picker<'a> {
    pub technology: &'static Technology,
    picks: &'a Picks,
    /// What `--variant` asks for.
    required: &'a [String],
    /// The number of the datapath or code that the next decisions are for.
    pub number: usize,
    pub made: Vec<Made>,
    /// The product of the penalties of all that are taken.
    pub penalty: f64,
}

/// The variant that `required` names for a stage.
fn required_for<'a>(required: &'a [String], stage: &str) -> Option<&'a str> {
    required.iter().find_map(|own| own.strip_prefix(stage)?.strip_prefix('='))
}

impl<'a> Picker<'a> {
    pub fn new(technology: &'static Technology, picks: &'a Picks, required: &'a [String]) -> Self {
        Self { technology, picks, required, number: 0, made: Vec::new(), penalty: 1.0 }
    }

    /// Applies one variant of `decision` to `spec`.
    pub fn decide<S>(&mut self, decision: &Decision<S>, spec: &mut S) {
        self.decide_among(decision, spec, |_, _| true);
    }

    /// The same where a goal `admits` only some. It must admit one that is possible.
    pub fn decide_among<S>(
        &mut self,
        Decision { stage, applies, variants }: &Decision<S>,
        spec: &mut S,
        admits: impl Fn(&Variant<S>, &S) -> bool,
    ) {
        if !applies(spec) {
            return;
        }
        let is_open = |&at: &usize| (variants[at].possible)(spec) && admits(&variants[at], spec);
        let mut open: Vec<_> = (0..variants.len()).filter(is_open).collect();
        let possible = open.iter().map(|&at| variants[at].name).collect();
        let required = required_for(self.required, stage);
        if let Some(&at) = open.iter().find(|&&at| Some(variants[at].name) == required) {
            open = vec![at];
        }
        let (key, penalty) =
            ((*stage, self.number), |at: usize| (variants[at].penalty)(spec, self.technology));
        let default = || open.iter().copied().min_by(|&a, &b| penalty(a).total_cmp(&penalty(b)));
        let taken = self.picks.get(&key).copied().filter(|at| open.contains(at)).or_else(default);
        let taken = taken.unwrap_or_else(|| panic!("no variant of {stage} is possible"));
        self.penalty *= penalty(taken);
        let Variant { name: variant, summary, apply, .. } = variants[taken];
        apply(spec);
        open.retain(|&at| at != taken);
        self.made.push(Made { key, taken, alternatives: open, possible, variant, summary });
    }

    /// One of `sizes`, which go from the smallest up. A search moves through them step by step.
    pub fn size<T: Clone>(&mut self, sizes: &[T]) -> T {
        let key = (SIZE, self.number);
        let taken = self.picks.get(&key).copied().unwrap_or(0).min(sizes.len() - 1);
        let near = taken.saturating_sub(1)..sizes.len().min(taken + 2);
        let alternatives = near.filter(|&at| at != taken).collect();
        let (possible, variant, summary) = (Vec::new(), "", "");
        self.made.push(Made { key, taken, alternatives, possible, variant, summary });
        sizes[taken].clone()
    }
}

/// The variants that have been taken, in words.
pub(super) fn choices<'a>(made: impl IntoIterator<Item = &'a Made>) -> Vec<Choice> {
    let choice = |&Made { key: (stage, number), variant, summary, ref possible, .. }: &Made| {
        let stage = if number == 0 { stage.into() } else { format!("{stage}.{number}") };
        let alternatives = possible.iter().copied().filter(|&name| name != variant).collect();
        Choice { stage, variant, summary, alternatives }
    };
    made.into_iter().filter(|made| made.key.0 != SIZE).map(choice).collect()
}

/// Why the decisions that have been `made` do not give what `--variant` has `asked` for.
pub(super) fn refusal(made: &[&Made], asked: &str) -> Option<Error> {
    let stages = || {
        let firsts = made.iter().filter(|made| made.key.1 == 0 && made.key.0 != SIZE);
        firsts.map(|made| made.key.0).collect::<Vec<_>>().join(", ")
    };
    let (stage, name) = asked.split_once('=').unwrap_or((asked, ""));
    let mut own = made.iter().filter(|made| made.key.0 == stage && stage != SIZE).peekable();
    let reason = match own.peek() {
        None => format!("give STAGE=NAME, where this core has the stages {}", stages()),
        Some(_) => {
            let other = own.find(|made| made.variant != name)?;
            format!(
                "with this code and these options, {stage} can be {}",
                other.possible.join(" or ")
            )
        }
    };
    Some(Error::Variant { asked: asked.into(), reason })
}
