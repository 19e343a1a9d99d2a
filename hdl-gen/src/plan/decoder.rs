//! Plans the decoder, or the unit that stands in its place.

use super::chooser::{Candidates, Chooser, Chosen};
use super::datapath::Group;
use super::picker::Picker;
use super::{CheckedCode, checks, layout, set};
use crate::circuit::Module;
use crate::decoder::{self, Clocks, Datapath, buffer};
use crate::spec::{DatapathShare, Frames, Length};
use crate::target::Technology;
use crate::{Error, Options, top};

/// A unit has no clocks of a whole decoder.
pub(super) type Decoder = Chosen<decoder::Spec, Option<Clocks>>;

/// The codes of each datapath, unless no solver can serve them.
pub(super) fn groups<'a>(
    codes: &'a [CheckedCode],
    options: &Options,
    technology: &'static Technology,
) -> Result<Vec<Group<'a>>, Error> {
    let groups = set::groups(codes).into_iter();
    let groups: Vec<_> = groups.map(|codes| Group::new(codes, options, technology)).collect();
    let least = groups.iter().map(Group::fewest_solver_cycles).fold(0, usize::max);
    if let Some(asked) = options.solver_cycles.filter(|&asked| asked < least) {
        return Err(Error::SolverCycles { asked, least });
    }
    let limit = options.solver_cycles.unwrap_or(usize::MAX);
    let multipliers = groups.iter().map(|group| group.fewest_solver_multipliers(limit));
    let multipliers = multipliers.sum::<usize>() * codes[0].columns.groups;
    for own in codes {
        checks::check_size(&own.alternant, options.parallel, multipliers)?;
    }
    Ok(groups)
}

/// Gives the cheapest decoder whose latency is within a limit.
pub(super) type Within<'a> = &'a mut dyn FnMut(Option<usize>) -> Result<Decoder, Error>;

/// Lets `ask` choose any number of decoders that differ only in the limit on their latency.
pub(super) fn choose<R>(
    codes: &[CheckedCode],
    options: &Options,
    technology: &'static Technology,
    ask: impl FnOnce(Within) -> Result<R, Error>,
) -> Result<R, Error> {
    let groups = groups(codes, options, technology)?;
    let sketch = |m: &mut Module, spec: &decoder::Spec| match options.unit {
        Some(unit) => {
            top::unit(m, unit, spec, (&codes[0].alternant, ""));
            None
        }
        None => Some(top::decoder(m, spec)),
    };
    let groups = &groups;
    let specs = [None, options.solver_cycles].map(|solver_cycles| {
        move |picker: &mut Picker| spec(picker, (codes, groups), options, solver_cycles)
    });
    let [mut free, mut limited] = specs.each_ref().map(|spec| {
        let latency = |clocks: &Option<Clocks>| clocks.as_ref().map_or(0, Clocks::longest);
        Chooser::new(Candidates {
            technology,
            required: &options.variants,
            spec,
            sketch: &sketch,
            latency,
        })
    });
    let is_slow = |own: &Decoder| {
        options.solver_cycles.is_some_and(|limit| solver_cycles(&own.spec, technology) > limit)
    };
    ask(&mut |limit| {
        // The search does not try every core, so only this makes sure that a limit which does not bind
        // changes nothing.
        let chosen = match free.within(limit) {
            Ok(own) if is_slow(&own) => limited.within(limit),
            other => other,
        };
        let advice = match options.low_latency {
            true if codes.iter().all(|own| own.columns.beats * own.columns.channels == 1) => "",
            true => "; a larger --parallel shortens the word",
            false => "; --low-latency saves the clocks of one word",
        };
        let asked = limit.unwrap_or(0);
        chosen.map_err(|least| Error::Latency { option: "--max-latency", asked, least, advice })
    })
}

/// A decoder, and the limit that it was chosen under.
pub(super) type Limited = (Option<usize>, Decoder);

