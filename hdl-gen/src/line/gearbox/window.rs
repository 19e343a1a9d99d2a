//! A pipelined shifter.

use crate::circuit::{Module, Ports, Signal, Timed, bits_for};
use crate::logic::one_of;

/// The levels of two-way multiplexers between two registers.
const LEVELS_IN_A_CLOCK: usize = 2;

/// The ways of the two three-way levels together, and those with the two levels above them.
const MIDDLE_WAYS: usize = 9;
const TABLE_ENTRIES: usize = 4 * MIDDLE_WAYS;

/// How the levels of a shifter are built.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Shifter {
    /// Each is a row of two-way multiplexers.
    #[default]
    TwoWay,
    /// Two of them have three ways, in no more LUTs than two ways take. Their input is in two registers,
    /// of which one is always cleared, so that an OR is enough for the third way.
    ThreeWay,
}

pub(in crate::line) struct Window {
    /// The bits of one step, and the most steps.
    pub unit: usize,
    pub most: usize,
    pub width: usize,
    pub shifter: Shifter,
}

/// One level of multiplexers, which moves by a number of steps, or with three ways also by twice that.
#[derive(Clone, Copy)]
struct Level {
    step: usize,
    ways: usize,
}

impl Window {
    /// Whether it has three-way levels. It needs enough steps to fill them.
    pub fn has_three_ways(&self) -> bool {
        self.shifter == Shifter::ThreeWay && self.most >= 2 * MIDDLE_WAYS
    }

    /// The levels from the shortest step up, and for each the bits that say which way it takes. One bit is
    /// set for each way but the first.
    fn levels(&self, m: &mut Module, offset: &Signal) -> (Vec<Level>, Signal) {
        let all = if self.most == 0 { 0 } else { bits_for(self.most) };
        let two_way = |bit: usize| Level { step: 1 << bit, ways: 2 };
        if !self.has_three_ways() {
            return ((0..all).map(two_way).collect(), offset.slice(0, all));
        }
        // The low bits of the offset drive their levels as they are, and a small table gives the others.
        let low = (1..).find(|low| self.most >> low < TABLE_ENTRIES).expect("the steps run out");
        let upper = [(1, 3), (3, 3), (MIDDLE_WAYS, 2), (2 * MIDDLE_WAYS, 2)]
            .map(|(step, ways)| Level { step: step << low, ways });
        let upper: Vec<_> = upper.into_iter().filter(|level| level.step <= self.most).collect();
        let entry = |high: usize| {
            let ways = |&Level { step, ways }: &Level| {
                (1..ways).map(move |way| (high << low) / step % ways == way)
            };
            Signal::from_bits(upper.iter().flat_map(ways))
        };
        let high = m.wire("offset_high", offset.slice(low, all - low));
        let table =
            one_of(entry(0).width(), (0..=self.most >> low).map(|own| (high.is(own), entry(own))));
        let ways = Signal::concat([offset.slice(0, low), m.wire("upper_ways", table)]);
        ((0..low).map(two_way).chain(upper).collect(), ways)
    }
}

/// The `width` bits of `source` that start `offset` units up, and `beside` in the same clock. Those past
/// the end of the source are unspecified. The registers move on with `advance`, and none follows the last level.
pub(in crate::line) fn window<T: Ports>(
    m: &mut Module,
    shape: &Window,
    [source, offset]: [&Signal; 2],
    beside: &Timed<T>,
    advance: &Signal,
) -> Timed<(Signal, T)> {
    let Window { unit, most, width, .. } = *shape;
    let (levels, mut ways) = shape.levels(m, offset);
    let (mut bits, mut beside) = (source.clone(), beside.clone());
    // The longest step comes first, since each level needs only the bits that the later ones can reach.
    for (number, level) in levels.iter().enumerate().rev() {
        let (step, later) = (unit * level.step, level.step - 1);
        let (kept, name) = (bits.width().min(width + later * unit), format!("shifted_by_{step}"));
        let own = ways.width() + 1 - level.ways;
        let [rest, own] = ways.split([own, level.ways - 1]);
        ways = rest;
        let shifted = if level.ways == 3 {
            ways = m.hold(&format!("ways_below_{step}"), advance, &ways);
            beside = m.pipe_if(&format!("before_{step}"), advance, &beside);
            three_ways(m, &bits, [step, kept], &own, advance)
        } else {
            let reached = width + later.min(most - level.step) * unit;
            let moved = reached.min(bits.width().saturating_sub(step));
            let from = bits.slice(step.min(bits.width()), moved);
            Signal::concat([
                own.select(&from, &bits.slice(0, moved)),
                bits.slice(moved, kept - moved),
            ])
        };
        bits = m.wire(&name, shifted);
        let before_three_ways = levels[..number].iter().any(|later| later.ways == 3);
        if number > 0 && number.is_multiple_of(LEVELS_IN_A_CLOCK) && !before_three_ways {
            bits = m.hold(&name, advance, &bits);
            ways = m.hold(&format!("ways_below_{step}"), advance, &ways);
            beside = m.pipe_if(&format!("after_{step}"), advance, &beside);
        }
    }
    beside.map(|beside| (bits.resize(width), beside))
}

/// So many `kept` of the `bits` one clock later, moved down by none, one or two of `step`, as `ways` says.
fn three_ways(
    m: &mut Module,
    bits: &Signal,
    [step, kept]: [usize; 2],
    ways: &Signal,
    advance: &Signal,
) -> Signal {
    let [once, twice] = ways.split([1, 1]);
    let mut copy = |name: String, [first, count]: [usize; 2], unused: Signal| {
        let first = first.min(bits.width());
        let part = Timed::start(bits.slice(first, count.min(bits.width() - first)));
        let part = m.pipe_if_or_clear(&name, [advance, &(advance & unused)], &part);
        m.remark(&part, "zero unless it is the one that is taken");
        part.resize(count)
    };
    let near = copy(format!("near_{step}"), [0, kept + step], twice.clone());
    let far = copy(format!("far_{step}"), [2 * step, kept], !twice);
    let once = m.hold(&format!("moves_by_{step}"), advance, &once);
    once.select(&near.slice(step, kept), &near.slice(0, kept)) | far
}
