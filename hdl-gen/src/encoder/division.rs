//! The parity of a cyclic code: long division by the generator polynomial, a beat at a time.

use alternant_ref_model::{Alternant, Element};

use crate::Plan;
use crate::circuit::{Circuit, Module, Signal};
use crate::gf::{Sum, sums};
use crate::logic::keep_lanes;

const PURPOSE: &str = "\
Divides the message by the generator polynomial, a beat at a time. A lane with a message symbol \
gives a digit of the quotient. Any other lane gives none, and so shows the remainder, which is the \
parity. After the last beat the remainder has shifted out, and the register is zero.";

pub(super) fn division(plan: &Plan) -> Circuit {
    let (lanes, width) = (plan.lanes, plan.width);
    let divider = Divider::new(plan);
    let degree = divider.generator.len() - 1;
    let mut m = plan.module("parity", PURPOSE);
    let step = m.input("step", 1, "the beat moves on");
    let symbols = m.input("symbols", plan.beat_bits(), "its message symbols; other lanes are zero");
    let message = m.input("message", lanes, "the lanes that carry a message symbol");

    m.section("The remainder so far, its highest coefficient lowest, as the lanes of a beat are.");
    let remainder = m.state("remainder", Signal::zeros(degree * width));
    let window = remainder.resize((lanes + degree) * width);
    let leading = window.slice(0, lanes * width) ^ &symbols;

    // The window is the dividend from this beat on. Each factor subtracts one multiple of g.
    let whole_beats = !plan.options.variable_length && plan.code.k().is_multiple_of(lanes);
    let (factors, multiples) = if whole_beats || lanes == 1 {
        let feedback = m.wire("feedback", leading.gated(&message.bit(0)));
        (feedback, divider.reduced_powers(lanes))
    } else {
        let leading = m.wire("leading", leading);
        (divider.quotient(&mut m, &leading, &message), divider.shifted_generators(lanes))
    };

    m.section("The dividend less those multiples of the generator polynomial.");
    let factors = factors.chunks(width);
    let coefficient = |(at, before): (usize, Signal)| {
        let name =
            if at < lanes { format!("parity_{at}") } else { format!("remainder_{}_d", at - lanes) };
        let sum = Sum::new(name, width).plus(&before, divider.times(1));
        let terms = factors.iter().zip(&multiples).filter(|(_, multiple)| multiple[at] != 0);
        terms.fold(sum, |sum, (factor, multiple)| sum.plus(factor, divider.times(multiple[at])))
    };
    let window = sums(
        &mut m,
        "remainder",
        window.chunks(width).into_iter().enumerate().map(coefficient).collect(),
    );
    let [parity, next] = Signal::concat(window).split([lanes * width, degree * width]);
    m.update(&remainder, [(step, next)]);
    m.output("word", &(symbols | keep_lanes(&parity, &!message)), "the beat of the codeword");
    m.finish()
}

/// The constants of the division. Polynomials have their highest coefficient first.
struct Divider<'a> {
    plan: &'a Plan,
    alternant: &'a Alternant,
    generator: Vec<Element>,
}

impl<'a> Divider<'a> {
    fn new(plan: &'a Plan) -> Self {
        let generator = plan.code.generator_polynomial().expect("a cyclic code");
        let alternant = plan.code.alternant().expect("the plan has checked it");
        Self { plan, alternant, generator: generator.iter().rev().copied().collect() }
    }

    /// Multiplication by an element of the alphabet, as a matrix on the bits of a symbol.
    fn times(&self, factor: Element) -> Vec<Element> {
        let product = |&basis| self.alternant.project(self.plan.gf.field.mul(basis, factor));
        let images = self.plan.columns.symbol_basis.iter().map(product);
        images.map(|image| image.expect("the alphabet is a field")).collect()
    }

    /// For each lane, the generator polynomial with its leading 1 in that lane, but without that 1.
    fn shifted_generators(&self, lanes: usize) -> Vec<Vec<Element>> {
        let tail = &self.generator[1..];
        (0..lanes)
            .map(|lane| [&vec![0; lane + 1], tail, &vec![0; lanes - 1 - lane]].concat())
            .collect()
    }

    /// The remainders of x^r, x^(r+1), .. by the generator polynomial of degree r.
    fn remainders(&self) -> impl Iterator<Item = Vec<Element>> {
        let tail = &self.generator[1..];
        std::iter::successors(Some(tail.to_vec()), move |before| {
            let shifted = before[1..].iter().chain(&[0]).zip(tail);
            Some(shifted.map(|(&own, &g)| own ^ self.plan.gf.field.mul(before[0], g)).collect())
        })
    }

    /// For each lane, what a 1 there leaves after the whole beat is divided.
    fn reduced_powers(&self, lanes: usize) -> Vec<Vec<Element>> {
        let mut powers: Vec<_> = self
            .remainders()
            .take(lanes)
            .map(|remainder| [vec![0; lanes], remainder].concat())
            .collect();
        powers.reverse();
        powers
    }

    /// The digits of the quotient in the lanes of `message`. A digit depends on no later lane.
    fn quotient(&self, m: &mut Module, leading: &Signal, message: &Signal) -> Signal {
        m.section("The digits of the quotient: the leading symbols times the series of 1 / g.");
        let lanes = leading.chunks(self.plan.width);
        let series = std::iter::once(1).chain(self.remainders().map(|remainder| remainder[0]));
        let series: Vec<Element> = series.take(lanes.len()).collect();
        let digit = |lane: usize| {
            let terms =
                lanes[..=lane].iter().rev().zip(&series).filter(|(_, factor)| **factor != 0);
            let sum = Sum::new(format!("digit_{lane}"), self.plan.width);
            terms.fold(sum, |sum, (symbol, &factor)| sum.plus(symbol, self.times(factor)))
        };
        let digits = sums(m, "digit", (0..lanes.len()).map(digit).collect());
        m.wire("quotient", keep_lanes(&Signal::concat(digits), message))
    }
}
