//! A GF(2) matrix of few columns, as short sums of its inputs and of a few helper LUTs.
//!
//! With few inputs, a table can hold the fewest terms that give each of their sums. That finds sums
//! in which terms cancel, which factoring out common terms cannot.

use super::xor_network::xor_tree;
use crate::circuit::{Gate, Module, Signal};

/// The most inputs for which the table is worth its time.
pub(crate) const COVER_INPUTS: usize = 16;

/// The search starts again with other ties while it has made fewer look-ups than this.
const EFFORT: usize = 1 << 20;
const MOST_ATTEMPTS: usize = 64;

/// A sum of inputs that is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// One bit for each input.
    pub inputs: usize,
    /// How many terms the LUT that reads the sum has room for.
    pub room: usize,
}

/// A LUT, by the number of its inputs.
#[derive(Clone, Copy)]
struct Lut(usize);

impl Lut {
    /// The further LUTs that it takes to make `terms` terms fit into `row`.
    fn overflow(self, row: &Row, terms: u8) -> usize {
        usize::from(terms).saturating_sub(row.room).div_ceil(self.0 - 1)
    }

    /// The same in finer steps, so that a helper that only brings a row closer counts too.
    fn distance(self, row: &Row, terms: u8) -> usize {
        2 * self.overflow(row, terms) + usize::from(terms).saturating_sub(row.room)
    }

    /// Whether `sum` takes exactly one LUT.
    fn fits(self, sum: usize) -> bool {
        (2..=self.0).contains(&(sum.count_ones() as usize))
    }

    /// The helper of inputs alone, if any, from which one more LUT makes `sum`.
    fn parent(self, helpers: &[usize], sum: usize) -> Option<usize> {
        let near = |helper: usize| ((helper ^ sum).count_ones() as usize) < self.0;
        helpers.iter().position(|&helper| self.fits(helper) && near(helper))
    }
}

/// For each sum of inputs, the fewest inputs and helpers that give it.
#[derive(Clone)]
struct Lengths(Vec<u8>);

impl Lengths {
    fn new(inputs: usize, helpers: &[usize]) -> Self {
        let mut lengths = Self((0..1usize << inputs).map(|sum| sum.count_ones() as u8).collect());
        helpers.iter().for_each(|&helper| lengths.add(helper));
        lengths
    }

    fn add(&mut self, helper: usize) {
        for sum in 0..self.0.len() {
            self.0[sum] = self.0[sum].min(self.0[sum ^ helper] + 1);
        }
    }
}

/// The helpers that give `rows` in the fewest LUTs, as far as a greedy search finds them.
fn helpers(lut: Lut, inputs: usize, rows: &[Row]) -> Vec<usize> {
    // A row that has a LUT to itself and needs no helper is a helper for nothing.
    let whole = rows.iter().filter(|row| row.room == lut.0 && lut.fits(row.inputs));
    let mut free: Vec<_> = whole.map(|row| row.inputs).collect();
    free.sort_unstable();
    free.dedup();
    let start = Lengths::new(inputs, &free);
    let shallow: Vec<_> = (0..1 << inputs).filter(|&sum| lut.fits(sum)).collect();
    // A row with a LUT to itself goes on to more logic, which leaves no time for a second level.
    let nested = rows.iter().all(|row| row.room < lut.0);

    let (mut best, mut fewest, mut effort) = (Vec::new(), usize::MAX, 0);
    let mut noise = 1u32;
    for attempt in 0..MOST_ATTEMPTS {
        let (mut lengths, mut chosen, mut open) = (start.clone(), Vec::new(), rows.to_vec());
        let mut candidates = shallow.clone();
        while chosen.len() < fewest {
            open.retain(|row| lut.overflow(row, lengths.0[row.inputs]) > 0);
            let overflow: usize =
                open.iter().map(|row| lut.overflow(row, lengths.0[row.inputs])).sum();
            if chosen.len() + overflow < fewest {
                (fewest, best) = (chosen.len() + overflow, chosen.clone());
            }
            let mut gains = vec![0; candidates.len()];
            for row in &open {
                let now = lengths.0[row.inputs];
                for (gain, helper) in gains.iter_mut().zip(&candidates) {
                    let then = lengths.0[row.inputs ^ helper] + 1;
                    if then < now {
                        *gain += lut.distance(row, now) - lut.distance(row, then);
                    }
                }
            }
            effort += open.len() * candidates.len() + lengths.0.len();
            // Noise breaks ties, and in every other attempt lets a close second win.
            let score = |&(gain, _): &(usize, &usize)| {
                noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                (gain << 8) + (noise >> (24 - 2 * (attempt % 2))) as usize
            };
            let useful = gains.into_iter().zip(&candidates).filter(|&(gain, _)| gain > 0);
            let Some((_, &helper)) = useful.max_by_key(score) else { break };
            lengths.add(helper);
            chosen.push(helper);
            if nested && lut.fits(helper) {
                let deep = |&sum: &usize| {
                    sum.count_ones() as usize > lut.0
                        && lut.parent(&chosen, sum) == Some(chosen.len() - 1)
                };
                candidates.extend(shallow.iter().map(|near| near ^ helper).filter(deep));
                let single = (0..inputs).map(|bit| 1 << bit ^ helper);
                candidates.extend(single.filter(deep));
            }
        }
        if effort > EFFORT || fewest == 0 {
            break;
        }
    }
    [free, best].concat()
}

