//! Prints an instance of the ECP5's block RAM, DP16KD.

use super::Printer;
use crate::circuit::ecp5::Primitive;
use crate::circuit::memory::{Content, ReadPort};
use crate::circuit::{CLOCK, Gate, Signal, always};
use crate::target::Shape;

const ADDRESS_PINS: usize = 14;
const DATA_PINS: usize = 18;

/// What the pins of port A or B connect to.
struct Side {
    enable: Signal,
    output_enable: Signal,
    writes: bool,
    address: Signal,
    data: Signal,
    output: Signal,
}

impl Side {
    fn idle() -> Self {
        Self {
            enable: Signal::flag(false),
            output_enable: Signal::flag(false),
            writes: false,
            address: Signal::zeros(ADDRESS_PINS),
            data: Signal::empty(),
            output: Signal::empty(),
        }
    }

    fn reading(port: &ReadPort, shape: Shape) -> Self {
        Self {
            enable: port.enable.clone(),
            output_enable: port.enable.clone(),
            address: address_pins(&Signal::empty(), &port.address),
            output: Signal::net(port.output, shape.width),
            ..Self::idle()
        }
    }
}

/// The widest shape takes the data pins of both ports, so it has one port to read.
fn is_pseudo_dual_port(shape: Shape) -> bool {
    shape.width > DATA_PINS
}

/// An address takes the highest pins, and byte enables the lowest.
fn address_pins(byte_enables: &Signal, address: &Signal) -> Signal {
    Signal::concat([byte_enables.resize(ADDRESS_PINS - address.width()), address.clone()])
}

/// Port B reads. Port A writes, or is the second port of a ROM.
fn sides(Primitive { shape, lanes, .. }: &Primitive) -> [Side; 2] {
    let reads = &lanes[0].reads;
    let mut b = Side::reading(&reads[0], *shape);
    let mut a = reads.get(1).map_or_else(Side::idle, |port| Side::reading(port, *shape));
    if let Content::Written { address, .. } = &lanes[0].content {
        let written = lanes.iter().filter_map(|lane| match &lane.content {
            Content::Written { enable, data, .. } => Some((enable.clone(), data.clone())),
            Content::Fixed { .. } => None,
        });
        let (enables, data): (Vec<_>, Vec<_>) = written.unzip();
        let byte_enables = match (enables.len(), shape.width) {
            (1, ..DATA_PINS) => Signal::empty(),
            (1, width) => Signal::ones(2 * width / DATA_PINS),
            _ => Signal::concat(enables.clone()),
        };
        a.enable = Signal::combine(Gate::Or, 1, enables);
        (a.writes, a.data) = (true, Signal::concat(data));
        a.address = address_pins(&byte_enables, address);
    }
    if is_pseudo_dual_port(*shape) {
        [a.data, b.data] = a.data.resize(shape.width).split([DATA_PINS; 2]);
        [a.output, b.output] = b.output.split([DATA_PINS; 2]);
        // The word then leaves through both ports' output registers.
        a.output_enable = b.output_enable.clone();
    }
    [a, b]
}

/// The parameters INITVAL_00 and up that are not zero. Each has 16 entries of five digits, and an
/// entry has two bytes of 9 bits. Words of less than a byte leave out the ninth bit.
fn initial_values(words: &[Signal], shape: Shape) -> Vec<String> {
    let mut entries = [0_u32; 1024];
    let used = if shape.width < 9 { 8 } else { 9 };
    for (index, bit) in words.iter().flat_map(Signal::bits).enumerate() {
        let byte = index / used;
        entries[byte / 2] |= u32::from(bit == always()) << (byte % 2 * 9 + index % used);
    }
    let parameter = |(i, entries): (usize, &[u32])| {
        let digits: String = entries.iter().rev().map(|entry| format!("{entry:05X}")).collect();
        entries.iter().any(|&entry| entry != 0).then(|| format!(".INITVAL_{i:02X}(\"0x{digits}\")"))
    };
    entries.chunks(16).enumerate().filter_map(parameter).collect()
}

impl Printer<'_> {
    pub(super) fn primitive(&mut self, primitive: &Primitive) {
        let (Primitive { name, shape, lanes }, sides) = (primitive, sides(primitive));
        self.blank();
        for port in &lanes[0].reads {
            self.declare("wire", port.output, "");
        }
        let spare = sides.iter().map(|side| DATA_PINS - side.output.width()).sum::<usize>();
        if spare > 0 {
            self.line(1, &format!("wire [{}:0] {name}_unused;", spare - 1));
        }
        let mut spares = (0..spare).map(|i| format!("{name}_unused[{i}]"));

        let width = shape.width;
        let mut parameters = vec![
            format!(".DATA_WIDTH_A({width}), .DATA_WIDTH_B({width})"),
            ".REGMODE_A(\"OUTREG\"), .REGMODE_B(\"OUTREG\"), .GSR(\"DISABLED\")".to_owned(),
        ];
        if let Content::Fixed { words, .. } = &lanes[0].content {
            parameters.extend(initial_values(words, *shape));
        }
        self.line(1, "DP16KD #(");
        for (i, parameter) in parameters.iter().enumerate() {
            self.line(
                2,
                &format!("{parameter}{}", if i + 1 < parameters.len() { "," } else { "" }),
            );
        }
        self.line(1, &format!(") u_{name} ("));
        for (letter, side) in ['A', 'B'].into_iter().zip(&sides) {
            self.comment(2, &format!("Port {letter} {}", role(letter, side, *shape)));
            let texts = |bus: &Signal| -> Vec<_> {
                bus.bits().iter().map(|bit| self.expression(bit)).collect()
            };
            let bus = |stem: &str, bits: Vec<String>| {
                let pin = |(i, bit)| format!(".{stem}{letter}{i}({bit})");
                bits.into_iter().enumerate().map(pin).collect::<Vec<_>>().join(", ")
            };
            let controls = [
                ("CE", &side.enable),
                ("OCE", &side.output_enable),
                ("WE", &Signal::flag(side.writes)),
                ("RST", &Signal::flag(false)),
            ];
            let controls = controls
                .map(|(pin, signal)| format!(".{pin}{letter}({})", self.expression(signal)));
            let outputs = texts(&side.output).into_iter().chain(&mut spares).take(DATA_PINS);
            let groups = [
                format!(".CLK{letter}({CLOCK}), {},", controls.join(", ")),
                bus("CS", texts(&Signal::zeros(3))) + ",",
                bus("AD", texts(&side.address)) + ",",
                bus("DI", texts(&side.data.resize(DATA_PINS))) + ",",
                bus("DO", outputs.collect()) + if letter == 'A' { "," } else { "" },
            ];
            groups.iter().for_each(|group| self.wrapped("    ", "    ", group));
        }
        self.line(1, ");");
    }
}

fn role(letter: char, side: &Side, shape: Shape) -> String {
    let job = match (side.writes, side.enable.is_all(false)) {
        (true, _) if shape.width >= DATA_PINS => {
            "writes. Its lowest address pins enable the bytes."
        }
        (true, _) => "writes.",
        (false, true) => "is idle.",
        (false, false) => "reads. CE takes the address, and OCE loads the output register.",
    };
    match (is_pseudo_dual_port(shape), letter) {
        (true, 'A') => format!("{job} Its data pins carry the low half of each word."),
        (true, _) => format!("{job} Its data pins carry the high half."),
        (false, _) => job.to_owned(),
    }
}
