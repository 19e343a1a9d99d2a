//! An output register whose ready signal comes from a register too.

use super::{Go, Pipeline};
use crate::circuit::{Module, Ports, Timed, always};
use crate::stream::{Beat, Link, Ready, Stream};

const PURPOSE: &str = "\
Output register. A second register catches the beat that is under way when the output stops, so \
that go need not follow ready within the clock.";

pub(super) fn skid(m: &mut Module, words: Pipeline<Beat>) -> Stream<()> {
    m.stage("skid", "The output register.");
    let back = Ready::wire(m, "output");
    let inputs = (words.forward.clone(), back.clone());
    let (go, output) =
        m.child("skid", PURPOSE, &inputs, |m, (beat, taken): (Timed<Beat>, Ready)| {
            let go = m.flag("empty", true, "the second register is empty");
            let free = m.forward("free", 1);
            let caught = m.hold("caught", &go, &*beat);
            let offered = m.wire("offered", &beat.valid | !&go);
            let next = beat.unpack(&go.select(&beat.pack(), &caught.pack()));
            let output =
                m.pipe_if("out", &free, &next.map(|next| Beat { valid: offered.clone(), ..next }));
            m.drive(&free, &(!&output.valid | taken.ready));
            let go_next = m.wire("empty_d", free | !offered);
            m.update(&go, [(always(), go_next.clone())]);
            (Go { go, go_next }, output)
        });
    words.answer(m, &go);
    Link { forward: output.map(|beat| (beat, ())), back }
}
