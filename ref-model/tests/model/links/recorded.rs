//! Lines made by GNU Radio and gr-satellites, from the folder `links` beside `ALTERNANT_VECTORS`.

use std::path::PathBuf;

use alternant_ref_model::{Code, Transmitter};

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
