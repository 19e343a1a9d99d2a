//! A FIFO that starts late, so that its output has no gap where its input is a little uneven.

use super::{Title, stage};
use crate::circuit::{Module, Ports, Ram, Read, Signal, Write, bits_for};
use crate::logic::{Lfsr, occupancy};
use crate::stream::{Beat, Stream};

/// The beats between the input and the output of a FIFO that is neither full nor late.
const UNDER_WAY: usize = 3;

/// The output is steady if no beat is more than `lead` clocks later than the first one lets expect.
pub(super) fn elastic<U: Ports>(
    m: &mut Module,
    name: &str,
    lead: usize,
    input: Stream<U>,
) -> Stream<U> {
    let depth = (lead + UNDER_WAY).next_power_of_two();
    let purpose = format!(
        "A FIFO of {depth} beats. Once it has run empty it waits {lead} clocks, and with that lead \
         it has a beat on every clock although the gearboxes before it are uneven."
    );
    let title = Title { name, summary: "Evens out the beats.", purpose };
    stage(m, title, input, |m, beats, taken| {
        let (write, read) = (m.forward("write", 1), m.forward("read", 1));
        let count = occupancy(m, "stored", depth, [&write, &read]);
        let ready = m.wire("has_room", !count.top_bit());
        m.drive(&write, &(&beats.0.valid & &ready));

        m.section("The lead.");
        let any = m.wire("has_beat", count.any());
        let waited = m.state("waited", Signal::zeros(bits_for(lead)));
        let flowing = m.wire("flowing", waited.is(lead));
        m.update(
            &waited,
            [(!&any, Signal::zeros(waited.width())), (!&flowing, waited.incremented())],
        );
        let valid = m.flag("valid", false, "the read register holds a beat");
        let advance = m.wire("advance", !&valid | taken);
        let available = m.wire("available", any & flowing);
        m.update(&valid, [(advance.clone(), available.clone())]);
        m.drive(&read, &(advance & available));

        m.section("The RAM.");
        let addresses = Lfsr::complete(bits_for(depth - 1));
        let write_address = addresses.pointer(m, "write_address", &write);
        let read_address = addresses.pointer(m, "read_address", &read);
        let entry = (Beat { valid: Signal::empty(), ..beats.0.clone() }, beats.1.clone());
        let write = Write { write, write_address, write_data: entry.pack() };
        let read = beats.after(1 + lead, Read { read, read_address, clear: None });
        let stored = m.ram("beats", (Ram::Lut, depth), write, read);
        let stored = stored.map(|bus| m.unpack("stored", &entry, &bus));
        (ready, stored.map(|(beat, beside)| (Beat { valid, ..beat }, beside)))
    })
}
