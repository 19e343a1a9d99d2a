//! Gathers beats into words on both sides, and compares what comes out with what should.

use std::collections::VecDeque;

use alternant_hdl_gen::{Contents, Model, Packet};
use alternant_ref_model::Symbol;
use alternant_testbench::{Core, Pin, Stream};

use super::Fault;
use super::expected::{Expected, Framing};
use super::list::List;
use super::report::Reported;
use crate::step::Sample;
use crate::{Difference, Report};

/// What one clock did to the words.
#[derive(Default)]
pub(super) struct Events {
    /// The number of the code of an input word that began.
    pub input_began: Option<usize>,
    /// The length of an input word that ended, and whether it was framed well.
    pub input_ended: Option<(usize, bool)>,
    /// That took a beat which has none of its symbols.
    pub extra_beat: bool,
    pub output_began: bool,
    /// An input word is under way.
    pub inside_word: bool,
    /// No word is anywhere in the core.
    pub empty: bool,
}

/// What a word is if its next beat has `tlast` and all of `tkeep` low.
struct Open {
    length: usize,
    framing: Framing,
    /// It has all its beats, so any other beat is one too many.
    full: bool,
}

pub(super) struct Scoreboard<'a> {
    core: &'a Core<'a>,
    model: Model,
    input: Packet,
    /// The symbols behind it that fill up the last byte of its latest beat.
    fill: Vec<Symbol>,
    /// `s_axis_tid` with its first beat.
    number: usize,
    /// The input is past the end of an over-long word, and waits for `tlast`.
    dropping: bool,
    /// In a core that looks ahead, the latest beat if it had no `tlast`.
    open: Option<Open>,
    expected: VecDeque<Expected>,
    /// Every lane of every beat so far of the word that is coming out.
    output: Vec<Symbol>,
    /// The places in `output` of the symbols that have an X or Z bit.
    unknown: Vec<usize>,
    reported: Reported,
    list: List,
}

impl<'a> Scoreboard<'a> {
    pub fn new(core: &'a Core, model: Model) -> Self {
        Self {
            core,
            model,
            input: Packet::default(),
            fill: Vec::new(),
            number: 0,
            dropping: false,
            open: None,
            expected: VecDeque::new(),
            output: Vec::new(),
            unknown: Vec::new(),
            reported: Reported::default(),
            list: List::default(),
        }
    }

    /// Forgets the words inside. A loaded table stays.
    pub fn reset(&mut self) {
        self.input = Packet::default();
        (self.dropping, self.open) = (false, None);
        self.model.reset();
        self.expected.clear();
        self.output.clear();
        self.unknown.clear();
        (self.reported, self.list) = Default::default();
    }

    pub fn owes_output(&self) -> bool {
        !self.expected.is_empty()
    }

    pub fn clock(&mut self, sample: Sample, report: &mut Report) -> Result<Events, Fault> {
        let (core, frame) = (self.core, sample.frame);
        let mut events = Events::default();
        if let Some(table) = core.table.filter(|table| table.write.is_high(frame)) {
            let [address, locator, multiplier] =
                [table.address, table.locator, table.multiplier].map(|pin| frame[pin.offset]);
            self.model.write_table(address as usize, (locator, multiplier));
        }
        // The output first: it cannot answer a beat that goes in at the same edge.
        if core.output.channel.valid.is_high(frame)
            && !self.owes_output()
            && self.input.symbols.is_empty()
        {
            return Err(Difference::Spurious.into());
        }
        if core.output.channel.transfers(frame) {
            events.output_began = self.output.is_empty() && self.list.entries.is_empty();
            self.output_beat(sample, report)?;
        }
        if core.input.channel.transfers(frame) {
            self.input_beat(frame, &mut events)?;
        }
        events.inside_word = !self.input.symbols.is_empty();
        events.empty = !events.inside_word && !self.dropping && !self.owes_output();
        Ok(events)
    }

