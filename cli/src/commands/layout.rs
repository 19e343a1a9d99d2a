//! The options of `encode` and `decode` that say how files hold their words.

use alternant_ref_model::{ByteCodec, Code, Notation, PageCodec};

use crate::error::{Error, Result};
use crate::output::note;

/// The bytes at the start of the spare area that mark a block of NAND flash as bad.
const MARKER_BYTES: usize = 2;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One word or frame a line: hex symbols, or a string of bits
    Text,
    /// Text with a binary word as one hex number
    Hex,
    /// Text with decimal symbols
    Decimal,
    /// Blocks of bytes, one after the other
    Raw,
}

#[derive(clap::Args)]
pub struct LayoutArgs {
    /// How both files hold their words
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// With --format raw: the image is flash pages of so many data and spare bytes
    #[arg(long, value_name = "DATA+SPARE", value_parser = page_sizes)]
    page: Option<(usize, usize)>,
    /// The byte of the spare area at which the sectors' ECC bytes start [default: they end it]
    #[arg(long, value_name = "N", requires = "page")]
    ecc_offset: Option<usize>,
}

fn page_sizes(text: &str) -> Result<(usize, usize), &'static str> {
    let sizes =
        text.split_once('+').map(|(data, spare)| (data.trim().parse(), spare.trim().parse()));
    match sizes {
        Some((Ok(data), Ok(spare))) => Ok((data, spare)),
        _ => Err("expected the data bytes and the spare bytes of a page, such as 2048+64"),
    }
}

/// What the files are made of.
pub enum Layout {
    Lines(Notation),
    Blocks(ByteCodec),
    Pages(PageCodec),
    /// The bits of a link's line, eight to a byte.
    Line,
}

impl LayoutArgs {
    pub fn of(&self, code: &Code) -> Result<Layout> {
        if code.link().is_some() {
            return self.of_link(code);
        }
        Ok(match (self.format, self.page) {
            (Format::Text, None) => Layout::Lines(Notation::Text),
            (Format::Hex, None) => Layout::Lines(Notation::Hex),
            (Format::Decimal, None) => Layout::Lines(Notation::Decimal),
            (Format::Raw, None) => Layout::Blocks(ByteCodec::new(code)?),
            (Format::Raw, Some((data, spare))) => {
                let offset = self.ecc_offset.map(|offset| format!(" --ecc-offset {offset}"));
                let options = format!("--page {data}+{spare}{}", offset.unwrap_or_default());
                let codec = PageCodec::new(code, data, spare, self.ecc_offset);
                let codec = codec.map_err(|error| Error::Input(format!("{options}: {error}")))?;
                if let Some(problem) = covered_marker(&codec, spare) {
                    note(format!("warning: {options}: {problem}"));
                }
                Layout::Pages(codec)
            }
            (_, Some(_)) => return Err(Error::Input("--page needs --format raw".into())),
        })
    }

    fn of_link(&self, code: &Code) -> Result<Layout> {
        let name = code.name();
        let message_bits = code.frame().interleave() * code.k() * code.symbol_bits();
        Err(Error::Input(match (self.format, self.page) {
            (Format::Raw, None) if message_bits >= 8 => return Ok(Layout::Line),
            (Format::Raw, None) => format!(
                "raw bytes need a message of 8 bits or more, but that of {name} has {message_bits}"
            ),
            (_, Some(_)) => {
                format!("{name} is a link, and its line cannot be combined with --page")
            }
            (_, None) => format!(
                "{name} is a link, whose line is a string of bits, so it needs --format raw; for \
                 words as text, name its code without `packets`, `scrambler`, `sync` and \
                 `convolutional`"
            ),
        }))
    }
}

/// The warning for ECC bytes that stand where the bad-block marker belongs.
fn covered_marker(codec: &PageCodec, spare: usize) -> Option<String> {
    let ecc = codec.ecc_range();
    let remedy = match ecc.len() + MARKER_BYTES <= spare {
        true => format!("--ecc-offset {MARKER_BYTES} leaves them free"),
        false => {
            format!("the {} ECC bytes of a page leave them free only with a lower `t`", ecc.len())
        }
    };
    (ecc.start < MARKER_BYTES).then(|| {
        format!(
            "the ECC starts at spare byte {}, but bytes 0 and 1 are the bad-block marker of most NAND \
             flash, so a driver may take good blocks for bad; {remedy}",
            ecc.start
        )
    })
}
