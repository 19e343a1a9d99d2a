//! A dense GF(2) matrix in few levels of LUTs, by the method of the four Russians.
//!
//! The inputs form groups of four. Each sum of a group's members is one LUT, and a row takes one
//! such sum from each group. So 64 inputs take three levels, whatever the matrix is, and so do 80 in
//! groups of five. Synthesis would not keep to that, so each level is a module that it has to map alone.

use std::collections::VecDeque;

use super::{LUT_INPUTS, gate_level};
use crate::circuit::{Gate, Module, Ports, Signal, ports};

/// Rows of so many LUTs in all share their sums. More would save LUTs, and make the wires long.
const LOCAL_LUTS: usize = 800;

ports! {
    struct Group {
        /// a few bits
        members: Signal,
    }

    struct Subsets {
        /// bit i is the XOR of the members that the bits of i select
        sums: Signal,
    }
}

/// For each row, the XOR of the bits of `inputs` that it lists.
pub(crate) fn xor_table(
    m: &mut Module,
    name: &str,
    inputs: &[Signal],
    rows: &[Vec<usize>],
) -> Vec<Signal> {
    // An input that only one row lists is a term of that row.
    let mut uses = vec![0_usize; inputs.len()];
    rows.iter().flatten().for_each(|&input| uses[input] += 1);
    let is_common = |&input: &usize| uses[input] > 1 && !inputs[input].is_all(false);
    let common: Vec<_> = (0..inputs.len()).filter(is_common).collect();
    let size = group_size(common.len());

    let block = |(block, rows): (usize, &[Vec<usize>])| {
        let mut terms = Vec::new();
        for (group, members) in common.chunks(size).enumerate() {
            let name = format!("{name}_block_{block}_group_{group}");
            let sums =
                subsets(m, &name, Signal::concat(members.iter().map(|&i| inputs[i].clone())));
            let subset = |row: &Vec<usize>| {
                (0..)
                    .zip(members)
                    .filter(|(_, input)| row.contains(input))
                    .map(|(i, _)| 1 << i)
                    .sum()
            };
            terms.push(m.wire(&name, Signal::concat(rows.iter().map(|row| sums.bit(subset(row))))));
        }
        let own = |row: &Vec<usize>| {
            let own = row.iter().filter(|&&input| uses[input] == 1);
            Signal::combine(Gate::Xor, 1, own.map(|&input| inputs[input].clone()))
        };
        terms.extend(Some(Signal::concat(rows.iter().map(own))).filter(|own| !own.is_all(false)));
        total(m, &format!("{name}_block_{block}"), terms).bits()
    };
    let luts = common.len().div_ceil(size).saturating_sub(1).div_ceil(LUT_INPUTS - 1);
    let local = (LOCAL_LUTS / luts.max(1)).max(1);
    let blocks = rows.chunks(rows.len().div_ceil(rows.len().div_ceil(local)));
    blocks.enumerate().flat_map(block).collect()
}

/// A fifth member doubles the sums of a group, but only that of all five needs more than one LUT.
/// It is taken where the rows get a level less for it.
fn group_size(inputs: usize) -> usize {
    let levels = |size: usize| (0..).find(|&levels| size * LUT_INPUTS.pow(levels) >= inputs);
    if levels(LUT_INPUTS + 1) < levels(LUT_INPUTS) { LUT_INPUTS + 1 } else { LUT_INPUTS }
}

fn subsets(m: &mut Module, name: &str, members: Signal) -> Signal {
    let (count, purpose) = (members.width(), || "The XOR of every subset of a few bits.".into());
    let body = |m: &mut Module, Group { members }| {
        m.map_alone();
        let sum = |subset: usize| {
            let chosen = (0..count).filter(|i| subset >> i & 1 == 1);
            Signal::combine(Gate::Xor, 1, chosen.map(|i| members.bit(i)))
        };
        Subsets { sums: Signal::concat((0..1 << count).map(sum)) }
    };
    m.cell([name, &format!("subsets_of_{count}")], purpose, Group { members }, body).pack()
}

/// The XOR of `terms`, four at a time.
fn total(m: &mut Module, name: &str, terms: Vec<Signal>) -> Signal {
    let mut terms = VecDeque::from(terms);
    // The sum that is not full comes first, where it adds no level.
    let mut count = terms.len().saturating_sub(2) % (LUT_INPUTS - 1) + 2;
    while terms.len() > 1 {
        let name = format!("{name}_of_{}", terms.len());
        let sum = gate_level(m, &name, Gate::Xor, terms.drain(..count).collect());
        terms.push_back(sum);
        count = LUT_INPUTS;
    }
    terms.remove(0).expect("one is left")
}
