//! The size of a gearbox's store, found by playing its rules clock by clock on the number of bits in it.

use std::collections::{HashMap, HashSet, VecDeque};

use super::unpack::{Frames, Shape};

/// The most bits that an unpacker ever holds, if its line brings a beat on every clock and its output is
/// ready. There is no such number if the output is too slow for that.
pub(super) fn of_unpacker(shape: &Shape) -> Option<usize> {
    let (line, beats) = (shape.in_bits, shape.frame_bits.div_ceil(shape.out_bits));
    let (gap, lead, mut open) = match shape.frames {
        Frames::Marked { gap, lead } => (gap, lead, Vec::from_iter(lead..lead + line)),
        Frames::InPackets | Frames::Endless => (0, 0, vec![0]),
    };
    if beats * line > shape.frame_bits + gap {
        return None;
    }
    // Each is a number of bits that the store can hold as a frame begins.
    let (mut seen, mut most) = (HashSet::<usize>::from_iter(open.clone()), 0);
    while let Some(mut fill) = open.pop() {
        for start in (0..shape.frame_bits).step_by(shape.out_bits) {
            let wanted = shape.out_bits.min(shape.frame_bits - start);
            fill += wanted.saturating_sub(fill).next_multiple_of(line);
            most = most.max(fill);
            fill = fill - wanted + line;
        }
        let next = fill + (gap + lead).saturating_sub(fill).next_multiple_of(line) - gap;
        let next_packet = (shape.frames == Frames::InPackets).then_some(next / line * line);
        most = most.max(fill);
        open.extend([next].into_iter().chain(next_packet).filter(|&fill| seen.insert(fill)));
    }
    Some(most)
}

/// What a packer is given, and how fast it has to be.
pub(super) struct Traffic<'a> {
    /// The bits that come in each clock of a frame, if nothing waits. Some may be zero.
    pub supply: &'a [usize],
    pub out_bits: usize,
    pub unit: usize,
    /// Each frame ends a packet.
    pub padded: bool,
    /// A frame may take the first number of clocks over the second, or longer if one side needs that.
    pub time: [usize; 2],
}

impl Traffic<'_> {
    /// The smallest store that keeps the time.
    pub fn capacity(&self) -> usize {
        let widest = self.supply.iter().copied().fold(0, usize::max);
        let least = widest + self.out_bits - self.unit;
        let enough = least + 2 * self.supply.iter().sum::<usize>() + self.out_bits;
        let sizes: Vec<_> = (least..=enough).step_by(self.unit).collect();
        sizes[sizes.partition_point(|&size| !self.keeps_time(size)).min(sizes.len() - 1)]
    }

    fn keeps_time(&self, capacity: usize) -> bool {
        let (clocks, frames) = self.steady_pace(capacity);
        let bits: usize = self.supply.iter().sum();
        let sent = if self.padded { bits.next_multiple_of(self.out_bits) } else { bits };
        [self.time, [self.supply.len(), 1], [sent, self.out_bits]]
            .into_iter()
            .any(|[time, over]| clocks * over <= frames * time)
    }

    /// The clocks and the frames of the cycle that the packer settles in.
    fn steady_pace(&self, capacity: usize) -> (usize, usize) {
        // The bits of each packet in the store. The last is still open.
        let (mut packets, mut clocks) = (VecDeque::from([0]), 0);
        let mut seen = HashMap::new();
        loop {
            let frames = seen.len();
            if let Some((then, before)) = seen.insert(packets.clone(), (clocks, frames)) {
                return (clocks - then, frames - before);
            }
            for &bits in self.supply {
                loop {
                    clocks += 1;
                    if packets.len() > 1 && packets[0] <= self.out_bits {
                        packets.pop_front();
                    } else if packets[0] >= self.out_bits {
                        packets[0] -= self.out_bits;
                    }
                    if packets.iter().sum::<usize>() + bits <= capacity {
                        break;
                    }
                }
                *packets.back_mut().expect("a packet is open") += bits;
            }
            packets.extend(self.padded.then_some(0));
        }
    }
}
