//! The gearbox from a core to a line.

use super::capacity::Traffic;
use super::{Shifter, Store, last_beat, unit_of};
use crate::circuit::{Module, Ports, Signal, Timed, always, bits_for, ports};
use crate::line::queue::queue;
use crate::line::{Title, beat, changed, difference, stage};
use crate::logic::keep_lanes;
use crate::stream::{Beat, Status, Stream};

/// Which frames end a packet, so that the rest of their last beat is filled with zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Padded {
    None,
    All,
    /// Those that come with `ends_packet`.
    Some,
}

#[derive(Clone)]
pub(crate) struct Shape {
    pub in_bits: usize,
    pub out_bits: usize,
    /// The bits from the end of one frame to the end of the next.
    pub frame_bits: usize,
    /// The bits in the input beats with `last` and with `ends_marker`.
    pub last_bits: usize,
    pub marker_end_bits: usize,
    pub padded: Padded,
    /// The bits that come in each clock of a frame, if nothing waits.
    pub supply: Vec<usize>,
    /// A frame may take the first number of clocks over the second.
    pub time: [usize; 2],
    pub shifter: Shifter,
}

ports! {
    /// What goes with the beats of a frame.
    #[derive(Default)]
    pub(in crate::line) struct Beside {
        /// of the word that ends in this beat
        status: Option<Status>,
        /// with last: the frame ends its packet
        ends_packet: Option<Signal>,
        /// the beat is the last of a marker
        ends_marker: Option<Signal>,
    }

    struct Offer {
        /// the window holds a beat
        valid: Signal as strobe,
        /// a frame ends in it
        last: Signal,
        /// its parts that are not padding
        used: Option<Signal>,
    }
}

impl Shape {
    /// For frames that start on a new beat each, after a marker that does so too. It keeps up with the
    /// slower of its two sides.
    pub fn of_frames([in_bits, out_bits]: [usize; 2], [marker, frame]: [usize; 2]) -> Self {
        let beats = |bits: usize| (0..bits).step_by(in_bits).map(move |at| in_bits.min(bits - at));
        Self {
            in_bits,
            out_bits,
            frame_bits: marker + frame,
            last_bits: last_beat(frame, in_bits),
            marker_end_bits: beats(marker).next_back().unwrap_or(in_bits),
            padded: Padded::None,
            supply: beats(marker).chain(beats(frame)).collect(),
            time: [0, 1],
            shifter: Shifter::default(),
        }
    }

    /// For an input whose beats are all full.
    pub fn of_line(widths: [usize; 2], frame_bits: usize) -> Self {
        Self { frame_bits, ..Self::of_frames(widths, [0, widths[0]]) }
    }

    /// Whether the beats of the input are those of the output already.
    pub fn is_direct(&self) -> bool {
        let full = |bits| bits == self.out_bits;
        full(self.in_bits)
            && full(self.marker_end_bits)
            && (full(self.last_bits) || self.padded == Padded::All)
    }

    fn unit(&self) -> usize {
        unit_of([self.in_bits, self.out_bits, self.last_bits, self.marker_end_bits])
    }

    fn capacity(&self) -> usize {
        let cases: &[bool] = match self.padded {
            Padded::None => &[false],
            Padded::All => &[true],
            Padded::Some => &[false, true],
        };
        let Self { out_bits, time, .. } = *self;
        let traffic =
            |&padded| Traffic { supply: &self.supply, out_bits, unit: self.unit(), padded, time };
        cases.iter().map(traffic).map(|own| own.capacity()).fold(self.in_bits, usize::max)
    }

    fn purpose(&self) -> String {
        let Self { in_bits, out_bits, frame_bits, .. } = self;
        let padding = match self.padded {
            Padded::None => "",
            Padded::All => " The rest of that beat is zero.",
            Padded::Some => " If the frame ends a packet, the rest of that beat is zero.",
        };
        format!(
            "Joins beats of up to {in_bits} bits into beats of {out_bits}. `last` is set in each beat in \
             which a frame of {frame_bits} bits ends.{padding}"
        )
    }
}

/// The bits of `input` without its gaps. `last` marks the beats in which a frame ends.
pub(in crate::line) fn pack(
    m: &mut Module,
    name: &str,
    shape: &Shape,
    input: Stream<Beside>,
) -> Stream<Beside> {
    if shape.is_direct() {
        return changed(input, |beat, beside| (beat, Beside { ends_marker: None, ..beside }));
    }
    let title =
        Title { name, summary: "Closes the gaps between frames.", purpose: shape.purpose() };
    stage(m, title, input, |m, input, taken| body(m, shape, input, taken))
}

