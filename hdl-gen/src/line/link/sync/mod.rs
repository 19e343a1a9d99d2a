//! The frame synchronizer.
//!
//! | file | job |
//! |---|---|
//! | `finder` | looks for the marker at every bit, and reports where it has stood in several periods running |
//! | `flywheel` | locks to such a place, says where each frame starts, and lets go after a slip |
//! | `check` | counts the errors in each marker that the flywheel expects |
//! | `watchdog` | rejects a lock before a deinterleaver that leads to no marker behind it |
//! | `trust` | decides from those which frames may be called good |

mod check;
mod finder;
mod flywheel;
mod trust;
mod watchdog;

pub(super) use self::check::Sighting;
pub(crate) use self::trust::PATIENCE;
pub(super) use self::trust::{Trust, judge};
pub(super) use self::watchdog::watchdog;
use crate::circuit::{Module, Signal, always, ports};
use crate::line::gearbox::unpack::{Frames, Shape, unpack};
use crate::line::{Title, changed, registered, stage_with};
use crate::stream::Stream;

/// The beats that a period must have, so that the finder's table can be a RAM.
pub(crate) const FEWEST_BEATS: usize = 4;

/// A false lock has a chance of less than one in 2^this for each period of noise.
const CERTAINTY_BITS: usize = 18;

/// The markers in a row that may be missed before the lock is given up.
const MISSES: usize = 4;

/// What a synchronizer looks for. All lengths are in bits.
#[derive(Clone)]
pub(crate) struct Hunt {
    /// In the order of time.
    pub marker: Vec<bool>,
    pub period: usize,
    /// The bits of the line that come in a clock.
    pub beat_bits: usize,
    pub symbol_bits: usize,
    /// The marker is the start of the frame that is handed on, and does not stand before it.
    pub in_frame: bool,
    /// It is DVB's sync byte, of which every eighth is inverted.
    pub in_groups: bool,
    /// The whole periods that a frame spends in the deinterleaver behind this synchronizer.
    pub delay: usize,
    /// The longest slip after which a frame could still pass for a codeword.
    pub reach: usize,
    /// The frames are scrambled, so a line that repeats one symbol carries none.
    pub scrambled: bool,
}

impl Hunt {
    /// The periods in a row that must have the marker before the flywheel locks.
    pub fn sightings(&self) -> usize {
        let bits = self.marker.len();
        let places = (2 * self.period).next_power_of_two().ilog2() as usize;
        // Where the marker overlaps itself, a few bits beside a true one are enough to fake another.
        let overlaps = |&shift: &usize| {
            let differs = self.marker.iter().zip(&self.marker[shift..]).map(|(a, b)| a != b);
            differs.collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1])
        };
        let shift = (1..bits).find(overlaps).unwrap_or(bits);
        (places + CERTAINTY_BITS).div_ceil(bits).max(CERTAINTY_BITS.div_ceil(shift)).max(2)
    }

    /// The wrong bits that a marker may have and still count as seen, once the flywheel is locked.
    pub fn tolerance(&self) -> usize {
        // A marker that has slipped by up to a byte must not pass for one with errors.
        let differences = |shift: usize| {
            self.marker.iter().zip(&self.marker[shift..]).filter(|(a, b)| a != b).count()
        };
        let shifts = 1..=(self.marker.len() / 2).min(8);
        shifts.map(differences).fold(self.marker.len() / 4, usize::min).saturating_sub(1)
    }

    /// The periods that a lock has to lead the `inner` synchronizer to one. The delay may end inside a period,
    /// and the first whole marker may come at the end of the next.
    pub fn trial_periods(&self, inner: &Self) -> usize {
        self.delay + inner.sightings() + 3
    }

    /// The bits at each end of a period in which a marker means a slip. The *middle* is between them.
    fn edge(&self) -> usize {
        self.reach.min((self.period - 3 * self.beat_bits) / 2)
    }

    /// The fewest beats in the middle of a period.
    fn middle_beats(&self) -> usize {
        (self.period - 2 * self.edge()) / self.beat_bits - 2
    }

    /// The markers in a row that are missed before the lock is given up, if the finder knows no other
    /// place. The lock outlasts the deinterleaver, so that the last frames of a line come out.
    pub fn misses(&self) -> usize {
        MISSES + self.delay
    }
}

