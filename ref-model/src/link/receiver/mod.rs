//! From a capture of the line to its messages.
//!
//! | file | job |
//! |---|---|
//! | `line` | reads and decodes the frame at a place |
//! | `markers` | compares the line with the marker |
//! | `search` | finds the place of the frames |
//! | `judge` | decides whether a frame is there, and was sent |
//! | `numbering` | counts DVB packets, and takes their dispersal off |

mod judge;
mod line;
mod markers;
mod numbering;
mod search;

use super::layout::Layout;
use crate::{Code, Result, Symbol};
use line::{Line, Place};
use numbering::Numbering;

/// The frames before a new lock that are still given if their markers were too damaged to find.
const LOOK_BACK: i64 = 32;

/// What a [`Receiver`] finds, in the order of the line. Positions count bits from the start of the
/// capture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkEvent {
    /// The frames that follow are in step.
    #[non_exhaustive]
    Locked {
        /// Where the first of them begins, with its marker.
        bit: u64,
        /// Whether the capture has the complement of the line.
        inverted: bool,
    },
    /// The next frame.
    Frame(ReceivedFrame),
    /// The frames are no longer where they were.
    #[non_exhaustive]
    LockLost {
        /// Where the first marker is missing.
        bit: u64,
        /// Whether frames had begun that are not given, as those inside an interleaver have.
        cuts_frames: bool,
    },
}

/// A frame of a capture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReceivedFrame {
    /// Where it begins in the capture, with its marker, in bits.
    pub bit: u64,
    /// The frame without marker, scrambling and dispersal, with its good words corrected.
    /// [`Code::frame_message`] gives its message. A DVB packet that is not good has its transport
    /// error indicator set.
    pub symbols: Vec<Symbol>,
    /// The symbols that the decoder changed.
    pub changed: usize,
    /// Whether the message is the one that was sent.
    pub verdict: Verdict,
}

/// Whether the message of a frame can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every word decoded, and the line around the frame gives no reason for doubt.
    Good,
    /// Some word has too many errors.
    Failed,
    /// Every word decoded, but a slip, a change of polarity, a dead line or a lost packet would
    /// give the same bits from another message.
    Doubtful,
}

/// The receiving end of a [`Link`](crate::Link), for a capture that starts at any bit and in either
/// polarity. Its memory does not grow with the capture.
///
/// ```
/// use alternant_ref_model::{Code, LinkEvent, Receiver, Transmitter, Verdict};
///
/// let code = Code::preset("ccsds-tm-link")?;
/// let line = Transmitter::new(&code)?.send_bytes(&[7; 223])?;
/// let capture: Vec<u8> = [1, 2, 3].iter().chain(&line).map(|byte| !byte).collect();
///
/// let mut receiver = Receiver::new(&code)?;
/// let events = [receiver.receive(&capture), receiver.finish()].concat();
/// let [LinkEvent::Locked { bit: 24, inverted: true, .. }, LinkEvent::Frame(frame)] = &events[..]
/// else {
///     panic!("{events:?}");
/// };
/// assert_eq!((frame.verdict, receiver.message_bytes(frame)), (Verdict::Good, vec![7; 223]));
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Receiver {
    line: Line,
    numbering: Option<Numbering>,
    /// The place of the next frame, while there is a lock.
    next: Option<Place>,
    /// The place at which the last lock that gave frames ended.
    last: Option<Place>,
    /// Whether the lock has given a frame, and so has been reported.
    is_reported: bool,
    /// Whether the lock has just moved. It then gives a frame before it may move again.
    has_moved: bool,
    /// A loss of lock that is reported only if a frame follows, since the capture ends there.
    late_loss: Option<LinkEvent>,
    /// No further frame begins before this position, or it would overlap one that was given.
    floor: i64,
    /// The search has tried every position before this one.
    searched: i64,
    events: Vec<LinkEvent>,
}

