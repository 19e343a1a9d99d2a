//! A decoder spends no power where it has nothing to do.

use std::collections::{BTreeSet, HashMap};

use alternant_hdl_gen::{Circuit, CircuitBlock, Options, Plan, Target, Waveform};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::plan;
use crate::variants::drawn;

/// The inputs of one clock: whether a beat is offered, whether it is the last, and its data.
type Clock = (bool, bool, Vec<u32>);

struct Rig {
    circuit: Circuit,
    block: CircuitBlock,
    beats: usize,
    latency: usize,
    rng: ChaCha8Rng,
}

impl Rig {
    /// A decoder that has been reset, and has settled.
    fn new(plan: &Plan) -> Self {
        let circuit = plan.decoder().unwrap();
        let (block, rng) = (CircuitBlock::new(&circuit, 1), ChaCha8Rng::seed_from_u64(0));
        let (beats, latency) = (plan.cycles_per_word(), plan.decoder_latency());
        let mut rig = Self { circuit, block, beats, latency, rng };
        rig.block.tick();
        rig.set("aresetn", &[1]);
        rig.set("m_axis_tready", &[1]);
        rig.set("s_axis_tkeep", &[u32::MAX; 4]);
        rig.drain();
        rig
    }

    fn set(&mut self, name: &str, value: &[u32]) {
        if let Some(port) = self.circuit.ports().iter().position(|port| port.name == name) {
            self.block.set(port, value);
        }
    }

    fn step(&mut self, (valid, last, data): Clock) {
        self.set("s_axis_tvalid", &[valid.into()]);
        self.set("s_axis_tlast", &[last.into()]);
        self.set("s_axis_tdata", &data);
        self.block.tick();
    }

    /// No beat is offered, and the other inputs are noise.
    fn idle(&mut self, clocks: usize) -> Vec<Clock> {
        let clock = |_| (false, self.rng.random(), self.rng.random::<[u32; 8]>().to_vec());
        (0..clocks).map(clock).collect()
    }

    /// The word of zeros, with an error in its first symbol if it is `wrong`.
    fn word(&self, wrong: bool) -> Vec<Clock> {
        let beat = |beat| (true, beat + 1 == self.beats, vec![(wrong && beat == 0).into()]);
        (0..self.beats).map(beat).collect()
    }

    fn drain(&mut self) {
        self.idle(self.latency + self.beats + 40).into_iter().for_each(|clock| self.step(clock));
    }

    /// The registers that change in these clocks, each with the instances above it.
    fn changes(&mut self, clocks: Vec<Clock>) -> BTreeSet<String> {
        let mut text = Vec::new();
        let mut waveform = Waveform::new(&mut text, &self.block);
        waveform.sample(&self.block, 0).unwrap();
        for (time, clock) in (1..).zip(clocks) {
            self.step(clock);
            waveform.sample(&self.block, time).unwrap();
        }
        drop(waveform);
        let (text, mut scopes, mut names) =
            (String::from_utf8(text).unwrap(), Vec::new(), HashMap::new());
        let (mut values, mut changed) = (HashMap::new(), BTreeSet::new());
        for line in text.lines() {
            let (value, id) = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["$scope", _, name, ..] => {
                    scopes.push(name);
                    continue;
                }
                ["$upscope", ..] => {
                    scopes.pop();
                    continue;
                }
                ["$var", _, _, id, name, ..] => {
                    names.insert(id, format!("{}.{name}", scopes.join(".")));
                    continue;
                }
                [value, id] if value.starts_with('b') => (value, id),
                [bit] if bit.starts_with(['0', '1']) => bit.split_at(1),
                _ => continue,
            };
            if values.insert(id, value).is_some_and(|before| before != value)
                && names[id].ends_with("_q")
            {
                changed.insert(names[id].clone());
            }
        }
        changed
    }
}

type Adjust = fn(&mut Options);

const DECODERS: &[(&str, usize, Adjust)] = &[
    ("rs:m=6,t=3", 1, |_| {}),
    ("rs:m=7,n=120,t=1", 1, |options| options.low_latency = true),
    ("rs:m=6,n=60,t=2", 6, |options| options.low_latency = true),
    ("rs:m=6,n=60,t=4", 15, |options| options.message_only = true),
    ("rs:m=6,n=60,t=2", 1, |options| options.erasures = true),
    ("rs:m=6,t=2", 2, |options| options.variable_length = true),
    ("rs:m=5,t=2,interleave=3", 1, |_| {}),
    ("rs:m=5,t=2,interleave=2", 4, |_| {}),
    ("bch:m=8,t=3,extended=true", 1, |_| {}),
    ("bch:m=7,t=3", 8, |_| {}),
    ("bch:m=6,t=2", 3, |options| options.errors_only = true),
    ("goppa:m=6,locators=all,goppa_poly=random,t=3", 1, |_| {}),
];

#[test]
fn no_register_of_an_empty_decoder_changes() {
    for (&(code, lanes, adjust), seed) in
        DECODERS.iter().flat_map(|own| (0..3).map(move |seed| (own, seed)))
    {
        let own = plan(code, lanes, adjust);
        let mut options = own.options().clone();
        options.variants = if seed > 0 { drawn(own.codes(), &options, seed) } else { Vec::new() };
        let mut rig = Rig::new(&Plan::of_set(own.codes(), &options).unwrap());
        let busy = rig.changes([rig.word(false), rig.word(true), rig.word(true)].concat());
        assert!(!busy.is_empty());
        rig.drain();
        let idle = rig.idle(40);
        assert_eq!(rig.changes(idle), BTreeSet::new(), "{code} {}", options.arguments().join(" "));
    }
}

#[test]
fn on_a_chip_clean_words_leave_the_solver_and_the_search_alone() {
    for (code, lanes) in [("g709-rs-255-239", 1), ("rs:m=6,n=60,t=2", 6), ("bch:m=8,t=3", 4)] {
        let plan = plan(code, lanes, |options| {
            (options.target, options.low_latency) = (Target::Asic, true)
        });
        let mut rig = Rig::new(&plan);
        let busy_parts = |rig: &mut Rig, wrong: bool| {
            let idle = rig.idle(rig.latency + rig.beats + 40);
            let changes = rig.changes([rig.word(wrong), rig.word(wrong), idle].concat());
            ["solver", "search"].map(|part| changes.iter().any(|name| name.contains(part)))
        };
        assert_eq!(busy_parts(&mut rig, false), [false; 2], "{code}");
        assert_eq!(busy_parts(&mut rig, true), [true; 2], "{code}");
        assert_eq!(busy_parts(&mut rig, false), [false; 2], "{code}");
    }
}
