//! The vectors and instances for an encoder or a decoder.

use alternant_hdl_gen::{LaneOrder, Plan};
use alternant_ref_model::{Code, Received, Symbol};

use super::{Part, instance};
use crate::Error;
use crate::bundle::drive::SEED;
use crate::core::{Core, FAILED, Role, with_length};
use crate::frame::Layout;
use crate::stimulus::Patterns;

/// The width of the argument of the tasks `give` and `want`.
const ROW_BITS: usize = 256;

/// A word, and the model's answer.
struct Word {
    input: Received,
    output: Vec<Symbol>,
    /// The decoder's `m_axis_tuser`.
    status: u32,
}

pub(super) fn parts(plan: &Plan, tops: &[Layout]) -> Result<Vec<Part>, Error> {
    let roles = &[Role::Encoder, Role::Decoder][2 - tops.len()..];
    let part = |(top, &role)| part(&Core::new(plan, role, top)?, top);
    tops.iter().zip(roles).map(part).collect()
}

/// Few enough for a slow simulator. The first four patterns are the plain ones; those after them
/// solve a linear system in the parity bits.
pub(super) fn word_count(plan: &Plan) -> usize {
    let code = plan.code();
    if (code.n() - code.k()) * code.symbol_bits() > 512 {
        return 4;
    }
    let fitting = (6144 / plan.cycles_per_word()).min(32768 / code.n());
    fitting.clamp(4, 46)
}

fn words(core: &Core) -> Result<Vec<Word>, Error> {
    let (plan, code) = (core.plan, core.plan.code());
    let mut patterns = Patterns::new(plan, SEED);
    let count = word_count(plan);
    let word = |index: usize| {
        // The words at full rate have the full length.
        let shortened = plan.options().variable_length && index >= count / 2;
        let dropped = match shortened {
            true => (code.k() - 1) * (count - index) / (count - count / 2),
            false => 0,
        };
        let code = with_length(code, code.n() - dropped)?;
        if core.role == Role::Decoder {
            return decoded(plan, &code, patterns.received(code.n())?);
        }
        let symbols = patterns.message(code.k());
        Ok(Word {
            output: code.encode(&symbols)?,
            input: Received { symbols, erasures: Vec::new() },
            status: 0,
        })
    };
    (0..count).map(word).collect()
}

fn decoded(plan: &Plan, code: &Code, input: Received) -> Result<Word, Error> {
    let (mut output, status) = match code.decode(&input.symbols, &input.erasures)? {
        Some(decoded) => (decoded.codeword, (decoded.changed as u32) << 1),
        None => (input.symbols.clone(), FAILED),
    };
    if plan.options().message_only {
        output = code.message(&output);
    }
    Ok(Word { input, output, status })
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
    let mut vectors = Vec::new();
    if options.programmable {
        let write = |(address, (x, y))| format!("{driver}.load({address}, 'h{x:x}, 'h{y:x});");
        vectors.extend(plan.table().into_iter().enumerate().map(write));
    }
    for (index, word) in words.iter().enumerate() {
        vectors.push(match (core.role, word.status) {
            (Role::Encoder, _) => format!("// Word {index}"),
            (_, FAILED) => format!("// Word {index}: fail"),
            (_, status) => format!("// Word {index}: ok {}", status >> 1),
        });
        for (task, symbols) in [("give", &word.input.symbols), ("want", &word.output)] {
            let rows = rows(symbols, core.symbol_bits);
            vectors.extend(rows.map(|row| format!("{driver}.{task}({row});")));
        }
        let erasures = word.input.erasures.iter();
        vectors.extend(erasures.map(|position| format!("{driver}.erase({position});")));
        vectors.push(format!("{driver}.close({});", word.status));
    }

    let mut instances = format!("\n  wire {driver}_aclk;\n");
    let mut pins = vec![("aclk".to_owned(), format!("{driver}_aclk"))];
    for (port, _) in top.ports() {
        let net = format!("{driver}_{}", port.name);
        instances += &match port.width {
            1 => format!("  wire {net};\n"),
            width => format!("  wire [{}:0] {net};\n", width - 1),
        };
        pins.push((port.name.clone(), net));
    }
    instances += &instance(top.circuit.name(), &[], &format!("{driver}_core"), &pins);

    // An output that this core lacks is given the value that passes.
    let absent =
        [("m_axis_tkeep", format!("{}'d0", core.lanes)), ("m_axis_tuser", "16'd0".to_owned())];
    let absent = absent.into_iter().filter(|(name, _)| top.find(name).is_none());
    pins.extend(absent.map(|(name, value)| (name.to_owned(), value)));
    let width = |name| top.find(name).map_or(1, |pin| pin.width);
    let msb_first = options.lane_order == LaneOrder::MsbFirst;
    let parameters = [
        ("LANES", core.lanes),
        ("SYMBOL_BITS", core.symbol_bits),
        ("DATA_BITS", core.input.data.width),
        ("ADDRESS_BITS", width("table_address")),
        ("ELEMENT_BITS", width("table_locator")),
        ("DECODES", (core.role == Role::Decoder).into()),
        ("MSB_FIRST", msb_first.into()),
        ("VARIABLE_LENGTH", options.variable_length.into()),
        ("LOW_LATENCY", options.low_latency.into()),
        ("LATENCY", core.latency),
        ("CLOCKS_PER_WORD", core.cycles_per_word),
        ("WORDS", words.len()),
    ];
    let module = format!("{}_tb_stream", plan.name());
    instances += &instance(&module, &parameters, driver, &pins);
    Ok(Part { driver, instances, vectors })
}
