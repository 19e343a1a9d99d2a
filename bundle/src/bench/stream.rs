//! The vectors and instances for a top with streams.

use alternant_hdl_gen::{Contents, LaneOrder, Packet, ResetStyle, Verdict};
use alternant_ref_model::Symbol;
use alternant_testbench::{Core, Patterns, STATUS_BITS, status_bits, status_words};

use super::{Part, instance};
use crate::Error;
use crate::drive::SEED;

/// The width of the argument of the tasks `give` and `want`.
const ROW_BITS: usize = 256;

/// A packet, and the model's answer.
struct Word {
    input: Packet,
    output: Packet,
}

pub(super) fn parts(cores: &[Core]) -> Result<Vec<Part>, Error> {
    // The words at full rate have the shortest code that all tops can take at that rate.
    let is_steady = |&own: &usize| cores.iter().all(|core| core.format(own).full_rate_before[own]);
    let part = |core: &Core| {
        let steady = (0..core.codes()).filter(is_steady);
        let steady = steady.min_by_key(|&number| core.format(number).input_length);
        Ok(part(core, &words(core, steady.unwrap_or(0))?))
    };
    cores.iter().map(part).collect()
}

fn word_count(core: &Core) -> usize {
    super::word_count(core.top.formats().iter().map(|own| &own.code), core.cycles_per_word)
}

fn full_rate_words(core: &Core) -> usize {
    if core.codes() > 1 { 2 } else { word_count(core) / 2 }
}

/// The words at full rate have the full length, and the code `steady`. The others are spread over all.
fn words(core: &Core, steady: usize) -> Result<Vec<Word>, Error> {
    let (mut patterns, mut model) = (Patterns::of_top(core.top, SEED), core.top.model());
    for (address, &entry) in core.top.table().unwrap_or_default().iter().enumerate() {
        model.write_table(address, entry);
    }
    let (codes, count, first) = (core.codes(), word_count(core), full_rate_words(core));
    let word = |index: usize| {
        let left = (count - index).min(count - first);
        let number = match index.checked_sub(first) {
            None => steady,
            Some(later) if count - first >= codes => later % codes,
            Some(later) => later * (codes - 1) / (count - first - 1),
        };
        let (format, bus) = (core.format(number), core.input.bus);
        let shortened = bus.variable_length && index >= first;
        let dropped = if shortened { (format.code.k() - 1) * left / (count - first) } else { 0 };
        let full = format.input_length;
        let length = core.input.whole_length(full - dropped * bus.interleave, full);
        let input = patterns[number].packet(number, length)?;
        Ok(Word { output: model.answer(input.clone())?, input })
    };
    (0..count).map(word).collect()
}

/// `m_axis_tuser` as a literal.
fn status(verdict: &Option<Verdict>, copies: usize) -> String {
    let Some(verdict) = verdict else {
        return "0".into();
    };
    let words = status_words(verdict, 1);
    let digits: String = words.iter().rev().map(|word| format!("{word:08x}")).collect();
    let bits = status_bits(verdict).len();
    let once = format!("{bits}'h{}", &digits[digits.len() - bits.div_ceil(4)..]);
    if copies == 1 { once } else { format!("{{{copies}{{{once}}}}}") }
}

/// What the bench sees of the `symbols` of the code `number`: those, or with `--bytes` the bytes that carry them.
fn on_ports(core: &Core, number: usize, symbols: &[Symbol]) -> Vec<Symbol> {
    let stream = &core.input;
    if stream.bytes.is_none() {
        return symbols.to_vec();
    }
    let (bits, fill) = (stream.bus.symbol_bits, core.format(number).code.stored_zero());
    let byte = |symbols: &[Symbol]| {
        let symbol = |index| symbols.get(index).copied().unwrap_or(fill);
        (0..8)
            .map(|at| {
                (symbol(at / bits) >> (at % bits) & 1) << stream.byte_bit(at / bits, at % bits)
            })
            .sum()
    };
    symbols.chunks(8 / bits).map(byte).collect()
}

