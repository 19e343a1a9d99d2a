//! The cores on a bus, and links: drawn ones against the model, and broken ones against the checks.

use std::cell::Cell;

use alternant_hdl_gen::{Error, LinePlan, LinkUnit, Options};
use alternant_ref_model::Code;
use alternant_sim::{self as sim, Difference, Report, Simulator, Stimulus, verify_line};
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestCaseError;

use crate::cases::{CORES, Case, Mix, few_lanes, framed, of_codes};
use crate::families::{Family, any_family};
use crate::frames::{Chances, NONE};
use crate::printed::Printed;
use crate::property::{for_each_drawn, share_of};
use crate::settings;
use crate::share::{Share, share};

/// The options that join a line. A limit on the latency has a test of its own, as it is that of the whole top.
const ON_A_LINE: Mix = Mix {
    lanes: few_lanes,
    msb_first: 0.0,
    byte_lanes: 0.0,
    max_latency: 0.0,
    solver_cycles: 0.0,
    variants: 0.0,
    message_only: 0.3,
    frames: Chances {
        radius: 0.1,
        parity_at: 0.2,
        mask: 0.2,
        punctured: 0.2,
        bit_order: 0.3,
        interleave: 0.3,
        ..NONE
    },
    ..CORES
};

pub fn line_plan(code: &str, adjust: impl FnOnce(&mut Options)) -> LinePlan {
    let mut options = Options::default();
    adjust(&mut options);
    LinePlan::new(&code.parse().unwrap(), &options)
        .unwrap_or_else(|error| panic!("{code}: {error}"))
}

fn verified(plan: &LinePlan, simulator: Simulator, words: usize) -> Vec<Report> {
    let reports = verify_line(plan, &settings(simulator, Stimulus::Random(Some(words))), |_| {});
    reports.unwrap_or_else(|error| panic!("{}: {error}", plan.code().to_inline()))
}

/// Codes whose cores are small, so that the time goes into what stands around them.
fn small() -> Family {
    let rs = (3..=8_usize, share(), 2..=6_usize).prop_map(|(m, k, checks)| {
        let k = k.of(1..=((1 << m) - 1 - checks).min(24));
        format!("rs:m={m},n={},k={k}", k + checks)
    });
    let bch = (1..=2_usize, 8..=48_usize).prop_map(|(t, k)| format!("bch:m=6,t={t},k={k}"));
    prop_oneof![3 => rs, 1 => bch].boxed()
}

fn frame_symbols(code: &Code) -> usize {
    code.n() * code.frame().interleave()
}

/// A code with link keys.
fn link() -> impl Strategy<Value = Code> {
    let marker = (weighted(0.8), vec(any::<u8>(), 1..=5));
    let scrambler = (weighted(0.6), 2..=16_usize, share(), share());
    let branches = (weighted(0.4), share(), 1..=3_usize);
    let packets = Just("rs:m=8,n=192,k=188,packets=dvb".parse::<Code>().unwrap());
    let codes = prop_oneof![9 => framed(small(), ON_A_LINE), 1 => packets];
    (codes, marker, scrambler, branches).prop_filter_map(
        "the model refuses the link",
        |(
            code,
            (has_marker, marker),
            (scrambles, degree, taps, seed),
            (interleaves, count, step),
        )| {
            let (mut text, mut period) = (code.to_inline(), frame_symbols(&code));
            if has_marker && code.link().is_none() {
                text += &format!(",sync={marker:?}");
                period += 8 * marker.len() / code.symbol_bits();
            }
            if scrambles {
                let [taps, seed] = [taps, seed].map(|own| own.of(1..=(1 << degree) - 1));
                text += &format!(",scrambler={},scrambler_seed={seed}", 1 << degree | taps | 1);
            }
            let counts: Vec<_> = (2..=12).filter(|&count| period.is_multiple_of(count)).collect();
            if interleaves && !counts.is_empty() {
                text +=
                    &format!(",convolutional=[{},{step}]", counts[count.of(0..=counts.len() - 1)]);
            }
            text.replace(' ', "").parse().ok().filter(|code: &Code| code.link().is_some())
        },
    )
}

/// Puts the cores of a case on a bus: mostly a narrow one, and at most the `widest` or a whole message.
fn on_a_bus(mut case: Case, bits: Share, widest: usize) -> Case {
    let code = &case.codes[0];
    let most = widest.min(code.k() * code.frame().interleave() * code.symbol_bits());
    let narrow = most.min(3 * code.symbol_bits() + 8);
    (case.options.bus, case.options.parallel) =
        (Some(bits.among(&[(2, 1..=narrow), (1, narrow..=most)])), 1);
    case
}

fn check(count: u32, stream: u8, words: usize, cases: impl Strategy<Value = Case>) {
    let resets = Cell::new(0);
    for_each_drawn(count, stream, &cases.prop_map(|case| Case { words, ..case }), |case| {
        let plan = match LinePlan::new(&case.codes[0], &case.options) {
            Err(Error::Conflict { .. }) => return Err(TestCaseError::reject("no core has this")),
            plan => plan?,
        };
        let mut settings = settings(case.simulator, Stimulus::Random(Some(case.words)));
        settings.seed = case.seed;
        for report in verify_line(&plan, &settings, |_| {})? {
            prop_assert!(case.options.bus.is_none() || report.cycles_per_word.is_some());
            resets.set(resets.get() + report.resets);
        }
        Ok(vec![Printed::from(&plan)])
    });
    assert!(
        resets.get() >= u64::from(share_of(count)),
        "only {} runs were cut off by a reset",
        resets.get()
    );
}

