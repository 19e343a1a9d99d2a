//! The specs of the syndrome, solver and search stages, for one folding of the solver.

use std::sync::Arc;

use alternant_ref_model::Element;

use super::{Columns, Folding, Given, Values};
use crate::Options;
use crate::decoder::edge::tailor;
use crate::decoder::solver::{Load, Unload};
use crate::decoder::syndrome::Handover;
use crate::decoder::{scales, search, solver, syndrome};

#[derive(Clone)]
pub(crate) struct Berlekamp {
    pub syndrome: syndrome::Spec,
    pub solver: solver::Spec,
    pub search: search::Spec,
    pub tailor: tailor::Spec,
}

/// Who carries the polynomials from the last beat of a word, for which Horner's rule gives the
/// syndromes, back to the first, where the search starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Carrier {
    /// Nobody has to: the columns come from a table, or a unit does it outside its stage.
    None,
    /// The columns repeat after a word, so the search can start at the last beat.
    Search,
    /// A constant on the input of each sum. That is dearer than the solver's way, unless
    /// the sums have dense matrices anyway, but lets it divide.
    Syndrome,
    Solver,
}

impl Berlekamp {
    /// The stages for all of `codes`, whose `columns` are those of the largest.
    pub(super) fn new(
        columns: &Arc<Columns>,
        codes: &[&Given],
        folding: Folding,
        options: &Options,
    ) -> Self {
        let (gf, beats) = (&columns.gf, columns.beats);
        let carrier = carrier(columns, &folding, options);
        let steps = scales::steps(columns, &folding);
        let fixed = steps.map(|&step| gf.pow(step, beats - 1));
        let scaling = match carrier {
            Carrier::Solver if columns.uneven => scales::Spec::Tracked(steps.clone()),
            Carrier::Solver => scales::Spec::Fixed(fixed),
            // Its sums count the locators from the first beat, as the list of erasures does.
            Carrier::Syndrome => scales::Spec::Fixed(fixed.map(|_| 1)),
            _ => scales::Spec::Fixed(scales::Scales { erasure: fixed.erasure, ..fixed.map(|_| 1) }),
        };
        let per_iteration = if columns.odd_syndromes { 2 } else { 1 };
        let spare =
            |own: &&Given| (own.number, (columns.checks - own.columns.checks) / per_iteration);
        let scales = |&step: &Element| {
            codes.iter().map(|own| (own.number, gf.pow(step, own.columns.beats - 1))).collect()
        };
        let tailor = tailor::Spec {
            spare: codes.iter().map(spare).collect(),
            scales: (columns.shortest < beats && carrier == Carrier::Solver)
                .then(|| steps.map(scales)),
        };
        let ((first_x, first_y), (x, y)) = (columns.reference(0), columns.reference(beats - 1));
        let weight = |j| match carrier {
            Carrier::Syndrome => {
                gf.field.mul(gf.field.div(y, first_y), gf.pow(gf.field.div(x, first_x), j))
            }
            _ => 1,
        };
        let weights = (0..columns.checks).map(weight).collect();

        let unscaled = carrier != Carrier::Solver;
        let divides =
            unscaled && options.unit.is_none() && division_pays(columns, &folding, LANES_TO_DIVIDE);
        // The Chien search takes its polynomials at once, and the ports of a unit hold theirs.
        let passing = matches!(carrier, Carrier::Search | Carrier::Syndrome) && folding.phases == 1;
        let (storage, handover, unload) = storage(columns, &folding, options, [passing, divides]);
        let steady = match unload {
            Unload::Collected => (beats + 1).saturating_sub(folding.unload_cycles()).max(1),
            _ => 1,
        };
        let solver = solver::Spec { columns: columns.clone(), folding, divides, unload, storage };
        let grouped = groups_lanes(columns);
        // The verdict then needs the code with every beat, and not only with the last.
        let by_beat =
            codes.len() > 1 && codes.iter().any(|own| own.code.frame().data_bits().is_some());
        let search = search::Spec {
            columns: columns.clone(),
            steady,
            lags: solver.lags(),
            grouped,
            shared: grouped && shares_forney(columns, &solver.folding, options),
            wraps: carrier == Carrier::Search,
            apart: if columns.uneven || by_beat { 1 } else { columns.shortest },
        };
        Self {
            syndrome: syndrome::Spec {
                columns: columns.clone(),
                grouped,
                handover,
                weights,
                scaling,
            },
            solver,
            search,
            tailor,
        }
    }
}

/// Whether a stage for each iteration replaces a bank of solvers, whose discrepancies have too far
/// to go in a large core. It takes no erasures, does not scale its result, and is slower.
pub(super) fn unrolls(columns: &Columns, folding: &Folding, options: &Options) -> bool {
    let unscaled =
        matches!(carrier(columns, folding, options), Carrier::Search | Carrier::Syndrome);
    let plain = unscaled && !columns.erasures && options.solver_cycles.is_none();
    folding.copies > 1 && plain && groups_lanes(columns)
}

