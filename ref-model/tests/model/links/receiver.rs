//! The receiver gives every whole frame of a capture.

use alternant_ref_model::Verdict;

use super::captures::{
    burst, capture, line, messages, noise, receive, receive_bits, receive_in_pieces,
};
use crate::oracle::{code, rng};

const DVB_BITS: usize = 8 * 204;
const CCSDS_BITS: usize = 8 * 259;

#[test]
fn a_single_frame_is_found_at_any_bit_and_in_either_polarity() {
    let rng = &mut rng(1);
    for code in ["dvb-link", "ccsds-tm-link", "rs:n=15,k=11,sync=0xe4"].map(code) {
        let sent = messages(rng, &code, 1);
        for (shift, inverted) in (0..20).flat_map(|shift| [(shift, false), (shift, true)]) {
            let bits = [noise(rng, shift), line(&code, &sent)].concat();
            let got = receive(&code, &capture(&code, &bits, inverted));
            assert!(got.messages == sent && got.is_all_good(), "{code:?}, {shift}");
            assert_eq!((got.locks, got.losses), (vec![(shift as u64, inverted)], vec![]));
        }
    }
}

#[test]
fn a_part_of_a_line_gives_the_frames_that_are_whole_in_it() {
    let rng = &mut rng(2);
    for (keys, period, delay) in
        [("dvb-link", DVB_BITS, 11 * DVB_BITS), ("ccsds-tm-link", CCSDS_BITS, 0)]
    {
        let code = code(keys);
        let sent = messages(rng, &code, 24);
        let bits = line(&code, &sent);
        for (first, count) in (1..10).flat_map(|first| [1, 2, 9].map(|count| (first, count))) {
            let part = &bits[first * period - 77 * first..(first + count) * period + delay + 50];
            let got = receive_bits(&code, part);
            assert!(got.messages == sent[first..first + count], "{keys}, {first}, {count}");
            assert!(got.is_all_good() && got.losses.is_empty(), "{keys}, {first}, {count}");
        }
    }
}

#[test]
fn the_longest_burst_is_corrected_wherever_it_lies() {
    let rng = &mut rng(3);
    for (keys, count, length, step) in [("ccsds-tm-link", 3, 16, 1), ("dvb-link", 10, 96, 13)] {
        let code = code(keys);
        let sent = messages(rng, &code, count);
        let clean = line(&code, &sent);
        for start in (0..=clean.len() / 8 - length).step_by(step) {
            for complements in [false, true] {
                let mut bits = clean.clone();
                burst(rng, &mut bits[8 * start..][..8 * length], complements);
                let got = receive_bits(&code, &bits);
                assert!(
                    got.messages == sent,
                    "{keys}, {start}, {complements}: {:?} {:?} {:?}",
                    got.verdicts,
                    got.locks,
                    got.losses
                );
                // This one burst looks like a change of polarity before the last frame.
                let is_ambiguous = complements && start + length == 2 * 259 + 4 && length == 16;
                assert_eq!(got.is_all_good(), !is_ambiguous, "{keys}, {start}, {complements}");
            }
        }
    }
}

#[test]
fn the_lock_lasts_through_damaged_markers() {
    let rng = &mut rng(4);
    for (keys, period, marker) in [("dvb-link", DVB_BITS, 8), ("ccsds-tm-link", CCSDS_BITS, 32)] {
        let code = code(keys);
        let sent = messages(rng, &code, 60);
        let mut bits = line(&code, &sent);
        for frame in (0..3).chain(10..40).chain(57..60) {
            bits[frame * period..][..marker].iter_mut().step_by(3).for_each(|bit| *bit ^= true);
        }
        let got = receive_bits(&code, &bits);
        assert!(got.messages == sent && got.is_all_good() && got.losses.is_empty(), "{keys}");
    }
}

