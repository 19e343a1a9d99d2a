//! `alternant info`.

mod line;

use alternant_hdl_gen::{Choice, Estimate, LinePlan, Member, MemoryPlan, Options, Plan, Target};
use alternant_ref_model::{Code, Symbol, format_word};
use serde_json::{Value, json};

use crate::code_arg::CodesArg;
use crate::error::{Error, Result};
use crate::hw_args::HwArgs;
use crate::output::{print, print_rows};

const EXAMPLES: &str = "\
Examples:
  alternant info dvb-rs-204-188
  alternant info bch:m=13,t=8,k=4096 --parallel 8 --json
  alternant info rs:n=255,t=1..16";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    code: CodesArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hw: HwArgs,
}

pub fn run(args: Args) -> Result<()> {
    let codes = args.code.load()?;
    let [code] = &codes[..] else {
        return of_set(&args.hw.plan(&codes)?, args.json);
    };
    if args.hw.options().memory {
        return of_memory(&MemoryPlan::new(code, &args.hw.options())?, args.json);
    }
    let options = args.hw.options();
    let hardware = match LinePlan::applies(code, &options) {
        true => LinePlan::new(code, &options)
            .map(|plan| (line::rows(&plan), line::json(&plan)))
            .map_err(Error::from),
        false => args.hw.plan(&codes).map(|plan| (core_rows(&plan), core_json(Some(&plan), None))),
    };
    // A code that has no core is still described, unless hardware was asked for.
    let (rows, json) = match hardware {
        Err(error) if options != Options::default() => return Err(error),
        Err(reason) => {
            (vec![("hardware", format!("none: {reason}"))], core_json(None, Some(&reason)))
        }
        Ok(both) => both,
    };
    match args.json {
        true => print(joined(code_json(code), json)),
        false => print_rows(&[code_rows(code), rows].concat()),
    }
}

fn of_memory(plan: &MemoryPlan, json: bool) -> Result<()> {
    let (code, stages) = (plan.code(), plan.options().stages);
    if json {
        let figures = json!({
            "module_prefix": plan.name(),
            "parallel": code.n(),
            "cycles_per_word": 1,
            "latency": stages,
            "encoder_latency": stages,
            "target": plan.options().target.name(),
            "architecture": architecture_json(plan.architecture()),
            "estimate": estimate_json(plan.estimate()),
        });
        return print(joined(joined(code_json(code), core_json(None, None)), figures));
    }
    let rows = [
        ("module prefix", plan.name().to_owned()),
        ("latency", format!("{stages} enabled clocks")),
        ("finds errors", plan.method_summary().into()),
        ("estimate", estimate_text(plan.estimate(), plan.options().target)),
    ];
    print_rows(&[code_rows(code), rows.to_vec()].concat())
}

fn of_set(plan: &Plan, json: bool) -> Result<()> {
    let members = plan.members();
    if json {
        let member = |(number, member): (usize, &Member)| {
            let follows =
                (0..members.len()).filter(|&after| plan.runs_without_stall(number, after));
            let figures = json!({
                "number": number,
                "datapath": member.datapath,
                "cycles_per_word": member.cycles_per_word,
                "latency": member.decoder_latency,
                "next_without_stall": follows.collect::<Vec<_>>(),
            });
            joined(code_json(member.code), figures)
        };
        let codes: Vec<_> = members.iter().enumerate().map(member).collect();
        return print(joined(
            json!({ "codes": codes, "stalls": plan.stall_summary() }),
            core_json(Some(plan), None),
        ));
    }
    let header = ["tid", "code", "n", "k", "t", "field", "datapath", "cycles", "latency"];
    let rows = members.iter().enumerate().map(|(number, member)| {
        let (code, field) = (member.code, member.alternant.field());
        let [number, n, k, t, path, cycles, latency] = [
            number,
            code.n(),
            code.k(),
            code.radius(),
            member.datapath,
            member.cycles_per_word,
            member.decoder_latency,
        ]
        .map(|figure| figure.to_string());
        let field = format!("GF(2^{}), {:#x}", field.degree(), field.poly());
        [number, code.name().into(), n, k, t, field, path, cycles, latency]
    });
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &[String; 9]| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column)));
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    print(rows.iter().map(line).collect::<String>())?;
    print_rows(&[core_rows(plan), vec![("stalls", plan.stall_summary())]].concat())
}

/// The keys of two JSON objects.
fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

