//! Forney's formula: the value of the error at each root.

use alternant_ref_model::Element;

use super::inverter::{Inverter, invert};
use super::{Searched, Spec};
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::decoder::links::{Divisor, Found, Reciprocal};
use crate::gf::{Hankel, coordinates, image};
use crate::spec::{Columns, Decision, Values, Variant};

pub(super) const ONES: Variant<Spec> = Variant {
    name: "ones",
    summary: "none are computed: in this binary code every error is 1",
    possible: |spec| spec.columns.values == Values::One,
    apply: |spec| {
        spec.values = |_, _, Searched { roots, .. }| {
            (roots.with(Found { values: (***roots).clone(), invalid: None }), None)
        }
    },
    ..Variant::PLAIN
};

pub(super) const COMPARISON: Variant<Spec> = Variant {
    name: "comparison",
    summary: "Forney's formula in each lane, as a comparison, since an error is a bit",
    possible: |spec| spec.columns.values == Values::Bit,
    apply: |spec| spec.values = in_each_lane,
    ..Variant::PLAIN
};

/// It has the least latency. Each lane has the evaluator's terms, an inverter and a multiplier.
pub(super) const IN_EACH_LANE: Variant<Spec> = Variant {
    name: "forney",
    summary: "Forney's formula in each lane",
    possible: |spec| spec.columns.values == Values::Symbol,
    apply: |spec| spec.values = in_each_lane,
    ..Variant::PLAIN
};

/// The levels of gates in a whole multiplier or in a change of basis, with the logic that follows.
const PRODUCT_LEVELS: usize = 10;

pub(super) const PRODUCT: Decision<Spec> = Decision {
    stage: "forney_product",
    applies: |spec| {
        matches!(spec.inverter, Some(Inverter::Table | Inverter::Subfield { .. }))
            && !spec.divides_once
    },
    variants: &[
        Variant {
            name: "one-clock",
            summary: "the numerator is multiplied by the inverse in one clock",
            penalty: |_, technology| technology.slowdown(PRODUCT_LEVELS),
            ..Variant::PLAIN
        },
        Variant {
            name: "two-clocks",
            summary: "the multiples of the numerator are made while the inverse is looked up",
            apply: |spec| spec.staged_product = true,
            ..Variant::PLAIN
        },
    ],
};

pub(super) const OUTPUT: Decision<Spec> = Decision {
    stage: "forney_output",
    applies: |spec| match spec.inverter {
        Some(Inverter::SequenceTable) => true,
        other => other.is_some() && !spec.columns.symbols_are_elements(),
    },
    variants: &[
        Variant {
            name: "unregistered",
            summary: "each error goes through a change of basis, straight to the next stage",
            // A value from a subfield also has to be tested, which takes the rest of the clock.
            possible: |spec| spec.columns.width() == spec.columns.gf.bits,
            penalty: |_, technology| technology.slowdown(PRODUCT_LEVELS),
            ..Variant::PLAIN
        },
        Variant {
            name: "registered",
            summary: "each error goes through a change of basis, and then a register",
            apply: |spec| spec.registered_symbols = true,
            ..Variant::PLAIN
        },
    ],
};

ports! {
    pub(super) struct Fractions {
        /// for each lane: the error value times y times its derivative
        numerators: Vec<Signal>,
        /// for each lane: the derivative of the locator, up to a factor
        derivatives: Vec<Signal>,
    }

    struct Roots {
        /// the lanes that have an error
        roots: Signal,
    }

    struct Weights {
        /// the multiplier of each lane
        y: Vec<Signal>,
    }
}

pub(super) fn in_each_lane(
    m: &mut Module,
    spec: &Spec,
    Searched { roots, fractions, multipliers, divisor, .. }: &Searched,
) -> (Timed<Found>, Option<Reciprocal>) {
    forney(m, spec, (roots, fractions), multipliers, divisor)
}

/// `multipliers` is empty where the evaluator has them in it. `divisor` is inverted too.
pub(super) fn forney(
    m: &mut Module,
    spec: &Spec,
    (roots, fractions): (&Timed<Signal>, &Timed<Fractions>),
    multipliers: &Timed<Vec<Signal>>,
    divisor: &Option<Divisor>,
) -> (Timed<Found>, Option<Reciprocal>) {
    let columns = &spec.columns;
    let method = match columns.values {
        Values::Symbol => "",
        _ => " It can only be 0 or 1 in a binary code, so a comparison replaces the division.",
    };
    let purpose =
        format!("Forney's formula: at a root, the error is numerator / (y * derivative).{method}");
    m.section("The error values.");
    let weights = multipliers.with(Weights { y: multipliers.to_vec() });
    let inputs =
        (m.join(("", fractions), ("", &weights)), roots.with(Roots { roots: (**roots).clone() }));
    m.child("forney", purpose, &(inputs, divisor.clone()), |m, ((fractions, roots), divisor)| {
        let (fractions, roots) = (weigh(m, columns, fractions), roots.map(|roots| roots.roots));
        match columns.values {
            Values::Symbol => divide(m, spec, &roots, &fractions, divisor),
            _ => (compare(m, columns, &roots, &fractions), None),
        }
    })
}

