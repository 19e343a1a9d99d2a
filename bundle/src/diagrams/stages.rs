//! Places the paths of a circuit's diagram: the main path in a row, and each side path above or below it.

use super::svg::{CHARACTER, GAP, Svg};

/// Half the height of a box.
const HALF: usize = 16;
/// The distance between two side paths, and between their ends on a box.
const TRACK: usize = 16;
const PITCH: usize = 10;

/// A block of the main path. The first and the last are the edges of the module, and have no width.
struct Block {
    name: String,
    left: usize,
    right: usize,
}

struct SidePath {
    /// The blocks of the main path that it leaves and joins.
    from: usize,
    to: usize,
    /// The stages on it that the main path does not have.
    stages: Vec<String>,
    above: bool,
    /// How many side paths lie between it and the main path.
    level: usize,
    /// How far it runs from the middle of the main path.
    distance: usize,
}

pub(super) struct Stages {
    main: Vec<Block>,
    sides: Vec<SidePath>,
}

fn box_width(name: &str) -> usize {
    CHARACTER * (name.len() + 2)
}

impl SidePath {
    /// Its ends must be on the `main` path.
    fn along(main: &[String], path: &[String]) -> Option<Self> {
        let [first, stages @ .., last] = path else { return None };
        let from = main.iter().position(|name| name == first)?;
        let to = (from + 1..main.len()).find(|&index| main[index] == *last)?;
        Some(Self { from, to, stages: stages.to_vec(), above: false, level: 0, distance: 0 })
    }

    /// How far its line or its boxes reach to each side.
    fn thickness(&self) -> usize {
        if self.stages.is_empty() { 0 } else { HALF }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.from < other.to && other.from < self.to
    }

    /// Puts it outside the shorter paths, on the side where it crosses fewer and then stays nearer.
    fn route(&mut self, shorter: &[Self]) {
        let on_side = |above: bool| {
            let met = || shorter.iter().filter(|own| own.above == above && own.overlaps(self));
            let crossings = met().filter(|own| own.from < self.from || own.to > self.to).count();
            let reach = met().map(|own| own.distance + own.thickness()).fold(HALF, usize::max);
            let level = met().map(|own| own.level + 1).fold(0, usize::max);
            (crossings, reach + TRACK + self.thickness(), above, level)
        };
        (_, self.distance, self.above, self.level) = on_side(false).min(on_side(true));
    }
}

impl Stages {
    /// `paths` is a [`Circuit::diagram`](alternant_hdl_gen::Circuit::diagram).
    pub fn place(paths: &[Vec<String>], least_width: usize) -> Self {
        let edges = ["in".to_owned(), "out".to_owned()];
        let mut names = paths.first().cloned().unwrap_or_default();
        // A path has no end at an edge where all ports are single bits.
        names.retain(|name| !edges.contains(name));
        let names = [&edges[..1], &names, &edges[1..]].concat();
        let mut sides: Vec<_> =
            paths.iter().skip(1).filter_map(|path| SidePath::along(&names, path)).collect();
        sides.sort_by_key(|side| (side.to - side.from, side.stages.len()));
        for index in 0..sides.len() {
            let (shorter, rest) = sides.split_at_mut(index);
            rest[0].route(shorter);
        }

        let mut main: Vec<Block> = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let is_last = index + 1 == names.len();
            // The boxes of a side path need room too.
            let room = |side: &SidePath| {
                let boxes: usize = side.stages.iter().map(|name| box_width(name) + GAP).sum();
                main[side.from].right + GAP + boxes
            };
            let joining = sides.iter().filter(|side| side.to == index).map(room);
            let left = joining.fold(main.last().map_or(0, |block| block.right + GAP), usize::max);
            let left = if is_last { left.max(least_width) } else { left };
            let width = if index == 0 || is_last { 0 } else { box_width(name) };
            main.push(Block { name: name.clone(), left, right: left + width });
        }
        Self { main, sides }
    }

    pub fn width(&self) -> usize {
        self.main.last().map_or(0, |edge| edge.right)
    }

    pub fn height(&self) -> usize {
        self.reach(true) + self.reach(false)
    }

    /// How far the picture reaches from the middle of the main path.
    fn reach(&self, above: bool) -> usize {
        let sides = self.sides.iter().filter(|side| side.above == above);
        sides.map(|side| side.distance + side.thickness()).fold(HALF, usize::max)
    }

    /// Draws them from this upper left corner. A module with no stage stays empty.
    pub fn draw(&self, svg: &mut Svg, [x, top]: [usize; 2]) {
        let (middle, last) = (top + self.reach(true), self.main.len() - 1);
        if last == 1 {
            return;
        }
        for pair in self.main.windows(2) {
            svg.line("arrow", &[[x + pair[0].right, middle], [x + pair[1].left, middle]]);
        }
        for block in &self.main[1..last] {
            draw_box(svg, [x + block.left, middle], &block.name);
        }
        for side in &self.sides {
            let away = |distance| if side.above { middle - distance } else { middle + distance };
            let (from, to, y) = (&self.main[side.from], &self.main[side.to], away(side.distance));
            // An outer path ends nearer to the middle of a box, so that it crosses no inner one.
            let inset = |block: &Block| {
                (PITCH * (side.level + 1)).min(((block.right - block.left) / 2).saturating_sub(3))
            };
            let (start, end) = (x + from.right - inset(from), x + to.left + inset(to));
            let mut points = vec![[start, y]];
            if side.from > 0 {
                points.insert(0, [start, away(HALF)]);
            }
            let mut left = x + from.right + GAP;
            for name in &side.stages {
                points.push([left, y]);
                svg.line("arrow", &points);
                draw_box(svg, [left, y], name);
                points = vec![[left + box_width(name), y]];
                left += box_width(name) + GAP;
            }
            points.push([end, y]);
            if side.to < last {
                points.push([end, away(HALF)]);
            }
            svg.line("arrow", &points);
        }
    }
}

fn draw_box(svg: &mut Svg, [left, middle]: [usize; 2], name: &str) {
    let width = box_width(name);
    svg.rectangle("box", [left, middle - HALF], [left + width, middle + HALF]);
    svg.text([left + width / 2, middle + 4], "middle", name);
}
