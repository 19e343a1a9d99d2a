//! Where the parity of a word of variable length begins, before its symbols reach the framer.

use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always};
use crate::decoder::edge::{Hinted, Hints};
use crate::logic::{Lfsr, keep_lanes};
use crate::spec::{FrameLayout, Frames};
use crate::stream::{Beat, Link, Ready, Stream};

const PURPOSE: &str = "\
Tells the message of each word from its parity. The beats pass through a line that is longer than the \
parity, so all of that is still in the line when the word ends. Until then a beat moves on only when the \
next comes, and from then on with every clock. The line has the flags of the beats, and a RAM all else.";

pub(super) fn find_parity(m: &mut Module, codes: &Frames, input: Stream<Hinted>) -> Stream<Hinted> {
    m.stage("find_parity", "Finds the lanes that have parity.");
    let inputs = (input.forward, input.back.clone());
    let forward =
        m.child("find_parity", PURPOSE, &inputs, |m, (input, back)| body(m, codes, &input, &back));
    Link { forward, back: input.back }
}

fn body(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Hinted)>,
    Ready { ready }: &Ready,
) -> Timed<(Beat, Hinted)> {
    let (Beat { valid, keep, last, code, .. }, lanes) = (&input.0, codes.lanes);
    let depth = codes.most(|own| (own.n - own.k - 1).div_ceil(lanes)).max(1);

    m.section("The places of the line, the newest lowest. The highest is the output.");
    let occupied = m.state("occupied", Signal::zeros(depth + 1));
    m.remark(&occupied, "the places that have a beat");
    let open = m.state("open", Signal::zeros(depth));
    m.remark(&open, "those whose word has not ended");
    let push = m.wire("push", valid & ready);
    let staying = m.wire("staying", open.gated(&!valid));
    let moving = m.wire("moving", occupied.slice(0, depth) & !&staying);
    let next = Signal::concat([valid.clone(), moving.clone()]) | staying.resize(depth + 1);
    m.update(&occupied, [(ready.clone(), next)]);
    m.update(&open, [(push.clone(), open.shifted_in(&always()).gated(&!last))]);

    m.section("A lane is parity if the word ends less than n - k lanes after it.");
    let keep = keep.pack();
    let parity = codes.choose(m, "parity_lanes", code, |_, own: &FrameLayout| {
        let is_parity =
            |at: usize| match (at % lanes + own.n - own.k).checked_sub(at / lanes * lanes) {
                None | Some(0) => Signal::flag(false),
                Some(lane) if lane < lanes => !keep.bit(lane),
                Some(_) => always(),
            };
        Signal::concat((0..(depth + 1) * lanes).map(is_parity))
    });
    let ending = m.wire("ending", Signal::concat([always(), open]).gated(&(valid & last)));
    m.remark(&ending, "the places that take a beat of the word that ends now");
    let message = m.register("message", (depth + 1) * lanes);
    m.remark(&message, "the lanes of each place that are not parity; all, while its word is open");
    let next = message.shifted_in(&Signal::ones(lanes)) & !keep_lanes(&parity, &ending);
    m.update(&message, [(ready.clone(), next)]);

    m.section("The beats themselves.");
    let (lfsr, pop) = (Lfsr::with_states(depth + 1), m.wire("pop", ready & moving.top_bit()));
    let entry = (Beat { valid: Signal::empty(), ..input.0.clone() }, input.1.clone());
    let (write_address, read_address) =
        (lfsr.pointer(m, "tail", &push), lfsr.pointer(m, "head", &pop));
    let write = Write { write: push, write_address, write_data: entry.pack() };
    let read = input.after(depth, Read { read: pop, read_address, clear: None });
    m.ram("beats", (Ram::Lut, 1 << lfsr.bits), write, read).map(|bus| {
        let (beat, (marks, hints)) = m.unpack("oldest", &entry, &bus);
        let (valid, head) = (occupied.top_bit(), message.slice(depth * lanes, lanes));
        let mask = codes
            .any(|own| own.mask.is_some())
            .then(|| codes.moving_mask(m, &head, [&(&valid & ready), &beat.last], &beat.code));
        (Beat { valid, ..beat }, (marks, Hints { head: Some(head), mask, ..hints }))
    })
}
