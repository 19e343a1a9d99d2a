//! The check matrix and the rates of a memory core's datasheet, against the model.

use alternant_ref_model::Code;

use super::scattered;
use super::sheet::{Sheet, hex};
use crate::bundle::generate;

#[test]
fn an_encoder_follows_from_the_check_matrix() {
    for description in [
        "hsiao:k=64",
        "hsiao:k=2000",
        "hsiao:k=11,invert=true,parity_mask=[1,0,0,1,0]",
        "hsiao:columns=[7,11,13],radius=0",
        "bch:k=32,t=2,extended=true,parity_at=5",
        "bch:m=4,q=4,t=2",
        "rs:m=8,n=12,k=8,basis=ccsds-dual,punctured=[9],parity_mask=0x5a",
    ] {
        let (desk, code) =
            (generate(&format!("{description} --memory")), description.parse::<Code>().unwrap());
        let sheet = Sheet::of(&desk);
        let [n, k, width] = ["length n", "message length k", "bits of a symbol"]
            .map(|key| sheet.number(key).unwrap());
        let message: Vec<_> = scattered(1, 1 << width).take(k).collect();
        let (mut word, positions) = (vec![0; n], sheet.positions("message positions"));
        positions.iter().zip(&message).for_each(|(&at, &symbol)| word[at] = symbol);
        let valid = hex(sheet.between("its syndrome is `", "`").unwrap());
        let parity = (0..n * width).filter(|bit| !positions.contains(&(bit / width)));
        for ((j, row), own) in sheet.bits("Check matrix").iter().enumerate().zip(parity) {
            let selected = (0..n * width).map(|bit| row[bit] & word[bit / width] >> (bit % width));
            word[own / width] |=
                selected.fold(valid >> j & 1, |sum, bit| sum ^ bit) << (own % width);
        }
        assert_eq!(word, code.encode(&message).unwrap(), "{description}");
    }
}

/// Decodes `word` with every pattern of `errors` more from position `from` on. Counts the patterns, and
/// those that come out as a codeword other than zero.
fn tally(code: &Code, word: &mut [u32], from: usize, errors: usize, counts: &mut [f64; 2]) {
    if errors == 0 {
        counts[0] += 1.0;
        counts[1] += f64::from(is_miscorrected(code, word));
        return;
    }
    for at in from..word.len() {
        for value in 1..code.alphabet_size() {
            word[at] = value;
            tally(code, word, at + 1, errors - 1, counts);
        }
        word[at] = 0;
    }
}

fn is_miscorrected(code: &Code, word: &[u32]) -> bool {
    let decoded = code.decode(word, &[]).unwrap();
    decoded.is_some_and(|decoded| decoded.codeword.iter().any(|&symbol| symbol != 0))
}

/// The outcome, the rate and the accuracy for 1, 2, .. errors.
fn rates(description: &str) -> Vec<(String, f64, String)> {
    let desk = generate(&format!("{description} --memory"));
    let sheet = Sheet::of(&desk);
    let row = |(errors, row): (usize, Vec<&str>)| {
        assert_eq!(row[0], errors.to_string());
        (row[1].to_owned(), row[2].parse().unwrap(), row[3].to_owned())
    };
    (1..).zip(sheet.table("wrong ")).map(row).collect()
}

#[test]
fn the_exact_rates_are_those_of_trying_every_pattern() {
    for (description, most) in [
        ("hsiao:k=64", 3),
        ("hsiao:k=11", 6),
        ("hsiao:k=12,radius=0", 6),
        ("bch:k=11,t=2,extended=true", 7),
        ("bch:m=4,t=3", 7),
        ("bch:m=5,k=9,t=2,punctured=[12]", 6),
        ("bch:m=4,q=4,t=1,n=9", 5),
        ("bch:m=4,q=4,t=2,n=8", 6),
        ("rs:m=3,n=6,k=2", 6),
        ("rs:m=3,n=6,k=3", 5),
    ] {
        let (code, rates) = (description.parse::<Code>().unwrap(), rates(description));
        for errors in 1..=most {
            let mut counts = [0.0; 2];
            tally(&code, &mut vec![0; code.n()], 0, errors, &mut counts);
            let (expected, (outcome, rate, accuracy)) = (counts[1] / counts[0], &rates[errors - 1]);
            let case = format!("{description}, {errors} errors: {rate} for {expected}");
            // A rate has at least three digits.
            assert!((rate - expected).abs() <= (0.005 * expected).min(0.000051), "{case}");
            assert_eq!(
                (outcome.starts_with("always"), &**accuracy),
                (expected == 0.0, "exact"),
                "{case}"
            );
        }
    }
}

#[test]
fn sec_ded_detects_every_double_error() {
    let desk = generate("hsiao:k=64 --memory");
    assert!(Sheet::of(&desk).text.contains("Every word with 2 wrong bits is detected"));
    let rates = rates("hsiao:k=64");
    assert!(rates[1].0 == "always detected" && (0.55..0.65).contains(&rates[2].1), "{rates:?}");
}

#[test]
fn the_estimates_are_marked_and_near_a_sample() {
    const SAMPLES: usize = 20_000;
    for description in ["bch:m=8,k=220,t=3", "bch:m=8,k=220,t=3,extended=true"] {
        let (code, rates) = (description.parse::<Code>().unwrap(), rates(description));
        let mut positions = scattered(5, code.n() as u32);
        for errors in 4..=6 {
            let mut is_wrong = || {
                let mut word = vec![0; code.n()];
                let fresh = |&at: &u32| std::mem::replace(&mut word[at as usize], 1) == 0;
                positions.by_ref().filter(fresh).nth(errors - 1);
                is_miscorrected(&code, &word)
            };
            let sampled = (0..SAMPLES).filter(|_| is_wrong()).count() as f64 / SAMPLES as f64;
            let (_, rate, accuracy) = &rates[errors - 1];
            // The estimate may be a tenth off, and the sample three standard deviations.
            let margin = 0.1 * sampled + 3.0 * (sampled / SAMPLES as f64).sqrt();
            assert!((rate - sampled).abs() <= margin, "{description}, {errors}: {rate}, {sampled}");
            assert_eq!(accuracy == "estimate", errors + 3 >= code.designed_distance());
        }
    }
}
