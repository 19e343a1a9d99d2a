//! Reads the frame keys of a description, and checks them against the code.

use super::{Frame, MSB_FIRST};
use crate::description::Description;
use crate::encode::Encoder;
use crate::encode::systematic::other_positions;
use crate::families::Parts;
use crate::{Family, Result, Symbol, limits};

/// The frame keys, in the order that they apply.
pub(crate) const KEYS: [&str; 7] =
    ["radius", "parity_at", "parity_mask", "punctured", "interleave", "bit_order", "data_bits"];

pub(crate) fn read(keys: &Description, parts: &Parts) -> Result<Frame> {
    let radius = radius(keys, parts)?;
    let placement = placement(keys, parts)?;
    let encoder = placement.as_ref().map_or(&parts.encoder, |(_, encoder)| encoder);
    let parity = other_positions(encoder.length(), &encoder.message_positions);
    let punctured = punctured(keys, parts, &parity)?;
    let mask = mask(keys, encoder, &parity, &punctured)?;
    let most_words = limits::INTERLEAVE.min(limits::LENGTH / encoder.length()).max(1);
    let interleave = keys.integer("interleave", 1..=most_words)?.unwrap_or(1);
    let (bit_order, symbols_lsb_first) = bit_order(keys)?;
    let data_bits = data_bits(keys, encoder)?;
    if keys.has("bit_order") {
        check_binary_symbols(keys, "bit_order", encoder)?;
    }
    Ok(Frame {
        radius,
        placement,
        mask,
        punctured,
        interleave,
        bit_order,
        symbols_lsb_first,
        data_bits,
    })
}

/// Moves the keys that hold positions along with a code whose message goes from `old` to `new`
/// symbols. It shrinks at its start, and once nothing is left before the parity, at its end.
pub(crate) fn resize_message(keys: &mut Description, old: usize, new: usize) -> Result<()> {
    let at = keys.integer("parity_at", 0..=old)?.unwrap_or(old);
    let new_at = (at + new).saturating_sub(old);
    if keys.has("parity_at") {
        keys.set("parity_at", new_at);
    }
    if let Some(punctured) = keys.integers("punctured", 0..=limits::LENGTH)? {
        // The overall parity symbol stands at the length before extension.
        let last = keys.integer("n", 0..=limits::LENGTH)?;
        let moved = |i: usize| if Some(i) == last { i + new - old } else { i + new_at - at };
        keys.set_list("punctured", punctured.into_iter().map(moved));
    }
    Ok(())
}

fn radius(keys: &Description, parts: &Parts) -> Result<Option<usize>> {
    let own = (parts.designed_distance - 1) / 2;
    match keys.integer("radius", 0..=limits::LENGTH)? {
        Some(_) if !parts.has_decoder() => {
            let cause =
                if keys.has("expand_basis") { "`expand_basis`" } else { "`family = linear`" };
            Err(keys.error("radius", format!("a code with {cause} has no decoder; leave it out")))
        }
        Some(radius) if radius > own => Err(keys.error(
            "radius",
            format!(
                "expected 0 to {own}, the code's own radius, found {radius}; to correct more, give \
                 the code more parity"
            ),
        )),
        radius => Ok(radius.filter(|&radius| radius < own)),
    }
}

fn placement(keys: &Description, parts: &Parts) -> Result<Option<(usize, Encoder)>> {
    if !keys.has("parity_at") {
        return Ok(None);
    }
    let refuse = |problem: String| keys.error("parity_at", problem);
    if !matches!(parts.family, Family::Rs | Family::Bch | Family::Grs) {
        return Err(refuse(format!(
            "it is for `rs`, `bch` and `grs`, not for `family = {}`; `info` shows where the \
             message stands",
            parts.family
        )));
    }
    let Some(alternant) = &parts.alternant else {
        return Err(refuse("it cannot be combined with `expand_basis`; leave one out".into()));
    };
    let message = &parts.encoder.message_positions;
    let at = keys.integer("parity_at", 0..=message.len())?.unwrap_or(message.len());
    if at == message.len() && message[at - 1] == at - 1 {
        return Ok(None);
    }
    let encoder = parts.encoder.with_parity_at(alternant, at)?.ok_or_else(|| {
        refuse(format!(
            "with `q` = {}, the symbols from position {at} on cannot hold the parity of this \
             code; leave it out, or order `locators` otherwise",
            parts.encoder.alphabet.size()
        ))
    })?;
    Ok(Some((at, encoder)))
}

