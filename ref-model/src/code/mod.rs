//! A code as a user names it.

pub(crate) mod alternant;
mod preset_keys;
pub(crate) mod presets;
mod sets;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::description::Description;
use crate::encode::systematic::other_positions;
use crate::encode::{Encoder, Parity};
use crate::families::{self, Parts};
use crate::{Alternant, Element, Engine, Error, Family, Frame, Link, Result, Symbol};
use crate::{fast, frame, link};

/// Ends the message for several codes in the place of one.
const ONE_ONLY: &str = "and only `info`, `generate`, `verify` and `synth` take several";

/// An error-correcting code with its encoder and decoder. Clones share their tables.
///
/// Lengths, positions and words are those of one word as it is sent, after the keys of its
/// [`Frame`] and before those of its [`Link`].
///
/// ```
/// use alternant_ref_model::Code;
///
/// let preset = Code::preset("dvb-rs-204-188")?;
/// let inline = Code::from_inline("rs:n=204,k=188,first_root=0")?;
/// let toml = Code::from_toml("family = 'rs'\nn = 204\nt = 8\nfirst_root = 0")?;
/// assert_eq!(preset.generator_polynomial(), inline.generator_polynomial());
/// assert_eq!((toml.k(), toml.name()), (188, "rs-204-188"));
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone)]
pub struct Code(Arc<Inner>, Engine);

#[derive(Clone)]
struct Inner {
    name: String,
    description: Description,
    parts: Arc<Parts>,
    frame: Arc<Frame>,
    /// Of the word as sent.
    message_positions: Vec<usize>,
    /// Absent if the description has no frame keys.
    unframed: Option<Code>,
    /// The link and the code without it, if the description has link keys.
    link: Option<(Link, Code)>,
    tables: Arc<fast::Tables>,
}

