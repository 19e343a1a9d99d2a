//! The input side of the encoder. It puts the message first in the word.

use super::{Go, Open, Pipeline};
use crate::circuit::{Module, Signal, Timed, always, bits_for, ports};
use crate::logic::keep_lanes;
use crate::spec::{Decision, FrameLayout, Frames, Variant};
use crate::stream::Selector;
use crate::stream::{Beat, Link, Ready, Stream, kept_lanes};

const PURPOSE: &str = "\
Gives the beats of a word: those of the message, then empty ones for the parity. A message whose \
tlast comes late is cut, and the beats up to that tlast are dropped.";

#[derive(Clone, Copy)]
pub(crate) struct Spec {
    /// The bits of `tkeep`, where it gives the length of a message.
    pub keep_bits: Option<usize>,
    /// Finding the first gap in them takes a clock of its own.
    pub pipelined: bool,
}

pub(crate) const MESSAGE_END: Decision<Spec> = Decision {
    stage: "encoder_message_end",
    applies: |spec| spec.keep_bits.is_some_and(|bits| bits > 1),
    variants: &[
        // The search for the gap stands before about nine levels of gates that decide the next state.
        Variant {
            name: "same-clock",
            summary: "the first gap in tkeep is found as the beat comes in",
            penalty: |spec, technology| {
                technology.slowdown(9 + bits_for(spec.keep_bits.unwrap_or(1) - 1))
            },
            ..Variant::PLAIN
        },
        Variant {
            name: "pipelined",
            summary: "finding the first gap in tkeep takes a clock of its own",
            apply: |spec| spec.pipelined = true,
            ..Variant::PLAIN
        },
    ],
};

ports! {
    /// A beat whose lanes are not yet known.
    struct Early {
        /// there is a beat
        valid: Signal as strobe,
        /// what came in
        symbols: Signal,
        /// the message ends here
        ending: Signal,
        /// it is over
        in_parity: Signal,
        /// the word ends here
        last: Signal,
        /// the number of its code
        code: Option<Signal>,
    }
}

pub(super) fn sequencer(
    m: &mut Module,
    codes: &Frames,
    spec: Spec,
    input: Stream<()>,
) -> Pipeline<Open> {
    m.stage("sequencer", "Puts the message first, and adds the beats for the parity.");
    let back = Go { go: m.forward("go", 1), go_next: m.forward("go_next", 1) };
    let beat = input.forward.clone().map(|(beat, ())| beat);
    let early =
        if beat.keep.is_some() { "" } else { " One whose tlast comes early is padded with zeros." };
    let (purpose, inputs) = (format!("{PURPOSE}{early}"), (beat, back.clone()));
    let (ready, forward) =
        m.child("sequencer", purpose, &inputs, |m, (beat, go)| body(m, codes, spec, &beat, &go));
    input.answer(m, &ready);
    Link { forward, back }
}

fn body(
    m: &mut Module,
    codes: &Frames,
    spec: Spec,
    beat: &Timed<Beat>,
    Go { go, go_next }: &Go,
) -> (Ready, Timed<Open>) {
    let Beat { valid, symbols, keep: tkeep, last: tlast, code } = (**beat).clone();
    let (lanes, variable) = (codes.lanes, tkeep.is_some());
    let selector = Selector::new(m, codes, &code);
    let code = selector.code.clone();
    m.section("Where in the word we are.");
    let ready = m.flag("ready", false, "the encoder moves on, and a beat of the message is due");
    let in_parity = m.flag("in_parity", false, "the message is over, and the input waits");
    let padding = match variable {
        true => Signal::flag(false),
        false => {
            m.flag("padding", false, "tlast came early: zero beats follow, and the input waits")
        }
    };
    let dropping = m.flag("dropping", false, "tlast is late: the beats up to it are thrown away");
    let counter = codes.counter(m, "message_beat", &code, |own| own.k.div_ceil(lanes));
    let message_beat = m.wire("message_beat", (&valid & &ready & !&dropping) | (go & &padding));
    let parity_beat = m.wire("parity_beat", go & &in_parity);
    let ending = m.wire("ending", &counter.at_end | (Signal::flag(variable) & &tlast));
    counter.run(m, &message_beat, &ending);

    // The lanes that the message has if this is its last beat.
    let final_lanes = |own: &FrameLayout| Signal::ones((own.k - 1) % lanes + 1).resize(lanes);
    let mut end_lanes = codes.choose(m, "final_lanes", &code, |_, own| final_lanes(own));
    let allowed = &end_lanes | (!&counter.at_end).repeat(lanes);
    if let Some(tkeep) = &tkeep {
        end_lanes = m.wire("end_lanes", kept_lanes(tkeep, &tlast) & &allowed);
    }
    let tail = {
        let end_lanes =
            |own: &FrameLayout| if variable { end_lanes.clone() } else { final_lanes(own) };
        Tail::new(m, codes, &code, end_lanes, [&message_beat, &parity_beat])
    };
    let parity_next =
        (&message_beat & &ending & !&tail.within_beat) | (&in_parity & !(go & &tail.last));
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
    selector.run(m, &message_beat, &((&message_beat | &parity_beat) & &last));
    if let Some(tkeep) = tkeep.filter(|_| spec.pipelined) {
        let marked = Signal::concat([always(), tkeep.slice(1, lanes - 1)]);
        let runs = (runs_in_groups(&marked, m.lut_inputs()) | (!tlast).repeat(lanes)) & allowed;
        let runs = m.hold("runs", &message_beat, &runs);
        m.remark(&runs, "the lanes in use, up to the first gap within each group");
        let early =
            Early { valid: message_beat | parity_beat, symbols, ending, in_parity, last, code };
        let open =
            m.pipe_if("early", go, &beat.with(early)).map(|early| late(m, codes, early, &runs));
        return (Ready { ready }, m.pipe_if("", go, &open));
    }
    let message = m.wire("message", ((!ending).repeat(lanes) | end_lanes).gated(&!&in_parity));
    let symbols = keep_lanes(&symbols, &message.gated(&!padding));
    let keep = (!&last).repeat(lanes) | in_parity.select(&tail.held_keep, &tail.keep);
    let open = Open { valid: message_beat | parity_beat, symbols, message, keep, last, code };
    m.section("The registered beat.");
    (Ready { ready }, m.pipe_if("", go, &beat.with(open)))
}

