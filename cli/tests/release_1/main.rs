//! What release 1 promised. Later releases may add to these tests, and must not need to edit them.

#[macro_use]
#[path = "../frozen/mod.rs"]
mod frozen;

mod api;

use frozen::lists;
use frozen::transcript::replay;

#[test]
fn descriptions_give_the_same_codes_words_and_tables() {
    replay("codes.txt");
}

#[test]
fn raw_images_are_written_and_read_as_before() {
    replay("images.txt");
}

#[test]
fn a_mceliece_key_is_the_same_code() {
    replay("mceliece.txt");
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
fn an_old_bundle_is_replaced() {
    lists::assert_bundle_is_replaced("codes/rs.toml");
}
