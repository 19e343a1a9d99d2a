//! Runs for the cores on a bus.

use alternant_hdl_gen::ModelError;
use rand::Rng;

use super::bits::{Answer, answers, on_port, packet};
use super::{Expected, LineTop, Role, Run};
use crate::{Patterns, STATUS_BITS};

/// The runs take turns: one long packet, a packet for each word, packets of any length, and the same with
/// some that end too soon.
pub(super) fn run(
    top: &LineTop,
    number: usize,
    words: usize,
    rng: &mut impl Rng,
) -> Result<Run, ModelError> {
    let (code, width) = (top.plan.code(), top.plan.line_bits());
    let core = &top.cores[usize::from(top.role == Role::Decoder)];
    let (mut patterns, mut model) = (Patterns::of_top(core, rng.random()).remove(0), core.model());
    let interleave = code.frame().interleave();
    let length = interleave * if top.role == Role::Decoder { code.n() } else { code.k() };
    let (mut run, mut left) = (Run::default(), words);
    while left > 0 {
        let count = [left, 1, rng.random_range(1..=left.min(5))][(number % 4).min(2)];
        let (mut bits, mut wanted) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let word = patterns.packet(0, length).map_err(|error| match error {
                crate::Error::Model(error) => ModelError::Code(error),
                crate::Error::MissingPort { .. } => unreachable!("a pattern reads no port"),
            })?;
            bits.extend(on_port(code, &word.symbols));
            wanted.push(Answer::of_model(code, &model.answer(word)?));
        }
        let mut beats = packet(&bits, width, rng);
        // The last word is cut if the packet ends with a beat in which no word does.
        let whole = (bits.len() - bits.len() / count).div_ceil(width);
        if number % 4 == 3 && whole + 1 < beats.len() && rng.random_ratio(1, 3) {
            beats.truncate(rng.random_range(whole + 1..beats.len()));
            beats.last_mut().expect("a beat is left").last = true;
            let cut = wanted.last_mut().expect("there is a word");
            cut.bits.fill(None);
            let is_flag = |bit| bit == 0 || bit >= STATUS_BITS;
            cut.status = (0..cut.status.len()).map(|bit| Some(is_flag(bit))).collect();
            run.misframed += 1;
        }
        run.input.extend(beats);
        run.output.extend(answers(&wanted, width).into_iter().map(Expected::from));
        left -= count;
    }
    run.output[0].origin = Some(0);
    Ok(run)
}
