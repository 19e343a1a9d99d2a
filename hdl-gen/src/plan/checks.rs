//! Refuses what cannot be built, with the reason.

use alternant_ref_model::{Alternant, Code, Family};

use crate::target::Technology;
use crate::{Algorithm, Error, LaneOrder, Options, RamStyle, Target, Unit};

const LONGEST_NAME: usize = 100;
const MOST_LANES: usize = 8192;
/// Entries of all multiplier matrices. This many take about ten million LUTs.
const MOST_MATRIX_BITS: usize = 1 << 24;

/// `solver` is the number of its multipliers, or 0 before that is known.
pub(super) fn check_size(alternant: &Alternant, lanes: usize, solver: usize) -> Result<(), Error> {
    let bits = alternant.field().degree() as usize;
    let matrix_bits = (lanes * alternant.checks() + solver) * bits.pow(2);
    let limits = [
        ("the number of lanes", lanes, MOST_LANES),
        ("m² (lanes × checks + the solver's multipliers)", matrix_bits, MOST_MATRIX_BITS),
    ];
    match limits.into_iter().find(|(_, size, limit)| size > limit) {
        Some((what, size, limit)) => Err(Error::TooLarge { what, size, limit }),
        None => Ok(()),
    }
}

/// What the options build for.
pub(super) fn technology(options: &Options) -> Result<&'static Technology, Error> {
    let other = match (options.ram, options.target) {
        (RamStyle::Portable, _) | (_, Target::Ecp5) => {
            return Ok(Technology::of(options.target, options.ram));
        }
        (_, Target::Ice40) => "--target ice40",
        (_, Target::Xc7) => "--target xc7",
        (_, Target::Asic) => "--target asic",
    };
    Err(Error::Conflict {
        option: "--ram ecp5",
        other,
        reason: "only the ECP5 has the block RAM DP16KD",
    })
}

/// The encoder has a matrix for each of several codes.
pub(super) fn check_set_size(codes: &[Code], lanes: usize) -> Result<(), Error> {
    let matrix = |code: &Code| lanes * (code.n() - code.k()) * code.symbol_bits().pow(2);
    match codes.iter().map(matrix).sum() {
        size if codes.len() > 1 && size > MOST_MATRIX_BITS => {
            let what = "w² × lanes × the parity symbols of all codes";
            Err(Error::TooLarge { what, size, limit: MOST_MATRIX_BITS })
        }
        _ => Ok(()),
    }
}

/// The prefix of the module names: the one asked for, or the code's own made into an identifier.
pub(super) fn module_prefix(own: &str, options: &Options) -> Result<String, Error> {
    let is_legal = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let starts_well = |name: &str| name.starts_with(|c: char| is_legal(c) && !c.is_ascii_digit());
    match &options.name {
        Some(name)
            if starts_well(name) && name.chars().all(is_legal) && name.len() <= LONGEST_NAME =>
        {
            Ok(name.clone())
        }
        Some(name) => Err(Error::Name(name.clone())),
        None => {
            let name: String = own.chars().map(|c| if is_legal(c) { c } else { '_' }).collect();
            let lead = if starts_well(&name) { "" } else { "code_" };
            Ok(lead.chars().chain(name.chars()).take(LONGEST_NAME).collect())
        }
    }
}

/// Whether an `rs` or `bch` code has the key `extended`.
pub(super) fn is_extended(code: &Code) -> bool {
    code.has_parity_symbol() || code.alternant().is_some_and(|inner| inner.locators().contains(&0))
}

/// What asks for a line, in the words of a message.
pub(super) fn line_option(code: &Code, options: &Options) -> Option<&'static str> {
    let asked = [
        (options.bus.is_some(), "--bus"),
        (options.link_unit.is_some(), "this --unit"),
        (code.link().is_some(), "a link"),
    ];
    asked.into_iter().find(|(is_asked, _)| *is_asked).map(|(_, option)| option)
}

