//! Forney's formula: the value of the error at each root.

use alternant_ref_model::Element;

use crate::RamStyle;
use crate::circuit::{Module, Ports, Signal, Timed, ports};
use crate::decoder::links::{Divisor, Found, Reciprocal};
use crate::gf::{Hankel, coordinates, image};
use crate::plan::{Columns, Values};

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

/// `multipliers` is empty where the evaluator has them in it. `divisor` is inverted too.
pub(super) fn forney(
    m: &mut Module,
    columns: &Columns,
    (roots, fractions): (&Timed<Signal>, &Timed<Fractions>),
    multipliers: &Timed<Vec<Signal>>,
    divisor: &Option<Divisor>,
) -> (Timed<Found>, Option<Reciprocal>) {
    let method = match columns.values {
        Values::One => {
            return (roots.with(Found { values: (**roots).clone(), invalid: None }), None);
        }
        Values::Bit => {
            " It can only be 0 or 1 in a binary code, so a comparison replaces the division."
        }
        Values::Symbol => "",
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
            Values::Symbol => divide(m, columns, &roots, &fractions, divisor),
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
    columns: &Columns,
    roots: &Timed<Signal>,
    fractions: &Timed<Fractions>,
    divisor: Option<Divisor>,
) -> (Timed<Found>, Option<Reciprocal>) {
    let gf = &columns.gf;
    m.section("The division. A lane without a root gives zero.");
    let operands = fractions.derivatives.iter().cloned().chain(divisor.map(|asked| asked.divisor));
    let (operands, lanes) = (fractions.with(operands.collect()), fractions.numerators.len());
    // A core with several of these has registers to spare, and the table saves half a multiplier.
    let sequences = Hankel::new(gf).filter(|_| lanes * columns.groups > 1).and_then(|hankel| {
        Some((gf.invert_to_sequences(m, "inverse", &hankel, &operands)?, hankel))
    });
    let (mut inverses, basis, hankel) = match sequences {
        Some((inverses, hankel)) => (inverses, hankel.basis(), Some(hankel)),
        None => (gf.invert(m, "inverse", &operands), gf.times(1), None),
    };
    let reciprocal = inverses.get(lanes).map(|inverse| Reciprocal {
        reciprocal: gf.map(m, "reciprocal", &inverse.resize(gf.bits), basis.clone()),
    });
    assert!(reciprocal.is_none() || inverses.clock() - fractions.clock() <= Reciprocal::CLOCKS);
    inverses = inverses.with(inverses[..lanes].to_vec());
    let numerators = fractions.with(fractions.numerators.clone());

    // The way from a block RAM is long, and its register must be free to stand beside it.
    let tabled = gf.has_inverse_table();
    if tabled {
        inverses = m.pipe("inverses", &inverses);
    }
    // With the RAM's own output register the clock is faster, and half of the product moves ahead.
    let fast = tabled && hankel.is_none() && m.ram_style() == RamStyle::Ecp5;
    let mut numerators = m.align("numerators", &numerators, inverses.clock() - usize::from(fast));
    if fast {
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
            None if fast => gf.multiply_by(m, &name, numerator, inverse),
            None => gf.multiply(m, &name, numerator, inverse),
        };
        m.pipe_or_clear(&name, &clean.bit(lane), &inverses.with(quotient))
    };
    let errors = (0..lanes).map(quotient).collect();
    (symbols(m, columns, errors, &basis), reciprocal)
}

/// `basis` has the elements that the bits of an error stand for.
fn symbols(
    m: &mut Module,
    columns: &Columns,
    errors: Timed<Vec<Signal>>,
    basis: &[Element],
) -> Timed<Found> {
    let (gf, width) = (&columns.gf, columns.width());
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
    // A change of basis alone fits the clock that an inferred block RAM allows.
    if width == gf.bits && m.ram_style() == RamStyle::Portable {
        return found;
    }
    m.pipe("", &found)
}
