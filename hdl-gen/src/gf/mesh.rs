//! A polynomial at many points of a geometric progression, with wires between neighbours only.
//!
//! One matrix from every coefficient to every value has more long wires than an FPGA can route.
//! Here a row of a mesh has a few coefficients, and a column has one point. Along a row, the
//! multiples of a coefficient are [`Window`]s of one sequence of bits. Down a column, Horner's rule
//! joins the rows, each a clock after the one before.

use std::ops::Range;

use alternant_ref_model::Element;

use super::{Gf, Sum, Window, sums, transposed};
use crate::circuit::{Gate, Header, Module, Signal, Timed};

/// The points `first` times the first `count` powers of `ratio`, which lies in no subfield.
#[derive(Clone, Copy)]
pub(crate) struct Progression {
    pub first: Element,
    pub ratio: Element,
    pub count: usize,
}

/// For each point p, the sum of c_i p^(i - `centre`).
pub(crate) struct Evaluated {
    pub values: Vec<Signal>,
    pub centre: usize,
    /// The elements that the bits of a value stand for.
    pub basis: Vec<Element>,
}

struct Mesh<'a> {
    gf: &'a Gf,
    name: &'a str,
    points: Progression,
    window: Window,
    basis: Vec<Element>,
}

impl Gf {
    /// The polynomial with these `coefficients`, the constant one first, at all `points`.
    pub fn evaluate(
        &self,
        m: &mut Module,
        name: &str,
        coefficients: &Timed<Vec<Signal>>,
        points: Progression,
    ) -> Timed<Evaluated> {
        let window = Window::new(self, points.ratio);
        let mesh = Mesh { gf: self, name, points, basis: window.basis(self), window };
        // A row has two LUTs of terms, and its centre. A further term needs a longer sequence than a
        // further row costs.
        let rows = coefficients.len().div_ceil(2 * m.lut_inputs() + 1);
        let mut above = None;
        for row in 0..rows {
            let [first, end] = [row, row + 1].map(|row| row * coefficients.len() / rows);
            let centre = (first + end) / 2;
            m.section(format!(
                "Row {row} of the mesh: terms {first} to {} at each point, relative to term {centre}.",
                end - 1,
            ));
            // The centre is the same in all columns. If it is left over, they share its register.
            let members = (first..end).filter(|&i| i != centre).chain([centre]);
            let term = |m: &mut Module, i: usize| {
                m.section(format!("The sequence of term {i}."));
                let (name, own) = (format!("{name}_{i}"), coefficients[i].clone());
                let late = m.align(&name, &coefficients.with(own), coefficients.clock() + row);
                mesh.multiples(m, &name, &late, i as i64 - centre as i64)
            };
            let parts = m.module_if_large(mesh.row_header(row, first..end, centre), |m| {
                let terms = members.map(|i| term(m, i)).collect();
                m.section("The windows of the sequences, summed for each point.");
                mesh.parts(m, row, &terms)
            });
            above = Some(mesh.join(m, (row, centre), parts, above));
        }
        above.expect("a polynomial has a coefficient")
    }
}

