//! Takes a beat with errors apart into the entries of a list.

use super::{Marked, stride};
use crate::circuit::{Module, Signal, Timed, bits_for, ports};
use crate::logic::{encoded, one_of};
use crate::spec::Frames;
use crate::stream::{Beat, POSITION_BITS, Ready, Status};

ports! {
    /// One error, or the end of a list.
    struct Entry {
        /// there is an entry
        valid: Signal as strobe,
        /// the position of its beat
        base: Signal,
        /// its own position within that beat
        offset: Signal,
        /// what to XOR there
        value: Signal,
        /// it has no error, and ends the list
        last: Signal,
        /// with last: the verdict
        word: Status,
        /// the number of the word's code
        code: Option<Signal>,
    }
}

/// Where the error of one lane lies.
struct Slot {
    lane: usize,
    /// Its position within the beat.
    offset: usize,
    /// For each bit of the symbol, its place in the value of an entry.
    places: Vec<usize>,
}

/// Those of all lanes, in rising order.
fn slots(codes: &Frames) -> Vec<Slot> {
    let slot = |lane: usize| {
        let Some(layout) = codes.options.bytes else {
            return Slot { lane, offset: lane, places: (0..codes.width).collect() };
        };
        let stored = (lane * codes.width..).take(codes.width).map(|at| at / 8 * 8 + layout[at % 8]);
        let offset = stored.clone().fold(usize::MAX, usize::min);
        Slot { lane, offset, places: stored.map(|at| at - offset).collect() }
    };
    let mut slots: Vec<_> = (0..codes.lanes).map(slot).collect();
    slots.sort_by_key(|slot| slot.offset);
    slots
}

/// The entries of the `oldest` beat of the queue. Drives the wire `take` when that has no more.
pub(super) fn entries(
    m: &mut Module,
    codes: &Frames,
    oldest: &Timed<(Signal, Marked)>,
    take: &Signal,
    Ready { ready }: &Ready,
) -> Timed<(Beat, Status)> {
    let ((filled, beat), slots) = (&**oldest, slots(codes));
    let advance = m.forward("advance", 1);
    m.remark(&advance, "the output register is free");

    m.section("The errors of a beat leave one by one. The end of the word counts as one more, above them.");
    let all = Signal::ones(codes.lanes + 1);
    let open = m.state("open", all.clone());
    m.remark(&open, "the places above that of the latest entry, if that was of the same beat");
    let marks = slots.iter().map(|slot| beat.wrong.bit(slot.lane)).chain([beat.last.clone()]);
    let pending = m.wire("pending", Signal::concat(marks) & &open);
    let above = above_lowest(m, &pending);
    let (lowest, more) =
        (m.wire("lowest", &pending & !&above), m.wire("more", (pending & &above).any()));
    m.update(&open, [(&advance & filled, more.select(&above, &all))]);
    m.drive(take, &(&advance & !more));

    let last = lowest.top_bit();
    let shift = Signal::zeros(stride(codes).trailing_zeros() as usize);
    let base = beat.base.as_ref().map_or(Signal::empty(), |base| base.gated(&!&last));
    let bits = bits_for(codes.beats * stride(codes) - 1);
    let offsets =
        slots.iter().map(|slot| Signal::constant(bits_for(stride(codes) - 1), slot.offset));
    let entry = Entry {
        valid: filled.clone(),
        base: Signal::concat([shift, base]).resize(bits),
        offset: encoded(&lowest, &offsets.collect::<Vec<_>>()),
        value: value(codes, &slots, beat, &lowest),
        word: beat.word.shown(&(filled & &last)),
        last,
        code: beat.code.clone(),
    };

    m.section("The output register.");
    let (mut entry, aligned) = (oldest.with(entry), stride(codes).is_power_of_two());
    if !aligned && codes.beats > 1 {
        entry = m.pipe_if("picked", &advance, &entry);
    }
    let out = entry.map(|Entry { valid, base, offset, value, last, word, code }| {
        let offset = offset.resize(bits);
        let position = if aligned || codes.beats == 1 { base | offset } else { base.plus(&offset) };
        let symbols = Signal::concat([m.wire("position", position), m.wire("value", value)]);
        (Beat { valid, symbols, keep: None, last, code }, word)
    });
    let out = m.pipe_if("out", &advance, &out);
    m.drive(&advance, &(!&out.0.valid | ready));
    out.map(|(beat, status)| {
        let [position, value] = beat.symbols.split([bits, beat.symbols.width() - bits]);
        (Beat { symbols: Signal::concat([position.resize(POSITION_BITS), value]), ..beat }, status)
    })
}

/// Ones in all places above the lowest one of `bits`.
fn above_lowest(m: &mut Module, bits: &Signal) -> Signal {
    let mut above = bits.shifted_in(&Signal::flag(false));
    for distance in (0..).map(|level| 1 << level).take_while(|distance| distance + 1 < bits.width())
    {
        let reach = &above | above.shifted_in(&Signal::zeros(distance));
        above = m.wire(&format!("up_to_{}_above", 2 * distance), reach);
    }
    above
}

/// The error in the slot whose bit of `lowest` is set, or zero.
fn value(codes: &Frames, slots: &[Slot], beat: &Marked, lowest: &Signal) -> Signal {
    let Some(values) = &beat.values else { return !lowest.top_bit() };
    let width =
        slots.iter().flat_map(|slot| &slot.places).fold(0, |most, &place| most.max(place + 1));
    let placed = |slot: &Slot| {
        let mut bits = Signal::zeros(width).bits();
        for (bit, &place) in slot.places.iter().enumerate() {
            bits[place] = values.bit(slot.lane * codes.width + bit);
        }
        Signal::concat(bits)
    };
    one_of(width, lowest.bits().into_iter().zip(slots.iter().map(placed)))
}
