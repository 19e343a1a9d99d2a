//! What passes from one stage of the decoder to the next.
//!
//! `T` is the tag of a word: what one edge of the decoder has to tell the other. A stage between
//! them is generic in it, so it can only pass it on.

use super::scales::Scales;
use crate::circuit::{Signal, Timed, ports};
use crate::gf::Factor;
use crate::stream::{Link, Status};

ports! {
    /// The symbols that have a column. A word's beats may have gaps.
    pub(crate) struct Beats<T> {
        /// there is a beat
        valid: Signal as strobe,
        /// there is one, and it ends a word
        last: Signal as strobe,
        /// its symbols, zero past the end of the word
        symbols: Signal,
        /// a bit for each lane, set if its symbol is erased
        erased: Option<Signal>,
        /// which word it belongs to
        turn: Option<Turn>,
        /// with last: passed on
        tag: T,
    }

    /// A beat of one of several words that take turns. Their last beats come out of turn.
    pub(crate) struct Turn {
        /// it is the first of its word
        first: Signal,
        /// where that word keeps its state
        address: Signal,
        /// it is not the last of its word, and ends a round
        advance: Signal,
        /// with advance: the next round starts a frame
        wraps: Signal,
    }

    /// The beats of a word that have erasures, the newest lowest.
    pub(crate) struct Erasures {
        /// with start: the erased lanes of each beat that had any
        flags: Vec<Signal>,
        /// with start: the locators of those beats
        locators: Vec<Signal>,
    }

    /// The erasures of each beat, for a solver that lists them itself. The last beat of a word comes
    /// with `start`.
    pub(crate) struct Flags {
        /// there is a beat
        valid: Signal as strobe,
        /// a bit for each lane, set if its symbol is erased
        erased: Signal,
    }

    /// A whole word. The syndrome stage's [`Handover`](super::syndrome::Handover) says for how long.
    pub(crate) struct Syndromes<T> {
        /// a word is complete
        start: Signal as strobe,
        /// its syndromes, S_0 lowest
        syndromes: Vec<Signal>,
        /// its erasures
        erased: Option<Erasures>,
        /// or else those of each beat as it passes
        beat: Option<Flags>,
        /// the factors for its length
        scale: Scales<Factor>,
        /// the iterations that its code has no use for
        spare: Option<Signal>,
        /// passed on
        tag: T,
    }

    /// What the solver says of the roots, and the search has to confirm.
    pub(crate) struct ExpectedRoots<T> {
        /// the number of roots that the locator must have
        length: Signal,
        /// how many of them are not erasures
        errors: Option<Signal>,
        /// there are more errors than can be corrected
        overload: Signal,
        /// passed on
        tag: T,
    }

    /// The solution of a key equation.
    pub(crate) struct Polynomials {
        /// the polynomials of a word are here
        done: Signal as strobe,
        /// the locator polynomial, constant term lowest
        locator: Vec<Signal>,
        /// the evaluator polynomial, constant term lowest
        evaluator: Vec<Signal>,
    }

    /// What a solver that divides asks of the search, which has a table of inverses anyway.
    pub(crate) struct Divisor {
        /// an element that the solver needs the inverse of
        divisor: Signal,
    }

    /// The answer, a fixed number of clocks later.
    pub(crate) struct Reciprocal {
        /// the inverse of the divisor
        reciprocal: Signal,
    }

    /// The beat that the search is at. A word's beats have no gaps.
    pub(crate) struct Position<T> {
        /// the search is at a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// its lanes that have a column
        in_word: Signal,
        /// the same in every beat of a word
        word: T,
    }

    /// The roots in a beat. A word's beats have no gaps. Where all words have the same several beats,
    /// `last` is not set between them.
    pub(crate) struct Roots<T> {
        /// there is a beat
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// its lanes with a root
        roots: Signal,
        /// with last: passed on
        word: T,
    }

    /// The errors at those roots.
    pub(crate) struct Found {
        /// the error in each lane
        values: Signal,
        /// the lanes whose error is no symbol
        invalid: Option<Signal>,
    }

    /// What to add to a beat.
    pub(crate) struct Corrections {
        /// the corrections of a beat are here
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// the error in each lane
        values: Signal,
        /// it may have one that is not zero
        dirty: Signal,
        /// the verdict
        word: Status,
        /// valid, some clocks earlier
        early: Option<Timed<Due>>,
    }

    pub(crate) struct Due {
        /// the corrections of a beat are on their way
        valid: Signal as strobe,
    }
}

pub(crate) type Division = Link<Divisor, Reciprocal>;

/// What the solver gives.
pub(crate) type Solution<T> = (Polynomials, ExpectedRoots<T>);

/// What the search is given: the polynomials, and from the clock after `done` the beats.
pub(crate) type Scan<T> = (Timed<Polynomials>, Timed<Position<T>>);

/// What the search gives: the roots of each beat, and then or later their values.
pub(crate) type Errors<T> = (Timed<Roots<T>>, Timed<Found>);

impl<T> ExpectedRoots<T> {
    /// The same claim with another tag.
    pub fn retag<U>(self, change: impl FnOnce(T) -> U) -> ExpectedRoots<U> {
        let Self { length, errors, overload, tag } = self;
        ExpectedRoots { length, errors, overload, tag: change(tag) }
    }
}
