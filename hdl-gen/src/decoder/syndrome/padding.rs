//! Gives a short word the syndromes that it would have if zeros filled it up to the full length.
//!
//! A beat of zeros multiplies each sum by a constant. So a copy of the sums takes the missing steps while
//! the next word comes in, and the later stages see one length only.

use super::horner::carried;
use crate::circuit::{Header, Module, Ports, Signal, Timed, always};
use crate::decoder::links::Syndromes;
use crate::gf::sums;
use crate::logic::{BeatCounter, Lfsr};
use crate::spec::Columns;

/// `word` has the sums with each beat that is `valid`, and its `start` marks the last. The result stays
/// until the next word ends.
pub(super) fn pad<T: Ports>(
    m: &mut Module,
    columns: &Columns,
    valid: &Signal,
    word: &Timed<Syndromes<T>>,
) -> Timed<Syndromes<T>> {
    let (closing, lfsr) = (&word.start, Lfsr::with_states(columns.beats));
    m.section("The beats that a word lacks are counted after it has ended.");
    let received = BeatCounter::new(m, "received_beat", columns.beats);
    received.run(m, valid, closing);
    let padding = m.flag("padding", false, "the copy of the sums takes a beat of zeros");
    let beat = m.register("padded_beat", lfsr.bits);
    m.remark(&beat, "the latest beat that the copy has, as a state of the LFSR");
    m.update(
        &beat,
        [(closing.clone(), received.state.clone()), (padding.clone(), lfsr.next(&beat))],
    );
    let last = beat.equals(&lfsr.named(m, "received_beat", columns.beats - 2));
    let last = m.wire("last_padding", &padding & last);
    m.update(&padding, [(always(), closing.select(&!&received.at_end, &(&padding & !&last)))]);
    let start = m.follow("start", &((closing & received.at_end) | last), "a word is complete");

    m.section("The copy of the sums.");
    let copy = |j: &usize| m.register(&format!("padded_{j}"), columns.gf.bits);
    let syndromes: Vec<_> = columns.computed_syndromes().iter().map(copy).collect();
    let header = Header {
        name: "padding_matrix".into(),
        purpose: columns.gf.purpose(
            "Moves each syndrome on by a beat of zeros, with the constant of its running sum:\n\n  \
             padded_j_d = padded_j_q * constant_j",
        ),
        inputs: "a syndrome before this beat",
        outputs: "that syndrome after it",
    };
    let steps = carried(columns, "padded", &syndromes)
        .map(|(_, sum)| sum.remark("after a beat of zeros"))
        .collect();
    let stepped = m.module_if_large(header, |m| sums(m, "padded", steps));
    for ((copy, sum), stepped) in syndromes.iter().zip(&word.syndromes).zip(stepped) {
        m.update(copy, [(closing.clone(), sum.clone()), (padding.clone(), stepped)]);
    }
    let tag = m.hold("tag", closing, &word.tag);
    word.after(columns.beats, Syndromes { start, syndromes, tag, ..(**word).clone() })
}