impl Receiver {
    /// A receiver at the start of a capture. The code has to have a [link](Code::link) and a
    /// decoder. A link without `sync` and `packets` has no marker, and is read from the first bit.
    pub fn new(code: &Code) -> Result<Self> {
        code.check_decoder()?;
        Ok(Self::of_line(Line::new(Layout::new(code)?)))
    }

    fn of_line(line: Line) -> Self {
        let floor = -line.longest_delay();
        Self {
            numbering: line.layout.link.dvb_packets.then(|| Numbering::new(&line)),
            next: (line.marker.bits == 0).then_some(Place { at: 0, branch: 0, inverted: false }),
            last: None,
            is_reported: false,
            has_moved: false,
            late_loss: None,
            floor,
            searched: floor,
            events: Vec::new(),
            line,
        }
    }

    /// Takes the next bytes of the capture. The events lag behind them by some dozens of frames,
    /// and do not depend on how the capture is cut into pieces.
    pub fn receive(&mut self, bytes: &[u8]) -> Vec<LinkEvent> {
        let line = &mut self.line;
        line.window.extend(&line.layout.order.stream(bytes));
        // No decision about a place reads further from it than this.
        let frames = line.marker.patience() + line.marker.most_wiped + markers::LONGEST_RUN;
        let reach = (frames + search::TRIAL_FRAMES as i64 + 4) * line.period
            + 3 * line.longest_delay()
            + (judge::LONGEST_SLIP * line.layout.symbol_bits) as i64;
        let horizon = line.window.end() - reach;
        self.run(horizon);
        let needed = horizon - (LOOK_BACK + 1) * self.line.period - reach;
        self.line.window.forget_before(needed);
        std::mem::take(&mut self.events)
    }

    /// Ends the capture, and gives the last events. The receiver is then at the start of a new one.
    pub fn finish(&mut self) -> Vec<LinkEvent> {
        self.run(self.line.window.end());
        self.settle_packets();
        let fresh = Self::of_line(Line::new(self.line.layout.clone()));
        std::mem::replace(self, fresh).events
    }

    /// The message of a frame as the bytes of a file: the reverse of
    /// [`Transmitter::send_bytes`](crate::Transmitter::send_bytes).
    pub fn message_bytes(&self, frame: &ReceivedFrame) -> Vec<u8> {
        let layout = &self.line.layout;
        layout.bytes_of_message(&layout.code.frame_message(&frame.symbols))
    }

    /// Whether those bytes are the whole message. They are not if its first bits, which fill no
    /// byte, differ from what `send_bytes` puts there.
    pub fn bytes_hold_message(&self, frame: &ReceivedFrame) -> bool {
        let layout = &self.line.layout;
        layout.message_bits().is_multiple_of(8)
            || layout.message_of_bytes(&self.message_bytes(frame))
                == layout.code.frame_message(&frame.symbols)
    }

    /// All symbols of a frame as the bytes of a file. Zeros fill the last byte.
    pub fn frame_bytes(&self, frame: &ReceivedFrame) -> Vec<u8> {
        let Layout { order, symbol_bits, .. } = &self.line.layout;
        order.stored(order.pack(&frame.symbols, *symbol_bits, 0))
    }

    /// Deals with every place before the position `horizon`.
    fn run(&mut self, horizon: i64) {
        loop {
            let is_at_end = horizon == self.line.window.end();
            match self.next {
                Some(place) if place.at < horizon || is_at_end => self.follow(place),
                None if self.searched < horizon && self.line.marker.bits > 0 => {
                    self.search(horizon);
                }
                _ => return,
            }
        }
    }

    fn search(&mut self, horizon: i64) {
        let found = self.line.search(self.searched..horizon, self.floor);
        self.searched = found.map_or(horizon, |place| place.at + 1);
        let is_new = |&place: &Place| self.last.is_none_or(|l| !self.line.reuses_marker(place, l));
        if let Some(place) = found.filter(is_new) {
            self.lock(self.line.best_beside(place));
        }
    }

