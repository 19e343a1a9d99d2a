//! How a message becomes what is sent: its positions, the frame keys, and the order of lanes and bits.

use alternant_hdl_gen::{LaneOrder, Options, Unit};
use alternant_ref_model::{ByteCodec, Code, Family};

use super::markdown::{Lists, parameter_table, runs};

/// The positions of the word before puncturing that hold the message.
fn message_positions(code: &Code) -> Vec<usize> {
    code.message_positions().iter().map(|&at| code.frame().unframed_position(at)).collect()
}

/// The rows on the layout of a word. A frame key that is not given has none.
pub(super) fn rows(code: &Code) -> Vec<(&'static str, String)> {
    let (frame, positions) = (code.frame(), message_positions(code));
    let positions = match positions.last() {
        // Which positions can carry the message depends on the key.
        Some(&last) if code.is_secret() && last >= code.k() => {
            "not the first k; `alternant info KEY` lists them".to_owned()
        }
        _ => runs(&positions),
    };
    let (punctured, words) = (frame.punctured(), frame.interleave());
    let rows = [
        ("positions", Some(format!("0 to {}", code.unframed().n() - 1))),
        ("message positions", Some(positions)),
        ("bits of data in a message symbol", frame.data_bits().map(|bits| bits.to_string())),
        ("punctured positions", (!punctured.is_empty()).then(|| runs(punctured))),
        ("interleaved words", (words > 1).then(|| words.to_string())),
    ];
    rows.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

/// The whole section of a code that has no field, and so is only in a memory.
pub(super) fn by_check_matrix(code: &Code) -> String {
    let rows = vec![
        ("positions", format!("0 to {}", code.n() - 1)),
        ("message positions", runs(code.message_positions())),
    ];
    format!(
        "\n{}\nThe check matrix below defines this binary code, with all keys of its description. \
         Position i is bit i of the word, and the bits of the data stand at the message positions in \
         order.\n",
        parameter_table(rows)
    )
}

/// The steps of an encoder, and how their result lies on the ports and in bytes.
pub(super) fn steps(
    code: &Code,
    options: &Options,
    has_overall_parity: bool,
    lists: &mut Lists,
) -> String {
    let (frame, k, last) = (code.frame(), code.k(), code.unframed().n() - 1);
    let is_division =
        matches!(code.family(), Family::Rs | Family::Bch) && frame.parity_at().is_none();
    let parity = match is_division {
        true => {
            "Find the parity, which follows the message. It is the remainder of c(z) divided by g(z) \
             while the parity is still zero, with the highest power first."
        }
        false => "Find the parity: only one choice of the other symbols makes a codeword.",
    };
    let words = frame.interleave();
    let steps = [
        Some(format!("Put the {k} symbols of the message at the message positions, in order.")),
        frame.data_bits().map(|bits| {
            format!("Keep the low {bits} bits of each, which are the data, and clear the others.")
        }),
        code.inverted().then(|| "Complement every bit of data.".to_owned()),
        Some(parity.to_owned()),
        has_overall_parity.then(|| {
            format!("Set position {last}, the overall parity symbol, to the XOR of all other symbols.")
        }),
        code.inverted().then(|| {
            "Complement every bit of data again, and every bit of every parity symbol.".to_owned()
        }),
        frame.mask().map(|_| "XOR the parity mask below onto the parity symbols.".to_owned()),
        (!frame.punctured().is_empty()).then(|| {
            format!("Leave out the punctured positions, and number the {} others from 0 again.", code.n())
        }),
        (words > 1).then(|| {
            format!(
                "Interleave {words} such words into a frame: symbol s of the frame is symbol s div \
                 {words} of word s mod {words}. The frame's message is dealt to the words in the same way."
            )
        }),
    ];
    let steps = (1..).zip(steps.into_iter().flatten());
    let steps: String = steps.map(|(number, step)| format!("{number}. {step}\n")).collect();
    let mut text = format!("\nTo encode:\n\n{steps}");
    if let Some(mask) = frame.mask() {
        let symbol = |&at| mask[frame.unframed_position(at)];
        let symbols: Vec<_> = code.parity_positions().iter().map(symbol).collect();
        let meaning =
            "It has a symbol for each parity symbol that is not punctured, in their order.";
        text += &lists.numbers("Parity mask", meaning, &symbols);
    }
    if options.variable_length {
        text += "\nA shorter message takes the last message positions. The positions before it count as \
                 the element 0 when the parity is found, and are not sent.";
        if words > 1 {
            text += " If a frame does not divide evenly, its first words are one symbol longer.";
        }
        text += "\n";
    }
    text + &ports(code, options) + &bytes(code, options).unwrap_or_default() + &errors(options)
}

/// What a decoder says of the errors, besides its status.
fn errors(options: &Options) -> String {
    let position = match options.bytes {
        true => {
            "Its position is 8 times the number of a byte of the block, plus the number of a bit in that \
             byte, where 0 is the least significant. To correct it, shift the value up by that bit's \
             number, and XOR it onto the byte."
        }
        false => {
            "Its position counts the symbols of the packet from 0. To correct it, XOR the value there."
        }
    };
    if options.errors_only {
        format!("\nThe decoder gives a beat for each error. {position}\n")
    } else if options.report {
        "\n`m_axis_error` has the same lanes as `m_axis_tdata`, and their XOR is what was received.\n".into()
    } else {
        String::new()
    }
}

/// Where the symbols of a word are on the ports.
fn ports(code: &Code, options: &Options) -> String {
    let width = code.symbol_bits();
    if options.memory {
        return format!(
            "\nOn the ports, symbol i of a word or of the data starts at bit i × {width}, with its \
             least significant bit.\n"
        );
    }
    let elements = "\nA port of the unit that holds elements of the field has the coefficient of x^0 in \
                    its lowest bit.\n";
    let elements = match options.unit {
        None => "",
        Some(Unit::Syndrome | Unit::Chien) => elements,
        Some(_) => return elements.into(),
    };
    let lane = match options.lane_order {
        _ if options.bytes => {
            "The streams carry the bytes below, the earliest in the lowest byte of a beat."
        }
        _ if options.bus.is_some() => "A symbol's least significant bit is lowest on the bus.",
        _ if options.parallel == 1 => {
            "A beat has one symbol, with its least significant bit in bit 0."
        }
        LaneOrder::LsbFirst => {
            "The earliest symbol of a beat is in its lowest lane, and a symbol's least significant bit is lowest."
        }
        LaneOrder::MsbFirst => {
            "The earliest symbol of a beat is in its highest lane, and a symbol's least significant bit is lowest."
        }
    };
    format!("\nSymbol 0 is sent first. {lane}\n{elements}")
}

/// The layout of `--format raw` and `--bytes`, if the code has one and the cores could be part of it.
fn bytes(code: &Code, options: &Options) -> Option<String> {
    if options.memory || options.unit.is_some() {
        return None;
    }
    let (codec, frame) = (ByteCodec::new(code).ok()?, code.frame());
    let first = if frame.symbols_lsb_first() { "least" } else { "most" };
    let order = frame.bit_order().map(|bit| bit.to_string()).join(" ");
    let fill = if code.inverted() { "ones" } else { "zeros" };
    let (data, ecc) = (codec.data_bytes(), codec.ecc_bytes());
    // As in a shortened code, the end of the message is cut once nothing is left before the parity.
    let row = frame.interleave() * code.data_bits();
    let unstored = row * code.k() - 8 * data;
    let tail = (unstored / row).saturating_sub(frame.parity_at().unwrap_or(code.k())) * row;
    let lead = unstored - tail;
    let spare = frame.interleave() * (code.n() - code.k()) * code.symbol_bits() % 8;
    let notes = [
        frame.data_bits().map(|_| " A message symbol gives only its bits of data.".to_owned()),
        (lead > 0).then(|| {
            format!(" The first {lead} bits of the message are {fill} and are not stored.")
        }),
        (tail > 0).then(|| {
            format!(" The last {tail} bits of the message are {fill} and are not stored.")
        }),
        Some(match frame.parity_at() {
            Some(_) => " The symbols keep their order.".to_owned(),
            None => " All of the message comes first, and then all of the parity.".to_owned(),
        }),
        (spare > 0).then(|| format!(" The last byte is filled with {fill}.")),
    ];
    Some(format!(
        "\nAs bytes, which `--format raw` and `--bytes` use, a block has {data} bytes of data and {ecc} of \
         parity. Each symbol gives its {first} significant bit first, and the bits fill a byte in the \
         order {order}, where 7 is its most significant bit.{}\n",
        notes.into_iter().flatten().collect::<String>()
    ))
}
