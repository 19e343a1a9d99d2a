//! Each family from its own definition, not from its reduction to an alternant code.

use alternant_ref_model::{Code, Element};
use proptest::prelude::{any, proptest};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::draw::{Defined, Draw, FIELDS, Matrix};
use crate::oracle::{self, Word, all_words, damage, decoded, dot, nearest, rng, seeded, sum};

/// The polynomials that vanish at consecutive powers of β, highest coefficient first.
fn cyclic(seed: u64) {
    let mut draw = Draw::new(seed, &FIELDS);
    let field = draw.field.clone();
    let first = *[1, 1, 0, -2, 5].choose(&mut draw.rng).unwrap();
    let step = draw.rng.random_range(1..5);
    let beta = field.pow(field.primitive(), step);
    let period = (1..).find(|&i| field.pow(beta, i) == 1).unwrap();
    let n = draw.length(period as usize);
    let checks = (draw.checks(n, 1) + draw.rng.random_range(0..2)).min(n - 1);
    let column = |power| (first..).take(checks).map(|j| field.pow(beta, j * power)).collect();
    let columns = (0..n as i64).rev().map(column).collect();
    let size = match draw.q == field.size() && draw.rng.random() {
        true => format!("rs:k={}", n - checks),
        false => format!("bch:designed_distance={}", checks + 1),
    };
    let keys = format!("{size},n={n},first_root={first},root_step={step}");
    draw.check(Defined { keys, columns, distance: checks + 1 });
}

/// Helgert's rows y_i g_j(x_i), where the coefficients of the g_j are the rows of C.
fn alternant(seed: u64) {
    let mut draw = Draw::new(seed, &FIELDS);
    let x = draw.locators(|_| true);
    let is_narrow = !x.contains(&0) && draw.rng.random();
    let y = if is_narrow { x.clone() } else { draw.nonzero(x.len()) };
    let checks = draw.checks(x.len(), 1);
    let mut c: Matrix = (1..=checks).map(|terms| draw.nonzero(terms)).collect();
    c.iter_mut().for_each(|row| row.resize(checks, 0));
    c.shuffle(&mut draw.rng);
    let column = |(&x, &y)| c.iter().map(|g| draw.field.mul(y, draw.evaluate(g, x))).collect();
    let columns: Matrix = x.iter().zip(&y).map(column).collect();
    let keys =
        format!("alternant:locators={x:?},multipliers={y:?},checks={checks},transform={c:?}");

    let (p, m, q) = (draw.field.characteristic(), draw.field.degree(), draw.q);
    if let Ok(code) = format!("{keys},p={p},m={m},q={q}").parse::<Code>() {
        let alternant = code.alternant().unwrap();
        let (error, _) = damage(&mut draw.rng, q, &vec![0; x.len()], (checks / 2, 0));
        let elements: Vec<Element> = error.iter().map(|&e| alternant.embed(e)).collect();
        let row = |j: usize| columns.iter().map(|column| column[j]).collect::<Vec<_>>();
        let syndromes: Vec<Element> =
            (0..checks).map(|j| dot(&draw.field, &row(j), &elements)).collect();
        assert_eq!(alternant.syndromes(&error), syndromes);
        let found = alternant.decode_syndromes(&syndromes, &[]).unwrap().unwrap();
        let expected = error.into_iter().enumerate().filter(|&(_, value)| value != 0);
        assert!(found.iter().map(|c| (c.position, c.value)).eq(expected), "{keys}");
    }
    draw.check(Defined { keys, columns, distance: checks + 1 });
}

