//! Cuts a chain of steps into stages of about the same depth.
//!
//! A core is described twice. The rehearsal notes the depth of each step, and the second time
//! registers stand between some of them.

use std::collections::HashMap;

use crate::circuit::{Module, Signal};

/// A signal, and how many registers it has passed.
#[derive(Clone)]
pub(super) struct Value {
    name: String,
    signal: Signal,
    stage: usize,
}

pub(super) struct Stages {
    /// The levels of LUTs of each step so far.
    depths: Vec<usize>,
    /// The registers after each step.
    cuts: Vec<usize>,
    stage: usize,
    enable: Signal,
    /// The register after each signal that has one.
    registers: HashMap<Signal, Signal>,
}

impl Stages {
    pub fn rehearsal() -> Self {
        Self {
            depths: Vec::new(),
            cuts: Vec::new(),
            stage: 0,
            enable: Signal::flag(true),
            registers: HashMap::new(),
        }
    }

    /// The same steps with `count` registers, so that the deepest stage is as shallow as can be. The
    /// user's own registers are taken to stand at both ends. Registers to spare go to the outputs.
    pub fn balanced(self, m: &mut Module, count: usize) -> Self {
        let cuts_within = |limit: usize| {
            let (mut cuts, mut depth) = (vec![0; self.depths.len()], 0);
            for (step, &own) in self.depths.iter().enumerate() {
                if depth > 0 && own > 0 && depth + own > limit {
                    (cuts[step - 1], depth) = (1, 0);
                }
                depth += own;
            }
            cuts
        };
        let used = |cuts: &Vec<usize>| cuts.iter().sum::<usize>();
        let mut cuts =
            (1..).map(cuts_within).find(|cuts| used(cuts) <= count).expect("one stage fits");
        let (last, spare) = (cuts.len() - 1, count - used(&cuts));
        cuts[last] += spare;
        let enable = (count > 0)
            .then(|| m.input("enable", 1, "the pipeline moves on; else it keeps its words"));
        Self { cuts, enable: enable.unwrap_or(self.enable), ..Self::rehearsal() }
    }

    /// Ends a step of so many `levels`.
    pub fn step(&mut self, levels: usize) {
        self.stage += self.cuts.get(self.depths.len()).unwrap_or(&0);
        self.depths.push(levels);
    }

    /// A result of the current step.
    pub fn put(&self, m: &mut Module, name: &str, signal: Signal) -> Value {
        Value { name: name.into(), signal: m.wire(name, signal), stage: self.stage }
    }

    /// The same where it is the last of a step of so many `levels`.
    pub fn end(&mut self, m: &mut Module, name: &str, signal: Signal, levels: usize) -> Value {
        let value = self.put(m, name, signal);
        self.step(levels);
        value
    }

    /// `value` in the current step.
    pub fn get(&mut self, m: &mut Module, value: &Value) -> Signal {
        (value.stage..self.stage).fold(value.signal.clone(), |signal, stage| {
            let name = format!("{}_stage_{}", value.name, stage + 1);
            let register = || m.hold(&name, &self.enable, &signal);
            self.registers.entry(signal.clone()).or_insert_with(register).clone()
        })
    }
}

impl Value {
    pub fn width(&self) -> usize {
        self.signal.width()
    }
}
