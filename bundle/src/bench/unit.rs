//! The vectors and instances for a unit. Its data inputs are packed into one vector, the first port
//! lowest, and so are its data outputs.

use alternant_hdl_gen::{Direction, Plan, Unit};
use alternant_testbench::unit::{Outcome, strobe_names};
use alternant_testbench::{Layout, Pin};

use super::{Part, instance, word_count};
use crate::Error;
use crate::drive::{unit_beats, unit_cases};

/// The bits of these ports, the lowest first.
fn pack(pins: &[Pin], frame: &[u32]) -> Vec<u32> {
    let bits = |&pin: &Pin| (0..pin.width).map(move |bit| pin.get(frame, bit, 1));
    pins.iter().flat_map(bits).collect()
}

/// A long one is a concatenation, as simulators limit the length of a number.
fn literal(bits: &[u32]) -> String {
    let digit = |bits: &[u32]| format!("{:x}", bits.iter().rfold(0, |sum, bit| 2 * sum + bit));
    let number = |bits: &[u32]| {
        let digits: String = bits.chunks(4).rev().map(digit).collect();
        format!("{}'h{digits}", bits.len())
    };
    let numbers: Vec<_> = bits.chunks(256).rev().map(number).collect();
    match &numbers[..] {
        [number] => number.clone(),
        _ => format!("{{{}}}", numbers.join(",\n      ")),
    }
}

/// The outputs that the model gives, and which of their bits it specifies.
fn expectation(outcome: &Outcome, top: &Layout) -> [Vec<u32>; 2] {
    let [value, ones] = [0, u32::MAX].map(|fill| {
        let mut frame = vec![fill; top.words];
        let buses = outcome.exact.iter().chain(&outcome.scaled);
        buses.for_each(|bus| bus.write(&mut frame));
        frame
    });
    let mask = value.iter().zip(ones).map(|(a, b)| !(a ^ b)).collect();
    [value, mask]
}

pub(super) fn part(plan: &Plan, unit: Unit, top: &Layout) -> Result<Part, Error> {
    let strobes = strobe_names(unit);
    let mut pins = vec![("aclk".to_owned(), "aclk".to_owned())];
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let (mut scaled_low, mut scaled_bits) = (0, 0);
    let bits = |pins: &[Pin]| pins.iter().map(|pin| pin.width).sum::<usize>();
    for (port, pin) in top.ports() {
        let name = port.name.as_str();
        let (vector, side) = match port.direction {
            Direction::Input => ("inputs", &mut inputs),
            Direction::Output => ("outputs", &mut outputs),
        };
        let net = match strobes {
            _ if name == "aresetn" => name.to_owned(),
            _ if top.is_reset(port) => "!aresetn".to_owned(),
            Some((input, _)) if name == input && vector == "inputs" => "strobe".to_owned(),
            Some((_, output)) if name == output => "result".to_owned(),
            _ => {
                let low = bits(side);
                side.push(pin);
                if vector == "outputs" && ["locator", "evaluator"].contains(&name) {
                    scaled_bits += pin.width;
                    scaled_low = low + pin.width - scaled_bits;
                }
                format!("{vector}[{}:{low}]", low + pin.width - 1)
            }
        };
        pins.push((name.to_owned(), net));
    }

    let count = match unit {
        Unit::Multiplier => 256,
        _ => word_count(plan.codes(), plan.cycles_per_word()),
    };
    let (mut vectors, mut results) = (Vec::new(), 0);
    for (index, case) in unit_cases(plan, unit, top, count)?.iter().enumerate() {
        vectors.push(format!("// Case {index}"));
        for outcome in &case.outcomes {
            let [value, mask] = expectation(outcome, top).map(|f| literal(&pack(&outputs, &f)));
            vectors.push(format!("driver.want({value}, {mask});"));
            results += 1;
        }
        for beat in unit_beats(case, top) {
            let value = literal(&pack(&inputs, &beat.frame));
            vectors.push(format!("driver.give({value}, {});", beat.clocks));
        }
    }

    let (input_bits, output_bits) = (bits(&inputs), bits(&outputs));
    let mut instances = format!(
        "\n  wire aclk, aresetn, strobe;\n  wire [{}:0] inputs;\n  wire [{}:0] outputs;\n",
        input_bits - 1,
        output_bits - 1
    );
    instances += match strobes {
        Some(_) => "  wire result;\n",
        None => "  reg result;\n  always @(posedge aclk) result <= strobe;\n",
    };
    instances += &instance(top.circuit.name(), &[], "core", &pins);
    let field = plan.alternant().field();
    let (degree, poly) = (field.degree() as usize, field.poly() as usize);
    let parameters = [
        ("INPUT_BITS", input_bits),
        ("OUTPUT_BITS", output_bits),
        ("RESULTS", results),
        ("PATIENCE", 2 * plan.decoder_latency() + 100),
        ("SCALED_LOW", scaled_low),
        ("SCALED_COUNT", scaled_bits / degree),
        ("ELEMENT_BITS", degree),
        ("FIELD_POLY", poly),
    ];
    let nets = ["aclk", "aresetn", "strobe", "inputs", "result", "outputs"];
    let nets = nets.map(|net| (net.to_owned(), net.to_owned()));
    let module = format!("{}_tb_unit", plan.name());
    instances += &instance(&module, &parameters, "driver", &nets);
    Ok(Part { driver: "driver".into(), instances, vectors })
}
