//! Reed-Solomon and BCH codes: x_i = β^(n-1-i) and y_i = x_i^first_root,
//! for β = primitive_element^root_step.

use super::field_keys::{FieldKeys, Symbols};
use super::{Family, Parts};
use crate::algebra::alphabet::Alphabet;
use crate::algebra::field::gcd;
use crate::algebra::poly;
use crate::description::Description;
use crate::encode::Parity;
use crate::encode::generator::Generator;
use crate::{Alternant, Element, Error, Field, Result, limits};

/// The field in which CCSDS defines its dual basis.
pub(crate) const CCSDS_POLY: u64 = 0x187;

/// The keys that both families share.
struct Cyclic<'a> {
    keys: &'a Description,
    field_keys: FieldKeys<'a>,
    n: Option<usize>,
    k: Option<usize>,
    t: Option<usize>,
    first_root: i64,
    root_step: i64,
}

pub(super) fn rs(keys: &Description) -> Result<Parts> {
    let code = Cyclic::read(keys)?;
    let n = code.n.or(code.k.zip(code.t).map(|(k, t)| k + 2 * t));
    let dual = keys.choice("basis", &["polynomial", "ccsds-dual"])? == Some(1);
    let (field, least) =
        if dual && !keys.has("field_poly") && code.field_keys.m.is_none_or(|m| m == 8) {
            (Field::new(2, 8, CCSDS_POLY)?, None)
        } else {
            let of_q = code.field_keys.q.map(|q| q.ilog(code.field_keys.p));
            code.field(of_q, n.map(|n| move |period| n <= period))?
        };
    let mut alphabet = code.field_keys.alphabet_in(&field, Symbols::WholeField)?;
    if alphabet.size() != field.size() {
        let problem = format!("`rs` has all of {field} as symbols; for a subfield use `bch`");
        return Err(keys.error("q", problem));
    }
    if dual {
        if (code.field_keys.p, field.poly()) != (2, CCSDS_POLY) {
            let problem =
                format!("the CCSDS dual basis needs m = 8 and field_poly = {CCSDS_POLY:#x}");
            return Err(keys.error("basis", problem));
        }
        alphabet = Alphabet::ccsds_dual(&field);
    }

    let n = code.length(&field, n)?;
    let checks = match (code.k, code.t) {
        (Some(k), _) => code.parity_symbols(n, k)?,
        (None, Some(t)) if 2 * t < n => 2 * t,
        (None, Some(_)) => {
            let problem = format!("n = {n} leaves room for a radius of at most {}", (n - 1) / 2);
            return Err(keys.error("t", problem));
        }
        (None, None) => return Err(keys.missing("k", "the message length `k` or the radius `t`")),
    };
    if let Some(t) = code.t.filter(|&t| t != checks / 2) {
        let problem = format!("n - k = {checks} gives t = {}, not {t}; leave one out", checks / 2);
        return Err(keys.error("t", problem));
    }
    if checks > limits::CHECKS {
        let problem = format!("n - k is {checks}, and may be at most {}", limits::CHECKS);
        return Err(keys.error("k", problem));
    }
    code.build(Family::Rs, alphabet, n, checks, least)
}

pub(super) fn bch(keys: &Description) -> Result<Parts> {
    let code = Cyclic::read(keys)?;
    let distance = keys.integer("designed_distance", 2..=limits::CHECKS + 1)?;
    if let Some((d, t)) = distance.zip(code.t).filter(|&(d, t)| (d - 1) / 2 != t) {
        let problem = format!("designed_distance = {d} gives t = {}, not {t}", (d - 1) / 2);
        return Err(keys.error("t", problem));
    }
    let checks = distance.map(|d| d - 1).or(code.t.map(|t| 2 * t));
    let q = code.field_keys.q.unwrap_or(code.field_keys.p);
    let degree = |period, checks| code.degrees(period, q).nth(checks - 1).unwrap_or(period);
    // The length that the keys ask for in a code of this period.
    let length = |period| code.n.or_else(|| Some(code.k? + degree(period, checks?)));
    let is_sized = code.n.is_some() || code.k.and(checks).is_some();
    let (field, least) =
        code.field(None, is_sized.then_some(|period| length(period) <= Some(period)))?;
    let alphabet = code.field_keys.alphabet_in(&field, Symbols::PrimeField)?;
    let period = code.period(&field)?;
    let n = code.length(&field, length(period))?;

    let checks = match (checks, code.k) {
        (Some(checks), _) => checks,
        (None, Some(k)) => code.checks_for_dimension(period, q, n, k)?,
        (None, None) => return Err(keys.missing("t", "`t`, `designed_distance`, or `n` and `k`")),
    };
    let parity = degree(period, checks);
    if parity >= n {
        let key = if distance.is_some() { "designed_distance" } else { "t" };
        let most = code.degrees(period, q).take_while(|&degree| degree < n).count();
        let problem = format!(
            "it leaves no message in n = {n} symbols, where t is at most {} (designed distance {})",
            most / 2,
            most + 1
        );
        return Err(keys.error(key, problem));
    }
    if let Some(k) = code.k.filter(|&k| k != n - parity) {
        let problem = format!(
            "n = {n} with designed distance {} over {field} gives k = {}, not {k}; leave one out",
            checks + 1,
            n - parity
        );
        return Err(keys.error("k", problem));
    }
    code.build(Family::Bch, alphabet, n, checks, least)
}