/// The words v_i f(x_i) for all f of degree below k.
fn grs(seed: u64) {
    let mut draw =
        Draw::new(seed, &[(2, 2, 4), (2, 3, 8), (2, 4, 16), (3, 2, 9), (7, 1, 7), (13, 1, 13)]);
    let mut x = draw.shuffled();
    x.truncate(draw.rng.random_range(4..=x.len()));
    let (v, k) = (draw.nonzero(x.len()), draw.rng.random_range(1..=3));
    let word = |f: Word| {
        x.iter().zip(&v).map(|(&x, &v)| draw.field.mul(v, draw.evaluate(&f, x))).collect()
    };
    let codewords = all_words(draw.q, k).map(word).collect();
    draw.check_words(
        &format!("grs:locators={x:?},multipliers={v:?},k={k}"),
        codewords,
        x.len() - k + 1,
    );
}

/// Σ c_i / (z - x_i) = 0 modulo g, where g may have repeated roots.
fn goppa(seed: u64) {
    let mut draw = Draw::new(seed, &FIELDS);
    let field = draw.field.clone();
    let (pair, n) = (draw.shuffled(), draw.length(field.size() as usize - 2));
    let roots: Vec<Element> =
        (0..draw.checks(n, 1)).map(|_| pair[draw.rng.random_range(0..2)]).collect();
    let g = roots.iter().fold(draw.nonzero(1), |g, &root| {
        let term = |i: usize| *g.get(i).unwrap_or(&0);
        (0..=g.len())
            .map(|i| field.sub(term(i.wrapping_sub(1)), field.mul(root, term(i))))
            .collect()
    });
    let x = draw.locators(|x| !roots.contains(&x));
    // The inverse of z - x is -(g(z) - g(x)) / ((z - x) g(x)).
    let column = |&x: &Element| {
        let scale = field.neg(field.inv(draw.evaluate(&g, x)));
        (1..g.len()).map(|i| field.mul(scale, draw.evaluate(&g[i..], x))).collect()
    };
    let columns = x.iter().map(column).collect();
    let multiplicity = |root| roots.iter().filter(|&other| other == root).count();
    let squared: usize = pair[..2].iter().map(|root| multiplicity(root).next_multiple_of(2)).sum();
    let distance = 1 + if draw.q == 2 { squared } else { roots.len() };
    draw.check(Defined {
        keys: format!("goppa:locators={x:?},goppa_poly={g:?}"),
        columns,
        distance,
    });
}

fn srivastava(seed: u64) {
    let mut draw = Draw::new(seed, &FIELDS);
    let poles = draw.shuffled()[..draw.rng.random_range(1..=2)].to_vec();
    let x = draw.locators(|x| !poles.contains(&x));
    let (z, order) = (draw.nonzero(x.len()), draw.checks(x.len(), poles.len()));
    let keys = format!("srivastava:locators={x:?},poles={poles:?},multipliers={z:?},order={order}");
    let columns = draw.fractions((&x, &z), &poles, order);
    draw.check(Defined { keys, columns, distance: order * poles.len() + 1 });
}

/// Chien and Choy: G divides A·P mod (x^n - 1), where A is the word's Mattson-Solomon polynomial.
fn gbch(seed: u64) {
    let mut draw =
        Draw::new(seed, &[(2, 4, 2), (2, 6, 2), (2, 4, 4), (3, 2, 3), (5, 2, 5), (11, 1, 11)]);
    let (field, q) = (draw.field.clone(), draw.q);
    let group = field.size() as usize - 1;
    let n = (2..=200_000u32.ilog(q) as usize).rfind(|&n| group.is_multiple_of(n)).unwrap();
    let x = draw.powers(field.pow(field.primitive(), (group / n) as i64), n);
    let checks = draw.checks(n, 1).max(2);
    let [p, g] = [2, checks].map(|degree| {
        loop {
            let poly = draw.nonzero(degree + 1);
            if x.iter().all(|&x| draw.evaluate(&poly, x) != 0) {
                break poly;
            }
        }
    });
    // For the unit word at i, A has the coefficients x_i^-j.
    let column = |&x: &Element| {
        let term = |j: usize, l: usize| field.mul(p[l], field.pow(x, l as i64 - j as i64));
        let mut product: Vec<_> =
            (0..n).map(|j| sum(&field, (0..p.len()).map(|l| term(j, l)))).collect();
        while product.len() > checks {
            let scale = field.div(product.pop().unwrap(), g[checks]);
            for (entry, &term) in product.iter_mut().rev().zip(g[..checks].iter().rev()) {
                *entry = field.sub(*entry, field.mul(scale, term));
            }
        }
        product
    };
    let columns = x.iter().map(column).collect();
    let keys = format!("gbch:n={n},p_poly={p:?},g_poly={g:?}");
    draw.check(Defined { keys, columns, distance: checks + 1 });
}

