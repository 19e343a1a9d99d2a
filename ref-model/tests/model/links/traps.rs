//! Lines that decode well to a message that nobody sent.

use alternant_ref_model::Code;

use super::captures::{bits_of, line, messages, noise, receive_bits};
use crate::oracle::{code, rng};

/// The bytes of a marker and a frame of `ccsds-tm-link`.
const PERIOD: usize = 259;

fn decodes(code: &Code, frame: &[bool]) -> bool {
    let sequence = code.link().unwrap().scrambler_sequence(frame.len());
    let bits: Vec<bool> = frame.iter().zip(sequence).map(|(bit, s)| bit ^ s).collect();
    let byte = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| 2 * byte + u32::from(bit));
    code.decode_frame(&bits.chunks(8).map(byte).collect::<Vec<_>>(), &[]).unwrap().is_ok()
}

#[test]
fn the_traps_are_real() {
    let (rng, code) = (&mut rng(1), code("ccsds-tm-link"));
    let bits = line(&code, &messages(rng, &code, 2));
    assert!(decodes(&code, &bits[8 * 7..][..8 * 255]), "a slip of three bytes");
    assert!(decodes(&code, &bits[32..][..8 * 255].iter().map(|bit| !bit).collect::<Vec<_>>()));
    assert!(decodes(&code, &[false; 8 * 255]), "a dead line");
}

#[test]
fn a_slip_of_whole_bytes_gives_no_wrong_message() {
    let rng = &mut rng(2);
    for (keys, period, frames) in [
        ("ccsds-tm-link", PERIOD, 0..3),
        ("ccsds-tm-link:interleave=2", 514, 1..2),
        ("ccsds-rs-255-223:sync=0xe4", 256, 4..5),
    ] {
        let code = code(keys);
        let sent = messages(rng, &code, frames.end * 2 + 1);
        let clean = line(&code, &sent);
        let places = (0..22).chain(period - 18..period);
        for (frame, place) in frames.flat_map(|f| places.clone().map(move |place| (f, place))) {
            for (lost, gained) in [(1, 0), (2, 0), (5, 0), (0, 2), (0, 6)] {
                let at = 8 * (frame * period + place);
                let bits =
                    [&clean[..at], &noise(rng, 8 * gained), &clean[at + 8 * lost..]].concat();
                let case = format!("{keys}, frame {frame}, byte {place}, -{lost}, +{gained}");
                let good = receive_bits(&code, &bits).good_among(&sent, &case);
                let mut untouched = (0..frame).chain(frame + 2..sent.len());
                assert!(untouched.all(|i| good.contains(&i)), "{case}: {good:?}");
            }
        }
    }
}

#[test]
fn nor_does_one_in_the_last_frame_or_inside_an_interleaver() {
    let rng = &mut rng(3);
    let plain = code("ccsds-tm-link");
    let sent = messages(rng, &plain, 3);
    let clean = line(&plain, &sent);
    for (place, lost, gained) in (5..18).flat_map(|place| [(place, 2, 0), (place, 0, 3)]) {
        let at = 8 * (2 * PERIOD + place);
        let parts =
            [&clean[..at], &noise(rng, 8 * gained), &clean[at + 8 * lost..], &noise(rng, 99)];
        let case = format!("byte {place}, -{lost}, +{gained}");
        assert_eq!(receive_bits(&plain, &parts.concat()).good_among(&sent, &case), [0, 1]);
    }

    let interleaved = code("ccsds-tm-link:convolutional=[7,37]");
    let sent = messages(rng, &interleaved, 24);
    let clean = line(&interleaved, &sent);
    for at in (0..PERIOD).step_by(5).map(|place| 8 * (12 * PERIOD + place)) {
        let bits = [&clean[..at], &clean[at + 8 * 7..]].concat();
        let good = receive_bits(&interleaved, &bits).good_among(&sent, &format!("bit {at}"));
        assert!((0..5).chain(14..24).all(|i| good.contains(&i)), "bit {at}: {good:?}");
    }
}

