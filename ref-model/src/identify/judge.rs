//! Decodes the samples with a description, just as a user would, and weighs the evidence.

use std::cmp::Reverse;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{SURE_BITS, Samples};
use crate::{ByteCodec, Code, Symbol};

/// A description that fits the samples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// Its inline keys.
    pub description: String,
    /// The presets that encode as it does.
    pub presets: Vec<String>,
    /// The samples that it decodes.
    pub decoded: usize,
    /// The symbols that it corrects in them.
    pub corrected: usize,
    /// Random blocks would fit some code of the search this well about once in 2 to this power.
    pub evidence: f64,
    /// Whether the mask rests on so few blocks that it may hold some of their errors.
    pub(super) mask_is_open: bool,
    /// The bits that it changes, fill bits too.
    flips: usize,
    /// What it makes of some fixed random messages.
    signature: Vec<Symbol>,
}

impl Fit {
    /// Less is better: by evidence, then by fill bits, then by brevity.
    pub(super) fn rank(&self) -> (Reverse<i64>, usize, usize) {
        (Reverse(self.evidence as i64), self.flips, self.description.len())
    }

    pub(super) fn of_preset(self, name: String) -> Self {
        Self { presets: vec![name], ..self }
    }

    pub(super) fn encodes_like(&self, other: &Self) -> bool {
        self.signature == other.signature
    }

    /// Takes in a fit that encodes alike and ranks no better.
    pub(super) fn merge(&mut self, other: Self) {
        self.presets.extend(other.presets);
    }
}

/// A code that takes blocks of the samples' size.
enum Coder {
    Bytes(ByteCodec),
    Symbols(Code),
}

impl Coder {
    fn new(samples: &Samples, code: &Code) -> Option<Self> {
        let sizes = (samples.data, samples.ecc);
        if samples.is_raw {
            let codec = ByteCodec::new(code).ok()?;
            return ((codec.data_bytes(), codec.ecc_bytes()) == sizes)
                .then_some(Self::Bytes(codec));
        }
        let depth = code.frame().interleave();
        let suits = (depth * code.k(), depth * (code.n() - code.k())) == sizes;
        suits.then(|| Self::Symbols(code.clone()))
    }

    /// The corrected block, and how many symbols changed.
    fn correct(&self, block: &[Symbol]) -> Option<(Vec<Symbol>, usize)> {
        match self {
            Self::Bytes(codec) => {
                let mut bytes: Vec<u8> = block.iter().map(|&byte| byte as u8).collect();
                let changed = codec.correct(&mut bytes).ok()??;
                Some((bytes.into_iter().map(Symbol::from).collect(), changed))
            }
            Self::Symbols(code) => {
                let decoded = code.decode_frame(block, &[]).ok().filter(|frame| frame.is_ok())?;
                let changed = decoded.changed();
                Some((decoded.frame.symbols, changed))
            }
        }
    }

    fn signature(&self, data: usize) -> Vec<Symbol> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let encode = |_| match self {
            Self::Bytes(codec) => {
                let ecc = codec.ecc(&(0..data).map(|_| random.random()).collect::<Vec<u8>>());
                ecc.unwrap_or_default().into_iter().map(Symbol::from).collect()
            }
            Self::Symbols(code) => {
                let message: Vec<_> =
                    (0..data).map(|_| random.random_range(0..=code.largest_data())).collect();
                code.encode_frame(&message).unwrap_or_default()
            }
        };
        (0..8).flat_map(encode).collect()
    }
}

/// The fit of a description whose mask has `free_symbols` taken from the samples, if it decodes
/// more than half of them and that is unlikely to be chance.
///
/// A random block lies within e errors of a codeword with the chance (patterns of up to e errors)
/// / 2^(parity bits). The evidence is minus the logarithm of that, summed over the blocks, less
/// the bits that were free: the mask, the choice of blocks, the spread of the errors over them,
/// and the choice of the code. Errors count as symbols or as bits, whichever says more.
pub(super) fn judge(samples: &Samples, description: &str, free_symbols: usize) -> Option<Fit> {
    let code: Code = description.parse().ok()?;
    let coder = Coder::new(samples, &code)?;
    let (depth, width) = (code.frame().interleave(), code.symbol_bits());
    let (length, parity_bits) = (depth * code.n(), depth * (code.n() - code.k()) * width);

    let (mut failed, mut clean, mut corrected, mut flips) = (0, 0, 0, 0);
    let (mut by_symbols, mut by_bits) = (0.0, 0.0);
    for block in &samples.blocks {
        let Some((right, changed)) = coder.correct(block) else {
            failed += 1;
            if 2 * failed >= samples.len() {
                return None;
            }
            continue;
        };
        let bits = block.iter().zip(right).map(|(a, b)| (a ^ b).count_ones() as usize).sum();
        by_symbols += parity_bits as f64 - log_ball(length, changed, width);
        by_bits += parity_bits as f64 - log_ball(length * width, bits, 1);
        clean += usize::from(changed == 0);
        corrected += changed;
        flips += bits;
    }
    let m = code.alternant()?.field().degree() as usize;
    let decoded = samples.len() - failed;
    let spread = |errors: usize| log_ball(errors + decoded, errors.min(decoded), 1);
    let free = (free_symbols * width) as f64 + log_ball(samples.len(), failed, 1) + choice_bits(m);
    let evidence = f64::max(by_symbols - spread(corrected), by_bits - spread(flips)) - free;
    (evidence > 0.0).then(|| Fit {
        description: description.into(),
        presets: Vec::new(),
        decoded,
        corrected,
        evidence,
        mask_is_open: free_symbols > 1 && decoded < 3 && clean < 2,
        flips,
        signature: coder.signature(samples.data),
    })
}

/// The bits that single out a code of the search: m each for the polynomial, the first root and
/// the step, and a few for the reading.
fn choice_bits(m: usize) -> f64 {
    (3 * m + 6) as f64
}

/// Whether clean samples of this size and number would convince, whatever their mask.
pub(super) fn could_convince(samples: &Samples) -> bool {
    let width = samples.width();
    let m = ((samples.data + samples.ecc) * width).ilog2() as usize + 1;
    ((samples.len() - 1) * samples.ecc * width) as f64 >= choice_bits(m.max(width)) + SURE_BITS
}

/// The binary logarithm of the number of patterns of up to `errors` in `length` symbols of `width`
/// bits.
pub(crate) fn log_ball(length: usize, errors: usize, width: usize) -> f64 {
    let values = f64::from((1u32 << width) - 1);
    let (mut shell, mut ball) = (0.0, 0.0);
    for e in 1..=errors.min(length) {
        shell += libm::log2((length + 1 - e) as f64 * values / e as f64);
        ball = f64::max(ball, shell) + libm::log2(1.0 + libm::exp2(-f64::abs(ball - shell)));
    }
    ball
}
