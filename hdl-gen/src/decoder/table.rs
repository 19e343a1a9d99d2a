//! The locators and multipliers of a code without structure: a ROM, or a RAM behind the table port.

use alternant_ref_model::Element;

use crate::Plan;
use crate::circuit::{Circuit, Module, RamPorts, Signal, always, bits_for};
use crate::plan::TABLE_DELAY;

const PORTS: [&str; 4] = ["table_write", "table_address", "table_locator", "table_multiplier"];

/// The write port of a programmable table. It has no bits where the code is fixed.
pub(super) struct TablePort([Signal; 4]);

impl TablePort {
    pub fn declare(m: &mut Module, plan: &Plan) -> Self {
        let widths = [1, bits_for(plan.code.n() - 1), plan.gf.bits, plan.gf.bits];
        let meanings = [
            "writes an entry; only while no word is inside",
            "the position of the entry",
            "its locator",
            "its multiplier",
        ];
        let present = usize::from(plan.options.programmable);
        Self(std::array::from_fn(|i| m.input(PORTS[i], present * widths[i], meanings[i])))
    }

    pub fn pins(&self) -> Vec<(&str, &Signal)> {
        PORTS.into_iter().zip(&self.0).collect()
    }

    /// Reads the table beat by beat. The entries of the beat that is current now, a locator and a
    /// multiplier for each lane, come `TABLE_DELAY` clocks later. A column has no bits where it is
    /// a geometric progression, or where `multipliers` is false.
    pub fn read(
        &self,
        m: &mut Module,
        plan: &Plan,
        [advance, last]: [&Signal; 2],
        multipliers: bool,
    ) -> [Signal; 2] {
        let columns = &plan.columns;
        let wanted =
            [columns.locator_ratio.is_none(), multipliers && columns.multiplier_ratio.is_none()];
        if wanted == [false; 2] {
            return [Signal::empty(), Signal::empty()];
        }
        m.section("The table entries of each beat.");
        let pins = [vec![("advance", advance), ("last", last)], self.pins()].concat();
        let table = m.instance("table", &table(plan, wanted), &pins);
        [table.get("locators"), table.get("multipliers")]
    }
}

fn table(plan: &Plan, wanted: [bool; 2]) -> Circuit {
    let (suffix, content) = match wanted {
        [true, true] => ("table", "locator x and the multiplier y"),
        [true, false] => ("locator_table", "locator x"),
        _ => ("multiplier_table", "multiplier y"),
    };
    let purpose = format!("The {content} of each position, read one beat after the other.");
    let mut m = plan.module(suffix, purpose);
    let advance = m.input("advance", 1, "go on to the next beat");
    let last = m.input("last", 1, "with advance: go back to the first beat");
    let port = TablePort::declare(&mut m, plan);

    let beat = m.state("beat", Signal::zeros(bits_for(plan.beats - 1)));
    m.update(
        &beat,
        [(&advance & last, Signal::zeros(beat.width())), (advance, beat.incremented())],
    );

    let widths = wanted.map(|wanted| usize::from(wanted) * plan.gf.bits);
    let entries = match plan.options.programmable {
        true => banks(&mut m, plan, &port, &beat, widths),
        false => rom(&mut m, plan, &beat, widths),
    };
    let entries = m.stage("entries", &entries).chunks(widths[0] + widths[1]);
    for (column, name) in ["locators", "multipliers"].into_iter().enumerate() {
        let lanes = entries.iter().map(|entry| entry.split(widths)[column].clone());
        let meaning = format!("one for each lane, {TABLE_DELAY} clocks after the beat");
        m.output(name, &Signal::concat(lanes), &meaning);
    }
    m.finish()
}

fn rom(m: &mut Module, plan: &Plan, beat: &Signal, widths: [usize; 2]) -> Signal {
    m.section("Lane 0 stands lowest, and in each lane the locator below the multiplier.");
    let columns = [&plan.columns.locators, &plan.columns.multipliers];
    let entry = |position: usize| {
        let element =
            |column: &[Element]| plan.gf.constant(column.get(position).copied().unwrap_or(0));
        [0, 1].map(|i| element(columns[i]).slice(0, widths[i]))
    };
    let word =
        |beat| Signal::concat((0..plan.lanes).flat_map(|lane| entry(beat * plan.lanes + lane)));
    m.rom("lookup", beat, (0..plan.beats).map(word).collect())
}

fn banks(
    m: &mut Module,
    plan: &Plan,
    port: &TablePort,
    beat: &Signal,
    widths: [usize; 2],
) -> Signal {
    let [write, address, locator, multiplier] = &port.0;
    m.section("A position is beat * lanes + lane. Each lane has its own memory.");
    let (write_beat, write_lane) = divide(m, address, plan.lanes);
    let write = m.stage("write", &(write & address.below(plan.code.n())));
    let write_beat = m.stage("write_beat", &write_beat.resize(beat.width()));
    let write_lane = m.stage("write_lane", &write_lane);
    let entry = Signal::concat([locator.slice(0, widths[0]), multiplier.slice(0, widths[1])]);
    let entry = m.stage("write_entry", &entry);
    let bank = |lane| {
        let ports = RamPorts {
            write: &write & write_lane.is(lane),
            write_address: write_beat.clone(),
            write_data: entry.clone(),
            read: always(),
            read_address: beat.clone(),
        };
        m.ram(&format!("lane_{lane}"), plan.beats.max(2), ports)
    };
    Signal::concat((0..plan.lanes).map(bank).collect::<Vec<_>>())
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
