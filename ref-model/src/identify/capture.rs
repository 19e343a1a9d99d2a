//! Finds the marker, the scrambler and the code of a link in a capture.

use std::collections::BTreeSet;

use super::known::is_link;
use super::periodic::{Rows, likely_rows};
use super::{SURE_BITS, log_ball};
use crate::link::bits::Window;
use crate::{Code, Link, LinkEvent, Receiver, Symbol, Verdict, presets};

/// The periods that are tried.
const MOST_PERIODS: usize = 6;

/// The longest marker that is tried, in bytes, unless a preset has it.
const LONGEST_MARKER: usize = 8;

/// The symbols of a Reed-Solomon code over bytes that is not shortened.
const FULL_LENGTH: usize = 255;

/// The most words of a frame that are tried.
const DEEPEST: usize = 16;

/// The frames that are decoded to weigh a code.
const TRIAL_FRAMES: usize = 4;

/// What [`identify_link`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkIdentification {
    /// The marker before the frames. A link of DVB packets has none.
    pub marker: Option<FoundMarker>,
    /// The descriptions that decode most frames, best first. If there are several, they differ in
    /// the scrambler, and the capture cannot tell them apart.
    pub fits: Vec<CaptureFit>,
}

/// Bits that come at even distances.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundMarker {
    /// Its bytes, most significant bit first.
    pub bytes: Vec<u8>,
    /// The bits from one marker to the next.
    pub period: u64,
    /// The bit of the capture at which one of the first markers begins.
    pub bit: u64,
    /// Whether the capture has the complement of those bytes, if a preset or the code tells that.
    pub inverted: Option<bool>,
    /// The polynomial and the seed of the scrambler, if the frames show that they have one.
    pub scrambler: Option<(u64, u64)>,
}

/// A description that decodes a capture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaptureFit {
    /// A preset and its further keys.
    pub description: String,
    /// The frames that it finds.
    pub frames: usize,
    /// Those of them that are good.
    pub good: usize,
    /// The symbols that it corrects.
    pub corrected: usize,
}

/// Searches a capture for a marker of 16 bits or more, for the scramblers of the presets, and for
/// their Reed-Solomon codes over bytes, shortened and interleaved. It also tries each preset of a
/// link as it stands. The capture may start at any bit and in either polarity.
///
/// ```
/// use alternant_ref_model::{Transmitter, identify::identify_link};
///
/// let mut transmitter = Transmitter::new(&"ccsds-tm-link:k=20,interleave=2".parse()?)?;
/// let mut capture = Vec::new();
/// for frame in 0..5 {
///     capture.extend(transmitter.send_bytes(&[frame; 40])?);
/// }
/// let found = identify_link(&capture);
/// assert_eq!(found.fits[0].description, "ccsds-tm-link:k=20,interleave=2");
/// assert_eq!(found.marker.map(|marker| marker.period), Some(8 * (4 + 2 * 52)));
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
pub fn identify_link(capture: &[u8]) -> LinkIdentification {
    let mut window = Window::default();
    window.extend(capture);
    let search = Search::new(window);
    let rows = likely_rows(&search.window, MOST_PERIODS);
    let mut guesses: Vec<Guess> = rows.iter().flat_map(|rows| search.guesses(rows)).collect();
    guesses.sort_by(|a, b| b.score().total_cmp(&a.score()));

    let best = guesses.first();
    let rivals = guesses.iter().filter(|guess| best.is_some_and(|best| guess.rivals(best)));
    let rivals: Vec<&Guess> = rivals.collect();
    let descriptions = rivals.iter().filter_map(|guess| search.description(guess));
    let fits: Vec<_> = descriptions.filter_map(|text| fit(text, capture)).collect();
    if fits.is_empty() {
        let links = search.links.iter().filter_map(|code| fit(code.name().into(), capture));
        if let Some(fit) = links.max_by_key(|fit| fit.good) {
            return LinkIdentification { marker: None, fits: vec![fit] };
        }
    }
    let marker = best.map(|best| {
        let tells_polarity =
            best.is_known || best.code.as_ref().is_some_and(|code| !code.fits_inverted());
        let scrambler = best.scrambler.as_ref().and_then(Link::scrambler);
        FoundMarker {
            bytes: best.marker.clone(),
            period: best.period as u64,
            bit: if best.start < 0 { best.start.rem_euclid(best.period) } else { best.start }
                as u64,
            inverted: tells_polarity.then_some(best.inverted),
            scrambler: scrambler.filter(|_| rivals.len() == 1),
        }
    });
    LinkIdentification { marker, fits }
}

