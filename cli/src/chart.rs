//! What the plots of the commands have in common.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::error::{Error, Result};

/// Colours that people with any common colour blindness tell apart.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

pub type Sheet<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The SVG of what `draw` puts on a white sheet.
pub fn svg(draw: impl FnOnce(&Sheet) -> Drawn) -> Result<String> {
    let mut text = String::new();
    let filled = |sheet: Sheet| -> Drawn {
        sheet.fill(&WHITE)?;
        draw(&sheet)?;
        Ok(sheet.present()?)
    };
    filled(SVGBackend::with_string(&mut text, (800, 540)).into_drawing_area())
        .map_err(|error| Error::Input(format!("cannot draw the plot: {error}")))?;
    Ok(text)
}
