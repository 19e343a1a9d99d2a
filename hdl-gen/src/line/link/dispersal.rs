//! DVB's energy dispersal of MPEG transport packets, in groups of eight.

use super::sync::Trust;
use super::{Sequence, Spec};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::line::{Title, failed_if, stage};
use crate::stream::{Beat, Status, Stream};

/// The first byte of every packet. That of the first in a group is sent inverted.
pub(crate) const SYNC_BYTE: usize = 0x47;
pub(super) const GROUP_BITS: usize = 3;

/// The transport error indicator is the highest bit of this byte.
const ERROR_BYTE: usize = 1;

/// The standard loads its register, 1 + x^14 + x^15, with 100101010000000, of which the last bit is the
/// oldest. Those are the 15 bits before byte 1 of a group, so byte 0 begins 7 bits into them.
fn sequence() -> Sequence {
    Sequence::new(1 << 15 | 1 << 1 | 1, 0b000_0000_1010_1001).skipping(7)
}

ports! {
    struct Place {
        /// the beat is the first of a packet
        first: Signal,
        /// the packet is the first of a group
        opens_group: Signal,
    }
}

/// Whether the current beat is the first of its packet.
fn first_beat(m: &mut Module, step: &Signal, last: &Signal) -> Signal {
    let first = m.flag("first", true, "the next beat is the first of a packet");
    m.update(&first, [(step.clone(), last.clone())]);
    first
}

/// `beat` XOR the sequence, which runs on through the sync bytes and leaves them alone.
fn dispersed(m: &mut Module, spec: &Spec, beat: &Beat, place: &Place, step: &Signal) -> Signal {
    m.section(format!(
        "The sequence {}, with the highest bit of each byte first.",
        sequence().describe()
    ));
    let (seed, bits) = (sequence().seed(m), spec.core_bits());
    let following = m.register("following", seed.width());
    let state = m.wire("state", (&place.first & &place.opens_group).select(&seed, &following));
    let all = sequence().step(m, &state, bits);
    let last_lanes = (spec.k - 1) % spec.lanes + 1;
    let [next, next_packet] = [bits, 8 * last_lanes].map(|used| all.slice(used, seed.width()));
    m.update(&following, [(step.clone(), beat.last.select(&next_packet, &next))]);
    let mask = spec.symbols_in_time(&all.slice(0, bits));
    let sync = place.first.select(&place.opens_group.repeat(8), &mask.slice(0, 8));
    let mask = Signal::concat([sync, mask.slice(8, bits - 8)]);
    m.wire("dispersed", spec.without_padding(&(&beat.symbols ^ mask), spec.k, &beat.last))
}

const RANDOMIZER: &str = "\
DVB's energy dispersal. The packets are counted from the reset, in groups of eight. The sync byte of the \
first in a group is inverted, and all bytes but the sync bytes are XORed with a sequence that starts anew \
with each group.";

pub(super) fn randomize(m: &mut Module, spec: &Spec, input: Stream<()>) -> Stream<()> {
    if !spec.packets {
        return input;
    }
    let summary = "Spreads the energy of the packets.";
    let title = Title { name: "energy_dispersal", summary, purpose: RANDOMIZER.into() };
    stage(m, title, input, |m, input, taken| {
        let beat = &input.0;
        let step = m.wire("step", &beat.valid & &taken);
        let first = first_beat(m, &step, &beat.last);
        let number = m.state("packet", Signal::zeros(GROUP_BITS));
        m.remark(&number, "the number of the packet in its group");
        m.update(&number, [(&step & &beat.last, number.incremented())]);
        let symbols = dispersed(m, spec, beat, &Place { first, opens_group: number.is(0) }, &step);
        (taken, input.with((Beat { symbols, ..beat.clone() }, ())))
    })
}

const DERANDOMIZER: &str = "\
Undoes DVB's energy dispersal. A group of eight packets begins with a good one whose sync byte is inverted. \
Packets are dropped while their place in the group is not known. One with any other sync byte than the two \
has failed, although it is a codeword. A packet that has failed gets its transport error indicator set.";

/// The packets as they were before the dispersal. The status and the trust must come with every beat.
pub(super) fn derandomize(
    m: &mut Module,
    spec: &Spec,
    input: Stream<(Status, Trust)>,
) -> Stream<Status> {
    let summary = "Counts the packets of a group, and undoes the energy dispersal.";
    let title = Title { name: "dispersal_removal", summary, purpose: DERANDOMIZER.into() };
    stage(m, title, input, |m, input, taken| {
        let advance = m.forward("advance", 1);
        let placed = in_groups(m, &input, &advance);
        let placed = m.pipe_if("placed", &advance, &placed);
        let (beat, (place, status)) = &*placed;
        let step = m.wire("placed_step", &beat.valid & &advance);
        let mut bytes = dispersed(m, spec, beat, place, &step).chunks(8);

        m.section("The sync byte, and the transport error indicator.");
        bytes[0] = place.first.select(&Signal::constant(8, SYNC_BYTE), &bytes[0]);
        let has_indicator = match spec.lanes {
            1 => m.hold("second", &step, &place.first),
            _ => place.first.clone(),
        };
        let indicator = Signal::concat([Signal::zeros(7), has_indicator & &status.failed]);
        let byte = &mut bytes[ERROR_BYTE % spec.lanes];
        *byte = &*byte | indicator;
        let next = (Beat { symbols: bytes.pack(), ..beat.clone() }, status.shown(&beat.last));
        let output = m.pipe_if("out", &advance, &placed.with(next));
        m.drive(&advance, &(!&output.0.valid | taken));
        (advance, output)
    })
}

/// The beats of the packets whose place in their group is known.
fn in_groups(
    m: &mut Module,
    input: &Timed<(Beat, (Status, Trust))>,
    advance: &Signal,
) -> Timed<(Beat, (Place, Status))> {
    m.section("The first beat of a packet says where in its group it is.");
    let (beat, (status, trust)) = &**input;
    let step = m.wire("step", &beat.valid & advance);
    let first = first_beat(m, &step, &beat.last);
    let sync = beat.symbols.slice(0, 8);
    let [plain, inverted] = [("plain", SYNC_BYTE), ("inverted", !SYNC_BYTE & 0xff)]
        .map(|(name, byte)| m.wire(&format!("sync_is_{name}"), sync.is(byte)));
    let good = m.wire("good", !&status.failed & &trust.trusted);
    let number = m.register("packet", GROUP_BITS);
    m.remark(&number, "the number of the next packet in its group");
    let known = m.flag("known", false, "the number of the latest packet is known");
    let opens = m.wire("opens_group", &good & &inverted);
    let miscounted = m.wire("miscounted", &good & &plain & number.is(0));
    let is_known = first.select(&(&opens | (&known & !&trust.fresh & !miscounted)), &known);
    let is_known = m.wire("is_known", is_known);
    m.update(&known, [(step.clone(), is_known.clone())]);
    let begins = &step & &first;
    let one = Signal::constant(GROUP_BITS, 1);
    m.update(&number, [(&begins & &opens, one), (begins, number.incremented())]);

    let was_foreign = m.register("foreign", 1);
    m.remark(&was_foreign, "the packet has no sync byte, or cannot be trusted");
    let foreign = first.select(&(!(plain | inverted) | !&trust.trusted), &was_foreign);
    let foreign = m.wire("is_foreign", foreign);
    m.update(&was_foreign, [(step, foreign.clone())]);
    let place = Place { first, opens_group: opens | number.is(0) };
    let beat = Beat { valid: &beat.valid & is_known, ..beat.clone() };
    input.with((beat, (place, failed_if(&foreign, status))))
}
