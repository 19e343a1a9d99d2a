//! From a run of roots to a description: the keys of the code, the inversion and the mask.

use super::Samples;
use super::flips::vote;
use super::judge::{Fit, judge};
use super::probes::WORDS;
use super::reading::{Order, Reading};
use super::roots::Run;
use crate::algebra::poly;
use crate::{Code, Field, Symbol};

/// The best of the descriptions that have these roots.
pub(super) fn best_fit(
    samples: &Samples,
    reading: &Reading,
    field: &Field,
    run: Run,
) -> Option<Fit> {
    let (keys, frame) = (code_keys(reading, field, run), frame_keys(reading));
    let ones = reading.ones(samples);
    let words: Vec<_> = reading.words(samples).take(2 * WORDS).collect();
    // A word that has no message and this parity has the mask of the samples.
    let voted = vote(field, reading, &words, run).map(|(_, p)| [vec![0; reading.k], p].concat());
    let mut fits = Vec::new();
    for extension in ["", ",extended=true"] {
        let parity = run.parity + usize::from(!extension.is_empty());
        let code = format!("{keys}{extension}").parse::<Code>();
        let Some(code) = code.ok().filter(|_| parity <= reading.tail) else { continue };
        // The overall parity of words of even weight is just one more fill bit.
        let is_even = code.generator_polynomial().is_some_and(|g| field.sum(g.to_vec()) == 0);
        if samples.is_raw && is_even && code.has_parity_symbol() {
            continue;
        }
        let clean = [without_errors(&code, &words), voted.clone()];
        for (inversion, offset) in [("", &vec![0; ones.len()]), (",invert=true", &ones)] {
            let mut masks = [0, code.alphabet_size() - 1].map(|s| vec![s; parity]).to_vec();
            for seen in clean.iter().flatten().filter_map(|w| mask_of(&code, &sum(w, offset))) {
                if !masks.contains(&seen) {
                    masks.push(seen);
                }
            }
            for mask in &masks {
                let (mask, free_symbols) = mask_key(mask);
                let description = format!("{keys}{extension}{inversion}{mask}{frame}");
                fits.extend(judge(samples, &description, free_symbols));
            }
        }
    }
    fits.into_iter().min_by_key(Fit::rank)
}

fn code_keys(reading: &Reading, field: &Field, run: Run) -> String {
    let Reading { m, k, .. } = *reading;
    let key = |name, value, default| match value == default {
        true => String::new(),
        false => format!(",{name}={value}"),
    };
    let first_root = key("first_root", run.first, 1);
    if reading.is_binary() {
        // In the field of its minimal polynomial, β is x.
        let beta = field.pow(field.primitive(), run.step as i64);
        let bits = poly::minimal(field, beta, 2);
        let poly = bits.iter().rev().fold(0, |poly, bit| poly << 1 | bit);
        let distance = match run.checks % 2 {
            0 => format!("t={}", run.checks / 2),
            _ => format!("designed_distance={}", run.checks + 1),
        };
        return format!("bch:m={m},field_poly={poly:#x},k={k},{distance}{first_root}");
    }
    let (poly, n, step) = (field.poly(), k + run.checks, key("root_step", run.step, 1));
    let element = key("primitive_element", field.primitive() as usize, field.x() as usize);
    let basis = if reading.dual_basis { ",basis=ccsds-dual" } else { "" };
    let mut keys = format!("rs:m={m},field_poly={poly:#x},n={n},k={k}{element}{first_root}{step}");
    if run.parity < run.checks {
        let positions: Vec<String> = (k + run.parity..n).map(|i| i.to_string()).collect();
        keys += &format!(",punctured=[{}]", positions.join(","));
    }
    keys + basis
}

fn frame_keys(reading: &Reading) -> String {
    let mut keys = String::new();
    if reading.depth > 1 {
        keys += &format!(",interleave={}", reading.depth);
    }
    match reading.order {
        Order::Swapped(0) => {}
        Order::LsbFirst => keys += ",bit_order=lsb-first",
        Order::Swapped(swap) => {
            let bits: Vec<String> = (0..8).rev().map(|bit| (bit ^ swap).to_string()).collect();
            keys += &format!(",bit_order=[{}]", bits.join(","));
        }
    }
    if reading.byte_symbols {
        keys += ",data_bits=8";
    }
    keys
}

/// The key, and how many of its symbols were free to suit the samples.
fn mask_key(mask: &[Symbol]) -> (String, usize) {
    let text = |&s: &Symbol| if s < 2 { s.to_string() } else { format!("{s:#x}") };
    match mask {
        _ if mask.iter().all(|&symbol| symbol == 0) => (String::new(), 0),
        [first, rest @ ..] if rest.iter().all(|symbol| symbol == first) => {
            (format!(",parity_mask={}", text(first)), 1)
        }
        _ => {
            let symbols: Vec<String> = mask.iter().map(text).collect();
            (format!(",parity_mask=[{}]", symbols.join(",")), mask.len())
        }
    }
}

fn sum(a: &[Symbol], b: &[Symbol]) -> Vec<Symbol> {
    a.iter().zip(b).map(|(a, b)| a ^ b).collect()
}

/// What the parity of a word without errors has beyond that of its message.
fn mask_of(code: &Code, word: &[Symbol]) -> Option<Vec<Symbol>> {
    let codeword = code.encode(&word[..code.k()]).ok()?;
    Some(sum(&word[code.k()..], &codeword[code.k()..]))
}

/// One of the words, freed of its errors although the mask is not known. Decoding its difference
/// from another word gives the errors of both; its own are those that most differences share.
fn without_errors(code: &Code, words: &[Vec<Symbol>]) -> Option<Vec<Symbol>> {
    let opinions_on = |word: &Vec<Symbol>| -> Vec<Vec<Symbol>> {
        let opinion = |other: &Vec<Symbol>| {
            let decoded = code.decode(&sum(&word[..code.n()], other), &[]).ok()??;
            Some(sum(&decoded.codeword, other))
        };
        words.iter().filter_map(opinion).collect()
    };
    let mut opinions = Vec::new();
    for more in words.iter().map(opinions_on) {
        opinions = std::cmp::max_by_key(more, opinions, Vec::len);
        if opinions.len() == words.len() {
            break;
        }
    }
    let commonest = |i: usize| {
        let votes = |&symbol: &Symbol| opinions.iter().filter(|word| word[i] == symbol).count();
        opinions.iter().map(|word| word[i]).max_by_key(votes)
    };
    (0..code.n()).map(commonest).collect()
}
