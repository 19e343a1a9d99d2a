//! The message of a word of variable length: all but its last n - k symbols.

use super::{Moves, Selected, late_status};
use crate::circuit::{Module, Signal, Timed, always};
use crate::logic::keep_lanes;
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Status};

pub(super) const PURPOSE: &str = "\
Drops the parity at the end of each word. The beats pass through a line that is longer than the \
parity, so the last beat of the message is still in it when the word ends, and leaves one clock \
later. A word with no message symbol gives a single zero.";

pub(super) fn trim(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Status)>,
    keep: &Signal,
    Moves { advance, step }: &Moves,
) -> Selected {
    let (word, status) = &**input;
    let (lanes, code, bits) = (codes.lanes, &word.code, word.symbols.width());
    let depth = |own: &FrameLayout| (own.n - own.k) / lanes + 1;
    let rest = |own: &FrameLayout| (own.n - own.k) % lanes;

    m.section("The line stays still in the last beat if the message ends in its oldest beat.");
    let moves = codes.choose(m, "moves", code, |_, own| match rest(own) {
        0 => always(),
        rest => keep.bit(rest),
    });
    let line = m.register("line", codes.most(depth) * bits);
    m.update(&line, [(step & &moves, line.shifted_in(&word.symbols))]);
    let line_code = m.hold("line_code", step, code);
    let oldest =
        codes.choose(m, "oldest", &line_code, |_, own| line.slice((depth(own) - 1) * bits, bits));
    let fill = codes.counter(m, "fill", code, |own| depth(own) + 1);
    let full = &fill.at_end;
    fill.run(m, &(step & (&word.last | !full)), &word.last);

    m.section(
        "The message has as many lanes fewer than the word as the parity has over whole beats.",
    );
    let end_keep = codes.choose(m, "message_lanes", code, |_, own| {
        let [below, above] = keep.split([rest(own), lanes - rest(own)]);
        moves
            .select(&above.resize(lanes), &Signal::concat([Signal::ones(lanes - rest(own)), below]))
    });
    let nearly_full = codes.at(m, "nearly_full", &fill, code, |own| Some(depth(own) - 1));
    let has_message = m.wire("has_message", full | (&moves & nearly_full));
    let due = m.flag("last_due", false, "the word has ended, and its message's last beat follows");
    m.update(&due, [(advance.clone(), &word.valid & &word.last)]);
    let used = m.hold("end_keep", advance, &end_keep.gated(&has_message));
    let used = m.wire("used", used | (!&due).repeat(lanes));
    let beat = Beat {
        valid: (&word.valid & full & moves) | &due,
        symbols: keep_lanes(&oldest, &used),
        keep: Some(Signal::concat([always(), used.slice(1, lanes - 1)])),
        last: due.clone(),
        code: line_code,
    };
    // A message of one beat waits for the end of its word.
    let waits = codes.each().iter().map(|own| if own.k > lanes { depth(own) } else { own.beats });
    let next = (beat, late_status(m, codes, status, [advance, &due]));
    Selected { next, load: advance.clone(), waits: waits.collect() }
}
