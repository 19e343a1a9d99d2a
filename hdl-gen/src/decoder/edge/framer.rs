//! The input side of the decoder: registers the beats and makes well-formed words of them.

use super::admission::{Admission, admission};
use super::{Credit, End, Ending, Hinted, Hints, Lanes, Load, Received, Store, Stored, WordTag};
use crate::circuit::{Gate, Module, Signal, Timed, always, ports};
use crate::decoder::links::Beats;
use crate::logic::{BeatCounter, keep_lanes};
use crate::spec::{FrameLayout, Frames, Length};
use crate::stream::Selector;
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
        /// how the bits that the code ignores differ from those that come out
        ignored: Option<Signal>,
        /// the beat is the word's last for the buffer
        word_end: Signal,
        /// it is the packet's last
        ends: Option<Signal>,
        /// the word that ends now
        ending: Option<Ending>,
        /// ready after the next clock that is not paused
        ready_next: Option<Signal>,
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
    code: Option<Signal>,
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
    frame: WordTag,
    framed: Signal,
}

/// A framer that may pause also gives the next value of its `ready`.
pub(crate) fn framer(
    m: &mut Module,
    codes: &Frames,
    input: Stream<Hinted>,
) -> (Timed<Received>, Store, Option<Signal>) {
    m.stage("framer", "Cuts the input into words.");
    let filling = m.forward("filling", 1);
    let load = codes
        .may_hold()
        .then(|| Load { crowded: m.forward("crowded", 1), searching: m.forward("searching", 1) });
    let credit = Credit { filling, load };
    let purpose = match codes.length {
        Length::Fixed | Length::Aligned => FIXED,
        Length::Variable => VARIABLE,
        Length::Padded => PADDED,
    };
    let inputs = (input.forward.clone(), credit.clone());
    let (ready, (received, Claim { claim, ignored, word_end, ends, ending, ready_next })) =
        m.child("framer", purpose, &inputs, |m, (input, credit)| body(m, codes, &input, &credit));
    input.answer(m, &ready);
    let (beats, Lanes { keep, .. }) = (*received).clone();
    let stored =
        Stored { claim, symbols: beats.symbols, ignored, keep, last: word_end, ends, ending };
    let store = Link { forward: received.with(stored), back: credit };
    (received, store, ready_next)
}

