//! Cores for the frame keys, and for streams of bytes.

use alternant_hdl_gen::{Error, Options, Plan};
use alternant_ref_model::{Code, Received};
use alternant_sim::{Batch, Simulator, Stimulus};
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::cases::{CORES, Mix};
use crate::families::{Family, any_family, cyclic, roomy, rs};
use crate::property::check;
use crate::share::{Share, share};
use crate::{assert_matches, plan, settings};

/// The chance of each key.
#[derive(Clone, Copy)]
pub struct Chances {
    pub radius: f64,
    pub parity_at: f64,
    pub mask: f64,
    pub punctured: f64,
    pub data_bits: f64,
    pub bit_order: f64,
    pub interleave: f64,
}

pub const NONE: Chances = Chances {
    radius: 0.0,
    parity_at: 0.0,
    mask: 0.0,
    punctured: 0.0,
    data_bits: 0.0,
    bit_order: 0.0,
    interleave: 0.0,
};

/// A key, from the code so far and some shares.
type Key = fn(&Code, &[Share]) -> String;

/// The keys that are drawn, each with its shares.
#[derive(Clone, Debug)]
pub struct Keys(Vec<Option<(Key, Vec<Share>)>>);

pub fn keys(chances: Chances) -> impl Strategy<Value = Keys> {
    let keys: [(f64, Key); 7] = [
        (chances.radius, |code, shares| format!("radius={}", shares[0].of(0..=code.radius()))),
        (chances.parity_at, |code, shares| format!("parity_at={}", shares[0].of(0..=code.k()))),
        (chances.mask, |code, shares| {
            let symbol = |share: &Share| share.of(0..=code.alphabet_size() as usize - 1);
            let mask: Vec<_> =
                shares.iter().cycle().take(code.n() - code.k()).map(symbol).collect();
            format!("parity_mask={mask:?}")
        }),
        (chances.punctured, |code, shares| {
            // Half of the time they are the last, as most standards have it.
            let (mut parity, last) = (code.parity_positions(), shares[0].of(0..=1) == 0);
            let mut take = |share: &Share| {
                let end = parity.len() - 1;
                parity.remove(if last { end } else { share.of(0..=end) })
            };
            let count = shares[1].of(1..=(code.designed_distance() - 2).clamp(1, 3));
            format!(
                "punctured={:?}",
                shares[2..][..count].iter().map(&mut take).collect::<Vec<_>>()
            )
        }),
        (chances.data_bits, |code, shares| {
            format!("data_bits={}", shares[0].of(1..=code.symbol_bits()))
        }),
        (chances.bit_order, |_, shares| {
            format!(
                "bit_order={}",
                ["lsb-first", "[3,2,1,0,7,6,5,4]", "[5,0,7,2,4,1,3,6]"][shares[0].of(0..=2)]
            )
        }),
        (chances.interleave, |_, shares| {
            format!("interleave={}", shares[0].among(&[(6, 2..=6), (1, 8..=8), (1, 17..=18)]))
        }),
    ];
    let draw = |(chance, key): (f64, Key)| {
        (weighted(chance), vec(share(), 5))
            .prop_map(move |(on, shares)| on.then_some((key, shares)))
    };
    Vec::from(keys.map(draw)).prop_map(Keys)
}

impl Keys {
    /// `text` with the keys after it, unless the model refuses one.
    pub fn after(&self, mut text: String) -> Option<String> {
        for (key, shares) in self.0.iter().flatten() {
            text = format!("{text},{}", key(&text.parse().ok()?, shares));
        }
        Some(text)
    }
}

/// A divisor of the number of `words`, or that times `lanes`.
pub fn lanes_for(words: usize, lanes: usize, choice: Share) -> usize {
    let mut all: Vec<_> = (1..=words).filter(|&lanes| words.is_multiple_of(lanes)).collect();
    all.push(words * lanes.min(3));
    if words == 1 { lanes } else { all[choice.of(0..=all.len() - 1)] }
}

pub const SOME: Chances =
    Chances { radius: 0.3, parity_at: 0.3, mask: 0.4, data_bits: 0.25, interleave: 0.3, ..NONE };

#[test]
fn the_keys_of_a_word() {
    let mix = Mix { frames: SOME, message_only: 0.25, ..CORES };
    check(25, 70, cyclic(), Mix { erasures: 0.3, ..mix });
    check(12, 78, cyclic(), Mix { extended: 1.0, ..mix });
    check(12, 71, any_family(), Mix { frames: Chances { parity_at: 0.05, ..SOME }, ..mix });
}

#[test]
fn punctured_words() {
    let frames = Chances { punctured: 1.0, ..SOME };
    let mix = Mix { frames, erasures: 0.2, message_only: 0.25, extended: 0.2, ..CORES };
    check(16, 72, rs(), mix);
    check(14, 79, any_family(), Mix { frames: Chances { parity_at: 0.05, ..frames }, ..mix });
}

#[test]
fn interleaved_frames() {
    let mix = Mix { frames: Chances { interleave: 1.0, ..NONE }, message_only: 0.25, ..CORES };
    check(14, 73, any_family(), Mix { erasures: 0.3, extended: 0.2, ..mix });
    check(6, 74, cyclic(), Mix { variable_length: 1.0, erasures: 0.25, ..mix });
    check(1, 75, roomy(), mix);
    check(1, 76, rs(), Mix { simulator: Simulator::Verilator, ..mix });
}

