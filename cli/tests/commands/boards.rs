//! The self-test of `examples/self-test`, on both boards' tops.

use crate::Desk;
use crate::bundle::{edit, icarus};

fn prepare() -> Desk {
    let desk = Desk::new();
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/self-test");
    for entry in std::fs::read_dir(example).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), desk.folder.path().join(entry.file_name())).unwrap();
    }
    desk.ok("generate code.toml --message-only -o out");
    desk
}

#[test]
fn the_pass_led_is_lit_until_the_button_overloads_the_code() {
    let leds = "\
start: pass 00, fail 00
running: pass 11, fail 00
pressed: pass 00, fail 11
released: pass 00, fail 11
";
    assert_eq!(icarus(&prepare(), "../*.v"), (0, leds.to_owned()));
}

#[test]
fn the_fail_led_shows_a_broken_or_silent_decoder() {
    for (port, mask) in [("tdata", "8'h7"), ("tuser", "16'h0"), ("tvalid", "1'b0")] {
        let (desk, place) = (prepare(), format!("assign m_axis_{port} = "));
        let broken = format!("{place}{mask} & ");
        edit(&desk, "rtl/link_decoder.v", &place, &broken);
        let (_, leds) = icarus(&desk, "../*.v");
        assert!(leds.contains("running: pass 00, fail 11"), "{port}\n{leds}");
    }
}
