//! Where the words of a frame take turns, their corrections come word by word. A list needs them in the order of
//! the frame.

use super::{limited, wrong_lanes};
use crate::circuit::{Module, Ports, Signal, Timed, always, ports};
use crate::decoder::links::Corrections;
use crate::logic::{BeatCounter, Queue, keep_lanes};
use crate::spec::{FrameLayout, Frames, Interleave};

const PURPOSE: &str = "\
Puts the errors of a frame in rising order. Its words have been searched one after the other, and the errors \
of each wait in a queue of its own. Then each clock gives one round: the same position of all words.";

const CHANNEL: &str = "Queues the errors of the words that have one turn, each with its round.";

ports! {
    /// A position of a word.
    struct Round {
        /// the position, as a state of the counter of rounds
        round: Signal,
        /// changes with every frame
        bank: Signal,
    }

    struct Turn {
        /// the search has found an error in this turn
        push: Signal,
        /// where it is
        found: Round,
        /// the error in each lane
        values: Signal,
        /// a round of a frame is being read
        reading: Signal,
        /// which one
        read: Round,
    }

    struct Errors {
        /// the error in each lane in the round that is being read
        errors: Signal,
    }
}

/// The same frames with a whole round in each beat.
pub(super) fn in_rounds(codes: &Frames) -> Frames {
    let words = codes.interleave.words();
    let frame = |own: &FrameLayout| {
        let mut word = own.word.clone();
        word.layout.interleave = Interleave::new(words, words);
        FrameLayout::of(word)
    };
    Frames::new(codes.each().iter().map(frame).collect(), codes.options)
}

/// The corrections for the frames [`in_rounds`]. No word keeps more than `most` errors.
pub(super) fn by_round(
    m: &mut Module,
    codes: &Frames,
    most: usize,
    fix: &Timed<Corrections>,
) -> Timed<Corrections> {
    m.child("rounds", PURPOSE, fix, |m, fix| {
        let (Interleave { groups, channels }, rounds) =
            (codes.interleave, codes.longest().word.beats);
        m.section("Where in the frame the search is.");
        let fix = m.capture(
            "found",
            &fix.valid,
            &fix.with(Corrections { early: None, ..(*fix).clone() }),
        );
        let (found, at_end) = count(m, "searched", rounds, &fix.valid, &fix.last);
        let turn = m.state("turn", Signal::constant(channels, 1));
        m.remark(&turn, "one bit for each channel: that of the word that is being searched");
        m.update(&turn, [(&fix.valid & &at_end, turn.shifted_in(&turn.top_bit()))]);
        let wrong = limited(m, codes, most, [&fix.valid, &at_end], wrong_lanes(codes, &fix.values));
        let values = m.wire("listed_values", keep_lanes(&fix.values, &wrong));
        let pushes = m.wire("pushes", turn.gated(&(&fix.valid & wrong.any())));

        m.section("The frame is read when its last error has reached the end of its queue.");
        let ended = m.wire("frame_ended", &fix.valid & &fix.last);
        let word = m.hold("verdict", &ended, &fix.word);
        let due = m.follow("due", &ended, "the frame ended a clock ago");
        let reading = m.flag("reading", false, "a frame is being read");
        let (read, last) = count(m, "read", rounds, &reading, &always());
        m.update(&reading, [(always(), due | (&reading & !&last))]);

        // The next frame is searched meanwhile.
        let queue = Queue::with_room_for(2 * (groups * most).min(rounds));
        let errors = |(number, push): (usize, Signal)| {
            let (found, values, reading, read) =
                (found.clone(), values.clone(), reading.clone(), read.clone());
            let (names, turn) = (
                [&*format!("channel_{number}"), "error_queue"],
                Turn { push, found, values, reading, read },
            );
            m.cell(names, || CHANNEL.into(), turn, |m, turn| channel(m, queue, turn)).errors
        };
        let values = Signal::concat(pushes.bits().into_iter().enumerate().map(errors));
        let round =
            Corrections { valid: reading, last, values, dirty: always(), word, early: None };
        fix.at_word_end(codes.beats, ()).after(2, round)
    })
}

/// Counts so many `rounds` with `step`, and says which is the last. The bank changes after a last round that has `last`.
fn count(
    m: &mut Module,
    name: &str,
    rounds: usize,
    step: &Signal,
    last: &Signal,
) -> (Round, Signal) {
    let counter = BeatCounter::new(m, &format!("{name}_round"), rounds);
    counter.run(m, step, &counter.at_end);
    let bank = m.flag(&format!("{name}_bank"), false, "changes with every frame");
    m.update(&bank, [(step & &counter.at_end & last, !&bank)]);
    (Round { round: counter.state, bank }, counter.at_end)
}

fn channel(
    m: &mut Module,
    queue: Queue,
    Turn { push, found, values, reading, read }: Turn,
) -> Errors {
    let (tail, hit) = (queue.addresses.pointer(m, "tail", &push), m.forward("hit", 1));
    let entry = Timed::start((found, Errors { errors: values }));
    let (filled, (at, Errors { errors })) =
        queue.oldest(m, (&push, &tail, &entry), &tail, &hit).into_inner();
    m.drive(&hit, &(reading & filled & at.pack().equals(&read.pack())));
    Errors { errors: errors.gated(&hit) }
}
