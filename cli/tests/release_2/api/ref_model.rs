use std::fmt::Debug;

use alternant_ref_model::error_rate::{ErrorRates, Expected};
use alternant_ref_model::identify::{Doubt, Fit, Identification, Samples, identify};
use alternant_ref_model::{
    Alternant, ByteCodec, Code, Decoded, DecodedFrame, Engine, Error, Family, Frame, Notation,
    PageCodec, Preset, Received, Result, Symbol, VectorCase, limits, parse_set_vectors,
    presets_by_use,
};

use crate::frozen::api::{Auto, Data};

items! {
    presets_by_use => fn() -> Vec<(&'static str, Vec<Preset>)>;
    parse_set_vectors => fn(&[Code], &str) -> Result<Vec<(usize, VectorCase)>>;

    Code::set => fn(&str) -> Result<Vec<Code>>;
    Code::set_from_toml => fn(&str) -> Result<Vec<Code>>;
    Code::with_engine => fn(&Code, Engine) -> Code;
    Code::frame => fn(&Code) -> &Frame;
    Code::unframed => fn(&Code) -> Code;
    Code::data_bits => fn(&Code) -> usize;
    Code::longest_burst => fn(&Code) -> usize;
    Code::has_decoder => fn(&Code) -> bool;
    Code::encode_frame => fn(&Code, &[Symbol]) -> Result<Vec<Symbol>>;
    Code::decode_frame => fn(&Code, &[Symbol], &[usize]) -> Result<DecodedFrame>;
    Code::decode_frame_step_by_step => fn(&Code, &[Symbol]) -> Result<DecodedFrame>;
    frame_message => fn(&Code, &[bool]) -> Vec<bool>;

    Alternant::extended => fn(&Alternant) -> Option<Alternant>;
    Alternant::punctured => fn(&Alternant, &[usize]) -> Alternant;

    Frame::radius => fn(&Frame) -> Option<usize>;
    Frame::parity_at => fn(&Frame) -> Option<usize>;
    Frame::mask => fn(&Frame) -> Option<&[Symbol]>;
    Frame::punctured => fn(&Frame) -> &[usize];
    Frame::interleave => fn(&Frame) -> usize;
    Frame::bit_order => fn(&Frame) -> [u8; 8];
    Frame::symbols_lsb_first => fn(&Frame) -> bool;
    Frame::data_bits => fn(&Frame) -> Option<usize>;
    Frame::sent_position => fn(&Frame, usize) -> Option<usize>;
    Frame::unframed_position => fn(&Frame, usize) -> usize;
    split => fn(&Frame, &[bool]) -> Vec<Vec<bool>>;
    merge => fn(&Frame, &[Vec<bool>]) -> Vec<bool>;

    DecodedFrame::is_ok => fn(&DecodedFrame) -> bool;
    DecodedFrame::changed => fn(&DecodedFrame) -> usize;

    ByteCodec::encode => fn(&ByteCodec, &[u8]) -> Result<Vec<u8>>;
    ByteCodec::data => fn(&ByteCodec, &[u8]) -> Result<Vec<u8>>;
    ByteCodec::correct_words => fn(&ByteCodec, &mut [u8]) -> Result<Vec<Option<usize>>>;

    PageCodec::new => fn(&Code, usize, usize, Option<usize>) -> Result<PageCodec>;
    PageCodec::data_bytes => fn(&PageCodec) -> usize;
    PageCodec::page_bytes => fn(&PageCodec) -> usize;
    PageCodec::encode => fn(&PageCodec, &[u8]) -> Result<Vec<u8>>;
    PageCodec::correct => fn(&PageCodec, &mut [u8]) -> Result<Vec<Option<usize>>>;

    Notation::parse_frame => fn(Notation, &Code, &str) -> Result<Received>;
    Notation::parse_message => fn(Notation, &Code, &str) -> Result<Vec<Symbol>>;
    Notation::format => fn(Notation, &Code, &[Symbol], &[usize]) -> String;

    ErrorRates::full_radius => fn(&ErrorRates) -> usize;
    ErrorRates::expected_at_full_radius => fn(&ErrorRates, f64) -> Result<Expected>;
    ErrorRates::random_word_ok => fn(&ErrorRates) -> Vec<f64>;

    identify => fn(&Samples) -> Identification;
    Samples::raw => fn(usize, usize) -> Result<Samples>;
    Samples::symbols => fn(usize, usize) -> Result<Samples>;
    Samples::add_block => fn(&mut Samples, &[u8]) -> Result<()>;
    Samples::add_line => fn(&mut Samples, &str) -> Result<()>;
    Samples::add_word => fn(&mut Samples, &[Symbol]) -> Result<()>;
    Samples::len => fn(&Samples) -> usize;
    Samples::is_empty => fn(&Samples) -> bool;
    Samples::is_full => fn(&Samples) -> bool;
}

// Generic callers, which a tighter bound would break.

fn frame_message<T: Copy>(code: &Code, symbols: &[T]) -> Vec<T> {
    code.frame_message::<T>(symbols)
}

fn split<T: Copy>(frame: &Frame, symbols: &[T]) -> Vec<Vec<T>> {
    frame.split::<T>(symbols)
}

fn merge<T: Copy>(frame: &Frame, words: &[Vec<T>]) -> Vec<T> {
    frame.merge::<T>(words)
}

variant!(Error::InSet { values: String, error: Box<Error> });

fields!(Expected { frame_error_rate: f64 });
fields!(DecodedFrame { frame: Received, words: Vec<Option<Decoded>> });
fields!(Identification { fits: Vec<Fit>, doubt: Option<Doubt> });
fields!(Fit {
    description: String,
    presets: Vec<String>,
    decoded: usize,
    corrected: usize,
    evidence: f64,
});

implements!(Frame => Auto + Debug);
implements!(Fit, Identification, PageCodec, Samples => Auto + Clone + Debug);
implements!(DecodedFrame => Data);
implements!(Notation => Data + Copy);
implements!(Engine => Data + Copy + Ord);
implements!(Doubt => Data + Copy + std::error::Error);

#[test]
fn variants_keep_their_names_and_numbers() {
    assert_eq!((Family::Hsiao.name(), Family::Hsiao as u8), ("hsiao", 9));
    let notations = [Notation::Text, Notation::Hex, Notation::Decimal];
    assert_eq!(notations.map(|notation| notation as u8), [0, 1, 2]);
    let doubts = [Doubt::Blank, Doubt::OneBlock, Doubt::Chance, Doubt::Mask, Doubt::Rivals];
    assert_eq!(doubts.map(|doubt| doubt as u8), [0, 1, 2, 3, 4]);
    let engines = [Engine::Textbook, Engine::Portable, Engine::Ssse3, Engine::Avx2];
    assert_eq!(engines.map(|engine| engine as u8), [0, 1, 2, 3]);
    assert_eq!(Engine::available().take(2).collect::<Vec<Engine>>(), engines[..2]);
}

#[test]
fn no_limit_is_lower() {
    let sizes: [(usize, usize); 4] = [
        (limits::INTERLEAVE, 4096),
        (limits::PAGE_BYTES, 16 << 20),
        (limits::SET, 256),
        (limits::HSIAO_BITS, 1 << 14),
    ];
    assert_eq!(sizes.iter().find(|(limit, released)| limit < released), None);
}

#[test]
fn a_frame_has_a_result_for_each_word() -> Result<()> {
    // The words are 1 2 3 0 0 1 3 with one error, and the zero word with every symbol erased.
    let code: Code = "rs:n=7,k=3,interleave=2".parse()?;
    let frame = code.frame().merge(&[vec![1, 2, 3, 0, 5, 1, 3], vec![0; 7]]);
    assert_eq!(frame, [1, 0, 2, 0, 3, 0, 0, 0, 5, 0, 1, 0, 3, 0]);
    let decoded = code.decode_frame(&frame, &[1, 3, 5, 7, 9, 11, 13])?;
    assert_eq!((decoded.is_ok(), decoded.changed()), (false, 1));
    let good: Vec<bool> = decoded.words.iter().map(Option::is_some).collect();
    assert_eq!(good, [true, false]);
    assert_eq!(decoded.frame.symbols, code.encode_frame(&[1, 0, 2, 0, 3, 0])?);
    Ok(())
}