/// What the receiver makes of the capture, if most frames are good.
fn fit(description: String, capture: &[u8]) -> Option<CaptureFit> {
    let mut receiver = Receiver::new(&description.parse().ok()?).ok()?;
    let mut fit = CaptureFit { description, frames: 0, good: 0, corrected: 0 };
    for event in [receiver.receive(capture), receiver.finish()].into_iter().flatten() {
        if let LinkEvent::Frame(frame) = event {
            fit.frames += 1;
            fit.good += usize::from(frame.verdict == Verdict::Good);
            fit.corrected += frame.changed;
        }
    }
    (2 * fit.good > fit.frames).then_some(fit)
}

/// One way to read the frames.
#[derive(Clone)]
struct Guess {
    marker: Vec<u8>,
    /// Whether a preset has this marker.
    is_known: bool,
    start: i64,
    period: i64,
    rows: usize,
    inverted: bool,
    /// The link of a preset whose scrambler is taken off.
    scrambler: Option<Link>,
    /// The bits by which that makes the bytes of the frames less random.
    order_gained: f64,
    code: Option<CodeGuess>,
}

#[derive(Clone)]
struct CodeGuess {
    /// The code at its full length, its shortened dimension, and the words of a frame.
    full: Code,
    k: usize,
    depth: usize,
    evidence: f64,
}

impl CodeGuess {
    /// Whether the complement of a frame is a frame too.
    fn fits_inverted(&self) -> bool {
        let ones = self.full.encode(&vec![0xff; self.full.k()]);
        self.k == self.full.k() && ones == Ok(vec![0xff; FULL_LENGTH])
    }
}

/// The symbols that a code of full length corrects in a frame of its shortened words, if all decode.
fn corrections(code: &Code, frame: &[Symbol], depth: usize) -> Option<usize> {
    let unsent = FULL_LENGTH - frame.len() / depth;
    let changes = |first: usize| {
        let mut word = vec![0; unsent];
        word.extend(frame.iter().skip(first).step_by(depth));
        let decoded = code.decode(&word, &[]).ok()??;
        let (zeros, sent) = decoded.codeword.split_at(unsent);
        // One byte over and over is a word of nearly every code.
        let tells = zeros.iter().all(|&byte| byte == 0) && sent.iter().any(|&byte| byte != sent[0]);
        tells.then_some(decoded.changed)
    };
    (0..depth).map(changes).sum()
}

/// The parity of a message of k varied bytes, by which codes are told apart.
fn signature(code: &Code, k: usize) -> Option<Vec<Symbol>> {
    let mut message = vec![0; code.k().checked_sub(k)?];
    message.extend((1..=k as Symbol).map(|i| i * i % 251));
    Some(code.encode(&message).ok()?.split_off(code.k()))
}

impl Guess {
    /// Bits of evidence. Small sums decide among equals: for what a preset has, for a marker that
    /// more frames have, and for the longer marker.
    fn score(&self) -> f64 {
        let is_as_preset =
            self.scrambler.as_ref().map_or(!self.is_known, |l| l.sync() == self.marker);
        let code = self.code.as_ref().map_or(0.0, |code| 1e6 + code.evidence);
        let marker = (self.rows * self.marker.len()) as f64 / 1e3;
        let known = if self.is_known { 1e5 } else { 0.0 };
        code + known
            + self.order_gained.clamp(-1e4, 1e4)
            + f64::from(u8::from(is_as_preset))
            + marker
    }

    /// Whether it is `best`, or differs in the scrambler and fits about as well.
    fn rivals(&self, best: &Self) -> bool {
        let place = |guess: &Self| (guess.start, guess.period, guess.marker.clone());
        place(self) == place(best) && best.score() - self.score() < SURE_BITS
    }
}

