//! Takes the punctured symbols out of the remainder of a message of any length.

use super::{Message, Spec};
use crate::circuit::{Module, Signal};
use crate::logic::Channels;
use crate::spec::Words;

/// `window` has the lanes of the beat, and then what is left of the dividend. In the first beat that is not full
/// of message, the whole remainder stands there from the first free lane on, with zeros behind it.
pub(super) fn puncture(
    m: &mut Module,
    (codes, specs): (&Words, &[Spec]),
    channels: &mut Channels,
    Message { message, code, .. }: &Message,
    window: &Signal,
) -> Signal {
    m.section("When the message ends, the symbols of the remainder move down over those that are punctured.");
    let over = channels.carry(m, "in_parity", 1);
    let closing = m.wire("closing", !&over.value & !message.top_bit());
    channels.close(m, over, !message.top_bit(), false);
    let free = m.wire("free_lanes", (!message).gated(&closing));
    codes.choose(m, "sent", code, |m, own| {
        let (punctured, mut symbols) =
            (specs[own.number].code.frame().punctured(), window.chunks(own.width));
        for run in punctured.chunk_by(|a, b| a + 1 == *b).rev() {
            let first = run[0] - own.k;
            let symbol = |at: usize| {
                let Some(lane) = at.checked_sub(first) else { return symbols[at].clone() };
                let later =
                    symbols.get(at + run.len()).cloned().unwrap_or(Signal::zeros(own.width));
                let moves = if lane < own.lanes { free.bit(lane) } else { closing.clone() };
                moves.select(&later, &symbols[at])
            };
            let closed = Signal::concat((0..symbols.len()).map(symbol));
            symbols = m.wire(&format!("without_parity_{first}"), closed).chunks(own.width);
        }
        Signal::concat(symbols)
    })
}
