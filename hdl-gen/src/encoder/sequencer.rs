//! The input side of the encoder. It puts the message first in the word.

use super::register_beat;
use crate::Plan;
use crate::circuit::{Circuit, Module, Signal, always};
use crate::logic::{BeatCounter, keep_lanes};

const PURPOSE: &str = "\
Gives the beats of a word: those of the message, then empty ones for the parity. A message whose \
tlast comes late is cut, and the beats up to that tlast are dropped.";

pub(super) fn sequencer(plan: &Plan) -> Circuit {
    let (k, lanes, variable) = (plan.code.k(), plan.lanes, plan.options.variable_length);
    let early = if variable { "" } else { " One whose tlast comes early is padded with zeros." };
    let mut m = plan.module("sequencer", format!("{PURPOSE}{early}"));
    let symbols = m.input("in_symbols", plan.beat_bits(), "the symbols of a beat");
    let tkeep = m.input("in_keep", plan.keep_bits(), "with in_last: the lanes in use");
    let valid = m.input("in_valid", 1, "a beat is offered");
    let tlast = m.input("in_last", 1, "it ends a message");
    let go = m.input("go", 1, "the output beat is taken");
    let go_next = m.input("go_next", 1, "go of the next clock");

    m.section("Where in the word we are.");
    let ready = m.state("ready", Signal::flag(true));
    let in_parity = m.state("in_parity", Signal::flag(false));
    let padding =
        if variable { Signal::flag(false) } else { m.state("padding", Signal::flag(false)) };
    let dropping = m.state("dropping", Signal::flag(false));
    let counter = BeatCounter::new(&mut m, "message_beat", k.div_ceil(lanes));
    let message_beat = m.wire("message_beat", (&valid & &ready & !&dropping) | (&go & &padding));
    let parity_beat = m.wire("parity_beat", &go & &in_parity);
    let ending = m.wire("ending", &counter.at_end | (Signal::flag(variable) & &tlast));
    counter.run(&mut m, &message_beat, &ending);

    // The lanes that the message has if this is its last beat.
    let mut end_lanes = Signal::ones((k - 1) % lanes + 1).resize(lanes);
    if variable {
        end_lanes = m.wire(
            "end_lanes",
            plan.kept_lanes(&tkeep, &tlast) & (end_lanes | (!&counter.at_end).repeat(lanes)),
        );
    }
    let tail = Tail::new(&mut m, plan, &end_lanes, &message_beat, &parity_beat);
    let parity_next =
        (&message_beat & &ending & !&tail.within_beat) | (&in_parity & !(&go & &tail.last));
    let parity_next = m.wire("in_parity_d", parity_next);
    let mut pad_next = Signal::flag(false);
    if !variable {
        pad_next =
            m.wire("padding_d", message_beat.select(&(!&ending & (&padding | &tlast)), &padding));
        m.update(&padding, [(always(), pad_next.clone())]);
    }
    m.update(&in_parity, [(always(), parity_next.clone())]);
    m.update(&dropping, [(&valid & &ready, !&tlast & (&dropping | &counter.at_end))]);
    m.update(&ready, [(always(), go_next & !parity_next & !pad_next)]);

    m.section("The lanes of the beat.");
    let last = m.wire("last", in_parity.select(&tail.last, &(&ending & tail.within_beat)));
    let message = m.wire("message", ((!ending).repeat(lanes) | end_lanes).gated(&!&in_parity));
    let symbols = keep_lanes(&symbols, &message.gated(&!padding));
    let keep = (!&last).repeat(lanes) | in_parity.select(&tail.held_keep, &tail.keep);
    m.output("in_ready", &ready, "the beat is taken");
    register_beat(&mut m, &go, message_beat | parity_beat, [symbols, message, keep, last]);
    m.finish()
}

/// Where the parity ends. Where the length is fixed, all but `last` are constants.
struct Tail {
    /// With the last beat of the message: the parity fits into it.
    within_beat: Signal,
    /// With the last beat of the message: the lanes of the last beat of the word.
    keep: Signal,
    /// The same, during the parity.
    held_keep: Signal,
    /// This is the last beat of the parity.
    last: Signal,
}

impl Tail {
    fn new(
        m: &mut Module,
        plan: &Plan,
        end_lanes: &Signal,
        message_beat: &Signal,
        parity_beat: &Signal,
    ) -> Self {
        let (parity, lanes) = (plan.code.n() - plan.code.k(), plan.lanes);
        let (whole, rest) = (parity / lanes, parity % lanes);
        // The message's lanes, followed by the parity that is left over after its whole beats.
        let filled = Signal::concat([Signal::ones(rest), end_lanes.clone()]).resize(2 * lanes);
        let [first, second] = filled.split([lanes, lanes]);
        let spills = second.bit(0);
        let keep = m.wire("end_keep", spills.select(&second, &first));

        let longest = whole + usize::from(!spills.is_all(false));
        let counter = BeatCounter::new(m, "parity_beat", longest.max(1));
        let mut last = counter.at_end.clone();
        if !spills.is_constant() && whole > 0 {
            let spilled = m.hold("spilled", message_beat, &spills);
            last = m.wire("parity_ending", last | (!spilled & counter.at(whole - 1)));
        }
        counter.run(m, parity_beat, &last);
        let held_keep = m.hold("end_keep", message_beat, &keep);
        Self { within_beat: Signal::flag(whole == 0) & !spills, keep, held_keep, last }
    }
}
