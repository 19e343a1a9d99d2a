//! Random descriptions of small codes.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// Draws a description, which the model may still refuse.
pub type Family = fn(&mut ChaCha8Rng) -> String;

pub fn rs(rng: &mut ChaCha8Rng) -> String {
    let m = if rng.random_ratio(1, 4) { rng.random_range(9..=16) } else { rng.random_range(2..=8) };
    let n = rng.random_range(3..(1 << m).min(70));
    let k = n - rng.random_range(2..n.min(if m > 8 { 6 } else { 12 }));
    let step = if rng.random() { 1 } else { rng.random_range(1..1 << m) };
    format!(
        "rs:m={m},n={n},k={k},first_root={},root_step={step},invert={}",
        first_root(rng, m),
        rng.random_ratio(1, 5)
    )
}

pub fn bch(rng: &mut ChaCha8Rng) -> String {
    let m = if rng.random_ratio(1, 4) { rng.random_range(9..=16) } else { rng.random_range(3..=8) };
    let q = 1 << if rng.random_ratio(1, 3) { rng.random_range(2..=4) } else { 1 };
    let n = rng.random_range(5..(1 << m).min(130));
    let step = if rng.random_ratio(3, 4) { 1 } else { rng.random_range(1..8) };
    let first_root = if rng.random() { 1 } else { first_root(rng, m) };
    let (distance, invert) = (rng.random_range(3..=11), rng.random_ratio(1, 5));
    format!(
        "bch:m={m},q={q},n={n},designed_distance={distance},first_root={first_root},root_step={step},invert={invert}"
    )
}

fn first_root(rng: &mut ChaCha8Rng, m: u32) -> u32 {
    [0, 1, rng.random_range(0..(1 << m) - 1)][rng.random_range(0..3)]
}

pub fn cyclic(rng: &mut ChaCha8Rng) -> String {
    if rng.random() { rs(rng) } else { bch(rng) }
}

/// `count` elements of GF(2^m) that are not zero, as a list.
fn elements(rng: &mut ChaCha8Rng, m: u32, count: usize) -> String {
    format!("{:?}", (0..count).map(|_| rng.random_range(1..1 << m)).collect::<Vec<u32>>())
}

/// The keys of a field, an alphabet in it and random locators, among which zero may be.
fn support(rng: &mut ChaCha8Rng) -> (String, u32, usize) {
    let m = rng.random_range(3..=6);
    let n = rng.random_range(5..=(1 << m).min(40));
    let bits = [1, 1, 2, 3, m][rng.random_range(0..5)];
    (format!("m={m},q={},locators=random,n={n},seed={}", 1 << bits, rng.random::<u16>()), m, n)
}

fn alternant(rng: &mut ChaCha8Rng) -> String {
    let (keys, m, n) = support(rng);
    format!(
        "alternant:{keys},multipliers={},checks={}",
        elements(rng, m, n),
        rng.random_range(2..=7)
    )
}

fn grs(rng: &mut ChaCha8Rng) -> String {
    let (keys, m, n) = support(rng);
    format!(
        "grs:{keys},multipliers={},k={}",
        elements(rng, m, n),
        n - rng.random_range(2..n.min(8))
    )
}

fn goppa(rng: &mut ChaCha8Rng) -> String {
    let ((keys, m, _), t) = (support(rng), rng.random_range(1..=4));
    match rng.random() {
        true => format!("goppa:{keys},goppa_poly=random,t={t}"),
        false => format!("goppa:{keys},goppa_poly={}", elements(rng, m, t + 2)),
    }
}

fn srivastava(rng: &mut ChaCha8Rng) -> String {
    let ((keys, m, n), poles) = (support(rng), rng.random_range(1..=3));
    let (poles, multipliers) = (elements(rng, m, poles), elements(rng, m, n));
    format!(
        "srivastava:{keys},poles={poles},multipliers={multipliers},order={}",
        rng.random_range(1..=2)
    )
}

fn gbch(rng: &mut ChaCha8Rng) -> String {
    let (m, n) = [(3, 7), (4, 15), (5, 31), (6, 21)][rng.random_range(0..4)];
    let (q, degree) = ([2, 4, 1 << m][rng.random_range(0..3)], rng.random_range(2..=5));
    format!(
        "gbch:m={m},q={q},n={n},p_poly={},g_poly={}",
        elements(rng, m, 3),
        elements(rng, m, degree + 1)
    )
}

fn helgert(rng: &mut ChaCha8Rng) -> String {
    let (mu, small) = (rng.random_range(2..=4), rng.random_range(3..=5));
    format!(
        "helgert:m={},mu={mu},order={},w={}",
        mu * small,
        rng.random_range(1..=3),
        rng.random_range(2..1u32 << (mu * small))
    )
}

pub const OTHER_FAMILIES: [Family; 6] = [alternant, grs, goppa, srivastava, gbch, helgert];

fn other(rng: &mut ChaCha8Rng) -> String {
    OTHER_FAMILIES[rng.random_range(0..OTHER_FAMILIES.len())](rng)
}

pub fn any(rng: &mut ChaCha8Rng) -> String {
    if rng.random() { cyclic(rng) } else { other(rng) }
}

/// Any code with an overall parity symbol.
pub fn extended(rng: &mut ChaCha8Rng) -> String {
    let invert = rng.random_ratio(1, 3);
    match rng.random() {
        true => format!("{},extended=true", cyclic(rng)),
        false => format!("{},extended=true,invert={invert}", other(rng)),
    }
}

/// A code that can be decoded step by step.
pub fn plain_helgert(rng: &mut ChaCha8Rng) -> String {
    let (mu, small) = (rng.random_range(2..=4), rng.random_range(3..=5));
    format!(
        "helgert:m={},mu={mu},order=2,w={},locators=all,n={},invert={}",
        mu * small,
        rng.random_range(2..1u32 << (mu * small)),
        rng.random_range(mu * small..=32),
        rng.random_ratio(1, 4)
    )
}
