//! The output side of the decoder, where words wait for their corrections.
//!
//! | file | job |
//! |---|---|
//! | `credit` | tells the framer whether there is room, and gives each beat its address |
//! | `symbols` | keeps the received symbols, and lets them go when their corrections are known |
//! | `verdicts` | queues the verdict and the code of each word |
//! | `corrections/` | keeps the corrections, in one of several ways |
//! | `list/` | stands in the place of all that, in a decoder that gives only a list of errors |

pub(crate) mod corrections;
mod credit;
pub(crate) mod list;
mod size;
mod symbols;
mod verdicts;

pub(crate) use self::corrections::Spec;
use self::corrections::{Correction, Waiting};
use self::size::Size;
use self::symbols::{Fetched, Searched};
use super::edge::{Credit, Store, Stored};
use super::links::Corrections;
use crate::circuit::{Latency, Module, Signal, Timed, always, ports};
use crate::logic::keep_lanes;
use crate::spec::Frames;
use crate::stream::{Beat, Link, Ready, Status, Stream};

const PURPOSE: &str = "\
The word buffer. A beat claims its address when it comes in, and with that the room for its \
correction. So the search can always write, and no stage between the framer and this one ever waits. \
The addresses are the states of an LFSR; they are only compared for equality.";

const PAUSING: &str = "\
The word buffer of a decoder that pauses as a whole. Nothing waits in here, so the buffer never fills, \
and each beat is read just as its corrections come. The addresses are the states of an LFSR.";

ports! {
    struct Inputs {
        /// from the framer
        received: Stored,
        /// from the search
        fix: Timed<Corrections>,
        /// from the output
        out: Ready,
    }

    struct Outputs {
        /// the corrected words
        out: Timed<(Beat, Status)>,
    }

    /// The way of the beats out of the RAM of symbols.
    struct Outlet {
        /// every register on the way to the output register moves on
        advance: Signal,
        /// the register before the output register holds a beat
        valid: Signal,
        /// that beat ends its word
        last: Signal,
    }
}

/// The corrections come `by_path` after their beats. Returns the same for the corrected words. If the
/// decoder pauses, those come from no register, and have to be taken at once.
pub(crate) fn buffer(
    m: &mut Module,
    codes: &Frames,
    spec: &Spec,
    store: Store,
    (corrections, by_path): (&Timed<Corrections>, &[Latency]),
) -> (Stream<Status>, Vec<Latency>) {
    m.stage("buffer", "Holds each word until its corrections are known, and applies them.");
    let back = Ready::wire(m, "word");
    let received = (*store.forward).clone();
    let inputs = Inputs { received, fix: corrections.clone(), out: back.clone() };
    let sized = |by_path: &[Latency]| {
        let size = Size::new(codes, spec, by_path);
        move |m: &mut Module, inputs| body(m, codes, (spec, size), inputs)
    };
    // The size depends on the buffer's own latency, which does not depend on the size.
    let (_, rehearsed) = m.rehearse(&inputs, sized(by_path));
    let own = rehearsed.out.latency() - corrections.latency();
    let by_path: Vec<_> = by_path.iter().map(|&path| path + own).collect();
    let (credit, outputs) =
        m.child("buffer", if spec.pauses { PAUSING } else { PURPOSE }, &inputs, sized(&by_path));
    store.answer(m, &credit);
    (Link { forward: outputs.out, back }, by_path)
}

fn body(
    m: &mut Module,
    codes: &Frames,
    (spec, size): (&Spec, Size),
    Inputs { received, fix, out: taken }: Inputs,
) -> (Credit, Outputs) {
    let word_fixed = m.wire("word_fixed", &fix.valid & &fix.last);
    let advance = m.forward("advance", 1);
    m.remark(&advance, "the beats on the way to the output move on");
    let write_address = m.forward("write_address", size.addresses.bits);

    let due = fix.early.clone().map_or(fix.with(fix.valid.clone()), |due| due.map(|due| due.valid));
    let searched = due.map(|beat_fixed| Searched { beat_fixed, word_fixed: word_fixed.clone() });
    let (reader, fetched) =
        symbols::symbols(m, codes, (spec, size), (&received, &write_address), &searched, &advance);
    let Fetched { valid, symbols, ignored, keep, last, ends } = (*fetched).clone();
    let outlet = Outlet { advance: advance.clone(), valid: valid.clone(), last: last.clone() };
    let progress = credit::Progress {
        claim: received.claim.clone(),
        read: reader.read.clone(),
        read_address: reader.read_address.clone(),
        word_ended: received.ending.as_ref().map(|ending| ending.valid.clone()),
        word_fixed: word_fixed.clone(),
        word_left: &advance & &valid & &last,
    };
    let credit = credit::credit(m, codes, (spec, size), &progress, &write_address);
    let (verdict, code) =
        verdicts::verdicts(m, size, (&word_fixed, &fix.word), &received.ending, &outlet);

    let waiting = Waiting {
        codes,
        size,
        fix: &fix,
        ending: &received.ending,
        reader: &reader,
        outlet: &outlet,
    };
    let Correction { applies, values, verdict: kept } = (spec.build)(m, spec, &waiting);
    let verdict = kept.unwrap_or(verdict);
    let values = match &verdict.words {
        _ if codes.options.low_latency => values.gated(&applies),
        None => values.gated(&(applies & !&verdict.failed)),
        Some(words) => {
            let failed = verdicts::by_lane(m, codes, words, &(&advance & &valid));
            let failed = m.wire("failed_lanes", failed);
            keep_lanes(&values, &(!failed).gated(&applies))
        }
    };

    let steady = codes.options.has_steady_status();
    m.section(match steady {
        true => "The corrected beat, with the status of its word.",
        false => "The corrected beat. The status is zero but for the last.",
    });
    // Padding has no lane in use, and is dropped here.
    let (valid, last) = match ends.zip(keep.as_ref()) {
        Some((ends, keep)) => (valid & keep.bit(0), ends),
        None => (valid, last),
    };
    let mut status = verdict.shown(&if steady { valid.clone() } else { &valid & &last });
    let values = if codes.options.report { m.wire("applied", values) } else { values };
    status.error = codes.options.report.then(|| with_ignored(codes, &values, &ignored));
    let beat = Beat { valid, symbols: symbols ^ values, keep, last, code };
    let mut out = fetched.with((beat, status));
    if spec.pauses {
        m.drive(&advance, &always());
    } else {
        out = m.pipe_if("out", &advance, &out);
        m.drive(&advance, &(!&out.0.valid | taken.ready));
    }
    (credit, Outputs { out })
}

/// The `values` that are added to a beat, and the errors in its `ignored` bits.
fn with_ignored(codes: &Frames, values: &Signal, ignored: &Option<Signal>) -> Signal {
    let Some(ignored) = ignored else { return values.clone() };
    let mut bits = Signal::zeros(values.width()).bits();
    for (place, bit) in codes.ignored_bits().into_iter().zip(ignored.bits()) {
        bits[place] = bit;
    }
    values ^ Signal::concat(bits)
}
