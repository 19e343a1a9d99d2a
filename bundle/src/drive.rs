//! The inputs of a top with no idle clock, for the timing diagram and for a unit's test bench.

use alternant_hdl_gen::{Plan, StreamTop, Unit};
use alternant_testbench::unit::{Case, Cases, strobe_names};
use alternant_testbench::{Core, Layout, Patterns, flagged};

use crate::Error;

/// Decides the words of a bundle.
pub(super) const SEED: u64 = 1;

/// Input values, and for how many clocks they stand. A strobe is high in the first only.
pub(super) struct Beat {
    pub frame: Vec<u32>,
    pub clocks: usize,
}

pub(super) fn unit_cases(
    plan: &Plan,
    unit: Unit,
    layout: &Layout,
    count: usize,
) -> Result<Vec<Case>, Error> {
    let mut cases = Cases::new(plan, unit, layout, SEED);
    (0..count).map(|_| Ok(cases.draw()?)).collect()
}

/// The beats of a case, with the strobe and the reset left low.
pub(super) fn unit_beats(case: &Case, layout: &Layout) -> impl Iterator<Item = Beat> {
    case.beats.iter().map(|buses| {
        let mut frame = vec![0; layout.words];
        buses.iter().for_each(|bus| bus.write(&mut frame));
        Beat { frame, clocks: case.hold }
    })
}

/// The inputs at each clock after a reset, and how many of those clocks only prepare the circuit.
/// The last frame asks nothing of it. `stream` describes the circuit, unless that is a unit.
pub(super) fn example(
    plan: &Plan,
    layout: &Layout,
    stream: Option<&StreamTop>,
) -> Result<(Vec<Vec<u32>>, usize), Error> {
    let mut idle = vec![0; layout.words];
    layout.reset()?.put(&mut idle, false);
    layout.find("m_axis_tready").inspect(|pin| pin.put(&mut idle, true));
    // The input is not ready in the first clock.
    let (mut frames, mut preparing) = (vec![idle.clone()], 1);
    if let Some(unit) = plan.options().unit {
        let strobe = strobe_names(unit).and_then(|(input, _)| layout.find(input));
        let count = if strobe.is_some() { 1 } else { 4 };
        for case in unit_cases(plan, unit, layout, count)? {
            for Beat { mut frame, clocks } in unit_beats(&case, layout) {
                frame.iter_mut().zip(&idle).for_each(|(to, on)| *to |= on);
                for clock in 0..clocks {
                    strobe.inspect(|strobe| strobe.put(&mut frame, clock == 0));
                    frames.push(frame.clone());
                }
            }
        }
    }
    if let Some(top) = stream {
        let core = Core::new(top)?;
        if let Some((port, table)) = core.table.zip(top.table()) {
            for (address, &entry) in table.iter().enumerate() {
                let mut frame = idle.clone();
                port.put(&mut frame, address, entry);
                frames.push(frame);
            }
            preparing = frames.len();
        }
        frames.extend(word_frames(&core, &idle)?);
    }
    frames.push(idle);
    Ok((frames, preparing))
}

/// One damaged word.
fn word_frames(core: &Core, idle: &[u32]) -> Result<Vec<Vec<u32>>, Error> {
    let packet = Patterns::of_top(core.top, SEED)[0].packet(0, core.format(0).input_length)?;
    let word = flagged(&packet);
    let beats = word.chunks(core.input.bus.lanes);
    let count = beats.len();
    let frame = |(index, beat)| {
        let mut frame = idle.to_vec();
        core.input.put_beat(&mut frame, 0, beat, index + 1 == count);
        frame
    };
    Ok(beats.enumerate().map(frame).collect())
}