fn code_rows(code: &Code) -> Vec<(&'static str, String)> {
    let mut rows = vec![
        ("code", format!("{} ({})", code.name(), code.family())),
        ("n", code.n().to_string()),
        ("k", code.k().to_string()),
        ("alphabet", format!("GF({})", code.alphabet_size())),
    ];
    if let Some(alternant) = code.alternant() {
        let field = alternant.field();
        let (p, m) = (field.characteristic(), field.degree());
        let number = if p == 2 { format!("{:#x}", field.poly()) } else { field.poly().to_string() };
        rows.extend([
            ("field", format!("GF({p}^{m}), {} ({number})", field.poly_text())),
            ("checks", alternant.checks().to_string()),
        ]);
    }
    if code.has_decoder() {
        rows.insert(3, ("t", code.radius().to_string()));
        rows.push(("designed distance", code.designed_distance().to_string()));
    }
    if let Some(generator) = code.generator_polynomial() {
        let hex = |coefficient: &u32| format!("{coefficient:x}");
        rows.push((
            "generator",
            match code.alphabet_size() {
                2 => {
                    let digits = generator
                        .chunks(4)
                        .rev()
                        .map(|bits| hex(&bits.iter().rev().fold(0, |digit, bit| digit << 1 | bit)));
                    format!("0x{} (bit i is the coefficient of x^i)", digits.collect::<String>())
                }
                _ => format!(
                    "{} (hex, constant term first)",
                    generator.iter().map(hex).collect::<Vec<_>>().join(" ")
                ),
            },
        ));
    }
    rows.push(("message positions", runs(code.message_positions())));
    rows.extend(frame_rows(code));
    rows.extend(line::link_rows(code));
    rows
}

fn runs(positions: &[usize]) -> String {
    let runs = positions.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}

/// The mask of each parity symbol that is sent.
fn parity_mask(code: &Code) -> Option<Vec<Symbol>> {
    let (frame, mask) = (code.frame(), code.frame().mask()?);
    Some(code.parity_positions().into_iter().map(|i| mask[frame.unframed_position(i)]).collect())
}

/// The most consecutive bits that always lie within [`Code::longest_burst`] symbols.
fn longest_burst_bits(code: &Code) -> Option<usize> {
    let bits = code.longest_burst().checked_sub(1).map_or(0, |whole| whole * code.data_bits() + 1);
    (code.has_decoder() && code.alphabet_size().is_power_of_two()).then_some(bits)
}

fn frame_rows(code: &Code) -> impl Iterator<Item = (&'static str, String)> {
    let (frame, burst) = (code.frame(), code.longest_burst());
    let (depth, punctured, order) = (frame.interleave(), frame.punctured(), frame.bit_order());
    let (n, k) = (depth * code.n(), depth * code.k());
    let detected = code.designed_distance() - 1 - code.radius();
    let bit_order = match frame.symbols_lsb_first() {
        true => Some("lsb-first".into()),
        false => (!order.iter().rev().is_sorted()).then(|| format!("{order:?}")),
    };
    let burst = match longest_burst_bits(code).filter(|_| code.alphabet_size() > 2) {
        Some(bits) => format!("{burst} symbols, or any {bits} bits"),
        None => format!("{burst} symbols"),
    };
    let rows = [
        ("detects", frame.radius().map(|_| format!("up to {detected} errors"))),
        ("parity mask", parity_mask(code).map(|mask| format_word(code, &mask))),
        ("punctured", (!punctured.is_empty()).then(|| runs(punctured))),
        ("frame", (depth > 1).then(|| format!("{depth} words: {n} symbols, {k} of them message"))),
        ("bit order", bit_order),
        ("data bits", frame.data_bits().map(|bits| format!("{bits} of {}", code.symbol_bits()))),
        ("longest burst", code.has_decoder().then_some(burst)),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value?)))
}

/// Of the decoder and of the encoder, where the plan has them.
fn latencies(plan: &Plan) -> [Option<usize>; 2] {
    let has_decoder = plan.options().unit.is_none();
    let has_encoder = has_decoder && !plan.options().programmable;
    [has_decoder.then(|| plan.decoder_latency()), has_encoder.then(|| plan.encoder_latency())]
}