    fn input_beat(&mut self, frame: &[u32], events: &mut Events) -> Result<(), Fault> {
        let (core, lanes) = (self.core, self.core.input.bus.lanes);
        let last = core.input.channel.last.is_high(frame);
        if self.dropping {
            self.dropping = !last;
            return Ok(());
        }
        let tkeep = core.input.keep.or(core.input.bytes);
        let is_null = last
            && tkeep.is_some_and(|keep| match core.input.keep {
                Some(_) => (0..lanes).all(|index| core.input.marks(keep, frame, index) & 1 == 0),
                None => frame[keep.range()].iter().all(|&word| word == 0),
            });
        if let Some(open) = self.open.take().filter(|open| is_null || open.full) {
            events.extra_beat = true;
            if !is_null {
                return self.close(Framing::Late, last, events);
            }
            self.input.symbols.truncate(open.length);
            self.input.erasures.retain(|&position| position < open.length);
            return self.close(open.framing, last, events);
        }
        if self.input.symbols.is_empty() {
            self.number = core.input.id.map_or(0, |id| frame[id.offset] as usize);
            events.input_began = Some(core.taken_as(self.number));
        }
        let before = self.input.symbols.len();
        let room = core.format(self.number).input_length - before;
        let (kept, gap) = self.kept_input_lanes(frame);
        for index in 0..if last { kept } else { lanes }.min(room) {
            if core.input.user.is_some_and(|user| core.input.marks(user, frame, index) & 1 == 1) {
                self.input.erasures.push(self.input.symbols.len());
            }
            let null = |bytes: Pin| {
                last && bytes.get(frame, index * core.input.bus.symbol_bits / 8, 1) == 0
            };
            let is_zero = is_null || core.input.bytes.is_some_and(null);
            self.input.symbols.push(if is_zero { 0 } else { core.input.symbol(frame, index) });
        }
        let used = kept.min(room);
        let fill = used..used + core.input.fill(used);
        self.fill = fill.map(|index| core.input.symbol(frame, index)).collect();
        let (variable, full) = (core.input.bus.variable_length, room <= lanes);
        let counted = variable || !full || self.has_bytes(&core.input, frame, room);
        // That of a word which ends here.
        let framing = match full {
            true if variable && kept > room => Framing::Late,
            false if !variable => Framing::Early,
            _ if gap || !counted => Framing::Gap,
            _ => Framing::Good,
        };
        if last {
            return self.close(framing, last, events);
        } else if core.top.guarantees().looks_ahead {
            self.open = Some(Open { length: before + kept.min(room), framing, full });
        } else if full {
            return self.close(Framing::Late, last, events);
        }
        Ok(())
    }

    /// The input word has ended, and its packet too if this is the `last` beat.
    fn close(
        &mut self,
        mut framing: Framing,
        last: bool,
        events: &mut Events,
    ) -> Result<(), Fault> {
        if framing == Framing::Good && self.core.taken_as(self.number) != self.number {
            framing = Framing::UnknownCode;
        }
        self.dropping = !last;
        let mut word = std::mem::take(&mut self.input);
        word.number = self.core.taken_as(self.number);
        events.input_ended = Some((word.symbols.len(), framing == Framing::Good));
        let mut expected = Expected::new(&mut self.model, word, framing)?;
        expected.fill = std::mem::take(&mut self.fill);
        self.expected.push_back(expected);
        Ok(())
    }

    fn output_beat(&mut self, sample: Sample, report: &mut Report) -> Result<(), Difference> {
        let (core, stream, frame) = (self.core, &self.core.output, sample.frame);
        let is_list = stream.bus.contents == Contents::Errors;
        let model =
            self.expected.front().map_or(core.taken_as(self.number), |word| word.answer.number);
        if is_list {
            self.list.beat(core, sample, core.format(model).output_length)?;
        } else {
            self.symbol_beat(sample)?;
        }
        let hardware = stream.id.map_or(0, |id| frame[id.offset] as usize);
        if hardware != model {
            return Err(Difference::Code { hardware, model });
        }
        let beats = self.output.len() / stream.bus.lanes;
        if !stream.channel.last.is_high(frame) {
            return if beats < core.format(model).cycles_per_word {
                Ok(())
            } else {
                Err(Difference::MissingLast { beats })
            };
        }

        let expected = self.expected.pop_front().ok_or(Difference::Spurious)?;
        if is_list {
            expected.check_status(stream, frame)?;
            std::mem::take(&mut self.list).compare(core, &expected)?;
        } else {
            self.compare(&expected, frame, self.kept_lanes(stream, frame).0)?;
            let lanes = (&self.output[..], &self.unknown[..]);
            std::mem::take(&mut self.reported).compare(stream, &expected, lanes)?;
        }
        self.output.clear();
        self.unknown.clear();
        report.words += 1;
        report.misframed +=
            u64::from(!matches!(expected.framing, Framing::Good | Framing::UnknownCode));
        if let Some(verdict) = &expected.answer.verdict {
            report.failed += u64::from(!verdict.is_ok());
            report.corrected += u64::from(verdict.is_ok() && verdict.changed > 0);
        }
        Ok(())
    }

