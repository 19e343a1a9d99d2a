//! Reads the link keys of a description, and checks them against the code.

use super::{Link, packets};
use crate::description::{Description, Polynomial};
use crate::error::excerpt;
use crate::frame::MSB_FIRST;
use crate::{Code, Result, limits};

/// The link keys, in the order that they apply.
pub(crate) const KEYS: [&str; 5] =
    ["packets", "scrambler", "scrambler_seed", "sync", "convolutional"];

/// The link that the keys put around `code`, unless they change nothing.
pub(crate) fn read(keys: &Description, code: &Code) -> Result<Option<Link>> {
    let link = Link {
        dvb_packets: keys.choice("packets", &["dvb"])?.is_some(),
        scrambler: scrambler(keys)?,
        sync: sync(keys)?,
        convolutional: convolutional(keys)?,
    };
    let Some(key) = link.first_key() else {
        return Ok(None);
    };
    if !code.alphabet_size().is_power_of_two() {
        let problem = format!(
            "a link needs symbols made of bits, but these are of GF({})",
            code.alphabet_size()
        );
        return Err(keys.error(key, problem));
    }
    if code.frame().data_bits().is_some() {
        let problem = "it cannot be combined with `data_bits`, because a link sends every bit of a \
                       symbol; leave one out";
        return Err(keys.error(key, problem));
    }
    if link.dvb_packets {
        check_packets(code).map_err(|problem| keys.error("packets", problem))?;
    }
    let (marker_bits, symbol_bits) = (8 * link.sync.len(), code.symbol_bits());
    if link.convolutional.is_some() && !marker_bits.is_multiple_of(symbol_bits) {
        let problem = format!(
            "with `convolutional` the marker has to be whole symbols, but it has {marker_bits} bits \
             and a symbol has {symbol_bits}"
        );
        return Err(keys.error("sync", problem));
    }
    Ok(Some(link))
}

impl Link {
    /// The first key that changes something, for a message to name.
    pub(crate) fn first_key(&self) -> Option<&'static str> {
        let keys = [
            ("packets", self.dvb_packets),
            ("scrambler", self.scrambler.is_some()),
            ("sync", !self.sync.is_empty()),
            ("convolutional", self.convolutional.is_some()),
        ];
        keys.into_iter().find_map(|(key, applies)| applies.then_some(key))
    }
}

fn check_packets(code: &Code) -> Result<(), String> {
    let frame = code.frame();
    let (symbols, bits) = (frame.interleave() * code.k(), code.symbol_bits());
    if (symbols, bits) != (packets::BYTES, 8) {
        let cause = if frame.interleave() > 1 { "this `k` and `interleave`" } else { "this `k`" };
        return Err(format!(
            "a transport packet is {} symbols of 8 bits, but with {cause} a message is {symbols} \
             of {bits}",
            packets::BYTES
        ));
    }
    if code.message_positions()[code.k() - 1] != code.k() - 1 {
        let cause =
            if frame.parity_at().is_some() { "this `parity_at`" } else { "these `locators`" };
        return Err(format!(
            "the packet has to stand at the front of its frame, and with {cause} it does not"
        ));
    }
    if frame.bit_order() != MSB_FIRST {
        return Err("it cannot be combined with this `bit_order`, because DVB sends the most \
                    significant bit first; leave one out"
            .into());
    }
    Ok(())
}

fn scrambler(keys: &Description) -> Result<Option<(u64, u64)>> {
    let Some(text) = keys.text("scrambler")? else {
        return match keys.has("scrambler_seed") {
            true => Err(keys.error("scrambler_seed", "it needs the polynomial `scrambler` too")),
            false => Ok(None),
        };
    };
    let degrees = 1..=limits::SCRAMBLER_DEGREE;
    let has_degree = |digits: &Vec<_>| degrees.contains(&digits.len().saturating_sub(1));
    let digits = Polynomial::digits(text, 2).filter(has_degree).ok_or_else(|| {
        let problem = format!(
            "expected a binary polynomial of degree 1 to {} with its leading term, such as 0x1a9 \
             or \"x^8+x^7+x^5+x^3+1\", found `{}`",
            degrees.end(),
            excerpt(text)
        );
        keys.error("scrambler", problem)
    })?;
    let polynomial = digits.iter().rev().fold(0, |bits, &digit| bits << 1 | u64::from(digit));
    let degree = polynomial.ilog2();
    let all_ones = (1 << degree) - 1;
    let wanted = format!("the first {degree} bits of the sequence of `scrambler`");
    let Some(text) = keys.text("scrambler_seed")? else {
        return Err(keys.missing("scrambler_seed", &format!("{wanted}, such as {all_ones:#x}")));
    };
    match keys.integer("scrambler_seed", 1..=all_ones) {
        Ok(seed) => Ok(seed.map(|seed| (polynomial, seed))),
        Err(_) => {
            let found = excerpt(text);
            let problem = format!("expected {wanted}, 0x1 to {all_ones:#x}, found `{found}`");
            Err(keys.error("scrambler_seed", problem))
        }
    }
}

fn sync(keys: &Description) -> Result<Vec<u8>> {
    let wanted = format!(
        "expected a list of up to {} bytes, such as [0x1a,0xcf,0xfc,0x1d]",
        limits::MARKER_BYTES
    );
    let numbers = keys.integers("sync", 0..=u64::MAX).map_err(|_| keys.error("sync", &wanted))?;
    let numbers = numbers.unwrap_or_default();
    if numbers.len() > limits::MARKER_BYTES {
        return Err(keys.error("sync", format!("{wanted}, found {}", numbers.len())));
    }
    let no_byte = |number| keys.error("sync", format!("{wanted}, but {number:#x} is no byte"));
    numbers.into_iter().map(|number| number.try_into().map_err(|_| no_byte(number))).collect()
}

fn convolutional(keys: &Description) -> Result<Option<(usize, usize)>> {
    let refuse = |problem: String| Err(keys.error("convolutional", problem));
    let (most_branches, longest) = (limits::INTERLEAVER_BRANCHES, limits::INTERLEAVER_DELAY);
    let Some(numbers) = keys.integers("convolutional", 0..=longest)? else {
        return Ok(None);
    };
    let [branches, step] = numbers[..] else {
        return refuse("expected two numbers, the branches and their step, such as [12,17]".into());
    };
    if !(1..=most_branches).contains(&branches) {
        return refuse(format!("expected 1 to {most_branches} branches, found {branches}"));
    }
    match ((branches - 1) * branches) as u64 * step as u64 {
        0 => Ok(None),
        delay if delay > longest as u64 => refuse(format!(
            "the last branch would delay a symbol by {delay} symbols, and the most is {longest}"
        )),
        _ => Ok(Some((branches, step))),
    }
}
