//! The output side of a decoder that keeps no word, and gives a list of its errors.
//!
//! This file queues the beats that have errors, and `entries` gives one of those errors on each clock. Where
//! words take turns, `rounds` first puts their errors in order.

mod entries;
mod rounds;

use self::entries::entries;
use self::rounds::{by_round, in_rounds};
use super::size::stay;
use super::verdicts::code_at;
use super::{Outlet, credit};
use crate::circuit::{Latency, Module, Signal, Timed, always, bits_for, ports};
use crate::decoder::edge::{Credit, Ending, Store};
use crate::decoder::links::Corrections;
use crate::logic::Queue;
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Link, Ready, Status, Stream};

const PURPOSE: &str = "\
Lists the errors of each word. Few beats have one, and those wait in a queue with their positions. The \
framer lets a word end only when the queue has room for all that a good word can have. So the search \
can always write, and no stage between the framer and this one ever waits.";

#[derive(Clone, Copy)]
pub(crate) struct Spec {
    /// The most symbols that are wrong in a good word, the erased ones too.
    pub most_errors: usize,
    /// The most that the search may take for wrong in a word that fails, if there is such a bound.
    pub most_roots: Option<usize>,
}

impl Spec {
    /// The most beats of a list.
    fn longest(self, codes: &Frames) -> usize {
        let words = codes.interleave.words();
        let failed = self.most_roots.unwrap_or(self.most_errors * codes.lanes / words);
        let each = if drops_failed_words(codes) { self.most_errors } else { failed };
        (words * each).min(codes.longest().n) + 1
    }

    /// Whether every list leaves before the next word has ended.
    pub fn keeps_up(self, codes: &Frames) -> bool {
        !codes.any(|own| own.clocks_apart() < self.longest(codes))
    }
}

/// Whether the list of a word that fails is empty. In a frame, its errors are mixed with those of good words.
fn drops_failed_words(codes: &Frames) -> bool {
    !codes.options.low_latency && codes.interleave.words() == 1
}

ports! {
    struct Inputs {
        /// from the framer
        ending: Option<Ending>,
        /// from the search
        fix: Timed<Corrections>,
        /// from the output
        out: Ready,
    }

    struct Outputs {
        /// the lists of errors
        out: Timed<(Beat, Status)>,
    }

    /// A beat of a word, with its errors.
    struct Marked {
        /// its lanes that have an error
        wrong: Signal,
        /// the error in each lane, unless that can only be 1
        values: Option<Signal>,
        /// the position of its first lane, without the low bits that are always zero
        base: Option<Signal>,
        /// it ends the word
        last: Signal,
        /// with last: the verdict
        word: Status,
        /// the number of the word's code
        code: Option<Signal>,
    }
}

/// The corrections come `by_path` after their beats. Returns the same for the latest that a list can begin.
pub(crate) fn list(
    m: &mut Module,
    codes: &Frames,
    spec: Spec,
    store: Store,
    (corrections, by_path): (&Timed<Corrections>, &[Latency]),
) -> (Stream<Status>, Vec<Latency>) {
    /// The registers between the search and the output register.
    const REGISTERS: usize = 3;
    m.stage("list", "Lists the errors of each word.");
    let words = codes.most(|own| {
        let apart = own.clocks_apart();
        let sorting = if codes.interleave.channels > 1 { own.word.beats + 2 } else { 0 };
        (stay(own, by_path) + sorting + REGISTERS + spec.longest(codes).min(apart)) / apart + 1
    });
    let back = Ready::wire(m, "list");
    let inputs = Inputs {
        ending: store.forward.ending.clone(),
        fix: corrections.clone(),
        out: back.clone(),
    };
    let (credit, Outputs { out }) =
        m.child("list", PURPOSE, &inputs, |m, inputs| body(m, codes, (spec, words), inputs));
    store.answer(m, &credit);
    let own = out.latency() - corrections.latency();
    (Link { forward: out, back }, by_path.iter().map(|&path| path + own).collect())
}

/// So many `words` may have ended and not left.
fn body(
    m: &mut Module,
    codes: &Frames,
    (spec, words): (Spec, usize),
    Inputs { ending, fix, out }: Inputs,
) -> (Credit, Outputs) {
    let take_turns = codes.interleave.channels > 1;
    let (codes, fix) = match take_turns {
        true => (&in_rounds(codes), by_round(m, codes, spec.most_errors, &fix)),
        false => (codes, fix),
    };
    let searching = Outlet { advance: always(), valid: fix.valid.clone(), last: fix.last.clone() };
    let code = code_at(m, "code", words, &ending, &searching);
    let (valid, mut found) = marked(m, codes, &Timed::start((*fix).clone()), code);
    if !take_turns {
        let wrong = limited(m, codes, spec.most_errors, [&valid, &found.last], found.wrong.clone());
        found = found.map(|found| Marked { wrong, ..found });
    }

    let beats = (codes.interleave.groups * spec.most_errors + 1).min(codes.beats);
    let take = m.forward("take", 1);
    let oldest = queued(m, codes, Queue::with_room_for(words * beats), (&valid, found), &take);
    let word_left = m.wire("word_left", &take & &oldest.0 & &oldest.1.last);
    let out = entries(m, codes, &oldest, &take, &out);
    // A wait for the last round is shorter than one for the last beat of the frame.
    let out = if take_turns {
        fix.after(out.clock(), out.into_inner())
    } else {
        out.behind(fix.latency())
    };

    let closing = &ending.expect("the framer tells when a word ends").valid;
    let load = credit::load(m, words, closing, [&(&fix.valid & &fix.last), &word_left]);
    (Credit { filling: Signal::flag(false), load: Some(load) }, Outputs { out })
}

