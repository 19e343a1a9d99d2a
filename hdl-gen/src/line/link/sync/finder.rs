//! Looks for the marker at every bit of a period at once, so that no false marker can hold up the search.

use super::Hunt;
use crate::circuit::{
    Gate, Module, Ports, Ram, Read, Signal, Timed, Write, always, bits_for, ports,
};
use crate::logic::{BeatCounter, one_of};
use crate::stream::Beat;

ports! {
    /// A beat of the line, and the markers that end in it.
    pub(super) struct Searched {
        /// there is a beat
        valid: Signal as strobe,
        /// the beat, above the bits before it that a marker may begin in
        window: Signal,
        /// the bits of the beat with which a marker ends, in either polarity
        hits: Signal,
    }

    /// The first of those that has stood there for long enough.
    pub(super) struct Found {
        /// there is one
        any: Signal,
        /// the bit of the beat with which it ends
        offset: Signal,
        /// it is complemented
        inverted: Signal,
    }
}

impl Searched {
    /// For each bit of the beat, whether a marker that ends there is complemented.
    pub fn polarities(&self, hunt: &Hunt) -> Signal {
        let first = self.window.slice(0, self.hits.width());
        if hunt.marker[0] { !first } else { first }
    }
}

pub(super) fn find(
    m: &mut Module,
    hunt: &Hunt,
    line: &Timed<Beat>,
    advance: &Signal,
) -> Timed<(Searched, Found)> {
    let (bits, length) = (line.symbols.width(), hunt.marker.len());
    m.section(
        "The changes from bit to bit are the same in both polarities, so those are compared.",
    );
    let window = m.state("window", Signal::zeros(length - 1 + bits));
    m.remark(&window, "the latest bits, the newest highest");
    let next = Signal::concat([window.slice(bits, length - 1), line.symbols.clone()]);
    m.update(&window, [(&line.valid & advance, next)]);
    let valid = m.flag("has_beat", false, "the window has a new beat");
    m.update(&valid, [(advance.clone(), line.valid.clone())]);
    let pairs = window.width() - 1;
    let changes = m.wire("changes", window.slice(0, pairs) ^ window.slice(1, pairs));
    let wanted = Signal::from_bits(hunt.marker.windows(2).map(|pair| pair[0] != pair[1]));
    let wanted =
        m.parameter("marker_changes", wanted, "where a bit of the marker differs from the next");
    let hits = Signal::concat((0..bits).map(|end| changes.slice(end, length - 1).equals(&wanted)));
    let searched = m.pipe_if("searched", advance, &line.after(1, Searched { valid, window, hits }));

    let lasting = lasting(m, hunt, &searched, advance);
    let (searched, lasting) =
        (m.pipe_if("counted", advance, &searched), m.hold("lasting", advance, &lasting));

    m.section("The first place in the beat that has had the marker for long enough.");
    let first =
        |end: usize| lasting.bit(end) & !Signal::combine(Gate::Or, 1, lasting.slice(0, end).bits());
    let first = m.wire("first", Signal::concat((0..bits).map(first)));
    let numbers = (0..bits).map(|end| (first.bit(end), Signal::constant(bits_for(bits - 1), end)));
    let found = Found {
        any: lasting.any(),
        offset: one_of(bits_for(bits - 1), numbers),
        inverted: (first & searched.polarities(hunt)).any(),
    };
    m.pipe_if("found", advance, &searched.map(|searched| (searched, found)))
}

/// The hits whose place has had one in each of the periods before.
fn lasting(m: &mut Module, hunt: &Hunt, searched: &Searched, advance: &Signal) -> Signal {
    let (bits, enough) = (searched.hits.width(), hunt.sightings() - 1);
    m.section("For each bit of a period, the periods in a row in which a marker has ended there.");
    // A marker that two sightings prove is too long to be faked by the other polarity.
    let polarities = searched.polarities(hunt);
    let kinds = match enough {
        1 => vec![searched.hits.clone()],
        _ => vec![&searched.hits & !&polarities, &searched.hits & polarities],
    };
    let (count_bits, step) = (bits_for(enough), m.wire("counting", &searched.valid & advance));
    let place_bits = kinds.len() * count_bits;
    let runs = m.forward("runs", bits * place_bits);
    let mut before = period_line(m, &runs, hunt.period / bits, &step);
    // The period may end inside a beat, so that some places were in the beat before.
    if let rest @ 1.. = hunt.period % bits * place_bits {
        let kept = before.width() - rest;
        let earlier = m.state("earlier_runs", Signal::zeros(rest));
        m.update(&earlier, [(step, before.slice(kept, rest))]);
        before = m.wire("runs_before", Signal::concat([earlier, before.slice(0, kept)]));
    }
    let (mut counts, mut lasting) = (Vec::new(), Vec::new());
    for (end, place) in before.chunks(place_bits).into_iter().enumerate() {
        let mut own = Signal::flag(false);
        for (hits, count) in kinds.iter().zip(place.chunks(count_bits)) {
            let is_enough = count.is(enough);
            counts.push(count.plus_bit(&!&is_enough).gated(&hits.bit(end)));
            own = own | (is_enough & hits.bit(end));
        }
        lasting.push(own);
    }
    m.drive(&runs, &counts.pack());
    lasting.pack()
}

/// `input` as it was so many `steps` ago, or zeros if that was before the reset.
fn period_line(m: &mut Module, input: &Signal, steps: usize, step: &Signal) -> Signal {
    // The RAM's two registers hold two entries, and one address stays free.
    let address = BeatCounter::compact(m, "address", steps - 1);
    address.run(m, step, &address.at_end);
    let write_address = m.state("write_address", address.state_in(steps - 2));
    m.update(&write_address, [(step.clone(), address.state.clone())]);
    let [wrapped, filled] =
        [("wrapped", "every address has been read"), ("filled", "a period has passed")]
            .map(|(name, meaning)| m.flag(name, false, meaning));
    m.update(&wrapped, [(step & &address.at_end, always())]);
    m.update(&filled, [(step.clone(), wrapped)]);
    let shape = (Ram::Block, 1 << write_address.width());
    let write = Write { write: step.clone(), write_address, write_data: input.clone() };
    let read = Read { read: step.clone(), read_address: address.state, clear: None };
    let stored = m.ram("runs", shape, write, Timed::start(read));
    m.wire("stored_runs", stored.gated(&filled))
}
