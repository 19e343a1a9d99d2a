//! The mask of a word of variable length, whose parity may begin in any lane of any beat.

use std::collections::BTreeMap;

use alternant_ref_model::Symbol;

use crate::circuit::{Gate, Module, Signal};
use crate::logic::{BeatCounter, gap, keep_lanes, one_of, skip};
use crate::spec::{FrameLayout, Frames};

/// What a code adds to each symbol of its message, and to the symbols of its parity.
fn parts(own: &FrameLayout) -> (Symbol, &[Symbol]) {
    own.mask.as_ref().map_or((0, &[]), |mask| (mask[0], &mask[own.k..]))
}

impl Frames {
    /// What is added to a beat that has its `message` in those lanes, and then parity. It goes on to the next
    /// with `step`. The lanes past the end of the word may have anything.
    pub fn moving_mask(
        &self,
        m: &mut Module,
        message: &Signal,
        [step, last]: [&Signal; 2],
        code: &Option<Signal>,
    ) -> Signal {
        let in_all_lanes = |symbol: Symbol| self.symbols(&vec![symbol; self.lanes]);
        let parity = if self.any(|own| parts(own).1.windows(2).any(|pair| pair[0] != pair[1])) {
            self.parity_mask(m, message, [step, last], code)
        } else {
            let only = |own: &FrameLayout| parts(own).1.first().copied().unwrap_or(0);
            self.choose(m, "parity_mask", code, |_, own| in_all_lanes(only(own)))
        };
        let others = self.choose(m, "message_mask", code, |_, own| in_all_lanes(parts(own).0));
        m.wire("mask", keep_lanes(&parity, &!message) | keep_lanes(&others, message))
    }

    fn symbols(&self, symbols: &[Symbol]) -> Signal {
        Signal::concat(symbols.iter().map(|&symbol| Signal::constant(self.width, symbol as usize)))
    }

    fn parity_mask(
        &self,
        m: &mut Module,
        message: &Signal,
        [step, last]: [&Signal; 2],
        code: &Option<Signal>,
    ) -> Signal {
        let lanes = self.lanes;
        m.section(
            "The symbols of the mask that this beat of the parity can have, wherever that began.",
        );
        let beats = self.most(|own| (own.n - own.k - 1).div_ceil(lanes) + 1);
        let counter = BeatCounter::new(m, "parity_beat", beats);
        let in_parity = m.wire("parity_step", step & !message.top_bit());
        counter.run(m, &in_parity, last);
        let window = self.choose(m, "mask_window", code, |m, own| {
            let padded =
                [&vec![0; lanes - 1], parts(own).1, &vec![0; (beats + 1) * lanes]].concat();
            let mut windows: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for (beat, window) in
                padded.windows(2 * lanes - 1).step_by(lanes).take(beats).enumerate()
            {
                if window.iter().any(|&symbol| symbol != 0) {
                    windows.entry(window).or_default().push(counter.at(m, beat));
                }
            }
            let case =
                |(window, beats)| (Signal::combine(Gate::Or, 1, beats), self.symbols(window));
            one_of((2 * lanes - 1) * self.width, windows.into_iter().map(case))
        });
        let window = m.wire("mask_window", window);
        if lanes == 1 {
            return window;
        }
        m.section("The mask moves to start in the first lane that had no message.");
        let begun = m.flag("in_parity", false, "an earlier beat of the word had parity");
        m.update(&begun, [(in_parity.clone(), !last)]);
        let gap = m.wire("first_gap", gap(message));
        let held = m.hold("gap", &(in_parity & !&begun), &gap);
        let gap = m.wire("gap", begun.select(&held, &gap));
        Signal::concat(skip(m, "mask", window.chunks(self.width), &gap, lanes))
    }
}