fn body(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Hinted)>,
    Credit { filling, load }: &Credit,
) -> (Ready, (Timed<Received>, Claim)) {
    let (Beat { valid, symbols, keep: tkeep, last: tlast, code }, (marks, hints)) = &**input;
    let (Marks { erased, bytes }, Hints { malformed, head, mask }) = (marks, hints);
    let selector = Selector::new(m, codes, code);
    let code = &selector.code;
    m.section("Where in the word we are.");
    let ready = m.flag("ready", false, "the buffer has room, and no padding is due");
    let padding =
        m.flag("padding", false, "tlast came early: zero beats follow, and the input waits");
    let dropping = m.flag("dropping", false, "tlast is late: the beats up to it are thrown away");
    let take = m.wire("take", valid & &ready & !&dropping);
    let counter = codes.counter(m, "beat", code, |own| own.beats);
    let current = Current { counter, take, tlast: tlast.clone(), padding, code: code.clone() };
    let Cut { advance, last, claim, word_end, keep, mut frame, framed } =
        match (codes.length, tkeep) {
            (Length::Variable, Some(tkeep)) => variable(m, codes, &current, tkeep),
            (Length::Padded, Some(tkeep)) => padded(m, codes, &current, filling, tkeep),
            _ => fixed(m, codes, &current, filling, bytes),
        };
    let Current { counter, padding, .. } = current;
    counter.run(m, &advance, &last);
    // One of several codes can reach its full length before the later stages are ready.
    let ended = if codes.length == Length::Variable { &word_end } else { tlast };
    let short = !&last & (&padding | ended);
    let pad_next = m.wire("pad_next", advance.select(&short, &padding));
    m.update(&padding, [(always(), pad_next.clone())]);
    m.update(&dropping, [(valid & &ready, !tlast & (&dropping | &counter.at_end))]);
    let Admission { holding, holds_on, closing } =
        admission(m, codes, (&advance & &last, code), load);
    let ready_next = !pad_next & !filling & !&holds_on;
    m.update(&ready, [(always(), ready_next.clone())]);
    let ready_next = m.may_pause().then_some(ready_next);
    selector.run(m, &advance, &closing);

    m.section("The registered beat. Padding and the lanes past the end of the word are zero.");
    let zeros = head.as_ref().filter(|_| codes.length == Length::Aligned);
    let keep = zeros.map_or(keep.clone(), |zeros| keep & !zeros);
    let message = head.as_ref().filter(|_| zeros.is_none());
    let unstored = codes.unstored(m, (&advance, code), message);
    let ignored = ignored(m, codes, (symbols, code), &keep, &unstored);
    let ignored = ignored.map(|bits| {
        m.pipe_if_or_clear("ignored", [&(valid & !&holding), &padding], &input.with(bits))
            .into_inner()
    });
    let symbols = &unstored.map_or(symbols.clone(), |bits| symbols & !bits);
    let mut cleaned = |name, value: &Signal| {
        m.pipe_if_or_clear(
            name,
            [&(valid & !&holding), &padding],
            &input.with(keep_lanes(value, &keep)),
        )
    };
    let symbols = cleaned("symbols", symbols);
    let erased = erased.as_ref().map(|erased| cleaned("erased", erased).into_inner());
    let all = tkeep.as_ref().or(zeros).map(|_| Signal::ones(codes.lanes));
    let [keep, mask, message] =
        [("keep", all.as_ref()), ("mask", mask.as_ref()), ("head", message)]
            .map(|(name, lanes)| lanes.map(|lanes| cleaned(name, lanes).into_inner()));
    let head = message.or_else(|| m.hold("head", &advance, &zeros.cloned()));
    let faults = malformed.iter().fold(selector.unknown.clone(), |any, fault| any | fault);
    (frame.code, frame.malformed) = (code.clone(), frame.malformed.map(|bad| bad | faults));
    let tag = m.hold("tag", &(framed & !&holding), &frame);
    let valid = m.follow("valid", &((&advance | holding) & !holds_on), "there is a beat");
    let same_end = word_end == last && load.is_none();
    let last = m.follow("last", &closing, "there is a beat, and it ends a word");
    let ending =
        (code.is_some() || load.is_some()).then(|| Ending { valid: closing, code: code.clone() });
    let word_end = if same_end { last.clone() } else { m.hold("word_end", &advance, &word_end) };
    let ends = (codes.length == Length::Padded).then(|| tlast | &counter.at_end);
    let ends = m.hold("ends", &advance, &ends);
    let beats = symbols.map(|symbols| Beats { valid, last, symbols, erased, turn: None, tag });
    let received = beats.map(|beats| (beats, Lanes { keep, head, mask }));
    (Ready { ready }, (received, Claim { claim, ignored, word_end, ends, ending, ready_next }))
}

/// For a report, the errors in the [`ignored_bits`](Frames::ignored_bits) of a beat whose lanes `keep` are in use.
fn ignored(
    m: &mut Module,
    codes: &Frames,
    (symbols, code): (&Signal, &Option<Signal>),
    keep: &Signal,
    unstored: &Option<Signal>,
) -> Option<Signal> {
    let places =
        Some(codes.ignored_bits()).filter(|bits| codes.options.report && !bits.is_empty())?;
    let unstored = unstored.as_ref().map(|bits| keep_lanes(&(symbols & bits), keep));
    let fill = codes.options.bytes.map(|_| {
        let inverted = codes.whether(m, "fill_inverted", code, |own| own.inverted);
        keep_lanes(&(symbols ^ inverted.repeat(symbols.width())), &codes.fill_lanes(keep))
    });
    let errors = Signal::combine(Gate::Or, symbols.width(), unstored.into_iter().chain(fill));
    Some(Signal::concat(places.into_iter().map(|bit| errors.bit(bit))))
}

