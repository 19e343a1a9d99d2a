//! A GF(2) matrix as XOR gates that share their common terms.
//!
//! The cost that is lowered is LUTs. One of k inputs takes k - 1 more terms into a sum, so naming a
//! group of g terms that u rows have in common saves u (g - 1) / (k - 1) - 1.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::circuit::{Gate, Module, Signal};

/// Terms are shared within blocks of this many rows and columns, which bounds the work.
const BLOCK: usize = 256;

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

/// Terms to name, the rows that have them all, and the terms that this saves.
struct Group {
    members: Vec<usize>,
    rows: Rows,
    saving: usize,
}

/// The best group that greedy growth from the term `seed` finds among the inputs.
///
/// A group never holds another group, so sharing adds one level of logic at the most.
fn best_group(terms: &[Term], seed: usize, lut_inputs: usize) -> Option<Group> {
    let (mut members, mut rows) = (vec![seed], terms[seed].rows);
    let mut best: Option<Group> = None;
    while members.len() < lut_inputs {
        let others = (0..terms.len()).filter(|&i| !terms[i].shared && !members.contains(&i));
        let Some(partner) = others.max_by_key(|&i| rows.common(terms[i].rows).count()) else {
            break;
        };
        rows = rows.common(terms[partner].rows);
        members.push(partner);
        let saving = (rows.count() * (members.len() - 1)).saturating_sub(lut_inputs - 1);
        if saving > best.as_ref().map_or(0, |group| group.saving) {
            best = Some(Group { members: members.clone(), rows, saving });
        }
    }
    best
}

/// Names groups, the most rewarding first, until none is worth a LUT.
fn share(terms: &mut Vec<Term>, lut_inputs: usize, mut name: impl FnMut(Signal) -> Signal) {
    // Savings only fall, so an entry is an upper bound and is made exact when it comes up.
    let mut queue: BinaryHeap<_> =
        (0..terms.len()).map(|seed| (usize::MAX, Reverse(seed))).collect();
    while let Some((_, Reverse(seed))) = queue.pop() {
        let Some(mut group) = best_group(terms, seed, lut_inputs) else { continue };
        if queue.peek().is_none_or(|&(bound, _)| group.saving >= bound) {
            group.members.sort_unstable();
            for &member in &group.members {
                terms[member].rows = terms[member].rows.zip(group.rows, |own, taken| own & !taken);
            }
            let sum = Signal::combine(
                Gate::Xor,
                1,
                group.members.iter().map(|&i| terms[i].signal.clone()),
            );
            terms.push(Term { signal: name(sum), rows: group.rows, shared: true });
        }
        queue.push((group.saving, Reverse(seed)));
    }
}

/// The XOR of `terms`, bracketed so that each bracket is one full LUT.
pub(crate) fn xor_tree(terms: Vec<Signal>, lut_inputs: usize) -> Signal {
    let mut terms = std::collections::VecDeque::from(terms);
    while terms.len() > lut_inputs {
        let group = Signal::combine(Gate::Xor, 1, terms.drain(..lut_inputs));
        terms.push_back(group);
    }
    Signal::combine(Gate::Xor, 1, terms)
}

/// The same with the bracket that is not full first and not last, which can save a level.
fn shallow_tree(mut terms: Vec<Signal>, lut_inputs: usize) -> Signal {
    if terms.len() > lut_inputs {
        let first = (terms.len() - 2) % (lut_inputs - 1) + 2;
        let group = Signal::combine(Gate::Xor, 1, terms.drain(..first));
        terms.push(group);
    }
    xor_tree(terms, lut_inputs)
}

/// How many rows may share their terms, if the matrix is too large for all to do so.
fn local_rows(m: &Module, rows: &[Vec<usize>]) -> Option<usize> {
    let (wiring, ones) = (&m.technology().wiring, rows.iter().map(Vec::len).sum::<usize>());
    (ones > wiring.local_matrix_ones).then_some(wiring.local_rows)
}

/// What stands for [`xor_network`] in a sketch. The share of the gates that it saves was fitted to that
/// function: it grows with the number of rows that could share an input.
pub(crate) fn sketched_network(m: &mut Module, inputs: Signal, rows: Vec<Vec<usize>>) -> Signal {
    let mut uses = vec![0; inputs.width()];
    rows.iter().flatten().for_each(|&input| uses[input] += 1);
    let most = local_rows(m, &rows).unwrap_or(BLOCK) / 2;
    let doublings = |&uses: &usize| uses as f64 * (uses.clamp(2, most) as f64 / 2.0).log2();
    let mean = uses.iter().map(doublings).sum::<f64>() / uses.iter().sum::<usize>().max(1) as f64;
    let saved = 0.4 / m.lut_inputs() as f64 * mean;
    m.sketch_matrix(inputs, rows, (1.0 - saved).max(0.4))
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
        return sketched_network(m, Signal::concat(inputs.to_vec()), rows.to_vec()).bits();
    }
    let (mut named, mut outputs, lut_inputs) = (0, Vec::new(), m.lut_inputs());
    let local = local_rows(m, rows);
    let tree = if local.is_some() { shallow_tree } else { xor_tree };
    for block in rows.chunks(local.unwrap_or(BLOCK)) {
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
            share(&mut terms, lut_inputs, |sum| {
                named += 1;
                m.wire(&format!("{name}_common_{}", named - 1), sum)
            });
            for term in &terms {
                term.rows.iter().for_each(|row| sums[row].push(term.signal.clone()));
            }
        }
        outputs.extend(sums.into_iter().map(|terms| tree(terms, lut_inputs)));
    }
    outputs
}