#[test]
fn a_copy_of_the_marker_in_every_frame_does_not_take_the_lock() {
    let (rng, code) = (&mut rng(5), code("ccsds-rs-255-223:sync=[0x1a,0xcf,0xfc,0x1d]"));
    // Near the start of a frame, what follows the copy decodes too, since the code is cyclic.
    for place in [0, 3, 100, 219] {
        let mut sent = messages(rng, &code, 12);
        sent.iter_mut()
            .for_each(|m| m[place..place + 4].copy_from_slice(&[0x1a, 0xcf, 0xfc, 0x1d]));
        for wipes_marker in [false, true] {
            let mut bits = line(&code, &sent);
            bits[CCSDS_BITS..][..32].iter_mut().for_each(|bit| *bit &= !wipes_marker);
            let got = receive_bits(&code, &bits[13..]);
            assert!(got.messages == sent[1..] && got.is_all_good(), "{place}, {wipes_marker}");
        }
    }
}

#[test]
fn a_slip_costs_the_frames_that_it_touches_and_is_reported() {
    let rng = &mut rng(6);
    for (keys, period, touched) in [("dvb-link", DVB_BITS, 12), ("ccsds-tm-link", CCSDS_BITS, 1)] {
        let code = code(keys);
        let sent = messages(rng, &code, 45);
        let (clean, at) = (line(&code, &sent), 20 * period + 900);
        for (lost, gained, flips) in
            [(1, 0, false), (0, 5, false), (96, 0, true), (0, 0, true), (0, 40_000, false)]
        {
            let rest = clean[at + lost..].iter().map(|bit| bit ^ flips).collect();
            let bits = [clean[..at].to_vec(), noise(rng, gained), rest].concat();
            let case = format!("{keys}, {lost}, {gained}, {flips}");
            let got = receive_bits(&code, &bits);
            let good = got.good_among(&sent, &case);
            assert!((0..21 - touched).chain(21..45).all(|i| good.contains(&i)), "{case}: {good:?}");
            assert_eq!((got.locks.len(), got.locks[1].1), (2, flips), "{case}");
            let [loss] = got.losses[..] else { panic!("{case}: {:?}", got.losses) };
            assert!(loss.abs_diff(at as u64) <= period as u64, "{case}: {loss}");
            assert_eq!(receive_in_pieces(&code, &capture(&code, &bits, false), 100), got);
        }
    }
}

#[test]
fn noise_around_a_line_adds_no_frame() {
    let rng = &mut rng(7);
    for code in ["dvb-link", "ccsds-tm-link", "ccsds-tm-link:convolutional=[5,30]"].map(code) {
        assert_eq!(receive_bits(&code, &noise(rng, 400_000)).locks, []);
        let sent = messages(rng, &code, 10);
        for around in [noise(rng, 30_000), vec![false; 30_000], vec![true; 30_000]] {
            let got = receive_bits(&code, &[&around[..], &line(&code, &sent), &around].concat());
            assert!(got.messages == sent && got.is_all_good(), "{code:?}: {:?}", got.verdicts);
        }
    }
}

#[test]
fn a_failed_packet_has_its_sync_byte_and_its_error_indicator() {
    let (rng, code) = (&mut rng(8), code("dvb-rs-204-188:packets=dvb"));
    let sent = messages(rng, &code, 20);
    for failed in 0..20 {
        let mut bits = line(&code, &sent);
        bits[failed * DVB_BITS + 80..][..80].iter_mut().for_each(|bit| *bit ^= true);
        let mut expected = sent.clone();
        expected[failed][1] |= 0x80;
        expected[failed][10..20].iter_mut().for_each(|byte| *byte ^= 0xff);
        let got = receive_bits(&code, &bits);
        assert!(got.messages == expected, "{failed}");
        let verdict = |i| if i == failed { Verdict::Failed } else { Verdict::Good };
        assert_eq!(got.verdicts, (0..20).map(verdict).collect::<Vec<_>>());
    }
}

#[test]
fn messages_of_zeros_come_back_without_a_scrambler() {
    let rng = &mut rng(9);
    for keys in ["sync=0xe4", "sync=[0xeb,0x90]", "sync=0xe4,convolutional=[8,32]"] {
        let code = code(&format!("ccsds-rs-255-223:{keys}"));
        for count in [1, 9] {
            let sent = vec![vec![0; 223]; count];
            let bits = [noise(rng, 3), line(&code, &sent)].concat();
            let got = receive_bits(&code, &bits);
            assert!(got.messages == sent && got.is_all_good(), "{keys}, {count}");
        }
    }
}
