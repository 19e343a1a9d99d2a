//! Two or three errors: the locator polynomial in closed form, tried at every position at once.

use alternant_ref_model::Element;

use super::algebra::Algebra;
use super::cores::{Found, apply};
use super::locator::{Locator, of_odd_sums, of_sums};
use super::roots::roots;
use super::spec::{Form, Spec};
use super::stages::{Stages, Value};
use crate::circuit::{Gate, Header, Module, Signal};
use crate::gf::{Sum, coordinates, image, sums};
use crate::logic::keep_lanes;
use crate::spec::{Columns, Variant};

pub(super) const PETERSON: Variant<Spec> = Variant {
    name: "peterson",
    summary: "by Peterson's closed form, tried at every position",
    possible: |spec| spec.code.radius() > 1 && spec.columns.is_some(),
    apply: |spec| spec.find = find,
    ..Variant::PLAIN
};

/// For each of `checks`, the bits of the sum of c_i y_i x_i^j over a word of `n` symbols.
pub(super) fn power_forms(
    columns: &Columns,
    n: usize,
    checks: impl Iterator<Item = usize>,
) -> Vec<Form> {
    let (gf, width) = (&columns.gf, columns.width());
    let forms = |j: usize| {
        let term = |at: usize| match columns.locators.get(at / width) {
            Some(&x) => gf.field.mul(
                gf.field.mul(columns.multipliers[at / width], gf.pow(x, j)),
                columns.symbol_basis[at % width],
            ),
            None => 0,
        };
        let terms: Vec<Element> = (0..n * width).map(term).collect();
        (0..gf.bits).map(move |bit| terms.iter().map(|term| term >> bit & 1 == 1).collect())
    };
    checks.flat_map(forms).collect()
}

fn find(m: &mut Module, stages: &mut Stages, spec: &Spec, word: &Value) -> Found {
    let columns = &**spec.columns.as_ref().expect("the variant is possible");
    let (gf, radius, width, n) = (&columns.gf, spec.code.radius(), spec.width(), spec.code.n());
    let narrow = width == 1 && columns.locators == columns.multipliers;
    let mut forms = power_forms(columns, n, (0..2 * radius).step_by(1 + usize::from(narrow)));
    let used = forms.len();
    // Counting the roots is exact where the sums that are used are all the checks, and any value is a symbol.
    let counted = columns.checks == 2 * radius && (narrow || width == gf.bits);
    if columns.parity_symbol {
        forms.extend((0..width).map(|bit| (0..n * width).map(|at| at % width == bit).collect()));
    }
    let syndrome = apply(m, stages, "syndrome", word, &forms);
    m.stage("errors", "The errors that this syndrome stands for.");
    let algebra = &mut Algebra { m, stages, gf };
    let [powers, total] = algebra.get(&syndrome).split([used, forms.len() - used]);
    let power = |(index, sum)| {
        algebra.put(&format!("sum_{}", if narrow { 2 * index + 1 } else { index }), sum)
    };
    let powers: Vec<_> = powers.chunks(gf.bits).into_iter().enumerate().map(power).collect();
    let total = algebra.put("overall_sum", total);

    let (locator, fractions) = match narrow {
        true => (of_odd_sums(algebra, &powers), Vec::new()),
        false => of_sums(algebra, &powers),
    };
    let line = (width > 1).then(|| value_line(algebra, &powers, &fractions));
    let roots = roots(algebra, columns, &locator);
    let mut errors = roots.clone();
    if let Some(line) = line {
        errors = values(algebra, columns, &line, &roots);
    }
    let (mut count, mut failed) = (locator.degree.clone(), None);
    if counted {
        failed = Some(miscounted(algebra, &locator, &roots, radius));
    }
    if columns.parity_symbol {
        let over;
        (errors, count, over) =
            with_parity_symbol(algebra, (&errors, &count, &total), narrow && counted, radius);
        failed = Some(either(algebra, failed, over));
    }
    if !counted {
        algebra.m.section("The word is good if these errors leave a codeword.");
        let trial = algebra.get(word) ^ algebra.get(&errors);
        let trial = algebra.end("trial", trial, 1);
        let left = apply(algebra.m, algebra.stages, "left", &trial, &spec.checks);
        let left = algebra.get(&left).any();
        let left =
            algebra.end("no_codeword", left, algebra.m.technology().levels(spec.checks.len()));
        failed = Some(either(algebra, failed, left));
    }
    Found {
        errors,
        failed: failed.expect("one of the two tests applies"),
        count,
        clean_failure: false,
    }
}

fn either(algebra: &mut Algebra, first: Option<Value>, second: Value) -> Value {
    let Some(first) = first else { return second };
    let either = algebra.get(&first) | algebra.get(&second);
    algebra.put("fails", either)
}