#[test]
fn buses_of_any_width() {
    let mix = Mix { frames: Chances { data_bits: 0.15, ..ON_A_LINE.frames }, ..ON_A_LINE };
    let codes = framed(prop_oneof![3 => small(), 1 => any_family()].boxed(), mix);
    let cases = (of_codes(codes.prop_map(|code| vec![code]), mix), share(), weighted(0.5));
    let cases = cases.prop_map(|(mut case, bits, three_ways)| {
        case.options.variants.extend(three_ways.then(|| "gearbox=three-way".to_owned()));
        on_a_bus(case, bits, 96)
    });
    check(80, 120, 24, cases);
}

#[test]
fn links_with_any_keys() {
    let cases = (of_codes(link().prop_map(|code| vec![code]), ON_A_LINE), weighted(0.5), share());
    let cases =
        cases.prop_map(|(case, bus, bits)| if bus { on_a_bus(case, bits, 32) } else { case });
    check(40, 121, 30, cases);
}

#[test]
fn each_stage_of_a_link_alone() {
    let units = [
        ("dvb-link", LinkUnit::Randomizer, 3),
        ("dvb-link", LinkUnit::Derandomizer, 1),
        ("dvb-link", LinkUnit::Synchronizer, 2),
        ("dvb-link", LinkUnit::Interleaver, 4),
        ("dvb-link", LinkUnit::Deinterleaver, 1),
        ("rs:m=5,n=30,k=24,scrambler=0x1a9,scrambler_seed=0x35", LinkUnit::Scrambler, 4),
        ("rs:m=5,n=30,k=24,sync=[0xeb,0x90]", LinkUnit::SyncInserter, 3),
        ("rs:m=5,n=30,k=24,sync=[0xeb,0x90],bit_order=lsb-first", LinkUnit::Synchronizer, 4),
    ];
    for (code, unit, lanes) in units {
        let plan =
            line_plan(code, |options| (options.link_unit, options.parallel) = (Some(unit), lanes));
        assert_eq!(verified(&plan, Simulator::Builtin, 9).len(), 1);
        Printed::from(&plan).compile().unwrap();
    }
}

#[test]
fn the_links_of_standards_in_verilator() {
    for (code, bus, lost) in [("dvb-link", None, 24), ("ccsds-tm-link:k=40", Some(66), 3)] {
        let plan = line_plan(code, |options| options.bus = bus);
        assert!(plan.lock_rule().unwrap().lost_frames <= lost);
        let receiver = verified(&plan, Simulator::Verilator, 100).pop().unwrap();
        assert!(
            receiver.corrected > 0 && receiver.failed > 0 && receiver.cycles_per_word.is_some()
        );
    }
}

#[test]
fn a_limit_on_the_latency_is_that_of_the_whole_top() {
    let (code, mut options) = ("rs:m=6,n=40,k=32".parse().unwrap(), Options::default());
    options.bus = Some(20);
    let free = LinePlan::new(&code, &options).unwrap().decoder_latency();
    options.max_latency = Some(0);
    let Err(Error::Latency { least, .. }) = LinePlan::new(&code, &options) else {
        panic!("0 is too few")
    };
    options.max_latency = Some(least);
    let plan = LinePlan::new(&code, &options).unwrap();
    assert!(
        least < free && verified(&plan, Simulator::Builtin, 3)[1].latency.unwrap() <= least as u64
    );
    options.max_latency = Some(least - 1);
    assert!(LinePlan::new(&code, &options).is_err());
}

/// What `verify` finds if the wire with this name in `module` has another value.
fn difference(plan: &LinePlan, words: usize, [module, wire, value]: [&str; 3]) -> Difference {
    let mut rtl = plan.rtl();
    let file =
        rtl.iter_mut().find(|file| file.name == format!("{}_{module}.v", plan.name())).unwrap();
    let start = file.text.find(&format!(" {wire} =")).unwrap() + wire.len() + 3;
    let end = start + file.text[start..].find(';').unwrap();
    file.text.replace_range(start..end, &value.replace("OLD", &file.text[start..end]));
    let mut settings = settings(Simulator::Verilator, Stimulus::Random(Some(words)));
    settings.rtl = Some(rtl);
    match verify_line(plan, &settings, |_| {}) {
        Err(sim::Error::Mismatch(mismatch)) => mismatch.difference,
        other => panic!("{other:?}"),
    }
}

/// The code has its full length, so a word that has slipped by a symbol or is inverted is a codeword again.
#[test]
fn a_receiver_that_trusts_every_frame_or_never_lets_go_is_caught() {
    let plan = line_plan("rs:m=5,n=31,k=11,sync=[0x1a,0xcf,0xfc,0x1d]", |_| {});
    assert!(matches!(
        difference(&plan, 48, ["trust", "trusted", "1'b1"]),
        Difference::NotSent { .. }
    ));
    assert!(matches!(
        difference(&plan, 48, ["line_sync", "lets_go", "1'b0"]),
        Difference::Lost { .. }
    ));
}

#[test]
fn a_gearbox_that_makes_the_bus_wait_is_caught() {
    let plan = line_plan("rs:n=15,k=11", |options| options.bus = Some(7));
    let fault = ["input_gearbox", "fits", "(OLD) & !(give & ends_frame)"];
    assert_eq!(difference(&plan, 12, fault), Difference::Stall);
}
