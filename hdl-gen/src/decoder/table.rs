//! The locators and multipliers of a code without structure: a ROM, or a RAM behind the table port.

use alternant_ref_model::Element;

use super::links::Beats;
use crate::circuit::{
    Label, Module, Ports, Ram, Read, Rom, Signal, Timed, Write, always, bits_for, ports,
};
use crate::spec::Columns;

ports! {
    /// The write port of a programmable table.
    pub(crate) struct TablePort {
        /// writes an entry; only while no word is inside
        table_write: Signal,
        /// the position of the entry
        table_address: Signal,
        /// the locator x_i of that position
        table_locator: Signal,
        /// its multiplier
        table_multiplier: Signal,
    }

    /// How a stage moves through the table.
    pub(super) struct Walk {
        /// go on to the next beat
        advance: Signal,
        /// with advance: go back to the first beat
        last: Signal,
        /// the last beat comes now, out of turn
        ending: Option<Signal>,
    }

    /// The columns of a beat. A list is empty where it is a geometric progression.
    pub(super) struct Entries {
        /// the locator of each lane
        locators: Vec<Signal>,
        /// the multiplier of each lane
        multipliers: Vec<Signal>,
    }
}

impl TablePort {
    /// As inputs of a top module, for `n` positions and elements of `bits` bits.
    pub fn declare(m: &mut Module, n: usize, bits: usize) -> Self {
        let [table_write, table_address, table_locator, table_multiplier] =
            [1, bits_for(n - 1), bits, bits].map(Signal::zeros);
        let shape = Self { table_write, table_address, table_locator, table_multiplier };
        shape.replace(&Label::default(), &mut |label, signal| {
            m.input(&label.name, signal.width(), label.meaning)
        })
    }
}

impl<T> Beats<T> {
    /// How these beats move through the columns.
    pub(super) fn walk(&self) -> Walk {
        match &self.turn {
            None => Walk { advance: self.valid.clone(), last: self.last.clone(), ending: None },
            Some(turn) => Walk {
                advance: &self.valid & &turn.advance,
                last: turn.wraps.clone(),
                ending: Some(self.last.clone()),
            },
        }
    }
}

/// The entries of the beat that `walk` is at, without the multipliers unless they are `needed`. If
/// that leaves none there is no table, and the empty lists are here at once.
pub(super) fn table(
    m: &mut Module,
    columns: &Columns,
    port: &Option<TablePort>,
    walk: &Timed<Walk>,
    needed: bool,
) -> Timed<Entries> {
    let wanted = [columns.locator_ratio.is_none(), needed && columns.multiplier_ratio.is_none()];
    let (kind, content) = match wanted {
        [true, true] => ("table", "locator x and the multiplier y"),
        [true, false] => ("locator_table", "locator x"),
        [false, true] => ("multiplier_table", "multiplier y"),
        [false, false] => {
            return walk.with(Entries { locators: Vec::new(), multipliers: Vec::new() });
        }
    };
    m.section("The table entries of each beat.");
    let purpose = || format!("The {content} of each position, read one beat after the other.");
    let inputs = walk.with(((**walk).clone(), port.clone()));
    let module = format!("{kind}{}", if walk.ending.is_some() { "_by_turns" } else { "" });
    m.shared(["table", &module], purpose, &inputs, |m, inputs| {
        let (Walk { advance, last, ending }, port) = &*inputs;
        let first = Signal::zeros(bits_for(columns.beats - 1));
        let beat = m.state("beat", first.clone());
        m.update(&beat, [(advance & last, first), (advance.clone(), beat.incremented())]);

        let end = Signal::constant(beat.width(), columns.beats - 1);
        let beat = inputs.with(ending.iter().fold(beat, |beat, ending| ending.select(&end, &beat)));
        let widths = wanted.map(|wanted| usize::from(wanted) * columns.gf.bits);
        let entries = match port {
            Some(port) => banks(m, columns, port, &beat, widths),
            None => rom(m, columns, kind, &beat, widths),
        };
        entries.map(|entries| {
            let [locators, multipliers] = [0, 1].map(|column| {
                let lanes = entries.iter().map(|entry| entry.split(widths)[column].clone());
                lanes.filter(|_| wanted[column]).collect()
            });
            Entries { locators, multipliers }
        })
    })
}

fn rom(
    m: &mut Module,
    columns: &Columns,
    kind: &str,
    beat: &Timed<Signal>,
    widths: [usize; 2],
) -> Timed<Vec<Signal>> {
    let (lanes, lists) = (columns.lanes, [&columns.locators, &columns.multipliers]);
    let entry = |position: usize| {
        let element =
            |list: &[Element]| columns.gf.constant(list.get(position).copied().unwrap_or(0));
        [0, 1].map(|i| element(lists[i]).slice(0, widths[i]))
    };
    let rom = Rom {
        kind: &format!("{kind}_rom"),
        purpose: "The entries of each beat: lane 0 lowest, and a locator below its multiplier.",
        depth: columns.beats,
        width: lanes * (widths[0] + widths[1]),
        word: &|beat| Signal::concat((0..lanes).flat_map(|lane| entry(beat * lanes + lane))),
        registered: true,
    };
    let words = m.rom("lookup", &rom, &beat.with(vec![(**beat).clone()]));
    words.map(|words| words[0].chunks(widths[0] + widths[1]))
}

fn banks(
    m: &mut Module,
    columns: &Columns,
    port: &TablePort,
    beat: &Timed<Signal>,
    widths: [usize; 2],
) -> Timed<Vec<Signal>> {
    m.section("A position is beat * lanes + lane. Each lane has its own memory.");
    let (write_beat, lane) = divide(m, &port.table_address, columns.lanes);
    let entry = [port.table_locator.slice(0, widths[0]), port.table_multiplier.slice(0, widths[1])];
    let write = Write {
        write: &port.table_write & port.table_address.below(columns.beats * columns.lanes),
        write_address: write_beat.resize(beat.width()),
        write_data: Signal::concat(entry),
    };
    let write = m.hold("", &always(), &write);
    let lane = m.hold("write_lane", &always(), &lane);
    let bank = |own| {
        let write = Write { write: &write.write & lane.is(own), ..write.clone() };
        let read = beat.with(Read { read: always(), read_address: (**beat).clone(), clear: None });
        m.ram(&format!("lane_{own}"), (Ram::Block, columns.beats.max(2)), write, read)
    };
    (0..columns.lanes).map(bank).collect()
}

/// The quotient and the remainder of `number` by a constant, by long division.
fn divide(m: &mut Module, number: &Signal, divisor: usize) -> (Signal, Signal) {
    if divisor.is_power_of_two() {
        let low = divisor.ilog2() as usize;
        let [remainder, quotient] = number.split([low, number.width() - low]);
        return (quotient, remainder);
    }
    let width = bits_for(divisor);
    // The first width - 1 bits cannot reach the divisor.
    let steps = number.width() + 1 - width;
    let mut remainder = number.slice(steps, width - 1).resize(width);
    let mut quotient = Signal::empty();
    for bit in (0..steps).rev() {
        let partial =
            m.wire(&format!("partial_{bit}"), Signal::concat([number.bit(bit), remainder]));
        let fits = m.wire(&format!("fits_{bit}"), !partial.below(divisor));
        let kept = partial.slice(0, width);
        let reduced = fits.select(&kept.minus(&Signal::constant(width, divisor)), &kept);
        remainder = m.wire(&format!("remainder_{bit}"), reduced);
        quotient = Signal::concat([fits, quotient]);
    }
    (quotient, remainder)
}
