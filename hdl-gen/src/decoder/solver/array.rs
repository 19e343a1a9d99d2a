//! The state of the solver: for each lane, lines that give an entry back one pass later.

use super::control::Control;
use super::feed::feed;
use super::lane::{Entry, Factors, lane};
use super::layout::Initial;
use super::schedule::Schedule;
use super::{Load, Spec, quotient, theta};
use crate::circuit::{Gate, Module, Ports, Signal, always};
use crate::gf::Factor;
use crate::logic::{Line, Lines, Taps};

pub(super) struct Array {
    /// The wires that the lanes drive.
    new_delta: Vec<Signal>,
    delta: Vec<Taps>,
    /// delta[i + 1] for each lane.
    above: Vec<Signal>,
    lines: Lines,
    /// The step before one of the pass that loads.
    clearing: Signal,
    /// The new delta is complete.
    complete: Signal,
}

impl Array {
    /// Takes from `initial` the entries that go straight into the lines.
    pub fn declare(
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        [initial, _]: &mut Initial,
    ) -> Self {
        let (solver, columns) = (&spec.folding, &spec.columns);
        let (lanes, slots, bits) = (solver.lanes, solver.slots, columns.gf.bits);
        m.section("The old entries are cleared one step before the load passes through them.");
        let clear = schedule.load.bit(0) | (&schedule.loading & !schedule.slot.top_bit());
        let clearing = m.wire("clearing", clear & &schedule.step);
        // Where there is a factor gamma, that is zero instead.
        let first_direct = match spec.load {
            Load::Parallel { gated } => Some(gated * lanes),
            _ => None,
        };
        let parallel = first_direct.is_some();
        let clear = (spec.divides && !parallel).then(|| clearing.clone());

        // The top lane can read the line of lane 0, unless something else needs what that clears.
        let early = slots > 2 && !columns.zero_locator;
        let direct = |at| first_direct.is_some_and(|first| at >= first);
        let loaded: Vec<_> = initial
            .extract_if(.., |start| direct(start.at) && !start.value.is_constant())
            .collect();
        let mut lines = Lines::new(schedule.moving());
        m.section("The entries of each lane. Each comes back one pass later.");
        let new_delta: Vec<_> =
            (0..lanes).map(|lane| m.forward(&format!("delta_{lane}_d"), bits)).collect();
        let complete = match spec.pipelined_lane {
            true => m.hold("stepped", &always(), &schedule.step),
            false => schedule.step.clone(),
        };
        let mut delta = Vec::new();
        while delta.len() < lanes {
            // The lines above that of lane 0 are alike, so they can share the words of a RAM.
            let (lane, in_ram) = (delta.len(), spec.delta_in_ram);
            let end = if in_ram && lane > 0 { lanes } else { lane + 1 };
            let name = &format!("delta_{lane}{}", if end > lane + 1 { "_up" } else { "" });
            let taps = if in_ram { 1 } else { slots };
            let mut line = Line { name, length: slots, taps, clear: clear.clone(), load: None };
            if lane == 0 && !early {
                line.taps = slots;
            } else if lane == 0 {
                // Lane 0 is above the top lane of the slot before, and so is read a step early.
                // The top entry of the last slot has zero above it.
                let wraps = schedule.before_turn();
                line.clear = Some(line.clear.map_or(wraps.clone(), |clear| clear | wraps));
                line.length -= 1;
            }
            if parallel {
                // Each goes one place too high, and the pass that loads moves it down.
                let entry = |age: usize| {
                    let above = (slots - age) * lanes + lane;
                    let found = loaded.iter().find(|start| start.at + 1 == above);
                    found.map_or(Signal::zeros(bits), |start| start.value.clone())
                };
                line.load = Some((schedule.at_begin(), (1..=line.length).map(entry).collect()));
            }
            let input = new_delta[lane..end].to_vec().pack();
            if spec.pipelined_lane {
                let newest = m.hold("newest_delta", &complete, &input);
                let rest = Line { length: line.length - 1, taps: line.taps - 1, ..line };
                let Taps { recent, output } = lines.delay(m, rest, &newest);
                delta.push(Taps { recent: [vec![newest], recent].concat(), output });
            } else {
                delta.extend(lines.delay(m, line, &input).split(bits));
            }
        }

        let wrapped = match slots {
            1 => Signal::zeros(bits),
            _ if early => delta[0].output.clone(),
            _ => {
                m.section(
                    "What the top lane reads: lane 0 of the next slot, and zero above the last.",
                );
                let next = slots.checked_sub(3).map_or(&new_delta[0], |age| &delta[0].recent[age]);
                let clear = Some(clear.iter().fold(schedule.before_turn(), |a, b| a | b));
                let line = Line { name: "wrapped", length: 1, taps: 1, clear, load: None };
                lines.delay(m, line, next).output
            }
        };
        let above = delta[1..].iter().map(|line| line.output.clone()).chain([wrapped]).collect();
        Self { new_delta, delta, above, lines, clearing, complete }
    }

    /// The new `delta[0]`: in the first slot of a pass if there is no time to wait, else in the second.
    pub fn discrepancy(&self, spec: &Spec) -> &Signal {
        let waits = spec.folding.slots > 1 && quotient::taking_slot(spec) == 1;
        if waits { &self.delta[0].recent[0] } else { &self.new_delta[0] }
    }