fn weigh(
    m: &mut Module,
    columns: &Columns,
    inputs: Timed<(Fractions, Weights)>,
) -> Timed<Fractions> {
    if inputs.1.y.is_empty() {
        return inputs.map(|(fractions, _)| fractions);
    }
    m.section("The denominators.");
    let weighted = inputs.map(|(fractions, Weights { y })| {
        let product = |(lane, (y, derivative))| {
            columns.gf.multiply(m, &format!("denominator_{lane}"), y, derivative)
        };
        let derivatives = y.iter().zip(&fractions.derivatives).enumerate().map(product).collect();
        Fractions { derivatives, ..fractions }
    });
    m.pipe("weighted", &weighted)
}

fn compare(
    m: &mut Module,
    columns: &Columns,
    roots: &Timed<Signal>,
    fractions: &Timed<Fractions>,
) -> Timed<Found> {
    m.section("The comparison.");
    let found = m.join(("roots", roots), ("", fractions)).map(|(roots, fractions)| {
        let Fractions { numerators, derivatives } = fractions;
        // An erased bit may be right as it is.
        let nonzero = numerators.iter().map(|n| Signal::flag(!columns.erasures) | n.any());
        let values = m.wire("wrong", roots & Signal::concat(nonzero));
        let differs = numerators.iter().zip(&derivatives).map(|(n, d)| !n.equals(d));
        Found { invalid: (columns.gf.bits > 1).then(|| &values & Signal::concat(differs)), values }
    });
    m.pipe("", &found)
}

fn divide(
    m: &mut Module,
    spec: &Spec,
    roots: &Timed<Signal>,
    fractions: &Timed<Fractions>,
    divisor: Option<Divisor>,
) -> (Timed<Found>, Option<Reciprocal>) {
    let gf = &spec.columns.gf;
    m.section("The division. A lane without a root gives zero.");
    let denominators = fractions.with(fractions.derivatives.clone());
    let (inverses, reciprocal) = invert(m, spec, &denominators, divisor);
    let hankel = (spec.inverter == Some(Inverter::SequenceTable)).then(|| Hankel::new(gf));
    let basis = hankel.as_ref().map_or_else(|| gf.times(1), Hankel::basis);
    let (numerators, lanes) = (fractions.with(fractions.numerators.clone()), inverses.len());
    let staged = spec.staged_product;
    let mut numerators = m.align("numerators", &numerators, inverses.clock() - usize::from(staged));
    if staged {
        let multiples = |(lane, numerator): (usize, &Signal)| {
            let name = format!("numerator_{lane}");
            gf.staged_multiples(m, &name, &numerators.with(numerator.clone()))
        };
        numerators = numerators.iter().enumerate().map(multiples).collect();
    }
    let clean = m.align("clean", &roots.with(!&**roots), inverses.clock());
    let quotient = |lane: usize| {
        let (name, numerator, inverse) =
            (format!("error_{lane}"), &numerators[lane], &inverses[lane]);
        let quotient = match &hankel {
            Some(hankel) => hankel.multiply(m, &name, inverse, numerator),
            None if staged => gf.multiply_by(m, &name, numerator, inverse),
            None => gf.multiply(m, &name, numerator, inverse),
        };
        m.pipe_or_clear(&name, &clean.bit(lane), &inverses.with(quotient))
    };
    let errors = (0..lanes).map(quotient).collect();
    (symbols(m, spec, errors, &basis), reciprocal)
}

/// `basis` has the elements that the bits of an error stand for.
pub(super) fn symbols(
    m: &mut Module,
    spec: &Spec,
    errors: Timed<Vec<Signal>>,
    basis: &[Element],
) -> Timed<Found> {
    let (columns, gf, width) = (&spec.columns, &spec.columns.gf, spec.columns.width());
    if columns.symbol_basis == basis {
        return errors.map(|errors| Found { values: errors.pack(), invalid: None });
    }
    m.section("Each error as a symbol.");
    let into = coordinates(&columns.symbol_basis, gf.bits);
    let matrix: Vec<_> = basis.iter().map(|&element| image(&into, element)).collect();
    let found = errors.map(|errors| {
        let symbol = |(lane, error)| {
            let symbol = gf.map(m, &format!("symbol_{lane}"), error, matrix.clone());
            let [value, excess] = symbol.split([width, gf.bits - width]);
            (value, excess.any())
        };
        let (values, outside): (Vec<_>, Vec<_>) = errors.iter().enumerate().map(symbol).unzip();
        Found { values: values.pack(), invalid: (width < gf.bits).then(|| outside.pack()) }
    });
    if spec.registered_symbols { m.pipe("", &found) } else { found }
}
