//! The parity polynomial from its syndromes, by Lagrange's formula, a few coefficients a clock.

use alternant_ref_model::Element;

use super::Spec;
use super::generator::Generator;
use crate::circuit::{Gate, Header, Module, Signal, Timed, ports};
use crate::decoder::syndrome::normalization;
use crate::gf::{Sum, sums};

const PURPOSE: &str = "\
Gives the parity p(x), highest coefficient first. The syndromes are its values at the roots z_j of \
the generator polynomial g, up to constants. By partial fractions, digit i of the series of p / g in \
1 / x is the sum of z_j^i p(z_j) / g'(z_j). That series times g is p.";

ports! {
    pub(super) struct Values {
        /// a word is complete
        start: Signal as strobe,
        /// with start: the syndromes of its message, S_0 lowest
        syndromes: Vec<Signal>,
    }

    struct Step {
        /// the registers move on
        go: Signal,
    }

    struct Start {
        /// the first digits of a word are under way
        start: Signal as strobe,
    }

    struct Found {
        /// the next symbols of the parity, the earliest lowest
        parity: Vec<Signal>,
    }
}

/// The first `pace` parity symbols. The others follow, as many in each clock with `go`.
pub(super) fn interpolation(
    m: &mut Module,
    spec: &Spec,
    pace: usize,
    values: &Timed<Values>,
    go: &Signal,
) -> Timed<Vec<Signal>> {
    m.stage(
        "interpolation",
        format!("Turns the syndromes into the parity, {pace} of its symbols a clock."),
    );
    let inputs = (values.clone(), Step { go: go.clone() });
    let found = m.child("interpolation", PURPOSE, &inputs, |m, (values, Step { go })| {
        let roots = roots(spec);
        let terms = terms(m, spec, &roots, pace, &values, &go);
        let start = m.pipe_if("terms", &go, &values.with(Start { start: values.start.clone() }));
        let parts = parts(m, spec, &roots, pace, &terms, &go);
        let start = m.pipe_if("parts", &go, &start);
        m.section("The digits of p / g.");
        let digit = |(i, parts): (usize, &Timed<Vec<Signal>>)| {
            let sum = Signal::combine(Gate::Xor, spec.columns.width(), parts.to_vec());
            m.pipe_if(&format!("digit_{i}"), &go, &parts.with(sum))
        };
        let digits: Timed<Vec<_>> = parts.iter().enumerate().map(digit).collect();
        assert_eq!(start.clock() + 1, digits.clock(), "the product is cleared a clock ahead");
        product(m, spec, &digits, &start.start, &go).map(|parity| Found { parity })
    });
    found.map(|found| found.parity)
}

/// A root z of g, and the factor that turns its syndrome into p(z) / g'(z).
struct Root {
    value: Element,
    weight: Element,
}

fn roots(spec: &Spec) -> Vec<Root> {
    let (columns, field) = (&spec.columns, &spec.columns.gf.field);
    let entry = |position: usize, j: usize| {
        field.mul(columns.multipliers[position], columns.gf.pow(columns.locators[position], j))
    };
    let values: Vec<_> = (0..columns.checks).map(|j| field.div(entry(0, j), entry(1, j))).collect();
    let root = |(j, scale): (usize, Element)| {
        let value = values[j];
        let others = values.iter().filter(|&&other| other != value);
        let slope = others.fold(1, |product, other| field.mul(product, value ^ other));
        // The constant term of p stands in the last position that has a column.
        let constant_term = entry(columns.locators.len() - 1, j);
        Root { value, weight: field.div(scale, field.mul(slope, constant_term)) }
    };
    normalization(columns).into_iter().enumerate().map(root).collect()
}

fn terms(
    m: &mut Module,
    spec: &Spec,
    roots: &[Root],
    pace: usize,
    values: &Timed<Values>,
    go: &Signal,
) -> Timed<Vec<Signal>> {
    let gf = &spec.columns.gf;
    m.section(format!("Term j starts as syndrome j, and steps by z_j^{pace}."));
    let register = |(j, root): (usize, &Root)| {
        let term = m.register(&format!("term_{j}"), gf.bits);
        m.remark(&term, format!("it belongs to the root z_{j} = {}", gf.name(root.value)));
        term
    };
    let terms: Vec<_> = roots.iter().enumerate().map(register).collect();
    let header = Header {
        name: "step_matrix".into(),
        purpose: gf.purpose(&format!(
            "Moves each term j on by the digits of one clock:\n\n  stepped_j = term_j * z_j^{pace}"
        )),
        inputs: "a term in this clock",
        outputs: "that term in the next clock",
    };
    let stepped: Vec<_> = m.module_if_large(header, |m| {
        let step = |(j, (root, term)): (usize, (&Root, _))| {
            gf.map(m, &format!("stepped_{j}"), term, gf.times(gf.pow(root.value, pace)))
        };
        roots.iter().zip(&terms).enumerate().map(step).collect()
    });
    for ((term, stepped), syndrome) in terms.iter().zip(&stepped).zip(&values.syndromes) {
        m.update(term, [(go.clone(), values.start.select(syndrome, stepped))]);
    }
    values.after(1, terms)
}

