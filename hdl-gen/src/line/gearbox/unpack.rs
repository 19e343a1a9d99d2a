//! The gearbox from a line to a core.

use super::{Shifter, Store, capacity, last_beat, unit_of};
use crate::circuit::{Module, Signal, Timed, always, bits_for, ports};
use crate::line::{Title, beat, stage};
use crate::logic::BeatCounter;
use crate::stream::{Beat, Stream};

/// Where the frames of the input are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Frames {
    /// One follows another from the reset on.
    Endless,
    /// The same up to a beat with `last`, whose rest is dropped.
    InPackets,
    /// Each has a [`Start`]. That comes once `lead` bits of the frame are here, and `gap` bits stand
    /// between a frame and the next.
    Marked { gap: usize, lead: usize },
}

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub in_bits: usize,
    pub out_bits: usize,
    pub frame_bits: usize,
    pub frames: Frames,
    /// The output stops between frames, so the store has room for a beat more, to be ready after that.
    pub pauses: bool,
    pub shifter: Shifter,
}

ports! {
    /// Where a frame begins on a line.
    pub(in crate::line) struct Start {
        /// a frame has begun, in this beat or just before
        begun: Signal as strobe,
        /// its bits up to the end of this beat
        frame_bits: Signal,
        /// they are all complemented
        inverted: Signal,
    }

    /// How a word stands in its packet.
    pub(in crate::line) struct Ending {
        /// with last: the word is the last of its packet
        ends_packet: Signal,
        /// with last: the packet ended before the word did
        cut_short: Signal,
    }

    struct Offer {
        /// the window holds a beat
        valid: Signal as strobe,
        /// it ends a frame
        last: Signal,
        /// its bits are complemented
        inverted: Option<Signal>,
    }
}

impl Shape {
    pub fn new([in_bits, out_bits]: [usize; 2], frame_bits: usize, frames: Frames) -> Self {
        Self { in_bits, out_bits, frame_bits, frames, pauses: false, shifter: Shifter::default() }
    }

    /// Whether the beats of the input are those of the output already.
    pub fn is_direct(&self) -> bool {
        self.unit() == self.in_bits && self.in_bits == self.out_bits
    }

    fn unit(&self) -> usize {
        match self.frames {
            Frames::Marked { .. } => 1,
            _ => unit_of([self.in_bits, self.out_bits, self.frame_bits]),
        }
    }

    fn beats(&self) -> usize {
        self.frame_bits.div_ceil(self.out_bits)
    }

    fn capacity(&self) -> usize {
        let wanted = match self.frames {
            Frames::Marked { lead, .. } => self.out_bits.max(lead),
            _ => self.out_bits,
        };
        let least = wanted.min(self.frame_bits) + self.in_bits - self.unit();
        // An input that would be too fast has gaps. The store then takes up a beat that comes early and a short
        // last beat, which is enough for an input that is slow enough on average.
        capacity::of_unpacker(self).unwrap_or(least + 2 * self.in_bits).max(least)
            + usize::from(self.pauses) * self.in_bits
    }

    fn purpose(&self) -> String {
        let Self { in_bits, out_bits, frame_bits, .. } = self;
        let frames = match self.frames {
            Frames::Endless => "The first begins with the first beat after the reset.",
            Frames::InPackets => {
                "What is left of a beat with `last` is dropped. If a packet ends too soon, so does \
                 its frame."
            }
            Frames::Marked { .. } => {
                "Each begins where `begun` and `frame_bits` say, and the bits between them are dropped."
            }
        };
        format!(
            "Cuts beats of {in_bits} bits into frames of {frame_bits} bits, and gives each in beats of \
             {out_bits}. {frames}"
        )
    }
}

/// The frames of `input`, each from the start of a beat. Those in packets come with their [`Ending`].
pub(in crate::line) fn unpack(
    m: &mut Module,
    name: &str,
    shape: &Shape,
    input: Stream<Option<Start>>,
) -> Stream<Option<Ending>> {
    let summary = "Starts each frame on a new beat.";
    stage(m, Title { name, summary, purpose: shape.purpose() }, input, |m, input, taken| {
        m.section("Where in the frame we are.");
        let counter = BeatCounter::new(m, "beat", shape.beats());
        match shape.is_direct() {
            true => direct(m, shape, &counter, input, taken),
            false => geared(m, shape, &counter, input, taken),
        }
    })
}

type Unpacked = (Signal, Timed<(Beat, Option<Ending>)>);

fn direct(
    m: &mut Module,
    shape: &Shape,
    counter: &BeatCounter,
    input: Timed<(Beat, Option<Start>)>,
    taken: Signal,
) -> Unpacked {
    let Beat { valid, symbols, last, .. } = input.0.clone();
    let ending = (shape.frames == Frames::InPackets)
        .then(|| Ending { cut_short: &last & !&counter.at_end, ends_packet: last });
    let last = ending.iter().fold(counter.at_end.clone(), |last, own| last | &own.ends_packet);
    let last = m.wire("ends_frame", last);
    counter.run(m, &(&valid & &taken), &last);
    (taken, input.with((beat(valid, symbols, last), ending)))
}

