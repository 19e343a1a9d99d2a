//! Lines made by GNU Radio and gr-satellites, from the folder `links` beside `ALTERNANT_VECTORS`.

use std::path::PathBuf;

use alternant_ref_model::{Code, Transmitter};

use super::captures::{Bits, bits_of, burst, capture, noise, receive};
use crate::oracle::rng;

/// The code, the messages, and the bytes of the line.
fn recordings() -> [(Code, Vec<Vec<u8>>, Vec<u8>); 2] {
    let folder = std::env::var_os("ALTERNANT_VECTORS").expect("ALTERNANT_VECTORS is set");
    [("dvb-link", "dvb-link"), ("ccsds-tm-link", "ccsds-tm-link:interleave=5")].map(
        |(name, keys)| {
            let path = PathBuf::from(&folder).join(format!("../links/{name}.txt"));
            let text = std::fs::read_to_string(path).unwrap();
            let rows = text.lines().filter_map(|row| row.split_once(" | "));
            let rows = rows.filter(|(message, _)| !message.starts_with('#'));
            let (messages, line): (Vec<_>, Vec<_>) =
                rows.map(|(a, b)| (hex::decode(a).unwrap(), hex::decode(b).unwrap())).unzip();
            assert!(messages.len() >= 10, "{name}");
            (keys.parse().unwrap(), messages, line.concat())
        },
    )
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn the_transmitter_gives_the_recorded_lines() {
    for (code, messages, line) in recordings() {
        let mut transmitter = Transmitter::new(&code).unwrap();
        let sent = messages.iter().flat_map(|message| transmitter.send_bytes(message).unwrap());
        assert!(sent.eq(line), "{code:?}");
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn the_receiver_recovers_them_shifted_inverted_and_after_a_burst() {
    let rng = &mut rng(1);
    for (code, messages, line) in recordings() {
        // The recordings are not flushed, so the last 11 packets of DVB are not whole.
        let (whole, burst_bytes) = match code.link().unwrap().convolutional() {
            Some(_) => (messages.len() - 11, 12 * 8),
            None => (messages.len(), 5 * 16),
        };
        for shift in 0..40 {
            let mut line = bits_of(&line);
            let start = 8 * (shift * (line.len() / 8 - burst_bytes) / 39);
            burst(rng, &mut line[start..start + 8 * burst_bytes], shift % 4 < 2);
            let bits: Bits = [noise(rng, shift * shift * 3), line].concat();
            let got = receive(&code, &capture(&code, &bits, shift % 2 == 1));
            assert!(got.is_all_good() && got.losses.is_empty(), "{code:?}, {shift}");
            assert!(got.bytes == messages[..whole], "{code:?}, {shift}");
        }
    }
}
