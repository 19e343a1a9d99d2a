//! Which readings, fields and sweeps fit within the bound on the work, and in which order.

use super::roots::Roots;
use super::sweep::Sweep;
use super::work;
use crate::Field;
use crate::families::cyclic::CCSDS_POLY;

/// The work that a search may take: a few seconds.
pub(super) const MOST_WORK: f64 = 2.8e9;

/// The widest field of `rs` in which every primitive polynomial has a claim on that work.
const WIDEST_COMMON: usize = 12;

/// The fields of one degree. A binary code needs the default alone, for its other polynomials are
/// those of other elements in that field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fields {
    Default,
    Primitive,
    NotPrimitive,
}

/// One sweep of one reading, in some fields.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub roots: &'a Roots<'a>,
    pub sweep: Sweep,
    fields: Fields,
    pub work: f64,
}

/// The trials within the bound, the cheapest and likeliest first. The common ones have the first
/// claim on the work, so that many cheap guesses cannot crowd them out.
pub(super) fn plan<'a>(roots: &'a [Roots<'a>]) -> Vec<Trial<'a>> {
    let by_price = |a: &Trial, b: &Trial| a.price().total_cmp(&b.price());
    let mut trials: Vec<Trial> = roots.iter().flat_map(Trial::all).collect();
    trials.sort_by(|a, b| b.is_common().cmp(&a.is_common()).then(by_price(a, b)));
    let mut left = MOST_WORK;
    trials.retain(|trial| {
        let fits = trial.work <= left;
        left -= if fits { trial.work } else { 0.0 };
        fits
    });
    trials.sort_by(by_price);
    trials
}

impl<'a> Trial<'a> {
    fn all(roots: &'a Roots<'a>) -> Vec<Self> {
        let reading = roots.reading;
        let (m, size) = (reading.m as f64, (roots.order + 1) as f64);
        let (field, others) = (4.0 * size + 1e4, !reading.is_binary() && !reading.dual_basis);
        // Telling the primitive polynomials from the rest builds the fields of both.
        let kinds = [
            (Fields::Default, 1.0, 1.0),
            (Fields::Primitive, 0.7 * size / m, 2.0 * size / m),
            (Fields::NotPrimitive, 0.4 * size / m, 2.0 * size / m),
        ];
        let mut trials = Vec::new();
        for sweep in Sweep::ALL {
            let Some(each) = work::per_field(sweep, roots) else { continue };
            for &(fields, count, built) in &kinds[..if others { 3 } else { 1 }] {
                let work = work::per_trial(sweep, roots) + built * field + count * each;
                trials.push(Self { roots, sweep, fields, work });
            }
        }
        trials
    }

    /// Whether it looks for the usual roots with a primitive polynomial, in a field of usual size.
    fn is_common(&self) -> bool {
        let reading = self.roots.reading;
        match self.sweep {
            _ if self.fields == Fields::NotPrimitive || reading.byte_symbols => false,
            // Weaker codes than those of flash take long to rule out in a wide field.
            Sweep::Screened => self.roots.least_radius() >= 4,
            Sweep::Usual | Sweep::Flips => !reading.is_binary() && reading.m <= WIDEST_COMMON,
            _ => false,
        }
    }

    fn price(&self) -> f64 {
        let rarity = if self.fields == Fields::NotPrimitive { 8.0 } else { 1.0 };
        // These find only what a cheaper sweep misses for its many errors.
        let errors = match self.sweep {
            Sweep::Recurrence { errors, any_step: true } => (errors / 2) as f64,
            Sweep::Usual if self.roots.reading.is_binary() => 4.0,
            _ => 1.0,
        };
        self.work * rarity * errors * self.roots.reading.rarity()
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = Field> {
        let reading = self.roots.reading;
        let m = reading.m as u32;
        let default = match reading.dual_basis {
            true => Field::new(2, m, CCSDS_POLY).ok(),
            false => Field::with_default_poly(2, m).ok(),
        };
        let (kind, known) = (self.fields, default.as_ref().map(Field::poly));
        let end = if kind == Fields::Default { 0 } else { 2u64 << m };
        // An even number of terms has the factor x + 1.
        let polys = ((1 << m) + 1..end).step_by(2).filter(|poly| poly.count_ones() % 2 == 1);
        let others = polys.filter(move |&poly| Some(poly) != known);
        let others = others.filter_map(move |poly| Field::new(2, m, poly).ok());
        let is_of_kind =
            move |field: &Field| (field.primitive() == field.x()) == (kind == Fields::Primitive);
        default.filter(|_| kind == Fields::Default).into_iter().chain(others.filter(is_of_kind))
    }
}

#[cfg(test)]
mod tests {
    use super::super::Samples;
    use super::super::reading::Reading;
    use super::*;

    /// The sizes of the largest presets, and of the longest weak one, in their widest fields.
    #[test]
    fn no_common_trial_is_left_out() {
        for (data, ecc) in [(512, 8), (1024, 48), (660, 33), (771, 45), (191, 64), (291, 6)] {
            let readings = Reading::all(&Samples::raw(data, ecc).unwrap());
            let roots: Vec<Roots> = readings.iter().map(Roots::new).collect();
            let common = roots.iter().flat_map(Trial::all).filter(Trial::is_common).count();
            let planned = plan(&roots);
            assert_eq!(planned.iter().filter(|t| t.is_common()).count(), common, "{data} + {ecc}");
            assert!(planned.iter().map(|trial| trial.work).sum::<f64>() <= MOST_WORK);
        }
    }

    #[test]
    fn work_is_left_for_other_roots_with_other_polynomials() {
        for (data, ecc, m, errors, any_step) in [(660, 33, 11, 7, false), (642, 38, 10, 2, true)] {
            let readings = Reading::all(&Samples::raw(data, ecc).unwrap());
            let roots: Vec<Roots> = readings.iter().map(Roots::new).collect();
            let wanted = (m, Fields::Primitive, Sweep::Recurrence { errors, any_step });
            assert!(plan(&roots).iter().any(|t| (t.roots.reading.m, t.fields, t.sweep) == wanted));
        }
    }
}
