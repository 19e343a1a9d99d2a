//! Beats so wide that the encoder leaves plain division. Random codes are too small for it.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_sim::{Simulator, Stimulus};

use crate::variants::{variant_of, with};
use crate::{assert_matches, plan, settings};

const EVALUATION: &str = "encoder_parity=evaluation";
const REALIGNED: &str = "encoder_parity=realigned";

fn check(plan: &Plan) {
    assert_matches(plan, &settings(Simulator::Builtin, Stimulus::Random(Some(50))));
}

#[test]
fn a_parity_within_the_last_beat() {
    check(&with(EVALUATION, "ieee802.3-rs-544-514", 34, |_| {}));
}

#[test]
fn a_parity_over_three_beats_in_the_dual_basis() {
    let plan = with(EVALUATION, "ccsds-rs-255-223", 21, |options| {
        options.lane_order = LaneOrder::MsbFirst
    });
    check(&plan);
}

#[test]
fn a_parity_symbol_and_inverted_bits_in_as_few_beats_as_the_syndromes_take() {
    let code = "rs:m=12,n=220,k=209,first_root=3,extended=true,invert=true";
    check(&with(EVALUATION, code, 29, |_| {}));
}

#[test]
fn a_variable_length() {
    check(&with(REALIGNED, "ieee802.3-rs-544-514", 16, |options| options.variable_length = true));
}

#[test]
fn a_variable_length_with_inverted_bits_in_the_dual_basis() {
    let code = "rs:n=100,k=68,m=8,field_poly=0x187,basis=ccsds-dual,invert=true";
    let plan = with(REALIGNED, code, 11, |options| {
        (options.variable_length, options.lane_order) = (true, LaneOrder::MsbFirst)
    });
    check(&plan);
}

#[test]
fn a_variable_length_in_an_odd_beat_with_a_tail_of_one_symbol_or_several_beats() {
    for (code, lanes) in [("rs:m=11,n=17,k=3", 13), ("rs:m=9,n=50,k=22", 9)] {
        check(&with(REALIGNED, code, lanes, |options| options.variable_length = true));
    }
}

#[test]
fn narrow_and_binary_encoders_divide_and_wide_ones_do_not() {
    let ethernet = "ieee802.3-rs-544-514";
    for (code, lanes, [fixed, variable]) in [
        (ethernet, 4, ["division"; 2]),
        ("bch:m=13,t=24,k=4096", 128, ["division"; 2]),
        (ethernet, 16, ["evaluation", "realigned"]),
    ] {
        for (varies, expected) in [(false, fixed), (true, variable)] {
            let plan = plan(code, lanes, |options| options.variable_length = varies);
            assert_eq!(variant_of(&plan, "encoder_parity"), Some(expected), "{code} at {lanes}");
        }
    }
}
