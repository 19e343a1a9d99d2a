//! The two factors of an iteration in a solver that does not divide.

use super::Spec;
use super::control::Control;
use super::lane::Factors;
use super::schedule::Schedule;
use crate::circuit::{Module, Signal, always};
use crate::decoder::scales::LocatorScaling;
use crate::gf::Factor;
use crate::logic::one_of;
use crate::spec::{Decision, Variant};

/// The next discrepancy is there in the second slot of a pass. If a third follows, the factors have to
/// wait for the end of the pass in registers of their own.
fn prepares_ahead(spec: &Spec) -> bool {
    spec.folding.slots > 2
}

pub(super) const SCALER: Decision<Spec> = Decision {
    stage: "solver_scaler",
    applies: |spec| spec.scaling == LocatorScaling::Solver && spec.folding.slots > 1,
    variants: &[
        // The factors take the first two clocks of a step to pass it, and the lanes take them in the last.
        Variant {
            name: "shared",
            summary: "the two factors take turns in one multiplier that scales the result",
            possible: |spec| {
                prepares_ahead(spec) && spec.folding.phases > 2 && !spec.general_scaler
            },
            apply: |spec| spec.shared_scaler = true,
            ..Variant::PLAIN
        },
        Variant {
            name: "separate",
            summary: "each factor has a multiplier that scales the result",
            ..Variant::PLAIN
        },
    ],
};

/// One factor, as the lanes take it: its multiples, or a digit on every clock.
struct Held<'a> {
    spec: &'a Spec,
    name: &'a str,
    register: Signal,
    /// What it will be next, if the pass is long enough to prepare that.
    ahead: Option<Signal>,
}

/// Returns the factors, and the discrepancy that [`Control::run`] asks for. `fresh` is the new
/// `delta[0]`, `erasure` the factor of theta for an erasure, and `slot` that from one slot of the
/// result to the next.
pub(super) fn factors(
    m: &mut Module,
    spec: &Spec,
    (schedule, control): (&Schedule, &Control),
    fresh: &Signal,
    [erasure, slot]: [&Factor; 2],
) -> (Factors, Signal) {
    let gf = &spec.columns.gf;
    let scaled = !matches!(slot, Factor::Fixed(1));
    m.section(format!(
        "The factors. Both are zero while the array loads, and change between passes.{}",
        if scaled {
            " In the last pass they also grow from slot to slot, which scales the result for a \
             search that starts at the first beat."
        } else {
            ""
        }
    ));
    let gamma = Held::new(m, spec, "gamma", "the discrepancy at the last change of length");
    let discrepancy = Held::new(m, spec, "discrepancy", "that of this iteration");

    let (erasing, locator) = match &control.erasure {
        Some(next) => (next.pending.clone(), next.locator.clone()),
        None => (Signal::flag(false), gf.constant(0)),
    };
    let current = discrepancy.ahead.clone().unwrap_or_else(|| discrepancy.value());
    let changes = &erasing | &control.preparing | &control.swap;
    let erasure = gf.value(erasure).gated(&!&control.idle_next);
    let fresh_discrepancy = erasing.select(&erasure, fresh);
    let shares = scaled && spec.shared_scaler;
    if let Some((next_gamma, phase)) =
        gamma.ahead.as_ref().zip(schedule.phase.as_ref().filter(|_| shares))
    {
        let trading = m.wire("trading", &schedule.last_pass & phase.slice(0, 2).any());
        m.remark(&trading, "the two change places twice a step, and so each passes the scaler");
        let [first, second] =
            [0, 1].map(|at| schedule.slot.bit(at) & &schedule.step & !&schedule.last_pass);
        let set =
            (&first & (&erasing | &control.preparing), erasing.select(&locator, &gf.constant(1)));
        m.update(next_gamma, [set, (&trading | (first & changes), current.clone())]);
        let grown = gf.apply(m, "scaled", next_gamma, slot);
        m.update(&current, [(trading, grown), (second, fresh_discrepancy)]);
        for (held, ahead) in [(&gamma, next_gamma), (&discrepancy, &current)] {
            held.take(m, schedule, (schedule.at_turn(), ahead.clone()), &schedule.last_pass);
        }
    } else {
        let next_gamma =
            erasing.select(&locator, &control.preparing.select(&gf.constant(1), &current));
        gamma.run(m, schedule, (0, changes, next_gamma), slot);
        discrepancy.run(m, schedule, (1, always(), fresh_discrepancy), slot);
    }

    let tested = match spec.folding.slots {
        1 => current,
        _ => discrepancy.ahead.clone().unwrap_or(fresh.clone()),
    };
    (Factors { gamma: Some(gamma.port()), discrepancy: discrepancy.port() }, tested)
}