/// For each of `rows`, terms that sum to it and fit its room.
/// Helpers become wires whose names start with `name`.
pub(crate) fn cover(
    m: &mut Module,
    name: &str,
    inputs: &[Signal],
    rows: &[Row],
) -> Vec<Vec<Signal>> {
    let listed = |sum: usize| {
        (0..inputs.len()).filter(move |bit| sum >> bit & 1 == 1).map(|bit| inputs[bit].clone())
    };
    let lut = Lut(m.lut_inputs());
    let helpers = helpers(lut, inputs.len(), rows);
    let lengths = Lengths::new(inputs.len(), &helpers).0;
    let mut wires: Vec<Signal> = Vec::new();
    for (i, &sum) in helpers.iter().enumerate() {
        let terms = match lut.parent(&helpers, sum).filter(|_| !lut.fits(sum)) {
            Some(parent) => listed(sum ^ helpers[parent]).chain([wires[parent].clone()]).collect(),
            None => listed(sum).collect(),
        };
        wires.push(m.wire(&format!("{name}_common_{i}"), xor_tree(terms, lut.0)));
    }
    let terms = |row: &Row| {
        let (mut rest, mut terms) = (row.inputs, Vec::new());
        while u32::from(lengths[rest]) < rest.count_ones() {
            let step = helpers.iter().position(|helper| lengths[rest ^ helper] < lengths[rest]);
            let step = step.expect("a sum that is shorter than its inputs has a helper");
            terms.push(step);
            rest ^= helpers[step];
        }
        // The shallow terms come first, and only as many as must go into brackets.
        terms.sort_by_key(|&step| !lut.fits(helpers[step]));
        let helping = terms.into_iter().map(|step| wires[step].clone());
        let mut terms: Vec<_> = listed(rest).chain(helping).collect();
        while terms.len() > row.room {
            let count = (terms.len() - row.room + 1).min(lut.0);
            let bracket = Signal::combine(Gate::Xor, 1, terms.drain(..count));
            terms.push(bracket);
        }
        terms
    };
    rows.iter().map(terms).collect()
}

/// What stands for [`cover`] in a sketch: the sum of each of `rows`, with the share of the gates that
/// this search leaves on average.
pub(crate) fn sketched_cover(m: &mut Module, inputs: &Signal, rows: &[usize]) -> Signal {
    let listed = |sum: &usize| (0..inputs.width()).filter(|bit| sum >> bit & 1 == 1).collect();
    let saved = 0.085 * (rows.len() as f64).log2();
    m.sketch_matrix(inputs.clone(), rows.iter().map(listed).collect(), (1.0 - saved).max(0.4))
}
