//! Hsiao's codes, which correct one wrong bit and detect two.

use std::collections::{BTreeMap, HashSet};

use super::{Family, Parts};
use crate::algebra::alphabet::Alphabet;
use crate::decode::lookup::Lookup;
use crate::description::Description;
use crate::encode::systematic::Systematic;
use crate::encode::{Encoder, Parity};
use crate::{Field, Result, limits};

pub(super) fn hsiao(keys: &Description) -> Result<Parts> {
    let foreign = ["p", "m", "field_poly", "q", "extended", "expand_basis"];
    if let Some(key) = foreign.into_iter().find(|key| keys.has(key)) {
        return Err(
            keys.error(key, "a `hsiao` code is binary and has distance 4 as it is; leave it out")
        );
    }
    let k = keys.integer("k", 1..=limits::HSIAO_BITS)?;
    let mut columns = match (keys.integers("columns", 0..=u32::MAX)?, k) {
        (Some(columns), _) => {
            checked(columns, k).map_err(|problem| keys.error("columns", problem))?
        }
        (None, Some(k)) => balanced(k),
        (None, None) => return Err(keys.missing("k", "the number of data bits, or `columns`")),
    };
    let rows = columns.iter().fold(0, |all, column| all | column).ilog2() + 1;
    columns.extend((0..rows).map(|row| 1 << row));

    let alphabet = Alphabet::subfield(&Field::with_default_poly(2, 1)?, 2);
    let checks = (0..rows).map(|row| columns.iter().map(|column| column >> row & 1).collect());
    let matrix = Systematic::from_checks(&alphabet, (rows as usize, columns.len()), checks)?;
    Ok(Parts {
        family: Family::Hsiao,
        encoder: Encoder::new(alphabet, Parity::Matrix(matrix), columns.len()),
        alternant: None,
        lookup: Some(Lookup::new(columns)),
        designed_distance: 4,
        inverted: false,
        step_by_step: None,
        notes: Vec::new(),
    })
}

/// `columns`, if with those of the parity bits no three or fewer sum to zero.
fn checked(columns: Vec<u32>, k: Option<usize>) -> Result<Vec<u32>, String> {
    let count = columns.len();
    if !(1..=limits::HSIAO_BITS).contains(&count) {
        return Err(format!("expected 1 to {} entries, found {count}", limits::HSIAO_BITS));
    }
    if let Some(k) = k.filter(|&k| k != count) {
        return Err(format!("it has {count} entries, and `k` is {k}"));
    }
    let mut seen: HashSet<u32> = (0..u32::BITS).map(|row| 1 << row).collect();
    for (number, &column) in (1..).zip(&columns) {
        if column.count_ones() < 3 {
            return Err(format!(
                "entry {number}, {column:#x}, has fewer than three ones, so the distance is below 4"
            ));
        }
        if !seen.insert(column) {
            return Err(format!(
                "entry {number}, {column:#x}, is listed twice, so those bits cannot be told apart"
            ));
        }
    }
    // Three columns with an odd number of ones never sum to zero.
    let is_sum = |column: u32| seen.iter().any(|other| seen.contains(&(column ^ other)));
    match (1..).zip(&columns).find(|&(_, &column)| column.count_ones() % 2 == 0 && is_sum(column)) {
        Some((number, column)) => Err(format!(
            "entry {number}, {column:#x}, is the sum of two other columns, so the distance is 3"
        )),
        None => Ok(columns),
    }
}

/// `k` columns of odd weight with the fewest rows and the fewest ones, and rows whose ones differ by
/// at most one. Stored words depend on the choice and the order, so they must never change.
fn balanced(k: usize) -> Vec<u32> {
    let rows = (3..).find(|&rows| 1 << (rows - 1) >= k + rows as usize).expect("k is bounded");
    let mut columns = Vec::new();
    for weight in (3..=rows).step_by(2) {
        let mut chosen = by_classes(rows, weight);
        chosen.truncate(k - columns.len());
        balance(&mut chosen, rows);
        chosen.sort_unstable();
        columns.extend(chosen);
    }
    columns
}

/// All columns of a `weight`. Those with as many ones in each group of four rows stand together, and
/// the smallest such classes first: a decoder tells whole classes from other syndromes in few gates.
fn by_classes(rows: u32, weight: u32) -> Vec<u32> {
    let class =
        |column: u32| (0..rows).step_by(4).map(move |row| (column >> row & 0xf).count_ones());
    let mut classes: BTreeMap<Vec<u32>, Vec<u32>> = BTreeMap::new();
    for column in (0..1_u32 << rows).filter(|column| column.count_ones() == weight) {
        classes.entry(class(column).collect()).or_default().push(column);
    }
    let mut classes: Vec<_> = classes.into_values().collect();
    classes.sort_by_key(Vec::len);
    classes.concat()
}

/// Moves ones from the heaviest row to the lightest. More columns have a one in the first alone than
/// in the second alone, so one of them can move without becoming another.
fn balance(columns: &mut [u32], rows: u32) {
    loop {
        let ones = |row: &u32| columns.iter().filter(|&column| column >> row & 1 == 1).count();
        let mut order: Vec<_> = (0..rows).collect();
        order.sort_by_cached_key(ones);
        let (light, heavy) = (order[0], order[order.len() - 1]);
        if ones(&heavy) <= ones(&light) + 1 {
            return;
        }
        let (both, taken) =
            (1 << heavy | 1 << light, columns.iter().copied().collect::<HashSet<_>>());
        let movable = |column: &&mut u32| {
            **column & both == 1 << heavy && !taken.contains(&(**column ^ both))
        };
        *columns.iter_mut().find(movable).expect("the rows differ") ^= both;
    }
}
