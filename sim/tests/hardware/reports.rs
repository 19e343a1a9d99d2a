//! Decoders that give their errors: beside the word, or in its place.

use alternant_hdl_gen::blocks::{Decoder, ListingDecoder, ReportingDecoder};
use alternant_hdl_gen::{CircuitBlock, MemoryKind};
use alternant_ref_model::ByteCodec;

use crate::cases::{CORES, Mix};
use crate::families::{any_family, cyclic, plain_helgert};
use crate::frames::{Chances, NONE, SOME, byte_streams};
use crate::property::check;
use crate::{plan, sets};

/// Drawn cores of each kind, with the option that `with` adds.
fn check_all_kinds(stream: u8, with: fn(Mix) -> Mix) {
    let mix = with(Mix { message_only: 0.35, erasures: 0.25, ..CORES });
    check(5, stream, any_family(), Mix { extended: 0.2, ..mix });
    check(4, stream + 1, cyclic(), Mix { frames: Chances { punctured: 0.2, ..SOME }, ..mix });
    check(3, stream + 2, cyclic(), Mix { variable_length: 1.0, ..mix });
    let frames = Chances { interleave: 1.0, ..NONE };
    check(2, stream + 7, cyclic(), Mix { frames, variable_length: 0.3, ..mix });
    let (codes, bytes) = byte_streams();
    check(4, stream + 3, codes, with(bytes));
    sets::check(2, stream + 4, 1, Mix { variable_length: 0.25, ..mix });
    check(1, stream + 5, any_family(), Mix { programmable: 1.0, message_only: 0.0, ..mix });
    let step_by_step = Mix { step_by_step: 1.0, solver_cycles: 0.0, erasures: 0.0, ..mix };
    check(1, stream + 6, plain_helgert(), step_by_step);
}

#[test]
fn errors_beside_the_word() {
    check_all_kinds(110, |mix| Mix { report: 1.0, ..mix });
}

#[test]
fn lists_of_errors() {
    check_all_kinds(120, |mix| Mix { errors_only: 1.0, ..mix });
}

#[test]
fn a_flash_decoder_that_lists_errors_needs_no_block_ram_and_never_stalls() {
    let plan = plan("nand-bch-512-t8", 8, |options| options.errors_only = true);
    let memories = plan.decoder().unwrap().memories();
    assert!(memories.iter().all(|memory| memory.kind == MemoryKind::LutRam));
    assert!(plan.runs_without_stall(0, 0));
}

/// The positions are held against the bytes of the software, and not against the layout that `verify` knows.
#[test]
fn with_bytes_a_position_is_a_bit_of_the_stored_block() {
    for order in ["msb-first", "lsb-first", "[5,0,7,2,4,1,3,6]"] {
        let code = format!("bch:m=7,k=32,t=4,bit_order={order}");
        let plan = plan(&code, 8, |options| (options.errors_only, options.bytes) = (true, true));
        let mut block = ByteCodec::new(plan.code()).unwrap().encode(b"page").unwrap();
        let flipped = [1, 6, 24, 43];
        flipped.iter().for_each(|&bit| block[bit as usize / 8] ^= 1 << (bit % 8));

        let circuit = plan.decoder().unwrap();
        let port = |name| circuit.ports().iter().position(|port| port.name == name).unwrap();
        let (mut core, mut beats) = (CircuitBlock::new(&circuit, 1), Vec::new());
        for clock in 0..100_usize {
            let byte = clock.checked_sub(2).filter(|&at| at < block.len());
            core.set(port("aresetn"), &[(clock > 0).into()]);
            core.set(port("m_axis_tready"), &[1]);
            core.set(port("s_axis_tkeep"), &[1]);
            core.set(port("s_axis_tvalid"), &[byte.is_some().into()]);
            core.set(port("s_axis_tlast"), &[(byte == Some(block.len() - 1)).into()]);
            core.set(port("s_axis_tdata"), &[byte.map_or(0, |at| block[at].into())]);
            core.tick();
            if core.get(port("m_axis_tvalid")) == [1] {
                beats.push(core.get(port("m_axis_tdata")));
            }
        }
        let entries = flipped.iter().map(|&bit| vec![bit, 1]).chain([vec![0, 0]]);
        assert_eq!(beats, entries.collect::<Vec<_>>(), "{order}");
    }
}

#[test]
fn each_kind_of_decoder_has_its_typed_block() {
    let fits = |report, errors_only| {
        let plan = plan("rs:n=7,k=5", 1, |options| {
            (options.report, options.errors_only) = (report, errors_only)
        });
        [
            Decoder::<8>::new(&plan).is_ok(),
            ReportingDecoder::<8>::new(&plan).is_ok(),
            ListingDecoder::<8>::new(&plan).is_ok(),
        ]
    };
    assert_eq!(fits(false, false), [true, false, false]);
    assert_eq!(fits(true, false), [false, true, false]);
    assert_eq!(fits(false, true), [false, false, true]);
}
