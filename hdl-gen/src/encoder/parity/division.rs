//! The parity of a cyclic code: long division by the generator polynomial, a beat at a time.

use std::collections::BTreeMap;

use alternant_ref_model::Element;

use super::extension::extend;
use super::generator::Generator;
use super::puncture::puncture;
use super::{Message, Spec, Word, at_once};
use crate::circuit::{Header, Module, Signal};
use crate::gf::{Sum, sums};
use crate::logic::{Channels, keep_lanes};
use crate::spec::{Length, Variant, WordLayout, Words};

/// It is the smallest, and takes no clock. But its whole matrix is in the loop, and where the length
/// varies a second one for the digits of the quotient is too. So a wide beat is slow.
pub(super) const DIVISION: Variant<Spec> = Variant {
    name: "division",
    summary: "long division by the generator polynomial, a beat at a time",
    possible: |spec| spec.cyclic,
    apply: |spec| {
        spec.shares_register = true;
        spec.fill = |m, codes, specs, inputs| {
            at_once(m, inputs, PURPOSE, |m, beat| division(m, codes, specs, beat))
        };
    },
    penalty: |Spec { columns, .. }, technology| {
        let matrices = if columns.one_length { 1 } else { 2 };
        technology.congestion(matrices * columns.matrix_entries())
    },
};

const PURPOSE: &str = "\
Divides the message by the generator polynomial, a beat at a time. A lane with a message symbol \
gives a digit of the quotient. Any other lane gives none, and so shows the remainder, which is the \
parity. After the last beat the register is zero.";

/// `specs` has each code by its number. Those of `codes` share the register, each from its low end.
fn division(m: &mut Module, codes: &Words, specs: &[Spec], ports: &Message) -> Word {
    let (lanes, width) = (codes.lanes, codes.width);
    let generator = |own: &WordLayout| Generator::new(&specs[own.number]);
    let degree = |own: &WordLayout| generator(own).degree();
    let Message { step, symbols, last, code, .. } = ports;

    // A message of fixed length is divided as if this many zeros came before it. It then ends with a
    // whole step, and no step needs the digits of the quotient.
    let whole_steps = codes.length == Length::Fixed || lanes == 1;
    let lead =
        |own: &WordLayout| if whole_steps { own.k.next_multiple_of(lanes) - own.k } else { 0 };
    let (most_lead, held) = (codes.most(lead), codes.most(|own| degree(own).max(lead(own))));

    let lag = format!(
        " The division lags the input by {}{most_lead} of the {lanes} lanes, so that the message ends \
         with a whole step; those lanes are added in here.",
        if codes.differ_in(lead) { "up to " } else { "" }
    );
    m.section(format!(
        "The remainder so far, its highest coefficient lowest, as the lanes of a beat are.{}",
        if most_lead > 0 { &lag } else { "" }
    ));
    let mut channels = Channels::new(m, codes.interleave.channels, step, last);
    let carried = channels.carry(m, "remainder", held * width);
    let lagging = codes.choose(m, "lagging", code, |_, own| {
        Signal::concat([Signal::zeros(lead(own) * width), symbols.clone()])
            .resize((lanes + most_lead) * width)
    });
    let [[now, later], [top, rest]] = [&lagging, &carried.value]
        .map(|bus| bus.resize((lanes + held) * width).split([lanes * width, held * width]));
    let leading = match whole_steps {
        true => m.wire("feedback", (&top ^ now).gated(&ports.message.bit(0))),
        false => m.wire("leading", &top ^ now),
    };

    // The window is the dividend from this beat on. Each factor subtracts one multiple of g.
    let window = Signal::concat([top, rest ^ later]);
    let matrices: BTreeMap<_, _> =
        codes.each().iter().map(|own| (own.number, generator(own).matrices())).collect();
    let same = |a: &WordLayout, b: &WordLayout| matrices[&a.number] == matrices[&b.number];
    let mut terms = Vec::new();
    for (index, own) in codes.each().iter().enumerate() {
        if codes.each()[..index].iter().any(|earlier| same(earlier, own)) {
            continue;
        }
        let (spec, name) = (&specs[own.number], format!("code_{}", own.number));
        let chosen =
            codes.whether(m, &format!("generator_of_{name}"), code, |other| same(own, other));
        let leading = m.wire(&format!("feedback_of_{name}"), leading.gated(&chosen));
        let (factors, multiples) = match whole_steps {
            true => (leading, generator(own).reduced_powers(lanes)),
            false => (quotient(m, spec, &leading, &ports.message), generator(own).shifted(lanes)),
        };
        terms.extend(factors.chunks(width).into_iter().zip(multiples).map(|term| (spec, term)));
    }

    m.section("The dividend less those multiples of the generator polynomial.");
    let coefficient = |(at, before): (usize, Signal)| {
        let name =
            if at < lanes { format!("parity_{at}") } else { format!("remainder_{}_d", at - lanes) };
        let sum = Sum::new(name, width).plus(&before, (0..width).map(|bit| 1 << bit).collect());
        terms.iter().fold(sum, |sum, (spec, (factor, multiple))| match multiple.get(at) {
            Some(&entry @ 1..) => sum.plus(factor, spec.times(entry)),
            _ => sum,
        })
    };
    let window = window.chunks(width).into_iter().enumerate().map(coefficient).collect();
    let step_formula = match whole_steps {
        true => "(feedback(x) * x^d mod g(x))",
        false => "quotient(x) * g(x)",
    };
    let header = Header {
        name: "division_matrix".into(),
        purpose: format!(
            "One step of the long division by the generator polynomial g, whose degree is d:\n\n  \
             result(x) = dividend(x) + {step_formula}\n\n\
             The dividend is the remainder so far and the beat. The highest coefficients of the \
             result leave as parity, and the others are the next remainder."
        ),
        inputs: "coefficients of a polynomial in the formula, the highest in the lowest bits",
        outputs: "one coefficient of the result; number 0 is the highest",
    };
    let mut window = Signal::concat(m.module_if_large(header, |m| sums(m, "remainder", window)));
    let punctured = codes.any(|own| own.k + degree(own) > own.n);
    if punctured && codes.length != Length::Fixed {
        window = puncture(m, (codes, specs), &mut channels, ports, &window);
    }
    let mut parity =
        codes.choose(m, "parity", code, |_, own| window.slice(lead(own) * width, lanes * width));
    // With a lead, the last of the parity is given before it has shifted out. Punctured, it is not.
    channels.close(
        m,
        carried,
        window.slice(lanes * width, held * width),
        most_lead == 0 && !punctured,
    );
    if punctured && codes.length == Length::Fixed {
        parity = keep_lanes(&parity, &codes.lanes_of(m, code, |own| own.n, last));
    }
    let word = ports.merge(&parity);
    Word { word: extend(m, codes.longest(), degree(codes.longest()), [step, last], word) }
}

