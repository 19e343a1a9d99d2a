//! What release 2 added to the promises of release 1. Later releases must not need to edit these tests.

#[macro_use]
#[path = "../frozen/mod.rs"]
mod frozen;

mod api;

use alternant_ref_model::Code;

use frozen::lists;
use frozen::transcript::{read, replay};

#[test]
fn descriptions_give_the_same_codes_and_frames() {
    replay("codes.txt");
}

#[test]
fn raw_images_and_pages_are_written_and_read_as_before() {
    replay("images.txt");
}

#[test]
fn sets_keep_their_codes_json_and_vectors() {
    replay("sets.txt");
}

#[test]
fn commands_keep_their_status_and_json() {
    replay("commands.txt");
}

#[cfg(unix)]
#[test]
fn synth_keeps_its_json() {
    replay("synth.txt");
}

#[test]
fn bundles_keep_their_tops_ports_and_files() {
    replay("ports.txt");
}

#[test]
fn every_flag_and_value_is_accepted() {
    lists::assert_flags_are_accepted();
}

#[test]
fn presets_name_the_same_codes() {
    lists::assert_presets_are_the_same();
}

#[test]
fn named_sets_number_the_same_presets() {
    for line in read("named-sets.txt").lines() {
        let (set, presets) = line.split_once(' ').unwrap();
        let codes = Code::set(set).unwrap();
        assert_eq!(codes.iter().map(Code::name).collect::<Vec<_>>().join(" "), presets);
    }
}

#[test]
fn an_old_bundle_is_replaced() {
    lists::assert_bundle_is_replaced("rs:n=7,k=3");
}
