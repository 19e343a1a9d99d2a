//! Beats so wide that the decoder sums its terms in meshes. Random codes are too small for it.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_sim::{Simulator, Stimulus};

use crate::variants::with;
use crate::{assert_matches, plan, settings};

const MESHES: &str = "syndrome=mesh search=mesh";

fn check(plan: &Plan) {
    assert_matches(plan, &settings(Simulator::Builtin, Stimulus::Random(Some(50))));
}

#[test]
fn rows_of_unequal_length_with_erasures() {
    check(&with(MESHES, "rs:m=12,n=120,k=110,first_root=5", 13, |options| options.erasures = true));
}

#[test]
fn another_basis_and_root_step_with_variable_length() {
    let plan = with(MESHES, "ccsds-rs-255-223", 10, |options| {
        (options.variable_length, options.lane_order) = (true, LaneOrder::MsbFirst)
    });
    check(&plan);
}

#[test]
fn a_parity_symbol_and_inverted_bits() {
    check(&with(MESHES, "rs:n=255,k=240,first_root=3,extended=true,invert=true", 19, |_| {}));
}

#[test]
fn an_unrolled_solver_and_one_forney_unit() {
    for (code, lanes) in [
        ("ieee802.3-rs-544-514", 34),
        // The columns repeat, and the symbols have a basis of their own.
        ("ccsds-rs-255-223", 15),
        // One error, and the shortest word that can share a unit.
        ("rs:m=12,n=120,k=118,first_root=2", 60),
    ] {
        let variants = format!("{MESHES} solver=unrolled error_values=shared-forney");
        check(&with(&variants, code, lanes, |options| options.low_latency = lanes > 15));
    }
}

#[test]
fn a_word_in_one_beat() {
    check(&with(MESHES, "rs:m=8,n=36,k=28", 36, |_| {}));
}

#[test]
fn locators_in_a_subfield_are_not_grouped() {
    // a^65 lies in GF(64).
    let plan = plan("rs:m=12,n=63,k=53,root_step=65", 12, |_| {});
    let choices = plan.architecture();
    assert!(choices.iter().all(|own| own.variant != "mesh" && !own.alternatives.contains(&"mesh")));
    check(&plan);
}

#[test]
fn a_rom_with_two_ports_in_both_its_forms() {
    let plan = with("inverter=table", "rs:m=5,n=20,k=14", 3, |_| {});
    for macros in ["", "`define YOSYS\n"] {
        let mut files = plan.rtl();
        let rom = files.iter_mut().find(|file| file.text.contains("`ifdef YOSYS")).unwrap();
        rom.text.insert_str(0, macros);
        let mut settings = settings(Simulator::Verilator, Stimulus::Random(Some(100)));
        settings.rtl = Some(files);
        assert!(assert_matches(&plan, &settings)[1].corrected > 0);
    }
}
