//! The specs of the stages of one datapath. Each decision may depend on those before it.

use std::sync::Arc;

use alternant_ref_model::Element;

use super::CheckedCode;
use super::picker::Picker;
use crate::decoder::edge::{clean_words, code_parameters, verdict};
use crate::decoder::scales::{self, LOCATOR_SCALING, LocatorScaling, Scales};
use crate::decoder::solver::Unload;
use crate::decoder::syndrome::Handover;
use crate::decoder::{Berlekamp, Datapath, Finder, field, search, solver, step_by_step, syndrome};
use crate::spec::{Columns, Decision, Folding, Variant};
use crate::target::Technology;
use crate::{Algorithm, Options, Unit};

/// The codes that share a datapath.
pub(super) struct Group<'a> {
    pub codes: Vec<&'a CheckedCode>,
    /// It has the columns of the largest.
    field: field::Spec,
    step_by_step: bool,
}

/// `--algorithm` asks for it, so there is nothing to choose.
const STEP_BY_STEP: Decision<()> = Decision {
    stage: "search",
    applies: |()| true,
    variants: &[Variant {
        name: "step-by-step",
        summary: "each digit is flipped on trial, and determinants count the errors",
        ..Variant::PLAIN
    }],
};

impl<'a> Group<'a> {
    pub fn new(
        codes: Vec<&'a CheckedCode>,
        options: &Options,
        technology: &'static Technology,
    ) -> Self {
        let field = field::Spec::new(CheckedCode::common_columns(&codes), technology);
        let step_by_step =
            options.algorithm == Algorithm::StepByStep || options.unit == Some(Unit::Position);
        Self { codes, field, step_by_step }
    }

    /// The clocks of the fastest solver.
    pub fn fewest_solver_cycles(&self) -> usize {
        let columns = &self.field.columns;
        let is_closed = solver::has_closed_form(columns, self.checks_differ())
            && scales::spares_the_solver(columns);
        if is_closed { 1 } else { Folding::parallel(columns).cycles() }
    }

    fn checks_differ(&self) -> bool {
        self.codes.iter().any(|own| own.columns.checks < self.field.columns.checks)
    }

    /// The general multipliers of the solver that has the fewest, and takes no more than so many `cycles`.
    pub fn fewest_solver_multipliers(&self, cycles: usize) -> usize {
        let folding = Folding::parallel(&self.field.columns);
        let slots = (self.field.columns.shortest.min(cycles) / folding.cycles()).max(1);
        if self.step_by_step { 0 } else { 2 * folding.copies * folding.folded(slots).lanes }
    }

    /// A datapath whose solver takes no more than `solver_cycles`, which must be possible.
    pub fn datapath(&self, picker: &mut Picker, solver_cycles: Option<usize>) -> Datapath {
        let mut columns = self.field.columns.clone();
        let finder = if self.step_by_step {
            picker.decide(&STEP_BY_STEP, &mut ());
            let code = self.codes[0].code.clone();
            Finder::StepByStep(step_by_step::Spec { code, columns: columns.clone() })
        } else {
            let stages = self.berlekamp(picker, solver_cycles);
            Arc::make_mut(&mut columns).reference_lane = stages.search.columns.reference_lane;
            Finder::Berlekamp(Box::new(stages))
        };
        let mut verdict = verdict::Spec::new(&columns);
        picker.decide(&verdict::BEAT_COUNT, &mut verdict);
        picker.decide(&verdict::ROOT_COUNT, &mut verdict);
        Datapath { columns, finder, verdict }
    }

