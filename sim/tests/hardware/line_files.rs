//! Given lines through the tops of a link: those made by other implementations, and some that are made to mislead.

use std::path::PathBuf;
use std::{env, fs};

use alternant_hdl_gen::{Circuit, CircuitBlock, LinePlan};
use alternant_ref_model::Transmitter;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::lines::line_plan;

/// The messages of a file, and its line.
fn file(name: &str) -> (Vec<Vec<u8>>, Vec<u8>) {
    let vectors =
        PathBuf::from(env::var_os("ALTERNANT_VECTORS").expect("ALTERNANT_VECTORS is set"));
    let text = fs::read_to_string(vectors.join(format!("../links/{name}.txt"))).unwrap();
    let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap();
    let bytes = |digits: &str| digits.trim().as_bytes().chunks(2).map(byte).collect::<Vec<_>>();
    let rows =
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('|'));
    let (messages, line): (Vec<_>, Vec<_>) =
        rows.map(|(message, line)| (bytes(message), bytes(line))).unzip();
    (messages, line.concat())
}

/// Sends `packets` at full rate, in beats of so many `bytes`. Returns the packets that come out within `rest`
/// clocks of the last beat, each with its padding and with whether it has failed.
fn through(top: &Circuit, bytes: usize, packets: &[Vec<u8>], rest: usize) -> Vec<(Vec<u8>, bool)> {
    let find = |name: &str| top.ports().iter().position(|port| port.name == name);
    let port = |name: &str| find(name).unwrap();
    let beat = |packet: &'_ Vec<u8>, at: usize| {
        let data = packet[at..]
            .iter()
            .take(bytes)
            .rev()
            .fold(0, |data, &byte| data << 8 | u32::from(byte));
        (data, at + bytes >= packet.len())
    };
    let mut beats = packets
        .iter()
        .flat_map(|own| (0..own.len()).step_by(bytes).map(|at| beat(own, at)))
        .peekable();
    let (mut block, mut output, mut packet) = (CircuitBlock::new(top, 1), Vec::new(), Vec::new());
    block.set(port("aresetn"), &[0]);
    block.settle();
    block.tick();
    block.set(port("aresetn"), &[1]);
    block.set(port("m_axis_tready"), &[1]);
    let mut idle = 0;
    while idle < rest {
        let (data, last) = beats.peek().copied().unwrap_or_default();
        for (name, value) in
            [("tdata", data), ("tlast", last.into()), ("tvalid", beats.peek().is_some().into())]
        {
            block.set(port(&format!("s_axis_{name}")), &[value]);
        }
        block.settle();
        let is_high = |name| find(name).is_some_and(|port| block.get(port)[0] & 1 == 1);
        idle = if is_high("s_axis_tready") && beats.next().is_some() { 0 } else { idle + 1 };
        if is_high("m_axis_tvalid") {
            packet.extend(&block.get(port("m_axis_tdata"))[0].to_le_bytes()[..bytes]);
            if is_high("m_axis_tlast") {
                output.push((std::mem::take(&mut packet), is_high("m_axis_tuser")));
            }
        }
        block.tick();
    }
    output
}

/// `line` after so many bits of something else.
fn shifted(line: &[u8], bits: usize) -> Vec<u8> {
    let padded = [&vec![0x6c; 1 + bits / 8], line, &[0]].concat();
    padded
        .windows(2)
        .map(|pair| (u16::from_be_bytes([pair[0], pair[1]]) >> (bits % 8)) as u8)
        .collect()
}