#[test]
fn a_change_of_polarity_gives_no_wrong_message() {
    let rng = &mut rng(4);
    for (keys, period, count, frames) in
        [("ccsds-tm-link", PERIOD, 5, 0..3), ("rs:n=255,k=188,packets=dvb", 255, 30, 7..12)]
    {
        let code = code(keys);
        let sent = messages(rng, &code, count);
        let clean = line(&code, &sent);
        let step = if count == 5 { 4 } else { 52 };
        let places = (0..200).chain(8 * period - 160..8 * period).step_by(step);
        for (frame, place) in frames.flat_map(|f| places.clone().map(move |place| (f, place))) {
            let mut bits = clean.clone();
            bits[8 * frame * period + place..].iter_mut().for_each(|bit| *bit ^= true);
            let case = format!("{keys}, frame {frame}, bit {place}");
            let good = receive_bits(&code, &bits).good_among(&sent, &case);
            assert!(good.len() >= if count == 5 { 4 } else { 13 }, "{case}: {good:?}");
        }
    }
}

#[test]
fn a_dead_or_idle_line_gives_no_message() {
    let rng = &mut rng(5);
    for keys in ["ccsds-tm-link", "ccsds-rs-255-223:sync=[0x1a,0xcf,0xfc,0x1d]", "dvb-link"] {
        let code = code(keys);
        let sent = messages(rng, &code, 60);
        let (clean, period) = (line(&code, &sent), if keys == "dvb-link" { 204 } else { PERIOD });
        for (byte, place) in
            [0, 0xff, 0x55].into_iter().flat_map(|b| [0, 4, 9, 100].map(|p| (b, p)))
        {
            for length in [3 * period, 4 * period - place - 5, 25 * period] {
                let mut bits = clean.clone();
                let dead = bits_of(&vec![byte; length]);
                bits[8 * (15 * period + place)..][..dead.len()].copy_from_slice(&dead);
                let case = format!("{keys}, {length} of {byte:#x} from {place}");
                let good = receive_bits(&code, &bits).good_among(&sent, &case);
                assert!((0..4).chain(41..60).all(|i| good.contains(&i)), "{case}: {good:?}");
            }
        }
    }
}

#[test]
fn the_zeros_of_a_new_interleaver_are_no_message() {
    let rng = &mut rng(6);
    for (keys, period, marker) in
        [("dvb-link", 204, 0x47), ("ccsds-rs-255-223:sync=0xe4,convolutional=[32,8]", 256, 0xe4)]
    {
        let code = code(keys);
        let sent = messages(rng, &code, 9);
        // The noise has a marker just one period before the line.
        let chance = [bits_of(&[marker]), noise(rng, 8 * (period - 1))].concat();
        for before in [vec![false; 8 * 40 * period], [noise(rng, 999), chance].concat()] {
            let got = receive_bits(&code, &[before, line(&code, &sent)].concat());
            assert!(got.messages == sent && got.is_all_good(), "{keys}: {:?}", got.verdicts);
        }
    }
}

#[test]
fn a_lost_packet_does_not_give_its_neighbours_the_wrong_dispersal() {
    let rng = &mut rng(7);
    for (keys, touched) in [("dvb-link", 11), ("dvb-rs-204-188:packets=dvb", 8)] {
        let code = code(keys);
        let sent = messages(rng, &code, 56);
        let clean = line(&code, &sent);
        for (packet, lost) in (24..32).flat_map(|packet| [1, 3, 8].map(|lost| (packet, lost))) {
            for at in [0, 50, 190].map(|byte| 8 * (204 * packet + byte)) {
                let bits = [&clean[..at], &clean[at + 8 * 204 * lost..]].concat();
                let case = format!("{keys}, {lost} from bit {at}");
                let good = receive_bits(&code, &bits).good_among(&sent, &case);
                let resumes = packet + lost + if keys == "dvb-link" { 1 } else { 8 };
                let mut untouched = (0..packet - touched).chain(resumes..56);
                assert!(untouched.all(|i| good.contains(&i)), "{case}: {good:?}");
            }
        }
    }
}
