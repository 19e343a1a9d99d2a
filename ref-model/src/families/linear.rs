//! Codes without a decoder: a generator matrix, and a code written out over the prime field.

use super::field_keys::{FieldKeys, Symbols};
use super::{Family, Parts};
use crate::algebra::alphabet::Alphabet;
use crate::algebra::matrix;
use crate::description::Description;
use crate::encode::systematic::{Systematic, check_elimination, check_memory, dual_rows};
use crate::encode::{Encoder, Parity};
use crate::{Element, Field, Result};

pub(super) fn linear(keys: &Description) -> Result<Parts> {
    let field_keys = FieldKeys::read(keys)?;
    let m = field_keys.given_degree(|_| true).or(field_keys.degrees().next());
    let field = &field_keys.field(m.unwrap_or(1))?;
    let rows = keys.matrix("generator", field)?;
    let mut rows = rows.ok_or_else(|| keys.missing("generator", "a list of rows"))?;
    let is_wide = keys.has("expand_basis") || rows.iter().flatten().any(|&g| g >= field_keys.p);
    let symbols = if is_wide { Symbols::WholeField } else { Symbols::PrimeField };
    let alphabet = field_keys.alphabet_in(field, symbols)?;
    if let Some(i) = rows.iter().position(|row| row.iter().any(|&g| alphabet.project(g).is_none()))
    {
        let problem = format!("row {} has an entry outside GF({})", i + 1, alphabet.size());
        return Err(keys.error("generator", problem));
    }

    let n = rows[0].len();
    check_elimination(alphabet.size(), rows.len(), n)?;
    let pivots = matrix::reduce(field, &mut rows, 0..n);
    if pivots.is_empty() {
        return Err(keys.error("generator", "every row is zero"));
    }
    let checks = dual_rows(field, &rows, &pivots, n);
    let matrix = Systematic::from_checks(&alphabet, (n - pivots.len(), n), checks)?;
    Ok(Parts {
        family: Family::Linear,
        encoder: Encoder::new(alphabet, Parity::Matrix(matrix), n),
        alternant: None,
        lookup: None,
        designed_distance: 1,
        inverted: false,
        step_by_step: None,
        notes: Vec::new(),
    })
}

/// Replaces each symbol by its coordinates in `expand_basis`.
pub(super) fn expand(keys: &Description, code: &Encoder) -> Result<Encoder> {
    let (alphabet, field) = (&code.alphabet, code.alphabet.field());
    let (p, q, digits) = (field.characteristic(), alphabet.size(), alphabet.digits() as usize);
    let basis = keys.elements("expand_basis", field)?.unwrap_or_default();
    let fits = basis.len() == digits && basis.iter().all(|&b| alphabet.project(b).is_some());
    let coordinates =
        fits.then(|| Alphabet::with_basis(field, &basis)).flatten().ok_or_else(|| {
            let problem =
                format!("expected {digits} elements of GF({q}) that are independent over GF({p})");
            keys.error("expand_basis", problem)
        })?;

    let (count, n) = (code.length() - code.message_positions.len(), code.length());
    check_memory(field.size(), count, n)?;
    check_elimination(p, count * digits, n * digits)?;
    // A check Σ h_i c_i with c_i = Σ c_il b_l holds in each coordinate of the products h_i b_l.
    let expand_row = |row: Vec<Element>| {
        let products = row.iter().flat_map(|&h| basis.iter().map(move |&b| field.mul(h, b)));
        let products: Vec<_> = products.map(|product| coordinates.symbol(product)).collect();
        (0..digits as u32).map(move |digit| products.iter().map(|s| s / p.pow(digit) % p).collect())
    };
    let prime = Alphabet::subfield(&Field::with_default_poly(p, 1)?, p);
    let checks = code.check_rows().into_iter().flat_map(expand_row);
    let matrix = Systematic::from_checks(&prime, (count * digits, n * digits), checks)?;
    Ok(Encoder::new(prime, Parity::Matrix(matrix), n * digits))
}
