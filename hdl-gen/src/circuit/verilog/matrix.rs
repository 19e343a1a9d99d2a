//! Finds the logic that is printed as functions: matrices, multipliers and large shuffles of bits.
//!
//! With an `assign` for each row of a matrix, an event-driven simulator sends the whole vector to
//! all its readers whenever one bit changes, so the time grows with the square of the width. A
//! chain of sums likewise passes on every glitch. A function gives its whole result once. An
//! `always @*` block would too, but it leaves its outputs unknown until an input changes, and an
//! input may be constant from the start.

use std::collections::{BTreeMap, BTreeSet};

use super::rows::rows;
use crate::circuit::liveness::{self, references};
use crate::circuit::signal::Op;
use crate::circuit::{Description, Gate, Item, Signal};

/// Logic with fewer operands than this is clearer without a function, and no slower.
const LEAST_OPERANDS: usize = 10;
/// The same for an expression that only picks or copies bits.
const LEAST_SHUFFLED: usize = 64;

/// Values that are given row by row or as a sum of terms, together with the terms that they share.
pub(super) struct Matrix<'a> {
    /// Its nets and their values. Each reads only those before it.
    pub members: Vec<(usize, &'a Signal)>,
    /// The members that the rest of the module sees.
    pub outputs: Vec<usize>,
    /// The member that comes last in the text. All inputs are declared by then.
    pub printed_with: usize,
}

/// The matrices of one module.
pub(super) struct Matrices<'a> {
    all: Vec<Matrix<'a>>,
    /// For each net that is a member, the index of its matrix.
    index: BTreeMap<usize, usize>,
    /// The bits of the module that nothing reads at all.
    unread: Signal,
}

impl<'a> Matrices<'a> {
    pub fn of(module: &'a Description, constants: &BTreeSet<usize>) -> Self {
        let groups = groups(module);
        let mut reads = vec![Vec::new(); module.nets.len()];
        let mut exposed: BTreeSet<usize> = module.port_nets.iter().copied().collect();
        let unread = liveness::unread_bits(module);
        exposed.extend(nets_in(&unread));
        let grouped: BTreeSet<usize> = groups.iter().flatten().map(|member| member.0).collect();
        for item in &module.items {
            let (targets, sources) = dataflow(item);
            let nets: Vec<_> = sources.into_iter().flat_map(nets_in).collect();
            if !targets.iter().any(|id| grouped.contains(id)) {
                exposed.extend(&nets);
            }
            targets.into_iter().for_each(|id| reads[id].extend(&nets));
        }

        let mut matrices = Self { all: Vec::new(), index: BTreeMap::new(), unread };
        for members in groups {
            let ids = || members.iter().map(|member| member.0);
            let outputs =
                members.iter().filter(|(id, value)| !is_term(value) || exposed.contains(id));
            let outputs: Vec<_> = outputs.map(|member| member.0).collect();
            let own: BTreeSet<_> = ids().collect();
            let read: BTreeSet<_> = ids().flat_map(|id| &reads[id]).copied().collect();
            let inputs: Vec<_> = read.difference(&own).copied().collect();
            // A function needs an input. Each of its outputs depends on all inputs, and that must
            // not close a loop.
            if !is_worthwhile(&members)
                || inputs.iter().all(|id| constants.contains(id))
                || !is_ordered(&members)
                || (outputs.len() > 1 && depends_on(&reads, &inputs, &own))
            {
                continue;
            }
            outputs.iter().for_each(|&id| reads[id].clone_from(&inputs));
            // The assignments to ports are at the end of the module.
            let last = ids().max_by_key(|id| module.port_nets.contains(id));
            matrices.index.extend(ids().map(|id| (id, matrices.all.len())));
            let printed_with = last.expect("a group has members");
            matrices.all.push(Matrix { members, outputs, printed_with });
        }
        matrices
    }

    /// The bits that lint would find unused: those that nothing reads, and those of a function's
    /// result that only the function itself reads.
    pub fn unused_bits(&self, module: &Description) -> Signal {
        let outputs = self.all.iter().flat_map(|matrix| &matrix.outputs);
        let inner = outputs.filter(|id| !module.port_nets.contains(id));
        let mut unread: BTreeMap<_, _> =
            inner.map(|&id| (id, vec![true; module.nets[id].width])).collect();
        let mut read = |signal: &Signal, within: Option<&usize>| {
            references(signal, &mut |id, low, width| {
                if let Some(bits) = unread.get_mut(&id).filter(|_| self.index.get(&id) != within) {
                    bits[low..low + width].fill(false);
                }
            });
        };
        read(&self.unread, None);
        for (targets, sources) in module.items.iter().map(dataflow) {
            let within = targets.first().and_then(|id| self.index.get(id));
            sources.into_iter().for_each(|source| read(source, within));
        }
        let results = unread.iter().flat_map(|(&id, bits)| {
            let net = Signal::net(id, bits.len());
            (0..bits.len()).filter(|&i| bits[i]).map(move |i| net.bit(i))
        });
        Signal::concat(std::iter::once(self.unread.clone()).chain(results))
    }

