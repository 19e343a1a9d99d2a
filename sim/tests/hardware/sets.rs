//! Several codes in one core.

use alternant_hdl_gen::{CircuitBlock, Options, Plan, SourceFile, Unit};
use alternant_ref_model::{Code, Received};
use alternant_sim::{Batch, Difference, Error, Simulator, Stimulus, verify};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::cases::{CORES, Mix, framed, of_codes};
use crate::families::Family;
use crate::frames::{Chances, NONE};
use crate::property::check_cases;
use crate::share::{Share, share};
use crate::{assert_matches, plan, settings};

/// Most have the same roots, and so share a datapath.
fn rs(m: usize, keys: String) -> Family {
    let code = move |(parity, length, roots): (usize, Share, usize)| {
        let n = length.among(&[
            (1, (1 << m) - 1..=(1 << m) - 1),
            (1, (1 << m) - 4..=(1 << m) - 1),
            (2, 9..=(1 << m) - 1),
        ]);
        format!("rs:m={m},n={n},k={},first_root={}{keys}", n - parity, [1, 1, 1, 0][roots])
    };
    (2..=8_usize, share(), 0..4_usize).prop_map(code).boxed()
}

/// Some are in another field.
fn bch(m: usize, keys: String) -> Family {
    let code = move |(t, k, kind): (usize, usize, usize)| {
        let (m, first_root) = [(m, 1), (m, 1), (m, 1), (m + 1, 1), (m, 0)][kind];
        format!("bch:m={m},t={t},k={k},first_root={first_root}{keys}")
    };
    (1..=4_usize, 1..=30_usize, 0..5_usize).prop_map(code).boxed()
}

/// Sets of codes that have the `interleave` in common.
pub fn check(count: u32, stream: u8, interleave: usize, mix: Mix) {
    let keys = format!(",interleave={interleave}");
    let families = [rs(4, keys.clone()), rs(5, keys.clone()), bch(5, keys.clone()), bch(6, keys)];
    let sets = prop::strategy::Union::new(families.map(|family| vec(framed(family, mix), 2..=5)));
    check_cases(count, stream, &of_codes(sets, mix), mix);
}

#[test]
fn random_sets() {
    let mix = Mix { erasures: 0.3, message_only: 0.3, ..CORES };
    check(16, 80, 1, mix);
    check(8, 81, 1, Mix { variable_length: 1.0, ..mix });
}

#[test]
fn random_sets_with_frame_keys() {
    let frames =
        Chances { radius: 0.2, parity_at: 0.2, mask: 0.3, punctured: 0.15, data_bits: 0.2, ..NONE };
    let mix = Mix { frames, message_only: 0.3, extended: 0.15, solver_cycles: 0.0, ..CORES };
    check(10, 82, 1, mix);
    check(4, 83, 3, mix);
    check(
        2,
        84,
        2,
        Mix { frames: NONE, extended: 0.0, variable_length: 1.0, erasures: 0.5, ..mix },
    );
}

#[test]
fn the_datapaths_that_small_codes_do_not_reach() {
    type Set = fn(&mut Options);
    let cases: [(&str, usize, Set); 4] = [
        ("rs:m=7,n=127,t=1..3", 1, |_| {}),
        ("bch:m=9,k=200,t=2..4", 1, |options| options.low_latency = true),
        ("rs:m=8,n=64,t=10 + rs:m=8,n=62,t=7", 16, |_| {}),
        ("bch:m=7,k=24,t=1..3,invert=true", 16, |options| options.bytes = true),
    ];
    for (codes, lanes, set) in cases {
        let settings = settings(Simulator::Builtin, Stimulus::Random(Some(40)));
        assert!(assert_matches(&plan(codes, lanes, set), &settings)[1].corrected > 0, "{codes}");
    }
}

