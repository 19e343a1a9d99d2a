//! An output register whose ready signal comes from a register too.

use super::{Beat, Link, Ready, Stream};
use crate::circuit::{Module, Ports, Signal, Timed, always, ports};

ports! {
    /// All stages before the output register move on together.
    pub(crate) struct Go {
        /// every stage gives its beat to the next
        go: Signal,
        /// go of the next clock
        go_next: Signal,
    }
}

const PURPOSE: &str = "\
Output register. A second register catches the beat that is under way when the output stops, so \
that go need not follow ready within the clock.";

/// The stream of `beats`, each of which is taken in a clock with `go`. `name` is that of the module.
pub(crate) fn skid<U: Ports>(
    m: &mut Module,
    name: &str,
    beats: Timed<(Beat, U)>,
) -> (Stream<U>, Go) {
    m.stage(name, "The output register.");
    let back = Ready::wire(m, "output");
    let (go, output) = m.child(name, PURPOSE, &(beats, back.clone()), |m, (beat, taken)| {
        let go = m.flag("empty", true, "the second register is empty");
        let free = m.forward("free", 1);
        let caught = m.hold("caught", &go, &*beat);
        let offered = m.wire("offered", &beat.0.valid | !&go);
        let next = beat.unpack(&go.select(&beat.pack(), &caught.pack()));
        let next = next.map(|(next, rest)| (Beat { valid: offered.clone(), ..next }, rest));
        let output = m.pipe_if("out", &free, &next);
        m.drive(&free, &(!&output.0.valid | taken.ready));
        let go_next = m.wire("empty_d", free | !offered);
        m.update(&go, [(always(), go_next.clone())]);
        (Go { go, go_next }, output)
    });
    (Link { forward: output, back }, go)
}