ports! {
    /// What the synchronizer is told from behind the decoder.
    pub(in crate::line) struct Feedback {
        /// there is room to note another frame
        may_run: Signal,
        /// the first frames of a lock have all failed
        rejected: Signal,
        /// a frame was good
        accepted: Signal,
    }

    struct State {
        /// the frames have been found
        locked: Signal,
        /// of the marker that has just been checked
        marker: Sighting,
    }
}

impl Feedback {
    pub fn wires(m: &mut Module) -> Self {
        let [may_run, rejected, accepted] =
            ["may_run", "rejected", "accepted"].map(|name| m.forward(name, 1));
        Self { may_run, rejected, accepted }
    }

    pub fn none() -> Self {
        Self { may_run: always(), rejected: Signal::flag(false), accepted: Signal::flag(false) }
    }

    /// Drives these wires in a receiver that has nothing to say on them.
    pub fn unused(&self, m: &mut Module) {
        self.drive(m, &Self::none());
    }

    fn drive(&self, m: &mut Module, with: &Self) {
        m.drive(&self.may_run, &with.may_run);
        m.drive(&self.rejected, &with.rejected);
        m.drive(&self.accepted, &with.accepted);
    }
}

pub(super) struct Synchronized {
    pub frames: Stream<()>,
    pub sighting: Sighting,
    pub locked: Signal,
}

/// The frames of `line` in beats of so many `bits`. The names of the modules start with `name`.
pub(super) fn synchronize(
    m: &mut Module,
    name: &str,
    (hunt, bits): (&Hunt, usize),
    line: Stream<()>,
    feedback: &Feedback,
) -> Synchronized {
    let (in_bits, length) = (hunt.beat_bits, hunt.marker.len());
    let purpose = format!(
        "Finds a marker of {length} bits that comes every {} bits, at any offset and in either polarity. \
         It locks once the marker has stood in one place {} times running, without an error. From then on \
         a marker with up to {} wrong bits counts as seen. The lock is given up after {} markers in a row \
         are missed, or after two if the marker has been found elsewhere.",
        hunt.period,
        hunt.sightings(),
        hunt.tolerance(),
        hunt.misses()
    );
    let title = Title { name: &format!("{name}_sync"), summary: "Finds the markers.", purpose };
    let (marked, State { locked, marker }) =
        stage_with(m, title, (line, feedback.clone()), |m, line, feedback, taken| {
            let advance = m.wire("advance", taken & &feedback.may_run);
            let found = finder::find(m, hunt, &line.with(line.0.clone()), &advance);
            let checked = ["checked", "marker_seen"].map(|name| m.forward(name, 1));
            let (mut marked, expected, locked) =
                flywheel::run(m, hunt, &found, (&checked, &feedback), &advance);
            let marker = check::check(m, hunt, expected);
            m.drive(&checked[0], &marker.valid);
            m.drive(&checked[1], &marker.seen);
            marked = marked.map(|(mut beat, start)| {
                beat.valid = beat.valid & &feedback.may_run;
                (beat, start)
            });
            (advance, marked.map(|(beat, start)| (beat, Some(start))), State { locked, marker })
        });
    let marked = registered(m, &format!("{name}_sync_register"), marked);
    let (gap, lead) = if hunt.in_frame { (0, length) } else { (length, 0) };
    let frames = Frames::Marked { gap, lead };
    let shape = Shape::new([in_bits, bits], hunt.period - gap, frames);
    let frames = unpack(m, &format!("{name}_aligner"), &shape, marked);
    Synchronized { frames: changed(frames, |beat, _| (beat, ())), sighting: marker, locked }
}
