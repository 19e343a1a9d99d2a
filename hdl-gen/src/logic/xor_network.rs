//! A GF(2) matrix as XOR gates that share their common terms.
//!
//! The cost that is lowered is 4-input LUTs. One of them takes three more terms into a sum, so
//! naming a group of g terms that u rows have in common saves u (g - 1) / 3 - 1.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::circuit::{Gate, Module, Signal};

pub(crate) const LUT_INPUTS: usize = 4;

/// Terms are shared within blocks of this many rows and columns, which bounds the work.
const BLOCK: usize = 256;

/// In a matrix with more ones than this, terms are shared among `LOCAL_ROWS` rows only. Sharing
/// them further saves a few LUTs in a hundred, and makes more long wires than an FPGA can route.
const LARGE_MATRIX_ONES: usize = 4096;
const LOCAL_ROWS: usize = 32;

/// The rows of a block in which one term stands.
#[derive(Clone, Copy, Default)]
struct Rows([u64; BLOCK / 64]);

impl Rows {
    fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn zip(self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|i| op(self.0[i], other.0[i])))
    }

    fn common(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        (0..BLOCK).filter(move |row| self.0[row / 64] >> (row % 64) & 1 == 1)
    }
}

struct Term {
    signal: Signal,
    rows: Rows,
    shared: bool,
}

/// Terms to name, the rows that have them all, and the saving in thirds of a LUT.
struct Group {
    members: Vec<usize>,
    rows: Rows,
    saving: usize,
}

/// The best group that greedy growth from the term `seed` finds among the inputs.
///
/// A group never holds another group, so sharing adds one level of logic at the most.
fn best_group(terms: &[Term], seed: usize) -> Option<Group> {
    let (mut members, mut rows) = (vec![seed], terms[seed].rows);
    let mut best: Option<Group> = None;
    while members.len() < LUT_INPUTS {
        let others = (0..terms.len()).filter(|&i| !terms[i].shared && !members.contains(&i));
        let Some(partner) = others.max_by_key(|&i| rows.common(terms[i].rows).count()) else {
            break;
        };
        rows = rows.common(terms[partner].rows);
        members.push(partner);
        let saving = (rows.count() * (members.len() - 1)).saturating_sub(LUT_INPUTS - 1);
        if saving > best.as_ref().map_or(0, |group| group.saving) {
            best = Some(Group { members: members.clone(), rows, saving });
        }
    }
    best
}

/// Names groups, the most rewarding first, until none is worth a LUT.
fn share(terms: &mut Vec<Term>, mut name: impl FnMut(Signal) -> Signal) {
    // Savings only fall, so an entry is an upper bound and is made exact when it comes up.
    let mut queue: BinaryHeap<_> =
        (0..terms.len()).map(|seed| (usize::MAX, Reverse(seed))).collect();
    while let Some((_, Reverse(seed))) = queue.pop() {
        let Some(mut group) = best_group(terms, seed) else { continue };
        if queue.peek().is_none_or(|&(bound, _)| group.saving >= bound) {
            group.members.sort_unstable();
            for &member in &group.members {
                terms[member].rows = terms[member].rows.zip(group.rows, |own, taken| own & !taken);
            }
            let sum = xor_tree(group.members.iter().map(|&i| terms[i].signal.clone()).collect());
            terms.push(Term { signal: name(sum), rows: group.rows, shared: true });
        }
        queue.push((group.saving, Reverse(seed)));
    }
}

/// The XOR of `terms`, bracketed in fours so that each bracket is one full LUT.
pub(crate) fn xor_tree(terms: Vec<Signal>) -> Signal {
    let mut terms = std::collections::VecDeque::from(terms);
    while terms.len() > LUT_INPUTS {
        let group = Signal::combine(Gate::Xor, 1, terms.drain(..LUT_INPUTS));
        terms.push_back(group);
    }
    Signal::combine(Gate::Xor, 1, terms)
}

/// The same with the bracket that is not full first and not last, which can save a level.
fn shallow_tree(mut terms: Vec<Signal>) -> Signal {
    if terms.len() > LUT_INPUTS {
        let first = (terms.len() - 2) % (LUT_INPUTS - 1) + 2;
        let group = Signal::combine(Gate::Xor, 1, terms.drain(..first));
        terms.push(group);
    }
    xor_tree(terms)
}

/// For each row, the XOR of the bits of `inputs` that it lists. Shared terms become wires whose
/// names start with `name`.
pub(crate) fn xor_network(
    m: &mut Module,
    name: &str,
    inputs: &[Signal],
    rows: &[Vec<usize>],
) -> Vec<Signal> {
    if m.is_sketch() {
        return m.forward(name, rows.len()).bits();
    }
    let mut named = 0;
    let mut outputs = Vec::new();
    let large = rows.iter().map(Vec::len).sum::<usize>() > LARGE_MATRIX_ONES;
    for block in rows.chunks(if large { LOCAL_ROWS } else { BLOCK }) {
        let mut columns: BTreeMap<usize, Rows> = BTreeMap::new();
        for (row, listed) in block.iter().enumerate() {
            for &input in listed.iter().filter(|&&input| !inputs[input].is_all(false)) {
                columns.entry(input).or_default().0[row / 64] ^= 1 << (row % 64);
            }
        }
        let mut sums = vec![Vec::new(); block.len()];
        for columns in columns.into_iter().collect::<Vec<_>>().chunks(BLOCK) {
            let term = |&(input, rows): &(usize, Rows)| Term {
                signal: inputs[input].clone(),
                rows,
                shared: false,
            };
            let mut terms: Vec<_> = columns.iter().map(term).collect();
            share(&mut terms, |sum| {
                named += 1;
                m.wire(&format!("{name}_common_{}", named - 1), sum)
            });
            for term in &terms {
                term.rows.iter().for_each(|row| sums[row].push(term.signal.clone()));
            }
        }
        outputs.extend(sums.into_iter().map(if large { shallow_tree } else { xor_tree }));
    }
    outputs
}
