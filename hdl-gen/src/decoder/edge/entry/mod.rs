//! The stages before the framer. Most decoders have none.
//!
//! | file | job |
//! |---|---|
//! | `unpack` | makes symbols of the bytes of a block with `data_bits` |
//! | `lengths` | reads `tkeep` and `tid` for the next two, and makes lanes of the bytes in use |
//! | `find_parity` | holds beats back until it is known whether they have parity |
//! | `align` | puts zeros in front of a word, up to the full length |

mod align;
mod find_parity;
mod lengths;
mod unpack;

use self::{align::align, find_parity::find_parity, lengths::lengths, unpack::unpack};
use super::{Hinted, Hints};
use crate::circuit::{Latency, Module};
use crate::spec::{Frames, Length};
use crate::stream::{Link, Marks, Stream};

/// The input of the framer. The clocks for which all its beats have been held back alike are returned apart, as
/// the buffer needs no room for them.
pub(crate) fn entry(
    m: &mut Module,
    codes: &Frames,
    input: Stream<Marks>,
) -> (Latency, Stream<Hinted>) {
    let forward = input.forward.map(|(beat, marks)| (beat, (marks, Hints::default())));
    let input = Link { forward, back: input.back };
    if codes.length == Length::Aligned {
        let input = lengths(m, codes, input);
        return align(m, codes, input).restart();
    }
    if codes.finds_parity() {
        let input = lengths(m, codes, input);
        return find_parity(m, codes, input).restart();
    }
    let input = match codes.options.packing {
        Some(packing) => unpack(m, codes, packing, input),
        None if codes.length != Length::Fixed && codes.lanes_a_mark() > 1 => {
            lengths(m, codes, input)
        }
        None => input,
    };
    (Latency::default(), input)
}
