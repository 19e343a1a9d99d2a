//! Keys after a preset.

use alternant_ref_model::{Code, presets};

use crate::oracle::{code, random_word, rng};

#[test]
fn keys_add_to_a_preset_or_replace_its_own() {
    let dvb = "rs:m=8,first_root=0";
    let nand = "bch:m=13,field_poly=0x201b";
    let cases = [
        ("dvb-rs-204-188:", format!("{dvb},n=204,k=188")),
        ("dvb-rs-204-188:n=20", format!("{dvb},n=20,k=4")),
        ("DVB-RS-204-188: k=239", format!("{dvb},n=255,k=239")),
        ("dvb-rs-204-188:t=2", format!("{dvb},n=204,k=200")),
        ("dvb-rs-204-188:k=10,t=2", format!("{dvb},n=14,k=10")),
        ("dvb-rs-204-188:n=10,k=7", format!("{dvb},n=10,k=7")),
        ("dvb-rs-204-188:first_root=1", "rs:m=8,n=204,k=188".into()),
        ("dvb-rs-204-188:field_poly=0x409", "rs:m=10,first_root=0,n=204,k=188".into()),
        ("preset=dvb-rs-204-188,family=rs,invert=true", format!("{dvb},n=204,k=188,invert=true")),
        ("nand-bch-512-t8:n=200", format!("{nand},k=96,t=8")),
        ("nand-bch-512-t8:t=2", format!("{nand},k=4096,t=2")),
        ("nand-bch-512-t8:designed_distance=5", format!("{nand},k=4096,t=2")),
        ("nand-bch-512-t8:n=113,k=100", format!("{nand},k=100,t=1")),
        ("pocsag-bch-31-21:k=8,extended=true", "bch:m=5,k=8,t=2,extended=true".into()),
    ];
    for (text, expected) in cases {
        let (code, expected) = (code(text), code(&expected));
        let message = random_word(&mut rng(1), expected.alphabet_size(), expected.k());
        assert_eq!(code.encode(&message), expected.encode(&message), "{text}");
        assert!(!code.to_toml().contains("preset"), "{text}");
    }
}

#[test]
fn a_dimension_alone_shortens_every_cyclic_preset() {
    let is_cyclic = |text: &str| text.starts_with("rs:") || text.starts_with("bch:");
    for preset in presets().iter().filter(|preset| is_cyclic(&preset.description)) {
        let long = code(&preset.name);
        let has_fixed_size = long.link().is_some_and(|link| link.dvb_packets());
        if long.k() > 1 && long.frame().parity_at() != Some(0) && !has_fixed_size {
            let short = code(&format!("{}:k={}", preset.name, long.k() - 1));
            let message = random_word(&mut rng(2), 2, short.k());
            let padded = [&[long.stored_zero()], &message[..]].concat();
            assert_eq!(short.encode(&message).unwrap(), long.encode(&padded).unwrap()[1..]);
        }
    }
}

#[test]
fn a_preset_keeps_its_name_while_it_keeps_its_words() {
    assert_eq!(code("ccsds-rs-255-223:interleave=5").name(), "ccsds-rs-255-223");
    assert_eq!(code("ccsds-rs-255-223:n=200").name(), "rs-200-168");
    assert_eq!(code("ccsds-rs-255-223:n=200,name=link").name(), "link");
}

#[test]
fn a_file_names_a_preset_beside_other_keys() {
    let code = Code::from_toml("interleave = 4\npreset = \"ccsds-rs-255-223\"\nk = 100").unwrap();
    assert_eq!((code.n(), code.frame().interleave()), (132, 4));
    for (text, start) in [
        ("k = 9\npreset = 'ccsds-rs-255-224'", "line 2: no preset is named"),
        ("preset = 'qr-rs-26-16'\n\nn = 10", "line 3: key `n`: the preset has 10 parity symbols"),
        ("preset = 'qr-rs-26-16'\nradius = 6", "line 2: key `radius`"),
        ("preset = 'qr-rs-26-16'\nfamily = 'bch'", "line 2: key `family`: the `preset`"),
        ("preset = 'qr-rs-26-16'\nm = 9", "line 2: key `m`: the preset's `field_poly`"),
    ] {
        let message = Code::from_toml(text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}
