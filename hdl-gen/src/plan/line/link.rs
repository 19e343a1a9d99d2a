//! Turns the link keys of a code into the spec of its transmitter and its receiver.

use alternant_ref_model::Code;

use crate::line::link::{Branches, FEWEST_BEATS, Hunt, PATIENCE, SYNC_BYTE, Sequence, Spec};
use crate::{Error, LinkUnit, Options};

/// The fewest bits of a marker's symbol that can show where the branches of an interleaver are.
const SHORTEST_MARKER: usize = 4;
const LONGEST_MARKER: usize = 256;

/// How a receiver finds the frames of a line and keeps to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LockRule {
    /// The most frames that are lost at the start of a line whose markers have no errors. A frame that
    /// had begun before the line did is one of them. Markers that the data has in every frame can cost more.
    pub lost_frames: usize,
    /// The wrong bits that a marker may have and still count as seen, once the receiver is locked.
    pub tolerance: usize,
    /// The markers in a row that are missed before `locked` falls, if none is found elsewhere.
    pub misses: usize,
    /// The clocks without a beat after which the receiver stops waiting for the marker behind a frame.
    pub patience: usize,
}

pub(super) fn lock_rule(spec: &Spec) -> Option<LockRule> {
    let hunt = spec.line_hunt.as_ref()?;
    // An inverted sync byte may end a run just before it is long enough.
    let to_lock =
        |hunt: &Hunt| if hunt.in_groups { 2 * hunt.sightings() } else { hunt.sightings() };
    // It allows for one lock on a copy of the marker's symbol, and the period that it takes to let go.
    let inner =
        spec.inner_hunt.as_ref().map_or(0, |own| to_lock(own) + hunt.trial_periods(own) + 2);
    let to_group = if spec.packets { 7 } else { 0 };
    Some(LockRule {
        lost_frames: to_lock(hunt) + inner + to_group,
        tolerance: spec.inner_hunt.as_ref().unwrap_or(hunt).tolerance(),
        misses: hunt.misses(),
        patience: PATIENCE,
    })
}

pub(super) fn spec(code: &Code, options: &Options, lanes: usize) -> Result<Spec, Error> {
    let (link, frame) = (code.link().expect("the checks have found a link"), code.frame());
    let byte_order = frame.bit_order().map(usize::from);
    let mut spec = Spec {
        bus: options.bus,
        width: code.symbol_bits(),
        lanes,
        n: code.n() * frame.interleave(),
        k: code.k() * frame.interleave(),
        byte_order,
        symbols_lsb_first: frame.symbols_lsb_first(),
        packets: link.dvb_packets(),
        scrambler: link.scrambler().map(|(polynomial, seed)| Sequence::new(polynomial, seed)),
        marker: link
            .sync()
            .iter()
            .flat_map(|byte| byte_order.map(|bit| byte >> bit & 1 == 1))
            .collect(),
        branches: None,
        line_hunt: None,
        inner_hunt: None,
    };
    let convolutional = link.convolutional();
    match options.link_unit {
        None => {
            spec.branches = convolutional.map(|shape| branches(&spec, shape)).transpose()?;
            hunts(code, &mut spec)?;
            let branch_bits = spec.branches.map_or(0, |own| own.lanes * spec.width);
            if spec.period() < spec.byte_bits().max(branch_bits) {
                let reason = "a frame must fill a beat of whole bytes, and one of the interleaver, whose lanes \
                    divide the number of its branches";
                return Err(Error::Conflict {
                    option: "this link",
                    other: "so short a frame",
                    reason,
                });
            }
        }
        Some(LinkUnit::Synchronizer) => hunts(code, &mut spec)?,
        Some(LinkUnit::Interleaver | LinkUnit::Deinterleaver) => {
            let (count, step) = convolutional.expect("the checks have found the key");
            if !count.is_multiple_of(lanes) {
                let reason = "--parallel must divide the number of its branches";
                return Err(Error::Conflict {
                    option: "`convolutional`",
                    other: "this --parallel",
                    reason,
                });
            }
            spec.branches = Some(Branches { count, step, lanes, first_received: 0 });
        }
        Some(_) => {}
    }
    Ok(spec)
}

