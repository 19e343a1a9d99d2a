//! Draws area against latency as SVG, with a colour for each number of lanes.

use plotters::prelude::*;

use super::Point;
use crate::chart::{COLOURS, svg};
use crate::error::Result;

pub(super) fn plot(title: &str, points: &[Point]) -> Result<String> {
    let top =
        |value: fn(&Point) -> usize| points.iter().map(value).fold(1, usize::max) as f64 * 1.1;
    let place = |point: &Point| (point.latency as f64, point.area as f64);
    svg(|root| {
        let mut chart = ChartBuilder::on(root)
            .caption(title, ("sans-serif", 20))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(72)
            .build_cartesian_2d(0.0..top(|own| own.latency), 0.0..top(|own| own.area))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .label_style(("sans-serif", 16))
            .x_desc("latency in clocks")
            .y_desc("estimated area in cells")
            .x_label_formatter(&|x| format!("{x:.0}"))
            .y_label_formatter(&|y| format!("{y:.0}"))
            .draw()?;
        chart.draw_series(LineSeries::new(points.iter().map(place), BLACK.mix(0.4)))?;
        let mut widths: Vec<_> = points.iter().map(|point| point.options.parallel).collect();
        widths.sort_unstable();
        widths.dedup();
        for (lanes, colour) in widths.into_iter().zip(COLOURS.into_iter().cycle()) {
            let own = points.iter().filter(|point| point.options.parallel == lanes);
            chart
                .draw_series(own.map(|point| Circle::new(place(point), 5, colour.filled())))?
                .label(format!("--parallel {lanes}"))
                .legend(move |(x, y)| Circle::new((x + 10, y), 5, colour.filled()));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerLeft)
            .label_font(("sans-serif", 16))
            .background_style(WHITE.mix(0.9))
            .border_style(BLACK.mix(0.3))
            .draw()?;
        Ok(())
    })
}