impl Code {
    /// One of the [`presets`](crate::presets).
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_description(presets::description(name)?)
    }

    /// The code that a TOML document describes.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_description(Description::from_toml(text)?)
    }

    /// The code of an inline description, such as `rs:n=255,k=239` or
    /// `goppa:m=4,locators=all,goppa_poly=[a^3,1,1]`, or of a preset followed by keys, such as
    /// `ccsds-rs-255-223:interleave=5`.
    pub fn from_inline(text: &str) -> Result<Self> {
        Self::from_description(Description::from_inline(text)?)
    }

    pub(crate) fn from_description(description: Description) -> Result<Self> {
        if let Some((key, _)) = description.ranges()?.first() {
            return Err(description.error(key, format!("a range gives several codes, {ONE_ONLY}")));
        }
        let mut description = preset_keys::expand(description)?;
        description.name()?;
        let parts = Arc::new(families::build_or_suggest(&description)?);
        description.forget_secrets();
        let mut without_link = description.clone();
        link::keys::KEYS.iter().for_each(|key| without_link.remove(key));
        let code = Self::framed(without_link, parts)?;
        let Some(link) = link::keys::read(&description, &code)? else {
            return Ok(code);
        };
        let inner =
            Inner { description, link: Some((link, code.clone())), ..Inner::clone(&code.0) };
        Ok(Self(Arc::new(inner), code.engine()))
    }

    /// The code of a description without link keys.
    fn framed(description: Description, parts: Arc<Parts>) -> Result<Self> {
        if !frame::keys::KEYS.iter().any(|key| description.has(key)) {
            return Self::assemble(description, parts, Frame::plain(), None);
        }
        let frame = frame::keys::read(&description, &parts)?;
        let mut plain = description.clone();
        frame::keys::KEYS.iter().for_each(|key| plain.remove(key));
        let unframed = Self::assemble(plain, parts.clone(), Frame::plain(), None)?;
        Self::assemble(description, parts, frame, Some(unframed))
    }

    fn assemble(
        description: Description,
        parts: Arc<Parts>,
        frame: Frame,
        unframed: Option<Self>,
    ) -> Result<Self> {
        let encoder = frame.encoder().unwrap_or(&parts.encoder);
        let message_positions: Vec<usize> =
            encoder.message_positions.iter().filter_map(|&i| frame.sent_position(i)).collect();
        let (n, k) = (encoder.length() - frame.punctured().len(), message_positions.len());
        let made = || format!("{}-{n}-{k}", parts.family);
        let name = description.name()?.map_or_else(made, str::to_owned);
        let tables = Arc::default();
        Ok(Self(
            Arc::new(Inner {
                name,
                description,
                parts,
                frame: Arc::new(frame),
                message_positions,
                unframed,
                link: None,
                tables,
            }),
            fast::best(),
        ))
    }

    /// The same `rs` or `bch` code with `n` symbols: leading message symbols are dropped.
    /// The frame keys stay, and the positions of `parity_at` and `punctured` move up. Once the
    /// parity stands first, the symbols are dropped from the end of the message.
    pub fn shortened(&self, n: usize) -> Result<Self> {
        let encoder = self.encoder();
        if !matches!(encoder.parity, Parity::Cyclic(_)) {
            let problem = "only `rs` and `bch` codes can be shortened";
            return Err(Error::Unsupported(problem.into()));
        }
        let parity = self.n() - self.k();
        if !(parity + 1..=self.n()).contains(&n) {
            let (name, least, most) = (self.name(), parity + 1, self.n());
            let problem = format!("{name} can be shortened to {least} to {most} symbols, not {n}");
            return Err(Error::Unsupported(problem));
        }
        let mut description = self.0.description.clone();
        description.remove("name");
        description.set("m", encoder.alphabet.field().degree());
        description.set("n", encoder.inner_length);
        frame::keys::resize_message(&mut description, self.k(), n - parity)?;
        description.set("n", encoder.inner_length - (self.n() - n));
        description.set("k", n - parity);
        Ok(Self::from_description(description)?.with_engine(self.engine()))
    }

    /// The same code, coded by `engine`, or by the best below it if the processor cannot run it.
    ///
    /// ```
    /// use alternant_ref_model::{Code, Engine};
    ///
    /// let code = Code::preset("qr-rs-26-16")?;
    /// let textbook = code.with_engine(Engine::Textbook);
    /// assert_eq!(code.decode(&[7; 26], &[])?, textbook.decode(&[7; 26], &[])?);
    /// # Ok::<(), alternant_ref_model::Error>(())
    /// ```
    pub fn with_engine(&self, engine: Engine) -> Self {
        Self(self.0.clone(), engine.min(fast::best()))
    }

    pub(crate) fn engine(&self) -> Engine {
        self.1
    }

    pub(crate) fn tables(&self) -> &fast::Tables {
        &self.0.tables
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.0.parts
    }

    /// The encoder of the unframed code.
    pub(crate) fn encoder(&self) -> &Encoder {
        &self.0.parts.encoder
    }

    /// The encoder after `parity_at`, and before the other frame keys.
    pub(crate) fn placed_encoder(&self) -> &Encoder {
        self.frame().encoder().unwrap_or(self.encoder())
    }

    /// What the frame keys do to a word.
    pub fn frame(&self) -> &Frame {
        &self.0.frame
    }

    /// The same code without the keys of its [`Frame`] and its [`Link`]. `primitive_element`,
    /// `extended` and `invert` stay.
    pub fn unframed(&self) -> Self {
        match &self.0.unframed {
            Some(unframed) => unframed.with_engine(self.engine()),
            None => self.without_link(),
        }
    }

    /// What the link keys do to a run of frames, if there are any. The other methods of a code are
    /// about one word or frame, and do not apply them.
    pub fn link(&self) -> Option<&Link> {
        self.0.link.as_ref().map(|(link, _)| link)
    }

    /// The same code, with the same name, without the keys of its [`Link`].
    pub fn without_link(&self) -> Self {
        self.0.link.as_ref().map_or(self, |(_, code)| code).with_engine(self.engine())
    }

    /// The preset's name, the `name` key, or one made like `rs-255-239`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Sentences for whoever wrote the description, about defaults that may not be what they meant.
    ///
    /// ```
    /// use alternant_ref_model::Code;
    ///
    /// assert!(Code::from_inline("rs:n=255,k=239,root_step=3")?.notes()[0].contains("9 bits"));
    /// assert!(Code::from_inline("rs:n=255,k=239,root_step=3,m=9")?.notes().is_empty());
    /// # Ok::<(), alternant_ref_model::Error>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.0.parts.notes
    }

    /// The family that the description names.
    pub fn family(&self) -> Family {
        self.0.parts.family
    }

    /// Symbols of a codeword.
    pub fn n(&self) -> usize {
        self.encoder().length() - self.frame().punctured().len()
    }

    /// Symbols of a message: the true dimension.
    pub fn k(&self) -> usize {
        self.message_positions().len()
    }

    /// The number of errors that the decoder corrects; 0 for a `linear` code.
    pub fn radius(&self) -> usize {
        let own = (self.designed_distance() - 1) / 2;
        self.frame().radius().map_or(own, |radius| radius.min(own))
    }

    /// The distance that the construction guarantees, less the punctured positions; 1 for a
    /// `linear` code.
    pub fn designed_distance(&self) -> usize {
        self.0.parts.designed_distance.saturating_sub(self.frame().punctured().len()).max(1)
    }

    /// The number q of different symbols.
    pub fn alphabet_size(&self) -> u32 {
        self.encoder().alphabet.size()
    }

    /// The bits that hold one symbol.
    pub fn symbol_bits(&self) -> usize {
        (self.alphabet_size() - 1).ilog2() as usize + 1
    }

    /// The bits of data in a message symbol: [`Frame::data_bits`], or else all.
    pub fn data_bits(&self) -> usize {
        self.frame().data_bits().unwrap_or(self.symbol_bits())
    }

    /// The most consecutive symbols of a frame that are corrected, wherever they lie and whatever
    /// they become.
    pub fn longest_burst(&self) -> usize {
        self.radius() * self.frame().interleave()
    }

    /// Where the message stands in a codeword, ascending: the earliest positions that can carry it,
    /// unless `parity_at` says otherwise.
    pub fn message_positions(&self) -> &[usize] {
        &self.0.message_positions
    }

    /// The other positions, ascending.
    pub fn parity_positions(&self) -> Vec<usize> {
        other_positions(self.n(), self.message_positions())
    }

    /// Whether every stored bit is complemented, so that all ones is a codeword.
    pub fn inverted(&self) -> bool {
        self.0.parts.inverted
    }

    /// The symbol that stands for zero: all ones if the code is [inverted](Self::inverted).
    pub fn stored_zero(&self) -> Symbol {
        if self.inverted() { self.alphabet_size() - 1 } else { 0 }
    }

    /// Whether the code is that of a [`McElieceKey`](crate::McElieceKey). Its descriptions then have
    /// the word `secret` in place of the key, and its locators and multipliers belong in no log.
    pub fn is_secret(&self) -> bool {
        self.0.description.withheld().is_some()
    }

    /// A TOML description that makes this code again, unless it [is secret](Self::is_secret).
    pub fn to_toml(&self) -> String {
        self.0.description.to_toml()
    }

    /// An inline description that makes this code again, unless it [is secret](Self::is_secret).
    pub fn to_inline(&self) -> String {
        self.0.description.to_inline()
    }

    /// The [unframed](Self::unframed) code as its decoder sees it; none for `hsiao`, `linear` and
    /// `expand_basis`. It is one symbol shorter than that code if it
    /// [has a parity symbol](Self::has_parity_symbol).
    pub fn alternant(&self) -> Option<&Alternant> {
        self.0.parts.alternant.as_ref()
    }

    /// Whether the last symbol of the unframed word is an overall parity that lies outside
    /// [`alternant`](Self::alternant). A non-binary narrow-sense code takes that symbol in, with a
    /// zero locator and one more check.
    pub fn has_parity_symbol(&self) -> bool {
        self.alternant()
            .is_some_and(|alternant| alternant.locators().len() < self.encoder().length())
    }

    /// The monic polynomial, constant term first, whose multiples are the words of
    /// [`alternant`](Self::alternant). Only `rs` and `bch` codes have one, and not those that
    /// `extended` gave a zero locator.
    pub fn generator_polynomial(&self) -> Option<&[Element]> {
        let encoder = self.encoder();
        match &encoder.parity {
            Parity::Cyclic(g) if encoder.extended == self.has_parity_symbol() => Some(g.poly()),
            _ => None,
        }
    }

    /// The n - k rows of n entries that check a codeword, before `invert` and `parity_mask` and
    /// after [`Alternant::embed`]. The entries lie in the alphabet's subfield. Row j is 1 at the
    /// j-th position that is not a message position, and 0 at the other such positions.
    pub fn parity_checks(&self) -> Vec<Vec<Element>> {
        let (encoder, frame) = (self.placed_encoder(), self.frame());
        let positions = other_positions(encoder.length(), &encoder.message_positions);
        let rows = encoder.check_rows().into_iter().zip(positions);
        let sent = rows.filter(|&(_, position)| frame.sent_position(position).is_some());
        sent.map(|(row, _)| frame.puncture(row)).collect()
    }

    /// The codeword that has these k symbols at the [message positions](Self::message_positions).
    pub fn encode(&self, message: &[Symbol]) -> Result<Vec<Symbol>> {
        self.check_symbols("message", message, self.k())?;
        self.check_data(message)?;
        Ok(self.sent_word(message))
    }

    /// The symbols at the message positions of a word, as far as the word reaches.
    pub fn message<T: Copy>(&self, word: &[T]) -> Vec<T> {
        self.message_positions().iter().map_while(|&i| word.get(i).copied()).collect()
    }

    /// Converts between stored symbols and those of the linear code, either way.
    pub(crate) fn complement<'a>(&self, symbols: &'a [Symbol]) -> Cow<'a, [Symbol]> {
        match self.stored_zero() {
            0 => Cow::Borrowed(symbols),
            ones => symbols.iter().map(|symbol| symbol ^ ones).collect(),
        }
    }

    pub(crate) fn check_symbols(&self, what: &str, symbols: &[Symbol], count: usize) -> Result<()> {
        if symbols.len() != count {
            let (name, found) = (self.name(), symbols.len());
            let problem = format!("a {what} of {name} has {count} symbols, but this has {found}");
            return Err(Error::Word(problem));
        }
        let largest = self.alphabet_size() - 1;
        // This loop has no exit, and so runs in vector instructions.
        if symbols.iter().fold(0, |any, symbol| any | symbol) <= largest {
            return Ok(());
        }
        match symbols.iter().position(|&symbol| symbol > largest) {
            Some(i) => Err(Error::Word(format!(
                "the symbol at position {i} is {:#x}, but the largest is {largest:#x}",
                symbols[i]
            ))),
            None => Ok(()),
        }
    }
}

/// Reads an inline description if the text has a colon or an equals sign, and else a preset's name.
impl FromStr for Code {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.contains([':', '=']) { Self::from_inline(text) } else { Self::preset(text) }
    }
}

/// Shows sizes only: the code may be a secret key.
impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Code")
            .field("name", &self.name())
            .field("n", &self.n())
            .field("k", &self.k())
            .field("radius", &self.radius())
            .finish_non_exhaustive()
    }
}
