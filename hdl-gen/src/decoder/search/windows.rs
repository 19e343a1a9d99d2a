//! The Chien search where only the roots are wanted, so that any basis serves.
//!
//! An element z is written as one bit of each of z, z x, .. z x^(m-1), for the ratio x of the
//! locators. The values of a term in all lanes and in the next beat are then overlapping windows of
//! one sequence of bits, and a bit of that sequence is about one LUT.

use std::collections::BTreeSet;
use std::sync::Arc;

use alternant_ref_model::Element;

use super::{Points, Spec, Terms};
use crate::circuit::{Gate, Header, Module, Signal, Timed};
use crate::gf::{Gf, coordinates, image, transposed};
use crate::logic::{COVER_INPUTS, Row, cover, sketched_cover, xor_tree};
use crate::spec::{Columns, Variant};

/// The more lanes there are, the more bits their windows have in common. Each coefficient needs a
/// change of basis as it is loaded.
pub(super) const WINDOWS: Variant<Spec> = Variant {
    name: "windows",
    summary: "a Chien search for roots alone, whose lanes are windows of one sequence of bits",
    possible: |spec @ Spec { columns, .. }| {
        let generates = columns.locator_ratio.is_some_and(|x| columns.gf.generates(x));
        !spec.evaluates_everywhere
            && columns.lanes > 1
            && columns.gf.bits <= COVER_INPUTS
            && generates
    },
    apply: |spec| {
        // From the first lane, the others lie on the way to the next beat.
        Arc::make_mut(&mut spec.columns).reference_lane = 0;
        spec.points = |m, spec, given, _| {
            let points = |roots| Points { roots, numerators: Vec::new(), derivatives: Vec::new() };
            m.child("chien", PURPOSE, given, |m, given| roots(m, &spec.columns, &given).map(points))
        };
    },
    ..Variant::PLAIN
};

const PURPOSE: &str = "\
Chien search. Each register holds one term of the locator at the first lane of the current beat. \
An element z is held as one bit of each of z, z x, z x^2 and so on, where x is the ratio of the \
locators, so a term's values in the other lanes and in the next beat have most bits in common. All \
terms carry one more power of x, which halves their exponents and changes no root.";

/// The lanes of each beat where the locator is zero.
fn roots(m: &mut Module, columns: &Columns, (given, beat): &Terms) -> Timed<Signal> {
    let gf = &columns.gf;
    let x = gf.pow(columns.locator_ratio.unwrap_or(1), if columns.odd_syndromes { -1 } else { 1 });
    let window = window(gf, x);
    let centre = given.locator.len() as i64 / 2;
    let cell = |(j, coefficient): (i64, &Signal)| {
        let ratio = gf.pow(x, j - centre);
        m.section(format!("Term {j}, which grows by {} from lane to lane.", gf.name(ratio)));
        cell(
            m,
            columns,
            &format!("locator_{j}"),
            [&given.done, &beat.stepping, coefficient],
            ratio,
            &window,
        )
    };
    let mut terms: Vec<_> = (0..).zip(&given.locator).map(cell).collect();
    // The term that is the same in all lanes comes last: if it is left over, they share a register.
    terms[centre as usize..].rotate_left(1);

    m.section("The lanes where the terms sum to zero.");
    let header = Header {
        name: "zero_test".into(),
        purpose:
            "Sums the terms of the locator in each lane k, in a pipeline, and tests the sum:\n\n  \
                  nonzero_k != 0 exactly if the sum over j of locator_j_lane_k != 0"
                .into(),
        inputs: "the window of one term in one lane",
        outputs: "each bit is the OR of a few bits of this lane's sum",
    };
    m.module_if_large(header, |m| zero_test(m, columns, given.after(1, terms)))
}

/// The lanes in which `terms` sum to zero. Each term has a value for every lane.
fn zero_test(
    m: &mut Module,
    columns: &Columns,
    mut terms: Timed<Vec<Vec<Signal>>>,
) -> Timed<Signal> {
    let (gf, lut_inputs) = (&columns.gf, m.lut_inputs());
    for level in 0.. {
        if terms.len() < lut_inputs {
            break;
        }
        m.section(format!("The terms of each lane, summed in groups of {lut_inputs}."));
        let group = |(i, group): (usize, &[Vec<Signal>])| {
            let name = format!("sum_{level}_{i}_lane");
            let sum = |lane: usize| {
                Signal::combine(Gate::Xor, gf.bits, group.iter().map(|term| term[lane].clone()))
            };
            let mut lanes: Vec<_> = (0..columns.lanes).map(sum).collect();
            if lanes.iter().all(|lane| *lane == lanes[0]) {
                lanes.truncate(1);
            }
            let lanes = m.pipe(&name, &terms.with(lanes));
            lanes.map(|lanes| lanes.into_iter().cycle().take(columns.lanes).collect::<Vec<_>>())
        };
        terms = terms.chunks(lut_inputs).enumerate().map(group).collect();
    }
    m.section("The locator in each lane. A LUT sums a bit and ORs it to those before it.");
    let parts = |lane: usize| {
        let sum = Signal::combine(Gate::Xor, gf.bits, terms.iter().map(|t| t[lane].clone()));
        let bits = m.wire(&format!("total_{lane}"), sum).bits();
        let part = |first: usize| {
            bits.iter().skip(first).step_by(lut_inputs).cloned().reduce(|chain, bit| chain | bit)
        };
        let parts = terms.with(Signal::concat((0..lut_inputs).filter_map(part)));
        m.pipe(&format!("nonzero_{lane}"), &parts).map(|parts| !parts.any())
    };
    (0..columns.lanes).map(parts).collect::<Timed<Vec<_>>>().map(Signal::concat)
}