fn fixed(
    m: &mut Module,
    codes: &Frames,
    current: &Current,
    filling: &Signal,
    bytes: &Option<Signal>,
) -> Cut {
    let full = m.follow("full", filling, "the buffer has no room");
    let advance = m.wire("advance", &current.take | (&current.padding & !full));
    let last = current.counter.at_end.clone();
    let miscounted =
        bytes.as_ref().map_or(Signal::flag(false), |bytes| {
            !bytes.equals(&codes.choose(m, "final_bytes", &current.code, |_, own| {
                own.bytes_below(own.n, &always())
            }))
        });
    Cut {
        claim: advance.clone(),
        advance: advance.clone(),
        word_end: last.clone(),
        keep: codes.lanes_of(m, &current.code, |own| own.n, &last),
        last,
        frame: WordTag {
            malformed: Some(&current.padding | !&current.tlast | miscounted),
            ..WordTag::default()
        },
        framed: advance.clone(),
    }
}

fn padded(
    m: &mut Module,
    codes: &Frames,
    current: &Current,
    filling: &Signal,
    tkeep: &Signal,
) -> Cut {
    let cut = fixed(m, codes, current, filling, &None);
    let (keep, malformed) = kept(m, codes, current, &(&cut.advance & &cut.last), tkeep);
    let frame = WordTag { malformed: Some(malformed), ..WordTag::default() };
    Cut { keep, frame, framed: current.take.clone(), ..cut }
}

fn variable(m: &mut Module, codes: &Frames, current: &Current, tkeep: &Signal) -> Cut {
    let Current { counter, take, tlast, padding, code } = current;
    let spacing = |own: &FrameLayout| own.share.spacing.unwrap_or(1);
    let advance = m.wire("advance", take | padding);
    let word_end = m.wire("ending", tlast | &counter.at_end);

    let spaced = (codes.most(spacing) > 1)
        .then(|| m.flag("long_enough", false, "the later stages are ready for the word to end"));
    let at_once = codes.whether(m, "may_end_at_once", code, |own| spacing(own) == 1);
    let may_end = spaced.iter().fold(at_once, |at_once, spaced| at_once | spaced);
    let last = m.wire("closing", (padding | &word_end) & may_end);
    let restart = &advance & &last;
    if let Some(spaced) = spaced {
        let before = |own: &FrameLayout| spacing(own).checked_sub(2);
        let reached = &advance & codes.at(m, "nearly_spaced", counter, code, before);
        m.update(&spaced, [(restart.clone(), Signal::flag(false)), (reached, always())]);
    }
    let (keep, malformed) = kept(m, codes, current, &restart, tkeep);
    let end = Some(End { beat: counter.state.clone(), keep: keep.clone() });
    let frame = WordTag { malformed: Some(malformed), end, ..WordTag::default() };
    Cut { advance, last, claim: take.clone(), word_end, keep, frame, framed: take.clone() }
}

/// The lanes that count by `tkeep`, and whether a word that ended here would be malformed.
fn kept(
    m: &mut Module,
    codes: &Frames,
    Current { counter, take, tlast, code, .. }: &Current,
    restart: &Signal,
    tkeep: &Signal,
) -> (Signal, Signal) {
    let allowed = codes.lanes_of(m, code, |own| own.n, &counter.at_end);
    let keep = m.wire("kept_lanes", kept_lanes(tkeep, tlast) & allowed);

    // Each word of the frame needs a message symbol.
    let parity = |own: &FrameLayout| own.n - own.k + own.interleave.words() - 1;
    let had_message = m.flag("has_message", false, "the word is longer than its parity");
    let reached = codes.at(m, "past_parity", counter, code, |own| Some(parity(own) / own.lanes))
        & codes.choose(m, "lane_past_parity", code, |_, own| keep.bit(parity(own) % own.lanes));
    let has_message = m.wire("has_message", &had_message | reached);
    let cleared = (restart.clone(), Signal::flag(false));
    m.update(&had_message, [cleared, (take.clone(), has_message.clone())]);
    let malformed = !(tlast & has_message & keep.equals(tkeep));
    (keep, malformed)
}
