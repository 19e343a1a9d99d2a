//! One stage of a link between ports of its own.

use super::dispersal::{derandomize, randomize};
use super::interleaver::{Direction, branches};
use super::marker::with_markers;
use super::scrambler::scramble;
use super::sync::{Feedback, Trust, synchronize};
use super::transmitter::FRAME_END;
use super::{Spec, line_in, line_out};
use crate::LinkUnit;
use crate::circuit::{Module, Signal, always};
use crate::line::ports::{self, Side};
use crate::line::{changed, registered, rewired};
use crate::stream::{Beat, Status, Stream};

/// Describes `unit`, which the link must have. Returns the comment on top of it.
pub(crate) fn unit(m: &mut Module, unit: LinkUnit, spec: &Spec) -> String {
    let side = |last| Side::lanes(spec.lanes, spec.width, last);
    let (packets, frames) = (side("the last beat of a packet"), side("the last beat of a frame"));
    let in_time = |stream: Stream<()>| rewired(stream, |symbols| spec.symbols_in_time(symbols));
    let (output, side, purpose) = match unit {
        LinkUnit::Randomizer => {
            let input = ports::slave(m, &packets);
            let purpose = "DVB's energy dispersal of transport packets, counted from the reset.";
            (randomize(m, spec, input), packets, purpose)
        }
        LinkUnit::Derandomizer => {
            let status = Status {
                failed: Signal::flag(false),
                changed: Signal::zeros(1),
                words: None,
                error: None,
            };
            let trust = Trust { trusted: always(), fresh: Signal::flag(false) };
            let input = changed(ports::slave(m, &packets), |beat, ()| (beat, (status, trust)));
            let purpose = "Undoes DVB's energy dispersal. It drops the packets before the first inverted \
                sync byte, and sets the transport error indicator of a packet that has no sync byte.";
            (changed(derandomize(m, spec, input), |beat, _| (beat, ())), packets, purpose)
        }
        LinkUnit::Scrambler => {
            let input = in_time(ports::slave(m, &frames));
            let purpose = "The scrambler of the frames, which is their descrambler too.";
            (in_time(scramble(m, "frame_scrambler", spec, input)), frames, purpose)
        }
        LinkUnit::SyncInserter => {
            let input = in_time(ports::slave(m, &frames));
            let line = with_markers(m, spec, spec.byte_bits(), input);
            let purpose =
                "Puts the marker before each frame, and gives both as the bytes of a line.";
            (line_out(m, spec, line), spec.line_side(FRAME_END), purpose)
        }
        LinkUnit::Synchronizer => {
            let hunt = spec.line_hunt.as_ref().expect("the plan has checked the unit");
            let line = line_in(m, spec);
            let found = synchronize(m, "line", (hunt, spec.core_bits()), line, &Feedback::none());
            ports::locked(m, &found.locked);
            let purpose = "Finds the frames in a line that starts at any bit, in either polarity. It \
                gives every frame while it is locked, also one whose marker it has missed.";
            let used = |beat: Beat, ()| {
                (
                    Beat {
                        symbols: spec.without_padding(&beat.symbols, spec.n, &beat.last),
                        ..beat
                    },
                    (),
                )
            };
            (in_time(changed(found.frames, used)), frames, purpose)
        }
        LinkUnit::Interleaver | LinkUnit::Deinterleaver => {
            let (direction, purpose) = match unit {
                LinkUnit::Interleaver => (Direction::Interleave, "The convolutional interleaver."),
                _ => (Direction::Deinterleave, "The convolutional deinterleaver."),
            };
            let symbols = side("any mark; it stays with the beat in its place, and is not delayed");
            let (own, input) =
                (spec.branches.expect("the plan has checked the unit"), ports::slave(m, &symbols));
            (branches(m, &own, direction, input), symbols, purpose)
        }
    };
    let output = registered(m, "output_register", output);
    ports::master(m, &side, output);
    purpose.into()
}
