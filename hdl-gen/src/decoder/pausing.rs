//! A decoder that stands still as a whole while its output waits.

use super::edge::Hinted;
use crate::circuit::{Latency, Module, Signal, always};
use crate::stream::{Link, Ready, Status, Stream, skid};

/// What the stages from the framer to the buffer give.
pub(super) struct Corrected {
    pub words: Stream<Status>,
    /// The latency of the words of each datapath.
    pub by_path: Vec<Latency>,
    /// If the stages may pause: whether they will take a beat after their next step.
    pub ready_next: Option<Signal>,
}

/// Puts `stages`, whose output cannot wait, under one enable, and an output register behind them.
pub(super) fn pausing(
    m: &mut Module,
    input: Stream<Hinted>,
    stages: impl FnOnce(&mut Module, Stream<Hinted>) -> Corrected,
) -> Corrected {
    let running = m.forward("running", 1);
    m.remark(&running, "the output can take a beat; else all stages before it pause");
    let back = Ready::wire(m, "framer");
    let inner = Link { forward: input.forward.clone(), back: back.clone() };
    let Corrected { words, by_path, ready_next } = m.paused_unless(&running, |m| stages(m, inner));

    let (output, go) = skid(m, "output_skid", words.forward.clone());
    m.drive(&running, &go.go);
    let own = output.forward.latency() - words.forward.latency();
    words.answer(m, &Ready { ready: always() });

    let ready_next = running.select(&ready_next.expect("the framer may pause"), &back.ready);
    let ready =
        m.follow("ready", &(ready_next & go.go_next), "the framer is ready, and not paused");
    input.answer(m, &Ready { ready });
    let by_path = by_path.into_iter().map(|path| path + own).collect();
    Corrected { words: output, by_path, ready_next: None }
}