/// The receiver may lose the first `lost` messages, and the last `held` are still in the interleaver. It
/// corrects a `burst` of so many bytes.
fn assert_link(plan: &LinePlan, name: &str, [lost, held, burst]: [usize; 3], shifts: &[usize]) {
    let ((messages, line), bytes) = (file(name), plan.line_bits() / 8);
    let (period, rest) = (line.len() / messages.len(), 3 * plan.core().decoder_latency() + 1000);
    let sent = through(&plan.encoder().unwrap(), bytes, &messages, rest);
    let sent: Vec<_> = sent.into_iter().flat_map(|(bytes, _)| bytes).collect();
    assert!(sent.len() + period > line.len() && sent == line[..sent.len()]);
    assert_eq!(line.len() % bytes == 0, sent.len() == line.len());

    let (receiver, whole) = (plan.decoder().unwrap(), &messages[..messages.len() - held]);
    for (turn, &shift) in shifts.iter().enumerate() {
        let mut hit = line.clone();
        // The first burst covers a marker.
        let start = (lost + 1) * period - burst / 2 + turn * period / 3;
        hit[start..][..burst].iter_mut().for_each(|byte| *byte = !*byte);
        let polarity = if turn % 2 == 0 { 0xff } else { 0 };
        let received: Vec<_> =
            shifted(&hit, shift).into_iter().map(|byte| byte ^ polarity).collect();
        let output = through(&receiver, bytes, &[received], rest);
        assert!(
            (whole.len() - lost..=whole.len()).contains(&output.len()),
            "{} came out",
            output.len()
        );
        for ((packet, failed), message) in output.iter().rev().zip(whole.iter().rev()) {
            assert!(!failed && packet.starts_with(message), "shifted by {shift} bits");
        }
    }
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn the_dvb_line_of_gnu_radio() {
    assert_link(&line_plan("dvb-link", |_| {}), "dvb-link", [24, 11, 96], &[0, 3, 13]);
}

#[test]
#[ignore = "needs ALTERNANT_VECTORS"]
fn the_ccsds_line_of_gr_satellites() {
    for (bus, shifts) in [(None, [5]), (Some(32), [27])] {
        let plan = line_plan("ccsds-tm-link:interleave=5", |options| options.bus = bus);
        assert_link(&plan, "ccsds-tm-link", [3, 0, 80], &shifts);
    }
}

/// Random messages for `plan`, and their line.
fn random_line(plan: &LinePlan, count: usize, fill: impl Fn(&mut [u8])) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (mut rng, mut transmitter) =
        (ChaCha8Rng::seed_from_u64(1), Transmitter::new(plan.code()).unwrap());
    let mut message = |_| (0..plan.code().k()).map(|_| rng.random()).collect::<Vec<u8>>();
    let mut messages: Vec<_> = (0..count).map(&mut message).collect();
    messages.iter_mut().for_each(|message| fill(message));
    let line = messages.iter().flat_map(|own| transmitter.send_bytes(own).unwrap()).collect();
    (messages, line)
}

/// The messages that the receiver calls good.
fn good(plan: &LinePlan, line: &[u8]) -> Vec<Vec<u8>> {
    let output = through(&plan.decoder().unwrap(), 1, &[line.to_vec()], 1500);
    output.into_iter().filter(|(_, failed)| !failed).map(|(packet, _)| packet).collect()
}

/// Any one symbol over and over is a word of this code, and so is the scrambler's sequence.
#[test]
fn an_idle_line_is_no_message() {
    let plan = line_plan("ccsds-tm-link", |_| {});
    let (messages, mut line) = random_line(&plan, 8, |_| {});
    line[3 * 259..4 * 259].fill(0x55);
    line[5 * 259 + 4..6 * 259].fill(0);
    line[5 * 259 + 100] = 1;
    assert!(good(&plan, &line).iter().eq([1, 2, 4, 6, 7].map(|number| &messages[number])));
}

#[test]
fn a_copy_of_one_symbol_of_the_marker_does_not_keep_the_branches() {
    let plan = line_plan("rs:m=8,n=20,k=12,sync=[0x1a,0xcf,0xfc,0x1d],convolutional=[4,1]", |_| {});
    let (messages, line) = random_line(&plan, 40, |message| message[5] = 0x1a);
    let good = good(&plan, &line[2..]);
    assert!(
        (15..32).contains(&good.len()) && good.iter().all(|own| messages.contains(own)),
        "{}",
        good.len()
    );
}

#[test]
fn a_lost_packet_and_an_error_in_a_sync_byte_give_no_wrong_packet() {
    let plan = line_plan("dvb-link", |_| {});
    let (messages, mut line) = random_line(&plan, 60, |message| message[0] = 0x47);
    line[32 * 204] ^= 0x10;
    line.drain(25 * 204 + 50..26 * 204 + 50);
    let good = good(&plan, &line);
    assert!(good.len() >= 12 && good.iter().all(|own| messages.contains(own)));
}

#[test]
fn a_copy_of_the_marker_in_every_frame_does_not_keep_the_lock() {
    let plan = line_plan("rs:m=8,n=40,k=24,sync=[0x1a,0xcf,0xfc,0x1d]", |_| {});
    let copy = |message: &mut [u8]| message[16..20].copy_from_slice(&[0x1a, 0xcf, 0xfc, 0x1d]);
    let (messages, line) = random_line(&plan, 20, copy);
    // The line starts behind the first true marker, so the receiver locks to the copy and loses more than two.
    let good = good(&plan, &line[6..]);
    assert!((10..18).contains(&good.len()) && messages.ends_with(&good), "{}", good.len());
}
