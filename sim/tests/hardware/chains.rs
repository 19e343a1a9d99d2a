//! Cores and a stage that only this file knows, chained into one top.

use std::fs;
use std::process::Command;

use alternant_bundle::top_bundle;
use alternant_hdl_gen::unstable::{
    Beat, Chain, Link, Module, Ready, Sideband, Signal, Stage, Stream,
};
use alternant_hdl_gen::{LaneOrder, Options, Packet, Plan, ResetStyle, StreamTop};
use alternant_sim::{Batch, Difference, Error, Report, Simulator, Stimulus, verify_top};

use crate::{plan, settings};

const CODE: &str = "rs:m=4,n=14,k=10";
const LANES: usize = 3;
const SYMBOL_BITS: usize = 4;

/// A channel that damages the i-th packet after a reset at the first i mod 8 of its positions.
#[derive(Clone, Copy)]
struct Channel {
    /// Each with the value that is added there.
    errors: [(usize, u32); 7],
    /// It marks the first of them as erased.
    erases: bool,
    /// The faults of a circuit: it never waits for its output, or a reset does not clear its count.
    overruns: bool,
    keeps_count: bool,
}

const CHANNEL: Channel = Channel {
    errors: [(13, 1), (0, 9), (7, 15), (4, 2), (5, 6), (11, 8), (2, 3)],
    erases: false,
    overruns: false,
    keeps_count: false,
};

impl Channel {
    fn circuit(self, m: &mut Module, input: Stream<Sideband>) -> Stream<Sideband> {
        let (beat, beside) = (*input.forward).clone();
        let (free, back) = (m.forward("free", 1), Ready::wire(m, "output"));
        let take = m.wire("take", &free & &beat.valid);
        let ends = m.wire("ends", &take & &beat.last);
        let beats = m.state("beats", Signal::zeros(4));
        m.update(&beats, [(ends.clone(), Signal::zeros(4)), (take, beats.incremented())]);
        let packets = match self.keeps_count {
            true => m.register("packets", 3),
            false => m.state("packets", Signal::zeros(3)),
        };
        m.update(&packets, [(ends, packets.incremented())]);

        let mut symbols = beat.symbols.chunks(SYMBOL_BITS);
        let mut erased = vec![Signal::flag(false); LANES];
        for (index, (position, value)) in self.errors.into_iter().enumerate() {
            let lane = position % LANES;
            let used = beat.keep.as_ref().map_or(Signal::flag(true), |keep| keep.bit(lane));
            let hit = beats.is(position / LANES) & !packets.below(index + 1) & used;
            let error = Signal::constant(SYMBOL_BITS, value as usize).gated(&hit);
            symbols[lane] = &symbols[lane] ^ error;
            if index == 0 {
                erased[lane] = hit;
            }
        }
        let beside = Sideband { erased: self.erases.then(|| Signal::concat(erased)), ..beside };
        let damaged =
            input.forward.with((Beat { symbols: Signal::concat(symbols), ..beat }, beside));
        let forward = m.pipe_if("out", &free, &damaged);
        m.drive(&free, &(!&forward.0.valid | &back.ready | Signal::flag(self.overruns)));
        input.answer(m, &Ready { ready: free });
        Link { forward, back }
    }

    fn model(self) -> impl FnMut(Packet) -> Packet + Clone + Send + Sync {
        let mut packets = 0;
        move |mut packet| {
            for (index, &(position, value)) in self.errors[..packets % 8].iter().enumerate() {
                if let Some(symbol) = packet.symbols.get_mut(position) {
                    *symbol ^= value;
                    packet.erasures.extend((self.erases && index == 0).then_some(position));
                }
            }
            packets += 1;
            packet
        }
    }
}

fn stage(circuit: Channel, model: Channel) -> Stage<'static> {
    Stage::new("channel", "Adds errors.", move |m, input| circuit.circuit(m, input), model.model())
}

fn core(code: &str, adjust: impl FnOnce(&mut Options)) -> Plan {
    plan(code, LANES, adjust)
}

fn link(plan: &Plan, stage: Stage) -> StreamTop {
    Chain::new("link").encoder(plan).stage(stage).decoder(plan).build().unwrap()
}

fn run(top: &StreamTop, simulator: Simulator) -> Result<Report, Error> {
    verify_top(top, &settings(simulator, Stimulus::Random(Some(200))), |_| {})
}

