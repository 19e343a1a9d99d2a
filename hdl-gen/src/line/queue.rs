//! A short queue in registers, for the few bits that belong to each word.

use crate::circuit::{Module, Ports, Signal};
use crate::logic::{occupancy, one_of};

pub(super) struct Queue<T> {
    /// The oldest entry, or zeros if there is none.
    pub head: T,
    /// The number of entries.
    pub count: Signal,
}

/// An entry is at the head one clock after its `push` at the earliest. The caller sees to it that there
/// are never more than `depth`, and that `pop` comes only while there is one.
pub(super) fn queue<T: Ports>(
    m: &mut Module,
    (name, depth): (&str, usize),
    (push, entry): (&Signal, &T),
    pop: &Signal,
) -> Queue<T> {
    let bus = entry.pack();
    let entries = m.register(name, depth * bus.width());
    m.remark(&entries, format!("a queue of up to {depth} entries, the newest lowest"));
    m.update(&entries, [(push.clone(), entries.shifted_in(&bus))]);
    let count = occupancy(m, &format!("{name}_count"), depth, [push, pop]);
    let oldest = |(age, entry)| (count.is(age + 1), entry);
    let head = one_of(bus.width(), entries.chunks(bus.width()).into_iter().enumerate().map(oldest));
    let head = m.wire(&format!("{name}_head"), head);
    Queue { head: m.unpack("oldest", entry, &head), count }
}
