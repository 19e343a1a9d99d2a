//! One file for each command: its arguments, and `run`.

mod analyze;
mod ber;
mod captures;
mod completions;
mod decode;
mod encode;
mod explore;
mod generate;
mod identify;
mod identify_capture;
mod info;
mod layout;
mod mceliece;
mod presets;
mod synth;
mod table;
mod verify;
mod word_files;

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the codes that have a name
    Presets(presets::Args),
    /// Describe a code, and the rate and latency of its cores
    Info(info::Args),
    /// List the decoders that carry a line rate, from the smallest to the quickest
    Explore(explore::Args),
    /// Write an encoder and a decoder in Verilog, with a test bench and a datasheet
    Generate(generate::Args),
    /// Simulate the cores, and compare them with the model bit for bit
    Verify(verify::Args),
    /// Measure area, clock rate and throughput on an FPGA or in a cell library
    Synth(synth::Args),
    /// Write the entries that load a code into a programmable decoder
    Table(table::Args),
    /// Encode messages in software
    Encode(encode::Args),
    /// Decode words in software
    Decode(decode::Args),
    /// Find the description of a code from sample blocks
    Identify(identify::Args),
    /// Find a code's weights, distance and dual distance
    Analyze(analyze::Args),
    /// Find error rates and coding gain, by formula and by simulation
    Ber(ber::Args),
    /// Decode Classic McEliece ciphertexts to their error vectors
    Mceliece(mceliece::Args),
    /// Print the script that completes commands in a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Presets(args) => presets::run(args),
            Self::Info(args) => info::run(args),
            Self::Explore(args) => explore::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Table(args) => table::run(args),
            Self::Encode(args) => encode::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Identify(args) => identify::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Ber(args) => ber::run(args),
            Self::Mceliece(args) => mceliece::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