/// The count and the literal for each row of symbols, the earliest leftmost.
fn rows(symbols: &[Symbol], bits: usize) -> impl Iterator<Item = String> {
    let digits = bits.div_ceil(4);
    let stride = if bits == 1 { 1 } else { 4 * digits };
    symbols.chunks((ROW_BITS / stride).min(64)).map(move |row| {
        let symbol = |symbol| format!("{symbol:0digits$x}");
        let texts: Vec<_> = row.iter().map(symbol).collect();
        match bits {
            1 => format!("{}, {ROW_BITS}'b{}", row.len(), texts.concat()),
            _ => format!("{}, {ROW_BITS}'h{}", row.len(), texts.join("_")),
        }
    })
}

/// The driver has one set of parameters for both streams, as their beats are alike but for a list of errors.
fn part(core: &Core, words: &[Word]) -> Part {
    let (top, driver, input) = (&core.layout, core.top.kind(), &core.input);
    // With `--bytes` the bench sees bytes, and one that has a part of a failed word may be anything.
    let has_bytes = input.bytes.is_some();
    let symbol_bits = if has_bytes { 8 } else { input.bus.symbol_bits };
    let lanes = input.bus.lanes * input.bus.symbol_bits / symbol_bits;
    let is_by_symbols = lanes == input.bus.lanes && !input.bus.is_packed;
    let interleave = if is_by_symbols { core.output.bus.interleave } else { 1 };
    let is_list = core.output.bus.contents == Contents::Errors;
    let write = |(address, (x, y)): (_, &(u32, u32))| {
        format!("{driver}.load({address}, 'h{x:x}, 'h{y:x});")
    };
    let mut vectors: Vec<_> =
        core.top.table().unwrap_or_default().iter().enumerate().map(write).collect();
    for (index, word) in words.iter().enumerate() {
        vectors.push(match &word.output.verdict {
            None => format!("// Word {index}"),
            Some(verdict) if verdict.is_ok() => format!("// Word {index}: ok {}", verdict.changed),
            Some(_) => format!("// Word {index}: fail"),
        });
        let calls = |task, symbols: &[Symbol]| -> Vec<_> {
            let symbols = on_ports(core, word.input.number, symbols);
            rows(&symbols, symbol_bits).map(|row| format!("{driver}.{task}({row});")).collect()
        };
        vectors.extend(calls("give", &word.input.symbols));
        if is_list {
            let entries = input.list(&word.output.symbols).into_iter();
            vectors.extend(entries.map(|(at, value)| format!("{driver}.list({at}, 'h{value:x});")));
        } else {
            let mut received = calls("was", &word.output.received).into_iter();
            for wanted in calls("want", &word.output.symbols) {
                vectors.extend([wanted].into_iter().chain(received.next()));
            }
        }
        let erasures = word.input.erasures.iter();
        vectors.extend(erasures.map(|position| format!("{driver}.erase({position});")));
        let status = status(&word.output.verdict, core.output.status_copies());
        vectors.push(format!("{driver}.close({}, {status});", word.input.number));
    }

    let mut instances = format!("\n  wire {driver}_aclk;\n");
    let mut pins = vec![("aclk".to_owned(), format!("{driver}_aclk"))];
    for (port, _) in top.ports() {
        let name = if top.is_reset(port) { "aresetn" } else { &port.name };
        let net = format!("{driver}_{name}");
        instances += &match port.width {
            1 => format!("  wire {net};\n"),
            width => format!("  wire [{}:0] {net};\n", width - 1),
        };
        pins.push((name.to_owned(), net));
    }
    let mut own = pins.clone();
    if top.circuit.reset() == Some(ResetStyle::SyncHigh) {
        own[1] = ("areset".to_owned(), format!("!{driver}_aresetn"));
    }
    instances += &instance(top.circuit.name(), &[], &format!("{driver}_core"), &own);

    // An output that this core lacks is given the value that passes.
    let absent = [
        ("m_axis_tkeep", format!("{}'d0", lanes * input.lane_marks)),
        ("m_axis_tuser", "16'd0".to_owned()),
        ("m_axis_error", format!("{}'d0", input.data.width)),
        ("m_axis_tid", "1'd0".to_owned()),
    ];
    let absent = absent.into_iter().filter(|(name, _)| top.find(name).is_none());
    pins.extend(absent.map(|(name, value)| (name.to_owned(), value)));
    let width = |name| top.find(name).map_or(1, |pin| pin.width);
    let msb_first = input.bus.lane_order == LaneOrder::MsbFirst;
    let first = core.format(words[0].input.number);
    let parameters = [
        ("LANES", lanes),
        ("SYMBOL_BITS", symbol_bits),
        ("LANE_BITS", if has_bytes { 8 } else { input.lane_bits }),
        ("MARKS", input.lane_marks),
        ("DATA_BITS", input.data.width),
        ("OUTPUT_BITS", core.output.data.width),
        ("ADDRESS_BITS", width("table_address")),
        ("ELEMENT_BITS", width("table_locator")),
        ("STATUS_BITS", top.find("m_axis_tuser").map_or(STATUS_BITS, |pin| pin.width)),
        ("CODE_BITS", width("s_axis_tid")),
        ("INTERLEAVE", interleave),
        ("NEVER_STALLS", core.top.guarantees().never_stalls.into()),
        ("MSB_FIRST", msb_first.into()),
        ("HAS_KEEP", (input.bus.variable_length || has_bytes).into()),
        ("LOW_LATENCY", core.output.bus.failed_words_unspecified.into()),
        ("REPORT", core.output.bus.has_errors.into()),
        ("LIST", is_list.into()),
        ("LATENCY", first.latency),
        ("EXACT_LATENCY", core.top.guarantees().exact_latency.into()),
        ("MAY_BE_EARLY", core.top.guarantees().may_be_early.into()),
        ("STEADY_RATE", core.top.guarantees().steady_rate.into()),
        ("CLOCKS_PER_WORD", first.cycles_per_word),
        ("MOST_CLOCKS", core.transit()),
        ("ROOM", core.cycles_per_word * lanes),
        ("FULL_RATE_WORDS", full_rate_words(core)),
        ("WORDS", words.len()),
    ];
    let module = format!("{}_tb_stream", core.top.prefix());
    instances += &instance(&module, &parameters, driver, &pins);
    Part { driver: driver.into(), instances, vectors }
}

