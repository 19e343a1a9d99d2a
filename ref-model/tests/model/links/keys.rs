//! The link keys of a description.

use alternant_ref_model::{Code, Transmitter};

use crate::oracle::code;

#[test]
fn a_link_preset_is_its_code_with_link_keys() {
    let ccsds = "scrambler=\"x^8+x^7+x^5+x^3+1\",scrambler_seed=255,sync=[26,207,252,29]";
    for (preset, keys) in [
        ("dvb-link", "dvb-rs-204-188:packets=dvb,convolutional=[12,17]".to_owned()),
        (
            "ccsds-tm-link:k=100,interleave=5",
            format!("ccsds-rs-255-223:k=100,interleave=5,{ccsds}"),
        ),
    ] {
        let (preset, spelled) = (code(preset), code(&keys));
        let message = vec![0x47; preset.k() * preset.frame().interleave()];
        let line = |code: &Code| Transmitter::new(code).unwrap().send(&message).unwrap();
        for other in
            [spelled, code(&preset.to_inline()), Code::from_toml(&preset.to_toml()).unwrap()]
        {
            assert_eq!((other.link(), line(&other)), (preset.link(), line(&preset)), "{keys}");
        }
        let bare = preset.without_link();
        assert_eq!(bare.encode_frame(&message), preset.encode_frame(&message));
        for code in [code(&bare.to_inline()), bare, preset.unframed()] {
            assert!(code.link().is_none() && Transmitter::new(&code).is_err());
        }
    }
}

#[test]
fn a_key_that_changes_nothing_reads_as_absent() {
    assert!(code("rs:n=15,k=11,sync=[],convolutional=[1,5]").link().is_none());
    assert_eq!(code("dvb-link:convolutional=[12,0]").link().unwrap().convolutional(), None);
}

#[test]
fn a_refusal_names_the_key_and_the_cause() {
    for (text, key, cause) in [
        ("dvb-link:k=100", "packets", "`k`"),
        ("dvb-link:interleave=2", "packets", "`interleave`"),
        ("dvb-link:parity_at=0", "packets", "`parity_at`"),
        ("dvb-link:bit_order=lsb-first", "packets", "`bit_order`"),
        ("dvb-link:packets=atsc", "packets", "expected one of dvb"),
        ("ccsds-tm-link:data_bits=7", "scrambler", "`data_bits`"),
        ("rs:p=3,n=8,k=4,sync=1", "sync", "GF(9)"),
        ("rs:n=7,k=3,sync=1,convolutional=[2,1]", "sync", "`convolutional`"),
        ("rs:n=7,k=3,sync=0x1acffc1d", "sync", "0x1acffc1d is no byte"),
        ("rs:n=7,k=3,scrambler=0x1a9", "scrambler_seed", "missing"),
        ("rs:n=7,k=3,scrambler_seed=1", "scrambler_seed", "`scrambler`"),
        ("ccsds-tm-link:scrambler_seed=0", "scrambler_seed", "0x1 to 0xff"),
        ("ccsds-tm-link:scrambler_seed=0x100", "scrambler_seed", "0x1 to 0xff"),
        ("ccsds-tm-link:scrambler=1", "scrambler", "degree 1 to 32"),
        ("ccsds-tm-link:scrambler=0x200000001", "scrambler", "degree 1 to 32"),
        ("dvb-link:convolutional=12", "convolutional", "two numbers"),
        ("dvb-link:convolutional=[0,17]", "convolutional", "branches"),
        ("dvb-link:convolutional=[256,4000000]", "convolutional", "delay"),
        ("ccsds-tm-link:k=100..101", "scrambler", "set of codes"),
    ] {
        let message = Code::set(text).unwrap_err().to_string();
        assert!(message.starts_with(&format!("key `{key}`")), "{text}: {message}");
        assert!(message.contains(cause), "{text}: {message}");
    }
}
