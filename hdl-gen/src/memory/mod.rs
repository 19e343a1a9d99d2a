//! Cores for a memory's data path: a whole word at once, by closed forms, with no handshake.
//!
//! | file | job |
//! |---|---|
//! | `spec` | what the cores need of their code, and the ways to find errors |
//! | `cores` | the ports of encoder and decoder, and what all methods share |
//! | `single`, `peterson` | find one error, or two or three |
//! | `locator`, `roots` | the locator polynomial in closed form, and its zeros |
//! | `algebra` | products and inverses within a clock |
//! | `stages` | cuts the logic into equally deep stages |

mod algebra;
mod cores;
mod locator;
mod peterson;
mod roots;
mod single;
mod spec;
mod stages;

pub(crate) use self::spec::{ERRORS, Spec};
use self::stages::Stages;
use crate::circuit::Module;

/// Describes the encoder in `m`, with its ports.
pub(crate) fn encoder(m: &mut Module, spec: &Spec) {
    staged(m, spec, cores::encoder);
}

/// The same for the decoder.
pub(crate) fn decoder(m: &mut Module, spec: &Spec) {
    staged(m, spec, cores::decoder);
}

fn staged(m: &mut Module, spec: &Spec, body: fn(&mut Module, &Spec, &mut Stages)) {
    let mut rehearsal = Stages::rehearsal();
    body(&mut Module::sketch(m.technology()), spec, &mut rehearsal);
    let mut stages = rehearsal.balanced(m, spec.stages);
    body(m, spec, &mut stages);
}
