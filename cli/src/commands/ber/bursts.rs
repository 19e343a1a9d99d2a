//! The result of `ber` on a channel with bursts or erasures, as text and as JSON.

use alternant_ref_model::Code;
use alternant_ref_model::error_rate::BurstRates;
use serde_json::{Value, json};

use super::report::{Channel, Curve, Report, estimates, interval, measured_json};
use crate::error::Result;

/// The code's name with its interleavers, by which the curves of one code differ.
pub fn label(code: &Code) -> String {
    let mut label = code.name().to_owned();
    if code.frame().interleave() > 1 {
        label += &format!(", interleave {}", code.frame().interleave());
    }
    if let Some((branches, step)) = code.link().and_then(|link| link.convolutional()) {
        label += &format!(", convolutional [{branches}, {step}]");
    }
    label
}

pub fn points_json(curve: &Curve, rates: &BurstRates) -> Result<Vec<Value>> {
    let mut listed = Vec::new();
    for point in &curve.points {
        listed.push(json!({
            "at": point.at,
            "closed_form": rates.expected(point.at)?,
            "monte_carlo": measured_json(point),
            "counts": point.tally,
            "seeds": point.seeds,
        }));
    }
    Ok(listed)
}

pub fn paragraph(report: &Report, curve: &Curve, rates: &BurstRates) -> Result<String> {
    let Curve { code, points, threshold, .. } = curve;
    let (hit, about) = match report.channel {
        Channel::Erasure => ("erased", ""),
        _ => ("hit", " (approx.)"),
    };
    let bursts = report
        .burst_length
        .map_or("each by itself".into(), |length| format!("in bursts of {length} on average"));
    let row = |[at, words, a, b, c]: [String; 5]| {
        format!("{at:9}  {words:>9}  {a:31}  {b:31}  {c}").trim_end().to_owned()
    };
    let headings =
        [hit, "words", "word error rate", &format!("bit error rate{about}"), "miscorrection rate"];
    let mut lines = vec![
        format!("{}: [{}, {}], radius {}", label(code), code.n(), code.k(), code.radius()),
        format!(
            "a bit error rate of {:e} allows {threshold:.2e} of the symbols to be {hit}, {bursts}",
            report.target
        ),
        row(headings.map(str::to_owned)),
    ];
    for point in points {
        let expected = rates.expected(point.at)?;
        let measured = point.tally.as_ref().map(estimates);
        let [words, bits, wrong] =
            [0, 1, 2].map(|i| measured.map_or(String::new(), |all| interval(all[i])));
        lines.push(row([
            format!("{:.2e}", point.at),
            point.tally.map_or(0, |tally| tally.words).to_string(),
            format!("{:<9.2e} {words}", expected.word_error_rate),
            format!("{:<9.2e} {bits}", expected.bit_error_rate),
            wrong,
        ]));
    }
    Ok(lines.join("\n"))
}
