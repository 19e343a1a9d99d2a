//! The vectors and instances for an encoder or a decoder.

use alternant_hdl_gen::{LaneOrder, Plan, ResetStyle};
use alternant_ref_model::{Code, Received, Symbol};

use super::{Part, instance};
use crate::Error;
use crate::answer::{self, STATUS_BITS, Verdict};
use crate::bundle::drive::SEED;
use crate::core::{Core, Role};
use crate::frame::Layout;
use crate::stimulus::Patterns;

/// The width of the argument of the tasks `give` and `want`.
const ROW_BITS: usize = 256;

/// A word, and the model's answer.
struct Word {
    number: usize,
    input: Received,
    output: Vec<Symbol>,
    verdict: Option<Verdict>,
}

pub(super) fn parts(plan: &Plan, tops: &[Layout]) -> Result<Vec<Part>, Error> {
    let roles = &[Role::Encoder, Role::Decoder][2 - tops.len()..];
    let part = |(top, &role)| part(&Core::new(plan, role, top)?, top);
    tops.iter().zip(roles).map(part).collect()
}

/// Few enough for a slow simulator. The first four patterns are the plain ones; those after them
/// solve a linear system in the parity bits.
pub(super) fn word_count(plan: &Plan) -> usize {
    let fitting = |code: &Code| {
        if (code.n() - code.k()) * code.symbol_bits() > 512 {
            return 0;
        }
        (6144 / plan.cycles_per_word()).min(32768 / (code.n() * code.frame().interleave()))
    };
    plan.codes().iter().map(fitting).fold(46, usize::min).max(4)
}

fn words(core: &Core) -> Result<Vec<Word>, Error> {
    let (plan, codes) = (core.plan, core.shapes.len());
    let mut patterns = Patterns::of_all(plan, SEED);
    let (count, first) = (word_count(plan), full_rate_words(plan));
    let steady = (0..codes).filter(|&number| plan.runs_without_stall(number, number));
    let steady = steady.min_by_key(|&number| core.shape(number).input_length).unwrap_or(0);
    let word = |index: usize| {
        // The words at full rate have the full length, and one code. The others are spread over all.
        let left = (count - index).min(count - first);
        let number = match index.checked_sub(first) {
            None => steady,
            Some(later) if count - first >= codes => later % codes,
            Some(later) => later * (codes - 1) / (count - first - 1),
        };
        let (shape, patterns) = (core.shape(number), &mut patterns[number]);
        let code = shape.member.code;
        let shortened = plan.options().variable_length && index >= first;
        let dropped = if shortened { (code.k() - 1) * left / (count - first) } else { 0 };
        let length = shape.input_length - dropped * code.frame().interleave();
        if core.role == Role::Decoder {
            return decoded(plan, number, patterns.received(length)?);
        }
        let symbols = patterns.message(length);
        let output = answer::encode(code, &symbols)?;
        Ok(Word {
            number,
            output,
            input: Received { symbols, erasures: Vec::new() },
            verdict: None,
        })
    };
    (0..count).map(word).collect()
}

fn full_rate_words(plan: &Plan) -> usize {
    if plan.codes().len() > 1 { 2 } else { word_count(plan) / 2 }
}

fn decoded(plan: &Plan, number: usize, input: Received) -> Result<Word, Error> {
    let code = &plan.codes()[number];
    let (mut output, verdict) = answer::decode(code, &input)?;
    if plan.options().message_only {
        output = answer::message(code, &output);
    }
    Ok(Word { number, input, output, verdict: Some(verdict) })
}

/// `m_axis_tuser` as a literal.
fn status(verdict: &Option<Verdict>, copies: usize) -> String {
    let Some(verdict) = verdict else {
        return "0".into();
    };
    let digits: String = verdict.words(1).iter().rev().map(|word| format!("{word:08x}")).collect();
    let bits = verdict.bits().len();
    let once = format!("{bits}'h{}", &digits[digits.len() - bits.div_ceil(4)..]);
    if copies == 1 { once } else { format!("{{{copies}{{{once}}}}}") }
}