/// Whether one Forney unit keeps up with all lanes, and is smaller than one for each.
fn shares_forney(columns: &Columns, folding: &Folding, options: &Options) -> bool {
    /// It has 1.5 general multipliers for each error, which cost as much as so many lanes.
    const FEWEST_LANES: usize = 12;
    // It adds more than a word of latency.
    let plain = options.unit.is_none() && options.solver_cycles.is_none();
    let fixed = !options.variable_length && columns.shortest == columns.beats;
    let bounded = fixed && !columns.erasures && folding.degree <= columns.beats;
    plain && bounded && columns.lanes >= FEWEST_LANES
}

/// From this many lanes on, the multipliers that a division saves are worth its own.
const LANES_TO_DIVIDE: usize = 2;

fn division_pays(columns: &Columns, folding: &Folding, fewest_lanes: usize) -> bool {
    let plain = !columns.erasures && !columns.zero_locator && columns.values == Values::Symbol;
    let has_time = folding.slots > solver::BUSY_SLOTS && folding.phases == 1 && !folding.unrolled;
    plain && has_time && columns.gf.has_inverse_table() && folding.lanes >= fewest_lanes
}

fn carrier(columns: &Columns, folding: &Folding, options: &Options) -> Carrier {
    if columns.locator_ratio.is_none() || columns.beats == 1 || options.unit.is_some() {
        return Carrier::None;
    }
    let whole_beats = columns.filled && columns.beats * columns.lanes == columns.locators.len();
    let repeats = |ratio: Option<Element>| {
        ratio.is_some_and(|ratio| columns.gf.pow(ratio, columns.beats * columns.lanes) == 1)
    };
    if options.variable_length || columns.shortest < columns.beats {
        Carrier::Solver
    } else if whole_beats && repeats(columns.locator_ratio) && repeats(columns.multiplier_ratio) {
        Carrier::Search
    } else if groups_lanes(columns) || division_pays(columns, folding, LANES_TO_DIVIDE + 2) {
        Carrier::Syndrome
    } else {
        Carrier::Solver
    }
}

/// A core should have about as many registers as LUTs. At one symbol a clock it has far more unless
/// the solver saves them; each further lane adds mostly LUTs.
fn storage(
    columns: &Columns,
    folding: &Folding,
    options: &Options,
    [passing, divides]: [bool; 2],
) -> (solver::Storage, Handover, Unload) {
    /// A shorter line saves too few registers for the LUTs of its RAM.
    const SLOTS_FOR_RAM: usize = 7;
    let (long, narrow) = (folding.slots >= SLOTS_FOR_RAM, columns.lanes == 1);
    let lagging = |lag: &dyn Fn(usize) -> usize| Handover::Passing {
        lags: (0..columns.checks).map(lag).collect(),
    };
    let fits = folding.unrolled || folding.slots <= 2 || folding.slots >= folding.last_slot() + 2;
    let whole = if passing && fits { Unload::InPlace } else { Unload::Collected };
    let slot = |j: usize| (columns.checks - 1 - j) / folding.lanes;
    let staggered = || lagging(&slot);
    // Datapaths side by side share the edges, and so have registers to spare. A lane's adder has
    // room for two gates, each of which saves a multiplexer.
    let gated = if columns.groups > 1 { 2 } else { 0 };
    // Nothing but one lane of the solver needs each sum, and only Horner's rule can run late.
    let plain = !columns.erasures && !columns.odd_syndromes && options.unit.is_none();
    let may_stagger = plain && columns.locator_ratio.is_some() && folding.lanes > 2;
    let (load, handover, unload) = match narrow && passing && divides {
        // With so few lanes, the delays of the other way would take half the registers that it saves.
        true if folding.lanes <= 2 && fits => {
            let lag = |j| if slot(j) < gated { slot(j) } else { 0 };
            (Load::Parallel { gated }, lagging(&lag), whole)
        }
        true => (Load::Gates, staggered(), if long { Unload::Streamed } else { whole }),
        false if long && narrow && may_stagger => (Load::Gates, staggered(), whole),
        false if long && narrow => (Load::Multiplexer, Handover::Held, whole),
        false => (Load::Gates, Handover::Held, whole),
    };
    // The line of delta has a register at each end anyway. A single one is cheap in a RAM.
    let delta_in_ram = folding.slots >= SLOTS_FOR_RAM + 2
        && (narrow || folding.lanes == 1)
        && unload != Unload::InPlace;
    // A solver that divides saves a multiplexer too with theta in a RAM.
    let theta_in_ram = long || (divides && narrow);
    (solver::Storage { theta_in_ram, delta_in_ram, load }, handover, unload)
}

/// Whether the syndrome unit and the search sum their terms in meshes. That needs full-field
/// symbols, and geometric columns whose locator ratio lies in no subfield.
pub(super) fn groups_lanes(columns: &Columns) -> bool {
    /// Above this many entries, a matrix from the beat to the syndromes is hard to route.
    const LARGEST_MATRIX: usize = 128 * 128;
    const FEWEST_LANES: usize = 8;
    let Columns { gf, lanes, locator_ratio, multiplier_ratio, checks, .. } = columns;
    columns.width() == gf.bits
        && *lanes >= FEWEST_LANES
        && lanes * checks * gf.bits.pow(2) > LARGEST_MATRIX
        && multiplier_ratio.and(*locator_ratio).is_some_and(|x| gf.generates(x))
}
