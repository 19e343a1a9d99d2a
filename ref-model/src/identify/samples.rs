//! The sample blocks, less those that tell nothing.

use crate::error::excerpt;
use crate::formats::words::is_separator;
use crate::{Error, Result, Symbol, limits, strip_comment};

/// More blocks than this add time, and no certainty that matters.
const MOST_BLOCKS: usize = 64;

/// Blocks of data followed by parity, all made with one code.
///
/// A blank block, which is all zeros or all ones, fits any code, and a copy of an earlier block
/// adds nothing. Such blocks are left out, also where a few bits differ.
#[derive(Clone, Debug)]
pub struct Samples {
    pub(super) data: usize,
    pub(super) ecc: usize,
    /// Whether the entries of a block are bytes and not symbols.
    pub(super) is_raw: bool,
    pub(super) blocks: Vec<Vec<Symbol>>,
}

impl Samples {
    /// For blocks of `data` bytes and `ecc` bytes, laid out as by [`ByteCodec`](crate::ByteCodec).
    pub fn raw(data: usize, ecc: usize) -> Result<Self> {
        Self::new(data, ecc, true)
    }

    /// For words of `data` message symbols and `ecc` parity symbols.
    pub fn symbols(data: usize, ecc: usize) -> Result<Self> {
        Self::new(data, ecc, false)
    }

    fn new(data: usize, ecc: usize, is_raw: bool) -> Result<Self> {
        if data == 0 || ecc == 0 {
            return Err(Error::Word("a block needs both data and parity".into()));
        } else if data.saturating_add(ecc) > limits::LENGTH {
            let problem = format!("data and parity may have {} symbols together", limits::LENGTH);
            return Err(Error::Limit(problem));
        }
        Ok(Self { data, ecc, is_raw, blocks: Vec::new() })
    }

    /// Adds a block of bytes.
    pub fn add_block(&mut self, block: &[u8]) -> Result<()> {
        self.add_word(&block.iter().map(|&byte| byte.into()).collect::<Vec<_>>())
    }

    /// Adds a word as text: hexadecimal symbols, apart or run together with equal widths; a string
    /// of 0 and 1; or a binary word as one hexadecimal number.
    pub fn add_line(&mut self, line: &str) -> Result<()> {
        self.add_word(&parse(strip_comment(line).unwrap_or_default(), self.data + self.ecc)?)
    }

    /// Adds a word of symbols.
    pub fn add_word(&mut self, word: &[Symbol]) -> Result<()> {
        let Self { data, ecc, .. } = *self;
        if word.len() != data + ecc {
            let (unit, found) = (if self.is_raw { "bytes" } else { "symbols" }, word.len());
            let problem = format!("a block has {data} + {ecc} {unit}, but this has {found}");
            return Err(Error::Word(problem));
        }
        let width = if self.is_raw { 8 } else { width_of(word) };
        let most = if self.is_raw { 8 } else { limits::FIELD_SIZE.ilog2() as usize };
        if width_of(word) > most {
            return Err(Error::Word(format!("a symbol may have at most {most} bits")));
        }

        // Different codewords are further apart than this.
        let near = ecc * width.min(8) / 8;
        let is_near = |other: &mut dyn Iterator<Item = Symbol>| {
            let mut flips = 0;
            word.iter().zip(other).all(|(a, b)| {
                flips += (a ^ b).count_ones() as usize;
                flips <= near
            })
        };
        let is_blank = [0, (1 << width) - 1].iter().any(|&s| is_near(&mut std::iter::repeat(s)));
        let is_copy = self.blocks.iter().any(|block| is_near(&mut block.iter().copied()));
        if !is_blank && !is_copy && !self.is_full() {
            self.blocks.push(word.to_vec());
        }
        Ok(())
    }

    /// The blocks that were kept.
    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// Whether no block was kept.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Whether further blocks would be left out.
    pub fn is_full(&self) -> bool {
        self.blocks.len() == MOST_BLOCKS
    }

    /// The bits that an entry of a block has at least.
    pub(super) fn width(&self) -> usize {
        if self.is_raw { 8 } else { self.blocks.iter().map(|b| width_of(b)).max().unwrap_or(1) }
    }
}

fn width_of(word: &[Symbol]) -> usize {
    word.iter().fold(1, |bits, symbol| bits | symbol).ilog2() as usize + 1
}

/// With no code to say how wide a symbol is, the count of symbols decides among the forms.
fn parse(text: &str, count: usize) -> Result<Vec<Symbol>> {
    let tokens = text.split(is_separator).filter(|token| !token.is_empty());
    let digits_of = |token: &'_ str| {
        let digits = token.strip_prefix("0x").or(token.strip_prefix("0X")).unwrap_or(token);
        let values: Option<Vec<Symbol>> = digits.chars().map(|c| c.to_digit(16)).collect();
        values.filter(|values| !values.is_empty()).ok_or_else(|| {
            Error::Word(match token.contains('?') {
                true => "a sample cannot have an erasure; leave this word out".into(),
                false => format!("`{}` is no hexadecimal symbol", excerpt(token)),
            })
        })
    };
    let tokens: Vec<Vec<Symbol>> = tokens.map(digits_of).collect::<Result<_>>()?;
    let number = |digits: &[Symbol]| digits.iter().fold(0, |n: u32, d| n.saturating_mul(16) | d);
    let digits = tokens.concat();
    let is_bits = digits.iter().all(|&digit| digit < 2);
    Ok(match &tokens[..] {
        _ if tokens.len() != count && is_bits && digits.len() != count.div_ceil(4) => digits,
        [run] if run.len().is_multiple_of(count) => {
            run.chunks(run.len() / count).map(number).collect()
        }
        [run] if run.len() == count.div_ceil(4) && run[0] >> (count + 4 - 4 * run.len()) == 0 => {
            (0..count).rev().map(|bit| run[run.len() - 1 - bit / 4] >> (bit % 4) & 1).collect()
        }
        _ => tokens.iter().map(|token| number(token)).collect(),
    })
}
