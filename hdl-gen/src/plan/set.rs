//! Several codes in one core: which may share it, and what each can expect of the decoder.

use std::collections::BTreeSet;

use alternant_ref_model::{Alternant, Code, Family, Field, limits};

use super::{CheckedCode, Plan, layout};
use crate::spec::{FrameLayout, Length};
use crate::{Algorithm, Error, Options};

/// One code of a core.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Member<'a> {
    /// The code.
    pub code: &'a Code,
    /// The code as its decoder sees it, without the punctured positions.
    pub alternant: &'a Alternant,
    /// The copy of the code's field in which the decoder computes. It may have another polynomial,
    /// whose constants take fewer gates. The ports always carry the code's own symbols.
    pub working_field: &'a Field,
    /// The number of its datapath in the decoder.
    pub datapath: usize,
    /// As [`Plan::cycles_per_word`], for words of this code.
    pub cycles_per_word: usize,
    /// As [`Plan::decoder_latency`], where no word of another code is in the decoder.
    pub decoder_latency: usize,
    /// As [`Plan::shortest_full_rate_length`]. With a variable length it may be above n.
    pub shortest_full_rate_length: usize,
}

fn label(number: usize, code: &Code) -> String {
    format!("code {number} ({})", code.name())
}

/// Checks each of `codes`, and that they can share a core.
pub(super) fn checked(codes: &[Code], options: &Options) -> Result<Vec<CheckedCode>, Error> {
    let checked =
        |number, code| CheckedCode::new(number, code, options, layout::length(codes, options));
    match codes {
        [only] => return Ok(vec![checked(0, only)?]),
        [_, ..] if codes.len() <= limits::SET => {}
        _ => return Err(Error::Codes { count: codes.len(), most: limits::SET }),
    }
    let alone = [
        (options.memory, "--memory", "a memory core has no port that chooses a code"),
        (options.unit.is_some(), "--unit", "a unit has no port that chooses a code"),
        (options.programmable, "--programmable", "its table holds one code"),
        (
            options.algorithm == Algorithm::StepByStep,
            "--algorithm step-by-step",
            "the determinants are made for one code",
        ),
    ];
    if let Some((_, option, reason)) = alone.into_iter().find(|(applies, ..)| *applies) {
        return Err(Error::Conflict { option, other: "several codes", reason });
    }
    if let Some(option) = codes.iter().find_map(|code| super::checks::line_option(code, options)) {
        let reason = "nothing on a line says which code a word has";
        return Err(Error::Conflict { option, other: "several codes", reason });
    }
    if options.bytes && codes.iter().any(|code| code.frame().data_bits().is_some()) {
        let (other, reason) =
            ("both `data_bits` and several codes", "its gearbox is made for one block");
        return Err(Error::Conflict { option: "--bytes", other, reason });
    }
    let take_turns = options.parallel < codes[0].frame().interleave();
    if options.errors_only && take_turns && codes.iter().any(|code| code.n() != codes[0].n()) {
        return Err(Error::Conflict {
            option: "`interleave`",
            other: "both --errors-only and codes of several lengths",
            reason: "the errors of words that take turns in a lane are sorted for one length; make \
                     --parallel a multiple of `interleave`",
        });
    }
    let member = |(number, code): (usize, &Code)| {
        if let Some(reason) = difference(&codes[0], code, options) {
            let second = number.max(1);
            let (first, second) = (label(0, &codes[0]), label(second, &codes[second]));
            return Err(Error::Unlike { first, second, reason });
        }
        let named = |error| Error::InCode { code: label(number, code), error: Box::new(error) };
        checked(number, &codes[number]).map_err(named)
    };
    codes.iter().enumerate().map(member).collect()
}

/// Why `code` cannot join the `first`.
fn difference(first: &Code, code: &Code, options: &Options) -> Option<String> {
    let [bits, words] = [Code::symbol_bits, |code: &Code| code.frame().interleave()]
        .map(|value| [first, code].map(value));
    let order = |code: &Code| (code.frame().bit_order(), code.frame().symbols_lsb_first());
    if !matches!(code.family(), Family::Rs | Family::Bch) {
        Some(format!("only `rs` and `bch` codes can, and {} is `{}`", code.name(), code.family()))
    } else if bits[0] != bits[1] {
        let hint = if code.family() == Family::Rs { "; `m` sets that for `rs`" } else { "" };
        Some(format!(
            "their symbols have {} and {} bits, and a lane has one width{hint}",
            bits[0], bits[1]
        ))
    } else if words[0] != words[1] {
        Some(format!(
            "their `interleave` is {} and {}, and `m_axis_tuser` has one width",
            words[0], words[1]
        ))
    } else {
        (options.bytes && order(first) != order(code)).then(|| {
            "their `bit_order` differs, which with --bytes is the wiring of the ports".into()
        })
    }
}