/// The decoder within the `first` limit, and then quicker ones. Each limit takes a third off what is left
/// above the least latency, so the steps are small where a clock costs most.
pub(super) fn ever_quicker(within: Within, first: Option<usize>) -> Result<Vec<Limited>, Error> {
    let mut decoders = vec![(first, within(first)?)];
    let Err(Error::Latency { least, .. }) = within(Some(0)) else { return Ok(decoders) };
    while let Some(excess) =
        decoders.last().and_then(|(_, own)| own.timing.as_ref()?.longest().checked_sub(least + 1))
    {
        let limit = Some(least + 2 * excess / 3);
        match within(limit) {
            Ok(decoder) => decoders.push((limit, decoder)),
            // With --solver-cycles, the least latency may be another.
            Err(Error::Latency { .. }) => break,
            Err(other) => return Err(other),
        }
    }
    Ok(decoders)
}

pub(super) fn solver_cycles(spec: &decoder::Spec, technology: &'static Technology) -> usize {
    let solvers = spec.datapaths.iter().filter_map(Datapath::solver);
    solvers.map(|solver| solver.cycles(technology)).fold(0, usize::max)
}

pub(super) fn solver_multipliers(spec: &decoder::Spec) -> usize {
    let solvers = spec.datapaths.iter().filter_map(Datapath::solver);
    solvers.map(|solver| solver.multipliers() * spec.codes.interleave.groups).sum()
}

pub(super) fn spec(
    picker: &mut Picker,
    (codes, groups): (&[CheckedCode], &[Group]),
    options: &Options,
    solver_cycles: Option<usize>,
) -> decoder::Spec {
    let (mut datapaths, mut shares) = (Vec::new(), vec![DatapathShare::default(); codes.len()]);
    for (path, group) in groups.iter().enumerate() {
        picker.number = path;
        let datapath = group.datapath(picker, solver_cycles);
        let (columns, spacing) = (&datapath.columns, datapath.spacing());
        let share = DatapathShare {
            path,
            path_beats: columns.beats * columns.channels,
            spacing: columns.uneven.then_some(spacing),
            fills_up: datapath.fills_up_words(),
            paced: columns.shortest < columns.beats.min(spacing),
        };
        group.codes.iter().for_each(|own| shares[own.number] = share);
        datapaths.push(datapath);
    }
    let codes = layout::frames(codes, &shares, options);
    let mut buffer = buffer::Spec::new(&codes, most_dirty_beats(&codes, &datapaths));
    buffer.geared |= options.behind_gearbox;
    picker.number = 0;
    let list = options.errors_only.then(|| list(&codes, &datapaths));
    if list.is_none() {
        picker.decide(&buffer::corrections::CORRECTIONS, &mut buffer);
    }
    if let ([only], 1) = (&mut datapaths[..], codes.interleave.words()) {
        only.verdict.notice = buffer.notice();
    }
    decoder::Spec { codes, datapaths, buffer, list }
}

/// How many errors a list may have. A locator polynomial has no more roots than its degree.
fn list(codes: &Frames, datapaths: &[Datapath]) -> buffer::list::Spec {
    let roots = |own: &Datapath| own.columns.degree() + usize::from(own.columns.parity_symbol);
    let roots = datapaths.iter().map(roots).fold(0, usize::max);
    buffer::list::Spec {
        most_errors: if codes.options.erasures { roots } else { codes.most(|own| own.word.radius) },
        most_roots: datapaths.iter().all(|own| own.solver().is_some()).then_some(roots),
    }
}

/// The most beats of a word that have a correction. A locator polynomial that is not zero has no more
/// roots than its degree, if the locators are known to differ.
fn most_dirty_beats(codes: &Frames, datapaths: &[Datapath]) -> Option<usize> {
    let plain =
        codes.interleave.words() == 1 && codes.length == Length::Fixed && !codes.options.erasures;
    let dirty = |datapath: &Datapath| {
        let columns = &datapath.solver()?.columns;
        columns.locator_ratio?;
        Some((columns.degree() + usize::from(columns.parity_symbol)).min(columns.beats))
    };
    datapaths
        .iter()
        .try_fold(0, |most, datapath| Some(dirty(datapath)?.max(most)))
        .filter(|_| plain)
}
