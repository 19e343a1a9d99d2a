//! When a word may end, in a decoder for several codes or one that lists errors. Until then its last beat
//! stays in the framer's register and the input waits, so that happens only between words.

use super::Load;
use crate::circuit::{Module, Ports, Signal, always, bits_for};
use crate::spec::{FrameLayout, Frames};

pub(super) struct Admission {
    /// The last beat of a word waits, in this clock and in the next.
    pub holding: Signal,
    pub holds_on: Signal,
    /// It moves on.
    pub closing: Signal,
}

/// `ending` comes with the last beat of a word of this `code`, which stays until it closes.
pub(super) fn admission(
    m: &mut Module,
    codes: &Frames,
    (ending, code): (Signal, &Option<Signal>),
    load: &Option<Load>,
) -> Admission {
    let Some(Load { crowded, searching }) = load else {
        return Admission {
            holding: Signal::flag(false),
            holds_on: Signal::flag(false),
            closing: ending,
        };
    };
    m.section(match code {
        Some(_) => {
            "A word ends when the buffer has room for its verdict, the search will be free for it, \
             and no word is left on another datapath."
        }
        None => "A word ends when the queue has room for its errors.",
    });
    let holding = m.flag("holding", false, "the last beat of a word waits, and so does the input");
    let closing = m.forward("released", 1);
    let before = m.state("code_before", Signal::zeros(codes.options.code_bits));
    m.update(&before, [(closing.clone(), code.pack())]);
    let before = Some(before);

    let mut blocked = crowded.clone();
    if codes.differ_in(|own| own.share.path) {
        let bits = bits_for(codes.most(|own| own.share.path));
        let [now, earlier] = [("path", code), ("path_before", &before)].map(|(name, code)| {
            codes.choose(m, name, code, |_, own| Signal::constant(bits, own.share.path))
        });
        blocked = blocked | (searching & !now.equals(&earlier));
    }
    let pause = |own: &FrameLayout| if own.share.paced { own.beats - 1 } else { 0 };
    if codes.most(pause) > 0 {
        let pausing =
            m.flag("pausing", false, "the word before ended fewer clocks ago than it has beats");
        let counter = codes.counter(m, "pause", &before, |own| pause(own).max(1));
        counter.run(m, &pausing, &counter.at_end);
        let starts = &closing & codes.whether(m, "pauses", code, |own| pause(own) > 0);
        m.update(&pausing, [(always(), starts | (&pausing & !&counter.at_end))]);
        blocked = blocked | pausing;
    }
    let (due, blocked) = (m.wire("end_due", ending | &holding), m.wire("blocked", blocked));
    m.drive(&closing, &(&due & !&blocked));
    let holds_on = m.wire("holding_d", due & blocked);
    m.update(&holding, [(always(), holds_on.clone())]);
    Admission { holding, holds_on, closing }
}
