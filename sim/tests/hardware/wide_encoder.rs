//! Beats so wide that the encoder leaves plain division. Random codes are too small for it.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_sim::{Simulator, Stimulus};

use crate::{assert_matches, plan, settings};

/// A name that only the Verilog of each method has.
const EVALUATION: &str = "u_interpolation";
const REALIGNED: &str = "placed_by_1";

fn method(plan: &Plan) -> Option<&'static str> {
    let files = plan.encoder().unwrap().files();
    let used = |name: &&str| files.iter().any(|file| file.text.contains(name));
    [EVALUATION, REALIGNED].into_iter().find(used)
}

fn check(plan: &Plan, expected: &str) {
    assert_eq!(method(plan), Some(expected));
    assert_matches(plan, &settings(Simulator::Builtin, Stimulus::Random(Some(50))));
}

#[test]
fn a_parity_within_the_last_beat() {
    check(&plan("ieee802.3-rs-544-514", 34, |_| {}), EVALUATION);
}

#[test]
fn a_parity_over_three_beats_in_the_dual_basis() {
    let plan = plan("ccsds-rs-255-223", 21, |options| options.lane_order = LaneOrder::MsbFirst);
    check(&plan, EVALUATION);
}

#[test]
fn a_parity_symbol_and_inverted_bits_in_as_few_beats_as_the_syndromes_take() {
    let code = "rs:m=12,n=220,k=209,first_root=3,extended=true,invert=true";
    check(&plan(code, 29, |_| {}), EVALUATION);
}

#[test]
fn a_variable_length() {
    check(&plan("ieee802.3-rs-544-514", 16, |options| options.variable_length = true), REALIGNED);
}

#[test]
fn a_variable_length_with_inverted_bits_in_the_dual_basis() {
    let code = "rs:n=100,k=68,m=8,field_poly=0x187,basis=ccsds-dual,invert=true";
    let plan = plan(code, 11, |options| {
        (options.variable_length, options.lane_order) = (true, LaneOrder::MsbFirst)
    });
    check(&plan, REALIGNED);
}

#[test]
fn a_variable_length_in_an_odd_beat_with_a_tail_of_one_symbol_or_several_beats() {
    for (code, lanes) in [("rs:m=11,n=17,k=3", 13), ("rs:m=9,n=50,k=22", 9)] {
        check(&plan(code, lanes, |options| options.variable_length = true), REALIGNED);
    }
}

#[test]
fn narrow_and_binary_encoders_divide() {
    for variable in [false, true] {
        for (code, lanes) in [("ieee802.3-rs-544-514", 4), ("bch:m=13,t=24,k=4096", 128)] {
            assert_eq!(
                method(&plan(code, lanes, |options| options.variable_length = variable)),
                None
            );
        }
    }
}