/// The digits of the quotient in the lanes of `message`. A digit depends on no later lane.
fn quotient(m: &mut Module, spec: &Spec, leading: &Signal, message: &Signal) -> Signal {
    m.section("The digits of the quotient: the leading symbols times the series of 1 / g.");
    let (lanes, generator) = (leading.chunks(spec.columns.width()), Generator::new(spec));
    let series = std::iter::once(1).chain(generator.remainders().map(|remainder| remainder[0]));
    let series: Vec<Element> = series.take(lanes.len()).collect();
    let digit = |lane: usize| {
        let terms = lanes[..=lane].iter().rev().zip(&series).filter(|(_, factor)| **factor != 0);
        let sum = Sum::new(format!("digit_{lane}"), spec.columns.width());
        terms.fold(sum, |sum, (symbol, &factor)| sum.plus(symbol, spec.times(factor)))
    };
    let header = Header {
        name: "quotient_matrix".into(),
        purpose: "The digits of the quotient in one step of the long division by g(x):\n\n  \
                  digit[k] = sum of leading[i] * h[k - i] for i from 0 to k\n\n\
                  The constants h are the first coefficients of the series of 1 / g(x) in 1 / x."
            .into(),
        inputs: "the leading coefficients of the dividend, the highest in the lowest bits",
        outputs: "one coefficient of the quotient; number 0 is the highest",
    };
    let list = (0..lanes.len()).map(digit).collect();
    let digits = m.module_if_large(header, |m| sums(m, "digit", list));
    m.wire("quotient", keep_lanes(&Signal::concat(digits), message))
}
