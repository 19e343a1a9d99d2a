//! The copy of the field in which the syndrome unit, the solver and the search compute.
//!
//! The powers of any element that generates the field are a basis, and give a copy of the field
//! with another polynomial. The code is the same in each, but its constants differ in density.

use std::sync::{Arc, OnceLock};

use alternant_ref_model::{Element, Field};

use crate::gf::{Gf, coordinates, image, room_beside_load, transposed};
use crate::spec::{Columns, Decision, Values, Variant};
use crate::target::Technology;

#[derive(Clone)]
pub(crate) struct Spec {
    pub columns: Arc<Columns>,
    technology: &'static Technology,
    /// The same columns in the sparsest copy, once they have been asked for.
    sparsest: Arc<OnceLock<Option<Arc<Columns>>>>,
}

pub(crate) const FIELD: Decision<Spec> = Decision {
    stage: "field",
    applies: |_| true,
    variants: &[
        Variant { name: "own", summary: "the code's own field", ..Variant::PLAIN },
        SPARSEST_COPY,
    ],
};

/// It pays where the roots are not successive powers of x, as in the CCSDS code, whose constant
/// multipliers are then all dense. Its price is a change of basis at each end, in every lane.
const SPARSEST_COPY: Variant<Spec> = Variant {
    name: "sparsest-copy",
    summary: "a copy of the field in which the constant multipliers have fewer gates",
    possible: |spec| spec.sparsest().is_some(),
    apply: |spec| spec.columns = spec.sparsest().expect("the variant is possible"),
    ..Variant::PLAIN
};

/// The search for that copy tries so many powers of the locator ratio, which in a field of bytes are
/// all elements. It tries fewer for a code with many checks, so as to look at no more constants than this.
const CANDIDATES: usize = 255;
const CONSTANTS: usize = 1 << 14;

impl Spec {
    pub fn new(columns: Columns, technology: &'static Technology) -> Self {
        Self { columns: Arc::new(columns), technology, sparsest: Arc::default() }
    }

    /// There is none if no copy is sparser than the code's own field.
    fn sparsest(&self) -> Option<Arc<Columns>> {
        let (columns, gf) = (&*self.columns, &self.columns.gf);
        let find = || {
            let ratios = columns.locator_ratio.zip(columns.multiplier_ratio)?;
            // Windows are a basis of their own, and cheapest to load from the powers of the ratio.
            let most = if columns.values == Values::One { 1 } else { CANDIDATES.min(1 << gf.bits) };
            let tried = 1..=most.min(CONSTANTS.div_ceil(columns.checks));
            let generators =
                tried.map(|power| gf.pow(ratios.0, power)).filter(|&g| gf.generates(g));
            let cost = |generator| cost(columns, ratios, generator, self.technology);
            let (least, generator) = generators.map(|own| (cost(own), own)).min()?;
            (least < cost(2)).then(|| Arc::new(mapped(columns, generator)))
        };
        (gf.bits > 1 && !columns.standalone).then(|| self.sparsest.get_or_init(find).clone())?
    }
}

/// The `gates` of the factors by which the syndromes and the terms of the search step.
fn steps(columns: &Columns, (x, y): (Element, Element), gates: impl Fn(Element) -> usize) -> usize {
    let gf = &columns.gf;
    let step = |ratio| gates(gf.pow(ratio, columns.lanes));
    let syndrome = |j: usize| step(gf.field.div(gf.pow(x, -(j as i64)), y));
    let (_, search) =
        columns.cheapest_centre(x, (columns.checks / 2, columns.values != Values::One), step);
    columns.computed_syndromes().into_iter().map(syndrome).sum::<usize>() + search
}

fn powers(gf: &Gf, generator: Element) -> Vec<Element> {
    (0..gf.bits).map(|i| gf.pow(generator, i)).collect()
}

/// About how many XOR gates depend on the basis.
fn cost(
    columns: &Columns,
    ratios: (Element, Element),
    generator: Element,
    technology: &Technology,
) -> usize {
    /// The general multipliers of a small decoder, each of which reduces m - 1 times.
    const MULTIPLIERS: usize = 3;
    let gf = &columns.gf;
    let basis = powers(gf, generator);
    let into = coordinates(&basis, gf.bits);
    let times = |factor: Element, elements: &[Element]| -> Vec<_> {
        elements.iter().map(|&element| image(&into, gf.field.mul(element, factor))).collect()
    };
    // The terms of a row that do not fit into a LUT that is there anyway.
    let gates = |matrix: &[Element], free: usize| -> usize {
        let rows = transposed(matrix, gf.bits).into_iter();
        rows.map(|row| (row.count_ones() as usize).saturating_sub(free)).sum()
    };
    let room = room_beside_load(technology.lut_inputs);
    let steps = steps(columns, ratios, |factor| gates(&times(factor, &basis), room));
    let reduction = image(&into, gf.pow(generator, gf.bits)).count_ones() as usize - 1;
    // A change of basis at each end has LUTs of its own, and so counts twice.
    let ends = if columns.width() > 1 { 4 * gates(&times(1, &columns.symbol_basis), 1) } else { 0 };
    steps + columns.lanes * (ends + MULTIPLIERS * (gf.bits - 1) * reduction)
}

/// `columns` in the field whose x is `generator`.
fn mapped(columns: &Columns, generator: Element) -> Columns {
    let gf = &columns.gf;
    let into = coordinates(&powers(gf, generator), gf.bits);
    let map = |element: Element| image(&into, element);
    let all = |elements: &[Element]| elements.iter().copied().map(map).collect::<Vec<_>>();
    let poly = 1 << gf.bits | u64::from(map(gf.pow(generator, gf.bits)));
    let field = Field::new(2, gf.bits as u32, poly).expect("a minimal polynomial is irreducible");
    Columns {
        gf: Gf::new(&field),
        locators: all(&columns.locators).into(),
        multipliers: all(&columns.multipliers).into(),
        locator_ratio: columns.locator_ratio.map(map),
        multiplier_ratio: columns.multiplier_ratio.map(map),
        symbol_basis: all(&columns.symbol_basis),
        ..*columns
    }
}