    pub fn containing(&self, id: usize) -> Option<&Matrix<'a>> {
        self.index.get(&id).map(|&index| &self.all[index])
    }
}

/// The vectors of several rows, the terms, and what adds or joins terms. A term is in the same
/// group as those of its readers.
fn groups(module: &Description) -> Vec<Vec<(usize, &Signal)>> {
    let wires = module.items.iter().filter_map(|item| match item {
        Item::Wire(id, value) | Item::Assign(id, value) => Some((*id, value)),
        _ => None,
    });
    let terms: BTreeSet<_> =
        wires.clone().filter(|wire| is_term(wire.1)).map(|wire| wire.0).collect();
    let joins_terms = |value: &Signal| {
        let is_word =
            |part: &Signal| part.width() > 1 && nets_in(part).iter().any(|id| terms.contains(id));
        matches!(value.op(), Op::Bitwise(Gate::Xor, parts) | Op::Concat(parts) if parts.iter().any(is_word))
    };
    let candidates: Vec<_> = wires
        .filter(|(_, value)| is_term(value) || rows(value).len() > 1 || joins_terms(value))
        .collect();

    // A union-find structure, in which each net points towards the one that stands for its group.
    let mut parent: Vec<_> = (0..module.nets.len()).collect();
    let root = |parent: &mut [usize], mut id: usize| {
        while parent[id] != id {
            parent[id] = parent[parent[id]];
            id = parent[id];
        }
        id
    };
    for &(id, value) in &candidates {
        for term in nets_in(value).into_iter().filter(|net| terms.contains(net)) {
            let (a, b) = (root(&mut parent, id), root(&mut parent, term));
            parent[a] = b;
        }
    }
    let mut groups: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for member in candidates {
        groups.entry(root(&mut parent, member.0)).or_default().push(member);
    }
    groups.into_values().collect()
}

/// Whether `value` is a sum of single bits, a word that one bit switches on, or a sum with such words.
fn is_term(value: &Signal) -> bool {
    let is_gated = |word: &Signal| match word.op() {
        Op::Bitwise(Gate::And, factors) => {
            factors.iter().any(|factor| matches!(factor.op(), Op::Repeat(_)))
        }
        _ => false,
    };
    match value.op() {
        Op::Bitwise(Gate::Xor, terms) => value.width() == 1 || terms.iter().any(is_gated),
        _ => is_gated(value),
    }
}

/// How many operands a simulator sees in `value`. Every copy of a bit is one.
fn operand_count(value: &Signal) -> usize {
    match value.op() {
        Op::Repeat(_) => value.width(),
        _ => value.operands().iter().map(operand_count).sum::<usize>().max(1),
    }
}

fn is_worthwhile(members: &[(usize, &Signal)]) -> bool {
    let rows: Vec<_> = members.iter().flat_map(|member| rows(member.1)).collect();
    rows.len() > 1 && rows.iter().map(|row| operand_count(&row.1)).sum::<usize>() >= LEAST_OPERANDS
}

/// Whether `value` picks or copies many bits from few nets.
pub(super) fn is_shuffle(value: &Signal, constants: &BTreeSet<usize>) -> bool {
    let count = operand_count(value);
    let inputs = || BTreeSet::from_iter(nets_in(value)).difference(constants).count();
    count >= LEAST_SHUFFLED && (1..=count / 4).contains(&inputs())
}

/// Whether each member reads only those before it, as the statements of a function have to.
fn is_ordered(members: &[(usize, &Signal)]) -> bool {
    let mut read = BTreeSet::new();
    members.iter().all(|(id, value)| {
        read.extend(nets_in(value));
        !read.contains(id)
    })
}

/// Whether one of `nets` is computed from one of `sources`, given what each net `reads`.
fn depends_on(reads: &[Vec<usize>], nets: &[usize], sources: &BTreeSet<usize>) -> bool {
    let (mut pending, mut seen) = (nets.to_vec(), BTreeSet::new());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(&reads[id]);
        }
    }
    !seen.is_disjoint(sources)
}

/// The nets that `item` may drive within the same clock, and all that it reads.
fn dataflow(item: &Item) -> (Vec<usize>, Vec<&Signal>) {
    let is_combinational =
        matches!(item, Item::Wire(..) | Item::Assign(..) | Item::Instance { .. });
    (if is_combinational { item.targets() } else { Vec::new() }, item.sources())
}

fn nets_in(signal: &Signal) -> Vec<usize> {
    let mut nets = Vec::new();
    references(signal, &mut |id, _, _| nets.push(id));
    nets
}
