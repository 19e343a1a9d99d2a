//! The decoder. This file is its block diagram, and `links` has the arrows.

pub(crate) mod buffer;
mod clocks;
mod datapath;
pub(crate) mod edge;
pub(crate) mod field;
pub(crate) mod links;
mod pausing;
pub(crate) mod scales;
pub(crate) mod search;
pub(crate) mod solver;
pub(crate) mod step_by_step;
pub(crate) mod syndrome;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use self::buffer::list::{self, list};
pub(crate) use self::clocks::Clocks;
pub(crate) use self::datapath::{Berlekamp, Datapath, Finder};
use self::edge::{Hinted, Received, by_datapath, by_word, drop_zeros, entry, framer, message};
use self::edge::{search_control, select_code_parameters, skip_clean_words};
use self::edge::{totals, turns, undo_mask, verdict};
use self::links::Corrections;
use self::pausing::{Corrected, pausing};
use self::table::TablePort;
use self::{buffer::buffer, search::search, solver::solver};
use self::{step_by_step::step_by_step, syndrome::syndrome};
use crate::circuit::{Module, Timed};
use crate::spec::{Frames, Words};
use crate::stream::{Marks, Status, Stream, pack, packet};

#[derive(Clone)]
pub(crate) struct Spec {
    pub codes: Frames,
    /// One for each group of codes that can share it.
    pub datapaths: Vec<Datapath>,
    pub buffer: buffer::Spec,
    /// A list of errors takes the place of the buffer.
    pub list: Option<list::Spec>,
}

/// The corrected words or the lists of their errors, and how late they are.
pub(crate) fn decoder(
    m: &mut Module,
    spec @ Spec { codes, .. }: &Spec,
    input: Stream<Marks>,
    table: &Option<TablePort>,
) -> (Stream<Status>, Clocks) {
    // The buffer is sized by the clocks from here, whatever stands before the decoder.
    let (start, input) = input.restart();
    let input = packet(m, "packet", input, |marks| marks.bytes.clone());
    let (held_back, input) = entry(m, codes, input);
    let correct = |m: &mut Module, input| correct(m, spec, input, table);
    let Corrected { words, by_path, .. } =
        if spec.buffer.pauses { pausing(m, input, correct) } else { correct(m, input) };
    let buffered = words.forward.latency();
    let words = drop_zeros(m, codes, words);
    let dropping = words.forward.latency() - buffered;
    let (messages, by_code) = message(m, codes, words);
    let (trimmed, own) = (messages.forward.latency(), codes.longest());
    let symbols = if codes.options.message_only { own.k } else { own.n };
    let output = pack(m, "pack", codes, symbols, messages);
    let around = held_back + dropping + (output.forward.latency() - trimmed);
    let by_path: Vec<_> = by_path.into_iter().map(|path| path + around).collect();
    (output.behind(start + held_back), Clocks::new(codes, &by_path, &by_code))
}

/// The stages from the framer to the buffer.
fn correct(
    m: &mut Module,
    Spec { codes, datapaths, buffer: buffer_spec, list: list_spec }: &Spec,
    input: Stream<Hinted>,
    table: &Option<TablePort>,
) -> Corrected {
    let (received, stored, ready_next) = framer(m, codes, input);
    let received = undo_mask(m, codes, received);
    let fields: Vec<_> = datapaths.iter().map(Datapath::working_field).collect();
    let (corrections, by_path) =
        by_datapath(m, codes, &fields, received, |m, codes, path, received| {
            by_word(m, codes, received, |m, words, received| {
                find_errors(m, words, &datapaths[path], received, table)
            })
        });
    let (words, by_path) = match list_spec {
        Some(spec) => list(m, codes, *spec, stored, (&corrections, &by_path)),
        None => buffer(m, codes, buffer_spec, stored, (&corrections, &by_path)),
    };
    Corrected { words, by_path, ready_next }
}

/// The corrections for the words in one group of lanes.
fn find_errors(
    m: &mut Module,
    codes: &Words,
    datapath: &Datapath,
    received: Timed<Received>,
    table: &Option<TablePort>,
) -> Timed<Corrections> {
    let beats = totals(m, codes, received);
    let beats = turns(m, codes, beats);
    let errors = match &datapath.finder {
        Finder::Berlekamp(specs) => {
            let syndromes = syndrome(m, &specs.syndrome, &beats, table);
            let syndromes = select_code_parameters(m, codes, &specs.parameters, syndromes);
            let find = |m: &mut Module, syndromes| {
                let (polynomials, division) = solver(m, &specs.solver, &syndromes);
                let scan = search_control(m, codes, &polynomials);
                search(m, &specs.search, &scan, table, division)
            };
            match specs.skips_clean_words {
                true => skip_clean_words(m, codes.beats, syndromes, find),
                false => find(m, syndromes),
            }
        }
        Finder::StepByStep(spec) => step_by_step(m, spec, &beats),
    };
    verdict(m, codes, datapath.verdict, &errors)
}