impl<'a> Cyclic<'a> {
    fn read(keys: &'a Description) -> Result<Self> {
        let exponent = |key| keys.integer(key, i64::from(i32::MIN)..=i64::from(i32::MAX));
        let root_step = exponent("root_step")?.unwrap_or(1);
        if root_step == 0 {
            return Err(keys.error("root_step", "0 makes all roots equal; the default is 1"));
        }
        Ok(Self {
            keys,
            field_keys: FieldKeys::read(keys)?,
            n: keys.integer("n", 2..=limits::LENGTH)?,
            k: keys.integer("k", 1..=limits::LENGTH)?,
            t: keys.integer("t", 1..=limits::CHECKS / 2)?,
            first_root: exponent("first_root")?.unwrap_or(1),
            root_step,
        })
    }

    /// The field that the keys give, else the smallest in which β has an order that `fits`. With it
    /// comes the degree that the length alone needs, if `root_step` made the default larger.
    fn field(
        &self,
        implied: Option<u32>,
        fits: Option<impl Fn(usize) -> bool>,
    ) -> Result<(Field, Option<u32>)> {
        let field_keys = &self.field_keys;
        let group = |m| field_keys.p.pow(m) as usize - 1;
        let period = |m| group(m) / gcd(group(m), self.root_step.unsigned_abs() as usize);
        // A field that is just one element short is reported as that, not as a wrong polynomial.
        let given = field_keys.given_degree(|m| {
            fits.as_ref().is_none_or(|fits| fits(group(m) + 1) || fits(group(m)))
        });
        let m = match (given.or(implied), &fits) {
            (Some(m), _) => m,
            (None, Some(fits)) => {
                field_keys.degrees().find(|&m| fits(period(m))).ok_or_else(|| {
                    let problem = format!(
                        "no field of up to {} elements has room for this code",
                        limits::FIELD_SIZE
                    );
                    self.keys.error(if self.n.is_some() { "n" } else { "k" }, problem)
                })?
            }
            (None, None) => {
                return Err(self.keys.missing("n", "the length `n` or the field's degree `m`"));
            }
        };
        let by_length = fits.filter(|_| given.or(implied).is_none());
        let least = by_length.and_then(|fits| field_keys.degrees().find(|&m| fits(group(m))));
        Ok((field_keys.field(m)?, least.filter(|&least| least < m)))
    }

    /// The note for a default field of a degree above the `least` that has room for the code.
    fn larger_field(&self, family: Family, field: &Field, least: u32) -> String {
        let (p, m, step) = (self.field_keys.p, field.degree(), self.root_step);
        let group = p.pow(least) - 1;
        let effect = match (family, p) {
            (Family::Rs, 2) => format!("symbols have {m} bits, not {least}"),
            (Family::Rs, _) => format!("symbols are from {field}"),
            _ => format!("the roots are in {field}, which can take more parity"),
        };
        format!(
            "root_step = {step} shares a factor with {group}, which leaves too few positions in \
             GF({p}^{least}), so m is {m} and {effect}; write m = {m} if you mean that, or use a \
             step that shares no factor with {group}"
        )
    }

    /// The element whose powers are the roots and the locators.
    fn base(&self, field: &Field) -> Result<Element> {
        Ok(self.keys.element("primitive_element", field)?.unwrap_or(field.x()))
    }

    fn beta(&self, field: &Field) -> Result<Element> {
        Ok(field.pow(self.base(field)?, self.root_step))
    }

    /// The order of β: the length before shortening.
    fn period(&self, field: &Field) -> Result<usize> {
        match field.order(self.beta(field)?) {
            0 | 1 if field.size() == 2 => Err(self.keys.error("m", "GF(2) has no room for a code")),
            0 | 1 => Err(self.short_period(field, 2)?),
            period => Ok(period),
        }
    }

    /// The length that was asked for if the field has room for it, else the full length.
    fn length(&self, field: &Field, wanted: Option<usize>) -> Result<usize> {
        let (period, group) = (self.period(field)?, field.size() as usize - 1);
        match wanted {
            Some(n) if n > group => {
                let hint = match n - group {
                    1 => format!(
                        "for one more, use n = {group} with `extended = true`, or the family `grs` \
                         with `locators = \"all\"`"
                    ),
                    _ => "use a larger m".into(),
                };
                let problem = format!(
                    "a cyclic code over {field} has at most {group} symbols, not {n}; {hint}"
                );
                Err(self.keys.error(if self.n.is_some() { "n" } else { "k" }, problem))
            }
            Some(n) if n > period => Err(self.short_period(field, n)?),
            Some(n) => Ok(n),
            None if field.order(self.base(field)?) < group => Err(self.short_period(field, group)?),
            None => Ok(period),
        }
    }

