//! A dense GF(2) matrix in few levels of LUTs, by the method of the four Russians.
//!
//! The inputs form groups that fill a LUT. Each sum of a group's members is one LUT, and a row takes
//! one such sum from each group. So the number of levels follows from the number of inputs, whatever the
//! matrix is. Synthesis would not keep to that, so each level is a module that it has to map alone.

use std::collections::VecDeque;

use super::gate_level;
use crate::circuit::{Gate, Module, Ports, Signal, ports};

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
    let (size, technology) = (group_size(m, common.len()), m.technology());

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
    let luts = common.len().div_ceil(size).saturating_sub(1).div_ceil(technology.lut_inputs - 1);
    let local = (technology.wiring.local_luts / luts.max(1)).max(1);
    let blocks = rows.chunks(rows.len().div_ceil(rows.len().div_ceil(local)));
    blocks.enumerate().flat_map(block).collect()
}

/// One member more than a LUT has inputs doubles the sums of a group, but only that of all members
/// needs a second LUT. It is taken where the rows get a level less for it.
fn group_size(m: &Module, inputs: usize) -> usize {
    let levels = |&size: &usize| m.technology().levels(inputs.div_ceil(size));
    std::cmp::min_by_key(m.lut_inputs(), m.lut_inputs() + 1, levels)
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

/// The XOR of `terms`, a LUT at a time.
fn total(m: &mut Module, name: &str, terms: Vec<Signal>) -> Signal {
    let mut terms = VecDeque::from(terms);
    // The sum that is not full comes first, where it adds no level.
    let mut count = terms.len().saturating_sub(2) % (m.lut_inputs() - 1) + 2;
    while terms.len() > 1 {
        let name = format!("{name}_of_{}", terms.len());
        let sum = gate_level(m, &name, Gate::Xor, terms.drain(..count).collect());
        terms.push_back(sum);
        count = m.lut_inputs();
    }
    terms.remove(0).expect("one is left")
}