/// The codes of each datapath.
pub(super) fn groups(codes: &[CheckedCode]) -> Vec<Vec<&CheckedCode>> {
    let mut groups: Vec<Vec<&CheckedCode>> = Vec::new();
    for code in codes {
        match groups.iter_mut().find(|group| group[0].is_like(code)) {
            Some(group) => group.push(code),
            None => groups.push(vec![code]),
        }
    }
    groups
}

/// What the names of `codes` have in common, up to a hyphen.
pub(super) fn common_name(codes: &[Code]) -> String {
    if let [only] = codes {
        return only.name().into();
    }
    let first: Vec<_> = codes[0].name().split('-').collect();
    let shared =
        |code: &Code| code.name().split('-').zip(&first).take_while(|(a, b)| a == *b).count();
    match codes.iter().map(shared).fold(first.len(), usize::min) {
        0 => "codes".into(),
        parts => first[..parts].join("-"),
    }
}

/// Whether a shorter word cannot follow one of this code at once.
fn is_paced(own: &FrameLayout) -> bool {
    own.share.paced || own.length == Length::Aligned
}

impl Plan {
    /// The codes with their figures, in the order of their numbers.
    pub fn members(&self) -> Vec<Member<'_>> {
        let member = |(own, &decoder_latency): (&FrameLayout, _)| Member {
            code: &self.codes[own.number],
            alternant: &self.checked[own.number].alternant,
            working_field: &self.decoder.spec.datapaths[own.share.path].working_field().field,
            datapath: own.share.path,
            cycles_per_word: own.beats,
            decoder_latency,
            shortest_full_rate_length: own.shortest_full_rate_length(),
        };
        self.frames()
            .on_ports()
            .each()
            .iter()
            .zip(&self.decoder_clocks().output)
            .map(member)
            .collect()
    }

    /// Whether a word of code number `after` may follow one of code `before` without the decoder
    /// stalling its input, in a sequence where that holds for all neighbours. Otherwise the input may
    /// wait, but only between words. It is false for a number outside the set.
    pub fn runs_without_stall(&self, before: usize, after: usize) -> bool {
        let each = self.frames().each();
        each.get(before).zip(each.get(after)).is_some_and(|(before, after)| {
            let long_enough = after.length == Length::Fixed
                || after.beats >= after.shortest_full_rate_length().div_ceil(after.lanes);
            let in_time = !is_paced(before) || before.beats <= after.beats;
            before.share.path == after.share.path && in_time && long_enough && self.lists_keep_up()
        })
    }

    /// Whether the decoder's input waits between words alone. Beats that are held back before the framer
    /// move a wait into the next word.
    pub(crate) fn waits_between_words(&self) -> bool {
        !self.frames().finds_parity() && self.frames().length != Length::Aligned
    }

    /// With `--errors-only`, whether even the longest list is out before the next word has ended.
    pub(crate) fn lists_keep_up(&self) -> bool {
        self.decoder.spec.list.is_none_or(|list| list.keeps_up(self.frames()))
    }

    /// The same in a few sentences.
    pub fn stall_summary(&self) -> String {
        let frames = self.frames();
        let too_short = frames.each().iter().filter(|own| own.length != Length::Fixed).map(|own| {
            format!("{} symbols on datapath {}", own.shortest_full_rate_length(), own.share.path)
        });
        let too_short: Vec<_> = too_short.collect::<BTreeSet<_>>().into_iter().collect();
        let paced =
            frames.each().iter().filter(|own| is_paced(own)).map(|own| own.share.path.to_string());
        let paced: Vec<_> = paced.collect::<BTreeSet<_>>().into_iter().collect();
        let causes = [
            (!self.lists_keep_up()).then(|| "a list of errors has more beats than a word".into()),
            (self.decoder.spec.datapaths.len() > 1)
                .then(|| "a word has another datapath than the one before".into()),
            (!paced.is_empty())
                .then(|| format!("a word follows a longer one on datapath {}", paced.join(" or "))),
            (!too_short.is_empty())
                .then(|| format!("a word has fewer than {}", too_short.join(", or "))),
        ];
        let causes: Vec<String> = causes.into_iter().flatten().collect();
        if causes.is_empty() {
            return "While the output is ready, the input never stalls, in any sequence of codes."
                .into();
        }
        if !self.waits_between_words() {
            return format!(
                "While the output is ready, the input may wait only once {}. Every other sequence runs \
                 without a stall.",
                causes.join(", or ")
            );
        }
        let between = match frames.options.bytes {
            Some(_) => "after the first beat of a word",
            None => "between words",
        };
        format!(
            "While the output is ready, the input never stalls within a word or frame. It may wait {between}, \
             but only once {}. Every other sequence runs without a stall.",
            causes.join(", or ")
        )
    }
}