/// The bytes that carry `symbols` with `--bytes`.
fn packed(core: &Core, number: usize, symbols: &[Symbol]) -> Vec<Symbol> {
    let (bits, fill) = (core.symbol_bits, core.plan.codes()[number].stored_zero());
    let byte = |symbols: &[Symbol]| {
        let symbol = |index| symbols.get(index).copied().unwrap_or(fill);
        (0..8)
            .map(|at| (symbol(at / bits) >> (at % bits) & 1) << core.byte_bit(at / bits, at % bits))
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

fn part(core: &Core, top: &Layout) -> Result<Part, Error> {
    let (plan, options) = (core.plan, core.plan.options());
    let driver = match core.role {
        Role::Encoder => "encoder",
        Role::Decoder => "decoder",
    };
    let words = words(core)?;
    // With `--bytes` the bench sees bytes, and one that has a part of a failed word may be anything.
    let symbol_bits = if options.bytes { 8 } else { core.symbol_bits };
    let lanes = core.lanes * core.symbol_bits / symbol_bits;
    let interleave = if lanes == core.lanes { plan.code().frame().interleave() } else { 1 };
    let mut vectors = Vec::new();
    if options.programmable {
        let write = |(address, (x, y))| format!("{driver}.load({address}, 'h{x:x}, 'h{y:x});");
        vectors.extend(plan.table().into_iter().enumerate().map(write));
    }
    for (index, word) in words.iter().enumerate() {
        vectors.push(match &word.verdict {
            None => format!("// Word {index}"),
            Some(verdict) if verdict.is_ok() => format!("// Word {index}: ok {}", verdict.changed),
            Some(_) => format!("// Word {index}: fail"),
        });
        for (task, symbols) in [("give", &word.input.symbols), ("want", &word.output)] {
            let symbols =
                if options.bytes { packed(core, word.number, symbols) } else { symbols.clone() };
            let rows = rows(&symbols, symbol_bits);
            vectors.extend(rows.map(|row| format!("{driver}.{task}({row});")));
        }
        let erasures = word.input.erasures.iter();
        vectors.extend(erasures.map(|position| format!("{driver}.erase({position});")));
        vectors.push(format!(
            "{driver}.close({}, {});",
            word.number,
            status(&word.verdict, core.status_copies())
        ));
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
    if options.reset == ResetStyle::SyncHigh {
        own[1] = ("areset".to_owned(), format!("!{driver}_aresetn"));
    }
    instances += &instance(top.circuit.name(), &[], &format!("{driver}_core"), &own);

    // An output that this core lacks is given the value that passes.
    let absent = [
        ("m_axis_tkeep", format!("{}'d0", lanes * core.lane_marks)),
        ("m_axis_tuser", "16'd0".to_owned()),
        ("m_axis_tid", "1'd0".to_owned()),
    ];
    let absent = absent.into_iter().filter(|(name, _)| top.find(name).is_none());
    pins.extend(absent.map(|(name, value)| (name.to_owned(), value)));
    let width = |name| top.find(name).map_or(1, |pin| pin.width);
    let msb_first = options.lane_order == LaneOrder::MsbFirst;
    let first = core.shape(words[0].number);
    let parameters = [
        ("LANES", lanes),
        ("SYMBOL_BITS", symbol_bits),
        ("LANE_BITS", if options.bytes { 8 } else { core.lane_bits }),
        ("MARKS", core.lane_marks),
        ("DATA_BITS", core.input.data.width),
        ("ADDRESS_BITS", width("table_address")),
        ("ELEMENT_BITS", width("table_locator")),
        ("STATUS_BITS", top.find("m_axis_tuser").map_or(STATUS_BITS, |pin| pin.width)),
        ("CODE_BITS", width("s_axis_tid")),
        ("INTERLEAVE", interleave),
        ("DECODES", (core.role == Role::Decoder).into()),
        ("MSB_FIRST", msb_first.into()),
        ("HAS_KEEP", (options.variable_length || options.bytes).into()),
        ("LOW_LATENCY", options.low_latency.into()),
        ("LATENCY", first.latency),
        ("CLOCKS_PER_WORD", first.member.cycles_per_word),
        ("MOST_CLOCKS", core.transit()),
        ("ROOM", core.cycles_per_word * lanes),
        ("FULL_RATE_WORDS", full_rate_words(plan)),
        ("WORDS", words.len()),
    ];
    let module = format!("{}_tb_stream", plan.name());
    instances += &instance(&module, &parameters, driver, &pins);
    Ok(Part { driver, instances, vectors })
}

#[cfg(test)]
mod tests {
    use alternant_hdl_gen::Options;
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
            let layout = Layout::new(plan.encoder().unwrap());
            let core = Core::new(&plan, Role::Encoder, &layout).unwrap();
            for word in words(&core).unwrap() {
                let bytes = |symbols| packed(&core, 0, symbols).into_iter().map(|byte| byte as u8);
                let data: Vec<_> = bytes(&word.input.symbols).collect();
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