struct Search {
    window: Window,
    /// The presets of links.
    links: Vec<Code>,
    /// The presets of `rs` codes over bytes whose words are sent as they are, links included.
    codes: Vec<Code>,
    /// The different codes among those, at their full length.
    full_codes: Vec<Code>,
}

impl Search {
    fn new(window: Window) -> Self {
        let (mut links, mut codes) = (Vec::new(), Vec::new());
        for preset in presets() {
            let is_over_bytes = preset.description.starts_with("rs:m=8,");
            let wanted = is_over_bytes || is_link(&preset.description);
            let Some(code) = wanted.then(|| Code::preset(&preset.name).ok()).flatten() else {
                continue;
            };
            links.extend(code.link().map(|_| code.clone()));
            let is_plain = code.frame().mask().is_none() && code.frame().punctured().is_empty();
            if is_over_bytes && is_plain && !code.link().is_some_and(Link::dvb_packets) {
                codes.push(code);
            }
        }
        let lengthened = |code: &Code| format!("{}:n={FULL_LENGTH}", code.name()).parse().ok();
        let mut full_codes: Vec<Code> = codes.iter().filter_map(lengthened).collect();
        let mut seen = BTreeSet::new();
        full_codes.retain(|code| seen.insert(signature(code, code.k())));
        Self { window, links, codes, full_codes }
    }

    /// The markers that the constant columns may hold: where each begins, its bytes, and whether
    /// they are inverted. Constant bits of the frames' headers and trailers may stand beside it.
    fn markers(&self, rows: &Rows) -> (Vec<(i64, Vec<u8>, bool)>, bool) {
        let runs = rows.constant_runs(&self.window);
        let bytes_of = |bits: &[bool], inverted: bool| -> Vec<u8> {
            let byte =
                |bits: &[bool]| bits.iter().fold(0, |b, &bit| b << 1 | u8::from(bit ^ inverted));
            bits.chunks(8).map(byte).collect()
        };
        let mut markers = Vec::new();
        let known = self.links.iter().filter_map(Code::link).map(Link::sync);
        for (sync, inverted) in
            known.filter(|s| !s.is_empty()).flat_map(|s| [(s, false), (s, true)])
        {
            for (start, bits) in &runs {
                let found =
                    bits.windows(8 * sync.len()).position(|b| bytes_of(b, inverted) == sync);
                markers.extend(found.map(|at| (start + at as i64, sync.to_vec(), inverted)));
            }
        }
        if !markers.is_empty() {
            return (markers, true);
        }
        // With few frames, a column or two before the marker are constant by chance.
        let slack = if rows.count < 12 { 4 } else { 1 };
        for (start, bits) in runs.iter().take(2) {
            for (skip, length) in (0..slack).flat_map(|s| (2..=LONGEST_MARKER).map(move |l| (s, l)))
            {
                let Some(bits) = bits.get(skip..skip + 8 * length) else { continue };
                let marker = |inverted| (start + skip as i64, bytes_of(bits, inverted), inverted);
                markers.extend([false, true].map(marker));
            }
        }
        (markers, false)
    }

    fn guesses(&self, rows: &Rows) -> Vec<Guess> {
        let (markers, is_known) = self.markers(rows);
        let scramblers =
            self.links.iter().filter_map(Code::link).filter(|l| l.scrambler().is_some());
        let scramblers: Vec<_> = [None].into_iter().chain(scramblers.cloned().map(Some)).collect();
        let mut guesses = Vec::new();
        for (start, marker, inverted) in markers {
            let frame_bits = rows.period - 8 * marker.len() as i64;
            let frames_of = |scrambler| {
                self.frames(rows, start + 8 * marker.len() as i64, frame_bits, inverted, scrambler)
            };
            let disorder = entropy(&frames_of(None));
            for scrambler in &scramblers {
                let frames = frames_of(scrambler.as_ref());
                let code = (frame_bits % 8 == 0).then(|| self.best_code(&frames)).flatten();
                // The entropy of a few thousand random bytes varies by some dozens of bits.
                let gained = disorder - entropy(&frames);
                guesses.push(Guess {
                    marker: marker.clone(),
                    is_known,
                    start,
                    period: rows.period,
                    rows: rows.count,
                    inverted,
                    scrambler: scrambler.clone(),
                    order_gained: if gained.abs() > 100.0 { gained } else { 0.0 },
                    code,
                });
            }
        }
        guesses
    }

