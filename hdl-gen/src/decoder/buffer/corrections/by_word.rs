//! Where the words of a frame take turns, their corrections come word by word and leave round by
//! round. An address is a word's slot in a ring, and the number of the round.

use super::ram::at_addresses;
use super::{Correction, Spec, Waiting};
use crate::circuit::{Module, Signal, always, bits_for};
use crate::decoder::buffer::Outlet;
use crate::decoder::buffer::verdicts::code_at;
use crate::logic::BeatCounter;
use crate::spec::{FrameLayout, Variant};

pub(super) const RAM_BY_WORD: Variant<Spec> = Variant {
    name: "ram-by-word",
    summary: "in a RAM that is written word by word, and read in the order of the frame",
    possible: |spec| spec.come_by_word,
    apply: |spec| (spec.build, spec.holds_whole_words) = (ram_by_word, true),
    ..Variant::PLAIN
};

fn ram_by_word(m: &mut Module, _: &Spec, waiting: &Waiting) -> Correction {
    m.section("The corrections, which come word by word.");
    let addresses = addresses(m, waiting);
    Correction::of(always(), at_addresses(m, waiting, addresses.each_ref(), &waiting.fix.values))
}

/// The write and the read address.
fn addresses(m: &mut Module, waiting: &Waiting) -> [Signal; 2] {
    let (Waiting { codes, fix, reader, .. }, frames) = (waiting, waiting.size.words);
    let (channels, rounds) = (codes.interleave.channels, |own: &FrameLayout| own.word.beats);
    let (write, read) = (&fix.valid, &reader.read);
    let ending = &waiting.ending.clone().filter(|_| codes.differ_in(rounds));
    let outlet = Outlet { advance: always(), valid: write.clone(), last: fix.last.clone() };
    let code = code_at(m, "searched_code", frames, ending, &outlet);
    let first = Signal::zeros(bits_for(frames * channels - 1));
    let searched = codes.counter(m, "searched_round", &code, rounds);
    searched.run(m, write, &searched.at_end);
    let searched_slot = m.state("searched_slot", first.clone());
    m.update(&searched_slot, [(write & &searched.at_end, searched_slot.incremented())]);

    let channel = BeatCounter::new(m, "read_channel", channels);
    channel.run(m, read, &channel.at_end);
    let round_over = m.wire("round_over", read & &channel.at_end);
    let last = m.forward("frame_read", 1);
    let advance = waiting.outlet.advance.clone();
    let outlet = Outlet { advance, valid: reader.available.clone(), last: last.clone() };
    let code = code_at(m, "read_code", frames, ending, &outlet);
    let round = codes.counter(m, "read_round", &code, rounds);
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
