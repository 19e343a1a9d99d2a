//! Checks the cores on a bus and the tops of a link, run by run.

mod check;
mod play;

use alternant_hdl_gen::LinePlan;
use alternant_testbench::line::{LineTop, RECEIVER_RUNS, Run};

use self::check::LineChecker;
use crate::step::Drive;
use crate::verify::Bench;
use crate::{Error, Report, Settings, Simulator, Stimulus, effort};

/// As [`verify`](crate::verify), for the cores on a bus and for a link.
///
/// The receiver of a link gets noise before the first frame, every bit offset and both polarities, errors
/// in the markers, false markers, bursts, slips and a line that goes dead. It must give every frame that it
/// promises to, and may call none good that was not sent.
///
/// ```
/// use alternant_hdl_gen::{LinePlan, Options};
/// use alternant_sim::{Settings, Stimulus, verify_line};
///
/// let plan = LinePlan::new(&"rs:n=15,k=11,sync=[0xeb,0x90]".parse()?, &Options::default())?;
/// let mut settings = Settings::default();
/// settings.stimulus = Stimulus::Random(Some(8));
/// assert!(verify_line(&plan, &settings, |_| {})?.iter().all(|report| report.words >= 8));
/// # Ok::<(), alternant_sim::Error>(())
/// ```
pub fn verify_line(
    plan: &LinePlan,
    settings: &Settings,
    mut progress: impl FnMut(&Report),
) -> Result<Vec<Report>, Error> {
    let Stimulus::Random(words) = settings.stimulus else {
        let reason = "a bus or a link takes random words only; leave the bus and the link keys out to run listed ones";
        return Err(Error::Stimulus(reason.to_owned()));
    };
    let mut bench = Bench::new(settings, || plan.rtl(), &mut progress)?;
    let (cores, clocks) = (plan.core().stream_tops(), plan.cycles_per_word().ceil() as usize);
    let default = effort::words(settings.simulator, [plan.code()], plan.line_bits(), clocks);
    let check = |top: &LineTop| {
        // A receiver needs many frames to lock that are not counted, and Icarus has no time for many locks.
        let words = words.unwrap_or(match settings.simulator {
            _ if !top.gives_packets() => default,
            Simulator::Icarus => default.min(2 * FEWEST_WORDS),
            _ => (default / 8).max(RECEIVER_RUNS * FEWEST_WORDS),
        });
        let schedule = Schedule { top, seed: settings.seed, words };
        let play = |drive: Drive| play::play(&schedule, drive);
        bench.run(
            &top.layout,
            Some(top.output.channel),
            words,
            clocks,
            play,
            LineChecker::new(&schedule),
        )
    };
    LineTop::all(plan, &cores)?.iter().map(check).collect()
}

/// The words of a run: enough to meet each other in the core, and few enough to keep in memory.
const FEWEST_WORDS: usize = 3;
const MOST_WORDS: usize = 200;

/// The runs for one top. The stimulus and the checker each make them from this.
struct Schedule<'a> {
    top: &'a LineTop<'a>,
    seed: u64,
    words: usize,
}

/// How a run is played.
#[derive(Clone, Copy)]
struct Pace {
    /// The input has idle clocks, and the output is not always ready.
    gaps: bool,
    pressure: bool,
    /// A reset ends it at some beat, with no time for what is inside to come out.
    cut: bool,
}

impl Schedule<'_> {
    /// Each run with its pace. Every third is first played in part, and cut off.
    fn runs(&self) -> impl Iterator<Item = Result<(Run, Pace), Error>> {
        let each = self.words.div_ceil(RECEIVER_RUNS).clamp(FEWEST_WORDS, MOST_WORDS);
        let paces = |number: usize| {
            // Five is prime to the number of the kinds of run, so each kind meets each pace.
            let (gaps, pressure) =
                [(false, false), (false, false), (true, true), (false, true), (true, false)]
                    [number % 5];
            let whole = Pace { gaps, pressure, cut: false };
            let cut = (number % 3 == 2).then_some(Pace { cut: true, ..whole });
            cut.into_iter().chain([whole]).map(move |pace| (number, pace))
        };
        (0..self.words.div_ceil(each)).flat_map(paces).map(move |(number, pace)| {
            // The first run is long, so that a backlog that grows slowly shows as a stall.
            let words = if number == 0 && self.words > each { 4 * each } else { each };
            Ok((self.top.run(self.seed, number, words)?, pace))
        })
    }
}
