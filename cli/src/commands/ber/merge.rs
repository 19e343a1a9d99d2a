//! Adds up the JSON of several runs.

use std::path::{Path, PathBuf};

use alternant_ref_model::Code;
use serde::Deserialize;

use super::report::{Channel, Curve, Point, Report};
use crate::code_arg::print_notes;
use crate::error::{Error, Result};
use crate::input::Input;

const LARGEST_FILE: usize = 16 << 20;

#[derive(Deserialize)]
struct Run {
    channel: Channel,
    burst_length: Option<f64>,
    codes: Vec<CodeRun>,
}

#[derive(Deserialize)]
struct CodeRun {
    description: String,
    points: Vec<Point>,
}

/// Counts of one code at one point add up. Other codes and points stand side by side.
pub fn merge(files: &[PathBuf], target: f64) -> Result<Report> {
    let mut report =
        Report { channel: Channel::Awgn, burst_length: None, target, curves: Vec::new() };
    for (i, file) in files.iter().enumerate() {
        let run = read(file)?;
        let refuse = |problem: String| Error::in_file(file.display(), problem);
        if i > 0 && (run.channel, run.burst_length) != (report.channel, report.burst_length) {
            return Err(refuse(format!("its channel is not that of {}", files[0].display())));
        }
        (report.channel, report.burst_length) = (run.channel, run.burst_length);
        run.channel.bursts(run.burst_length).map_err(|error| refuse(error.to_string()))?;
        for CodeRun { description, points } in run.codes {
            let code = Code::from_toml(&description).map_err(|error| refuse(error.to_string()))?;
            let known =
                report.curves.iter().position(|curve| curve.code.to_toml() == code.to_toml());
            let index = known.unwrap_or(report.curves.len());
            if known.is_none() {
                print_notes(file, std::slice::from_ref(&code));
                report.curves.push(Curve::new(code, &report)?);
            }
            for point in points {
                add(&mut report.curves[index].points, point).map_err(refuse)?;
            }
        }
    }
    Ok(report)
}

fn read(file: &Path) -> Result<Run> {
    let text = Input::open(Some(file))?.into_text(LARGEST_FILE)?;
    let problem = |error| format!("it is not the JSON of `alternant ber`: {error}");
    serde_json::from_str(&text).map_err(|error| Error::in_file(file.display(), problem(error)))
}

fn add(points: &mut Vec<Point>, new: Point) -> Result<(), String> {
    let at = new.at;
    if new.tally.is_some_and(|tally| !tally.is_consistent()) {
        return Err(format!("the counts at {at} contradict each other"));
    }
    let place = points.partition_point(|point| point.at < at);
    let Some(known) = points.get_mut(place).filter(|point| point.at == at) else {
        points.insert(place, new);
        return Ok(());
    };
    if let Some(seed) = new.seeds.iter().find(|seed| known.seeds.contains(seed)) {
        return Err(format!(
            "seed {seed} is counted already at {at}; give each run its own --seed"
        ));
    }
    known.seeds.extend(new.seeds);
    known.tally = match (known.tally, new.tally) {
        (Some(a), Some(b)) => {
            Some(a.checked_add(b).ok_or(format!("the counts at {at} are too large"))?)
        }
        (a, b) => a.or(b),
    };
    Ok(())
}
