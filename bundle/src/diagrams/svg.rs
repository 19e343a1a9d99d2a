//! The few shapes that the diagrams need.

/// The width of a character.
pub(super) const CHARACTER: usize = 8;
/// The length of an arrow.
pub(super) const GAP: usize = 24;

#[derive(Default)]
pub(super) struct Svg(String);

impl Svg {
    /// `anchor` is `start`, `middle` or `end`. The text is names and numbers, and needs no escape.
    pub fn text(&mut self, [x, y]: [usize; 2], anchor: &str, text: &str) {
        self.0 += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{text}</text>\n");
    }

    /// A line through `points`. `class` is `wire`, `arrow`, `grid`, `box` or `void`.
    pub fn line(&mut self, class: &str, points: &[[usize; 2]]) {
        let points: Vec<_> = points.iter().map(|[x, y]| format!("{x},{y}")).collect();
        self.0 += &format!("<polyline class=\"{class}\" points=\"{}\"/>\n", points.join(" "));
    }

    pub fn rectangle(&mut self, class: &str, [left, top]: [usize; 2], [right, bottom]: [usize; 2]) {
        self.line(
            class,
            &[[left, top], [right, top], [right, bottom], [left, bottom], [left, top]],
        );
    }

    pub fn finish(self, title: &str, [width, height]: [usize; 2]) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="13">
<title>{title}</title>
<style>
polyline {{ fill: none; stroke: black }}
.arrow {{ marker-end: url(#head) }}
.grid {{ stroke: #ccc }}
.box {{ fill: #e8f0fa }}
.void {{ fill: #ddd; stroke: #999 }}
</style>
<marker id="head" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto"><path d="M0,0 L8,4 L0,8 z"/></marker>
<rect width="{width}" height="{height}" fill="white"/>
{}</svg>
"#,
            self.0
        )
    }
}