    /// Starts a lock at the earliest frame that is in step with this place.
    fn lock(&mut self, place: Place) {
        let earlier = (1..=LOOK_BACK).map(|frames| self.line.after(place, -frames));
        let is_frame = |&place: &Place| {
            place.at >= self.floor
                && self.line.is_whole(place)
                && self.line.judge(place).is_some_and(|judgement| !judgement.ends_lock)
        };
        let first = earlier.take_while(is_frame).last().unwrap_or(place);
        let given = (self.floor - first.at).max(0) as u64;
        self.next = Some(self.line.after(first, given.div_ceil(self.line.period as u64) as i64));
    }

    /// Gives the frame at the place of the lock, or ends the lock.
    fn follow(&mut self, place: Place) {
        if !self.line.is_whole(place) {
            // The search goes on, because a slip may have left a whole frame a little earlier.
            self.late_loss = self.unlock(place).or(self.late_loss.take());
            return;
        }
        let Some(judgement) = self.line.judge(place) else {
            return self.lose_lock(place);
        };
        let reading = judgement.reading;
        // Markers may stay in step while the frames are elsewhere: the data may have a copy of the
        // marker, and the sync bytes of packets look alike in both polarities.
        let is_suspect = !reading.is_ok || self.line.may_be_inverted_packet(place, &reading);
        let may_move = is_suspect && !self.has_moved && self.line.marker.bits > 0;
        if let Some(better) = may_move.then(|| self.line.challenger(place, self.floor)).flatten() {
            self.lose_lock(place);
            self.has_moved = true;
            return self.lock(better);
        }

        let bit = self.line.extent(place).start as u64;
        if !std::mem::replace(&mut self.is_reported, true) {
            self.events.extend(self.late_loss.take());
            self.events.push(LinkEvent::Locked { bit, inverted: place.inverted });
        }
        let (changed, verdict) = (reading.changed, judgement.verdict);
        let frame = ReceivedFrame { bit, symbols: reading.symbols, changed, verdict };
        let settled = match &mut self.numbering {
            Some(numbering) => numbering.push(&self.line, place, frame),
            None => vec![frame],
        };
        self.events.extend(settled.into_iter().map(LinkEvent::Frame));

        // The next frame can begin inside a good one only by as much as the decoder corrects.
        let next = self.line.after(place, 1);
        let slack = (changed * self.line.layout.symbol_bits + self.line.marker.bits) as i64;
        let half = self.line.period / 2;
        self.floor = next.at - if verdict == Verdict::Good { slack.min(half) } else { half };
        (self.next, self.has_moved) = (Some(next), false);
        if judgement.ends_lock {
            self.lose_lock(next);
        }
    }

    fn lose_lock(&mut self, place: Place) {
        let loss = self.unlock(place);
        self.events.extend(loss);
    }

    /// Ends the lock before the frame at this place. Gives the event for that, if it had frames.
    fn unlock(&mut self, place: Place) -> Option<LinkEvent> {
        self.settle_packets();
        (self.next, self.searched) = (None, self.searched.max(self.floor));
        self.last = self.is_reported.then_some(place).or(self.last);
        let line = &self.line;
        let mut inside = (0..=line.overlap).map(|frames| line.after(place, frames));
        let missing = inside.find(|&place| line.lacks_marker(place)).unwrap_or(place);
        std::mem::take(&mut self.is_reported).then(|| LinkEvent::LockLost {
            bit: line.extent(missing).start.max(0) as u64,
            cuts_frames: line.has_marker(place) && (line.overlap > 0 || !line.is_whole(place)),
        })
    }

    fn settle_packets(&mut self) {
        let settled = self.numbering.iter_mut().flat_map(Numbering::finish);
        self.events.extend(settled.map(LinkEvent::Frame));
    }
}
