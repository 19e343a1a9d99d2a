//! Which code does the work of the software coders.

/// How RS and BCH codes in characteristic 2 are encoded and decoded. All give the same results.
///
/// A [`Code`](crate::Code) takes the fastest that the processor has, unless it is told
/// [otherwise](crate::Code::with_engine). Other codes always go by the textbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Engine {
    /// Berlekamp-Massey, a search of every position, and Forney's formula. Hardware is held to this.
    Textbook,
    /// Tables, and roots by factoring, on any processor.
    Portable,
    /// Also byte shuffles of 128 bits and carry-less multiplication, on x86-64.
    Ssse3,
    /// The same with shuffles of 256 bits.
    Avx2,
}

impl Engine {
    /// Those that this processor can run, the fastest last.
    pub fn available() -> impl Iterator<Item = Self> {
        let all = [Self::Textbook, Self::Portable, Self::Ssse3, Self::Avx2];
        all.into_iter().filter(|&engine| engine <= super::vector::best())
    }
}
