//! Field arithmetic against schoolbook arithmetic on digits.

use alternant_ref_model::{Field, random_goppa_polynomial};

use crate::oracle::{all_words, sum};

fn digits(mut number: u64, p: u32, count: u32) -> Vec<u32> {
    let mut next = || {
        let digit = number % u64::from(p);
        number /= u64::from(p);
        digit as u32
    };
    (0..count).map(|_| next()).collect()
}

fn schoolbook_product(field: &Field, a: u32, b: u32) -> Vec<u32> {
    let (p, m) = (field.characteristic(), field.degree());
    let modulus = digits(field.poly(), p, m);
    let a = digits(a.into(), p, m);
    let mut product = vec![0; m as usize];
    for digit in digits(b.into(), p, m).into_iter().rev() {
        product.insert(0, 0);
        let top = product.pop().unwrap();
        for (i, entry) in product.iter_mut().enumerate() {
            *entry = (*entry + digit * a[i] + (p - top) * modulus[i]) % p;
        }
    }
    product
}

#[test]
fn exactly_the_irreducible_polynomials_give_fields_that_obey_the_definition() {
    // Gauss's counts of the monic irreducible polynomials.
    for (p, m, irreducible) in
        [(2, 1, 2), (2, 4, 3), (2, 6, 9), (3, 2, 3), (3, 3, 8), (5, 2, 10), (7, 1, 7)]
    {
        let size = u64::from(p).pow(m);
        let fields: Vec<Field> =
            (0..3 * size).filter_map(|poly| Field::new(p, m, poly).ok()).collect();
        assert_eq!(fields.len(), irreducible, "GF({p}^{m})");
        for field in &fields {
            for pair in all_words(field.size(), 2) {
                let (a, b) = (pair[0], pair[1]);
                let of = |element: u32| digits(element.into(), p, m);
                let sums: Vec<u32> = of(a).iter().zip(of(b)).map(|(a, b)| (a + b) % p).collect();
                assert_eq!(of(field.add(a, b)), sums);
                assert_eq!(of(field.mul(a, b)), schoolbook_product(field, a, b));
                assert_eq!(field.sub(field.add(a, b), b), a);
                assert_eq!(field.div(field.mul(a, b), b), if b == 0 { 0 } else { a });
                assert_eq!(field.pow(a, b.into()), (0..b).fold(1, |power, _| field.mul(power, a)));
                assert_eq!(field.pow(a, -i64::from(b)), field.pow(field.inv(a), b.into()));
            }
            for a in 1..field.size() {
                assert_eq!(field.pow(field.primitive(), field.log(a).unwrap().into()), a);
            }
        }
    }
}

#[test]
fn default_polynomials_are_primitive() {
    for (p, m) in (2..=20).map(|m| (2, m)).chain([(3, 5), (5, 3), (59, 2)]) {
        assert_eq!(Field::with_default_poly(p, m).unwrap().primitive(), p, "GF({p}^{m})");
    }
    assert_eq!(Field::with_default_poly(929, 1).unwrap().primitive(), 3);
}

#[test]
fn impossible_fields_are_refused() {
    for (p, m) in [(0, 1), (1, 1), (4, 2), (2, 0), (2, 21), (3, u32::MAX), (u32::MAX, 1)] {
        assert!(Field::with_default_poly(p, m).is_err(), "GF({p}^{m})");
    }
}

#[test]
fn random_goppa_polynomials_are_all_the_irreducible_ones() {
    // Over GF(2), degree 6 has products without a root, which a root test alone would pass.
    let binary = Field::with_default_poly(2, 1).unwrap();
    let mut found = std::collections::BTreeSet::new();
    for seed in 0..200 {
        let g = random_goppa_polynomial(&binary, 6, seed).unwrap();
        found.insert(g.iter().rev().fold(0, |number, &bit| 2 * number + u64::from(bit)));
    }
    assert!(found.into_iter().eq((64..128).filter(|&poly| Field::new(2, 6, poly).is_ok())));

    let field = Field::with_default_poly(3, 2).unwrap();
    for seed in 0..50 {
        let g = random_goppa_polynomial(&field, 3, seed).unwrap();
        let value = |x| sum(&field, (0..).zip(&g).map(|(i, &c)| field.mul(c, field.pow(x, i))));
        assert!((0..9).all(|x| value(x) != 0), "{g:?}");
    }
}
