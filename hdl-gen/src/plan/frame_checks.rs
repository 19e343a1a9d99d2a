//! Refuses the frame keys and `--bytes` where a core cannot join them with the rest.

use alternant_ref_model::{Alternant, Code};

use crate::{Algorithm, Error, LaneOrder, Options};

/// The most that bits 15:1 of `m_axis_tuser` can count.
const LARGEST_COUNT: usize = (1 << 15) - 1;

pub(super) fn check_frame(
    code: &Code,
    alternant: &Alternant,
    options: &Options,
) -> Result<(), Error> {
    let frame = code.frame();
    let (words, lanes) = (frame.interleave(), options.parallel);
    let [radius, parity_at, mask, punctured, interleave, data_bits] = [
        ("`radius`", frame.radius().is_some()),
        ("`parity_at`", frame.parity_at().is_some()),
        ("`parity_mask`", frame.mask().is_some()),
        ("`punctured`", !frame.punctured().is_empty()),
        ("`interleave`", words > 1),
        ("`data_bits`", frame.data_bits().is_some()),
    ];

    // Keys, what they meet, and why that is refused.
    type Rule<'a> = (&'a [(&'static str, bool)], (&'static str, bool), &'static str);
    let rules: &[Rule] = &[
        (
            &[radius, parity_at, mask, punctured, interleave, data_bits],
            ("--unit", options.unit.is_some()),
            "a frame is the work of a whole core; leave the key out",
        ),
        (
            &[parity_at, mask, punctured, interleave, data_bits],
            ("--programmable", options.programmable),
            "the positions of such a core are known only when its table is written",
        ),
        (
            &[parity_at],
            ("--variable-length", options.variable_length),
            "the core would have to know where the parity starts before the word has ended; \
             give `n` for each length",
        ),
        (
            &[punctured],
            ("both --variable-length and `interleave`", options.variable_length && words > 1),
            "the zeros that fill a frame up to its full length would move its symbols to other words",
        ),
        (
            &[punctured],
            (
                "both --variable-length and --errors-only",
                options.variable_length && options.errors_only,
            ),
            "the positions would count the zeros that fill a word up to its full length",
        ),
        (
            &[punctured, interleave],
            ("--algorithm step-by-step", options.algorithm == Algorithm::StepByStep),
            "its determinants are made for one whole word; leave the option out",
        ),
        (
            &[punctured],
            ("a core, if it leaves no check", frame.punctured().len() >= alternant.checks()),
            "there would be nothing to decode",
        ),
        (
            &[interleave],
            ("this --parallel", !words.is_multiple_of(lanes) && !lanes.is_multiple_of(words)),
            "--parallel must divide `interleave` or be a multiple of it",
        ),
        (
            &[interleave],
            ("this many checks", words * (code.designed_distance() / 2) > LARGEST_COUNT),
            "the symbols changed in a frame would not fit `m_axis_tuser`",
        ),
    ];
    for &(keys, (other, applies), reason) in rules {
        if let Some(&(option, _)) = keys.iter().find(|(_, given)| applies && *given) {
            return Err(Error::Conflict { option, other, reason });
        }
    }
    if options.bytes { check_bytes(code, options) } else { Ok(()) }
}

fn check_bytes(code: &Code, options: &Options) -> Result<(), Error> {
    let (width, frame) = (code.symbol_bits(), code.frame());
    let (data_bits, packed) = (code.data_bits(), frame.data_bits().is_some());
    let one_size =
        "its gearbox is made for the bytes of one size of block, and carries nothing else";
    let conflicts = [
        (
            !packed && !8_usize.is_multiple_of(width),
            "these symbols",
            "it needs symbols of 1, 2, 4 or 8 bits, or `data_bits`",
        ),
        (
            !(options.parallel * data_bits).is_multiple_of(8),
            "this --parallel",
            match packed {
                true => "a beat has --parallel times `data_bits` bits, and must be whole bytes",
                false => "a beat must be whole bytes; for a binary code, --parallel counts bits",
            },
        ),
        (
            !(frame.interleave() * code.k() * data_bits).is_multiple_of(8),
            "this `k`",
            "the message must be whole bytes; shorten the code to that",
        ),
        (frame.parity_at().is_some(), "`parity_at`", "a raw block has its ECC bytes last"),
        (
            code.message_positions().last() != Some(&(code.k() - 1)),
            "a message that is not in the first k positions",
            "a raw block has its ECC bytes last",
        ),
        (packed && options.variable_length, "both `data_bits` and --variable-length", one_size),
        (packed && options.erasures, "both `data_bits` and --erasures", one_size),
        (packed && options.report, "both `data_bits` and --report", one_size),
        (
            packed && options.errors_only,
            "both `data_bits` and --errors-only",
            "the bits of a symbol may lie in two bytes; leave --bytes out, and the list counts symbols",
        ),
        (
            options.lane_order == LaneOrder::MsbFirst,
            "--lane-order msb-first",
            "the first byte is in the lowest lane, and `bit_order` says where its bits are",
        ),
        (
            options.erasures && width < 8,
            "--erasures for symbols smaller than a byte",
            "`s_axis_tuser` would not have a bit for each byte",
        ),
    ];
    match conflicts.into_iter().find(|(applies, ..)| *applies) {
        Some((_, other, reason)) => Err(Error::Conflict { option: "--bytes", other, reason }),
        None => Ok(()),
    }
}