    /// The whole bytes of the frames that begin at `first` and at each period after it.
    fn frames(
        &self,
        rows: &Rows,
        first: i64,
        bits: i64,
        inverted: bool,
        scrambler: Option<&Link>,
    ) -> Vec<Vec<Symbol>> {
        let length = (bits / 8).max(0) as usize;
        let sequence =
            scrambler.map_or(vec![false; 8 * length], |l| l.scrambler_sequence(8 * length));
        let mask =
            |bits: &[bool]| bits.iter().fold(0, |b, &bit| b << 1 | u32::from(bit ^ inverted));
        let masks: Vec<u32> = sequence.chunks(8).map(mask).collect();
        let starts = (0..rows.count as i64).map(|row| first + row * rows.period);
        let frame = |start: i64| {
            (start..)
                .step_by(8)
                .zip(&masks)
                .map(|(at, mask)| self.window.read(at, 8) ^ mask)
                .collect()
        };
        starts.filter(|&start| start >= 0 && start + bits <= self.window.end()).map(frame).collect()
    }

    /// The code that explains the first frames best, if one does beyond chance.
    fn best_code(&self, frames: &[Vec<Symbol>]) -> Option<CodeGuess> {
        let length = frames.first()?.len();
        let depths =
            (1..=DEEPEST).filter(|&d| length.is_multiple_of(d) && length / d <= FULL_LENGTH);
        let mut best: Option<CodeGuess> = None;
        for (depth, code) in depths.flat_map(|d| self.full_codes.iter().map(move |code| (d, code)))
        {
            let parity = code.n() - code.k();
            let Some(k) = (length / depth).checked_sub(parity).filter(|&k| k > 0) else { continue };
            let changes =
                frames.iter().take(TRIAL_FRAMES).filter_map(|f| corrections(code, f, depth));
            let evidence_of = |changed| (8 * depth * parity) as f64 - log_ball(length, changed, 8);
            let evidence = changes.map(|changed| evidence_of(changed).max(0.0)).sum();
            if evidence > best.as_ref().map_or(2.0 * SURE_BITS, |best| best.evidence) {
                best = Some(CodeGuess { full: code.clone(), k, depth, evidence });
            }
        }
        best
    }

    /// The shortest description of a guess that has a code.
    fn description(&self, guess: &Guess) -> Option<String> {
        let found = guess.code.as_ref()?;
        let wanted = signature(&found.full, found.k);
        let scrambler = guess.scrambler.as_ref().and_then(Link::scrambler);
        let describe = |base: &Code| {
            let mut keys = Vec::new();
            keys.extend((base.k() != found.k).then(|| format!("k={}", found.k)));
            keys.extend((found.depth > 1).then(|| format!("interleave={}", found.depth)));
            if let Some(link) = base.link() {
                ((link.sync(), link.scrambler()) == (&guess.marker[..], scrambler)).then_some(())?;
            } else {
                keys.extend(
                    scrambler.map(|(h, seed)| format!("scrambler={h:#x},scrambler_seed={seed:#x}")),
                );
                let bytes: Vec<String> = guess.marker.iter().map(|b| format!("{b:#04x}")).collect();
                keys.push(format!("sync=[{}]", bytes.join(",")));
            }
            let text =
                format!("{}:{}", base.name(), keys.join(",")).trim_end_matches(':').to_owned();
            (signature(&text.parse().ok()?, found.k) == wanted).then_some(text)
        };
        let has_parity = |code: &&Code| code.n() - code.k() == FULL_LENGTH - found.full.k();
        self.codes.iter().filter(has_parity).filter_map(describe).min_by_key(String::len)
    }
}

/// The bits that the bytes of the frames take if each is coded by how often it comes.
fn entropy(frames: &[Vec<Symbol>]) -> f64 {
    let mut counts = [0.0; 256];
    frames.iter().flatten().for_each(|&byte| counts[byte as usize] += 1.0);
    let total: f64 = counts.iter().sum();
    counts.iter().filter(|&&count| count > 0.0).map(|count| count * (total / count).log2()).sum()
}
