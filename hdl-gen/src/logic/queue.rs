//! A queue that shows its oldest entry, and the count of what is in one.

use super::Lfsr;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always, bits_for};

/// A count up to `most`. It is zero after reset.
pub(crate) fn occupancy(
    m: &mut Module,
    name: &str,
    most: usize,
    [up, down]: [&Signal; 2],
) -> Signal {
    let count = m.state(name, Signal::zeros(bits_for(most)));
    let fewer = count.minus(&Signal::constant(count.width(), 1));
    m.update(&count, [(up & !down, count.incremented()), (down & !up, fewer)]);
    count
}

/// The addresses of a queue in a LUT RAM.
#[derive(Clone, Copy)]
pub(crate) struct Queue {
    pub addresses: Lfsr,
}

impl Queue {
    /// One address stays free, so that equal pointers mean empty.
    pub fn with_room_for(entries: usize) -> Self {
        Self { addresses: Lfsr::complete(bits_for(entries).max(2)) }
    }

    /// Stores `entry` at `address` with `push`. Returns whether there is an entry before the address `limit`,
    /// and the oldest of those, which stays until `take`.
    pub fn oldest<T: Ports>(
        self,
        m: &mut Module,
        (push, address, entry): (&Signal, &Signal, &Timed<T>),
        limit: &Signal,
        take: &Signal,
    ) -> Timed<(Signal, T)> {
        let filled = m.flag("filled", false, "the queue's read register holds an entry");
        let refill = m.wire("refill", !&filled | take);
        let waiting = m.forward("waiting", 1);
        let head = self.addresses.pointer(m, "head", &(&refill & &waiting));
        m.drive(&waiting, &!head.equals(limit));
        m.update(&filled, [(always(), !&refill | waiting)]);
        let write =
            Write { write: push.clone(), write_address: address.clone(), write_data: entry.pack() };
        let read = entry.after(1, Read { read: refill, read_address: head, clear: None });
        let bus = m.ram("queue", (Ram::Lut, 1 << self.addresses.bits), write, read);
        bus.map(|bus| (filled, m.unpack("oldest", &**entry, &bus)))
    }
}
