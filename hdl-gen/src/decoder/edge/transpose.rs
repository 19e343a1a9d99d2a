//! Where the words of a frame take turns, their corrections come word by word and leave round by
//! round. An address is a word's slot in a ring, and the number of the round.

use super::Ending;
use super::queue::{Outlet, code_at};
use crate::circuit::{Module, Signal, always, bits_for};
use crate::decoder::links::Corrections;
use crate::logic::{BeatCounter, one_of};
use crate::plan::Framing;

/// The write and the read address for the corrections of so many `frames`. A beat is read with
/// `advance` if it is `available`.
pub(super) fn addresses(
    m: &mut Module,
    framing: &Framing,
    (frames, ending): (usize, &Option<Ending>),
    fix: &Corrections,
    [advance, available]: [&Signal; 2],
) -> [Signal; 2] {
    let (channels, rounds) = (framing.interleave.channels, |own: &Framing| own.word().beats);
    let (write, read) = (&fix.valid, &(advance & available));
    let ending = &ending.clone().filter(|_| framing.differ_in(rounds));
    let outlet = Outlet { advance: &always(), valid: write, last: &fix.last };
    let code = code_at(m, "searched_code", frames, ending, &outlet);
    let first = Signal::zeros(bits_for(frames * channels - 1));
    let searched = framing.counter(m, "searched_round", &code, rounds);
    searched.run(m, write, &searched.at_end);
    let searched_slot = m.state("searched_slot", first.clone());
    m.update(&searched_slot, [(write & &searched.at_end, searched_slot.incremented())]);

    let channel = BeatCounter::new(m, "read_channel", channels);
    channel.run(m, read, &channel.at_end);
    let round_over = m.wire("round_over", read & &channel.at_end);
    let last = m.forward("frame_read", 1);
    let code =
        code_at(m, "read_code", frames, ending, &Outlet { advance, valid: available, last: &last });
    let round = framing.counter(m, "read_round", &code, rounds);
    m.drive(&last, &(&channel.at_end & &round.at_end));
    round.run(m, &round_over, &round.at_end);
    let (slot, base) = (m.state("read_slot", first.clone()), m.state("frame_slot", first));
    m.remark(&base, "the slot of the frame's first word");
    let next = m.wire("next_slot", slot.incremented());
    let again = (&round_over & !&round.at_end, base.clone());
    m.update(&slot, [again, (read.clone(), next.clone())]);
    m.update(&base, [(round_over & &round.at_end, next)]);
    [Signal::concat([searched.state, searched_slot]), Signal::concat([round.state, slot])]
}

/// For each lane of the beat that moves on with `step`, its word's bit of `words`.
pub(super) fn by_lane(m: &mut Module, framing: &Framing, words: &Signal, step: &Signal) -> Signal {
    let (groups, channels) = (framing.interleave.groups, framing.interleave.channels);
    if channels == 1 {
        return Signal::concat(vec![words.clone(); framing.lanes / groups]);
    }
    let turn = m.state("turn", Signal::from_bits((0..channels).map(|channel| channel == 0)));
    m.remark(&turn, "one bit for each channel: that of the beat before the output register");
    m.update(&turn, [(step.clone(), turn.shifted_in(&turn.top_bit()))]);
    one_of(groups, turn.bits().into_iter().zip(words.chunks(groups)))
}
