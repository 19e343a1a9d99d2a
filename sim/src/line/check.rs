//! Judges the ports of a top on a line against the runs of its schedule.

use alternant_testbench::Pin;
use alternant_testbench::line::{Expected, Junk, LineTop, Run, Wanted};

use super::{Pace, Schedule};
use crate::check::{Checker, Fault, Handshake, Pins};
use crate::step::Sample;
use crate::{Difference, Error, Report};

type Runs<'a> = Box<dyn Iterator<Item = Result<(Run, Pace), Error>> + 'a>;

pub(super) struct LineChecker<'a> {
    top: &'a LineTop<'a>,
    runs: Runs<'a>,
    handshake: Handshake<'a>,
    /// Absent before the first reset, and after the last.
    current: Option<Progress>,
}

/// The ports in the clock of a beat.
struct Seen {
    frame: Vec<u32>,
    unknown: Option<Vec<u32>>,
    clock: u64,
}

/// How far a run has come.
struct Progress {
    run: Run,
    pace: Pace,
    /// The clocks of the first and of the latest beat that went in, their number, and the same for the output.
    taken: Span,
    given: Span,
    /// The beats of the packet that is coming out.
    beats: Vec<Seen>,
    /// The places in `run.output` that could be next. Several can, where packets may be lost.
    places: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Span {
    first: u64,
    latest: u64,
    beats: usize,
}

impl Span {
    /// Notes a beat, and says whether there was a gap before it.
    fn add(&mut self, clock: u64) -> bool {
        let gap = self.beats > 0 && clock > self.latest + 1;
        *self = Self {
            first: if self.beats == 0 { clock } else { self.first },
            latest: clock,
            beats: self.beats + 1,
        };
        gap
    }
}

impl<'a> LineChecker<'a> {
    pub fn new(schedule: &'a Schedule<'a>) -> Self {
        let top = schedule.top;
        let pins = Pins {
            layout: &top.layout,
            input: top.input.channel,
            output: top.output.channel,
            data: vec![top.output.data],
            framing: top.word_end.into_iter().collect(),
            status: top.status,
            steady_status: true,
            patience: 2 * top.drain_clocks() as u64,
        };
        Self { top, runs: Box::new(schedule.runs()), handshake: Handshake::of(pins), current: None }
    }

    fn finish(
        &self,
        run: &Progress,
        sample: Sample,
        report: &mut Report,
    ) -> Result<(), Difference> {
        if run.pace.cut {
            report.resets += 1;
            return Ok(());
        }
        report.misframed += run.run.misframed;
        let is_done = |&place: &usize| run.run.output[place..].iter().all(|own| own.optional);
        if !run.places.iter().any(is_done) {
            return Err(Difference::Lost {
                words: missing_words(&run.run.output[run.places[0]..]),
                what: run.run.what,
            });
        }
        let acts_at_once = self.top.reset.is_asynchronous();
        match self.top.locked.zip(run.run.locked).filter(|_| !acts_at_once) {
            Some((pin, wanted)) if pin.is_high(sample.frame) != wanted => Err(Difference::Value {
                port: "locked".into(),
                index: 0,
                hardware: (!wanted).into(),
                model: wanted.into(),
            }),
            _ => Ok(()),
        }
    }
}

fn missing_words(rest: &[Expected]) -> usize {
    let required = rest.iter().filter(|own| !own.optional).flat_map(|own| &own.beats);
    required.filter(|beat| beat.word_end).count()
}

impl Checker for LineChecker<'_> {
    fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<(), Fault> {
        let (top, resetting) = (self.top, self.top.reset.is_active(sample.frame));
        if self.current.is_some() {
            match resetting && top.reset.is_asynchronous() {
                true => self.handshake.is_quiet(sample)?,
                false => self.handshake.clock(sample, false)?,
            }
        }
        if resetting {
            if let Some(run) = &self.current {
                self.finish(run, sample, report)?;
            }
            self.handshake.reset();
            self.current = self.runs.next().transpose()?.map(|(run, pace)| Progress {
                run,
                pace,
                taken: Span::default(),
                given: Span::default(),
                beats: Vec::new(),
                places: vec![0],
            });
            return Ok(());
        }
        Ok(self.current.as_mut().map_or(Ok(()), |run| run.clock(top, sample, report))?)
    }
}