fn punctured(keys: &Description, parts: &Parts, parity: &[usize]) -> Result<Vec<usize>> {
    let refuse = |problem: String| Err(keys.error("punctured", problem));
    let mut punctured = keys.integers("punctured", 0..=limits::LENGTH)?.unwrap_or_default();
    punctured.sort_unstable();
    if let Some(pair) = punctured.windows(2).find(|pair| pair[0] == pair[1]) {
        return refuse(format!("position {} is listed twice", pair[0]));
    }
    if let Some(position) = punctured.iter().find(|i| parity.binary_search(i).is_err()) {
        let moved = if keys.has("parity_at") { "with this `parity_at` " } else { "" };
        return refuse(format!(
            "{position} is no parity position; {moved}those are {}, counted from 0 in the word \
             before puncturing",
            runs(parity)
        ));
    }
    if parts.has_decoder() && punctured.len() >= parts.designed_distance {
        return refuse(format!(
            "the decoder fills at most {} positions, the designed distance less one, not {}",
            parts.designed_distance - 1,
            punctured.len()
        ));
    }
    Ok(punctured)
}

/// Ascending positions as `3, 7 to 9`, cut short if they are scattered.
fn runs(positions: &[usize]) -> String {
    const SHOWN: usize = 12;
    let runs = positions.chunk_by(|a, b| a + 1 == *b).enumerate().map(|run| match run {
        (SHOWN, _) => "..".into(),
        (_, [first, .., last]) => format!("{first} to {last}"),
        (_, run) => run[0].to_string(),
    });
    let runs: Vec<String> = runs.take(SHOWN + 1).collect();
    if runs.is_empty() { "none".into() } else { runs.join(", ") }
}

fn mask(
    keys: &Description,
    encoder: &Encoder,
    parity: &[usize],
    punctured: &[usize],
) -> Result<Option<Vec<Symbol>>> {
    let Some(symbols) = keys.symbols("parity_mask", &encoder.alphabet)? else {
        return Ok(None);
    };
    let is_sent = |i: &usize| punctured.binary_search(i).is_err();
    let sent: Vec<usize> = parity.iter().copied().filter(is_sent).collect();
    let positions = match symbols.len() {
        count if count == 1 || count == parity.len() => parity,
        count if count == sent.len() => &sent,
        count => {
            let extended = if encoder.extended { ", with that of `extended`" } else { "" };
            let or_sent = match punctured.len() {
                0 => String::new(),
                _ => format!(", the {} that `punctured` leaves", sent.len()),
            };
            let problem = format!(
                "expected {} symbols (n - k{extended}){or_sent} or one for all, found {count}",
                parity.len()
            );
            return Err(keys.error("parity_mask", problem));
        }
    };
    let mut mask = vec![0; encoder.length()];
    for (&position, &symbol) in positions.iter().zip(symbols.iter().cycle()) {
        mask[position] = symbol;
    }
    Ok(mask.iter().any(|&symbol| symbol != 0).then_some(mask))
}

fn bit_order(keys: &Description) -> Result<([u8; 8], bool)> {
    const LSB_FIRST: [u8; 8] = [0, 1, 2, 3, 4, 5, 6, 7];
    let text = keys.text("bit_order");
    if text.is_ok_and(|text| text.is_none_or(|text| text.contains(char::is_alphabetic))) {
        let is_lsb_first = keys.choice("bit_order", &["msb-first", "lsb-first"])? == Some(1);
        return Ok((if is_lsb_first { LSB_FIRST } else { MSB_FIRST }, is_lsb_first));
    }
    let list = keys.integers("bit_order", 0..=7u8).ok().flatten().unwrap_or_default();
    match <[u8; 8]>::try_from(list) {
        Ok(order) if LSB_FIRST.iter().all(|bit| order.contains(bit)) => Ok((order, false)),
        _ => Err(keys.error(
            "bit_order",
            "expected msb-first, lsb-first, or a list that has each of the bits 0 to 7 once, such \
             as [3,2,1,0,7,6,5,4]",
        )),
    }
}

fn data_bits(keys: &Description, encoder: &Encoder) -> Result<Option<usize>> {
    if keys.has("data_bits") {
        check_binary_symbols(keys, "data_bits", encoder)?;
    }
    let bits = encoder.alphabet.digits() as usize;
    Ok(keys.integer("data_bits", 1..=bits)?.filter(|&data_bits| data_bits < bits))
}

fn check_binary_symbols(keys: &Description, key: &str, encoder: &Encoder) -> Result<()> {
    match encoder.alphabet.field().characteristic() {
        2 => Ok(()),
        p => Err(keys.error(key, format!("it needs symbols made of bits, but `p` is {p}"))),
    }
}