/// Each word of a frame may then have a datapath of its own, with ports that no other core has.
#[test]
fn interleaved_frames_of_variable_length() {
    let frames = Chances { interleave: 1.0, ..NONE };
    check(8, 69, cyclic(), Mix { frames, variable_length: 1.0, ..CORES });
}

/// Codes whose message is whole bytes, and the options for streams of those.
pub fn byte_streams() -> (Family, Mix) {
    let codes = prop_oneof![
        (1..=6, 1..=3).prop_map(|(bytes, t)| format!("bch:m=7,k={},t={t}", 8 * bytes)),
        (1..=5, 2..=5).prop_map(|(bytes, r)| format!("rs:m=4,k={},n={}", 2 * bytes, 2 * bytes + r)),
        (1..=20, 2..=4).prop_map(|(k, r)| format!("rs:m=8,k={k},n={}", k + r)),
    ];
    let frames = Chances { bit_order: 0.6, mask: 0.2, interleave: 0.2, ..NONE };
    let lanes = |lanes: Share, n: usize| [2, 4, 8, 16, 24][lanes.of(0..=4)].min(n);
    let mix = Mix { bytes: 1.0, frames, lanes, msb_first: 0.0, invert: 0.4, ..CORES };
    (codes.boxed(), Mix { message_only: 0.25, erasures: 0.1, ..mix })
}

#[test]
fn streams_of_bytes() {
    let (codes, mix) = byte_streams();
    check(30, 77, codes, mix);
}

#[test]
fn streams_of_bytes_with_data_bits() {
    let sizes = prop::sample::select(vec![(10, 8, 1), (9, 8, 1), (8, 4, 2), (6, 2, 4), (7, 6, 4)]);
    let codes = (sizes, 1..=7, 2..=7).prop_map(|((m, bits, step), k, r)| {
        format!("rs:m={m},k={},n={},data_bits={bits}", step * k, step * k + r)
    });
    let (_, mix) = byte_streams();
    let lanes = |lanes: Share, n: usize| [1, 1, 2, 3, 4, 4, 8][lanes.of(0..=6)].min(n);
    check(6, 100, codes.boxed(), Mix { lanes, erasures: 0.0, ..mix });
}

#[test]
fn a_ccsds_frame_of_depth_five_survives_a_burst_of_80_bytes() {
    let plan = plan("ccsds-rs-255-223:interleave=5", 1, |_| {});
    let message: Vec<_> = (0..5 * 223).map(|at| at * at % 251).collect();
    let mut batch = Batch::default();
    for (start, length) in [(0, 80), (613, 80), (1195, 80), (300, 81)] {
        let mut symbols = plan.code().encode_frame(&message).unwrap();
        symbols[start..start + length].iter_mut().for_each(|symbol| *symbol ^= 0xa7);
        batch.received.push(Received { symbols, erasures: Vec::new() });
    }
    batch.messages = vec![message; 2];
    let settings = settings(Simulator::Verilator, Stimulus::Listed(vec![batch]));
    let decoder = assert_matches(&plan, &settings).remove(1);
    // Each frame goes through twice.
    assert_eq!((decoder.corrected, decoder.failed), (6, 2));
}

#[test]
fn a_refusal_names_the_pair() {
    type Set = fn(&mut Options);
    let cases: [(&str, Set, [&str; 2]); 11] = [
        ("rs:n=15,k=9,interleave=4", |o| o.parallel = 6, ["`interleave`", "--parallel"]),
        ("rs:n=15,k=9,interleave=2", |o| o.programmable = true, ["`interleave`", "--programmable"]),
        ("rs:n=15,k=9,parity_at=1", |o| o.variable_length = true, ["`parity_at`", "--variable"]),
        (
            "rs:n=15,k=9,punctured=[9],interleave=2",
            |o| o.variable_length = true,
            ["`punctured`", "--variable-length and `interleave`"],
        ),
        (
            "rs:n=15,k=9",
            |o| (o.errors_only, o.report) = (true, true),
            ["--errors-only", "--report"],
        ),
        ("rs:m=8,n=9,k=4,data_bits=6", |o| o.bytes = true, ["--bytes", "`data_bits`"]),
        (
            "rs:m=9,n=9,k=4,data_bits=8",
            |o| (o.bytes, o.variable_length) = (true, true),
            ["--bytes", "`data_bits` and --variable-length"],
        ),
        ("rs:n=15,k=9,parity_at=2", |o| o.programmable = true, ["`parity_at`", "--programmable"]),
        (
            "rs:n=15,k=9,first_root=3,extended=true,punctured=[12]",
            |_| {},
            ["`punctured`", "extended"],
        ),
        ("bch:m=5,t=2,k=16", |o| o.bytes = true, ["--bytes", "--parallel"]),
        ("bch:m=5,t=2", |o| (o.bytes, o.parallel) = (true, 8), ["--bytes", "`k`"]),
    ];
    for (code, set, names) in cases {
        let mut options = Options::default();
        set(&mut options);
        let error = Plan::new(&code.parse().unwrap(), &options).err().expect(code);
        assert!(matches!(error, Error::Conflict { .. }), "{code}: {error}");
        assert!(names.iter().all(|name| error.to_string().contains(name)), "{code}: {error}");
    }
}
