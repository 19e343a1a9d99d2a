//! Sends each word to the datapath of its code. The framer lets a word end only when no other
//! datapath has one, so the corrections come in the order of the words.

use super::Received;
use crate::circuit::{Gate, Latency, Module, Ports, Signal, Timed};
use crate::decoder::links::Corrections;
use crate::gf::Gf;
use crate::logic::one_of;
use crate::spec::Frames;

/// `decode` finds the errors on one datapath, given its codes and its number; `fields` has the field of each. Returns the corrections
/// at the clock of the slowest, and the latency of each datapath.
pub(crate) fn by_datapath(
    m: &mut Module,
    codes: &Frames,
    fields: &[&Gf],
    received: Timed<Received>,
    decode: impl Fn(&mut Module, &Frames, usize, Timed<Received>) -> Timed<Corrections>,
) -> (Timed<Corrections>, Vec<Latency>) {
    if fields.len() == 1 {
        let found = decode(m, codes, 0, received);
        let latency = found.latency();
        return (found, vec![latency]);
    }
    let path = |(path, field): (usize, &&Gf)| {
        let (own, name) = (codes.part(|own| own.share.path == path), format!("path_{path}"));
        let numbers: Vec<_> = own.each().iter().map(|own| own.number.to_string()).collect();
        let field = field.describe();
        m.stage(&name, format!("Datapath {path}."));
        let (mut beats, lanes) = (*received).clone();
        let chosen =
            codes.whether(m, &format!("on_{name}"), &beats.tag.code, |own| own.share.path == path);
        (beats.valid, beats.last) = (beats.valid & &chosen, beats.last & chosen);
        let purpose = format!(
            "Finds the errors in {field}, for the codes with the numbers {}.",
            numbers.join(", ")
        );
        let inputs = received.with((beats, lanes));
        m.apart(&name, purpose, &inputs, |m, received| decode(m, &own, path, received))
    };
    let mut found: Vec<_> = fields.iter().enumerate().map(path).collect();

    m.stage("merge", "The corrections of the datapath that has some.");
    for fix in &mut found {
        *fix = fix.clone().map(|mut fix| {
            fix.word.changed = fix.word.changed.resize(codes.count_bits());
            fix
        });
    }
    let slowest = found.iter().max_by_key(|fix| fix.clock()).expect("there are datapaths");
    let buses = found.iter().map(|fix| (fix.valid.clone(), fix.pack()));
    let bus = one_of(slowest.pack().width(), buses);
    let mut merged = m.unpack("merged", &**slowest, &bus);
    merged.valid = Signal::combine(Gate::Or, 1, found.iter().map(|fix| fix.valid.clone()));
    let merged = m.pipe("fix", &slowest.with(merged));
    let merging = merged.latency() - slowest.latency();
    (merged, found.iter().map(|fix| fix.latency() + merging).collect())
}
