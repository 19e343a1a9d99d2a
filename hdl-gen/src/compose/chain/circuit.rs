//! The top module of a chain: its ports, and a module for each part.

use super::KIND;
use super::checks::misfit;
use crate::circuit::{Circuit, Fields, Module, Signal};
use crate::compose::stage::Describe;
use crate::compose::{Bus, Sideband};
use crate::spec::Frames;
use crate::stream::{Beat, Link, Marks, Ready, Stream, axi};
use crate::target::Technology;
use crate::{Error, Plan, decoder, encoder};

/// The top so far.
pub(super) struct Wiring<'a> {
    m: Module,
    /// The output of the latest part, and that part's name.
    stream: Stream<Sideband>,
    source: String,
    /// The packets of the latest core.
    frames: &'a Frames,
}

impl<'a> Wiring<'a> {
    /// Declares the `input` of the chain's first core, whose plan is `first`.
    pub fn new(prefix: &str, first: &'a Plan, input: &Bus) -> Self {
        let (options, frames) = (first.options(), &first.decoder_spec().codes);
        let technology = Technology::of(options.target, options.ram);
        let mut m = Module::with_reset(prefix, KIND, technology, options.reset);
        let beside = |erased| Sideband { erased, status: None };
        let stream = match input.has_user {
            true => relabel(axi::marked_slave(&mut m, frames), |marks| beside(marks.erased)),
            false => relabel(axi::slave(&mut m, frames), |()| beside(None)),
        };
        Self { m, stream, source: "the input".into(), frames }
    }

    pub fn encoder(mut self, name: &str, plan: &'a Plan) -> Result<Self, Error> {
        self.refuse_erasures(&format!("{name} takes none"))?;
        self.frames = &plan.encoder_spec().codes;
        self.part(name, "Adds the parity to each message.", |m, input| {
            let output = encoder::encoder(m, plan.encoder_spec(), relabel(input, |_| ()));
            Ok(relabel(output, |()| Sideband { erased: None, status: None }))
        })
    }

    pub fn decoder(mut self, name: &str, plan: &'a Plan) -> Result<Self, Error> {
        let (options, spec) = (plan.options(), plan.decoder_spec());
        if !options.erasures {
            self.refuse_erasures(&format!("{name} was planned without --erasures"))?;
        }
        self.frames = &spec.codes;
        self.part(name, "Corrects each word, or flags it.", |m, input| {
            let none = options.erasures.then(|| Signal::zeros(options.parallel));
            let input = relabel(input, |own| Marks { erased: own.erased.or(none), bytes: None });
            let (output, _) = decoder::decoder(m, spec, input, &None);
            Ok(relabel(output, |status| Sideband { erased: None, status: Some(status) }))
        })
    }

    /// Also returns the latency of the stage.
    pub fn stage(self, name: &str, purpose: &str, body: Describe) -> Result<(Self, usize), Error> {
        let lanes = self.frames.lanes;
        let wiring = self.part(name, purpose, |m, input| {
            let (beat, beside) = (*input.forward).clone();
            let output = body(m, input);
            let erased = output.forward.1.erased.as_ref().map(|_| Signal::zeros(lanes));
            let due = ((beat, Sideband { erased, ..beside }), Ready { ready: Signal::flag(true) });
            let given = ((*output.forward).clone(), output.back.clone());
            match width_difference(Fields::of(&given), Fields::of(&due)) {
                Some(problem) => Err(misfit(format!("{name} {problem}"))),
                None => Ok(output),
            }
        })?;
        let latency = wiring.stream.forward.clock();
        Ok((wiring, latency))
    }

    /// Declares the output.
    pub fn finish(self, purpose: String) -> Result<Circuit, Error> {
        self.refuse_erasures("no decoder follows it")?;
        let Self { mut m, stream, frames, .. } = self;
        match stream.forward.1.status.clone() {
            Some(status) => axi::status_master(&mut m, frames, relabel(stream, |_| status)),
            None => axi::master(&mut m, frames, relabel(stream, |_| ())),
        }
        Ok(m.finish_top(purpose))
    }

    fn refuse_erasures(&self, reason: &str) -> Result<(), Error> {
        match self.stream.forward.1.erased {
            Some(_) => Err(misfit(format!("{} marks erasures, and {reason}", self.source))),
            None => Ok(()),
        }
    }

    /// Adds the module that `body` describes. The clocks of its output count from its input.
    fn part(
        mut self,
        name: &str,
        purpose: &str,
        body: impl FnOnce(&mut Module, Stream<Sideband>) -> Result<Stream<Sideband>, Error>,
    ) -> Result<Self, Error> {
        let (m, (_, input)) = (&mut self.m, self.stream.restart());
        m.stage(name, purpose);
        let (back, mut outcome) = (Ready::wire(m, name), Ok(()));
        let inputs = (input.forward.clone(), back.clone());
        let (forward, taken) = m.apart(name, purpose, &inputs, |m, (forward, ready)| {
            let taken = Ready::wire(m, "part_input");
            match body(m, Link { forward: forward.clone(), back: taken.clone() }) {
                Ok(output) => {
                    let forward = output.forward.clone();
                    output.answer(m, &ready);
                    (forward, taken)
                }
                // The module is thrown away, so any ports will do.
                Err(error) => {
                    outcome = Err(error);
                    (forward, ready)
                }
            }
        });
        outcome?;
        input.answer(m, &taken);
        Ok(Self { stream: Link { forward, back }, source: name.into(), ..self })
    }
}

/// The same stream with other signals beside its beats.
fn relabel<A, B>(Link { forward, back }: Stream<A>, change: impl FnOnce(A) -> B) -> Stream<B> {
    Link { forward: forward.map(|(beat, beside): (Beat, A)| (beat, change(beside))), back }
}

/// The first signal that has another width than is `due`. One that is absent has no bits.
fn width_difference(given: Fields, due: Fields) -> Option<String> {
    let [given, due] = [given, due].map(Fields::into_list);
    given.iter().chain(&due).find_map(|(label, _)| {
        let [given, due] = [&given, &due].map(|signals| {
            signals.iter().find(|(own, _)| own.name == label.name).map_or(0, |own| own.1.width())
        });
        let name = &label.name;
        (given != due).then(|| format!("gives {given} bits of `{name}`, and its stream has {due}"))
    })
}
