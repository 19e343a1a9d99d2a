//! The decoder beside that of the `fec` crate, and the time it takes to build a code.

use std::hint::black_box;

use alternant_ref_model::{Code, Symbol};
use criterion::{BenchmarkId, Criterion, Throughput};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Enough different words that the branch predictor cannot learn them.
const WORDS: usize = 256;

fn rs_255_223(criterion: &mut Criterion) {
    let code: Code = "rs:n=255,k=223,field_poly=0x187,first_root=112,root_step=11".parse().unwrap();
    let mut peer = fec::reed_solomon::Decoder::new(0x187, 112, 11, 32);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut group = criterion.benchmark_group("rs-255-223");
    group.throughput(Throughput::Bytes(255));
    for errors in [0, 16] {
        let mut message = [0; 223];
        let mut received = || {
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
        let words: Vec<_> = (0..WORDS).map(|_| received()).collect();
        let mut turn = words.iter().cycle();
        group.bench_function(BenchmarkId::new("alternant", errors), |bencher| {
            bencher.iter(|| code.decode(black_box(&turn.next().unwrap().0), &[]));
        });
        group.bench_function(BenchmarkId::new("fec", errors), |bencher| {
            bencher.iter(|| peer.decode(black_box(&turn.next().unwrap().1), &mut message));
        });
    }
    group.finish();
}

fn build(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("build");
    group.sample_size(10);
    for name in ["dvb-s2-bch-normal-9-10", "mceliece348864", "mceliece8192128"] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| Code::preset(black_box(name)).unwrap())
        });
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    rs_255_223(&mut criterion);
    build(&mut criterion);
    criterion.final_summary();
}