    /// Describes the iteration.
    pub fn run(
        &mut self,
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        (control, factors): (&Control, &Factors),
        [delta, theta]: Initial,
    ) {
        let mut delta_feed = feed(m, spec, schedule, "delta", delta);
        if spec.folding.is_preloaded() {
            m.section("The pass that loads is an iteration, so theta may take what is loaded too.");
            for (lane, (above, feed)) in self.above.iter_mut().zip(&mut delta_feed).enumerate() {
                let terms = feed.drain(..).chain([above.clone()]);
                *above = m.wire(
                    &format!("above_{lane}"),
                    Signal::combine(Gate::Or, above.width(), terms),
                );
            }
        }
        let theta_feed = (!theta.is_empty()).then(|| feed(m, spec, schedule, "theta", theta));
        let addressed = spec.addresses_theta().then(|| {
            theta::addressed(m, spec, (schedule, control), [&self.above, &self.new_delta])
        });
        for (index, delta_feed) in delta_feed.into_iter().enumerate() {
            m.section(format!("Lane {index}."));
            let (theta, new_theta) = match &addressed {
                Some(theta) => (theta[index].clone(), None),
                None => {
                    let (theta, new_theta) = self.theta_line(m, spec, index);
                    (theta, Some(new_theta))
                }
            };
            let mut theta_feed = theta_feed
                .as_ref()
                .map(|feeds| Signal::combine(Gate::Or, spec.columns.gf.bits, feeds[index].clone()));
            if spec.pipelined_lane {
                // It is not needed before the last clock of the step.
                theta_feed = m.hold("theta_feed", &always(), &theta_feed);
            }
            let entry = Entry {
                step: self.complete.clone(),
                swap: new_theta.is_some().then(|| control.swap.clone()),
                preparing: spec.columns.erasures.then(|| control.preparing.clone()),
                above: self.above[index].clone(),
                theta,
                delta_feed,
                theta_feed,
            };
            let updated = lane(m, spec, index, (factors.clone(), entry));
            m.drive(&self.new_delta[index], &updated.new_delta);
            if let Some((wire, value)) = new_theta.zip(updated.new_theta) {
                m.drive(&wire, &value);
            }
        }
    }

    /// The theta of a lane, and the wire for its new value.
    fn theta_line(&mut self, m: &mut Module, spec: &Spec, lane: usize) -> (Signal, Signal) {
        let (name, length) = (&format!("theta_{lane}"), spec.folding.slots);
        let input = m.forward(&format!("{name}_d"), spec.columns.gf.bits);
        let taps = if spec.theta_in_ram { 0 } else { length };
        let clear = (!spec.divides && !spec.columns.erasures).then(|| self.clearing.clone());
        (self.lines.delay(m, Line { name, length, taps, clear, load: None }, &input).output, input)
    }

    /// The entries of the result, each in the step after its slot.
    pub fn streamed(&self, spec: &Spec) -> Vec<Signal> {
        let entry = |at: usize| self.delta[at % spec.folding.lanes].recent[0].clone();
        spec.folding.result.clone().map(entry).collect()
    }

    /// The entries of the result where they stand, in the one step after the last of them is
    /// computed. `first` is entry 0, for which the line of lane 0 may have no room.
    pub fn in_place(&self, spec: &Spec, first: &Signal) -> Vec<Signal> {
        let (solver, last_slot) = (&spec.folding, spec.folding.last_slot());
        let entry = |at: usize| match at {
            0 if last_slot + 2 == solver.slots => first.clone(),
            _ => self.delta[at % solver.lanes].recent[last_slot - at / solver.lanes].clone(),
        };
        solver.result.clone().map(entry).collect()
    }

    /// Collects the entries of the result during the last pass. They stay until the next one.
    pub fn collect(
        &self,
        m: &mut Module,
        spec: &Spec,
        schedule: &Schedule,
        control: &Control,
        scales: &[Factor],
    ) -> Vec<Signal> {
        let (solver, step, gf) = (&spec.folding, &schedule.step, &spec.columns.gf);
        m.section("The result is collected one step behind the last pass.");
        let last_slot = solver.last_slot();
        let unloading = m.register("unloading", 1);
        m.remark(&unloading, "the newest entries belong to the result");
        let mut wanted = schedule.last_pass.clone();
        if last_slot + 1 < solver.slots {
            wanted =
                wanted & (schedule.slot.bit(0) | (&unloading & !schedule.slot.bit(last_slot + 1)));
        }
        m.update(&unloading, [(step.clone(), wanted)]);
        let at_zero = Signal::flag(spec.columns.zero_locator) & &control.swap;
        let at_zero = m.hold("error_at_zero", step, &at_zero);
        m.remark(&at_zero, "the last iteration is left out, which multiplies the locator by x");

        let depth = last_slot + 1 - solver.first_slot();
        let mut collected = Vec::new();
        for (lane, scale) in scales.iter().enumerate() {
            let mut entry = self.delta[lane].recent[0].clone();
            if spec.columns.zero_locator {
                let before = m.hold(&format!("before_{lane}"), step, &self.delta[lane].output);
                entry = at_zero.select(&before, &entry);
            }
            let entry = gf.apply(m, &format!("scaled_{lane}"), &entry, scale);
            let line = m.register(&format!("result_{lane}"), depth * gf.bits);
            m.update(&line, [(&unloading & step, line.shifted_in(&entry))]);
            collected.push(line.chunks(gf.bits));
        }
        let entry = |at: usize| collected[at % solver.lanes][last_slot - at / solver.lanes].clone();
        solver.result.clone().map(entry).collect()
    }
}
