//! What the keys of the presets tell, without the time that it takes to build their codes.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::Samples;
use super::roots::Run;
use crate::{Preset, link, presets};

/// The runs of the `rs` presets, whatever their fields.
pub(super) static RS_RUNS: LazyLock<BTreeSet<Run>> = LazyLock::new(|| {
    let run_of = |keys: &str| {
        let [step, first] = ["root_step", "first_root"].map(|key| number(keys, key).unwrap_or(1));
        let checks = number(keys, "n")? - number(keys, "k")?;
        Some(Run { step, first, checks, parity: checks - punctured(keys) })
    };
    presets().iter().filter_map(|preset| run_of(preset.description.strip_prefix("rs:")?)).collect()
});

/// The `rs` and `bch` presets, less links and those that have more symbols than a block has bits.
pub(super) fn presets_within(samples: &Samples) -> Vec<Preset> {
    let bits = (samples.data + samples.ecc) * samples.width();
    let suits = |preset: &Preset| match preset.description.split_once(':') {
        Some((_, keys)) if is_link(keys) => false,
        Some(("rs" | "bch", keys)) => number(keys, "n").is_none_or(|n| n <= bits + punctured(keys)),
        _ => false,
    };
    presets().into_iter().filter(suits).collect()
}

pub(super) fn is_link(keys: &str) -> bool {
    let mut names = keys.split(',').filter_map(|key| Some(key.split_once('=')?.0));
    names.any(|name| link::keys::KEYS.contains(&name))
}

fn number(keys: &str, name: &str) -> Option<usize> {
    keys.split(',').find_map(|key| key.strip_prefix(name)?.strip_prefix('=')?.parse().ok())
}

fn punctured(keys: &str) -> usize {
    let list = keys.split_once("punctured=[").and_then(|(_, rest)| rest.split_once(']'));
    list.map_or(0, |(list, _)| list.split(',').count())
}
