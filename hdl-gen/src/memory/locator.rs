//! The locator polynomial of up to three errors, from the power sums, by Peterson's determinants.

use std::collections::BTreeMap;

use super::algebra::Algebra;
use super::stages::Value;
use crate::circuit::Signal;

/// The sum of its terms is zero at the locators of the errors.
pub(super) struct Locator {
    /// The constant term, and the others: each a coefficient, squared so often, and its power of x.
    pub constant: Value,
    pub terms: Vec<(Value, usize, usize)>,
    /// The number of errors, if the word is within the radius.
    pub degree: Value,
    /// It is clear if all terms are zero, and set if the word is within the radius and has an error.
    pub nonzero: Value,
    /// The power sums show that it is not.
    pub unfit: Value,
}

/// For a narrow-sense binary code, from the sums of x, x^3 and, for three errors, x^5.
pub(super) fn of_odd_sums(algebra: &mut Algebra, sums: &[Value]) -> Locator {
    let (gf, first) = (algebra.gf, &sums[0]);
    algebra.m.section("S1^3 + S3 is zero for one error or none.");
    let excess = algebra.cube_plus("excess", first, &sums[1]);
    let mut second = None;
    if let [_, third, fifth] = sums {
        let (square, third) = (algebra.get(first), algebra.get(third));
        let square = gf.square(algebra.m, "first_squared", &square, 1);
        let sum = gf.multiply(algebra.m, "second_excess", &third, &square) ^ algebra.get(fifth);
        second = Some(algebra.put("second_excess", sum));
    }
    let some = algebra.get(first).any();
    let some = algebra.put("first_nonzero", some);
    let excess = algebra.end("excess", excess, algebra.product_levels());
    let several = algebra.get(&excess).any();
    let single = algebra.get(&some) & !&several;
    let Some(second) = second else {
        // S1 x^2 + S1^2 x + S1^3 + S3
        let (degree, unfit) = (
            algebra.put("degree", Signal::concat([single, several])),
            algebra.put("unfit", Signal::flag(false)),
        );
        return Locator {
            constant: excess,
            terms: vec![(first.clone(), 1, 1), (first.clone(), 0, 2)],
            degree,
            nonzero: some,
            unfit,
        };
    };

    algebra.m.section("With A = S1^3 + S3 and B = S1^2 S3 + S5: A x^3 + A S1 x^2 + B x + A^2 + S1 B. If A is zero, x + S1.");
    let square_term = algebra.dot("square_term", &[(first, &excess)]);
    let constant = algebra.dot("constant_term", &[(&excess, &excess), (first, &second)]);
    let (constant, second) = (several.select(&constant, &algebra.get(first)), algebra.get(&second));
    let linear = algebra.put("linear_term", several.select(&second, &gf.constant(1)));
    let unfit = algebra.put("unfit", !&several & second.any());
    let (square_term, several) =
        (algebra.put("square_term", square_term), algebra.put("several", several));
    let constant = algebra.end("constant_term", constant, algebra.product_levels());
    let degree = Signal::concat([algebra.get(&constant).any(), algebra.get(&several)]);
    let terms = vec![(linear, 0, 1), (square_term, 0, 2), (excess, 0, 3)];
    let nonzero = algebra.put("nonzero", Signal::flag(true));
    Locator { constant, terms, degree: algebra.put("degree", degree), nonzero, unfit }
}

/// For any code, from the 2t power sums S_0 and up. Also returns the coefficients for t errors.
///
/// With v errors, the coefficient of x^j is the minor without column j of the v rows S_i .. S_(i+v). The
/// largest v whose leading coefficient is not zero counts.
pub(super) fn of_sums(algebra: &mut Algebra, sums: &[Value]) -> (Locator, Vec<Value>) {
    let radius = sums.len() / 2;
    // The minors of the first rows, by their columns.
    let mut minors: BTreeMap<usize, Value> =
        (0..=radius).map(|column| (1 << column, sums[column].clone())).collect();
    for row in 1..radius {
        algebra.m.section(format!("The minors of {} rows of the matrix of S_(i+j).", row + 1));
        for set in (0..2_usize << radius).filter(|set| set.count_ones() as usize == row + 1) {
            let columns = (0..=radius).filter(|column| set >> column & 1 == 1);
            let name: String = columns.clone().map(|column| format!("_{column}")).collect();
            let pairs: Vec<_> = columns
                .map(|column| (&sums[row + column], &minors[&(set ^ 1 << column)]))
                .collect();
            let minor = algebra.dot(&format!("minor{name}"), &pairs);
            minors.insert(set, algebra.put(&format!("minor{name}"), minor));
        }
        algebra.stages.step(algebra.product_levels() + 1);
    }

    algebra.m.section("The polynomial of the highest degree that the sums allow.");
    let of_degree = |degree: usize| {
        (0..=degree).map(move |j| ((2 << degree) - 1) ^ (1 << j)).map(|set| minors[&set].clone())
    };
    let (mut chosen, mut degree) = (vec![algebra.gf.constant(0); radius + 1], Signal::zeros(2));
    for errors in 1..=radius {
        let own: Vec<_> = of_degree(errors).map(|minor| algebra.get(&minor)).collect();
        let holds = algebra.m.wire(&format!("has_{errors}"), own[errors].any());
        chosen.iter_mut().zip(&own).for_each(|(term, own)| *term = holds.select(own, term));
        degree = holds.select(&Signal::constant(2, errors), &degree);
    }
    // Without a degree, the sums that are left have to be zero too. With degree 1 of 2, S_3 has to follow.
    let rest: Vec<_> = of_degree(radius).map(|minor| algebra.get(&minor)).collect();
    let all: Vec<_> = sums.iter().map(|sum| algebra.get(sum)).collect();
    let unfit =
        (degree.is(0) & Signal::concat(all).any()) | (!rest[radius].any() & rest[radius - 1].any());
    let nonzero = algebra.put("has_degree", degree.any());
    let (degree, unfit) = (algebra.put("degree", degree), algebra.put("unfit", unfit));
    let mut terms =
        (0..).zip(chosen).map(|(j, term)| (algebra.put(&format!("term_{j}"), term), 0, j));
    let constant = terms.next().expect("there is a term").0;
    let terms = terms.collect();
    algebra.stages.step(3);
    (Locator { constant, terms, degree, nonzero, unfit }, of_degree(radius).collect())
}