impl Mesh<'_> {
    /// The points and the basis of the values, for a comment.
    fn legend(&self) -> String {
        let point = self.gf.name_progression(self.points.first, self.points.ratio, "k");
        let ratio = self.gf.name(self.points.ratio);
        format!(
            "Column k has the point p_k = {point}. A value z is held as a window: \
             bit {} of each of {} successive multiples of z by powers of {ratio}.",
            self.window.bit, self.gf.bits,
        )
    }

    fn row_header(&self, row: usize, terms: Range<usize>, centre: usize) -> Header {
        let purpose = format!(
            "One row of a mesh that evaluates a polynomial with the terms c_i at {} points. For \
             each column k it gives, in a few parts that are still to be added,\n\n  \
             sum of c_i * p_k^(i - {centre}) for i from {} to {}\n\n{} So all multiples of a \
             term are windows of one sequence of bits, which follows from a registered seed.",
            self.points.count,
            terms.start,
            terms.end - 1,
            self.legend(),
        );
        Header {
            name: format!("{}_row_{row}", self.name),
            purpose: self.gf.purpose(&purpose),
            inputs: "a term c_i of the polynomial",
            outputs: "a part of the sum in one column, as a window",
        }
    }

    /// For each point p, the window of `value` times p^`power`.
    fn multiples(
        &self,
        m: &mut Module,
        name: &str,
        value: &Timed<Signal>,
        power: i64,
    ) -> Timed<Vec<Signal>> {
        let (gf, Progression { first, ratio, count }) = (self.gf, self.points);
        let last = power * (count as i64 - 1);
        let (lowest, length) = (last.min(0), last.unsigned_abs() as usize + gf.bits);
        // A sequence comes in pieces, each from a register of its own nearby.
        let pieces = length.div_ceil(m.technology().wiring.local_fanout * gf.bits);
        let piece = |piece: usize| {
            let [start, end] = [piece, piece + 1].map(|piece| piece * length / pieces);
            let (seed_at, spread) = self.spread(end - start);
            let exponent = lowest + (start + seed_at) as i64;
            let factor = gf.field.mul(gf.pow(first, power), gf.pow(ratio, exponent));
            let matrix = gf.matrix(|z| self.window.of(gf, gf.field.mul(z, factor)));
            let seed = gf.map(m, &format!("{name}_seed_{piece}_d"), value, matrix);
            let seed = m.pipe(&format!("{name}_seed_{piece}"), &value.with(seed));
            let listed = |&row: &usize| (0..gf.bits).filter(move |input| row >> input & 1 == 1);
            if m.is_sketch() {
                let rows = spread.iter().map(|row| listed(row).collect()).collect();
                return seed.with(m.sketch_matrix((*seed).clone(), rows, 1.0));
            }
            let bit = |row: &usize| {
                let terms = listed(row);
                Signal::combine(Gate::Xor, 1, terms.map(|input| seed.bit(input)))
            };
            seed.with(Signal::concat(spread.iter().map(bit)))
        };
        let pieces: Timed<Vec<_>> = (0..pieces).map(piece).collect();
        let next =
            pieces.map(|pieces| m.wire(&format!("{name}_sequence_d"), Signal::concat(pieces)));
        m.pipe(&format!("{name}_sequence"), &next).map(|sequence| {
            let window = |k: i64| sequence.slice((power * k - lowest) as usize, gf.bits);
            (0..count as i64).map(window).collect()
        })
    }

    /// The window from which `length` bits of a sequence follow in the fewest terms: where it
    /// starts, and for each of those bits the set of its own that sum to it.
    fn spread(&self, length: usize) -> (usize, Vec<usize>) {
        let (gf, slack) = (self.gf, length - self.gf.bits);
        let row = |offset: i64| {
            let factor = gf.pow(self.points.ratio, offset);
            let bit = |&z: &Element| gf.field.mul(z, factor) >> self.window.bit & 1;
            transposed(&self.basis.iter().map(bit).collect::<Vec<_>>(), 1)[0]
        };
        let rows: Vec<_> = (-(slack as i64)..length as i64).map(row).collect();
        let from = |at: usize| &rows[slack - at..][..length];
        let terms = |&at: &usize| from(at).iter().map(|row| row.count_ones()).sum::<u32>();
        let at = (0..=slack).min_by_key(terms).expect("a piece has a window");
        (at, from(at).to_vec())
    }

    /// The `terms` of a row in sums of one LUT a bit: for each such sum, its value in each column.
    fn parts(
        &self,
        m: &mut Module,
        row: usize,
        terms: &Timed<Vec<Vec<Signal>>>,
    ) -> Timed<Vec<Vec<Signal>>> {
        let lut_inputs = m.lut_inputs();
        let part = |(part, members): (usize, &[Vec<Signal>])| {
            let shared = members.iter().all(|term| term.iter().all(|value| *value == term[0]));
            let column = |k: usize| {
                let own = members.iter().map(|term| term[k].clone());
                let sum = terms.with(Signal::combine(Gate::Xor, self.gf.bits, own));
                m.pipe(&format!("{}_row_{row}_part_{part}_at_{k}", self.name), &sum)
            };
            let count = self.points.count;
            let sums: Timed<Vec<_>> = (0..if shared { 1 } else { count }).map(column).collect();
            sums.map(|sums| sums.into_iter().cycle().take(count).collect())
        };
        terms.chunks(lut_inputs).enumerate().map(part).collect()
    }

    /// One step of Horner's rule in every column.
    fn join(
        &self,
        m: &mut Module,
        (row, centre): (usize, usize),
        parts: Timed<Vec<Vec<Signal>>>,
        above: Option<Timed<Evaluated>>,
    ) -> Timed<Evaluated> {
        let (gf, Progression { first, ratio, count }) = (self.gf, self.points);
        m.section(format!("The sum of each column down to row {row}."));
        assert!(above.as_ref().is_none_or(|above| above.clock() == parts.clock()));
        let carried = above.as_ref().map_or(String::new(), |above| {
            format!("sum[{}][k] * p_k^({} - {centre}) + ", row - 1, above.centre)
        });
        let header = Header {
            name: format!("{}_row_{row}_sums", self.name),
            purpose: gf.purpose(&format!(
                "One step of Horner's rule in each column k of a mesh, into a register:\n\n  \
                 sum[{row}][k] = {carried}the parts of row {row} in column k\n\n{}",
                self.legend(),
            )),
            inputs: "a term of the sum in one column, as a window",
            outputs: "the sum of one column down to this row, as a window",
        };
        let column = |m: &mut Module, k: usize| {
            let name = format!("{}_row_{row}_at_{k}", self.name);
            let mut sum = Sum::new(format!("{name}_d"), gf.bits);
            if let Some(above) = &above {
                let point = gf.field.mul(first, gf.pow(ratio, k));
                let factor = gf.pow(point, above.centre as i64 - centre as i64);
                let moved = |&z: &Element| self.window.of(gf, gf.field.mul(z, factor));
                sum = sum.plus(&above.values[k], self.basis.iter().map(moved).collect());
            }
            let sum = parts.iter().fold(sum, |sum, part| sum.plus(&part[k], gf.times(1)));
            let sum = sums(m, &name, vec![sum]).remove(0);
            m.pipe(&name, &parts.with(sum))
        };
        let values: Timed<Vec<_>> =
            m.module_if_large(header, |m| (0..count).map(|k| column(m, k)).collect());
        values.map(|values| Evaluated { values, centre, basis: self.basis.clone() })
    }
}
