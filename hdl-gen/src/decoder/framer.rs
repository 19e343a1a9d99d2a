//! The input side of the decoder: registers the beats and makes well-formed words of them.

use super::tag::Frame;
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal, always};
use crate::logic::{BeatCounter, keep_lanes, lane_mask};

const FIXED: &str = "\
Cuts the input into words of the full length. A word whose tlast comes early is padded with zero \
beats. One whose tlast comes late is cut, and the beats up to that tlast are dropped. Either is \
marked as malformed.";

const VARIABLE: &str = "\
Cuts the input into words. A word above the full length is cut, and the beats up to its tlast are \
dropped; it is marked as malformed, as is one with no message symbol or a gap in tkeep. After a \
very short word the input waits while zero beats give the later stages their time. Trailing zeros \
multiply all locators by one constant, so they do not change the errors.";

/// The beat that the framer is at.
struct Beat {
    counter: BeatCounter,
    /// It comes from the input; else it is padding.
    take: Signal,
    /// The input's `tlast`.
    tlast: Signal,
    padding: Signal,
}

/// What differs between words of fixed and of variable length.
struct Framing {
    /// The current beat moves on to the syndromes.
    advance: Signal,
    /// It is the last to do so for this word.
    last: Signal,
    /// It goes into the buffer.
    claim: Signal,
    /// It is the last to do so for this word.
    word_end: Signal,
    keep: Signal,
    /// Registered, and valid with the last beat.
    frame: Frame,
}

pub(super) fn framer(plan: &Plan) -> Circuit {
    let variable = plan.options.variable_length;
    let mut m = plan.module("framer", if variable { VARIABLE } else { FIXED });
    let symbols = m.input("in_symbols", plan.beat_bits(), "the symbols of a beat");
    let tkeep = m.input("in_keep", plan.keep_bits(), "with in_last: the lanes in use");
    let erased = m.input("in_erased", plan.erasure_bits(), "the lanes that are erased");
    let valid = m.input("in_valid", 1, "a beat is offered");
    let tlast = m.input("in_last", 1, "it ends a word");
    let filling = m.input("filling", 1, "the buffer will be full after this clock");

    m.section("Where in the word we are.");
    let ready = m.state("ready", Signal::flag(true));
    let padding = m.state("padding", Signal::flag(false));
    let dropping = m.state("dropping", Signal::flag(false));
    let take = m.wire("take", &valid & &ready & !&dropping);
    let beat = Beat { counter: BeatCounter::new(&mut m, "beat", plan.beats), take, tlast, padding };
    let framing = match variable {
        true => variable_length(&mut m, plan, &beat, &tkeep),
        false => fixed_length(&mut m, plan, &beat, &filling),
    };
    let Beat { counter, tlast, padding, .. } = beat;
    let Framing { advance, last, claim, word_end, keep, frame } = framing;
    counter.run(&mut m, &advance, &last);
    let short = !&last & (&padding | &tlast);
    let pad_next = m.wire("pad_next", advance.select(&short, &padding));
    m.update(&padding, [(always(), pad_next.clone())]);
    m.update(&dropping, [(&valid & &ready, !&tlast & (&dropping | &counter.at_end))]);
    m.update(&ready, [(always(), !pad_next & !filling)]);

    m.section("The registered beat. Padding and the lanes past the end of the word are zero.");
    let mut cleaned = |name, value: &Signal| {
        let register = m.register(name, value.width());
        let zeros = Signal::zeros(value.width());
        m.update(&register, [(padding.clone(), zeros), (always(), keep_lanes(value, &keep))]);
        register
    };
    let symbols = cleaned("symbols", &symbols);
    let erased = cleaned("erased", &erased);
    let keep = cleaned("keep", &Signal::ones(plan.keep_bits()));
    let valid = m.strobe("valid", &advance);
    let last_beat = m.stage("last", &last);
    let word_end =
        if word_end == last { last_beat.clone() } else { m.stage("word_end", &word_end) };

    m.output("in_ready", &ready, "the beat is taken");
    m.output("claim", &claim, "the next clock brings a beat for the buffer");
    m.output("word_end", &word_end, "the beat is the word's last for the buffer");
    m.output("valid", &valid, "there is a beat for the syndromes");
    m.output("last", &last_beat, "it is the word's last for the syndromes");
    m.output("symbols", &symbols, "its symbols");
    m.output("keep", &keep, "its lanes in use");
    m.output("erased", &erased, "its erased lanes");
    m.output("frame", &frame.pack(), "with last: bit 0 malformed; above it, where the word ended");
    m.finish()
}

fn fixed_length(m: &mut Module, plan: &Plan, beat: &Beat, filling: &Signal) -> Framing {
    let full = m.strobe("full", filling);
    let advance = m.wire("advance", &beat.take | (&beat.padding & !full));
    let last = beat.counter.at_end.clone();
    let malformed = m.stage("malformed", &(&beat.padding | !&beat.tlast));
    Framing {
        claim: advance.clone(),
        advance,
        word_end: last.clone(),
        keep: lane_mask(plan.lanes, plan.last_lanes(plan.code.n()), &last),
        last,
        frame: Frame { malformed, end_beat: Signal::empty(), end_keep: Signal::empty() },
    }
}

fn variable_length(m: &mut Module, plan: &Plan, beat: &Beat, tkeep: &Signal) -> Framing {
    let Beat { counter, take, tlast, padding } = beat;
    let advance = m.wire("advance", take | padding);
    let word_end = m.wire("ending", tlast | &counter.at_end);

    let spaced = match plan.shortest_beats() {
        1 => always(),
        _ => m.state("long_enough", Signal::flag(false)),
    };
    let last = m.wire("closing", (padding | &word_end) & &spaced);
    let restart = (&advance & &last, Signal::flag(false));
    if let Some(before) = plan.shortest_beats().checked_sub(2) {
        m.update(&spaced, [restart.clone(), (&advance & counter.at(before), always())]);
    }

    let allowed = lane_mask(plan.lanes, plan.last_lanes(plan.code.n()), &counter.at_end);
    let keep = m.wire("kept_lanes", plan.kept_lanes(tkeep, tlast) & allowed);

    // A word has a message once it is longer than the parity.
    let parity = plan.code.n() - plan.code.k();
    let had_message = m.state("has_message", Signal::flag(false));
    let reached = counter.at(parity / plan.lanes) & keep.bit(parity % plan.lanes);
    let has_message = m.wire("has_message", &had_message | reached);
    m.update(&had_message, [restart, (take.clone(), has_message.clone())]);

    let well_formed = tlast & has_message & keep.equals(tkeep);
    let frame = Frame {
        malformed: m.hold("malformed", take, &!well_formed),
        end_beat: m.hold("end_beat", take, &counter.state),
        end_keep: m.hold("end_keep", take, &keep),
    };
    Framing { advance, last, claim: take.clone(), word_end, keep, frame }
}
