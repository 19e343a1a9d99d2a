//! What the verdict has to know of a whole word as it was received, besides its syndromes.

use super::{Head, Received, WordTag};
use crate::circuit::{Gate, Module, Ports, Rom, Signal, Timed};
use crate::decoder::links::Beats;
use crate::logic::{BeatCounter, Channels, beat_table, keep_lanes};
use crate::spec::{Length, Words};

const PURPOSE: &str = "Works out the tag of each word, up to its last beat. It takes no clock.";

pub(crate) fn totals(
    m: &mut Module,
    codes: &Words,
    received: Timed<Received>,
) -> Timed<Beats<WordTag>> {
    if !codes.longest().parity_symbol
        && codes.longest().residues.is_none()
        && codes.length != Length::Padded
        && !needs_head(codes)
    {
        return received.map(|(beats, _)| beats);
    }
    m.stage("totals", "What the verdict needs to know of the received word.");
    m.child("totals", PURPOSE, &received, |m, received| {
        received.map(|(mut beats, lanes)| {
            let count = codes.interleave.channels;
            let mut channels = Channels::new(m, count, &beats.valid, &beats.last);
            let rounds = channels.rounds(m, codes.beats);
            let round_over = &beats.valid & &channels.ends_round;
            if codes.longest().parity_symbol {
                m.section("The last symbol is an overall parity. It has no part in the syndromes.");
                let terms = beats.symbols.chunks(codes.width);
                beats.tag.parity = Some(channels.sum(m, "parity_sum", terms));
                let ending = if count == 1 { &beats.last } else { &rounds.at_end };
                let inner = codes.longest().lanes_below(codes.longest().columns(), ending);
                beats.symbols = m.wire("inner_symbols", keep_lanes(&beats.symbols, &inner));
            }
            if let Some(term) = residue(m, codes, &round_over, &beats.symbols) {
                beats.tag.residue = Some(channels.sum(m, "residue_sum", vec![term]));
            }
            if let Some(keep) = lanes.keep.filter(|_| codes.length == Length::Padded) {
                m.section("The latest beat of the word that is not padding.");
                let before = channels.carry(m, "unpadded", rounds.state.width());
                let latest = m.wire("unpadded_d", keep.select(&rounds.state, &before.value));
                channels.close(m, before, latest.clone(), false);
                beats.tag.unpadded = Some(latest);
            }
            if let Some(head) = lanes.head.filter(|_| needs_head(codes)) {
                beats.tag.head = Some(head_end(m, codes, &mut channels, &beats, head));
            }
            beats
        })
    })
}

/// Whether the search has to tell the head of a word from the rest.
fn needs_head(codes: &Words) -> bool {
    codes.length == Length::Aligned
        || (codes.finds_parity() && codes.any(|own| own.data_bits < own.width))
}

/// The latest beat of the word that has some `lanes` in its head.
fn head_end(
    m: &mut Module,
    codes: &Words,
    channels: &mut Channels,
    beats: &Beats<WordTag>,
    lanes: Signal,
) -> Head {
    m.section(match codes.length {
        Length::Aligned => {
            "The head of the word is the zeros in front of it. This is where they end."
        }
        _ => "The head of the word is its message. This is where that ends.",
    });
    let counter = BeatCounter::new(m, "head_beat", codes.counted_beats());
    counter.run(m, &(&beats.valid & &channels.ends_round), &beats.last);
    let (any, now) = (lanes.any(), Head { beat: counter.state, lanes });
    let before = channels.carry(m, "head_end", now.pack().width());
    let latest = m.wire("head_end_d", any.select(&now.pack(), &before.value));
    channels.close(m, before, latest.clone(), false);
    now.unpack(&latest)
}

/// What the `symbols` of a beat add to the [residues](crate::spec::WordLayout::residues). `step` goes on to the next.
pub(super) fn residue(
    m: &mut Module,
    codes: &Words,
    step: &Signal,
    symbols: &Signal,
) -> Option<Signal> {
    let columns = codes.longest().residues.as_ref()?;
    m.section("The punctured symbols follow from the others, and have to lie in the alphabet.");
    let (bits, beats) = (columns[0].width() / codes.width, columns.chunks(codes.lanes));
    let (width, beats) = (bits * symbols.width(), beats.collect::<Vec<_>>());
    let rom = Rom {
        kind: "residue_rom",
        purpose: "For each bit of a beat, what it adds to the punctured symbols outside the alphabet.",
        depth: codes.beats,
        width,
        word: &|beat| Signal::concat(beats[beat].iter().cloned()).resize(width),
        registered: false,
    };
    let (entries, _) = beat_table(m, "residues", step, &rom);
    let terms = entries.chunks(bits).into_iter().zip(symbols.bits());
    let terms = terms.map(|(entry, bit)| entry.gated(&bit));
    Some(m.wire("residue", Signal::combine(Gate::Xor, bits, terms)))
}
