//! The message of a word of fixed length, wherever its positions are.

use super::Beat;
use crate::Plan;
use crate::circuit::{Module, Signal};
use crate::logic::{Schedule, recent_symbols};

pub(super) const PURPOSE: &str = "\
Packs the message symbols of each word into beats, and drops the parity. The last beat waits in the \
output register for the end of the word, which brings the flag and the count.";

/// For each beat of the message, the beat of the word during which it enters the output register.
///
/// The last may be one past the end. It then takes the clock after the word, which may be beat 0 of
/// the next, and so that one is kept free.
fn load_times(plan: &Plan) -> Vec<usize> {
    let from = |mut free: usize| -> Vec<usize> {
        let time = |positions: &[usize]| {
            free = free.max(positions[positions.len() - 1] / plan.lanes) + 1;
            free - 1
        };
        plan.code.message_positions().chunks(plan.lanes).map(time).collect()
    };
    Some(from(0)).filter(|times| !times.contains(&plan.beats)).unwrap_or_else(|| from(1))
}

pub(super) fn latency(plan: &Plan) -> usize {
    match load_times(plan)[..] {
        [_] => plan.beats,
        ref times => times[0] + 1,
    }
}

/// The next output beat, and when to load its symbols.
pub(super) fn gather(
    m: &mut Module,
    plan: &Plan,
    word: &Beat,
    [advance, step]: [&Signal; 2],
) -> (Beat, Signal) {
    let (lanes, positions, times) = (plan.lanes, plan.code.message_positions(), load_times(plan));
    let (&final_time, body_times) = times.split_last().expect("a message has a symbol");
    let spills = final_time == plan.beats;

    m.section("The latest symbols, and where in the word we are.");
    let age = |(index, position): (usize, &usize)| times[index / lanes] - position / lanes;
    let depth = positions.iter().enumerate().map(age).max().unwrap_or(0);
    let recent = recent_symbols(m, step, &word.symbols.chunks(plan.width), depth);
    let mut schedule = Schedule::new(m, plan.beats, step);
    let body = schedule.during(m, body_times.to_vec());

    let mut symbols = Vec::new();
    for lane in 0..lanes {
        m.section(format!("Lane {lane}."));
        let own = positions.iter().skip(lane).step_by(lanes).zip(&times);
        let mut choices: Vec<_> = own
            .map(|(position, time)| (time % plan.beats, position + depth * lanes - time * lanes))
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
        let due = m.state("last_due", Signal::flag(false));
        m.remark(&due, "the word has ended, and the last beat of its message follows");
        m.update(&due, [(advance.clone(), ended)]);
        (due, m.hold("status", advance, &word.status), advance.clone())
    } else {
        let open = schedule.during(m, (0..=final_time).collect());
        (m.wire("ended", ended), word.status.clone(), m.wire("load", advance & open))
    };
    let valid = (&word.valid & body) | &last;
    (Beat { valid, symbols: Signal::concat(symbols), keep: Signal::empty(), last, status }, load)
}