fn body(
    m: &mut Module,
    shape: &Shape,
    input: Timed<(Beat, Beside)>,
    taken: Signal,
) -> (Signal, Timed<(Beat, Beside)>) {
    let (given, Beside { status, ends_packet, ends_marker }) = (*input).clone();
    let store = Store::new(m, shape.capacity(), shape.unit());
    let [advance, take, give] = ["advance", "take", "give"].map(|name| m.forward(name, 1));
    m.remark(&advance, "the registers behind the store move on");
    let short = [(Some(given.last.clone()), shape.last_bits), (ends_marker, shape.marker_end_bits)];
    let (mut size, mut shifted) =
        (store.units(shape.in_bits), store.after(&given.symbols, shape.in_bits));
    for (when, bits) in short.into_iter().filter(|&(_, bits)| bits != shape.in_bits) {
        let when = when.expect("a short beat is marked");
        size = when.select(&store.units(bits), &size);
        shifted = when.select(&store.after(&given.symbols, bits), &shifted);
    }
    m.update(&store.bits, [(take.clone(), shifted)]);

    m.section("The frames whose ends are in the store.");
    let position = Position::new(m, shape);
    let ends_packet = ends_packet.or((shape.padded == Padded::All).then(always));
    let mut oldest = Beside { status, ends_packet, ends_marker: None };
    if oldest.pack().width() > 0 {
        let (push, pop) = (&take & &given.last, &give & &position.ending);
        let depth = store.capacity.div_ceil(shape.frame_bits);
        oldest = queue(m, ("ends", depth), (&push, &oldest), &pop).head;
    }
    let closing =
        oldest.ends_packet.as_ref().map_or(Signal::flag(false), |own| own & &position.ending);
    let closing = m.wire("closing", closing);
    m.remark(&closing, "the next beat is the last of a packet");

    m.section("The next beat.");
    let valid = m.wire("offered", store.holds(shape.out_bits) | &closing);
    m.drive(&give, &(&valid & &advance));
    position.run(m, &give, &closing);
    let (tail, used) = position.tail(&store, &closing);
    let room_if_given = store.room.plus(&closing.select(&tail, &store.units(shape.out_bits)));
    let room = m.wire("room_after_output", give.select(&room_if_given, &store.room));
    let (ready, room_if_taken) = store.fits(m, &room, &size);
    m.drive(&take, &(&given.valid & &ready));
    m.update(&store.room, [(take, room_if_taken), (always(), room)]);

    let beside = Beside {
        status: oldest.status.map(|status| status.unpack(&status.pack().gated(&position.ending))),
        ends_packet: (shape.padded == Padded::Some).then_some(closing),
        ends_marker: None,
    };
    let used = used.map(|used| m.wire("used", used));
    let offer = input.after(1, (Offer { valid, last: position.ending.clone(), used }, beside));
    let window = (shape.shifter, [shape.out_bits, position.shortest_beat()]);
    let output = store.output(m, window, &offer, [&advance, &taken], |(bits, (offer, beside))| {
        let Offer { valid, last, used } = offer;
        (beat(valid, used.iter().fold(bits, |bits, used| keep_lanes(&bits, used)), last), beside)
    });
    (ready, output)
}

/// Where the output is in its frame.
struct Position<'a> {
    shape: &'a Shape,
    /// The frame ends in the next beat.
    ending: Signal,
    /// What is left of the frame, in steps of so many bits.
    left: Signal,
    step: usize,
}

impl<'a> Position<'a> {
    fn new(m: &mut Module, shape: &'a Shape) -> Self {
        let Shape { frame_bits, out_bits, .. } = *shape;
        // Where packets end anywhere, what is left is added to the room of the store.
        let step = match shape.padded {
            Padded::Some => shape.unit(),
            _ => unit_of([frame_bits, out_bits]),
        };
        let left =
            m.state("left", Signal::constant(bits_for(frame_bits / step), frame_bits / step));
        m.remark(&left, format!("what has yet to leave of this frame, in units of {step} bits"));
        let ending = m.flag("ending", frame_bits <= out_bits, "the frame ends in the next beat");
        Self { shape, ending, left, step }
    }

    fn run(&self, m: &mut Module, give: &Signal, closing: &Signal) {
        let [frame, beat] =
            [self.shape.frame_bits, self.shape.out_bits].map(|bits| bits / self.step);
        let (left, width) = (&self.left, self.left.width());
        let constant = |value: usize| Signal::constant(width, value);
        let change = self.ending.select(&constant(frame - beat), &difference(width, [0, beat]));
        let restart = give & closing;
        m.update(left, [(restart.clone(), constant(frame)), (give.clone(), left.plus(&change))]);
        let [again, soon] =
            [(2 * beat + 1).saturating_sub(frame), 2 * beat + 1].map(|own| left.below(own));
        let next = self.ending.select(&again, &soon);
        m.update(&self.ending, [(restart, Signal::flag(frame <= beat)), (give.clone(), next)]);
    }

    /// The fewest bits that a beat has before its padding. All others have a multiple of this.
    fn shortest_beat(&self) -> usize {
        let Shape { frame_bits, out_bits, padded, .. } = *self.shape;
        match padded {
            Padded::None => out_bits,
            Padded::All => last_beat(frame_bits, out_bits),
            Padded::Some => unit_of([frame_bits, out_bits]),
        }
    }

    /// The units in the last beat of a packet, and the equal parts of the next beat that are in use.
    fn tail(&self, store: &Store, closing: &Signal) -> (Signal, Option<Signal>) {
        let Shape { frame_bits, out_bits, padded, .. } = *self.shape;
        let starts = (0..out_bits).step_by(unit_of([frame_bits, out_bits]));
        let used = |reaches: &dyn Fn(usize) -> Signal| {
            Signal::concat(starts.map(|at| if at == 0 { always() } else { !closing | reaches(at) }))
        };
        match self.shortest_beat() {
            bits if bits == out_bits => (store.units(bits), None),
            bits if padded == Padded::All => {
                (store.units(bits), Some(used(&|at| Signal::flag(at < bits))))
            }
            _ => {
                let tail = self.left.resize(bits_for(out_bits / self.step));
                let used = used(&|at| !tail.below(at / self.step + 1));
                (tail.resize(store.room.width()), Some(used))
            }
        }
    }
}
