//! The decoder. This file is its block diagram, and `links` has the arrows.

pub(crate) mod edge;
pub(crate) mod links;
pub(crate) mod scales;
pub(crate) mod search;
pub(crate) mod solver;
pub(crate) mod step_by_step;
pub(crate) mod syndrome;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use self::edge::{buffer, by_word, framer, located, message, packet};
use self::edge::{scanner, table_port, totals, turns, verdict};
use self::{search::search, solver::solver, step_by_step::step_by_step, syndrome::syndrome};
use crate::circuit::Module;
use crate::plan::{Datapath, Finder, Framing};
use crate::stream::{marked_slave, status_master};

/// The clocks from the first beat of a word going in to its first beat coming out.
#[derive(Clone)]
pub(crate) struct Clocks {
    pub buffer: usize,
    pub output: usize,
}

pub(crate) fn decoder(m: &mut Module, framing: &Framing, datapath: &Datapath) -> Clocks {
    let input = marked_slave(m, framing);
    let table = table_port(m, framing, datapath.columns.gf.bits);
    let input = packet(m, framing, input);
    let (received, stored) = framer(m, framing, input);
    let received = located(m, framing, received);
    let corrections = by_word(m, framing, received, |m, word, received| {
        let beats = totals(m, word, received);
        let beats = turns(m, word, beats);
        let errors = match &datapath.finder {
            Finder::Berlekamp(specs) => {
                let syndromes = syndrome(m, &specs.syndrome, &beats, &table);
                let (polynomials, division) = solver(m, &specs.solver, &syndromes);
                let scan = scanner(m, word, &polynomials);
                search(m, &specs.search, &scan, &table, division)
            }
            Finder::StepByStep(spec) => step_by_step(m, spec, &beats),
        };
        verdict(m, word, &errors)
    });
    let words = buffer(m, framing, datapath.corrections, stored, &corrections);
    let buffer = words.forward.clock();
    let output = message(m, framing, words);
    Clocks { buffer, output: status_master(m, framing, output) }
}
