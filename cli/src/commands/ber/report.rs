//! The result of `ber`, as text and as JSON.

use alternant_ref_model::Code;
use alternant_ref_model::error_rate::{
    BurstChannel, BurstRates, ErrorRates, Estimate, Expected, Tally,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::bursts;
use crate::error::{Error, Result};

pub const CONFIDENCE: f64 = 0.95;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Channel {
    Awgn,
    Bsc,
    Burst,
    Erasure,
}

impl Channel {
    /// The chance of a wrong bit at the point `at` of this channel's axis.
    pub fn crossover(self, rates: &ErrorRates, at: f64) -> f64 {
        match self {
            Self::Awgn => rates.crossover(at),
            Self::Bsc => at,
            // Half of the bits of a symbol that is drawn anew are wrong.
            Self::Burst | Self::Erasure => at / 2.0,
        }
    }

    /// The channel, if it hits whole symbols. They come in bursts of this mean `length`.
    pub fn bursts(self, length: Option<f64>) -> Result<Option<BurstChannel>> {
        let channel = match (self, length) {
            (Self::Burst, Some(_)) => BurstChannel::errors(length),
            (Self::Erasure, _) => BurstChannel::erasures(length),
            (Self::Burst, None) => {
                return Err(Error::Input("--channel burst needs --burst-length".into()));
            }
            (_, None) => return Ok(None),
            (_, Some(_)) => {
                return Err(Error::Input("--burst-length needs --channel burst or erasure".into()));
            }
        };
        channel.map(Some).map_err(|error| Error::Input(format!("--burst-length: {error}")))
    }

    fn eb_n0_db(self, rates: &ErrorRates, at: f64) -> f64 {
        match self {
            Self::Awgn => at,
            _ => rates.eb_n0_db(self.crossover(rates, at)),
        }
    }
}

pub struct Report {
    pub channel: Channel,
    /// The mean length of a burst, in symbols.
    pub burst_length: Option<f64>,
    /// The bit error rate of the coding gain.
    pub target: f64,
    pub curves: Vec<Curve>,
}

pub struct Curve {
    pub code: Code,
    pub rates: ErrorRates,
    /// The rates that count in place of those, on a channel that hits whole symbols.
    pub bursts: Option<BurstRates>,
    pub points: Vec<Point>,
    pub threshold: f64,
    /// Only a channel that flips bits has an Eb/N0, and so a coding gain.
    gain: Option<f64>,
}

/// What was measured at one point. This much is read back for a merge.
#[derive(Deserialize)]
pub struct Point {
    pub at: f64,
    pub seeds: Vec<u64>,
    #[serde(rename = "counts")]
    pub tally: Option<Tally>,
}

impl Curve {
    /// A curve without points, on the channel of a report.
    pub fn new(code: Code, report: &Report) -> Result<Self> {
        let (rates, target) = (ErrorRates::new(&code)?, report.target);
        let channel = report.channel.bursts(report.burst_length)?;
        let bursts = channel.map(|channel| BurstRates::new(&code, channel)).transpose()?;
        let (threshold, gain) = match &bursts {
            Some(bursts) => (bursts.threshold(target)?, None),
            None => (rates.threshold(target)?, Some(rates.coding_gain(target)?)),
        };
        Ok(Self { code, rates, bursts, points: Vec::new(), threshold, gain })
    }

    /// The bit error rate by formula, at the point `at` of the channel's axis.
    pub fn bit_error_rate(&self, channel: Channel, at: f64) -> Result<f64> {
        Ok(match &self.bursts {
            Some(bursts) => bursts.expected(at)?.bit_error_rate,
            None => self.rates.expected(channel.crossover(&self.rates, at))?.bit_error_rate,
        })
    }

    /// The points on a channel that flips bits.
    fn points_json(&self, channel: Channel) -> Result<Vec<Value>> {
        let mut listed = Vec::new();
        for point in &self.points {
            let crossover = channel.crossover(&self.rates, point.at);
            listed.push(json!({
                "at": point.at,
                "eb_n0_db": channel.eb_n0_db(&self.rates, point.at),
                "crossover": crossover,
                "closed_form": self.rates.expected(crossover)?,
                "full_radius": self.at_full_radius(crossover)?,
                "monte_carlo": measured_json(point),
                "counts": point.tally,
                "seeds": point.seeds,
            }));
        }
        Ok(listed)
    }

    /// The rates without the key `radius`, if that lowers the radius.
    fn at_full_radius(&self, crossover: f64) -> Result<Option<Expected>> {
        let is_reduced = self.code.radius() < self.rates.full_radius();
        Ok(is_reduced.then(|| self.rates.expected_at_full_radius(crossover)).transpose()?)
    }

    /// The chance of a wrong `ok` for noise, beside that of the full radius.
    fn noise_line(&self) -> String {
        let (chances, full) = (self.rates.random_word_ok(), self.rates.full_radius());
        let chance = chances[self.code.radius()];
        let line = format!("a random word passes as ok with a chance of {chance:.2e}");
        match self.code.radius() < full {
            true => format!("{line}, against {:.2e} at radius {full}", chances[full]),
            false => line,
        }
    }

    /// The headings and values of the columns that frame keys add.
    fn frame_columns(&self, crossover: f64) -> Result<Vec<(String, f64)>> {
        let full = self.at_full_radius(crossover)?.map(|rates| {
            (format!("at radius {}", self.rates.full_radius()), rates.miscorrection_rate)
        });
        let frames =
            ("frame error rate".to_owned(), self.rates.expected(crossover)?.frame_error_rate);
        Ok(full.into_iter().chain((self.code.frame().interleave() > 1).then_some(frames)).collect())
    }
}

/// The word error, bit error and miscorrection rates.
pub fn estimates(tally: &Tally) -> [Estimate; 3] {
    [Tally::word_error_rate, Tally::bit_error_rate, Tally::miscorrection_rate]
        .map(|rate| rate(tally, CONFIDENCE))
}

pub fn interval(estimate: Estimate) -> String {
    format!("[{:.2e}, {:.2e}]", estimate.low, estimate.high).replace("0.00e0", "0")
}

pub fn measured_json(point: &Point) -> Option<Value> {
    point.tally.as_ref().map(estimates).map(|[words, bits, wrong]| {
        json!({"word_error_rate": words, "bit_error_rate": bits, "miscorrection_rate": wrong})
    })
}

impl Report {
    pub fn to_json(&self) -> Result<Value> {
        let mut codes = Vec::new();
        for curve in &self.curves {
            let Curve { code, rates, bursts, threshold, gain, .. } = curve;
            let listed = match bursts {
                Some(rates) => bursts::points_json(curve, rates)?,
                None => curve.points_json(self.channel)?,
            };
            codes.push(json!({
                "name": code.name(),
                "n": code.n(),
                "k": code.k(),
                "t": code.radius(),
                "description": code.to_toml(),
                "coding_gain_db": gain,
                "threshold": threshold,
                "random_word_ok": rates.random_word_ok(),
                "exact": if bursts.is_some() { self.channel == Channel::Erasure } else { rates.is_exact() },
                "points": listed,
            }));
        }
        Ok(json!({
            "channel": self.channel,
            "burst_length": self.burst_length,
            "target_ber": self.target,
            "confidence": CONFIDENCE,
            "codes": codes,
        }))
    }

    pub fn to_text(&self) -> Result<String> {
        let paragraphs = self.curves.iter().map(|curve| match &curve.bursts {
            Some(rates) => bursts::paragraph(self, curve, rates),
            None => self.paragraph(curve),
        });
        let mut paragraphs = paragraphs.collect::<Result<Vec<_>>>()?;
        if self.curves.iter().flat_map(|curve| &curve.points).any(|point| point.tally.is_some()) {
            let percent = CONFIDENCE * 100.0;
            paragraphs.push(format!(
                "Each formula is followed by the {percent}% interval of the simulation."
            ));
        }
        Ok(paragraphs.join("\n\n"))
    }

    fn paragraph(&self, curve: &Curve) -> Result<String> {
        let Curve { code, rates, points, threshold, .. } = curve;
        let gain = curve.gain.unwrap_or_default();
        let about = if rates.is_exact() { "" } else { " (approx.)" };
        let row = |cells: [String; 6], more: Vec<String>| {
            let [db, crossover, words, a, b, c] = cells;
            let mut row = format!("{db:>8}  {crossover:9}  {words:>9}  {a:31}  {b:31}  {c:31}");
            row.extend(more.iter().map(|cell| format!("  {cell:14}")));
            row.trim_end().to_owned()
        };
        let mut lines = vec![
            format!("{}: [{}, {}], radius {}", code.name(), code.n(), code.k(), code.radius()),
            format!(
                "coding gain {gain:.2} dB at a bit error rate of {:e}, which needs a channel of {threshold:.2e} or better",
                self.target
            ),
            curve.noise_line(),
            row(
                [
                    "Eb/N0 dB".into(),
                    "channel".into(),
                    "words".into(),
                    "word error rate".into(),
                    format!("bit error rate{about}"),
                    format!("miscorrection rate{about}"),
                ],
                curve.frame_columns(*threshold)?.into_iter().map(|(heading, _)| heading).collect(),
            ),
        ];
        for point in points {
            let crossover = self.channel.crossover(rates, point.at);
            let expected = rates.expected(crossover)?;
            let formulas =
                [expected.word_error_rate, expected.bit_error_rate, expected.miscorrection_rate];
            let measured = point.tally.as_ref().map(estimates);
            let [a, b, c] = std::array::from_fn(|i| {
                let interval = measured.map(|all| interval(all[i]));
                format!("{:<9.2e} {}", formulas[i], interval.unwrap_or_default())
            });
            let words = point.tally.map_or(0, |tally| tally.words).to_string();
            let db = format!("{:.2}", self.channel.eb_n0_db(rates, point.at));
            let more =
                curve.frame_columns(crossover)?.into_iter().map(|(_, rate)| format!("{rate:.2e}"));
            lines.push(row([db, format!("{crossover:.2e}"), words, a, b, c], more.collect()));
        }
        Ok(lines.join("\n"))
    }
}