/// Whether the bench of the top's bundle passes in Icarus, and what it prints.
fn bench(top: &StreamTop) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    for file in top_bundle(top).unwrap() {
        let path = folder.path().join(file.name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, file.text).unwrap();
    }
    let script = "iverilog -g2001 -Wall -o tb.vvp -f link.f tb/link_tb.v && vvp tb.vvp";
    let run = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&run.stderr), "");
    (run.status.success(), String::from_utf8(run.stdout).unwrap())
}

#[track_caller]
fn assert_bench_passes(top: &StreamTop) {
    let (passed, output) = bench(top);
    assert!(passed && output.ends_with("match the model\nPASS\n"), "{output}");
}

#[test]
fn an_encoder_a_channel_and_a_decoder_are_verified_as_one_top() {
    let plan = core(CODE, |_| {});
    let top = link(&plan, stage(CHANNEL, CHANNEL));
    assert_eq!(top.circuit().diagram(), [["in", "encoder", "channel", "decoder", "out"]]);
    let latency = (plan.encoder_latency() + 1 + plan.decoder_latency()) as u64;
    for simulator in [Simulator::Builtin, Simulator::Verilator] {
        let report = run(&top, simulator).unwrap_or_else(|error| panic!("{simulator}: {error}"));
        assert_eq!((&*report.module, report.latency), ("link_top", Some(latency)));
        assert_eq!(report.cycles_per_word, Some(5));
        let Report { words, corrected, failed, misframed, resets, .. } = report;
        assert!(words >= 200 && [corrected, failed, misframed, resets].iter().all(|&n| n >= 5));
    }
    assert_bench_passes(&top);
}

#[test]
fn errors_within_the_radius_leave_the_message_as_it_was() {
    let top = link(&core(CODE, |own| own.message_only = true), stage(CHANNEL, CHANNEL));
    let (mut model, message) = (top.model(), (1..=10).collect::<Vec<_>>());
    for errors in 0..=2 {
        let answer = model.answer(Packet::new(message.clone())).unwrap();
        assert_eq!((&answer.symbols, answer.verdict.unwrap().changed), (&message, errors));
    }
    assert_ne!(model.answer(Packet::new(message.clone())).unwrap().symbols, message);

    let mut batch = Batch::default();
    batch.messages = vec![message];
    let listed = settings(Simulator::Builtin, Stimulus::Listed(vec![batch]));
    let report = verify_top(&top, &listed, |_| {}).unwrap();
    assert_eq!((report.words, report.corrected), (2, 1));
}

#[test]
fn a_wrong_stage_or_a_wrong_model_is_caught() {
    let plan = core(CODE, |_| {});
    let difference = |top: &StreamTop| match run(top, Simulator::Builtin) {
        Err(Error::Mismatch(mismatch)) => mismatch.difference,
        other => panic!("{other:?}"),
    };
    // Only a word that fails shows this value.
    let mut other = CHANNEL;
    other.errors[4].1 ^= 1;
    for (circuit, model) in [(other, CHANNEL), (CHANNEL, other)] {
        let top = link(&plan, stage(circuit, model));
        assert!(matches!(difference(&top), Difference::Symbol { .. }));
        let (passed, output) = bench(&top);
        assert!(!passed && output.contains("wrong m_axis_tdata"), "{output}");
    }
    let top = link(&plan, stage(Channel { keeps_count: true, ..CHANNEL }, CHANNEL));
    assert!(matches!(difference(&top), Difference::Symbol { .. } | Difference::Status { .. }));
    // Only back-pressure that fills the decoder shows this fault.
    let top = link(&plan, stage(Channel { overruns: true, ..CHANNEL }, CHANNEL));
    assert!(matches!(run(&top, Simulator::Builtin), Err(Error::Mismatch(at)) if at.word > 40));
}

