//! The decoder. This file is its block diagram, and `links` has the arrows.

mod clocks;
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

pub(crate) use self::clocks::Clocks;
use self::edge::{buffer, by_datapath, by_word, framer, located, message};
use self::edge::{scanner, table_port, tailor, totals, turns, verdict};
use self::{search::search, solver::solver, step_by_step::step_by_step, syndrome::syndrome};
use crate::circuit::Module;
use crate::packet::packet;
use crate::plan::{Datapath, Finder, Framing};
use crate::stream::{marked_slave, status_master};

pub(crate) fn decoder(
    m: &mut Module,
    framing: &Framing,
    datapaths: &[Datapath],
    spec: buffer::Spec,
) -> Clocks {
    let input = marked_slave(m, framing);
    let table = table_port(m, framing, datapaths[0].columns.gf.bits);
    let input = packet(m, "packet", input, |marks| marks.bytes.clone());
    let (received, stored) = framer(m, framing, input);
    let received = located(m, framing, received);
    let (fix, by_path) =
        by_datapath(m, framing, datapaths, received, |m, codes, datapath, received| {
            by_word(m, codes, received, |m, word, received| {
                let beats = totals(m, word, received);
                let beats = turns(m, word, beats);
                let errors = match &datapath.finder {
                    Finder::Berlekamp(specs) => {
                        let syndromes = syndrome(m, &specs.syndrome, &beats, &table);
                        let syndromes =
                            tailor(m, word, (&specs.tailor, &specs.solver.folding), syndromes);
                        let (polynomials, division) = solver(m, &specs.solver, &syndromes);
                        let scan = scanner(m, word, &polynomials);
                        search(m, &specs.search, &scan, &table, division)
                    }
                    Finder::StepByStep(spec) => step_by_step(m, spec, &beats),
                };
                verdict(m, word, &errors)
            })
        });
    let (words, by_path) = buffer(m, framing, spec, stored, (&fix, &by_path));
    let (output, by_code) = message(m, framing, words);
    status_master(m, framing, output);
    Clocks::new(framing, by_path, &by_code)
}