/// `verify` does not time words that are too short for the full rate, as the second and third are.
#[test]
fn a_short_code_of_variable_length_has_the_latency_that_is_promised() {
    let (codes, lanes) = ("rs:m=8,n=255,k=252 + rs:m=8,n=34,k=29 + rs:m=8,n=47,k=41", 22);
    let plan = plan(codes, lanes, |options| options.variable_length = true);
    let circuit = plan.decoder().unwrap();
    let port = |name| circuit.ports().iter().position(|port| port.name == name).unwrap();
    for (number, member) in (0..).zip(plan.members()) {
        let mut block = CircuitBlock::new(&circuit, 1);
        block.set(port("m_axis_tready"), &[1]);
        block.set(port("s_axis_tid"), &[number]);
        for clock in 0..100 {
            block.set(port("aresetn"), &[(clock >= 4).into()]);
            block.tick();
        }
        let latency = (0..200).position(|clock| {
            let left = member.code.n().saturating_sub(clock * lanes);
            block.set(port("s_axis_tvalid"), &[(left > 0).into()]);
            block.set(port("s_axis_tlast"), &[(left <= lanes).into()]);
            block.set(port("s_axis_tkeep"), &[(1 << left.min(lanes)) - 1]);
            block.settle();
            let is_out = block.get(port("m_axis_tvalid")) == [1];
            block.tick();
            is_out
        });
        assert_eq!(latency, Some(member.decoder_latency), "code {number}");
    }
}

/// Words of zeros with so many errors, each for a number.
fn listed(words: &[(usize, usize)]) -> Stimulus {
    let batch = |&(number, errors): &(usize, usize)| {
        let mut batch = Batch::default();
        let symbols = (0..15).map(|at| u32::from(at < errors)).collect();
        (batch.number, batch.received) = (number, vec![Received { symbols, erasures: Vec::new() }]);
        batch
    };
    Stimulus::Listed(words.iter().map(batch).collect())
}

#[test]
fn a_number_outside_the_set_is_flagged_and_harms_no_other_word() {
    let plan = plan("rs:n=15,t=1..3", 1, |_| {});
    let settings = settings(Simulator::Builtin, listed(&[(3, 0), (0, 1), (3, 1), (2, 3), (1, 2)]));
    let report = verify(&plan, &settings, |_| {}).unwrap().remove(0);
    // Each goes through twice.
    assert_eq!((report.corrected, report.failed), (6, 4));
}

#[test]
fn a_wrong_number_on_the_output_is_found() {
    let plan = plan("rs:n=15,t=1..2", 1, |_| {});
    let broken = |file: SourceFile| SourceFile {
        text: file.text.replace("assign m_axis_tid = ", "assign m_axis_tid = !"),
        ..file
    };
    let mut settings = settings(Simulator::Verilator, listed(&[(1, 1)]));
    settings.rtl = Some(plan.rtl().into_iter().map(broken).collect());
    let Err(Error::Mismatch(mismatch)) = verify(&plan, &settings, |_| {}) else {
        panic!("it passed")
    };
    assert_eq!(mismatch.difference, Difference::Code { hardware: 0, model: 1 });
}

#[test]
fn a_refusal_says_which_codes_and_why() {
    type Set = fn(&mut Options);
    let cases: [([&str; 2], Set, &str); 5] = [
        (
            ["rs:n=15,k=9", "rs:n=31,k=9"],
            |_| {},
            "code 0 (rs-15-9) and code 1 (rs-31-9) cannot share a core: their symbols have 4 and 5 bits",
        ),
        (["bch:m=4,t=1", "goppa:m=4,locators=all,goppa_poly=random,t=2"], |_| {}, "is `goppa`"),
        (["rs:n=15,k=9", "rs:n=15,k=7,interleave=2"], |_| {}, "`interleave` is 1 and 2"),
        (
            ["rs:n=15,k=9", "rs:m=4,n=7,k=3"],
            |options| options.parallel = 8,
            "code 1 (rs-7-3): --parallel",
        ),
        (
            ["rs:n=15,k=9", "rs:n=15,k=7"],
            |options| options.unit = Some(Unit::Chien),
            "--unit cannot be combined with several codes",
        ),
    ];
    for (codes, set, message) in cases {
        let mut options = Options::default();
        set(&mut options);
        let codes: [Code; 2] = codes.map(|code| code.parse().unwrap());
        let error = Plan::of_set(&codes, &options).err().expect(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}
