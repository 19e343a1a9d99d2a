//! Which frames may be called good.
//!
//! Decoding does not prove that a frame was sent. A cyclic code has its own words moved by a symbol, and
//! often their complements, and the sequence of a scrambler can be a codeword itself. So after a slip, a
//! change of polarity or the end of the signal, a frame can decode to a wrong message. The markers tell.

use super::check::{MOST_CLOCKS, Sighting};
use super::{FEWEST_BEATS, Feedback, Hunt};
use crate::circuit::{Module, Signal, always, bits_for, ports};
use crate::line::link::dispersal::GROUP_BITS;
use crate::line::queue::queue;
use crate::line::{Title, stage_with};
use crate::logic::BeatCounter;
use crate::stream::{Beat, Status, Stream};

/// The clocks without a beat after which the line has ended, so that no marker is waited for any longer.
pub(crate) const PATIENCE: usize = 512;

/// The frames that fail at the start of a lock before another place is tried.
const REJECTIONS: usize = 2;

/// In so many bits, a scrambled frame never repeats its symbols by chance.
const DEAD_BITS: usize = 128;

/// In fewer, any frame might.
const FEWEST_MIDDLE_BITS: usize = 32;

ports! {
    pub(in crate::line) struct Trust {
        /// the frame stood where it was expected
        trusted: Signal,
        /// it may not follow the frame before
        fresh: Signal,
    }
}

const BY_MARKERS: &str = "\
Lets each message go once the markers around its frame have been checked. A frame is trusted if the marker \
after it is seen. If that is missed it waits for the next one, since a burst hits one marker and a slip moves \
all. A frame between two missed markers is not trusted, and nor is one that is followed by a marker in the wrong \
place, or in which the line repeats one symbol.";

const BY_SYNC_BYTES: &str = "\
Tells each packet whether it follows the one before. It does not if the lock is new, or if the inverted sync \
bytes on the line have moved because whole packets were lost.";

/// Gives each message the [`Trust`] of its frame: on `every_beat`, or else on its last. So many frames are
/// `in_core` at full rate. It drives the wires of `feedback`.
pub(in crate::line) fn judge(
    m: &mut Module,
    (hunt, in_core, every_beat): (&Hunt, usize, bool),
    messages: Stream<Status>,
    (sighting, feedback): (Sighting, &Feedback),
) -> Stream<(Status, Trust)> {
    // The checks that are under way when the line is stopped still bring their entries.
    let under_way = MOST_CLOCKS.div_ceil((hunt.period / hunt.beat_bits).max(FEWEST_BEATS)) + 1;
    let (room, purpose) = (in_core + 3, if hunt.in_frame { BY_SYNC_BYTES } else { BY_MARKERS });
    let title = Title {
        name: "trust",
        summary: "Says which frames stood where they belong.",
        purpose: purpose.into(),
    };
    let (judged, answer) =
        stage_with(m, title, (messages, sighting), |m, messages, sighting, taken| {
            let (beat, status) = (*messages).clone();
            let (waiting, pop) = (m.forward("waiting", 1), m.forward("pop", 1));
            let (push, entry) = match hunt.in_frame {
                true => by_sync_bytes(m, hunt, &sighting),
                false => by_markers(m, hunt, &sighting, &waiting),
            };
            m.section("The frames that have been judged and have not left.");
            let frames = queue(m, ("frames", room + under_way), (&push, &entry), &pop);
            let trust = Trust {
                trusted: &frames.head.trusted | Signal::flag(hunt.in_frame),
                ..frames.head
            };
            let may_go =
                m.wire("may_go", frames.count.any() | (Signal::flag(!every_beat) & !&beat.last));
            m.drive(&waiting, &(&beat.valid & !&may_go));
            let (valid, ready) = (&beat.valid & &may_go, taken & may_go);
            m.drive(&pop, &(&beat.valid & &ready & &beat.last));
            let may_run = m.follow("may_run", &frames.count.below(room), "the queue has room");
            let (rejected, accepted) = first_frames(m, &pop, &status, &trust);
            let feedback = Feedback { may_run, rejected, accepted };
            (ready, messages.with((Beat { valid, ..beat }, (status, trust))), feedback)
        });
    feedback.drive(m, &answer);
    judged
}

/// Strobes: the first frames of a lock have all failed, and a frame has been good.
fn first_frames(
    m: &mut Module,
    leaves: &Signal,
    status: &Status,
    trust: &Trust,
) -> (Signal, Signal) {
    m.section("A lock on a false marker shows as frames that fail from the first on.");
    let good = m.wire("good", !&status.failed & &trust.trusted);
    let failures = m.state("failures", Signal::constant(bits_for(REJECTIONS), REJECTIONS));
    m.remark(
        &failures,
        format!("the frames of this lock, while all have failed; it stops at {REJECTIONS}"),
    );
    let before = m.wire("failures_before", failures.gated(&!&trust.fresh));
    let settled = Signal::constant(failures.width(), REJECTIONS);
    let next = (&good | before.is(REJECTIONS)).select(&settled, &before.incremented());
    m.update(&failures, [(leaves.clone(), next)]);
    let rejected = leaves & !&good & before.is(REJECTIONS - 1);
    (
        m.follow("rejected", &rejected, "the lock is in doubt"),
        m.follow("accepted", &(leaves & good), "it is not"),
    )
}

