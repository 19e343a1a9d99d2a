//! Holds a top to the rate and the latency of its description, wherever that promises them.

use std::collections::VecDeque;

use alternant_testbench::Core;

use super::scoreboard::Events;
use crate::{Difference, Report};

pub(super) struct Timing<'a> {
    core: &'a Core<'a>,
    /// For each word that has begun to go in and not to come out: the clock of its first beat, whether
    /// the input has had no gap from rest to its last beat, and the number of its code.
    starts: VecDeque<(u64, bool, usize)>,
    /// Clocks for which the core has been empty and the output ready.
    idle: usize,
    spell: Spell,
    /// The beats so far of the input word.
    beats_in: usize,
    /// This is the first clock after a reset, in which the input is not yet ready.
    waking: bool,
}

/// What has happened since the core was last at rest.
#[derive(Default)]
struct Spell {
    begun: bool,
    gap: bool,
    /// The output was not ready, or a word was misframed.
    disturbed: bool,
    /// A word was too short for the full rate, or may not follow the one before at that rate.
    may_wait: bool,
    /// The code of the latest word.
    code: Option<usize>,
    /// A word was below the full length, or the words differ in their code where that matters, so the latency is
    /// not promised.
    shortened: bool,
    /// When the last word with a promised latency began to come out, and its clocks.
    last_output: Option<(u64, usize)>,
}

impl<'a> Timing<'a> {
    pub fn new(core: &'a Core) -> Self {
        Self {
            core,
            starts: VecDeque::new(),
            idle: 0,
            spell: Spell::default(),
            beats_in: 0,
            waking: true,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.core);
    }

    pub fn clock(
        &mut self,
        frame: &[u32],
        events: &Events,
        report: &mut Report,
    ) -> Result<(), Difference> {
        let (core, guarantees) = (self.core, self.core.top.guarantees());
        let offered = core.input.channel.valid.is_high(frame);
        let sink_ready = core.output.channel.ready.is_high(frame);
        self.spell.disturbed |= !sink_ready;

        let refused = offered && !core.input.channel.ready.is_high(frame);
        // With `tkeep` a last beat waits for the next, which is the first of another word.
        let within =
            guarantees.waits_between_packets && self.beats_in > usize::from(guarantees.looks_ahead);
        let excused = std::mem::take(&mut self.waking)
            || self.spell.disturbed
            || (self.spell.may_wait && !within);
        if guarantees.never_stalls && refused && !excused {
            return Err(Difference::Stall);
        }
        self.beats_in =
            if events.inside_word { self.beats_in + usize::from(offered && !refused) } else { 0 };
        if (!offered || events.extra_beat) && self.spell.begun {
            self.spell.gap = true;
            if let Some((_, gapless, _)) = self.starts.back_mut().filter(|_| events.inside_word) {
                *gapless = false;
            }
        }
        if let Some(number) = events.input_began {
            self.spell.begun = true;
            self.starts.push_back((report.clocks, !self.spell.gap, number));
            if let Some(before) = self.spell.code.replace(number) {
                self.spell.may_wait |= !core.format(before).full_rate_before[number];
                self.spell.shortened |= before != number && !guarantees.mixes_formats;
            }
        }
        if events.output_began {
            self.measure(report)?;
        }
        if let Some((length, framed)) = events.input_ended {
            let format = core.format(self.spell.code.unwrap_or(0));
            self.spell.disturbed |= !framed;
            self.spell.may_wait |= length < format.shortest_full_rate_length;
            self.spell.shortened |= length != format.input_length;
        }

        self.idle = if events.empty && sink_ready && !offered { self.idle + 1 } else { 0 };
        if self.idle >= core.rest() {
            self.spell = Spell::default();
        }
        Ok(())
    }

    /// A word has begun to come out.
    fn measure(&mut self, report: &mut Report) -> Result<(), Difference> {
        let Some((start, true, number)) = self.starts.pop_front() else {
            return Ok(());
        };
        if self.spell.disturbed || self.spell.shortened || self.spell.may_wait {
            return Ok(());
        }
        // Of several codes, the report has the largest figures.
        let format = self.core.format(number);
        let (hardware, plan) = (report.clocks - start, format.latency as u64);
        let guarantees = self.core.top.guarantees();
        let is_promised = guarantees.steady_latency || self.spell.last_output.is_none();
        let is_early = hardware < plan && !guarantees.may_be_early;
        if is_promised && (is_early || (guarantees.exact_latency && hardware > plan)) {
            return Err(Difference::Latency { hardware, plan });
        }
        report.latency = report.latency.max(is_promised.then_some(hardware));
        let now = (report.clocks, format.cycles_per_word);
        if let Some((previous, clocks)) = self.spell.last_output.replace(now) {
            let (hardware, plan) = (report.clocks - previous, clocks as u64);
            if guarantees.steady_rate && hardware != plan {
                return Err(Difference::Rate { hardware, plan });
            }
            report.cycles_per_word =
                report.cycles_per_word.max(guarantees.steady_rate.then_some(hardware));
        }
        Ok(())
    }
}
