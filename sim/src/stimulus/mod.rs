//! What a top with streams is given.

mod numbers;
mod phases;
mod source;

use alternant_hdl_gen::unstable::oracle;
use alternant_hdl_gen::{Contents, Model, Packet, StreamTop};
use alternant_ref_model::Element;
use alternant_testbench::Core;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use self::source::{Pace, Source};
use crate::step::Drive;
use crate::{Batch, Error, Simulator, Stimulus, effort};

/// The locator and the multiplier for each address of a programmable core. Other cores have none.
type Table = Vec<(Element, Element)>;

/// How many words a core is sent.
pub(crate) fn word_count(core: &Core, stimulus: &Stimulus, simulator: Simulator) -> usize {
    match stimulus {
        Stimulus::Random(words) => words.unwrap_or_else(|| {
            let (codes, bus) = (core.top.formats().iter().map(|own| &own.code), core.input.bus);
            effort::words(simulator, codes, bus.lanes * bus.symbol_bits, core.cycles_per_word)
        }),
        Stimulus::Listed(batches) => {
            2 * batches.iter().map(|batch| packets(core, batch).len()).sum::<usize>()
        }
    }
}

/// The table of each listed batch. Its code must fit the core, and becomes known to `model`.
pub(crate) fn tables(
    top: &StreamTop,
    stimulus: &Stimulus,
    model: &mut Model,
) -> Result<Vec<Table>, Error> {
    let Stimulus::Listed(batches) = stimulus else { return Ok(Vec::new()) };
    let table = |batch: &Batch| match &batch.code {
        Some(code) => Ok(model.add_code(code)?),
        None => Ok(top.table().unwrap_or_default().to_vec()),
    };
    batches.iter().map(table).collect()
}

/// Drives a core with the `words` that [`word_count`] gave, and the `tables` of its batches.
pub(crate) fn play(
    core: &Core,
    stimulus: &Stimulus,
    words: usize,
    tables: &[Table],
    seed: u64,
    drive: Drive,
) -> Result<(), Error> {
    let mut source = Source::new(core, seed, drive)?;
    let Stimulus::Listed(batches) = stimulus else {
        return phases::play(core, source, words, seed);
    };
    let mut lists: Vec<_> = batches.iter().map(|batch| packets(core, batch)).collect();
    if core.input.id.is_some() {
        lists = vec![lists.concat()];
        lists[0].shuffle(&mut ChaCha8Rng::seed_from_u64(!seed));
    }
    for (packets, table) in lists.iter().zip(tables) {
        if let Some(port) = core.table {
            source.load(port, table.iter().copied().enumerate())?;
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

/// The words of `batch` or its messages, whichever the core takes.
fn packets(core: &Core, batch: &Batch) -> Vec<Packet> {
    let packet = |symbols: &[_], erasures: &[_]| {
        let (code, is_packed) = (&core.format(batch.number).code, core.input.bus.is_packed);
        let symbols = if is_packed {
            oracle::block(code, symbols, code.inverted())
        } else {
            symbols.to_vec()
        };
        let mut packet = Packet::new(symbols);
        (packet.number, packet.erasures) = (batch.number, erasures.to_vec());
        packet
    };
    if core.input.bus.contents == Contents::Words {
        batch.received.iter().map(|word| packet(&word.symbols, &word.erasures)).collect()
    } else {
        batch.messages.iter().map(|message| packet(message, &[])).collect()
    }
}

/// Refuses a word that the ports cannot carry as it is.
fn check_fit(core: &Core, word: &Packet) -> Result<(), Error> {
    let (number, bits) = (word.number, core.input.bus.symbol_bits);
    let (length, full) = (word.symbols.len(), core.format(number).input_length);
    let problem = if number >> core.input.id.map_or(0, |id| id.width) != 0 {
        format!("a batch is for code {number}, and the core has {}", core.codes())
    } else if length == 0 || (length != full && !core.input.bus.variable_length) {
        format!("a listed word has {length} symbols, and the core takes {full}")
    } else if core.input.whole_length(length, full) != length {
        format!("a listed word has {length} symbols, and its message is not whole bytes")
    } else if word.symbols.iter().any(|symbol| symbol >> bits != 0) {
        format!("a listed word has a symbol of more than {bits} bits")
    } else if !word.erasures.is_empty() && core.input.user.is_none() {
        "a listed word has erasures, and the core takes none".to_owned()
    } else if word.erasures.iter().any(|&position| position >= length) {
        "a listed word has an erasure past its end".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::Stimulus(problem))
}