/// For each digit of a clock, the sums of its groups of terms, as symbols.
fn parts(
    m: &mut Module,
    spec: &Spec,
    roots: &[Root],
    pace: usize,
    terms: &Timed<Vec<Signal>>,
    go: &Signal,
) -> Vec<Timed<Vec<Signal>>> {
    let gf = &spec.columns.gf;
    let symbol = |element| spec.alternant().project(element).expect("the alphabet is the field");
    let mut parts = vec![Vec::new(); pace];
    // A row of a constant multiplier has about half the bits, and a group gets as many terms as three
    // levels of LUTs join, with half their inputs to spare.
    let size = (m.lut_inputs().pow(3) / gf.bits).max(2);
    let groups = roots.chunks(size).zip(terms.chunks(size));
    for (group, (roots, members)) in groups.enumerate() {
        let first = group * size;
        m.section(format!("What terms {first} to {} add to each digit.", first + roots.len() - 1));
        let name = |digit: usize| format!("digit_{digit}_part_{group}");
        let part = |digit: usize| {
            let sum = Sum::new(format!("{}_d", name(digit)), gf.bits);
            roots.iter().zip(members).fold(sum, |sum, (root, term)| {
                let factor = gf.field.mul(root.weight, gf.pow(root.value, digit));
                sum.plus(term, gf.matrix(|element| symbol(gf.field.mul(element, factor))))
            })
        };
        let header = Header {
            name: format!("part_{group}_matrix"),
            purpose: gf.purpose(&format!(
                "What some terms add to each digit i of the series of p / g:\n\n  \
                 digit[i] = sum of term_j * w_j * z_j^i for j from {first} to {}\n\n\
                 The constant w_j turns syndrome j into p(z_j) / g'(z_j).",
                first + roots.len() - 1,
            )),
            inputs: "a term of the partial fractions",
            outputs: "what these terms add to one digit",
        };
        let list = (0..pace).map(part).collect();
        let sums = m.module_if_large(header, |m| sums(m, &format!("part_{group}"), list));
        for (digit, sum) in sums.into_iter().enumerate() {
            parts[digit].push(m.pipe_if(&name(digit), go, &terms.with(sum)));
        }
    }
    parts.into_iter().map(Timed::from_iter).collect()
}

/// The `digits` times g. `clear` comes in the clock before the first digits of a word.
fn product(
    m: &mut Module,
    spec: &Spec,
    digits: &Timed<Vec<Signal>>,
    clear: &Signal,
    go: &Signal,
) -> Timed<Vec<Signal>> {
    let (width, pace, generator) = (spec.columns.width(), digits.len(), Generator::new(spec));
    m.section(
        "The digits times g. The first coefficients are complete, and the others move up to them.",
    );
    let register = |i| m.register(&format!("coefficient_{i}"), width);
    let registers: Vec<_> = (0..generator.degree()).map(register).collect();
    let next = |i: usize| {
        let mut sum = Sum::new(format!("coefficient_{i}_d"), width);
        if let Some(before) = registers.get(i + pace) {
            sum = sum.plus(before, spec.times(1));
        }
        let terms = digits.iter().zip(generator.coefficients[..=i].iter().rev());
        terms.fold(sum, |sum, (digit, &factor)| sum.plus(digit, spec.times(factor)))
    };
    let header = Header {
        name: "product_matrix".into(),
        purpose: format!(
            "Adds the digits of one clock, times the generator polynomial g, to the product:\n\n  \
             coefficient_i_d = coefficient[i + {pace}] + sum over k of digit[k] * g[i - k]\n\n\
             Index 0 is the highest coefficient of each."
        ),
        inputs: "a digit of p / g, or a coefficient of the product so far",
        outputs: "a coefficient of the product with these digits",
    };
    let list = (0..registers.len()).map(next).collect();
    let next = m.module_if_large(header, |m| sums(m, "coefficient", list));
    let clear = m.wire("clear", clear & go);
    for (i, (register, next)) in registers.iter().zip(next).enumerate() {
        let cleared = (Signal::flag(i >= pace) & &clear, Signal::zeros(width));
        m.update(register, [cleared, (go.clone(), next)]);
    }
    digits.after(1, registers[..pace].to_vec())
}
