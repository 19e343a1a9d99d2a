//! The section on what the decoder always corrects, what it always flags, and what it may get wrong.

use alternant_hdl_gen::Options;
use alternant_ref_model::Code;
use alternant_testbench::log_decodable_share;

use super::check_matrix::CheckMatrix;
use super::markdown::table;
use super::rates::{Method, Rates};

const TITLE: &str = "## Detection and miscorrection";

/// How many numbers of errors the table has beyond those that are always flagged.
const FURTHER_ROWS: usize = 4;

const RANDOM_WORD: &str = "V(n, t) / q^(n-k), the share of all syndromes that lie within the radius, \
    where V(n, t) counts the patterns of at most t errors and q is the size of the alphabet";

/// 10^`logarithm` to three digits, also far below the range of a float.
fn scientific(logarithm: f64) -> String {
    let exponent = logarithm.floor();
    match format!("{:.2}", 10_f64.powf(logarithm - exponent)).as_str() {
        "10.00" => format!("1.00e{}", exponent as i64 + 1),
        digits => format!("{digits}e{}", exponent as i64),
    }
}

pub(super) fn miscorrection_chance(code: &Code) -> String {
    scientific(log_decodable_share(code))
}

/// The most errors that cannot bring a word within the radius of another codeword.
fn most_detected(code: &Code) -> usize {
    code.designed_distance() - 1 - code.radius()
}

/// What the designed distance promises, in two sentences.
pub(super) fn guarantees(code: &Code) -> String {
    let (radius, detected) = (code.radius(), most_detected(code));
    let noun = if code.symbol_bits() == 1 { "bit" } else { "symbol" };
    let wrong = |least: usize, most: usize| match (least, most) {
        (1, 1) => format!("1 wrong {noun}"),
        _ if least == most => format!("{most} wrong {noun}s"),
        _ => format!("{least} to {most} wrong {noun}s"),
    };
    let corrected = match radius {
        0 => "No error is corrected.".to_owned(),
        _ => format!("Every word with {} is corrected.", wrong(1, radius)),
    };
    let flagged = match detected > radius {
        true => format!("Every word with {} is detected and flagged.", wrong(radius + 1, detected)),
        false => format!(
            "The designed distance leaves nothing for detection alone, so it does not promise that \
             a word with {} is flagged.",
            wrong(radius + 1, radius + 1)
        ),
    };
    format!("{corrected} {flagged}")
}

fn beyond(radius: &str) -> String {
    format!(
        "In general a word with more errors than {radius} is flagged, unless it is at a distance of at \
         most {radius} from another codeword. Then it comes out as that codeword, marked good, which is \
         a miscorrection."
    )
}

pub(super) fn of_stream(codes: &[Code], options: &Options) -> String {
    let (promise, radius, chance) = match codes {
        [code] => {
            let chance = format!("**{}**", miscorrection_chance(code));
            (guarantees(code), code.radius().to_string(), chance)
        }
        _ => {
            let promise = "With the designed distance d, every word with up to t errors is corrected, \
                and every word with t + 1 to d - 1 - t is detected and flagged. The section of each \
                code has its numbers.";
            (promise.into(), "t".into(), "in the table of codes,".into())
        }
    };
    let erasures = match options.erasures {
        true => {
            "\n\nEach erasure takes one from the designed distance d. With f erasures, e errors are \
             corrected if e ≤ t and 2e + f < d. If u is the largest such e, every word with u + 1 to \
             d - 1 - f - u errors is flagged, and so is every word with d erasures or more."
        }
        false => "",
    };
    let cases = [
        (options.erasures, " Each erasure raises it."),
        (options.variable_length, " A shorter word has less."),
        (options.programmable, " It is for the code above."),
        (
            codes.iter().any(|code| code.frame().data_bits().is_some()),
            " The bits that must be zero lower it.",
        ),
        (codes[0].frame().interleave() > 1, " It is for each word of a frame."),
    ];
    let notes: String = cases.iter().filter(|c| c.0).map(|c| c.1).collect();
    format!(
        "{TITLE}\n\n{promise} {}{erasures}\n\n\
         The chance of miscorrection is {chance} for a random word. This is {RANDOM_WORD}. For a \
         word with only a few errors too many it is a rough guide.{notes}\n",
        beyond(&radius)
    )
}

pub(super) fn of_memory(code: &Code, matrix: &CheckMatrix) -> String {
    let most = (most_detected(code) + FURTHER_ROWS).min(code.n());
    let Rates { method, by_errors } = Rates::new(code, matrix, most);
    let row = |(errors, &rate): (usize, &f64)| {
        let is_exact = method != Method::Estimate || errors <= most_detected(code);
        let outcome = match rate {
            _ if errors <= code.radius() => "always corrected",
            0.0 if is_exact => "always detected",
            _ => "detected or miscorrected",
        };
        let rate = match rate {
            0.0 => "0".to_owned(),
            0.01.. => format!("{rate:.4}"),
            _ => scientific(rate.log10()),
        };
        [
            errors.to_string(),
            outcome.into(),
            rate,
            if is_exact { "exact" } else { "estimate" }.into(),
        ]
    };
    let (errors, values) = match code.symbol_bits() {
        1 => ("wrong bits", ""),
        _ => ("wrong symbols", ", and so is every wrong value of a symbol"),
    };
    let header = [errors, "outcome", "chance of miscorrection", "accuracy"];
    let source = match method {
        Method::Counted => "Those numbers were counted for this check matrix.",
        Method::Formula => {
            "The code is maximum distance separable, so a formula gives those numbers exactly."
        }
        Method::Estimate => {
            "This code has too many words to count, so those numbers are estimated: from the \
             designed distance on, a word is taken to be a codeword with the chance q^(k-n). If all \
             codewords have an even weight, that chance is doubled for the even weights."
        }
    };
    format!(
        "{TITLE}\n\n{} {}\n\n{}\n\
         Every set of that many positions is taken as equally likely{values}. The chances follow from \
         the number of codewords of each weight. {source}\n\n\
         For a random word, such as one that was never written, the chance to be marked good is \
         **{}**. This is {RANDOM_WORD}.\n",
        guarantees(code),
        beyond(&code.radius().to_string()),
        table(header, (1..).zip(&by_errors).map(row)),
        miscorrection_chance(code)
    )
}
