//! The timing diagram of a datasheet: one word through the built-in simulator.

use std::collections::BTreeSet;

use alternant_hdl_gen::{Algorithm, CircuitBlock, Direction, Plan, Port, StreamTop, Unit};
use alternant_testbench::unit::strobe_names;
use alternant_testbench::{Layout, Pin};

use super::diagrams::{Cell, Timing};
use super::drive::{SEED, example};
use crate::Error;

/// Gates times clocks that take a fraction of a second.
const MOST_WORK: usize = 50_000_000;
/// A wider value is cut to its low digits.
const MOST_DIGITS: usize = 4;

pub(super) struct Diagram {
    pub timing: Timing,
    /// The code that was simulated, if the plan's own would take too long.
    pub stand_in: Option<&'static str>,
}

/// `stream` describes `top`, unless that is a unit.
pub(super) fn diagram(
    plan: &Plan,
    top: &Layout,
    stream: Option<&StreamTop>,
) -> Result<Diagram, Error> {
    if work(plan) <= MOST_WORK {
        return Ok(Diagram { timing: select(top, &record(plan, top, stream)?), stand_in: None });
    }
    let code = if plan.options().bytes {
        "rs:m=8,n=15,k=11"
    } else if is_step_by_step(plan) {
        "helgert:m=15,mu=3,order=2,w=a"
    } else if plan.code().alphabet_size() == 2 {
        "bch:m=5,t=2"
    } else {
        "rs:n=15,k=11"
    };
    let mut options = plan.options().clone();
    (options.parallel, options.solver_cycles) = (options.parallel.min(4), None);
    (options.max_latency, options.max_encoder_latency) = (None, None);
    if options.bytes {
        options.algorithm = Algorithm::Berlekamp;
    }
    let codes = vec![code.parse()?; plan.codes().len().min(2)];
    let small = Plan::of_set(&codes, &options)?;
    let stream = small.stream_tops().pop();
    let circuit = stream.as_ref().map(|top| top.circuit().clone()).or_else(|| small.unit());
    let top = Layout::new(circuit.expect("a plan has a decoder or a unit"));
    Ok(Diagram {
        timing: select(&top, &record(&small, &top, stream.as_ref())?),
        stand_in: Some(code),
    })
}

fn is_step_by_step(plan: &Plan) -> bool {
    let options = plan.options();
    options.algorithm == Algorithm::StepByStep || options.unit == Some(Unit::Position)
}

/// About the gates of the circuit, most of which are in multipliers, times the clocks of a word.
fn work(plan: &Plan) -> usize {
    let (code, options) = (plan.code(), plan.options());
    if options.unit == Some(Unit::Multiplier) {
        return 0;
    }
    let sizes = plan
        .members()
        .into_iter()
        .map(|own| (own.alternant.field().degree() as usize, own.alternant.checks()));
    let (bits, checks) = sizes.fold((0, 0), |most, own| (own.0.max(most.0), own.1.max(most.1)));
    let mut multipliers = options.parallel * checks + plan.solver_multipliers();
    if is_step_by_step(plan) {
        multipliers += (options.parallel + 1) * code.radius().pow(3);
    }
    let loading = if options.programmable { code.n() } else { 0 };
    let clocks = loading + plan.decoder_latency() + plan.cycles_per_word();
    (multipliers * bits * bits).saturating_mul(clocks)
}

/// The ports before each edge, from the one that takes the first input.
fn record(plan: &Plan, top: &Layout, stream: Option<&StreamTop>) -> Result<Vec<Vec<u32>>, Error> {
    let (script, preparing) = example(plan, top, stream)?;
    let (inputs, outputs) = (top.side(Direction::Input), top.side(Direction::Output));
    let result = match plan.options().unit {
        Some(unit) => strobe_names(unit).map(|(_, output)| output),
        None => Some("m_axis_tvalid"),
    };
    let result = result.map(|name| top.pin(name)).transpose()?;
    let mut block = CircuitBlock::new(&top.circuit, SEED);
    let (reset, mut frame) = (top.reset()?, vec![0; top.words]);
    reset.put(&mut frame, true);
    inputs.iter().for_each(|(index, pin)| block.set(*index, &frame[pin.range()]));
    block.tick();

    let patience = script.len() + 2 * (plan.decoder_latency() + plan.cycles_per_word()) + 64;
    let list_end = top.find("m_axis_tlast").filter(|_| plan.options().errors_only);
    let (mut frames, mut answered, mut ended) = (Vec::new(), false, false);
    for clock in 0..patience {
        let mut frame = script[clock.min(script.len() - 1)].clone();
        for (index, pin) in &outputs {
            frame[pin.range()].copy_from_slice(&block.get(*index));
        }
        for (index, pin) in &inputs {
            block.set(*index, &frame[pin.range()]);
        }
        block.tick();
        let done = match result {
            Some(pin) => {
                answered |= pin.is_high(&frame);
                // A list of errors may have gaps.
                ended |= list_end.is_none_or(|last| pin.is_high(&frame) && last.is_high(&frame));
                answered && ended && !pin.is_high(&frame)
            }
            None => clock + 1 == script.len(),
        };
        frames.push(frame);
        if done {
            return Ok(frames.split_off(preparing));
        }
    }
    let problem = "gave no whole result in the simulation for its timing diagram".into();
    Err(Error::Circuit { module: top.circuit.name().into(), problem })
}