/// U and V, such that the error at a root x with the multiplier y is (U + V x) / y.
///
/// The two locators sum to A / D for the polynomial D x^2 + A x + B. With q = D / A, U = S0 + S1 q and
/// V = S0 q. For one error D is zero, and that still holds.
fn value_line(algebra: &mut Algebra, powers: &[Value], polynomial: &[Value]) -> [Value; 2] {
    algebra.m.section("The error at a root x is (U + V x) / y, where q = D / A for the polynomial D x^2 + A x + B, U = S0 + S1 q and V = S0 q.");
    let ratio = algebra.quotient("ratio", &polynomial[2], &polynomial[1]);
    let u = algebra.dot("u", &[(&ratio, &powers[1])]) ^ algebra.get(&powers[0]);
    let v = algebra.dot("v", &[(&ratio, &powers[0])]);
    [algebra.put("u", u), algebra.end("v", v, algebra.product_levels())]
}

/// The errors at the `roots`. Of a value that is no symbol, a part is left out.
fn values(algebra: &mut Algebra, columns: &Columns, line: &[Value; 2], roots: &Value) -> Value {
    let (gf, width) = (algebra.gf, columns.width());
    algebra.m.section("The error that each position would have.");
    let (symbol, [u, v]) = (
        coordinates(&columns.symbol_basis, gf.bits),
        line.each_ref().map(|value| algebra.get(value)),
    );
    let times = |factor| gf.matrix(|z| image(&symbol, gf.field.mul(z, factor)) % (1 << width));
    let value = |(at, (&x, &y))| {
        Sum::new(format!("value_{at}"), width)
            .plus(&u, times(gf.field.inv(y)))
            .plus(&v, times(gf.field.div(x, y)))
    };
    let positions = columns.locators.iter().zip(columns.multipliers.iter()).enumerate();
    let header = Header {
        name: "value_matrix".into(),
        purpose: gf.purpose(
            "The error that each position i would have, with its locator x_i and its multiplier \
             y_i. The two inputs are u and v:\n\n  value[i] = (u + v * x_i) / y_i",
        ),
        inputs: "a coefficient of the line u + v x through the errors",
        outputs: "the error at this position, if it has one",
    };
    let list = positions.map(value).collect();
    let values = Signal::concat(algebra.m.module_if_large(header, |m| sums(m, "value", list)));
    let errors = keep_lanes(&values, &algebra.get(roots));
    algebra.end("errors", errors, algebra.m.technology().levels(gf.bits + 1))
}

/// Whether `roots` are fewer than the degree, which they cannot exceed; or the locator is unfit.
fn miscounted(algebra: &mut Algebra, locator: &Locator, roots: &Value, radius: usize) -> Value {
    algebra.m.section("The word is good if it has as many roots as the degree says.");
    // Whether a group has an odd number, and whether it has any; for three errors, whether it has two.
    let (mut odd, mut more) = (roots.clone(), roots.clone());
    if radius == 3 {
        more = algebra.put("none", Signal::zeros(roots.width()));
    }
    let group = algebra.m.lut_inputs();
    while odd.width() > 1 {
        let [odds, mores] = [&odd, &more].map(|value| algebra.get(value).bits());
        let pairs = |odds: &[Signal]| {
            let before = |i: usize| Signal::combine(Gate::Or, 1, odds[..i].to_vec()) & &odds[i];
            Signal::flag(radius == 3) & Signal::combine(Gate::Or, 1, (1..odds.len()).map(before))
        };
        let groups = odds.chunks(group).zip(mores.chunks(group));
        let mores =
            groups.map(|(odds, mores)| Signal::combine(Gate::Or, 1, mores.to_vec()) | pairs(odds));
        let (mores, count) = (Signal::concat(mores), odds.len().div_ceil(group));
        more =
            algebra.put(&format!("{}_in_{count}", if radius == 3 { "two" } else { "any" }), mores);
        let odds = odds.chunks(group).map(|odds| Signal::combine(Gate::Xor, 1, odds.to_vec()));
        odd = algebra.end(&format!("odd_in_{count}"), Signal::concat(odds), usize::from(count > 1));
    }
    let [odd, more, degree, unfit] =
        [&odd, &more, &locator.degree, &locator.unfit].map(|value| algebra.get(value));
    let wrong = (degree.bit(0) ^ odd) | (degree.bit(1) & !more) | unfit;
    algebra.end("miscounted", wrong, 1)
}

/// `errors` with that of the overall parity symbol, their number, and whether that is above the radius.
/// `total` is the sum of the word. With `bits_by_degree`, the errors are as many ones as `degree` says.
fn with_parity_symbol(
    algebra: &mut Algebra,
    (errors, degree, total): (&Value, &Value, &Value),
    bits_by_degree: bool,
    radius: usize,
) -> (Value, Value, Value) {
    algebra
        .m
        .section("The last symbol is wrong by what the other errors leave of the overall sum.");
    let [errors, degree, total] = [errors, degree, total].map(|value| algebra.get(value));
    let others = if bits_by_degree { vec![degree.bit(0)] } else { errors.chunks(total.width()) };
    let depth = algebra.m.technology().levels(others.len() + 1);
    let last =
        algebra.m.wire("last_error", Signal::combine(Gate::Xor, total.width(), others) ^ total);
    let (errors, count) = (Signal::concat([errors, last.clone()]), degree.plus_bit(&last.any()));
    let (errors, count) = (algebra.put("all_errors", errors), algebra.put("error_count", count));
    (errors, count, algebra.end("past_radius", degree.is(radius) & last.any(), depth))
}
