//! The inputs of a top with no idle clock, for the timing diagram and for a unit's test bench.

use alternant_hdl_gen::{Plan, Unit};

use crate::Error;
use crate::core::{Core, Role};
use crate::frame::Layout;
use crate::stimulus::Patterns;
use crate::unit::{Case, Cases, strobe_names};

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
    let mut cases = Cases::new(plan, unit, layout, SEED)?;
    (0..count).map(|_| cases.next()).collect()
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
/// The last frame asks nothing of it.
pub(super) fn example(plan: &Plan, layout: &Layout) -> Result<(Vec<Vec<u32>>, usize), Error> {
    let mut idle = vec![0; layout.words];
    for name in ["aresetn", "m_axis_tready"] {
        layout.find(name).inspect(|pin| pin.put(&mut idle, true));
    }
    let mut frames = Vec::new();
    let mut preparing = 0;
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
    } else {
        let core = Core::new(plan, Role::Decoder, layout)?;
        if let Some(port) = core.table {
            for (address, (locator, multiplier)) in (0_u32..).zip(plan.table()) {
                let mut frame = idle.clone();
                port.write.put(&mut frame, true);
                port.address.put(&mut frame, address);
                port.locator.put(&mut frame, locator);
                port.multiplier.put(&mut frame, multiplier);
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
    let word = Patterns::new(core.plan, SEED)?.received(core.input_length)?;
    let (stream, bits) = (&core.input, core.symbol_bits);
    let mut frames = vec![idle.to_vec(); core.cycles_per_word];
    for (position, &symbol) in word.symbols.iter().enumerate() {
        let frame = &mut frames[position / core.lanes];
        let lane = core.lane(position % core.lanes);
        let (erased, last) = (word.erasures.contains(&position), position + 1 == core.input_length);
        stream.channel.valid.put(frame, true);
        stream.channel.last.put(frame, last);
        stream.data.set(frame, lane * bits, bits, symbol);
        for (pin, flag) in [(stream.keep, true), (stream.user, erased)] {
            pin.inspect(|pin| pin.set(frame, lane, 1, flag.into()));
        }
    }
    Ok(frames)
}
