//! Moving the lanes of a beat by a distance that is known only at run time.

use crate::circuit::{Gate, Module, Signal, bits_for};

/// A bit for the first lane without `message`. Those are the highest of a beat.
pub(crate) fn first_free(message: &Signal) -> Signal {
    message.shifted_in(&Signal::flag(true)) & !message
}

/// The lanes without `message`, less one, of a beat that has some.
pub(crate) fn gap(message: &Signal) -> Signal {
    let (lanes, first_free) = (message.width(), first_free(message));
    let bit = |bit: usize| {
        let set = (0..lanes).filter(|lane| (lanes - 1 - lane) >> bit & 1 == 1);
        Signal::combine(Gate::Or, 1, set.map(|lane| first_free.bit(lane)))
    };
    Signal::concat((0..bits_for(lanes - 1)).map(bit))
}

/// `count` of the `lanes`, from number `first` on. Those past the end are zero.
pub(crate) fn skip(
    m: &mut Module,
    name: &str,
    mut lanes: Vec<Signal>,
    first: &Signal,
    count: usize,
) -> Vec<Signal> {
    let width = lanes[0].width();
    for bit in (0..first.width()).rev() {
        let distance = 1 << bit;
        let needed = lanes.len().min(count + distance - 1);
        let from =
            |lane: usize| Signal::concat(lanes.iter().skip(lane).cloned()).resize(needed * width);
        let chosen = first.bit(bit).select(&from(distance), &from(0));
        lanes = m.wire(&format!("{name}_by_{distance}"), chosen).chunks(width);
    }
    lanes
}

/// Of `constants`, the one whose bit of `chosen` is set, or zero.
pub(crate) fn encoded(chosen: &Signal, constants: &[Signal]) -> Signal {
    let bit = |bit: usize| {
        let has_bit = |(_, constant): &(Signal, &Signal)| constant.bit(bit).is_all(true);
        let set = chosen.bits().into_iter().zip(constants).filter(has_bit);
        Signal::concat(set.map(|(own, _)| own)).any()
    };
    Signal::concat((0..constants[0].width()).map(bit))
}
