//! The largest inputs that the model takes. Anything larger is refused before work starts.

/// Elements of a field.
pub const FIELD_SIZE: u32 = 1 << 20;

/// Symbols of a word, and of a frame of interleaved words.
pub const LENGTH: usize = 1 << 20;

/// Words of a frame.
pub const INTERLEAVE: usize = 4096;

/// Bytes of a flash page, with its spare area.
pub const PAGE_BYTES: usize = 16 << 20;

/// Checks of an alternant code: twice the radius.
pub const CHECKS: usize = 4096;

/// Degree of a random Goppa polynomial.
pub const RANDOM_GOPPA_DEGREE: usize = 256;

/// Bytes of a code description.
pub const DESCRIPTION_BYTES: usize = 2 << 20;

/// Rows² × columns of a check matrix that needs Gaussian elimination, for a non-binary code.
pub const ELIMINATION: u64 = 1 << 31;

/// The same for a binary code, where one operation handles 64 columns.
pub const BINARY_ELIMINATION: u64 = 1 << 39;

/// Rows × columns × bits of an entry (1, or 16 if not binary) of a check matrix. It is held in
/// memory, and is the table of the encoder in hardware.
pub const MATRIX_BITS: u64 = 1 << 28;

/// Words that an analysis counts, in the smaller of a binary code and its dual.
pub const BINARY_ENUMERATION: u64 = 1 << 36;

/// The same for a non-binary code, as n × words / (q - 1).
pub const ENUMERATION: u64 = 1 << 33;

/// n² × bits of a symbol, about the size of a spectrum that a formula gives.
pub const SPECTRUM_BITS: u64 = 1 << 26;

/// The codes of a set.
pub const SET: usize = 256;

/// The data bits of a `hsiao` code.
pub const HSIAO_BITS: usize = 1 << 14;

/// Bytes of the marker of a link.
pub const MARKER_BYTES: usize = 64;

/// Degree of the polynomial of a scrambler.
pub const SCRAMBLER_DEGREE: usize = 32;

/// The longest delay of a convolutional interleaver, (I - 1)·M·I, in symbols.
pub const INTERLEAVER_DELAY: usize = 1 << 22;

/// Branches of a convolutional interleaver.
pub const INTERLEAVER_BRANCHES: usize = 256;