/// What the position grows by from beat to beat. With `--bytes` it counts bits.
fn stride(codes: &Frames) -> usize {
    if codes.options.bytes.is_some() { codes.beat_bits() } else { codes.lanes }
}

/// Whether there is a beat, and that beat, from registers.
fn marked(
    m: &mut Module,
    codes: &Frames,
    fix: &Timed<Corrections>,
    code: Option<Signal>,
) -> (Signal, Timed<Marked>) {
    m.section("The lanes that have an error.");
    let mut values = fix.values.clone();
    let message = |own: &FrameLayout| {
        let mut symbols = vec![0; own.n];
        own.message_positions.iter().for_each(|&at| symbols[at] = (1 << own.width) - 1);
        codes.options.message_only.then_some(symbols)
    };
    if let Some(message) = codes.pattern(m, "message", (&fix.valid, &code), message) {
        values = m.wire("message_values", values & message);
    }
    let beat = Marked {
        wrong: wrong_lanes(codes, &values),
        values: (codes.width > 1).then_some(values),
        base: None,
        last: fix.last.clone(),
        word: fix.word.clone(),
        code,
    };
    let beat = m.pipe_if("found", &fix.valid, &fix.with(beat));
    let valid = m.follow("found_valid", &fix.valid, "there is a beat");
    let base = (codes.beats > 1).then(|| {
        let step = stride(codes) >> stride(codes).trailing_zeros();
        let first = Signal::zeros(bits_for(codes.beats * step - 1));
        let base = m.state("base", first.clone());
        m.remark(&base, format!("its first position, over {}", stride(codes) / step));
        let next = base.plus(&Signal::constant(base.width(), step));
        m.update(&base, [(&valid & &beat.last, first), (valid.clone(), next)]);
        base
    });
    (valid, beat.map(|beat| Marked { base, ..beat }))
}

fn wrong_lanes(codes: &Frames, values: &Signal) -> Signal {
    Signal::concat(values.chunks(codes.width).iter().map(Signal::any))
}

/// The `wrong` lanes of a beat, but for those of a word that has had `most` beats with an error.
fn limited(
    m: &mut Module,
    codes: &Frames,
    most: usize,
    [valid, last]: [&Signal; 2],
    wrong: Signal,
) -> Signal {
    if most >= codes.longest().word.beats {
        return wrong;
    }
    m.section(
        "A word with more errors than a good one can have will fail, and the rest are left out.",
    );
    let interleave = codes.interleave;
    let word = |group: usize| {
        let count = m.state("wrong_beats", Signal::zeros(bits_for(most)));
        let wrong = interleave.dealt(&wrong, codes.lanes, group).gated(&!count.is(most));
        let wrong = m.wire("listed", wrong);
        let restart = (valid & last, Signal::zeros(count.width()));
        m.update(&count, [restart, (valid & wrong.any(), count.plus_bit(&always()))]);
        wrong
    };
    let words: Vec<_> = (0..interleave.groups).map(word).collect();
    interleave.merged(&words, 1)
}

/// Whether a beat may leave the queue, and that beat. It stays until `take`.
fn queued(
    m: &mut Module,
    codes: &Frames,
    queue: Queue,
    (valid, beat): (&Signal, Timed<Marked>),
    take: &Signal,
) -> Timed<(Signal, Marked)> {
    m.section("The queue takes the beats that have an error, and the last of each word.");
    let push = m.wire("push", valid & (beat.wrong.any() | &beat.last));
    if codes.options.low_latency {
        let tail = queue.addresses.pointer(m, "tail", &push);
        // The clocks are those of a word without errors, whose list begins latest.
        let entry = beat.at_word_end(codes.beats, (*beat).clone());
        return queue.oldest(m, (&push, &tail, &entry), &tail, take);
    }
    let [tail, judged] = ["tail", "judged"].map(|name| m.state(name, queue.addresses.state(0)));
    m.remark(&judged, "the tail at the end of the latest word; only the beats before it may leave");
    let dropped = Signal::flag(drops_failed_words(codes)) & &beat.last & &beat.word.failed;
    let dropped = m.wire("dropped", dropped);
    m.remark(&dropped, "the word has failed, so its last beat takes the place of all its others");
    let address = m.wire("write_address", dropped.select(&judged, &tail));
    let next = m.wire("tail_d", queue.addresses.next(&address));
    m.update(&tail, [(push.clone(), next.clone())]);
    m.update(&judged, [(valid & &beat.last, next)]);
    let entry = Marked { wrong: beat.wrong.gated(&!dropped), ..(*beat).clone() };
    queue.oldest(m, (&push, &address, &beat.at_word_end(codes.beats, entry)), &judged, take)
}
