//! The input side of the decoder: registers the beats and makes well-formed words of them.

use super::{Credit, End, Frame, Lanes, Received, Store, Stored};
use crate::circuit::{Module, Signal, Timed, always, ports};
use crate::decoder::links::Beats;
use crate::logic::{BeatCounter, keep_lanes};
use crate::plan::{Framing, Length};
use crate::stream::{Beat, Link, Marks, Ready, Stream, kept_lanes};

const FIXED: &str = "\
Cuts the input into words of the full length. A word whose tlast comes early is padded with zero \
beats. One whose tlast comes late is cut, and the beats up to that tlast are dropped. Either is \
marked as malformed.";

const VARIABLE: &str = "\
Cuts the input into words. A word above the full length is cut, and the beats up to its tlast are \
dropped; it is marked as malformed, as is one with no message symbol or a gap in tkeep. After a \
very short word the input waits while zero beats give the later stages their time. Trailing zeros \
multiply all locators by one constant, so they do not change the errors.";

const PADDED: &str = "\
Cuts the input into frames. One above the full length is cut, and the beats up to its tlast are \
dropped; it is marked as malformed, as is one with too few symbols or a gap in tkeep. After a short \
frame the input waits while zero beats fill it up. Trailing zeros multiply all locators by one \
constant, so they do not change the errors.";

ports! {
    /// What the buffer needs besides the beat.
    struct Claim {
        /// the next clock brings a beat for the buffer
        claim: Signal,
        /// the beat is the word's last for the buffer
        word_end: Signal,
        /// it is the packet's last
        ends: Option<Signal>,
    }
}

/// The beat that the framer is at.
struct Current {
    counter: BeatCounter,
    /// It comes from the input; else it is padding.
    take: Signal,
    /// The input's `tlast`.
    tlast: Signal,
    padding: Signal,
}

/// What differs between words of fixed and of variable length.
struct Cut {
    /// The current beat moves on to the syndromes.
    advance: Signal,
    /// It is the last to do so for this word.
    last: Signal,
    /// It goes into the buffer.
    claim: Signal,
    /// It is the last to do so for this word.
    word_end: Signal,
    keep: Signal,
    /// What is known of the word if it ends here, and when to take that.
    frame: Frame,
    framed: Signal,
}

pub(crate) fn framer(
    m: &mut Module,
    framing: &Framing,
    input: Stream<Marks>,
) -> (Timed<Received>, Store) {
    m.section("Cuts the input into words.");
    let credit = Credit { filling: m.forward("filling", 1) };
    let purpose = match framing.length {
        Length::Fixed => FIXED,
        Length::Variable { .. } => VARIABLE,
        Length::Padded => PADDED,
    };
    let inputs = (input.forward.clone(), credit.clone());
    let (ready, (received, Claim { claim, word_end, ends })) =
        m.child("framer", purpose, &inputs, |m, (input, credit)| body(m, framing, &input, &credit));
    input.answer(m, &ready);
    let (beats, Lanes { keep }) = (*received).clone();
    let stored = Stored { claim, symbols: beats.symbols, keep, last: word_end, ends };
    let store = Link { forward: received.with(stored), back: credit };
    (received, store)
}

fn body(
    m: &mut Module,
    framing: &Framing,
    input: &Timed<(Beat, Marks)>,
    Credit { filling }: &Credit,
) -> (Ready, (Timed<Received>, Claim)) {
    let (Beat { valid, symbols, keep: tkeep, last: tlast }, Marks { erased, bytes }) = &**input;
    m.section("Where in the word we are.");
    let ready = m.flag("ready", true, "the buffer has room, and no padding is due");
    let padding =
        m.flag("padding", false, "tlast came early: zero beats follow, and the input waits");
    let dropping = m.flag("dropping", false, "tlast is late: the beats up to it are thrown away");
    let take = m.wire("take", valid & &ready & !&dropping);
    let counter = BeatCounter::new(m, "beat", framing.beats);
    let current = Current { counter, take, tlast: tlast.clone(), padding };
    let Cut { advance, last, claim, word_end, keep, frame, framed } = match (framing.length, tkeep)
    {
        (Length::Variable { spacing }, Some(tkeep)) => {
            variable(m, framing, &current, spacing, tkeep)
        }
        (Length::Padded, Some(tkeep)) => padded(m, framing, &current, filling, tkeep),
        _ => fixed(m, framing, &current, filling, bytes),
    };
    let Current { counter, padding, .. } = current;
    counter.run(m, &advance, &last);
    let short = !&last & (&padding | tlast);
    let pad_next = m.wire("pad_next", advance.select(&short, &padding));
    m.update(&padding, [(always(), pad_next.clone())]);
    m.update(&dropping, [(valid & &ready, !tlast & (&dropping | &counter.at_end))]);
    m.update(&ready, [(always(), !pad_next & !filling)]);

    m.section("The registered beat. Padding and the lanes past the end of the word are zero.");
    let symbols = &match framing.unstored() {
        Some(bits) => symbols & !framing.by_position(m, "unstored", &advance, &bits),
        None => symbols.clone(),
    };
    let mut cleaned = |name, value: &Signal| {
        m.pipe_or_clear(name, &padding, &input.with(keep_lanes(value, &keep)))
    };
    let symbols = cleaned("symbols", symbols);
    let erased = erased.as_ref().map(|erased| cleaned("erased", erased).into_inner());
    let keep = tkeep.as_ref().map(|_| cleaned("keep", &Signal::ones(framing.lanes)).into_inner());
    let tag = m.hold("tag", &framed, &frame);
    let valid = m.follow("valid", &advance, "there is a beat");
    let same_end = word_end == last;
    let last = m.follow("last", &(advance & last), "there is a beat, and it ends a word");
    let word_end = if same_end { last.clone() } else { m.hold("word_end", &always(), &word_end) };
    let ends = (framing.length == Length::Padded).then(|| tlast | &counter.at_end);
    let ends = m.hold("ends", &always(), &ends);
    let beats = symbols.map(|symbols| Beats { valid, last, symbols, erased, turn: None, tag });
    let received = beats.map(|beats| (beats, Lanes { keep }));
    (Ready { ready }, (received, Claim { claim, word_end, ends }))
}

