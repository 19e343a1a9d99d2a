//! Finding a link from a capture.

use alternant_ref_model::identify::{LinkIdentification, identify_link};

use super::captures::{burst, capture, line, messages, noise, receive};
use crate::oracle::{code, rng};

/// What is found in a noisy capture of `count` frames whose bytes are below `largest`, and whether
/// the first description gives their messages back.
fn identify(keys: &str, count: usize, largest: u32, inverted: bool) -> (LinkIdentification, bool) {
    let (rng, link) = (&mut rng(count as u64), code(keys));
    let mut sent = messages(rng, &link, count);
    sent.iter_mut().flat_map(|message| &mut message[1..]).for_each(|byte| *byte %= largest);
    let mut bits = line(&link, &sent);
    burst(rng, &mut bits[100..110], false);
    let capture = capture(&link, &[noise(rng, 1003), bits].concat(), inverted);
    let found = identify_link(&capture);
    let decodes = found.fits.first().map(|fit| receive(&code(&fit.description), &capture).messages);
    (found, decodes == Some(sent))
}

#[test]
fn the_whole_description_is_found() {
    for (keys, count, inverted) in [
        ("ccsds-tm-link", 4, false),
        ("ccsds-tm-link:interleave=5", 10, true),
        ("ccsds-tm-link:k=100,interleave=3", 40, true),
        (
            "ccsds-rs-255-239:scrambler=0x1a9,scrambler_seed=0xff,sync=[0x1a,0xcf,0xfc,0x1d]",
            8,
            true,
        ),
        ("ccsds-rs-255-223:sync=[0x1a,0xcf,0xfc,0x1d]", 8, true),
        ("dvb-rs-204-188:sync=[0xeb,0x90,0x14]", 6, true),
        ("dvb-rs-204-188:scrambler=0x1a9,scrambler_seed=0xff,sync=[0xeb,0x90]", 30, false),
        ("dvb-link", 9, true),
    ] {
        let (found, decodes) = identify(keys, count, 64, inverted);
        let descriptions: Vec<_> = found.fits.iter().map(|fit| &fit.description[..]).collect();
        assert!(descriptions == [keys] && decodes, "{keys}: {found:?}");
        assert_eq!((found.fits[0].frames, found.fits[0].good), (count, count));
        let link = code(keys).link().unwrap().clone();
        let marker = found.marker.map(|m| (m.bytes, m.bit, m.inverted, m.scrambler));
        let expected = (link.sync().to_vec(), 1003, Some(inverted), link.scrambler());
        assert_eq!(marker, (!link.dvb_packets()).then_some(expected), "{keys}");
    }
}

#[test]
fn random_data_cannot_show_a_scrambler_that_is_a_codeword() {
    let (found, decodes) = identify("ccsds-tm-link", 8, 256, false);
    let descriptions: Vec<_> = found.fits.iter().map(|fit| &fit.description[..]).collect();
    assert_eq!(descriptions, ["ccsds-tm-link", "ccsds-rs-255-223:sync=[0x1a,0xcf,0xfc,0x1d]"]);
    assert!(decodes && found.marker.unwrap().scrambler.is_none());
}

#[test]
fn marker_period_and_scrambler_are_found_without_the_code() {
    let keys =
        "rs:m=8,n=90,k=80,first_root=77,scrambler=0x1a9,scrambler_seed=0xff,sync=[3,0x4f,0x76]";
    let (found, _) = identify(keys, 30, 16, false);
    let marker = found.marker.unwrap();
    assert!(found.fits.is_empty());
    assert_eq!((&marker.bytes[..], marker.period), (&[3, 0x4f, 0x76][..], 8 * 93));
    assert_eq!((marker.inverted, marker.scrambler), (None, Some((0x1a9, 0xff))));
}

#[test]
fn noise_and_a_dead_line_have_no_marker() {
    let noise = capture(&code("dvb-link"), &noise(&mut rng(1), 400_000), false);
    for bytes in [noise, vec![0; 9000], vec![0x55; 9000], vec![7], vec![]] {
        let found = identify_link(&bytes);
        assert!(found.marker.is_none() && found.fits.is_empty(), "{found:?}");
    }
}