/// The rows z_i / (x_i - w)^l in the big field, with x and z from the small one.
fn helgert(seed: u64) {
    let mut draw =
        Draw::new(seed, &[(2, 6, 2), (2, 8, 2), (2, 9, 2), (2, 12, 2), (2, 8, 4), (3, 4, 3)]);
    let field = draw.field.clone();
    let mu = if field.degree() > 8 { 3 } else { 2 };
    let size = field.characteristic().pow(field.degree() / mu as u32);
    let is_small = |x| field.pow(x, size.into()) == x;
    let x = draw.locators(is_small);
    let w = draw.shuffled().into_iter().find(|&w| !is_small(w)).unwrap();
    let units: Vec<Element> = (1..field.size()).filter(|&z| is_small(z)).collect();
    let units = if draw.rng.random() { &units[..1] } else { &units[..] };
    let z: Vec<Element> = x.iter().map(|_| *units.choose(&mut draw.rng).unwrap()).collect();
    let order = draw.rng.random_range(1..=2);
    let keys = format!("helgert:mu={mu},order={order},w={w},locators={x:?},multipliers={z:?}");
    let columns = draw.fractions((&x, &z), &[w], order);
    draw.check(Defined { keys, columns, distance: mu * order + 1 });
}

macro_rules! held_to_brute_force {
    ($($family:ident),*) => {
        mod against_brute_force {
            use super::{any, proptest, seeded};
            proptest! {
                #![proptest_config(seeded(60))]
                $(
                    #[test]
                    fn $family(seed in any::<u64>()) {
                        super::$family(seed);
                    }
                )*
            }
        }
    };
}

held_to_brute_force!(cyclic, alternant, grs, goppa, srivastava, gbch, helgert);

/// The words that are zero at the message positions have every syndrome once.
#[test]
fn small_codes_decode_every_syndrome_exactly() {
    let codes = [
        "rs:n=7,k=3",
        "rs:m=3,n=5,k=2,first_root=0,root_step=3",
        "rs:n=7,k=3,extended=true",
        "rs:m=3,n=5,k=2,first_root=0,extended=true",
        "rs:p=7,n=6,k=2",
        "bch:n=15,t=3",
        "bch:n=13,t=2,extended=true",
        "bch:n=15,designed_distance=4,first_root=2",
        "bch:q=3,n=8,t=1",
        "bch:q=4,n=9,t=2",
        "goppa:m=4,locators=all,goppa_poly=random,t=3",
    ];
    for code in codes.map(oracle::code) {
        let (n, q, distance) = (code.n(), code.alphabet_size(), code.designed_distance());
        let codewords: Vec<Word> =
            all_words(q, code.k()).map(|m| code.encode(&m).unwrap()).collect();
        let mut rng = rng(1);
        for parity in all_words(q, n - code.k()) {
            let mut parity = parity.into_iter();
            let is_message = |i| code.message_positions().contains(&i);
            let word: Word =
                (0..n).map(|i| if is_message(i) { 0 } else { parity.next().unwrap() }).collect();
            let erased = rng.random_range(1..=distance);
            for erasures in [Vec::new(), damage(&mut rng, q, &word, (0, erased)).1] {
                let expected = nearest(&codewords, distance, &word, &erasures);
                assert_eq!(
                    decoded(&code, &word, &erasures),
                    expected,
                    "{code:?}: {word:?} {erasures:?}"
                );
            }
        }
    }
}