    fn berlekamp(&self, picker: &mut Picker, solver_cycles: Option<usize>) -> Berlekamp {
        let mut field = self.field.clone();
        picker.decide(&field::FIELD, &mut field);
        let mut search = search::Spec::new(&field.columns);
        search::PARTS.iter().for_each(|part| picker.decide(part, &mut search));
        let mut scaled = (search.columns.clone(), LocatorScaling::Unneeded);
        // Only a closed form is quicker than the parallel array, and it cannot scale its result.
        let iterates =
            solver_cycles.is_none_or(|limit| limit >= Folding::parallel(&scaled.0).cycles());
        picker.decide_among(&LOCATOR_SCALING, &mut scaled, |variant, plain| {
            iterates || !scales::is_in_solver(variant, plain)
        });
        let (columns, scaling) = scaled;

        let mut clean = (columns.clone(), false);
        picker.decide(&clean_words::CLEAN_WORDS, &mut clean);
        let (_, skips_clean_words) = clean;

        let mut solver = solver::Spec::new(&columns, scaling);
        (solver.inverse_clocks, solver.may_stream) = (search.answer_clocks(), search.takes_lags);
        solver.has_spare_iterations = self.checks_differ();
        solver.needs_whole_words = skips_clean_words;
        size_solver(picker, &mut solver, solver_cycles);
        let steps = scales::steps(&columns, &solver.folding);
        let mut parameters = self.parameters(&solver, &steps);
        picker.decide(&code_parameters::LENGTH_FACTORS, &mut parameters);
        solver.general_scaler = columns.uneven || parameters.general;
        solver::PARTS.iter().for_each(|part| picker.decide(part, &mut solver));

        let mut syndrome = syndrome::Spec::plain(&columns);
        (syndrome.weights, syndrome.scaling) =
            (weights(&columns, scaling), factors(&solver, steps));
        syndrome.handover = match solver.syndrome_lags() {
            _ if scaling == LocatorScaling::Padding => Handover::Padded,
            // The test for zero would lengthen the loop of the sums.
            Some(_) if skips_clean_words && columns.channels == 1 => Handover::Settled,
            Some(lags) => Handover::Passing { lags },
            None => Handover::Held,
        };
        syndrome.passes_flags = solver.lists_erasures();
        picker.decide(&syndrome::SYNDROME, &mut syndrome);

        if solver.unload == Unload::Collected {
            search.steady =
                (columns.beats + 1).saturating_sub(solver.folding.unload_cycles()).max(1);
        }
        // With bits that are not stored, the verdict needs the code and the lanes of the message with every beat.
        let unstored = |own: &&CheckedCode| own.code.frame().data_bits().is_some();
        let varies = self.codes.len() > 1 || !columns.one_length;
        let by_beat = columns.uneven || (varies && self.codes.iter().any(unstored));
        search.apart = if by_beat { 1 } else { columns.shortest };
        (search.lags, search.wraps) = (solver.lags(), scaling == LocatorScaling::Search);
        Berlekamp { syndrome, parameters, solver, search, skips_clean_words }
    }

    /// How each code falls short of the largest.
    fn parameters(&self, solver: &solver::Spec, steps: &Scales<Element>) -> code_parameters::Spec {
        let columns = &solver.columns;
        let per_iteration = if columns.odd_syndromes { 2 } else { 1 };
        let spare = |own: &&CheckedCode| {
            (own.number, (columns.checks - own.columns.checks) / per_iteration)
        };
        let scales = |&step: &Element| {
            let own =
                |own: &&CheckedCode| (own.number, columns.gf.pow(step, own.columns.beats - 1));
            self.codes.iter().map(own).collect()
        };
        let differ = columns.shortest < columns.beats && solver.scaling == LocatorScaling::Solver;
        code_parameters::Spec {
            iterations: solver.folding.iterations,
            spare: self.codes.iter().map(spare).collect(),
            scales: differ.then(|| steps.map(scales)),
            general: false,
        }
    }
}

/// Gives the solver its kind and its size. A `limit` on its clocks only removes some of them.
fn size_solver(picker: &mut Picker, solver: &mut solver::Spec, limit: Option<usize>) {
    let technology = picker.technology;
    let admitted = |kind: &solver::Spec| -> Vec<_> {
        let mut sized = kind.clone();
        let is_fast_enough = |&size: &&Folding| {
            sized.folding = size.clone();
            limit.is_none_or(|limit| sized.cycles(technology) <= limit)
        };
        kind.sizes.iter().filter(is_fast_enough).cloned().collect()
    };
    picker.decide_among(&solver::SOLVER, solver, |variant, plain| {
        let mut kind = plain.clone();
        (variant.apply)(&mut kind);
        !admitted(&kind).is_empty()
    });
    solver.folding = picker.size(&admitted(solver));
}

/// The constant factor on the input of each syndrome.
fn weights(columns: &Columns, scaling: LocatorScaling) -> Vec<Element> {
    let (gf, (first_x, first_y)) = (&columns.gf, columns.reference(0));
    let (x, y) = match scaling {
        LocatorScaling::Syndrome | LocatorScaling::Padding => columns.reference(columns.beats - 1),
        _ => return vec![1; columns.checks],
    };
    let weight = |j| gf.field.mul(gf.field.div(y, first_y), gf.pow(gf.field.div(x, first_x), j));
    (0..columns.checks).map(weight).collect()
}

/// The factors that the solver applies, which grow by these `steps` from beat to beat.
fn factors(
    solver::Spec { columns, scaling, .. }: &solver::Spec,
    steps: Scales<Element>,
) -> scales::Spec {
    let fixed = steps.map(|&step| columns.gf.pow(step, columns.beats - 1));
    match scaling {
        LocatorScaling::Solver if columns.uneven => scales::Spec::Tracked(steps),
        LocatorScaling::Solver => scales::Spec::Fixed(fixed),
        // Its sums count the locators from the first beat, as the list of erasures does.
        LocatorScaling::Syndrome | LocatorScaling::Padding => scales::Spec::Fixed(fixed.map(|_| 1)),
        _ => scales::Spec::Fixed(Scales { erasure: fixed.erasure, ..fixed.map(|_| 1) }),
    }
}
