//! Microseconds for a word of RS(255,223) in each engine and in the `fec` crate, as a table.

use std::hint::black_box;
use std::time::Instant;

use alternant_ref_model::{Code, Engine, Symbol};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Enough different words that the branch predictor cannot learn them.
const WORDS: usize = 1024;
const ROUNDS: usize = 15;

fn time<T>(words: &[T], mut decode: impl FnMut(&T) -> bool) -> f64 {
    let start = Instant::now();
    words.iter().for_each(|word| assert!(decode(black_box(word))));
    start.elapsed().as_secs_f64() * 1e6 / words.len() as f64
}

fn main() {
    let code: Code = "rs:n=255,k=223,field_poly=0x187,first_root=112,root_step=11".parse().unwrap();
    let mut peer = fec::reed_solomon::Decoder::new(0x187, 112, 11, 32);
    let (mut rng, mut message) = (ChaCha8Rng::seed_from_u64(1), [0; 223]);
    let names: String = Engine::available().map(|engine| format!(" {engine:?} |")).collect();
    println!("| errors | `fec` |{names} times `fec` |");
    println!("|{}", " --- |".repeat(Engine::available().count() + 3));
    for errors in [0, 2, 16] {
        let received = |_| {
            let sent: Vec<Symbol> = (0..223).map(|_| rng.random_range(0..256)).collect();
            let mut word = code.encode(&sent).unwrap();
            for position in sample(&mut rng, 255, errors) {
                word[position] ^= rng.random_range(1..256);
            }
            let bytes: Vec<u8> = word.iter().map(|&symbol| symbol as u8).collect();
            // Both decoders must do the whole job on the words that they are timed on.
            assert_eq!(code.decode(&word, &[]).unwrap().unwrap().codeword[..223], sent);
            peer.decode(&bytes, &mut message).unwrap();
            assert_eq!(message.map(Symbol::from)[..], sent);
            (word, bytes)
        };
        let (words, bytes): (Vec<_>, Vec<_>) = (0..WORDS).map(received).unzip();
        let of_engine = |engine| {
            let code = code.with_engine(engine);
            time(&words, |word| black_box(code.decode(word, &[])).is_ok())
        };
        // The quickest of several turns, as the speed of a shared machine drifts.
        let (mut theirs, mut ours) =
            (f64::INFINITY, vec![f64::INFINITY; Engine::available().count()]);
        for _ in 0..ROUNDS {
            theirs =
                theirs.min(time(&bytes, |word| black_box(peer.decode(word, &mut message)).is_ok()));
            ours.iter_mut()
                .zip(Engine::available())
                .for_each(|(best, engine)| *best = best.min(of_engine(engine)));
        }
        let cells: String = ours.iter().map(|time| format!(" {time:.2} |")).collect();
        println!("| {errors} | {theirs:.1} |{cells} {:.1} |", theirs / ours[ours.len() - 1]);
    }
}