/// Whether a port tells when others mean something.
fn is_control(name: &str) -> bool {
    let endings = ["valid", "ready", "last", "start", "done"];
    endings.iter().any(|ending| name.ends_with(ending))
}

/// The strobe without which a port means nothing.
fn qualifier(top: &Layout, port: &Port) -> Option<Pin> {
    let names: &[&str] = match (port.name.as_str(), port.direction) {
        ("s_axis_tready" | "m_axis_tready", _) => &[],
        ("m_axis_tuser", _) if port.meaning.starts_with("with tlast") => &["m_axis_tlast"],
        ("failed" | "changed", _) => &["last"],
        ("symbols", _) => &["valid"],
        (_, Direction::Input) => &["s_axis_tvalid"],
        (_, Direction::Output) => &["m_axis_tvalid", "done", "valid"],
    };
    names.iter().find_map(|name| top.find(name))
}

fn is_defined(top: &Layout, port: &Port, frame: &[u32]) -> bool {
    qualifier(top, port).is_none_or(|strobe| {
        let mut ports = top.ports();
        let (own, _) =
            ports.find(|(_, pin)| pin.offset == strobe.offset).expect("the strobe is a port");
        strobe.is_high(frame) && (own == port || is_defined(top, own, frame))
    })
}

fn select(top: &Layout, frames: &[Vec<u32>]) -> Timing {
    let shown = |port: &Port| !top.is_reset(port) && !port.name.starts_with("table_");
    let mut ports: Vec<_> = top.ports().filter(|(port, _)| shown(port)).collect();
    ports.sort_by_key(|(port, _)| match port.name.get(..2) {
        Some("s_") => false,
        Some("m_") => true,
        _ => port.direction == Direction::Output,
    });
    let cell = |port: &Port, pin: Pin, frame: &[u32]| -> Option<u32> {
        let value = pin.get(frame, 0, pin.width.min(4 * MOST_DIGITS));
        match is_defined(top, port, frame) {
            true => Some(value),
            false => is_control(&port.name).then_some(0),
        }
    };

    // The clocks on both sides of each change of a control signal.
    let controls = |frame: &[u32]| -> Vec<_> {
        let controls = ports.iter().filter(|(port, _)| is_control(&port.name));
        controls.map(|(port, pin)| cell(port, *pin, frame)).collect()
    };
    let mut clocks = BTreeSet::from([0, 1]);
    for clock in 1..frames.len() {
        if frames.len() <= 12 || controls(&frames[clock]) != controls(&frames[clock - 1]) {
            clocks.extend([clock - 1, clock]);
        }
    }
    let mut columns = Vec::new();
    for &clock in &clocks {
        if clock > 0 && !clocks.contains(&(clock - 1)) {
            columns.push(None);
        }
        columns.push(Some(clock));
    }

    let row = |&(port, pin): &(&Port, Pin)| {
        let (digits, mut clock) = (pin.width.div_ceil(4), 0);
        let cut = if digits > MOST_DIGITS { "…" } else { "" };
        let cells = columns.iter().map(|column| {
            clock = column.unwrap_or(clock);
            match cell(port, pin, &frames[clock]) {
                Some(level) if is_control(&port.name) => Cell::Level(level == 1),
                Some(value) => {
                    Cell::Value(format!("{cut}{value:0digits$x}", digits = digits.min(MOST_DIGITS)))
                }
                None => Cell::Void,
            }
        });
        (port.name.clone(), cells.collect())
    };
    Timing { rows: ports.iter().map(row).collect(), columns }
}
