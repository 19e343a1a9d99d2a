//! Which code of a set the word on the input has.

use crate::circuit::{Module, Signal};
use crate::spec::Frames;

/// `s_axis_tid` is read with the first beat of a word alone, so no word changes its code halfway.
pub(crate) struct Selector {
    /// The number of the code; 0 for one outside the set.
    pub code: Option<Signal>,
    /// It was outside the set.
    pub unknown: Signal,
    between: Option<Signal>,
}

impl Selector {
    /// Declares the registers; `run` drives them.
    pub fn new(m: &mut Module, codes: &Frames, tid: &Option<Signal>) -> Self {
        let Some(tid) = tid else {
            return Self { code: None, unknown: Signal::flag(false), between: None };
        };
        m.section("The code of the word. A number outside the set is taken as 0.");
        let between = m.flag("between_words", true, "the next beat starts a word");
        let mut held = |name, given: Signal| {
            let held = m.hold(name, &between, &given);
            m.wire(name, between.select(&given, &held))
        };
        let known = tid.below(codes.each().len());
        let (code, unknown) = (held("word_code", tid.gated(&known)), held("unknown_code", !known));
        Self { code: Some(code), unknown, between: Some(between) }
    }

    /// A beat of the word moves on with `step`, and the word is `over` with or after its last.
    pub fn run(&self, m: &mut Module, step: &Signal, over: &Signal) {
        if let Some(between) = &self.between {
            m.update(
                between,
                [(over.clone(), Signal::flag(true)), (step.clone(), Signal::flag(false))],
            );
        }
    }
}