    /// The refusal of a β whose order is below `n`. It blames the key that is the cause.
    fn short_period(&self, field: &Field, n: usize) -> Result<Error> {
        let (order, group) = (field.order(self.base(field)?), field.size() as usize - 1);
        let is_given = self.keys.has("primitive_element");
        let needs = format!("and {n} symbols need {n} different powers");
        let primitive = field.primitive();
        if order < group && is_given {
            let problem = format!(
                "it has order {order} in {field} with this `field_poly`, {needs}; \
                 `primitive_element = {primitive}` has all {group}"
            );
            return Ok(self.keys.error("primitive_element", problem));
        } else if order < group {
            let problem = format!(
                "it is irreducible but not primitive: x has order {order}, {needs}; leave it out \
                 for the default, or add `primitive_element = {primitive}`"
            );
            return Ok(self.keys.error("field_poly", problem));
        }
        let (step, period) = (self.root_step, field.order(self.beta(field)?));
        let base = if is_given { "primitive_element" } else { "a" };
        let problem = format!(
            "{base}^{step} has order {period} in {field}, too low for {n} symbols; a step that \
             shares no factor with {group} gives the full length"
        );
        Ok(self.keys.error("root_step", problem))
    }

    fn parity_symbols(&self, n: usize, k: usize) -> Result<usize> {
        let problem =
            || self.keys.error("k", format!("expected 1 to {} for n = {n}, found {k}", n - 1));
        n.checked_sub(k).filter(|&parity| parity > 0).ok_or_else(problem)
    }

    /// The degree of the generator for 1, 2, .. checks: the size of the union of the cyclotomic
    /// cosets of the roots' exponents.
    fn degrees(&self, period: usize, q: u32) -> impl Iterator<Item = usize> + use<> {
        let first = self.first_root.rem_euclid(period as i64) as usize;
        let mut is_root = vec![false; period];
        let mut degree = 0;
        (first..first + period.min(limits::CHECKS)).map(move |exponent| {
            let mut conjugate = exponent % period;
            while !std::mem::replace(&mut is_root[conjugate], true) {
                degree += 1;
                conjugate = (conjugate as u64 * u64::from(q) % period as u64) as usize;
            }
            degree
        })
    }

    /// The most checks that leave dimension k.
    fn checks_for_dimension(&self, period: usize, q: u32, n: usize, k: usize) -> Result<usize> {
        let parity = self.parity_symbols(n, k)?;
        let degrees: Vec<usize> =
            self.degrees(period, q).take_while(|&degree| degree < n).collect();
        let checks = degrees.partition_point(|&degree| degree <= parity);
        if degrees[..checks].last() == Some(&parity) {
            return Ok(checks);
        }
        let near = [degrees.get(checks), degrees[..checks].last()];
        let near: Vec<String> =
            near.iter().flatten().map(|&degree| format!("k = {}", n - degree)).collect();
        let near = if near.is_empty() { "none".into() } else { near.join(" and ") };
        let problem = format!(
            "no BCH code of full length {period} has n = {n} and k = {k} (nearest: {near}); `m` \
             and `root_step` choose another full length"
        );
        Err(self.keys.error("k", problem))
    }

    fn build(
        &self,
        family: Family,
        alphabet: Alphabet,
        n: usize,
        checks: usize,
        least_degree: Option<u32>,
    ) -> Result<Parts> {
        let field = alphabet.field();
        let beta = self.beta(field)?;
        let mut locators: Vec<Element> = field.powers(beta).take(n).collect();
        locators.reverse();
        let multipliers = locators.iter().map(|&x| field.pow(x, self.first_root)).collect();

        let mut generator = vec![1];
        let mut is_root = vec![false; field.size() as usize];
        for exponent in (self.first_root..).take(checks) {
            let root = field.pow(beta, exponent);
            let conjugates = poly::conjugates(field, root, alphabet.size());
            let new =
                conjugates.filter(|&root| !std::mem::replace(&mut is_root[root as usize], true));
            generator = poly::mul(field, &poly::from_roots(field, new), &generator);
        }
        let parity = Parity::Cyclic(Generator::new(generator));
        let notes = Vec::from_iter(least_degree.map(|m| self.larger_field(family, field, m)));
        let alternant = Alternant::new(alphabet, locators, multipliers, checks);
        Ok(Parts { notes, ..Parts::new(family, alternant, parity) })
    }
}