pub(super) fn check_options(code: &Code, options: &Options) -> Result<(), Error> {
    let n = code.n() * code.frame().interleave();
    if !(1..=n).contains(&options.parallel) {
        return Err(Error::Parallel { parallel: options.parallel, n });
    }
    let conflict = |option, other, reason| Err(Error::Conflict { option, other, reason });
    if options.memory {
        return conflict("--memory", "streams", "its cores come from a `MemoryPlan`");
    }
    if let Some(option) = line_option(code, options) {
        return match options.programmable {
            true => conflict(option, "--programmable", "such a core takes whole words"),
            false => conflict(option, "a plain stream", "its cores come from a `LinePlan`"),
        };
    }
    if options.stages > 0 {
        return conflict("--stages", "streams", "it is for memory cores; add --memory");
    }
    let core_options = [
        ("--low-latency", options.low_latency),
        ("--erasures", options.erasures),
        ("--variable-length", options.variable_length),
        ("--programmable", options.programmable),
        ("--message-only", options.message_only),
        ("--report", options.report),
        ("--errors-only", options.errors_only),
        ("--bytes", options.bytes),
        ("--byte-lanes", options.byte_lanes),
        ("--max-latency", options.max_latency.is_some()),
        ("--max-encoder-latency", options.max_encoder_latency.is_some()),
    ];
    if let (Some(_), Some((other, _))) = (options.unit, core_options.iter().find(|(_, on)| *on)) {
        return conflict("--unit", other, "that option applies to whole cores only");
    }
    if options.programmable && options.max_encoder_latency.is_some() {
        return conflict("--max-encoder-latency", "--programmable", "such a core has no encoder");
    }
    if options.byte_lanes && options.bytes {
        return conflict("--byte-lanes", "--bytes", "that packs symbols into bytes; choose one");
    }
    if options.byte_lanes && options.lane_order == LaneOrder::MsbFirst {
        let reason = "AXI4-Stream has the earliest byte lowest; leave the order out";
        return conflict("--byte-lanes", "--lane-order msb-first", reason);
    }
    if options.errors_only && options.report {
        return conflict("--errors-only", "--report", "no word comes out to report on; choose one");
    }
    if options.errors_only && options.message_only && options.variable_length {
        let reason = "the list does not know where the parity starts; leave --message-only out, and \
                      skip the positions past the message";
        return conflict("--errors-only", "both --message-only and --variable-length", reason);
    }
    if options.variable_length {
        let option = "--variable-length";
        if options.programmable {
            return conflict(option, "--programmable", "a table has one entry for each position");
        }
        if !matches!(code.family(), Family::Rs | Family::Bch) {
            return conflict(option, "this family", "only `rs` and `bch` codes can be shortened");
        }
        if is_extended(code) {
            return conflict(option, "`extended`", "the parity symbol needs a fixed position");
        }
    }
    let full_field = code.alternant().is_some_and(|a| a.field().size() == code.alphabet_size());
    if options.message_only && options.programmable && !full_field {
        let reason = "with symbols from a subfield, the message positions depend on the table";
        return conflict("--message-only", "--programmable", reason);
    }
    check_step_by_step(code, options)
}

fn check_step_by_step(code: &Code, options: &Options) -> Result<(), Error> {
    let option = match (options.unit, options.algorithm) {
        (Some(Unit::Position), _) => "--unit position",
        (_, Algorithm::StepByStep) => "--algorithm step-by-step",
        _ => return Ok(()),
    };
    let conflicts = [
        (
            code.step_by_step().is_err(),
            "this code",
            "it takes a binary `helgert` code with order = 2 and equal multipliers, not extended",
        ),
        (options.erasures, "--erasures", "the determinants count errors only"),
        (options.programmable, "--programmable", "the determinants are made for one code"),
        (options.solver_cycles.is_some(), "--solver-cycles", "it solves no key equation"),
        (
            options.unit.is_some_and(|unit| unit != Unit::Position),
            "this unit",
            "its only unit is `position`",
        ),
    ];
    if let Some((_, other, reason)) = conflicts.into_iter().find(|(applies, ..)| *applies) {
        return Err(Error::Conflict { option, other, reason });
    }
    Ok(())
}