/// The matrix from an element to its window. Of all that there are, it is the cheapest to load.
fn window(gf: &Gf, x: Element) -> Vec<Element> {
    let bits = gf.bits as i64;
    let matrix = |(bit, first): (i64, i64)| {
        let sample = |z, i| (gf.field.mul(z, gf.pow(x, first + i)) >> bit & 1) << i;
        gf.matrix(|z| (0..bits).map(|i| sample(z, i)).sum())
    };
    let ones = |matrix: &Vec<Element>| matrix.iter().map(|image| image.count_ones()).sum::<u32>();
    let starts = (0..bits).flat_map(|bit| (1 - bits..=0).map(move |first| (bit, first)));
    starts.map(matrix).min_by_key(ones).expect("an element has bits")
}

/// The register of one term, and the term's window in each lane.
fn cell(
    m: &mut Module,
    columns: &Columns,
    name: &str,
    [start, stepping, coefficient]: [&Signal; 3],
    ratio: Element,
    window: &[Element],
) -> Vec<Signal> {
    let gf = &columns.gf;
    let term = m.register(name, gf.bits);
    m.remark(&term, "the window of the term in lane 0");
    let header = Header {
        name: format!("{name}_matrix"),
        purpose: gf.purpose(&format!(
            "The linear maps of one term of the Chien search. The window w(z) of an element z is \
             one bit of each of its successive multiples by the ratio of the locators. For the \
             term z whose window is in the register:\n\n  \
             first   = w(the coefficient that is loaded)\n  \
             lane[k] = w(z * ({ratio})^k)\n  \
             d       = w(z * ({ratio})^{})",
            columns.lanes,
            ratio = gf.name(ratio),
        )),
        inputs: "the coefficient that is loaded",
        outputs: "one value of the term, as a window",
    };
    let steps = ratio != 1 && columns.beats > 1;
    let (loaded, mut lanes) = m.module_if_large(header, |m| {
        let loaded = gf.map(m, &format!("{name}_first"), coefficient, window.to_vec());
        (loaded, multiples(m, gf, name, &term, window, (ratio, columns.lanes + 1)))
    });
    let next = lanes.pop().expect("the lane after the last");
    m.update(&term, [(start.clone(), loaded), (Signal::flag(steps) & stepping, next)]);
    lanes
}

/// The windows of an element times the first `count` powers of `ratio`, given its own as `term`.
fn multiples(
    m: &mut Module,
    gf: &Gf,
    name: &str,
    term: &Signal,
    window: &[Element],
    (ratio, count): (Element, usize),
) -> Vec<Signal> {
    if ratio == 1 {
        return vec![term.clone(); count];
    }
    let elements = coordinates(window, gf.bits);
    let rows = |power: usize| {
        let moved = |&z: &Element| image(window, gf.field.mul(z, gf.pow(ratio, power)));
        transposed(&elements.iter().map(moved).collect::<Vec<_>>(), gf.bits)
    };
    let lanes: Vec<_> = (0..count).map(rows).collect();
    let mut seen = BTreeSet::new();
    let distinct: Vec<_> =
        lanes.iter().flatten().copied().filter(|&row| seen.insert(row)).collect();
    let (room, rows) = (m.lut_inputs(), distinct.iter());
    let sequence = if m.is_sketch() {
        sketched_cover(m, term, &distinct)
    } else {
        let rows: Vec<_> = rows.map(|&inputs| Row { inputs, room }).collect();
        let bits = cover(m, name, &term.bits(), &rows).into_iter();
        Signal::concat(bits.map(|terms| xor_tree(terms, room)))
    };
    let sequence = m.wire(&format!("{name}_bits"), sequence);
    m.remark(&sequence, "each bit of its windows, once");
    let bit = |row: &usize| {
        sequence.bit(distinct.iter().position(|known| known == row).expect("a listed row"))
    };
    let lane = |(lane, rows): (usize, &Vec<usize>)| {
        let name =
            if lane + 1 < count { format!("{name}_lane_{lane}") } else { format!("{name}_d") };
        m.wire(&name, Signal::concat(rows.iter().map(bit)))
    };
    lanes.iter().enumerate().map(lane).collect()
}