/// An entry for each frame, once its markers have spoken or the line has ended while the output is `waiting`.
fn by_markers(m: &mut Module, hunt: &Hunt, now: &Sighting, waiting: &Signal) -> (Signal, Trust) {
    m.section("The end of the line.");
    let silence = BeatCounter::new(m, "silence", PATIENCE);
    silence.run(m, &(&now.moving | !&silence.at_end), &now.moving);
    let gives_up = m.flag("gives_up", false, "the oldest frame is judged by what is known of it");
    m.update(&gives_up, [(always(), &silence.at_end & waiting & !&gives_up & !&now.moving)]);

    m.section("A marker decides first on a frame that has waited for it, and a clock later on the one that it ends.");
    let closes = m.follow("closes", &now.valid, "the marker after the open frame has been checked");
    let then = m.hold("marker", &now.valid, now);
    let stray =
        m.flag("stray", false, "a marker has stood in a wrong place since the last that was seen");
    m.update(
        &stray,
        [(&now.valid & &now.seen, Signal::flag(false)), (now.stray.clone(), always())],
    );
    let alive = is_alive(m, hunt, &now.alive, &closes);
    let open = m.flag("open", false, "a frame has begun, and has no entry");
    let held = m.flag("held", false, "the frame before it waits for a second marker");
    let led = m.hold("led", &closes, &then.seen);
    m.remark(&led, "the marker before the open frame was seen");
    let open_fresh = m.hold("open_fresh", &closes, &then.opens_lock);
    let held_fresh = m.hold("held_fresh", &closes, &open_fresh);

    let forced = m.wire("forced", &gives_up & waiting & !&now.valid & !&closes);
    let plausible = m.wire("plausible", &led & &alive);
    let holds = m.wire("holds", &closes & &open & !&then.seen & &plausible & &then.begins_frame);
    let frees_held = m.wire("frees_held", &held & (&now.valid | &forced));
    let frees_open = m.wire("frees_open", &open & ((&closes & !&holds) | (&forced & !&held)));
    m.update(&held, [(holds, always()), (frees_held.clone(), Signal::flag(false))]);
    m.update(
        &open,
        [(closes.clone(), then.begins_frame), (frees_open.clone(), Signal::flag(false))],
    );

    let middle = hunt.middle_beats() * hunt.beat_bits;
    let may_be_still = Signal::flag(!hunt.scrambled || middle < DEAD_BITS) & led;
    let held_is_sound = (&now.valid & &now.seen) | !(&stray | &now.stray);
    let open_is_sound = closes.select(&(then.seen & (alive | may_be_still)), &(plausible & !stray));
    let trusted = m.wire("trusted", frees_held.select(&held_is_sound, &open_is_sound));
    (
        &frees_held | frees_open,
        Trust { trusted, fresh: frees_held.select(&held_fresh, &open_fresh) },
    )
}

/// Whether the open frame has had more beats that `change` than errors could bring to a line that repeats one
/// symbol. Such a line is a codeword of many codes, also after the descrambler.
fn is_alive(m: &mut Module, hunt: &Hunt, change: &Signal, closes: &Signal) -> Signal {
    // A message of a few bytes has too few changes to tell.
    if hunt.edge() < hunt.reach || hunt.middle_beats() * hunt.beat_bits < FEWEST_MIDDLE_BITS {
        return always();
    }
    let beats_of_an_error = (2 * hunt.symbol_bits).div_ceil(hunt.beat_bits) + 1;
    let enough =
        (hunt.reach / hunt.symbol_bits * beats_of_an_error).min(hunt.middle_beats() / 2) + 1;
    let changes = m.register("changes", bits_for(enough));
    m.remark(
        &changes,
        format!("the beats in the middle of the open frame that change, up to {enough}"),
    );
    let alive = m.wire("alive", changes.is(enough));
    m.update(
        &changes,
        [
            (closes.clone(), Signal::zeros(changes.width())),
            (change & !&alive, changes.incremented()),
        ],
    );
    alive
}

/// An entry for each period as it begins. The frames are judged by their own sync bytes once they are decoded.
fn by_sync_bytes(m: &mut Module, hunt: &Hunt, now: &Sighting) -> (Signal, Trust) {
    let mut fresh = now.opens_lock.clone();
    if hunt.delay > 0 {
        m.section("The first frames out of the deinterleaver were not sent in this lock.");
        let age = m.register("age", bits_for(hunt.delay));
        m.remark(&age, format!("the periods since the lock began, up to {}", hunt.delay));
        let is_young = m.wire("is_young", !age.is(hunt.delay));
        let counting = [
            (&now.valid & &now.opens_lock, Signal::zeros(age.width())),
            (&now.valid & &is_young, age.incremented()),
        ];
        m.update(&age, counting);
        fresh = fresh | is_young;
    }
    // Only a deinterleaver that holds a whole group leaves time to warn the packets behind a gap.
    if hunt.in_groups && hunt.delay >= 1 << GROUP_BITS {
        m.section("A burst can invert one sync byte. A gap of whole packets puts two out of place in a group.");
        let number = m.state("packet", Signal::zeros(GROUP_BITS));
        m.remark(&number, "the number of the next packet in its group");
        let suspect =
            m.flag("suspect", true, "a sync byte has been out of place since the last group began");
        let is_first = m.wire("is_first", number.is(0));
        let misplaced = m.wire("misplaced", is_first.select(&now.seen, &now.opposite));
        let regroups = m.wire("regroups", &now.opposite & (&suspect | &is_first));
        let counted = regroups.select(&Signal::constant(GROUP_BITS, 1), &number.incremented());
        m.update(&number, [(now.valid.clone(), counted)]);
        m.update(
            &suspect,
            [(now.valid.clone(), &now.opens_lock | (!regroups & (&suspect | &misplaced)))],
        );
        fresh = fresh | (misplaced & suspect);
    }
    (&now.valid & &now.begins_frame, Trust { trusted: always(), fresh })
}