fn core_rows(plan: &Plan) -> Vec<(&'static str, String)> {
    let options = plan.options();
    let mut rows = vec![
        ("module prefix", plan.name().to_owned()),
        ("symbols a clock", options.parallel.to_string()),
        ("cycles per word", plan.cycles_per_word().to_string()),
    ];
    for (label, clocks) in ["decoder latency", "encoder latency"].into_iter().zip(latencies(plan)) {
        rows.extend(clocks.map(|clocks| (label, format!("{clocks} clocks"))));
    }
    rows.extend(output_text(plan).map(|text| ("decoder output", text.into())));
    rows.push(("solver", plan.solver_summary()));
    if options.variable_length {
        rows.push((
            "full rate from",
            format!("{} symbols a word", plan.shortest_full_rate_length()),
        ));
    }
    rows.push(("estimate", estimate_text(plan.estimate(), options.target)));
    rows.extend(architecture_rows(&plan.architecture()));
    rows
}

fn architecture_rows(choices: &[Choice]) -> Option<(&'static str, String)> {
    let width = choices.iter().map(|own| own.stage.len() + own.variant.len() + 1).max();
    let line = |Choice { stage, variant, summary, .. }: &Choice| {
        format!("{:1$}  {summary}", format!("{stage}={variant}"), width.unwrap_or(0))
    };
    width.map(|_| ("architecture", choices.iter().map(line).collect::<Vec<_>>().join("\n")))
}

/// What the decoder gives, if that is more or less than the corrected symbols.
fn output_text(plan: &Plan) -> Option<&'static str> {
    let options = plan.options();
    if options.errors_only && !plan.runs_without_stall(0, 0) {
        Some("a list of errors; the input waits after one that is longer than a word")
    } else if options.errors_only {
        Some("a list of errors")
    } else if options.report && options.low_latency {
        Some("the symbols and their errors; the status with the last beat")
    } else {
        options.report.then_some("the symbols and their errors; the status on every beat")
    }
}

fn estimate_text(Estimate { luts, registers, block_rams, .. }: Estimate, target: Target) -> String {
    let [logic, memories] = match target {
        Target::Asic => ["gates", "RAM macros"],
        _ => ["LUTs", "block RAMs"],
    };
    format!(
        "{luts} {logic}, {registers} registers and {block_rams} {memories}, for {}",
        target.name()
    )
}

fn estimate_json(Estimate { luts, registers, block_rams, .. }: Estimate) -> Value {
    json!({ "luts": luts, "registers": registers, "block_rams": block_rams })
}

fn architecture_json(choices: Vec<Choice>) -> Value {
    choices.into_iter().map(|choice| (choice.stage, choice.variant)).collect()
}

fn code_json(code: &Code) -> Value {
    let (alternant, decodes) = (code.alternant(), code.has_decoder());
    let field = alternant.map(|alternant| alternant.field());
    json!({
        "name": code.name(),
        "family": code.family().name(),
        "n": code.n(),
        "k": code.k(),
        "t": decodes.then(|| code.radius()),
        "q": code.alphabet_size(),
        "symbol_bits": code.symbol_bits(),
        "checks": alternant.map(|alternant| alternant.checks()),
        "designed_distance": decodes.then(|| code.designed_distance()),
        "field": field.map(|field| json!({ "p": field.characteristic(), "m": field.degree(), "field_poly": field.poly() })),
        "generator": code.generator_polynomial(),
        "message_positions": code.message_positions(),
        "parity_mask": parity_mask(code),
        "punctured": code.frame().punctured(),
        "interleave": code.frame().interleave(),
        "bit_order": code.frame().bit_order(),
        "symbols_lsb_first": code.frame().symbols_lsb_first(),
        "data_bits": code.data_bits(),
        "longest_burst": decodes.then(|| code.longest_burst()),
        "longest_burst_bits": longest_burst_bits(code),
        "link": line::link_json(code),
    })
}

fn core_json(plan: Option<&Plan>, no_core: Option<&Error>) -> Value {
    let [latency, encoder_latency] = plan.map(latencies).unwrap_or_default();
    json!({
        "module_prefix": plan.map(Plan::name),
        "parallel": plan.map(|plan| plan.options().parallel),
        "cycles_per_word": plan.map(Plan::cycles_per_word),
        "latency": latency,
        "encoder_latency": encoder_latency,
        "solver_cycles": plan.map(Plan::solver_cycles),
        "solver_multipliers": plan.map(Plan::solver_multipliers),
        "shortest_full_rate_length": plan.filter(|plan| plan.options().variable_length).map(Plan::shortest_full_rate_length),
        "target": plan.map(|plan| plan.options().target.name()),
        "architecture": plan.map(|plan| architecture_json(plan.architecture())),
        "estimate": plan.map(|plan| estimate_json(plan.estimate())),
        "no_core": no_core.map(ToString::to_string),
    })
}
