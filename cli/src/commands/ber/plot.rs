//! Draws the bit error rates as SVG: a line for each formula, and bars for the simulation.

use alternant_ref_model::error_rate::uncoded_bit_error_rate;
use plotters::prelude::*;

use super::bursts;
use super::report::{CONFIDENCE, Channel, Report};
use crate::chart::{COLOURS, Drawn, Sheet, svg};
use crate::error::Result;

const SAMPLES: u32 = 160;

pub fn plot(report: &Report) -> Result<String> {
    svg(|root| draw(report, root))
}

/// Both axes are linear in what they show: dB, or a power of ten.
fn draw(report: &Report, root: &Sheet) -> Drawn {
    let is_logarithmic = report.channel != Channel::Awgn;
    let across = |at: f64| if is_logarithmic { at.log10() } else { at };
    let at = |x: f64| if is_logarithmic { 10_f64.powf(x).min(0.5) } else { x };
    let places = report.curves.iter().flat_map(|curve| &curve.points).map(|point| across(point.at));
    let left = places.clone().reduce(f64::min).ok_or("there is no point")? - 0.2;
    let right = places.fold(left, f64::max) + 0.2;
    let floor = report.target.log10().floor().min(-6.0);

    let title = format!("Formulas, and simulation with {}% intervals", CONFIDENCE * 100.0);
    let mut chart = ChartBuilder::on(root)
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(72)
        .build_cartesian_2d(left..right, floor..0.0)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12))
        .label_style(("sans-serif", 16))
        .x_desc(match report.channel {
            Channel::Awgn => "Eb/N0 in dB, with hard decisions",
            Channel::Bsc => "bit error rate of the channel",
            Channel::Burst => "share of the symbols inside bursts",
            Channel::Erasure => "share of the symbols that are erased",
        })
        .y_desc("bit error rate after decoding")
        .y_labels((-floor as usize + 1).min(16))
        .x_label_formatter(&|&x| {
            if is_logarithmic { format!("{:.1e}", 10_f64.powf(x)) } else { format!("{x:.1}") }
        })
        .y_label_formatter(&|y| format!("1e{}", y.round() as i32))
        .draw()?;

    let xs = || (0..=SAMPLES).map(|i| left + (right - left) * f64::from(i) / f64::from(SAMPLES));
    let mut line = |label: &str, style: ShapeStyle, rate: &dyn Fn(f64) -> Option<f64>| {
        let points =
            xs().filter_map(|x| Some((x, rate(at(x))?.log10()))).filter(|(_, y)| *y >= floor);
        // The SVG back end escapes markup, but XML has no escape for a control character.
        let label: String = label.chars().filter(|c| !c.is_control()).collect();
        chart.draw_series(LineSeries::new(points, style)).map(|series| {
            series
                .label(label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        })
    };
    line("no code", BLACK.stroke_width(1), &|at| {
        Some(match report.channel {
            Channel::Awgn => uncoded_bit_error_rate(at),
            Channel::Bsc => at,
            Channel::Burst | Channel::Erasure => at / 2.0,
        })
    })?;
    let coloured = || report.curves.iter().zip(COLOURS.iter().cycle());
    for (curve, colour) in coloured() {
        let code = &curve.code;
        let label = if curve.bursts.is_some() { bursts::label(code) } else { code.name().into() };
        line(&label, colour.stroke_width(2), &|at| curve.bit_error_rate(report.channel, at).ok())?;
    }
    for (curve, colour) in coloured() {
        let measured = curve.points.iter().filter_map(|point| {
            let estimate =
                point.tally.filter(|tally| tally.bit_errors > 0)?.bit_error_rate(CONFIDENCE);
            let [low, rate, high] =
                [estimate.low, estimate.rate, estimate.high].map(|y| y.log10().max(floor));
            Some(ErrorBar::new_vertical(across(point.at), low, rate, high, colour.filled(), 8))
        });
        chart.draw_series(measured)?;
    }
    chart
        .configure_series_labels()
        .position(if is_logarithmic {
            SeriesLabelPosition::LowerRight
        } else {
            SeriesLabelPosition::LowerLeft
        })
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.9))
        .border_style(BLACK.mix(0.3))
        .draw()?;
    Ok(())
}