#[cfg(test)]
mod tests {
    use alternant_hdl_gen::{Options, Plan};
    use alternant_ref_model::{ByteCodec, Code};

    use super::*;

    #[test]
    fn the_bytes_on_the_ports_are_those_of_a_raw_image() {
        let codes =
            ["bch:m=7,k=24,t=2,invert=true", "rs:m=4,n=9,k=6", "rs:m=4,n=6,k=3,interleave=2"];
        let orders = ["msb-first", "lsb-first", "[5,0,7,2,4,1,3,6]"];
        for (code, order) in codes.iter().flat_map(|code| orders.map(|order| (code, order))) {
            let code: Code = format!("{code},bit_order={order}").parse().unwrap();
            let mut options = Options::default();
            (options.bytes, options.parallel) = (true, 8);
            let plan = Plan::new(&code, &options).unwrap();
            let tops = plan.stream_tops();
            let core = Core::new(&tops[0]).unwrap();
            for word in words(&core, 0).unwrap() {
                let bytes = |packet: &Packet| {
                    on_ports(&core, 0, &packet.symbols).into_iter().map(|byte| byte as u8)
                };
                let data: Vec<_> = bytes(&word.input).collect();
                let ecc = ByteCodec::new(&code).unwrap().ecc(&data).unwrap();
                assert_eq!(
                    bytes(&word.output).collect::<Vec<_>>(),
                    [data, ecc].concat(),
                    "{order}"
                );
            }
        }
    }
}
