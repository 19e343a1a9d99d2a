//! A timing diagram, as text and as a picture.

use super::svg::{CHARACTER, Svg};

/// What a port shows before one rising edge.
#[derive(Clone, PartialEq)]
pub(crate) enum Cell {
    Level(bool),
    Value(String),
    /// A value that means nothing.
    Void,
}

pub(crate) struct Timing {
    /// The clock of each column, or nothing where some are left out.
    pub columns: Vec<Option<usize>>,
    /// Each port, with a cell for each column. Those that are left out are like the one before.
    pub rows: Vec<(String, Vec<Cell>)>,
}

impl Timing {
    /// The characters of a column, and of the labels.
    fn widths(&self) -> [usize; 2] {
        let clocks = self.columns.iter().flatten().map(|clock| clock.to_string().len());
        let labels = self.rows.iter().map(|(label, _)| label.len());
        [clocks.fold(5, usize::max) + 1, labels.fold("clock".len(), usize::max) + 2]
    }

    pub fn as_text(&self) -> String {
        let [width, labels] = self.widths();
        let row = |label: &str, text: &dyn Fn(usize, usize) -> String| {
            let cells = self.columns.iter().enumerate().map(|(index, column)| match *column {
                Some(clock) => format!("{:width$}", text(index, clock)),
                None => " ~ ".to_owned(),
            });
            format!("{}\n", format!("{label:labels$}{}", cells.collect::<String>()).trim_end())
        };
        let mut text = row("clock", &|_, clock| format!(" {clock}"));
        for (label, cells) in &self.rows {
            text += &row(label, &|index, _| match &cells[index] {
                &Cell::Level(level) => {
                    let [line, edge] = [["_", "\\"], ["‾", "/"]][usize::from(level)];
                    let changed = index > 0 && cells[index - 1] != cells[index];
                    format!("{}{}", if changed { edge } else { line }, line.repeat(width - 1))
                }
                Cell::Value(value) => format!("|{value}"),
                Cell::Void => format!("|{}", ".".repeat(width - 1)),
            });
        }
        text
    }

    pub fn as_svg(&self, title: &str) -> String {
        const ROW: usize = 28;
        let ([width, labels], mut svg) = (self.widths().map(|own| own * CHARACTER), Svg::default());
        let (height, mut left) = (ROW * (self.rows.len() + 1) + 12, labels);
        let names = self.rows.iter().map(|(label, _)| label.as_str());
        for (row, name) in ["clock"].into_iter().chain(names).enumerate() {
            svg.text([labels - CHARACTER, ROW * row + 22], "end", name);
        }
        for (index, column) in self.columns.iter().enumerate() {
            let right = left + if column.is_some() { width } else { 3 * CHARACTER };
            let centre = (left + right) / 2;
            svg.line("grid", &[[left, 4], [left, height - 4]]);
            svg.text([centre, 22], "middle", &column.map_or("~".into(), |clock| clock.to_string()));
            for (row, (_, cells)) in self.rows.iter().enumerate() {
                let (top, bottom) = (ROW * (row + 1) + 8, ROW * (row + 1) + 26);
                match &cells[index] {
                    &Cell::Level(level) => {
                        let [y, other] = if level { [top, bottom] } else { [bottom, top] };
                        let from =
                            if index > 0 && cells[index - 1] != cells[index] { other } else { y };
                        svg.line("wire", &[[left, from], [left, y], [right, y]]);
                    }
                    Cell::Value(value) => {
                        svg.rectangle("box", [left, top], [right, bottom]);
                        svg.text([centre, bottom - 4], "middle", column.map_or("~", |_| value));
                    }
                    Cell::Void => svg.rectangle("void", [left, top], [right, bottom]),
                }
            }
            left = right;
        }
        svg.finish(title, [left + CHARACTER, height])
    }
}
