//! Joins the arrows of a block diagram into paths.

use std::collections::BTreeSet;

/// The main path through the blocks in the order of their numbers, and then the side paths. A block that
/// stands beside the one before it, as a second datapath does, is on a side path of its own.
pub(super) fn join(mut arrows: BTreeSet<(usize, usize)>) -> Vec<Vec<usize>> {
    let blocks: BTreeSet<_> = arrows.iter().flat_map(|&(from, to)| [from, to]).collect();
    let (mut main, mut parallel) = (Vec::new(), Vec::new());
    for block in blocks {
        let own: Vec<_> = arrows.iter().filter(|own| own.0 == block || own.1 == block).collect();
        match (&own[..], main.last()) {
            (&[&(from, first), &(second, to)], Some(&before))
                if first == second && from != before && arrows.contains(&(before, to)) =>
            {
                parallel.push(vec![from, block, to])
            }
            _ => main.push(block),
        }
    }
    let mut paths = [vec![main], parallel].concat();
    for pair in paths.iter().flat_map(|path| path.windows(2)) {
        arrows.remove(&(pair[0], pair[1]));
    }
    paths.extend(arrows.into_iter().map(|(from, to)| vec![from, to]));
    paths
}
