//! Draws codes and options, and shrinks a case that fails. `ALTERNANT_SEED` draws other ones.

use std::fmt;

use alternant_ref_model::{Code, Symbol};
use proptest::bool::weighted;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::{Rng, SeedableRng};

use super::bus;
use crate::circuit::{Signal, always};
use crate::decoder::Datapath;
use crate::spec::{Frames, Length, WordLayout, Words};
use crate::stream::Beat;
use crate::{Options, encoder, plan};

pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// Runs `test` on `count` values. Its stimulus comes from a seed that does not shrink.
pub(crate) fn check<S: Strategy>(count: u32, values: S, test: impl Fn(S::Value, &mut Random)) {
    let seed = std::env::var("ALTERNANT_SEED").map_or(0, |seed| seed.parse().unwrap());
    let config = Config {
        cases: count,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let result =
        TestRunner::new(config).run(&(values, any::<u16>().no_shrink()), |(value, seed)| {
            test(value, &mut Random::seed_from_u64(seed.into()));
            Ok(())
        });
    result.unwrap_or_else(|error| panic!("{error}"));
}

/// Runs `test` on `count` cases that are `wanted`, with drawn options that `set` may overrule.
pub(crate) fn check_cases(
    count: u32,
    codes: impl Strategy<Value = String>,
    set: fn(&mut Options),
    wanted: fn(&Case) -> bool,
    test: fn(&Case, &mut Random),
) {
    let lanes = prop_oneof![2 => Just(1), 4 => 2..=5_usize, 2 => 6..=32_usize];
    let budget = proptest::option::weighted(0.3, 2..80_usize);
    let switches = [0.2, 0.3, 0.5, 0.5, 0.5].map(weighted);
    let draw = move |(mut text, lanes, switches, solver_cycles, variants): (String, _, _, _, _)| {
        let [extended, invert, erasures, variable_length, low_latency] = switches;
        text += if extended { ",extended=true" } else { "" };
        text += if invert { ",invert=true" } else { "" };
        let code = text.parse().ok().filter(|code: &Code| code.radius() > 0)?;
        let (parallel, rest) = (code.n().min(lanes), Options::default());
        let mut options =
            Options { parallel, erasures, variable_length, low_latency, solver_cycles, ..rest };
        set(&mut options);
        Case::new(text, code, options, variants).filter(wanted)
    };
    let parts = (codes, lanes, switches, budget, any::<u16>());
    check(count, parts.prop_filter_map("no such hardware", draw), |case, rng| test(&case, rng));
}

/// Short codes with geometric columns, with a table of multipliers, and with a table of both.
pub(crate) fn any_code() -> impl Strategy<Value = String> {
    let parts = (0..10, 3..=6_usize, 4..=40_usize, 2..=8_usize, 0..3, any::<u8>());
    parts.prop_map(|(family, m, n, r, first, seed)| {
        let (n, t) = (n.min((1 << m) - 1), r / 2);
        let (k, keys) = (n.saturating_sub(r), format!("m={m},n={n}"));
        let list = |power: fn(usize) -> usize| {
            (0..n).map(|i| format!("a^{}", power(i))).collect::<Vec<_>>().join(",")
        };
        match family {
            0..3 => format!("rs:{keys},k={k},first_root={first},root_step={}", 1 + seed % 2),
            3..5 => format!("bch:{keys},t={t}"),
            5 => format!("bch:{keys},q={},t={t},first_root={first}", 2 << (seed % 2)),
            6 => format!(
                "grs:m={m},locators=[{}],multipliers=[{}],k={k}",
                list(|i| i),
                list(|i| i * i)
            ),
            7 => format!("alternant:{keys},q={},locators=all,checks={r}", 1 << (1 + seed % 3)),
            8 => format!("grs:{keys},locators=random,seed={seed},k={k}"),
            _ => format!("goppa:{keys},locators=random,seed={seed},goppa_poly=random,t={t}"),
        }
    })
}

/// Codes that leave time for a serial solver, and have lanes enough to be summed in groups.
pub(crate) fn long_code() -> impl Strategy<Value = String> {
    (prop_oneof![Just("rs"), Just("bch")], 8..=10, 120..=255, 1..=4, 0..3).prop_map(
        |(family, m, n, t, first)| format!("{family}:m={m},n={n},t={t},first_root={first}"),
    )
}

/// Codes whose solver has many lanes and a long pass.
pub(crate) fn strong_code() -> impl Strategy<Value = String> {
    (prop_oneof![Just((7, 6)), (Just(8), 10..=14)], 0..3)
        .prop_map(|((m, t), first)| format!("rs:m={m},t={t},first_root={first}"))
}

/// Codes for which some tens of lanes need meshes. The longest have columns that repeat.
pub(crate) fn wide_code() -> impl Strategy<Value = String> {
    let length = prop_oneof![3 => 60..=255_usize, 1 => Just(255)];
    (prop_oneof![3 => Just(8), 1 => Just(11)], length, 6..=20_usize, 0..3, 1..=2).prop_map(
        |(m, n, r, first, step)| {
            format!("rs:m={m},n={n},k={},first_root={first},root_step={step}", n - r)
        },
    )
}

/// Codes that have a step-by-step decoder.
pub(crate) fn helgert() -> impl Strategy<Value = String> {
    (3..=5, 2..=3, 2..60, 8..=32).prop_map(|(small, mu, w, n)| {
        format!("helgert:m={},mu={mu},w={w},order=2,locators=all,n={n}", small * mu)
    })
}

pub(crate) struct Case {
    description: String,
    options: Options,
    /// The seed from which its variants are drawn.
    variants: u16,
    pub code: Code,
    /// The layout of a word, alone and as the sets of one that the stages take.
    pub layout: WordLayout,
    pub words: Words,
    pub frames: Frames,
    pub datapath: Datapath,
    pub encoder: encoder::Spec,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (arguments, variants) = (self.options.arguments().join(" "), self.variants);
        let folding = self.datapath.solver().map(|solver| &solver.folding);
        write!(
            f,
            "'{}' {arguments}, with the variants of seed {variants} and {folding:?}",
            self.description
        )
    }
}

