//! The message of a word of fixed length, wherever its positions are.

use super::{Moves, Selected, late_status};
use crate::circuit::{Module, Ports, Signal, Timed};
use crate::logic::{Schedule, recent_symbols};
use crate::spec::{FrameLayout, Frames, Layout};
use crate::stream::{Beat, Status};

pub(super) const PURPOSE: &str = "\
Packs the message symbols of each word into beats, and drops the parity. The last beat waits in the \
output register for the end of the word, which brings the flag and the count.";

/// For each code and each beat of its message, the beat of the word during which it enters the output register.
///
/// The last may be one past the end. It then takes the clock after the word, which may be beat 0 of
/// the next, and so that one is kept free.
fn load_times(codes: &Frames) -> Vec<Vec<usize>> {
    let from = |own: &FrameLayout, mut free: usize| -> Vec<usize> {
        let time = |positions: &[usize]| {
            free = free.max(positions[positions.len() - 1] / own.lanes) + 1;
            free - 1
        };
        own.message_positions.chunks(own.lanes).map(time).collect()
    };
    let spills = codes.any(|own| from(own, 0).contains(&own.beats));
    codes.each().iter().map(|own| from(own, spills.into())).collect()
}

pub(super) fn gather(
    m: &mut Module,
    codes: &Frames,
    input: &Timed<(Beat, Status)>,
    Moves { advance, step }: &Moves,
) -> Selected {
    let (word, status) = &**input;
    let (mut all, mut spilling) = (Vec::new(), Signal::flag(false));
    for (own, times) in codes.each().iter().zip(load_times(codes)) {
        let moves = Moves { advance: advance.clone(), step: step & own.is(&word.code) };
        let word = Beat { valid: &word.valid & own.is(&word.code), code: None, ..word.clone() };
        let selected = of_one(m, (codes, own), &times, (&word, status), &moves);
        spilling = spilling | (Signal::flag(times.contains(&own.beats)) & &selected.next.0.last);
        all.push(selected);
    }
    let Some(code) = &word.code else { return all.remove(0) };
    m.section("The beat of the code that has one.");
    let before = m.hold("code_before", advance, code);
    let code = Some(m.wire("message_code", spilling.select(&before, code)));
    let bus = codes.choose(m, "chosen", &code, |_, own| all[own.number].next.pack());
    let (beat, status) = m.unpack("chosen", &all[0].next, &bus);
    let load = codes.choose(m, "chosen_load", &code, |_, own| all[own.number].load.clone());
    let waits = all.iter().map(|selected| selected.waits[0]).collect();
    Selected { next: (Beat { code, ..beat }, status), load, waits }
}

fn of_one(
    m: &mut Module,
    (codes, layout): (&Frames, &Layout),
    times: &[usize],
    (word, status): (&Beat, &Status),
    Moves { advance, step }: &Moves,
) -> Selected {
    let (lanes, positions) = (layout.lanes, &layout.message_positions);
    let (&final_time, body_times) = times.split_last().expect("a message has a symbol");
    let spills = final_time == layout.beats;

    m.section("The latest symbols, and where in the word we are.");
    let age = |(index, position): (usize, &usize)| times[index / lanes] - position / lanes;
    let depth = positions.iter().enumerate().map(age).max().unwrap_or(0);
    let recent = recent_symbols(m, step, &word.symbols.chunks(word.symbols.width() / lanes), depth);
    let mut schedule = Schedule::new(m, layout.beats, step);
    let body = schedule.during(m, body_times.to_vec());

    let mut symbols = Vec::new();
    for lane in 0..lanes {
        m.section(format!("Lane {lane}."));
        let own = positions.iter().skip(lane).step_by(lanes).zip(times);
        let mut choices: Vec<_> = own
            .map(|(position, time)| (time % layout.beats, position + depth * lanes - time * lanes))
            .collect();
        choices.sort_unstable();
        // A lane with one source in every beat of the message needs no multiplexer.
        let fixed = choices.len() == times.len() && choices.iter().all(|c| c.1 == choices[0].1);
        let symbol = match fixed {
            true => recent[choices[0].1].clone(),
            false => schedule.choose(m, &recent, choices),
        };
        symbols.push(m.wire(&format!("lane_{lane}"), symbol));
    }

    m.section("The end of the message.");
    let ended = &word.valid & &word.last;
    let (last, status, load) = if spills {
        let due =
            m.flag("last_due", false, "the word has ended, and its message's last beat follows");
        m.update(&due, [(advance.clone(), ended)]);
        (due.clone(), late_status(m, codes, status, [advance, &due]), advance.clone())
    } else {
        let open = schedule.during(m, (0..=final_time).collect());
        (m.wire("ended", ended), status.clone(), m.wire("load", advance & open))
    };
    let valid = (&word.valid & body) | &last;
    let beat = Beat { valid, symbols: Signal::concat(symbols), keep: None, last, code: None };
    // The last beat of a message waits for the end of its word, and may be the only one.
    let first = body_times.first().copied().unwrap_or(final_time.max(layout.beats - 1));
    Selected { next: (beat, status), load, waits: vec![first] }
}
