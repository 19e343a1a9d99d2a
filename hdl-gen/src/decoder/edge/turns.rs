//! Words that take turns in a lane end within one round, but the solver takes them a word time
//! apart. So the last beat of each is put off until then, and its sums need no queue.

use super::WordTag;
use crate::circuit::{Module, Ports, Ram, Read, Signal, Timed, Write, always, ports};
use crate::decoder::links::{Beats, Turn};
use crate::logic::{BeatCounter, Lfsr};
use crate::spec::Words;

const PURPOSE: &str = "\
Puts off the last beat of each word of a frame until the solver is free for that word. Such a beat \
takes a clock from the next frame, whose beats wait in a short queue and catch up during its own last \
round. Each beat gets the address of its word's running sums, in one of two banks.";

ports! {
    /// A beat in a queue.
    struct Entry {
        /// which word it belongs to
        turn: Turn,
        /// its symbols, lane 0 lowest
        symbols: Signal,
        /// a bit for each lane, set if its symbol is erased
        erased: Option<Signal>,
        /// passed on
        tag: WordTag,
    }
}

/// In the result, `last` ends a word and not a frame.
pub(crate) fn turns(
    m: &mut Module,
    codes: &Words,
    beats: Timed<Beats<WordTag>>,
) -> Timed<Beats<WordTag>> {
    if codes.interleave.channels == 1 {
        return beats;
    }
    m.stage("turns", "Ends the words of a frame one after the other.");
    m.child("turns", PURPOSE, &beats, |m, beats| body(m, codes, &beats))
}

fn body(m: &mut Module, codes: &Words, beats: &Timed<Beats<WordTag>>) -> Timed<Beats<WordTag>> {
    let (channels, rounds) = (codes.interleave.channels, codes.beats);
    let mut beat = (**beats).clone();
    let (valid, last) = (beat.valid.clone(), beat.last.clone());
    let malformed = m.hold("frame_malformed", &last, &beat.tag.malformed.take());
    let code = m.hold("frame_code", &last, &beat.tag.code.take());

    m.section("Where in the frame the beat is.");
    let channel = BeatCounter::compact(m, "channel", channels);
    channel.run(m, &valid, &channel.at_end);
    let round_over = m.wire("round_over", &valid & &channel.at_end);
    let round = BeatCounter::new(m, "round", rounds);
    round.run(m, &round_over, &round.at_end);
    let first = m.flag("first_round", true, "each word is at its first beat");
    m.update(&first, [(round_over, round.at_end.clone())]);
    let bank = m.flag("bank", false, "changes with every frame");
    m.update(&bank, [(last.clone(), !&bank)]);
    let turn = Turn {
        first,
        address: Signal::concat([channel.state, bank]),
        advance: channel.at_end & !&round.at_end,
        wraps: round.at(m, rounds - 2),
    };
    let entry = Entry { turn, symbols: beat.symbols, erased: beat.erased, tag: beat.tag };

    // By then the queue is empty, as it has lost no more than a clock for each word. A word's clock
    // is counted as if its beats had come in a row.
    let ended = m.follow("ended", &last, "a frame is complete");
    let due = dispatch(m, channels, rounds, &beats.after((channels - 1) * rounds + 1, ended));

    m.section("Two queues share a RAM: the last beats in its upper half, the others in its lower.");
    let lfsr = Lfsr::with_states(channels + 2);
    let tail = lfsr.pointer(m, "tail", &(&valid & !&round.at_end));
    let last_tail = lfsr.pointer(m, "last_tail", &(&valid & &round.at_end));
    let last_head = lfsr.pointer(m, "last_head", &due);
    let pop = m.forward("pop", 1);
    let head = lfsr.pointer(m, "head", &pop);
    m.drive(&pop, &(!&*due & !head.equals(&tail)));
    let address =
        |upper: &Signal, high, low| Signal::concat([upper.select(high, low), upper.clone()]);
    let write_address = m.wire("write_address", address(&round.at_end, &last_tail, &tail));
    let read_address = m.wire("read_address", address(&due, &last_head, &head));
    let write = Write { write: valid, write_address, write_data: entry.pack() };
    let read = due.with(Read { read: always(), read_address, clear: None });
    let stored = m.ram("queues", (Ram::Lut, 2 << lfsr.bits), write, read);

    let valid = m.follow("valid", &(pop | &*due), "there is a beat");
    let last = m.follow("last", &due, "there is a beat, and it ends a word");
    let malformed = m.hold("malformed", &always(), &malformed);
    let code = m.hold("code", &always(), &code);
    stored.map(|bus| {
        let Entry { turn, symbols, erased, tag } = m.unpack("oldest", &entry, &bus);
        Beats {
            valid,
            last,
            symbols,
            erased,
            turn: Some(turn),
            tag: WordTag { malformed, code, ..tag },
        }
    })
}

/// A strobe for each of `words` words, `apart` clocks apart, from the clock after `ended`.
fn dispatch(m: &mut Module, words: usize, apart: usize, ended: &Timed<Signal>) -> Timed<Signal> {
    m.section("The words of the frame end a word time apart.");
    let busy = m.flag("busy", false, "the words of a frame are being ended");
    let (timer, word) = (BeatCounter::new(m, "clock", apart), BeatCounter::new(m, "word", words));
    let over = m.wire("word_over", &busy & &timer.at_end);
    timer.run(m, &busy, &timer.at_end);
    word.run(m, &over, &word.at_end);
    m.update(&busy, [(always(), &**ended | (&busy & !(&timer.at_end & &word.at_end)))]);
    ended.after(1, m.follow("due", &(&**ended | (over & !&word.at_end)), "a last beat is read"))
}
