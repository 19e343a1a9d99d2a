//! Why a core cannot be made.

/// Why a core cannot be made for a code and its options.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The code is over a field of odd characteristic.
    #[error(
        "hardware needs a field of characteristic 2, and this code has p = {0}; \
         `encode`, `decode` and `analyze` handle it in software"
    )]
    OddCharacteristic(u32),
    /// The code has no decoder.
    #[error(
        "hardware needs an alternant code; a `linear` code, or one with `expand_basis`, \
         is for `analyze` and `encode` only"
    )]
    NotAlternant,
    /// The number of lanes is zero or above the length.
    #[error("--parallel must be from 1 to the length of the code, {n}, not {parallel}")]
    Parallel {
        /// The lanes asked for.
        parallel: usize,
        /// The length of the code.
        n: usize,
    },
    /// The bus has no bits, or more than a message.
    #[error(
        "--bus must be from 1 to {most} bits for this code, not {bits}; a beat holds at most one message"
    )]
    #[non_exhaustive]
    Bus {
        /// The bits asked for.
        bits: usize,
        /// The most that is allowed.
        most: usize,
    },
    /// The name cannot start the name of a Verilog module.
    #[error(
        "the name {0:?} is no Verilog identifier: give --name up to 100 letters, digits and \
         underscores, with no digit first"
    )]
    Name(String),
    /// No solver is as fast as was asked.
    #[error("--solver-cycles must be at least {least} for this code, not {asked}")]
    SolverCycles {
        /// The clocks asked for.
        asked: usize,
        /// The clocks of the fully parallel solver.
        least: usize,
    },
    /// No core has as little latency as was asked.
    #[error(
        "{option} must be at least {least} for this code and these options, not {asked}{advice}"
    )]
    #[non_exhaustive]
    Latency {
        /// The option, as on the command line.
        option: &'static str,
        /// The clocks asked for.
        asked: usize,
        /// The least latency that there is.
        least: usize,
        /// Other options that would lower it, as the end of the message.
        advice: &'static str,
    },
    /// A variant that was asked for does not exist, or cannot serve this code with these options.
    #[error("--variant {asked} cannot be had: {reason}")]
    #[non_exhaustive]
    Variant {
        /// What was asked for, as `STAGE=NAME`.
        asked: String,
        /// Why not, and what there is.
        reason: String,
    },
    /// The core would be too large to build.
    #[error("the core is too large: {what} is {size}, and the limit is {limit}; lower --parallel")]
    TooLarge {
        /// What is measured.
        what: &'static str,
        /// Its value.
        size: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// A typed block does not fit its core.
    #[error("the port {port} of the core has {core} bits, but that of the block has {block}")]
    PortWidth {
        /// The name of the port.
        port: String,
        /// Its width in the core.
        core: usize,
        /// Its width in the type of the block.
        block: usize,
    },
    /// The code corrects more errors than a memory core can.
    #[error(
        "--memory corrects up to {most} errors with these symbols, and this code has t = {radius}; \
         give `radius={most}`, or leave --memory out and take whole words with --parallel {n}"
    )]
    #[non_exhaustive]
    MemoryRadius {
        /// The code's radius.
        radius: usize,
        /// The most that has a closed form.
        most: usize,
        /// The length of the code.
        n: usize,
    },
    /// A memory core would be too large to build.
    #[error("a --memory core has at most {limit} {what}, not {size}")]
    #[non_exhaustive]
    MemorySize {
        /// What is measured.
        what: &'static str,
        /// Its value.
        size: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// There is no code, or there are too many.
    #[error("a core has from 1 to {most} codes, not {count}")]
    #[non_exhaustive]
    Codes {
        /// The codes given.
        count: usize,
        /// The most that is allowed.
        most: usize,
    },
    /// Two codes cannot be in one core.
    #[error("{first} and {second} cannot share a core: {reason}")]
    #[non_exhaustive]
    Unlike {
        /// One, by its number and name.
        first: String,
        /// The other.
        second: String,
        /// Why not.
        reason: String,
    },
    /// One of several codes is refused.
    #[error("{code}: {error}")]
    #[non_exhaustive]
    InCode {
        /// Its number and name.
        code: String,
        /// Why.
        error: Box<Error>,
    },
    /// The parts of a chain do not fit each other.
    #[error("the chain cannot be built: {problem}")]
    #[non_exhaustive]
    Chain {
        /// Which parts, and why not.
        problem: String,
    },
    /// An option does not apply to the code, or two options exclude each other.
    #[error("{option} cannot be combined with {other}: {reason}")]
    Conflict {
        /// The option, as on the command line.
        option: &'static str,
        /// The other option, or the kind of code.
        other: &'static str,
        /// Why not.
        reason: &'static str,
    },
}
