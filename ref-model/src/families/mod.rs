//! From a description to a code: each family chooses locators, multipliers and checks.

mod columns;
pub(crate) mod cyclic;
mod field_keys;
mod general;
mod goppa;
mod helgert;
mod hsiao;
mod linear;
pub(crate) mod random;
mod suggest;

use std::fmt;

use crate::decode::lookup::Lookup;
use crate::description::Description;
use crate::encode::systematic::Systematic;
use crate::encode::{Encoder, Parity};
use crate::{Alternant, Result, StepByStep, frame, link};

/// The constructions that a description can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Reed-Solomon.
    Rs,
    /// Bose-Chaudhuri-Hocquenghem.
    Bch,
    /// Any locators and multipliers.
    Alternant,
    /// Generalized Reed-Solomon.
    Grs,
    /// Goppa.
    Goppa,
    /// Generalized Srivastava.
    Srivastava,
    /// The generalized BCH codes of Chien and Choy.
    Gbch,
    /// Helgert's nonprimitive alternant codes.
    Helgert,
    /// Any generator matrix. It has no decoder.
    Linear,
    /// Hsiao's codes for memories, of distance 4. They are no alternant codes.
    Hsiao,
}

const COMMON_KEYS: [&str; 10] =
    ["family", "preset", "name", "p", "m", "field_poly", "q", "extended", "expand_basis", "invert"];

impl Family {
    const ALL: [Self; 10] = [
        Self::Rs,
        Self::Bch,
        Self::Alternant,
        Self::Grs,
        Self::Goppa,
        Self::Srivastava,
        Self::Gbch,
        Self::Helgert,
        Self::Linear,
        Self::Hsiao,
    ];

    /// The value of the `family` key.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rs => "rs",
            Self::Bch => "bch",
            Self::Alternant => "alternant",
            Self::Grs => "grs",
            Self::Goppa => "goppa",
            Self::Srivastava => "srivastava",
            Self::Gbch => "gbch",
            Self::Helgert => "helgert",
            Self::Linear => "linear",
            Self::Hsiao => "hsiao",
        }
    }

    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Rs => &["n", "k", "t", "first_root", "root_step", "basis", "primitive_element"],
            Self::Bch => &[
                "n",
                "k",
                "t",
                "designed_distance",
                "first_root",
                "root_step",
                "primitive_element",
            ],
            Self::Alternant => &["locators", "multipliers", "checks", "transform", "n", "seed"],
            Self::Grs => &["locators", "multipliers", "k", "n", "seed"],
            Self::Goppa => &["locators", "goppa_poly", "n", "t", "seed"],
            Self::Srivastava => &["locators", "poles", "multipliers", "order", "n", "seed"],
            Self::Gbch => &["n", "p_poly", "g_poly"],
            Self::Helgert => &["mu", "order", "w", "multipliers", "locators", "n", "seed"],
            Self::Linear => &["generator"],
            Self::Hsiao => &["k", "columns"],
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a description gives.
pub(crate) struct Parts {
    pub(crate) family: Family,
    pub(crate) encoder: Encoder,
    pub(crate) alternant: Option<Alternant>,
    /// The decoder of a code that has one and is no alternant code.
    pub(crate) lookup: Option<Lookup>,
    pub(crate) designed_distance: usize,
    pub(crate) inverted: bool,
    pub(crate) step_by_step: Option<StepByStep>,
    /// See [`Code::notes`](crate::Code::notes).
    pub(crate) notes: Vec<String>,
}

impl Parts {
    fn new(family: Family, alternant: Alternant, parity: Parity) -> Self {
        Self {
            family,
            encoder: Encoder::new(alternant.alphabet().clone(), parity, alternant.locators().len()),
            designed_distance: alternant.checks() + 1,
            alternant: Some(alternant),
            lookup: None,
            inverted: false,
            step_by_step: None,
            notes: Vec::new(),
        }
    }

    /// A code whose encoder comes from its check matrix.
    fn with_matrix(family: Family, alternant: Alternant) -> Result<Self> {
        let matrix = Systematic::from_alternant(&alternant)?;
        Ok(Self::new(family, alternant, Parity::Matrix(matrix)))
    }

    pub(crate) fn has_decoder(&self) -> bool {
        self.alternant.is_some() || self.lookup.is_some()
    }

    fn extend(&mut self) {
        self.encoder.extended = true;
        self.step_by_step = None;
        let Some(inner) = &self.alternant else {
            return;
        };
        if let Some(longer) = inner.extended().filter(|_| self.encoder.alphabet.size() > 2) {
            self.alternant = Some(longer);
            self.designed_distance += 1;
        } else if self.encoder.alphabet.size() == 2 {
            // Every weight is now even.
            self.designed_distance = self.designed_distance.next_multiple_of(2);
        }
    }
}

/// [`build`], whose refusal names the nearest keys that work.
pub(crate) fn build_or_suggest(keys: &Description) -> Result<Parts> {
    build(keys).map_err(|error| suggest::with_suggestions(keys, error))
}

pub(crate) fn build(keys: &Description) -> Result<Parts> {
    let names = Family::ALL.map(Family::name);
    let Some(index) = keys.choice("family", &names)? else {
        return Err(keys.missing("family", &format!("one of {}", names.join(", "))));
    };
    let family = Family::ALL[index];
    let known = [family.keys(), &COMMON_KEYS, &frame::keys::KEYS, &link::keys::KEYS];
    keys.check_keys(family, &known.concat())?;
    if let Some(key) = keys.withheld() {
        let problem = "it was left out because it is secret; name the key file as the code";
        return Err(keys.error(key, problem));
    }
    let (extended, inverted) = (keys.flag("extended")?, keys.flag("invert")?);

    let mut parts = match family {
        Family::Rs => cyclic::rs(keys),
        Family::Bch => cyclic::bch(keys),
        Family::Alternant => general::alternant(keys),
        Family::Grs => general::grs(keys),
        Family::Goppa => goppa::goppa(keys),
        Family::Srivastava => general::srivastava(keys),
        Family::Gbch => general::gbch(keys),
        Family::Helgert => helgert::helgert(keys),
        Family::Linear => linear::linear(keys),
        Family::Hsiao => hsiao::hsiao(keys),
    }?;
    if parts.encoder.message_positions.is_empty() {
        return Err(columns::no_message(keys, parts.encoder.length()));
    }
    if extended {
        parts.extend();
    }
    if keys.has("expand_basis") {
        parts.encoder = linear::expand(keys, &parts.encoder)?;
        (parts.alternant, parts.step_by_step) = (None, None);
    }
    if inverted && !parts.encoder.alphabet.size().is_power_of_two() {
        return Err(keys.error("invert", "only symbols made of bits (p = 2) can be complemented"));
    }
    Ok(Parts { inverted, ..parts })
}
