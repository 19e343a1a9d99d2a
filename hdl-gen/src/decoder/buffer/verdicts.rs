//! Queues with an entry for each word: its verdict, and the number of its code.

use super::{Outlet, Size};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, ports};
use crate::decoder::edge::Ending;
use crate::logic::{Lfsr, one_of};
use crate::spec::Frames;
use crate::stream::Status;

const PURPOSE: &str = "\
Queues the verdict of each word from the end of its search, until its last beat leaves the buffer.";

ports! {
    struct Inputs {
        /// the search has finished a word
        word_fixed: Signal,
        /// its verdict
        fix: Status,
        /// the word of one of several codes that ends now
        ending: Option<Ending>,
        /// the beats that leave
        outlet: Outlet,
    }

    struct Oldest {
        /// the verdict of the word that is leaving
        word: Status,
        /// the number of its code
        code: Option<Signal>,
    }
}

/// The verdict and the code of the word at `outlet`.
pub(super) fn verdicts(
    m: &mut Module,
    size: Size,
    (word_fixed, verdict): (&Signal, &Status),
    ending: &Option<Ending>,
    outlet: &Outlet,
) -> (Status, Option<Signal>) {
    m.section("The verdict of each word.");
    let inputs = Inputs {
        word_fixed: word_fixed.clone(),
        fix: verdict.clone(),
        ending: ending.clone(),
        outlet: outlet.clone(),
    };
    let oldest = m.child("verdict_queue", PURPOSE, &inputs, |m, inputs| {
        let Inputs { word_fixed, fix, ending, outlet } = &inputs;
        let word = per_word(m, "verdict", size.words, (word_fixed, fix), outlet);
        Oldest { word, code: code_at(m, "code", size.words, ending, outlet) }
    });
    (oldest.word, oldest.code)
}

/// A queue of `words` entries at the most, each `entry` pushed with the end of a word. Returns that
/// of the word at `outlet`, once a clock has passed since its push.
fn per_word<T: Ports>(
    m: &mut Module,
    name: &str,
    words: usize,
    (push, entry): (&Signal, &T),
    outlet: &Outlet,
) -> T {
    let lfsr = Lfsr::with_states(words + 1);
    let tail = lfsr.pointer(m, &format!("{name}_tail"), push);
    let head = m.state(&format!("{name}_head"), lfsr.state(0));
    let leaving = &outlet.valid & &outlet.last;
    let next_head = m.wire(&format!("{name}_next_head"), leaving.select(&lfsr.next(&head), &head));
    m.update(&head, [(outlet.advance.clone(), next_head.clone())]);
    let write = Write { write: push.clone(), write_address: tail, write_data: entry.pack() };
    let read = Read { read: outlet.advance.clone(), read_address: next_head, clear: None };
    let bus = m.ram(&format!("{name}s"), (Ram::Lut, 1 << lfsr.bits), write, Timed::start(read));
    m.unpack(&format!("oldest_{name}"), entry, &bus)
}

/// The number of the code of the word at `outlet`, of so many `words` that have ended.
pub(super) fn code_at(
    m: &mut Module,
    name: &str,
    words: usize,
    ending: &Option<Ending>,
    outlet: &Outlet,
) -> Option<Signal> {
    let Ending { valid, code } = ending.as_ref()?;
    Some(per_word(m, name, words, (valid, code.as_ref()?), outlet))
}

/// For each lane of the beat that moves on with `step`, its word's bit of `words`.
pub(super) fn by_lane(m: &mut Module, codes: &Frames, words: &Signal, step: &Signal) -> Signal {
    let (groups, channels) = (codes.interleave.groups, codes.interleave.channels);
    if channels == 1 {
        return Signal::concat(vec![words.clone(); codes.lanes / groups]);
    }
    let turn = m.state("turn", Signal::from_bits((0..channels).map(|channel| channel == 0)));
    m.remark(&turn, "one bit for each channel: that of the beat before the output register");
    m.update(&turn, [(step.clone(), turn.shifted_in(&turn.top_bit()))]);
    one_of(groups, turn.bits().into_iter().zip(words.chunks(groups)))
}
