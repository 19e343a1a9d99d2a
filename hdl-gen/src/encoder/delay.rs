//! Delay lines that stand still with the rest of the encoder. Their clocks are those with `go`.

use crate::circuit::{Module, Ram, Read, Signal, Timed, Write, bits_for};

/// `value`, and what it was in each of the `clocks` before.
pub(super) fn history(
    m: &mut Module,
    name: &str,
    go: &Signal,
    value: &Signal,
    clocks: usize,
) -> Vec<Signal> {
    let line = m.register(name, clocks * value.width());
    shift(m, &line, go, value)
}

/// The same for a flag that reset has to clear.
pub(super) fn strobe_history(
    m: &mut Module,
    name: &str,
    go: &Signal,
    strobe: &Signal,
    clocks: usize,
) -> Vec<Signal> {
    let line = m.state(name, Signal::zeros(clocks));
    shift(m, &line, go, strobe)
}

fn shift(m: &mut Module, line: &Signal, go: &Signal, value: &Signal) -> Vec<Signal> {
    let mut ages = vec![value.clone()];
    if line.width() > 0 {
        if line.width() > value.width() {
            let clocks = line.width() / value.width();
            m.remark(line, format!("a delay of {clocks} clocks, the newest lowest"));
        }
        m.update(line, [(go.clone(), line.shifted_in(value))]);
        ages.extend(line.chunks(value.width()));
    }
    ages
}

/// A wide `value` so many `clocks` later: in a LUT RAM, but for a few clocks that would double it.
pub(super) fn delay(
    m: &mut Module,
    name: &str,
    go: &Signal,
    value: &Timed<Signal>,
    clocks: usize,
) -> Timed<Signal> {
    let smallest = m.technology().memories.fewest_words;
    let whole = clocks - clocks % smallest;
    let words = if clocks - whole <= smallest / 2 { whole } else { clocks };
    let mut later = value.clone();
    if words > 0 {
        later = ring(m, name, go, value, words);
    }
    let mut ages = history(m, name, go, &later, clocks - words);
    later.after(clocks - words, ages.remove(clocks - words))
}

/// A delay of as many clocks as the RAM has `words`: each is read just before it is replaced.
fn ring(
    m: &mut Module,
    name: &str,
    go: &Signal,
    value: &Timed<Signal>,
    words: usize,
) -> Timed<Signal> {
    let bits = bits_for(words - 1);
    let oldest = m.state("oldest", Signal::constant(bits, 1));
    m.remark(&oldest, "the address to read, and in the next clock to write");
    let newest = m.state("newest", Signal::zeros(bits));
    let wraps = if words.is_power_of_two() { Signal::flag(false) } else { oldest.is(words - 1) };
    m.update(&oldest, [(go & wraps, Signal::zeros(bits)), (go.clone(), oldest.incremented())]);
    m.update(&newest, [(go.clone(), oldest.clone())]);
    let write = Write { write: go.clone(), write_address: newest, write_data: (**value).clone() };
    let read = value.after(words - 1, Read { read: go.clone(), read_address: oldest, clear: None });
    m.ram(name, (Ram::Lut, words), write, read)
}
