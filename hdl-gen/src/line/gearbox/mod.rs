//! Gearboxes, which carry a string of bits from beats of one width into beats of another.
//!
//! Both kinds shift the beats that come into a register, the *store*, and take the beats that leave from
//! a window onto it. They count in *units*: the most bits that divide every length that they meet.
//!
//! | file | job |
//! |---|---|
//! | `unpack` | from a line to the beats of a core, in which each word starts anew |
//! | `pack` | the way back |
//! | `capacity` | how large a store must be so that the line never waits |
//! | `window` | the shifter |

mod capacity;
pub(crate) mod pack;
pub(crate) mod unpack;
mod window;

pub(crate) use self::window::Shifter;
pub(super) use self::window::{Window, window};
use crate::circuit::{Module, Ports, Signal, Timed, bits_for};
use crate::stream::Beat;

/// The greatest common divisor of `lengths`.
pub(crate) fn unit_of(lengths: impl IntoIterator<Item = usize>) -> usize {
    lengths.into_iter().fold(0, |mut a, mut b| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    })
}

/// The bits in the last beat of so many `bits`.
fn last_beat(bits: usize, width: usize) -> usize {
    (bits - 1) % width + 1
}

/// The register of a gearbox. All lengths that it is given are in bits.
struct Store {
    /// The newest bits are highest.
    bits: Signal,
    /// The units below the oldest bit that has yet to leave.
    room: Signal,
    capacity: usize,
    unit: usize,
}

impl Store {
    fn new(m: &mut Module, capacity: usize, unit: usize) -> Self {
        let bits = m.register("store", capacity);
        m.remark(&bits, "the latest bits, the newest highest");
        let room = m.state("room", Signal::constant(bits_for(capacity / unit), capacity / unit));
        m.remark(
            &room,
            format!("the units of {unit} bits below the oldest bit that has yet to leave"),
        );
        Self { bits, room, capacity, unit }
    }

    /// So many bits as a number of units.
    fn units(&self, bits: usize) -> Signal {
        Signal::constant(self.room.width(), bits / self.unit)
    }

    /// Whether so many `bits` or more have yet to leave.
    fn holds(&self, bits: usize) -> Signal {
        match self.capacity.checked_sub(bits) {
            Some(room) => self.room.below(room / self.unit + 1),
            None => Signal::flag(false),
        }
    }

    /// Whether `room` is enough for a beat of so many `units`, and the room that it would leave.
    fn fits(&self, m: &mut Module, room: &Signal, units: &Signal) -> (Signal, Signal) {
        let width = room.width();
        let rest = m.wire("room_less_beat", room.resize(width + 1).minus(&units.resize(width + 1)));
        (m.wire("fits", !rest.top_bit()), rest.slice(0, width))
    }

    /// The store after the low `bits` of `beat` have come in.
    fn after(&self, beat: &Signal, bits: usize) -> Signal {
        Signal::concat([self.bits.slice(bits, self.capacity - bits), beat.slice(0, bits)])
    }

    /// The beats that `finish` makes of the oldest `width` bits and of what stands `beside` them. The store
    /// holds at least `fewest` bits whenever those count. It drives `advance`, with which the beats move on.
    fn output<T: Ports, U: Ports>(
        &self,
        m: &mut Module,
        (shifter, [width, fewest]): (Shifter, [usize; 2]),
        beside: &Timed<T>,
        [advance, taken]: [&Signal; 2],
        finish: impl FnOnce((Signal, T)) -> (Beat, U),
    ) -> Timed<(Beat, U)> {
        m.section("The window onto the oldest bits.");
        let most = (self.capacity - fewest) / self.unit;
        let shape = Window { unit: self.unit, most, width, shifter };
        let mut beats = window(m, &shape, [&self.bits, &self.room], beside, advance).map(finish);
        // Three-way levels have twice the registers already, and little logic behind the last of them.
        if !shape.has_three_ways() {
            beats = m.pipe_if("out", advance, &beats);
        }
        m.drive(advance, &(!&beats.0.valid | taken));
        beats
    }
}
