//! Words of variable length with the frame keys and with streams of bytes.

use alternant_hdl_gen::Packet;
use alternant_ref_model::ByteCodec;

use crate::cases::{CORES, Mix};
use crate::families::cyclic;
use crate::frames::{Chances, NONE, byte_streams};
use crate::property::check;
use crate::{plan, sets};

const VARIABLE: Mix = Mix {
    variable_length: 1.0,
    erasures: 0.25,
    message_only: 0.25,
    report: 0.3,
    invert: 0.4,
    ..CORES
};

#[test]
fn masks_and_bits_that_are_not_stored() {
    let frames = Chances { mask: 0.7, data_bits: 0.6, interleave: 0.25, radius: 0.1, ..NONE };
    check(8, 101, cyclic(), Mix { frames, errors_only: 0.15, ..VARIABLE });
    let frames = Chances { mask: 0.5, data_bits: 0.4, ..NONE };
    sets::check(1, 102, 1, Mix { frames, ..VARIABLE });
}

#[test]
fn punctured_words() {
    let frames = Chances { punctured: 1.0, mask: 0.3, data_bits: 0.3, ..NONE };
    check(6, 103, cyclic(), Mix { frames, ..VARIABLE });
    sets::check(
        1,
        104,
        1,
        Mix { frames: Chances { punctured: 0.5, ..frames }, solver_cycles: 0.0, ..VARIABLE },
    );
}

#[test]
fn blocks_of_bytes() {
    let (codes, mix) = byte_streams();
    let frames = Chances { punctured: 0.15, mask: 0.3, ..mix.frames };
    check(
        7,
        105,
        codes,
        Mix { frames, variable_length: 1.0, report: 0.3, errors_only: 0.2, ..mix },
    );
}

/// `verify` holds the cores to their models, which know only symbols.
#[test]
fn a_short_message_gets_the_ecc_bytes_of_the_software() {
    for keys in ["invert=true", "parity_mask=[1,2,3,4,5],interleave=3", "punctured=[9,11]"] {
        let code = format!("rs:m=8,n=13,k=8,{keys}");
        let plan =
            plan(&code, 1, |options| (options.bytes, options.variable_length) = (true, true));
        let (codec, mut model) =
            (ByteCodec::new(plan.code()).unwrap(), plan.stream_tops()[0].model());
        for length in 1..=codec.data_bytes() {
            let data: Vec<_> = (0..length).map(|at| (37 * at + length) as u8).collect();
            let word = model.answer(Packet::new(data.iter().map(|&byte| byte.into()).collect()));
            let block: Vec<_> = word.unwrap().symbols.iter().map(|&symbol| symbol as u8).collect();
            assert_eq!(block, codec.encode(&data).unwrap(), "{code}, {length} bytes");
        }
    }
}