/// The interleaver with the fewest lanes that keep up with the line.
fn branches(spec: &Spec, (count, step): (usize, usize)) -> Result<Branches, Error> {
    let fewest =
        |bits| (1..=count).find(|&lanes| count.is_multiple_of(lanes) && lanes * spec.width >= bits);
    let lanes = fewest(spec.byte_bits())
        .or(fewest(spec.line_bits()))
        .or(spec.bus.is_none().then_some(count));
    let lanes = lanes.ok_or(Error::Conflict {
        option: "`convolutional`",
        other: "this --bus",
        reason: "a beat may have at most one symbol for each branch",
    })?;
    Ok(Branches { count, step, lanes, first_received: 0 })
}

/// Gives `spec` what its synchronizers look for.
fn hunts(code: &Code, spec: &mut Spec) -> Result<(), Error> {
    let key = match (spec.marker.is_empty(), spec.packets) {
        (false, _) => "`sync`",
        (true, true) => "`packets`",
        (true, false) => return Ok(()),
    };
    let conflict = |other, reason| Err(Error::Conflict { option: key, other, reason });
    if spec.marker.len() > LONGEST_MARKER {
        return conflict("a core", "the marker of a core has at most 32 bytes");
    }
    let mut hunt = Hunt {
        marker: spec.marker.clone(),
        period: spec.period(),
        beat_bits: spec.byte_bits(),
        symbol_bits: spec.width,
        in_frame: false,
        in_groups: false,
        delay: 0,
        reach: code.longest_burst() * spec.width + spec.marker.len(),
        scrambled: spec.scrambler.is_some_and(|own| !own.repeats_after(spec.width)),
    };
    if spec.marker.is_empty() {
        let mut sequence = spec.scrambler.into_iter().flat_map(Sequence::bits);
        let sync_bit = |bit: usize| (SYNC_BYTE >> bit & 1 == 1) ^ sequence.next().unwrap_or(false);
        let marker = (0..8).rev().map(sync_bit).collect();
        hunt = Hunt { marker, in_frame: true, in_groups: true, ..hunt };
    }
    let symbols = spec.period() / spec.width;
    if let Some(branches) = &mut spec.branches {
        if !symbols.is_multiple_of(branches.count) {
            let reason = "a core needs each marker in the same branches, so the symbols from one marker to \
                the next must be a multiple of the number of branches";
            return conflict("this `convolutional`", reason);
        }
        hunt.delay = branches.delay() / symbols;
        if !spec.marker.is_empty() {
            let Some((number, marker)) = unique_symbol(&spec.marker, spec.width) else {
                let reason = "a core finds the branches by one symbol of the marker, which must have four \
                    bits or more, and stand nowhere else in the marker in either polarity";
                return conflict("`convolutional`", reason);
            };
            branches.first_received = number % branches.count;
            let beat_bits = branches.lanes * spec.width;
            spec.inner_hunt = Some(Hunt { beat_bits, delay: 0, ..hunt.clone() });
            hunt = Hunt { marker, in_frame: true, ..hunt };
        }
    }
    if [Some(&hunt), spec.inner_hunt.as_ref()]
        .into_iter()
        .flatten()
        .any(|own| own.period < FEWEST_BEATS * own.beat_bits)
    {
        return conflict(
            "a line this wide",
            "a core needs four beats of whole bytes from one marker to the next",
        );
    }
    spec.line_hunt = Some(hunt);
    Ok(())
}

/// The first symbol of `marker` that no other bits of it could be taken for in either polarity, and its number.
fn unique_symbol(marker: &[bool], width: usize) -> Option<(usize, Vec<bool>)> {
    let alike = |a: &[bool], b: &[bool]| a == b || a.iter().zip(b).all(|(a, b)| a != b);
    let is_unique =
        |own: &[bool]| marker.windows(width).filter(|other| alike(own, other)).count() == 1;
    let mut symbols = marker.chunks(width).enumerate().filter(|_| width >= SHORTEST_MARKER);
    symbols.find(|(_, own)| is_unique(own)).map(|(number, own)| (number, own.to_vec()))
}
