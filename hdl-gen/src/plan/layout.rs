//! What the words of each code look like on the ports.

use alternant_ref_model::Code;

use super::CheckedCode;
use crate::Options;
use crate::spec::{
    DatapathShare, FrameLayout, Frames, Interleave, Layout, Length, Packing, StreamOptions,
};

/// The frames of all `codes`, each with its share of the decoder.
pub(super) fn frames(codes: &[CheckedCode], shares: &[DatapathShare], options: &Options) -> Frames {
    let frame = |(own, &share): (&CheckedCode, _)| {
        let mut word = own.layout.clone();
        word.layout.share = share;
        FrameLayout::of(word)
    };
    let (layouts, code): (Vec<_>, _) =
        (codes.iter().zip(shares).map(frame).collect(), &codes[0].code);
    let frame = code.frame();
    let packing = (options.bytes && frame.data_bits().is_some()).then(|| Packing {
        bit_order: frame.bit_order(),
        symbols_lsb_first: frame.symbols_lsb_first(),
    });
    let options = StreamOptions {
        code_bits: codes.len().next_power_of_two().ilog2() as usize,
        most_beats: layouts.iter().map(|own| own.beats).fold(0, usize::max),
        lane_order: options.lane_order,
        bytes: (options.bytes && packing.is_none()).then(|| byte_layout(code)),
        packing,
        lane_bytes: options.byte_lanes.then(|| code.symbol_bits().div_ceil(8).next_power_of_two()),
        erasures: options.erasures,
        table_port: options.programmable,
        // Where words take turns, the first beat needs the corrections of all, and so waits for the last.
        low_latency: options.low_latency && layouts[0].interleave.channels == 1,
        message_only: options.message_only,
        report: options.report,
        errors_only: options.errors_only,
    };
    Frames::new(layouts, options)
}

/// How a decoder for all `codes` takes the length of a word.
pub(super) fn length(codes: &[Code], options: &Options) -> Length {
    // The column of a symbol of a punctured code depends on how far it is from the end of its word.
    let punctured = codes.iter().any(|code| !code.frame().punctured().is_empty());
    match options.variable_length {
        false => Length::Fixed,
        true if punctured => Length::Aligned,
        true if codes[0].frame().interleave() <= options.parallel => Length::Variable,
        true => Length::Padded,
    }
}

/// The layout of a word of the code with this `number`, apart from its checks.
pub(super) fn word(number: usize, code: &Code, options: &Options, length: Length) -> Layout {
    let (frame, data_bits) = (code.frame(), code.data_bits());
    let sent = (0..code.n()).map(|at| frame.unframed_position(at));
    let mut mask: Vec<_> = sent.map(|at| frame.mask().map_or(0, |mask| mask[at])).collect();
    // The bits that are not stored are not inverted either.
    for &position in code.message_positions() {
        mask[position] = code.stored_zero() >> data_bits << data_bits;
    }
    let interleave = Interleave::new(frame.interleave(), options.parallel);
    let lanes = options.parallel / interleave.groups;
    Layout {
        n: code.n(),
        k: code.k(),
        message_positions: code.message_positions().into(),
        lanes,
        width: code.symbol_bits(),
        beats: code.n().div_ceil(lanes),
        length,
        interleave,
        mask: mask.iter().any(|&symbol| symbol != 0).then_some(mask),
        data_bits,
        early_parity: frame.parity_at().is_some(),
        inverted: code.inverted(),
        number,
        share: DatapathShare::default(),
    }
}

fn byte_layout(code: &Code) -> [usize; 8] {
    let (frame, width) = (code.frame(), code.symbol_bits());
    std::array::from_fn(|bit| {
        let within = if frame.symbols_lsb_first() { bit % width } else { width - 1 - bit % width };
        frame.bit_order()[bit - bit % width + within].into()
    })
}