/// For each lane, whether it is `marked`, and all before it in its `group` of so many lanes.
fn runs_in_groups(marked: &Signal, group: usize) -> Signal {
    let run = |lane: usize| marked.slice(lane - lane % group, lane % group + 1).all();
    Signal::concat((0..marked.width()).map(run))
}

/// The lanes of an `early` beat, from the [`runs_in_groups`] of the latest beat of the message.
fn late(m: &mut Module, codes: &Frames, early: Early, runs: &Signal) -> Open {
    let (Early { valid, symbols, ending, in_parity, last, code }, lanes) = (early, codes.lanes);
    let group = m.lut_inputs();
    let used = |lane: usize| {
        let before = (group - 1..lane).step_by(group).map(|end| runs.bit(end));
        Signal::concat(before.chain([runs.bit(lane)])).all()
    };
    let end_lanes = m.wire("used_lanes", Signal::concat((0..lanes).map(used)));
    let keep = (!&last).repeat(lanes)
        | codes.choose(m, "end_keep", &code, |_, own| Tail::lanes(own, &end_lanes).1);
    let message = m.wire("message", ((!ending).repeat(lanes) | end_lanes).gated(&!in_parity));
    Open { valid, symbols: keep_lanes(&symbols, &message), message, keep, last, code }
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
    /// Whether the parity takes one beat more than it has whole beats, and the lanes of its last.
    fn lanes(own: &FrameLayout, end_lanes: &Signal) -> (Signal, Signal) {
        let (lanes, rest) = (own.lanes, (own.n - own.k) % own.lanes);
        // The message's lanes, followed by the parity that is left over after its whole beats.
        let filled = Signal::concat([Signal::ones(rest), end_lanes.clone()]).resize(2 * lanes);
        let [first, second] = filled.split([lanes, lanes]);
        (second.bit(0), second.bit(0).select(&second, &first))
    }

    fn new(
        m: &mut Module,
        codes: &Frames,
        code: &Option<Signal>,
        end_lanes: impl Fn(&FrameLayout) -> Signal,
        [message_beat, parity_beat]: [&Signal; 2],
    ) -> Self {
        let whole = |own: &FrameLayout| (own.n - own.k) / own.lanes;
        let spills = |own: &FrameLayout| Self::lanes(own, &end_lanes(own)).0;
        let keep = codes.choose(m, "end_keep", code, |_, own| Self::lanes(own, &end_lanes(own)).1);
        let keep = m.wire("end_keep", keep);

        let longest =
            |own: &FrameLayout| (whole(own) + usize::from(!spills(own).is_all(false))).max(1);
        let counter = codes.counter(m, "parity_beat", code, longest);
        let mut last = counter.at_end.clone();
        let early =
            |own: &FrameLayout| whole(own).checked_sub(1).filter(|_| !spills(own).is_constant());
        if codes.any(|own| early(own).is_some()) {
            let spills = codes.choose(m, "spills", code, |_, own| spills(own));
            let spilled = m.hold("spilled", message_beat, &spills);
            let whole_beats = codes.at(m, "final_whole_beat", &counter, code, early);
            last = m.wire("parity_ending", last | (!spilled & whole_beats));
        }
        counter.run(m, parity_beat, &last);
        let held_keep = m.hold("end_keep", message_beat, &keep);
        let within =
            |_: &mut Module, own: &FrameLayout| Signal::flag(whole(own) == 0) & !spills(own);
        Self { within_beat: codes.choose(m, "within_beat", code, within), keep, held_keep, last }
    }
}