impl Case {
    /// It takes any variants that are possible, not only those that a plan prefers.
    fn new(description: String, code: Code, options: Options, variants: u16) -> Option<Self> {
        let mut rng = Random::seed_from_u64(variants.into());
        let (decoder, encoder) =
            plan::drawn::specs(&code, &options, |count| rng.random_range(0..count)).ok()?;
        let crate::decoder::Spec { codes: frames, mut datapaths, .. } = decoder;
        let (words, datapath) = (frames.words(), datapaths.remove(0));
        let layout = words.longest().clone();
        Some(Self {
            description,
            options,
            variants,
            code,
            layout,
            words,
            frames,
            datapath,
            encoder,
        })
    }

    pub fn is_variable(&self) -> bool {
        self.layout.length != Length::Fixed
    }

    pub fn has_erasures(&self) -> bool {
        self.options.erasures
    }

    /// The lengths of some words: `full` first, and any up to that where they may differ.
    pub fn lengths(&self, rng: &mut Random, full: usize) -> Vec<usize> {
        let length = |word| match word > 0 && self.is_variable() && rng.random_bool(0.8) {
            true => rng.random_range(1..=full),
            false => full,
        };
        (0..(200 / self.layout.beats).clamp(5, 16)).map(length).collect()
    }

    pub fn symbols(&self, rng: &mut Random, count: usize) -> Vec<Symbol> {
        (0..count).map(|_| rng.random_range(0..self.code.alphabet_size())).collect()
    }

    /// Beat `index` of a word with `width` bits for each position. Past its end it is zero.
    pub fn lanes(&self, width: usize, word: &[u32], index: usize) -> Signal {
        let lanes = self.layout.lanes;
        let lane = |lane| word.get(index * lanes + lane).copied().unwrap_or(0);
        bus(width, &(0..lanes).map(lane).collect::<Vec<_>>())
    }

    /// The lanes of beat `index` that the first `count` positions have.
    pub fn lanes_below(&self, count: usize, index: usize) -> Signal {
        self.lanes(1, &vec![1; count], index)
    }

    /// A word as a stream.
    pub fn beats(&self, word: &[Symbol]) -> Vec<Beat> {
        let count = word.len().div_ceil(self.layout.lanes);
        let beat = |index| Beat {
            code: None,
            valid: always(),
            symbols: self.lanes(self.layout.width, word, index),
            keep: self.is_variable().then(|| self.lanes_below(word.len(), index)),
            last: Signal::flag(index + 1 == count),
        };
        (0..count).map(beat).collect()
    }

    /// What a source may send for up to `full` symbols, and the symbols that count. After the first
    /// word its `last` may be early or late, and its `keep` may have a gap.
    pub fn frame(&self, rng: &mut Random, first: bool, full: usize) -> (Vec<Beat>, Vec<Symbol>) {
        let lanes = self.layout.lanes;
        let odd = !first && rng.random_bool(0.7);
        let mut length = if odd { rng.random_range(1..=full + 2 * lanes) } else { full };
        let mut symbols = self.symbols(rng, length.next_multiple_of(lanes));
        let mut beats = self.beats(&symbols);
        let end = beats.len() - 1;
        match &mut beats[end].keep {
            Some(keep) => {
                let (used, stray) = (length - end * lanes, odd && rng.random_bool(0.3));
                *keep = Signal::from_bits((0..lanes).map(|i| i < used || (stray && i > used)));
            }
            None => length = symbols.len(),
        }
        symbols.truncate(length.min(full));
        (beats, symbols)
    }
}

/// Asks for these variants.
pub(crate) fn require(options: &mut Options, variants: &[&str]) {
    options.variants.extend(variants.iter().map(|&variant| variant.to_owned()));
}
