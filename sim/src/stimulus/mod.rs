//! What the encoder and the decoder are given.

mod aim;
mod numbers;
mod patterns;
mod phases;
mod source;

use alternant_hdl_gen::Plan;
use alternant_ref_model::{Code, Received};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

pub(crate) use self::patterns::Patterns;
use self::source::{Pace, Source};
use crate::core::{Core, Packet, Role};
use crate::frame::Layout;
use crate::step::Drive;
use crate::{Batch, Error, Simulator, Stimulus, effort};

/// How many words a core is sent.
pub(crate) fn word_count(core: &Core, stimulus: &Stimulus, simulator: Simulator) -> usize {
    match stimulus {
        Stimulus::Random(words) => {
            words.unwrap_or_else(|| effort::words(simulator, core.plan, core.cycles_per_word))
        }
        Stimulus::Listed(batches) => {
            let count = |batch: &Batch| match core.role {
                Role::Encoder => batch.messages.len(),
                Role::Decoder => batch.received.len(),
            };
            2 * batches.iter().map(count).sum::<usize>()
        }
    }
}

/// The plan of a batch's code, which must fit the core.
pub(crate) fn plan_of(core: &Core, batch: &Batch) -> Result<Plan, Error> {
    let Some(code) = &batch.code else {
        return Ok(core.plan.clone());
    };
    let size = |code: &Code| {
        let field =
            code.alternant().map(|alternant| (alternant.checks(), alternant.field().poly()));
        (code.n(), code.alphabet_size(), field)
    };
    if core.table.is_none() || size(code) != size(core.plan.code()) {
        let problem =
            "another code needs a programmable core of its length, alphabet, checks and field";
        return Err(Error::Stimulus(problem.to_owned()));
    }
    Ok(Plan::new(code, core.plan.options())?)
}

/// Drives a core with the `words` that [`word_count`] gave. `plans` has the plan of each batch.
pub(crate) fn play(
    core: &Core,
    layout: &Layout,
    stimulus: &Stimulus,
    words: usize,
    plans: &[Plan],
    seed: u64,
    drive: Drive,
) -> Result<(), Error> {
    let mut source = Source::new(core, layout, seed, drive)?;
    let Stimulus::Listed(batches) = stimulus else {
        return phases::play(core, source, words, seed);
    };
    let packets = |batch: &Batch| -> Vec<Packet> {
        let words = match core.role {
            Role::Encoder => batch.messages.iter().cloned().map(unerased).collect(),
            Role::Decoder => batch.received.clone(),
        };
        words.into_iter().map(|word| (batch.number, word)).collect()
    };
    let mut lists: Vec<_> = batches.iter().map(packets).collect();
    if core.input.id.is_some() {
        lists = vec![lists.concat()];
        lists[0].shuffle(&mut ChaCha8Rng::seed_from_u64(!seed));
    }
    for (packets, plan) in lists.iter().zip(plans) {
        if let Some(port) = core.table {
            source.load(port, plan.table().into_iter().enumerate())?;
        }
        for pace in [Pace::FULL, Pace::BOTH] {
            source.pace = pace;
            packets.iter().try_for_each(|packet| {
                check_fit(core, packet).and_then(|()| source.send(packet))
            })?;
            source.drain()?;
        }
    }
    Ok(())
}

fn unerased(symbols: Vec<u32>) -> Received {
    Received { symbols, erasures: Vec::new() }
}

/// Refuses a word that the ports cannot carry as it is.
fn check_fit(core: &Core, (number, word): &Packet) -> Result<(), Error> {
    let (length, full) = (word.symbols.len(), core.shape(*number).input_length);
    let problem = if number >> core.input.id.map_or(0, |id| id.width) != 0 {
        format!("a batch is for code {number}, and the core has {}", core.shapes.len())
    } else if length == 0 || (length != full && core.input.keep.is_none()) {
        format!("a listed word has {length} symbols, and the core takes {full}")
    } else if word.symbols.iter().any(|symbol| symbol >> core.symbol_bits != 0) {
        format!("a listed word has a symbol of more than {} bits", core.symbol_bits)
    } else if !word.erasures.is_empty() && core.input.user.is_none() {
        "a listed word has erasures, and the core takes none".to_owned()
    } else if word.erasures.iter().any(|&position| position >= length) {
        "a listed word has an erasure past its end".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::Stimulus(problem))
}