#[test]
fn other_chains_and_options_are_verified_too() {
    let channel = || stage(CHANNEL, CHANNEL);
    let erasing = Channel { erases: true, ..CHANNEL };
    let varying = core(CODE, |own| {
        (own.variable_length, own.erasures, own.reset) = (true, true, ResetStyle::SyncHigh)
    });
    let early = core("rs:m=4,n=7,k=3,interleave=3", |own| {
        (own.low_latency, own.lane_order) = (true, LaneOrder::MsbFirst)
    });
    let set = core("rs:m=4,n=15,k=11 + rs:m=4,n=9,k=7", |_| {});
    let outer = core("rs:m=4,n=10,k=6", |_| {});
    let inner = core(CODE, |own| own.message_only = true);
    let marked = core(CODE, |own| own.erasures = true);
    let chain = || Chain::new("link");
    let chains = [
        chain().encoder(&varying).stage(stage(erasing, erasing)).decoder(&varying),
        chain().encoder(&early).stage(channel()).decoder(&early),
        chain().encoder(&set).stage(channel()).decoder(&set),
        chain().encoder(&outer).encoder(&inner).stage(channel()).decoder(&inner).decoder(&outer),
        chain().encoder(&inner).stage(channel()),
        chain().decoder(&marked).stage(channel()),
    ];
    for (index, chain) in chains.into_iter().enumerate() {
        let top = chain.build().unwrap();
        let report =
            run(&top, Simulator::Builtin).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert!(report.latency.is_some() && report.cycles_per_word.is_some(), "{index}");
        // Only the concatenated code has a decoder that leaves gaps before another core.
        assert_eq!(top.guarantees().exact_latency, index != 3);
        assert_bench_passes(&top);
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    let good = core(CODE, |_| {});
    let (wider, longer) = (plan(CODE, 4, |_| {}), core("rs:m=4,n=15,k=11", |_| {}));
    let other_reset = core(CODE, |own| own.reset = ResetStyle::AsyncLow);
    let early = core(CODE, |own| own.low_latency = true);
    let messages = core(CODE, |own| own.message_only = true);
    let programmable = core(CODE, |own| own.programmable = true);
    let named = |name| Stage::new(name, "Does nothing.", |_, input| input, |packet| packet);
    let narrow = |_: &mut Module, Link { forward, back }: Stream<Sideband>| {
        let cut =
            |(beat, beside): (Beat, _)| (Beat { symbols: beat.symbols.resize(8), ..beat }, beside);
        Link { forward: forward.map(cut), back }
    };
    let erasing = || stage(Channel { erases: true, ..CHANNEL }, CHANNEL);
    let sender = || Chain::new("link").encoder(&good);
    let cases = [
        (Chain::new("link"), "has to begin with an encoder or a decoder"),
        (Chain::new("link").stage(named("a")).decoder(&good), "has to begin with"),
        (Chain::new("1 link").encoder(&good), "\"1 link\" is no Verilog identifier"),
        (sender().stage(named("")), "\"\" is no Verilog identifier"),
        (sender().stage(named("encoder_skid")), "encoder_skid clashes with encoder"),
        (sender().stage(named("a")).stage(named("a")), "a clashes with a"),
        (
            sender().decoder(&wider),
            "encoder gives beats of 3 x 4 bits, and decoder takes beats of 4 x 4",
        ),
        (sender().decoder(&longer), "packets of 14 symbols, and decoder takes packets of 15"),
        (sender().decoder(&other_reset), "encoder and decoder differ in --reset"),
        (Chain::new("link").decoder(&messages).encoder(&good), "leaves gaps in its packets"),
        (sender().decoder(&programmable), "decoder cannot have --programmable"),
        (sender().decoder(&early).stage(named("a")), "decoder cannot have --low-latency"),
        (sender().stage(erasing()).decoder(&good), "decoder was planned without --erasures"),
        (sender().stage(erasing()), "channel marks erasures, and no decoder follows it"),
        (
            sender().stage(Stage::new("cut", "Drops a lane.", narrow, |packet| packet)),
            "cut gives 8 bits of `symbols`, and its stream has 12",
        ),
    ];
    for (chain, message) in cases {
        let error = chain.build().err().expect(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_answer_that_the_stream_cannot_carry_is_an_error_of_the_model() {
    type Fault = fn(&mut Packet);
    let faults: [(Fault, _); 4] = [
        (|packet| packet.symbols.push(0), "gives 15 symbols for a packet of 14"),
        (|packet| packet.symbols[0] = 16, "gives a symbol of more than 4 bits"),
        (|packet| packet.erasures.push(14), "marks a position past the end of the packet"),
        (|packet| packet.number = 1, "changes the number of the packet's code"),
    ];
    let plan = core(CODE, |_| {});
    for (fault, problem) in faults {
        let model = move |mut packet| {
            fault(&mut packet);
            packet
        };
        let top = link(&plan, Stage::new("wires", "Does nothing.", |_, input| input, model));
        let message = format!("the model of the stage wires {problem}");
        assert_eq!(run(&top, Simulator::Builtin).unwrap_err().to_string(), message);
        assert_eq!(top_bundle(&top).unwrap_err().to_string(), message);
    }
}