    /// Takes the symbols of an output beat.
    fn symbol_beat(&mut self, sample: Sample) -> Result<(), Difference> {
        let (stream, frame) = (&self.core.output, sample.frame);
        let lanes = stream.bus.lanes;
        for index in 0..lanes {
            if sample.unknown.is_some_and(|bits| stream.symbol(bits, index) != 0) {
                self.unknown.push(self.output.len());
            }
            self.output.push(stream.symbol(frame, index));
        }
        let has_spare_bit = |bits: &[u32]| stream.has_spare_bit(stream.data, bits);
        if sample.unknown.is_some_and(has_spare_bit) {
            return Err(unknown_data());
        }
        if has_spare_bit(frame) {
            return Err(Difference::Padding);
        }
        self.reported.beat(stream, sample)?;
        let last = stream.channel.last.is_high(frame);
        let (kept, gap) = self.kept_lanes(stream, frame);
        let is_split = |keep, index| {
            !stream.marks(keep, frame, index).is_multiple_of((1 << stream.lane_marks) - 1)
        };
        let split = stream.keep.is_some_and(|keep| (0..lanes).any(|index| is_split(keep, index)));
        if gap || split || (!last && (kept != lanes || !self.has_bytes(stream, frame, lanes))) {
            return Err(Difference::Keep);
        }
        Ok(())
    }

    /// Judges a whole output word; `frame` holds its last beat, with `kept` lanes in use.
    fn compare(&self, expected: &Expected, frame: &[u32], kept: usize) -> Result<(), Difference> {
        let (lanes, stream) = (self.core.output.bus.lanes, &self.core.output);
        let input = || expected.describe_input();
        if let Some(length) = expected.length() {
            let (unit, hardware, model) = match stream.keep {
                Some(_) => ("symbols", self.output.len() - lanes + kept, length),
                None => ("beats", self.output.len() / lanes, length.div_ceil(lanes)),
            };
            if hardware != model {
                return Err(Difference::Length { unit, hardware, model, input: input() });
            }
            if !self.has_bytes(stream, frame, (length - 1) % lanes + 1) {
                return Err(Difference::Keep);
            }
        }
        let symbols = expected.symbols();
        // The lanes past the end of a word are specified too: they are zero.
        let is_specified = |&position: &usize| {
            symbols.get(position).map_or(expected.length().is_some(), Option::is_some)
        };
        if self.unknown.iter().any(is_specified) {
            return Err(unknown_data());
        }
        for (position, (&hardware, model)) in self.output.iter().zip(&symbols).enumerate() {
            if let Some(model) = model.filter(|&model| model != hardware) {
                return Err(Difference::Symbol { position, hardware, model, input: input() });
            }
        }
        expected.check_status(stream, frame)?;
        // The symbols that fill a last byte are zeros of the code.
        let padding = expected.length().map_or(&[][..], |length| &self.output[length..]);
        let fill = stream.fill(self.output.len() - padding.len());
        let due = |index| {
            if index < fill {
                self.core.format(expected.answer.number).code.stored_zero()
            } else {
                0
            }
        };
        match padding.iter().enumerate().all(|(index, &symbol)| symbol == due(index)) {
            true => Ok(()),
            false => Err(Difference::Padding),
        }
    }

    /// With `--bytes`, whether `tkeep` marks just the bytes that so many symbols reach into.
    fn has_bytes(&self, stream: &Stream, frame: &[u32], symbols: usize) -> bool {
        let marked = |bytes: Pin, byte| {
            (bytes.get(frame, byte, 1) == 1) == (byte < stream.bytes_of(symbols))
        };
        stream.bytes.is_none_or(|bytes| (0..bytes.width).all(|byte| marked(bytes, byte)))
    }

    /// How many lanes count: the earliest, and those that `tkeep` marks from there on. Also whether
    /// it marks any other set than those.
    fn kept_lanes(&self, stream: &Stream, frame: &[u32]) -> (usize, bool) {
        let used =
            |index: usize| stream.keep.is_none_or(|keep| stream.marks(keep, frame, index) & 1 == 1);
        run_of(stream.bus.lanes, used)
    }

    /// The same for the input, where bytes may give the length. The lanes that fill the last byte do not count.
    fn kept_input_lanes(&self, frame: &[u32]) -> (usize, bool) {
        let stream = &self.core.input;
        let Some(bytes) = stream.bytes.filter(|_| stream.bus.variable_length) else {
            return self.kept_lanes(stream, frame);
        };
        let (kept, gap) = run_of(bytes.width, |byte| bytes.get(frame, byte, 1) == 1);
        let fill = stream.fill(self.core.format(self.number).input_length);
        (kept * 8 / stream.bus.symbol_bits - fill, gap)
    }
}

/// How many of so many `marks` count: the first, and those that are `used` from there on. Also whether any other
/// set than those is used.
fn run_of(marks: usize, used: impl Fn(usize) -> bool) -> (usize, bool) {
    let kept = (1..marks).find(|&index| !used(index)).unwrap_or(marks);
    (kept, !used(0) || (kept..marks).any(used))
}

fn unknown_data() -> Difference {
    Difference::Unknown { port: "m_axis_tdata".to_owned() }
}