impl Progress {
    fn clock(
        &mut self,
        top: &LineTop,
        sample: Sample,
        report: &mut Report,
    ) -> Result<(), Difference> {
        let (frame, clock) = (sample.frame, report.clocks);
        let at_full_rate = !self.pace.gaps && !self.pace.pressure && self.run.misframed == 0;
        let [steady_input, steady_output] = top.steady_sides().map(|steady| steady && at_full_rate);
        if top.input.channel.transfers(frame) && self.taken.add(clock) && steady_input {
            return Err(Difference::Stall);
        }
        if top.locked.is_some_and(|pin| pin.is_high(frame))
            && self.taken.beats == 0
            && top.plan.lock_rule().is_some()
        {
            return Err(Difference::HighInReset { port: "locked".into() });
        }
        if !top.output.channel.transfers(frame) {
            return Ok(());
        }
        if self.given.add(clock) && steady_output {
            return Err(Difference::Gap);
        }
        self.beats.push(Seen {
            frame: frame.to_vec(),
            unknown: sample.unknown.map(<[u32]>::to_vec),
            clock,
        });
        if top.gives_packets() && !top.output.channel.last.is_high(frame) {
            return Ok(());
        }
        let beats = std::mem::take(&mut self.beats);
        let Some(place) = self.advance(top, &beats)? else { return Ok(()) };
        let expected = &self.run.output[place];
        for beat in expected.beats.iter().filter(|beat| beat.word_end) {
            report.words += 1;
            report.failed += u64::from(beat.status.first() == Some(&Some(true)));
            report.corrected +=
                u64::from(beat.status.iter().take(16).skip(1).any(|&bit| bit == Some(true)));
        }
        if at_full_rate && (steady_input || steady_output) {
            // It has had a beat on every clock, so a word has taken as long as the line does.
            report.cycles_per_word = Some(top.plan.cycles_per_word().ceil() as u64);
        }
        let measures = at_full_rate && report.latency.is_none() && top.plan.keeps_up();
        if let Some((origin, plan)) = expected.origin.zip(top.latency).filter(|_| measures) {
            let (hardware, plan) = (beats[0].clock - self.taken.first - origin as u64, plan as u64);
            report.latency = Some(hardware);
            if hardware > plan {
                return Err(Difference::Latency { hardware, plan });
            }
        }
        Ok(())
    }

    /// Moves on by the `beats` that have come out. Returns the place that they match, unless they are junk.
    fn advance(&mut self, top: &LineTop, beats: &[Seen]) -> Result<Option<usize>, Difference> {
        let end = &beats[beats.len() - 1].frame;
        let has_failed = top.status.is_some_and(|status| status.is_high(end));
        let (mut next, mut matched, mut nearest) = (Vec::new(), None, None);
        for &first in &self.places {
            for (place, expected) in self.run.output.iter().enumerate().skip(first) {
                match compare(top, beats, &expected.beats) {
                    Ok(()) => {
                        next.push(place + 1);
                        matched = matched.or(Some(place));
                    }
                    // What is optional may be lost, but may not be wrong.
                    Err(_) if expected.optional && top.gives_packets() && !has_failed => {
                        nearest = nearest.or(Some(Difference::NotSent { what: self.run.what }));
                    }
                    Err(difference) => nearest = nearest.or(Some(difference)),
                }
                if expected.junk == Junk::Any || (expected.junk == Junk::Failed && has_failed) {
                    next.push(place);
                }
                if !expected.optional || !top.gives_packets() {
                    break;
                }
            }
        }
        next.sort_unstable();
        next.dedup();
        if next.is_empty() {
            return Err(nearest.unwrap_or(Difference::Spurious));
        }
        self.places = next;
        Ok(matched)
    }
}

fn compare(top: &LineTop, seen: &[Seen], wanted: &[Wanted]) -> Result<(), Difference> {
    if seen.len() != wanted.len() {
        let input = "a packet of the output".to_owned();
        return Err(Difference::Length {
            unit: "beats",
            hardware: seen.len(),
            model: wanted.len(),
            input,
        });
    }
    for (seen, wanted) in seen.iter().zip(wanted) {
        let port = |pin: Pin, bits: &[Option<bool>]| compare_port(top, seen, pin, bits);
        port(top.output.channel.last, &[Some(wanted.last)])?;
        top.word_end.map_or(Ok(()), |pin| port(pin, &[Some(wanted.word_end)]))?;
        top.status.map_or(Ok(()), |pin| port(pin, &wanted.status))?;
        port(top.output.data, &wanted.bits)?;
    }
    Ok(())
}

/// The bits of the port above those that are `wanted` must be zero.
fn compare_port(
    top: &LineTop,
    seen: &Seen,
    pin: Pin,
    wanted: &[Option<bool>],
) -> Result<(), Difference> {
    for (index, low) in (0..pin.width).step_by(32).enumerate() {
        let bits = (0..32.min(pin.width - low))
            .map(|bit| (bit, wanted.get(low + bit).copied().unwrap_or(Some(false))));
        let (mut model, mut mask) = (0, 0);
        for (bit, value) in bits {
            model |= u32::from(value == Some(true)) << bit;
            mask |= u32::from(value.is_some()) << bit;
        }
        let port = || top.layout.name_at(pin.offset);
        if seen.unknown.as_ref().is_some_and(|own| own[pin.offset + index] & mask != 0) {
            return Err(Difference::Unknown { port: port() });
        }
        let hardware = seen.frame[pin.offset + index] & mask;
        if hardware != model {
            return Err(Difference::Value { port: port(), index, hardware, model });
        }
    }
    Ok(())
}
