//! Deals the lanes of an interleaved frame to the decoders of its words, and joins what they find.

use super::{End, Lanes, Received};
use crate::circuit::{Module, Signal, Timed, bits_for, ports};
use crate::decoder::links::Corrections;
use crate::logic::BeatCounter;
use crate::spec::{Frames, Interleave, Words};
use crate::stream::Status;

const WORDS: &str = "Finds the errors of the words that come in one group of lanes.";

const FRAME_VERDICT: &str = "\
Joins the verdicts of the words of a frame: which have failed, and the symbols changed in the others.";

ports! {
    /// The verdicts of the words that end in one clock.
    struct Verdicts {
        /// with last: the words that cannot be corrected
        failed: Signal,
        /// with last: the symbols changed in each word
        counts: Vec<Signal>,
    }

    struct Fix {
        /// the corrections of a beat are here
        valid: Signal as strobe,
        /// it ends a word
        last: Signal,
        /// the error in each lane
        values: Signal,
    }
}

/// `decode` finds the errors of one group, given the layout of its words. Where words take turns,
/// their corrections come word by word.
pub(crate) fn by_word(
    m: &mut Module,
    codes: &Frames,
    received: Timed<Received>,
    decode: impl Fn(&mut Module, &Words, Timed<Received>) -> Timed<Corrections>,
) -> Timed<Corrections> {
    let (interleave, words) = (codes.interleave, codes.words());
    if interleave.words() == 1 {
        return decode(m, &words, received);
    }
    m.stage("words", "The errors of each word of the frame.");
    let group = |m: &mut Module, group: usize| {
        let own = |bus: &Signal| interleave.dealt(bus, codes.lanes, group);
        let (mut beats, Lanes { keep, head, .. }) = (*received).clone();
        beats.tag.end = beats.tag.end.map(|end| End { keep: own(&end.keep), ..end });
        (beats.symbols, beats.erased) = (own(&beats.symbols), beats.erased.as_ref().map(own));
        let [keep, head] = [keep, head].map(|lanes| lanes.as_ref().map(own));
        let own = received.with((beats, Lanes { keep, head, mask: None }));
        let names = [&*format!("words_{group}"), "words"];
        m.shared(names, || WORDS.into(), &own, |m, own| decode(m, &words, own))
    };
    let groups: Timed<Vec<_>> = m.lockstep(interleave.groups, group).into_iter().collect();
    let inputs = groups.map(|groups| {
        let values: Vec<_> = groups.iter().map(|group| group.values.clone()).collect();
        let Corrections { valid, last, .. } = groups[0].clone();
        let failed = Signal::concat(groups.iter().map(|group| group.word.failed.clone()));
        let counts = groups.iter().map(|group| group.word.changed.clone()).collect();
        let values = interleave.merged(&values, codes.width);
        (Fix { valid, last, values }, Verdicts { failed, counts })
    });
    m.stage("frame_verdict", "The verdict of the whole frame.");
    m.child("frame_verdict", FRAME_VERDICT, &inputs, |m, inputs| frame_verdict(m, codes, inputs))
}

fn frame_verdict(
    m: &mut Module,
    codes: &Frames,
    inputs: Timed<(Fix, Verdicts)>,
) -> Timed<Corrections> {
    let (Interleave { groups, channels }, bits) = (codes.interleave, codes.count_bits());
    m.section("The symbols changed in the good words that end now.");
    let Verdicts { failed, counts } = &inputs.1;
    let good = counts.iter().zip(failed.bits()).map(|(count, failed)| count.gated(&!failed));
    let mut counts = inputs.with(good.collect::<Vec<_>>());
    // A clock adds as many counts as a LUT has inputs. The last sums go straight into the queue of verdicts.
    let at_once = m.lut_inputs();
    while counts.len() > if channels > 1 { 1 } else { at_once } {
        let width = bits.min(counts[0].width() + bits_for(at_once - 1));
        let sums: Vec<_> = counts.chunks(at_once).map(|some| sum(some, width)).collect();
        counts = m.pipe(&format!("changed_in_{}_parts", sums.len()), &counts.with(sums));
    }
    let failed = m.align("failed", &inputs.with(failed.clone()), counts.clock());
    let mut fix = m.align("beat", &inputs.with(inputs.0.clone()), counts.clock());
    let (mut changed, mut words) = (m.wire("sum", sum(&counts, bits)), failed.into_inner());

    if channels > 1 {
        m.section("The same over the words that come one after the other.");
        let ended = m.wire("word_ended", &fix.valid & &fix.last);
        let turn = BeatCounter::new(m, "channel", channels);
        turn.run(m, &ended, &turn.at_end);
        let first = m.flag("first_channel", true, "the next word starts a frame");
        m.update(&first, [(ended.clone(), turn.at_end.clone())]);
        let total = m.register("changed", bits);
        m.update(&total, [(ended.clone(), total.gated(&!first).plus(&changed))]);
        let flags = m.register("failed_words", groups * channels);
        let later = Signal::concat([flags.slice(groups, flags.width() - groups), words]);
        m.update(&flags, [(ended, later)]);
        fix = m.pipe("fix", &fix.map(|fix| Fix { last: fix.last & turn.at_end, ..fix }));
        (changed, words) = (total, flags);
    }
    fix.map(|Fix { valid, last, values }| {
        let word = Status { failed: words.any(), changed, words: Some(words), error: None };
        Corrections { valid, last, dirty: Signal::flag(true), values, word, early: None }
    })
}

fn sum(counts: &[Signal], width: usize) -> Signal {
    match counts {
        [count] => count.resize(width),
        _ => {
            let (low, high) = counts.split_at(counts.len() / 2);
            sum(low, width).plus(&sum(high, width))
        }
    }
}
