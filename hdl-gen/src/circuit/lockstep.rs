//! Instances that run in step, and have their control only once.
//!
//! Synthesis merges equal registers, but not equal counters. So logic that is marked as
//! [`common`](Module::common) moves up, out of all the modules around it, and its ports lead there.

use std::rc::Rc;

use super::{Fields, Label, Module, Ports, Signal};

/// Makes the one instance of common logic from its inputs, and returns its outputs.
type Place = Rc<dyn Fn(&mut Module, &str, &[Signal]) -> Vec<Signal>>;

/// Common logic on its way up.
#[derive(Clone)]
pub(super) struct Lift {
    name: String,
    place: Place,
    /// Its inputs, and its outputs that are not constant.
    pub up: Vec<(Label, Signal)>,
    pub down: Vec<(Label, Signal)>,
}

/// `shape` with the next of `signals` in the place of each that is `open`.
fn filled<P: Ports>(shape: &P, signals: &[Signal], open: impl Fn(&Signal) -> bool) -> P {
    let mut signals = signals.iter();
    shape.replace(&Label::default(), &mut |_, signal| match open(signal) {
        true => signals.next().expect("a signal for each port").clone(),
        false => signal.clone(),
    })
}

impl Lift {
    /// The name of the port for one of its signals.
    pub fn port(&self, label: &Label) -> String {
        format!("{}_{}", self.name, label.name)
    }
}

impl Module {
    /// Makes `count` instances, whose [`common`](Self::common) logic always has the same inputs.
    pub fn lockstep<O>(
        &mut self,
        count: usize,
        instance: impl Fn(&mut Self, usize) -> O,
    ) -> Vec<O> {
        let before = self.design.lockstep.replace(count > 1);
        let one = |index| {
            self.lifts_met = Some(0);
            instance(self, index)
        };
        let outputs = (0..count).map(one).collect();
        self.design.lockstep.set(before);
        self.lifts_met = None;
        for Lift { name, place, up, down } in std::mem::take(&mut self.lifts) {
            self.section("Control that is the same for all of those.");
            let inputs: Vec<_> = up.into_iter().map(|(_, signal)| signal).collect();
            for ((_, wire), value) in down.iter().zip(place(self, &name, &inputs)) {
                self.drive(wire, &value);
            }
        }
        outputs
    }

    /// The logic of `body`: here, or among instances in [`lockstep`](Self::lockstep) as the module
    /// `name` beside them.
    pub fn common<I: Ports, O: Ports>(
        &mut self,
        [name, purpose]: [&str; 2],
        inputs: &I,
        body: impl FnOnce(&mut Module, I) -> O,
    ) -> O {
        if !self.design.lockstep.get() {
            return body(self, inputs.clone());
        }
        let part = self.define(name, purpose.into(), inputs, body);
        let (given, shape) = (inputs.clone(), part.outputs.clone());
        let varies = |signal: &Signal| !signal.is_constant();
        let down = Fields::of(&shape)
            .into_list()
            .into_iter()
            .filter(|(_, signal)| varies(signal))
            .collect();
        let place = Rc::new(move |m: &mut Module, name: &str, inputs: &[Signal]| {
            let wires = m.place(name, &part, &filled(&given, inputs, |_| true)).signals();
            let both = wires.into_iter().zip(part.outputs.signals());
            both.filter(|(_, inside)| varies(inside)).map(|(wire, _)| wire).collect()
        });
        let down =
            self.lift(Lift { name: name.into(), place, up: Fields::of(inputs).into_list(), down });
        filled(&shape, &down, varies)
    }

    /// Takes over common logic whose inputs are nets of this module. Returns its outputs.
    pub(super) fn lift(&mut self, mut lift: Lift) -> Vec<Signal> {
        let at = self.lifts_met.unwrap_or(self.lifts.len());
        self.lifts_met = self.lifts_met.map(|met| met + 1);
        if at == self.lifts.len() {
            // One module may have several instances with the same common logic.
            let alike = self.lifts.iter().filter(|other| Rc::ptr_eq(&other.place, &lift.place));
            if let twins @ 1.. = alike.count() {
                lift.name = format!("{}_{twins}", lift.name);
            }
            for (label, signal) in &mut lift.down {
                let (name, width) = (format!("{}_{}", lift.name, label.name), signal.width());
                *signal = match self.lifts_met {
                    Some(_) => self.forward(&format!("common_{name}"), width),
                    None => self.input(&name, width, label.meaning),
                };
            }
            self.lifts.push(lift);
        }
        self.lifts[at].down.iter().map(|(_, signal)| signal.clone()).collect()
    }
}