impl<'a> Held<'a> {
    fn new(m: &mut Module, spec: &'a Spec, name: &'a str, meaning: &str) -> Self {
        let bits = spec.columns.gf.bits;
        let (width, form) = match spec.folding.phases {
            1 => (bits * bits, "times 1, x, x^2 and so on"),
            phases => (phases * bits.div_ceil(phases), "it rotates by a digit every clock"),
        };
        let register = m.register(name, width);
        m.remark(&register, format!("{meaning}; {form}"));
        let ahead = prepares_ahead(spec).then(|| m.register(&format!("next_{name}"), bits));
        Self { spec, name, register, ahead }
    }

    /// The factor of the next pass is `fresh` if `changes` is set. Both are valid in slot `known`
    /// and, if there is no register to prepare it in, in the last.
    fn run(
        &self,
        m: &mut Module,
        schedule: &Schedule,
        (known, changes, fresh): (usize, Signal, Signal),
        scale: &Factor,
    ) {
        let Self { spec, name, .. } = self;
        let (gf, step, turn) = (&spec.columns.gf, &schedule.step, schedule.slot.top_bit());
        let scaled = Signal::flag(!matches!(scale, Factor::Fixed(1)));
        let scaling = &scaled & &schedule.last_pass;
        let before = self.ahead.clone().unwrap_or_else(|| self.value());
        let grown =
            match schedule.phase.as_ref().filter(|_| self.ahead.is_some() && scale.is_general()) {
                Some(phase) => self.by_digits(m, phase, &before, &gf.value(scale)),
                None => gf.apply(m, &format!("scaled_{name}"), &before, scale),
            };
        let (when, next) = match &self.ahead {
            Some(ahead) => {
                let growing = scaled & ((&turn & &schedule.before_last) | &scaling);
                let taken = schedule.slot.bit(known) & changes & step;
                m.update(ahead, [(growing & step, grown), (taken, fresh)]);
                (schedule.at_turn(), ahead.clone())
            }
            None => (
                schedule.at_turn() & changes,
                m.wire(&format!("{name}_d"), scaling.select(&grown, &fresh)),
            ),
        };
        self.take(m, schedule, (when, next), &scaling);
    }

    /// The register takes `next` with `when`, and after every step while it is `scaling`.
    fn take(
        &self,
        m: &mut Module,
        schedule: &Schedule,
        (when, next): (Signal, Signal),
        scaling: &Signal,
    ) {
        let Self { spec, name, register, .. } = self;
        let (gf, step, serial) = (&spec.columns.gf, &schedule.step, spec.folding.phases > 1);
        let next =
            if serial { next.resize(register.width()) } else { gf.multiples(m, name, &next) };
        // Digits that are not zero would go on rotating after the word.
        let over = Signal::flag(serial) & &*schedule.finish;
        let cleared = (schedule.at_begin() | over, Signal::zeros(register.width()));
        m.update(
            register,
            [cleared, (when | (scaling & step), next), (Signal::flag(serial), self.rotated())],
        );
    }

    /// `value` times `scale` in the last clock of a step, by Horner's rule over a digit a `phase`.
    fn by_digits(&self, m: &mut Module, phase: &Signal, value: &Signal, scale: &Signal) -> Signal {
        let (gf, name) = (&self.spec.columns.gf, format!("scaled_{}", self.name));
        let bits = gf.bits.div_ceil(phase.width());
        let digits = m.wire("scale", scale.clone()).resize(bits * phase.width()).chunks(bits);
        let digit = m.wire(
            "scale_digit",
            one_of(bits, phase.bits().into_iter().zip(digits.into_iter().rev())),
        );
        let partial = m.register(&format!("partly_{name}"), gf.bits);
        let sum = gf.scale(m, &format!("shifted_{name}"), &partial, 1 << bits)
            ^ gf.multiply(m, &name, value, &digit);
        let sum = m.wire(&name, sum);
        m.update(&partial, [(phase.top_bit(), gf.constant(0)), (always(), sum.clone())]);
        sum
    }

    /// What the lanes take in this clock: all of the register, or its top digit.
    fn port(&self) -> Signal {
        let bits = self.register.width() / self.spec.folding.phases;
        self.register.slice(self.register.width() - bits, bits)
    }

    fn rotated(&self) -> Signal {
        self.register.shifted_in(&self.port())
    }

    /// The element that the register holds, in the last clock of a step.
    fn value(&self) -> Signal {
        self.rotated().slice(0, self.spec.columns.gf.bits)
    }
}
