//! One code of a core, checked against the options, and which others it can share a datapath with.

use std::sync::Arc;

use alternant_ref_model::{Alternant, Code, Element, Family};

use super::{checks, columns, frame_checks, layout, residues};
use crate::spec::{Columns, Length, WordLayout};
use crate::{Error, Options};

#[derive(Clone)]
pub(super) struct CheckedCode {
    pub number: usize,
    pub code: Code,
    /// That of the positions that are sent.
    pub alternant: Alternant,
    /// Those of a decoder for this code alone.
    pub columns: Arc<Columns>,
    pub layout: WordLayout,
}

impl CheckedCode {
    pub fn new(
        number: usize,
        code: &Code,
        options: &Options,
        length: Length,
    ) -> Result<Self, Error> {
        if code.family() == Family::Hsiao {
            let reason = "it is for whole words at once; add --memory";
            return Err(Error::Conflict { option: "`hsiao`", other: "streams", reason });
        }
        let alternant = code.alternant().ok_or(Error::NotAlternant)?;
        let field = alternant.field();
        if field.characteristic() != 2 {
            return Err(Error::OddCharacteristic(field.characteristic()));
        }
        checks::check_options(code, options)?;
        frame_checks::check_frame(code, alternant, options)?;
        checks::check_size(alternant, options.parallel, 0)?;
        let whole = columns::whole(code, alternant, options)?;
        let alternant = whole.punctured(code.frame().punctured());
        let columns = Arc::new(columns::columns(code, &alternant, options, length));
        let layout = WordLayout {
            layout: layout::word(number, code, options, length),
            radius: code.radius(),
            full_radius: (code.designed_distance() - 1) / 2,
            parity_symbol: columns.parity_symbol,
            residues: residues::residues(code, &whole, &columns),
        };
        Ok(Self { number, code: code.clone(), alternant, columns, layout })
    }

    /// Whether one datapath serves both: the checks of one are the first of the other's.
    ///
    /// A constant factor on all locators or on all multipliers changes no code, so geometric columns
    /// need only have the same ratios, however many there are.
    pub fn is_like(&self, other: &Self) -> bool {
        fn kind(own: &CheckedCode) -> impl PartialEq {
            let Columns { gf, symbol_basis, values, odd_syndromes, parity_symbol, .. } =
                &*own.columns;
            (
                gf.field.poly(),
                symbol_basis,
                values,
                odd_syndromes,
                parity_symbol,
                &own.layout.residues,
            )
        }
        fn ratios(columns: &Columns) -> Option<(Element, Element)> {
            columns.locator_ratio.zip(columns.multiplier_ratio)
        }
        let (own, others) = (&self.columns, &other.columns);
        // An overall parity, and words that take turns, are found by counting beats.
        let any_length = !own.parity_symbol && own.channels == 1;
        let alike = match ratios(own) {
            Some(_) => {
                ratios(own) == ratios(others) && (any_length || self.code.n() == other.code.n())
            }
            None => own.locators == others.locators && own.multipliers == others.multipliers,
        };
        alike && kind(self) == kind(other)
    }

    /// The columns of a datapath for all of `codes`: the most positions, and the most checks.
    pub fn common_columns(codes: &[&Self]) -> Columns {
        let longest = codes.iter().max_by_key(|own| own.code.n()).expect("there is a code");
        codes.iter().fold((*longest.columns).clone(), |all, Self { columns: own, .. }| Columns {
            checks: all.checks.max(own.checks),
            shortest: if all.uneven { all.beats } else { all.shortest.min(own.beats) },
            one_length: all.one_length && own.beats == all.beats,
            filled: all.filled && own.locators.len() == all.locators.len(),
            ..all
        })
    }
}
