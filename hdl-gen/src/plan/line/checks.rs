//! Refuses the options that a bus or a link cannot join.

use alternant_ref_model::Code;

use super::lanes::period;
use crate::{Algorithm, Error, LaneOrder, LinkUnit, Options};

const WIDEST_BUS: usize = 8192;

pub(super) fn check(code: &Code, options: &Options) -> Result<(), Error> {
    if let Some(unit) = options.link_unit {
        check_unit(code, options, unit)?;
    }
    let option = match (code.link(), options.bus) {
        (Some(_), _) => "a link",
        (None, Some(_)) => "--bus",
        (None, None) => {
            let reason = "it needs --bus or a link key; without them the cores come from a `Plan`";
            return Err(Error::Conflict {
                option: "a `LinePlan`",
                other: "a plain stream",
                reason,
            });
        }
    };
    let in_order = "the beats make one string of bits, each from its lowest bit up";
    let has_packets = code.link().is_some_and(|link| link.dvb_packets());
    let conflicts = [
        (options.memory, "--memory", "a memory core takes a whole word at once"),
        (
            options.unit.is_some(),
            "a --unit of the decoder",
            "that takes whole words; leave the bus and the link keys out",
        ),
        (
            options.erasures,
            "--erasures",
            "the beats of a line have no lanes for `s_axis_tuser` to mark",
        ),
        (options.variable_length, "--variable-length", "nothing would say where a word ends"),
        (
            options.programmable,
            "--programmable",
            "it has no encoder, and its table needs a top of its own; use --parallel",
        ),
        (
            options.report,
            "--report",
            "a beat may hold parts of two words; use --parallel on the plain code",
        ),
        (
            options.errors_only,
            "--errors-only",
            "a list of errors is no string of symbols; use --parallel on the plain code",
        ),
        (options.bytes, "--bytes", "each block of that starts on a new beat, and `tkeep` ends it"),
        (options.byte_lanes, "--byte-lanes", in_order),
        (options.lane_order != LaneOrder::default(), "--lane-order msb-first", in_order),
    ];
    if let Some((_, other, reason)) = conflicts.into_iter().find(|(applies, ..)| *applies) {
        return Err(Error::Conflict { option, other, reason });
    }
    if has_packets && options.low_latency {
        let reason =
            "the transport error indicator is in the second byte, so the verdict must come first";
        return Err(Error::Conflict { option: "`packets`", other: "--low-latency", reason });
    }
    options.bus.map_or(Ok(()), |bits| check_bus(code, options, bits))
}

fn check_bus(code: &Code, options: &Options, bits: usize) -> Result<(), Error> {
    if options.parallel != 1 {
        let reason = "the generator chooses the lanes for the bus; give one of the two";
        return Err(Error::Conflict { option: "--bus", other: "--parallel", reason });
    }
    let message = code.k() * code.frame().interleave() * code.symbol_bits();
    let most = message.min(WIDEST_BUS);
    if !(1..=most).contains(&bits) {
        return Err(Error::Bus { bits, most });
    }
    if code.link().is_some() && message.next_multiple_of(bits) > period(code) {
        let reason = "a message in a packet of its own would take more beats than its frame does on the line";
        return Err(Error::Conflict { option: "this --bus", other: "this link", reason });
    }
    Ok(())
}

fn check_unit(code: &Code, options: &Options, unit: LinkUnit) -> Result<(), Error> {
    let has = |key: fn(&alternant_ref_model::Link) -> bool| code.link().is_some_and(key);
    let (present, other) = match unit {
        LinkUnit::Randomizer | LinkUnit::Derandomizer => {
            (has(|link| link.dvb_packets()), "a code without `packets`")
        }
        LinkUnit::Scrambler => {
            (has(|link| link.scrambler().is_some()), "a code without `scrambler`")
        }
        LinkUnit::SyncInserter => (has(|link| !link.sync().is_empty()), "a code without `sync`"),
        LinkUnit::Synchronizer => (
            has(|link| !link.sync().is_empty() || link.dvb_packets()),
            "a code without `sync` or `packets`",
        ),
        LinkUnit::Interleaver | LinkUnit::Deinterleaver => {
            (has(|link| link.convolutional().is_some()), "a code without `convolutional`")
        }
    };
    let whole = "that option applies to whole cores only";
    let conflicts = [
        (!present, other, "its link has no such stage"),
        (options.bus.is_some(), "--bus", "the lanes of a unit are those of --parallel"),
        (options.low_latency, "--low-latency", whole),
        (options.message_only, "--message-only", whole),
        (options.max_latency.is_some(), "--max-latency", whole),
        (options.max_encoder_latency.is_some(), "--max-encoder-latency", whole),
        (options.solver_cycles.is_some(), "--solver-cycles", whole),
        (options.algorithm != Algorithm::default(), "--algorithm", whole),
        (!options.variants.is_empty(), "--variant", "the stages of a link have no variants"),
    ];
    match conflicts.into_iter().find(|(applies, ..)| *applies) {
        Some((_, other, reason)) => Err(Error::Conflict { option: "this --unit", other, reason }),
        None => Ok(()),
    }
}