fn geared(
    m: &mut Module,
    shape: &Shape,
    counter: &BeatCounter,
    input: Timed<(Beat, Option<Start>)>,
    taken: Signal,
) -> Unpacked {
    let (line, start) = &*input;
    let final_bits = last_beat(shape.frame_bits, shape.out_bits);
    let store = Store::new(m, shape.capacity(), shape.unit());
    let (advance, take) = (m.forward("advance", 1), m.forward("take", 1));
    m.remark(&advance, "the registers behind the store move on");
    m.update(&store.bits, [(take.clone(), store.after(&line.symbols, shape.in_bits))]);

    m.section("The next beat.");
    let at_end = &counter.at_end;
    let mut valid = at_end.select(&store.holds(final_bits), &store.holds(shape.out_bits));
    let wanted = at_end.select(&store.units(final_bits), &store.units(shape.out_bits));
    let (mut last, mut room_if_given) = (at_end.clone(), store.room.plus(&wanted));
    let mut ending = None;
    if shape.frames == Frames::InPackets {
        let (own, room) = packet_end(m, (shape, &store), at_end, [&take, &line.last]);
        (valid, last) = (valid | &own.ends_packet, last | &own.ends_packet);
        room_if_given = own.ends_packet.select(&room, &room_if_given);
        ending = Some(own);
    }
    let in_frame = start.as_ref().map(|_| m.flag("in_frame", false, "a frame is being given"));
    let valid = m.wire("offered", in_frame.iter().fold(valid, |valid, own| valid & own));
    let (give, last) = (m.wire("give", &valid & &advance), m.wire("ends_frame", last));
    counter.run(m, &give, &last);
    let room = m.wire("room_after_output", give.select(&room_if_given, &store.room));
    let (mut ready, room_if_taken) = store.fits(m, &room, &store.units(shape.in_bits));

    let (mut restart, mut inverted) = (None, None);
    if let (Some(start), Some(in_frame)) = (start, in_frame) {
        let free = m.wire("between_frames", !&in_frame | (give & &last));
        let next = next_frame(m, (shape, &store), start, [&take, &free]);
        m.update(&in_frame, [(free.clone(), next.is_known.clone())]);
        inverted = Some(m.hold("inverted", &free, &next.inverted));
        ready = (ready | !in_frame) & !next.is_blocked;
        restart = Some((free, next.room));
    }
    let ready = m.wire("has_room", ready);
    m.drive(&take, &(&line.valid & &ready));
    m.update(&store.room, restart.into_iter().chain([(take, room_if_taken), (always(), room)]));

    let offer = input.after(1, (Offer { valid, last, inverted }, ending));
    let window = (shape.shifter, [shape.out_bits, final_bits]);
    let output = store.output(m, window, &offer, [&advance, &taken], |(bits, (offer, ending))| {
        let Offer { valid, last, inverted } = offer;
        let bits = inverted.iter().fold(bits, |bits, own| bits ^ own.repeat(shape.out_bits));
        (beat(valid, bits, last), ending)
    });
    (ready, output)
}

/// Whether the next beat is the last of its packet, and if so the room that it leaves in the store.
fn packet_end(
    m: &mut Module,
    (shape, store): (&Shape, &Store),
    at_end: &Signal,
    [take, last]: [&Signal; 2],
) -> (Ending, Signal) {
    m.section("A packet ends with the word that ends in its last beat.");
    let lasts = m.register("lasts", store.capacity.div_ceil(shape.in_bits));
    m.remark(&lasts, "the beats in the store that end a packet, the newest lowest");
    m.update(&lasts, [(take.clone(), lasts.shifted_in(last))]);
    let final_bits = last_beat(shape.frame_bits, shape.out_bits);
    let (mut ends, mut cut) = (Signal::flag(false), Signal::flag(false));
    let mut room = store.units(store.capacity);
    for (age, flagged) in lasts.bits().into_iter().enumerate() {
        // The newer beats belong to the next packet.
        let newer = age * shape.in_bits;
        let has = |bits: usize| store.holds(newer + bits);
        let flagged = m.wire(&format!("packet_ends_in_{age}"), flagged & has(store.unit));
        let goes_on =
            at_end.select(&has(final_bits + shape.in_bits), &has(shape.out_bits + store.unit));
        ends = ends | (&flagged & !goes_on);
        cut = cut | (&flagged & !has(final_bits));
        room = flagged.select(&store.units(store.capacity - newer), &room);
    }
    let ends_packet = m.wire("ends_packet", ends);
    let cut_short = m.wire("cut_short", at_end.select(&cut, &ends_packet));
    (Ending { ends_packet, cut_short }, m.wire("room_after_packet", room))
}

/// The frame that follows the present one, as it stands after this clock.
struct NextFrame {
    is_known: Signal,
    /// The room below its first bit.
    room: Signal,
    inverted: Signal,
    /// The beat on the input has a start, and the start before it still waits.
    is_blocked: Signal,
}

fn next_frame(
    m: &mut Module,
    (shape, store): (&Shape, &Store),
    start: &Start,
    [take, free]: [&Signal; 2],
) -> NextFrame {
    m.section("The start of a frame may come while the one before is still being given.");
    let waits = m.flag("start_waits", false, "the next frame has begun");
    let below = m.register("next_room", bits_for(store.capacity));
    let is_known = m.wire("next_is_known", &waits | (take & &start.begun));
    let first = store.units(store.capacity).minus(&start.frame_bits.resize(below.width()));
    let later = take.select(&below.minus(&store.units(shape.in_bits)), &below);
    let room = m.wire("next_room_d", waits.select(&later, &first));
    m.update(&below, [(always(), room.clone())]);
    m.update(&waits, [(always(), &is_known & !free)]);
    let kept = m.hold("next_inverted", &!&waits, &start.inverted);
    NextFrame {
        is_known,
        room,
        inverted: waits.select(&kept, &start.inverted),
        is_blocked: &waits & &start.begun,
    }
}