fn fixed(
    m: &mut Module,
    framing: &Framing,
    current: &Current,
    filling: &Signal,
    bytes: &Option<Signal>,
) -> Cut {
    let full = m.follow("full", filling, "the buffer has no room");
    let advance = m.wire("advance", &current.take | (&current.padding & !full));
    let last = current.counter.at_end.clone();
    let miscounted = bytes.as_ref().map_or(Signal::flag(false), |bytes| {
        !bytes.equals(&framing.bytes_below(framing.n, &always()))
    });
    Cut {
        claim: advance.clone(),
        advance,
        word_end: last.clone(),
        keep: framing.lanes_below(framing.n, &last),
        last,
        frame: Frame {
            malformed: Some(&current.padding | !&current.tlast | miscounted),
            ..Frame::default()
        },
        framed: always(),
    }
}

fn padded(
    m: &mut Module,
    framing: &Framing,
    current: &Current,
    filling: &Signal,
    tkeep: &Signal,
) -> Cut {
    let cut = fixed(m, framing, current, filling, &None);
    let (keep, malformed) = kept(m, framing, current, &(&cut.advance & &cut.last), tkeep);
    let frame = Frame { malformed: Some(malformed), ..Frame::default() };
    Cut { keep, frame, framed: current.take.clone(), ..cut }
}

fn variable(
    m: &mut Module,
    framing: &Framing,
    current: &Current,
    spacing: usize,
    tkeep: &Signal,
) -> Cut {
    let Current { counter, take, tlast, padding } = current;
    let advance = m.wire("advance", take | padding);
    let word_end = m.wire("ending", tlast | &counter.at_end);

    let spaced = match spacing {
        1 => always(),
        _ => m.flag("long_enough", false, "the later stages are ready for the word to end"),
    };
    let last = m.wire("closing", (padding | &word_end) & &spaced);
    let restart = &advance & &last;
    if let Some(before) = spacing.checked_sub(2) {
        let reached = &advance & counter.at(m, before);
        m.update(&spaced, [(restart.clone(), Signal::flag(false)), (reached, always())]);
    }
    let (keep, malformed) = kept(m, framing, current, &restart, tkeep);
    let end = Some(End { beat: counter.state.clone(), keep: keep.clone() });
    let frame = Frame { malformed: Some(malformed), end, ..Frame::default() };
    Cut { advance, last, claim: take.clone(), word_end, keep, frame, framed: take.clone() }
}

/// The lanes that count by `tkeep`, and whether a word that ended here would be malformed.
fn kept(
    m: &mut Module,
    framing: &Framing,
    Current { counter, take, tlast, .. }: &Current,
    restart: &Signal,
    tkeep: &Signal,
) -> (Signal, Signal) {
    let allowed = framing.lanes_below(framing.n, &counter.at_end);
    let keep = m.wire("kept_lanes", kept_lanes(tkeep, tlast) & allowed);

    // Each word of the frame needs a message symbol.
    let parity = framing.n - framing.k + framing.interleave.words() - 1;
    let had_message = m.flag("has_message", false, "the word is longer than its parity");
    let reached = counter.at(m, parity / framing.lanes) & keep.bit(parity % framing.lanes);
    let has_message = m.wire("has_message", &had_message | reached);
    let cleared = (restart.clone(), Signal::flag(false));
    m.update(&had_message, [cleared, (take.clone(), has_message.clone())]);
    let malformed = !(tlast & has_message & keep.equals(tkeep));
    (keep, malformed)
}
