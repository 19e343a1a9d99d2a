//! Whether the parts of a chain fit each other, as far as that is known before they are built.

use super::{KIND, Part};
use crate::compose::description::Behaviour;
use crate::{Contents, Error, Options, Plan};

const LONGEST_NAME: usize = 100;

pub(super) fn misfit(problem: String) -> Error {
    Error::Chain { problem }
}

/// Returns the plan and the behaviour of the first part.
pub(super) fn check<'a>(
    prefix: &str,
    parts: &[(String, Part<'a>)],
) -> Result<(&'a Plan, Behaviour), Error> {
    check_names(prefix, parts)?;
    let (mut first, mut before) = (None, None);
    for (index, (name, part)) in parts.iter().enumerate() {
        let Some(plan) = part.plan() else { continue };
        check_options(name, plan.options(), index + 1 == parts.len(), part)?;
        let Some(behaviour) = part.behaviour() else { continue };
        if let Some(before) = &before {
            check_neighbours(before, &(name, plan, behaviour.clone()))?;
        }
        if index == 0 {
            first = Some((plan, behaviour.clone()));
        }
        before = Some((name, plan, behaviour));
    }
    first.ok_or_else(|| {
        misfit("it has to begin with an encoder or a decoder, which defines its input".into())
    })
}

fn check_names(prefix: &str, parts: &[(String, Part)]) -> Result<(), Error> {
    let is_identifier = |name: &str| {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && name.len() <= LONGEST_NAME
    };
    let names = || parts.iter().map(|(name, _)| name.as_str());
    if let Some(name) = names().chain([prefix]).find(|name| !is_identifier(name)) {
        return Err(misfit(format!(
            "the name {name:?} is no Verilog identifier; give up to {LONGEST_NAME} letters, digits and \
             underscores, with no digit first"
        )));
    }
    // The modules of a part start with its name. The diagram and the test bench have names too.
    let mut taken = vec![KIND, "tb", "in", "out"];
    let extends = |long: &str, short: &str| {
        long.strip_prefix(short).is_some_and(|rest| rest.starts_with('_'))
    };
    for name in names() {
        let clashes =
            |&&other: &&&str| name == other || extends(name, other) || extends(other, name);
        if let Some(other) = taken.iter().find(clashes) {
            return Err(misfit(format!(
                "the name {name} clashes with {other}, which is in use; give the stage another name"
            )));
        }
        taken.push(name);
    }
    Ok(())
}

fn check_options(name: &str, options: &Options, is_last: bool, part: &Part) -> Result<(), Error> {
    let feeds = !is_last && matches!(part, Part::Decoder(_));
    let refused = [
        (options.unit.is_some(), "--unit", "a unit has no streams"),
        (options.programmable, "--programmable", "a chain has no port for a table"),
        (options.bytes, "--bytes", "the streams in a chain carry symbols"),
        (options.errors_only, "--errors-only", "the streams in a chain carry symbols"),
        (feeds && options.report, "--report", "the next stage would not pass its errors on"),
        (
            feeds && options.low_latency,
            "--low-latency",
            "the next stage would get the unspecified symbols of a failed word",
        ),
        (
            feeds && options.variable_length && options.message_only,
            "both --variable-length and --message-only",
            "the next stage would get an unspecified packet for a word with no message",
        ),
    ];
    match refused.into_iter().find(|(applies, ..)| *applies) {
        Some((_, option, reason)) => {
            Err(misfit(format!("{name} cannot have {option}, as {reason}")))
        }
        None => Ok(()),
    }
}

type Core<'a> = (&'a String, &'a Plan, Behaviour);

/// The stages between two cores keep the widths and the lengths, so the cores have to fit each other.
fn check_neighbours((giver, given, from): &Core, (taker, taken, to): &Core) -> Result<(), Error> {
    let (out, inp) = (&from.output, &to.input);
    if (out.lanes, out.symbol_bits) != (inp.lanes, inp.symbol_bits) {
        return Err(misfit(format!(
            "{giver} gives beats of {} x {} bits, and {taker} takes beats of {} x {} bits; both need the \
             same --parallel and the same width of symbol",
            out.lanes, out.symbol_bits, inp.lanes, inp.symbol_bits
        )));
    }
    if (out.contents, inp.contents) == (Contents::Messages, Contents::Messages) {
        return Err(misfit(format!(
            "{giver} has --message-only and leaves gaps in its packets, with which {taker} cannot keep \
             the rate"
        )));
    }
    let (a, b) = (given.options(), taken.options());
    let differences = [
        (a.variable_length != b.variable_length, "--variable-length"),
        (a.lane_order != b.lane_order, "--lane-order"),
        (a.byte_lanes != b.byte_lanes, "--byte-lanes"),
        (a.reset != b.reset, "--reset"),
        (a.ram != b.ram, "--ram"),
        (a.target != b.target, "--target"),
        (from.formats.len() != to.formats.len(), "their number of codes"),
    ];
    if let Some((_, what)) = differences.into_iter().find(|(differ, _)| *differ) {
        return Err(misfit(format!("{giver} and {taker} differ in {what}")));
    }
    match from.formats.iter().zip(&to.formats).find(|(a, b)| a.output_length != b.input_length) {
        Some((a, b)) => Err(misfit(format!(
            "{giver} gives packets of {} symbols, and {taker} takes packets of {}",
            a.output_length, b.input_length
        ))),
        None => Ok(()),
    }
}
