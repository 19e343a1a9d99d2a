//! Words made by other implementations, through Verilator.

use std::path::PathBuf;
use std::{env, fs};

use alternant_ref_model::{parse_set_vectors, parse_vectors};
use alternant_sim::{Batch, Simulator, Stimulus, verify};

use crate::{assert_matches, plan, settings};

/// Each file, with its width above 1.
const WIDTHS: [(&str, usize); 18] = [
    ("atsc-rs-207-187", 3),
    ("ccsds-rs-255-223", 2),
    ("ccsds-rs-255-239", 4),
    ("dab-plus-rs-120-110", 7),
    ("dvb-rs-204-188", 5),
    ("dvb-s2-bch-normal-1-2", 32),
    ("dvb-s2-bch-normal-2-3", 7),
    ("dvb-s2-bch-normal-9-10", 16),
    ("dvb-s2-bch-short-1-2", 10),
    ("g709-rs-255-239", 8),
    ("ieee802.3-rs-528-514", 4),
    ("ieee802.3-rs-544-514", 16),
    ("nand-bch-1024-t24", 8),
    ("nand-bch-512-t4", 16),
    ("nand-bch-512-t8", 8),
    ("p25-bch-63-16", 2),
    ("pocsag-bch-31-21", 31),
    ("qr-rs-26-16", 3),
];

fn folder() -> PathBuf {
    env::var_os("ALTERNANT_VECTORS").expect("ALTERNANT_VECTORS is set").into()
}

fn assert_file_passes(name: &str, parallel: usize, erasures: bool) {
    let plan = plan(name, parallel, |options| options.erasures = erasures);
    let text = fs::read_to_string(folder().join(format!("{name}.txt"))).unwrap();
    let cases = parse_vectors(plan.code(), &text).unwrap();
    let batch = Batch::from_vectors(&plan, &cases).unwrap();
    let reports =
        assert_matches(&plan, &settings(Simulator::Verilator, Stimulus::Listed(vec![batch])));

    // Each case runs twice.
    let sent = || cases.iter().filter(|case| erasures || case.received.erasures.is_empty());
    assert_eq!(reports[0].words, 2 * cases.len() as u64, "{name}");
    assert_eq!(reports[1].words, 2 * sent().count() as u64, "{name}");
    assert_eq!(
        reports[1].failed,
        2 * sent().filter(|case| case.expected.is_none()).count() as u64,
        "{name}"
    );
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn every_rs_and_bch_file_is_listed() {
    let names = fs::read_dir(folder())
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> =
        names.filter(|name| name.contains("-rs-") || name.contains("-bch-")).collect();
    names.sort();
    assert_eq!(names, WIDTHS.map(|(name, _)| format!("{name}.txt")));
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn one_symbol_a_clock() {
    for (name, _) in WIDTHS.iter().step_by(5) {
        assert_file_passes(name, 1, false);
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn at_length_one_symbol_a_clock() {
    for (name, _) in WIDTHS {
        assert_file_passes(name, 1, false);
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn at_length_several_symbols_a_clock() {
    for (name, parallel) in WIDTHS {
        assert_file_passes(name, parallel, false);
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn at_length_erasures() {
    let files = WIDTHS.iter().filter(|(name, _)| name.contains("-rs-"));
    for (index, &(name, parallel)) in files.enumerate() {
        assert_file_passes(name, if index % 2 == 0 { parallel } else { 1 }, true);
    }
}

/// All files of a named set through one core, shuffled. Returns its plan.
fn assert_set_passes(set: &str, parallel: usize) -> alternant_hdl_gen::Plan {
    let plan = plan(set, parallel, |_| {});
    let files: Vec<_> = WIDTHS.iter().filter(|(name, _)| name.starts_with(set)).collect();
    let read =
        |(name, _): &&(&str, _)| fs::read_to_string(folder().join(format!("{name}.txt"))).unwrap();
    let cases =
        parse_set_vectors(plan.codes(), &files.iter().map(read).collect::<String>()).unwrap();
    let batches = Batch::from_set_vectors(&plan, &cases).unwrap();
    assert_eq!(batches.iter().filter(|batch| !batch.received.is_empty()).count(), files.len());
    let unerased = cases.iter().filter(|(_, case)| case.received.erasures.is_empty()).count();
    let reports =
        verify(&plan, &settings(Simulator::Verilator, Stimulus::Listed(batches)), |_| {}).unwrap();
    assert_eq!(
        [reports[0].words, reports[1].words],
        [cases.len(), unerased].map(|count| 2 * count as u64)
    );
    plan
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn at_length_one_core_for_all_of_dvb_s2() {
    for parallel in [8, 32] {
        assert_set_passes("dvb-s2-bch", parallel);
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn at_length_one_core_for_both_ethernet_codes_at_full_rate() {
    for parallel in [1, 16] {
        let plan = assert_set_passes("ieee802.3-rs", parallel);
        // `verify` has held it to these promises.
        assert!((0..4).all(|pair| plan.runs_without_stall(pair / 2, pair % 2)));
    }
}
