//! Finds the description of a code from sample blocks.
//!
//! Every word of an `rs` or `bch` code, as a polynomial, vanishes at the roots of the generator.
//! A mask or an inversion adds the same to every word, so the difference of two words vanishes
//! there too. With e errors the values at consecutive roots are not zero, but obey a recurrence of
//! length e.
//!
//! | file | job |
//! |---|---|
//! | `samples` | keeps the blocks that tell something |
//! | `reading` | the ways to cut a block into words of symbols |
//! | `known` | the sizes and roots of the presets |
//! | `plan`, `search` | choose readings, fields and sweeps within a bound, and try them |
//! | `spectrum`, `probes` | the values of words and of their differences at every element |
//! | `sweep`, `roots`, `usual`, `recurrence` | find runs of roots among those values |
//! | `work` | about how long a sweep takes |
//! | `score` | weighs a run by the errors that it leaves |
//! | `flips` | finds the mask of a code that is too weak to decode differences |
//! | `describe` | adds inversion and mask, and writes the keys |
//! | `judge` | decodes the samples with a description, and weighs the evidence |
//! | `periodic`, `capture` | find the marker, the scrambler and the code in a capture of a link |
//!
//! ```
//! use alternant_ref_model::identify::{Samples, identify};
//!
//! let mut samples = Samples::raw(9, 3)?;
//! let secret = alternant_ref_model::ByteCodec::new(&"rs:m=8,n=12,k=9,parity_mask=7".parse()?)?;
//! for data in [b"alternant", b"Berlekamp", b"syndromes", b"a locator", b"the field"] {
//!     samples.add_block(&[&data[..], &secret.ecc(data)?].concat())?;
//! }
//! let found = identify(&samples);
//! assert_eq!(found.fits[0].description, "rs:m=8,field_poly=0x11d,n=12,k=9,parity_mask=0x7");
//! assert_eq!(found.doubt, None);
//! # Ok::<(), alternant_ref_model::Error>(())
//! ```

mod capture;
mod describe;
mod flips;
mod judge;
mod known;
mod periodic;
mod plan;
mod probes;
mod reading;
mod recurrence;
mod roots;
mod samples;
mod score;
mod search;
mod spectrum;
mod sweep;
mod usual;
mod work;

pub use capture::{CaptureFit, FoundMarker, LinkIdentification, identify_link};
pub use judge::Fit;
pub(crate) use judge::log_ball;
pub use samples::Samples;

/// Bits of evidence from which a fit is not put down to chance.
const SURE_BITS: f64 = 20.0;

/// Fits that lie closer than this many bits of evidence are not told apart.
const RIVAL_BITS: f64 = 10.0;

/// What [`identify`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identification {
    /// The descriptions that decode more than half of the samples, and better than chance would;
    /// best first. No two encode alike.
    pub fits: Vec<Fit>,
    /// Why the samples cannot decide, if they cannot.
    pub doubt: Option<Doubt>,
}

/// Why samples cannot decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// There is no sample but blank ones.
    #[error("every block is blank, and all zeros or all ones fit any code")]
    Blank,
    /// There is one sample, and perhaps copies of it.
    #[error("there is only one different block, and with some mask it fits any code")]
    OneBlock,
    /// The samples have so little parity that some code may fit by chance.
    #[error("the blocks are too few to tell a code and its mask from chance")]
    Chance,
    /// Two samples differ by errors, which may lie in either.
    #[error("the blocks are too few to tell the mask from their errors")]
    Mask,
    /// Other descriptions fit as well as the first.
    #[error("several descriptions fit equally well")]
    Rivals,
}

/// Searches the `rs` and binary `bch` codes of the samples' size. The work is bounded, and the
/// same samples always give the same result.
pub fn identify(samples: &Samples) -> Identification {
    let fits = if samples.is_empty() { Vec::new() } else { search::fits(samples) };
    let doubt = match (samples.len(), &fits[..]) {
        (0, _) => Some(Doubt::Blank),
        (1, _) => Some(Doubt::OneBlock),
        (_, []) => (!judge::could_convince(samples)).then_some(Doubt::Chance),
        (_, [best, ..]) if best.evidence < SURE_BITS => Some(Doubt::Chance),
        (_, [best, ..]) if best.mask_is_open => Some(Doubt::Mask),
        (_, [best, next, ..]) if best.evidence - next.evidence < RIVAL_BITS => Some(Doubt::Rivals),
        _ => None,
    };
    Identification { fits, doubt }
}
