//! `encode`, `decode` and `identify` of links.

use crate::Desk;

const RAW: &str = "--format raw";

/// Messages of `size` bytes that start as transport packets do, and are far from random.
fn messages(count: usize, size: usize) -> Vec<u8> {
    let byte = |i: usize| if i.is_multiple_of(size) { 0x47 } else { (i * i / 7 % 61) as u8 };
    (0..count * size).map(byte).collect()
}

fn encode(desk: &Desk, code: &str, messages: &[u8]) -> Vec<u8> {
    let run = desk.feed(&format!("encode {code} {RAW}"), messages);
    assert_eq!((run.status, &run.stderr[..]), (0, ""));
    run.stdout
}

/// The complement of a line, 3 bits later.
fn shifted_and_inverted(line: &[u8]) -> Vec<u8> {
    let padded = [&[0], line, &[0]].concat();
    padded.windows(2).map(|pair| !(pair[0] << 5 | pair[1] >> 3)).collect()
}

#[test]
fn a_file_comes_back_from_a_shifted_inverted_and_damaged_line() {
    let desk = Desk::new();
    for (code, size, line_bytes, burst) in [
        ("dvb-link", 188, 300 * 204 + 11 * 17 * 12, 96),
        ("ccsds-tm-link:interleave=5", 1115, 300 * 1279, 80),
    ] {
        let sent = messages(300, size);
        let mut line = encode(&desk, code, &sent);
        assert_eq!(line.len(), line_bytes);
        line[20_500..][..burst].iter_mut().for_each(|byte| *byte ^= 0x5a);
        let run =
            desk.feed(&format!("decode {code} {RAW} --message-only"), shifted_and_inverted(&line));
        assert!(run.status == 0 && run.stdout == sent, "{}", run.stderr);
        let counts =
            format!("frames: 300, symbols corrected: {burst}, failed: 0, losses of lock: 0");
        assert_eq!(run.stderr, format!("locked at bit 3 (byte 0), inverted\n{counts}\n"));
    }
}

#[test]
fn without_message_only_the_frames_keep_their_parity() {
    let (desk, sent) = (Desk::new(), messages(3, 223));
    let line = encode(&desk, "ccsds-tm-link", &sent);
    let frames = desk.feed(&format!("decode ccsds-tm-link {RAW}"), line).stdout;
    assert!(frames == encode(&desk, "ccsds-rs-255-223", &sent));
}

#[test]
fn a_slip_is_reported_with_its_offset_and_fails_the_run() {
    let desk = Desk::new();
    for (code, size, period) in [("dvb-link", 188, 204), ("ccsds-tm-link", 223, 259)] {
        let mut line = encode(&desk, code, &messages(40, size));
        line.remove(20 * period + 100);
        let run = desk.feed(&format!("decode {code} {RAW} --message-only"), &line);
        let (lost, found) = (21 * period, 21 * period - 1);
        let report = format!(
            "lost the lock at bit {} (byte {lost})\nlocked at bit {} (byte {found})\n",
            8 * lost,
            8 * found
        );
        assert!(run.status == 1 && run.stderr.contains(&report), "{}", run.stderr);
        assert!(run.stdout.ends_with(&messages(40, size)[21 * size..]));

        desk.write("capture", &line);
        let (_, stderr) = desk.run(1, &format!("decode {code} capture -o capture {RAW}"));
        assert!(stderr.contains("nothing was written") && desk.bytes("capture") == line);
    }
}

#[test]
fn a_capture_without_a_marker_says_so() {
    let desk = Desk::new();
    for (code, marker) in [("dvb-link", "47 or b8"), ("ccsds-tm-link", "1a cf fc 1d")] {
        let run = desk.feed(&format!("decode {code} {RAW} --message-only"), messages(30, 199));
        assert_eq!(run.text(), (1, ""));
        assert!(run.stderr.contains("no marker") && run.stderr.contains(marker), "{}", run.stderr);
    }
}

#[test]
fn data_that_the_bytes_of_a_message_leave_out_gets_a_warning() {
    // The message has 44 bits, and the complement of a codeword is a codeword.
    let code = "rs:n=15,k=11,sync=[0xe4,0x1f]";
    let desk = Desk::new();
    let clean = encode(&desk, code, &[1, 2, 3, 4, 5]);
    let complement: Vec<u8> =
        clean.iter().zip(0..).map(|(&b, i)| if i < 2 { b } else { !b }).collect();
    let run = desk.feed(&format!("decode {code} {RAW} --message-only"), complement);
    assert_eq!(run.stdout, [!1, !2, !3, !4, !5]);
    assert!(run.stderr.contains("--message-only leaves out"), "{}", run.stderr);
}

#[test]
fn what_a_link_cannot_take_is_refused() {
    let desk = Desk::new();
    let mut packets = messages(2, 188);
    packets[188] = 0x48;
    for (line, input, cause) in [
        (
            "encode dvb-link --format raw",
            &packets[..],
            "byte 188: a transport packet starts with 0x47",
        ),
        ("encode dvb-link --format raw", &packets[..100], "has 188 bytes, but this has 100"),
        ("encode dvb-link", &[], "needs --format raw"),
        ("decode dvb-link --format hex", &[], "needs --format raw"),
        ("decode dvb-link --format raw --page 188+16", &[], "--page"),
        ("encode bch:n=7,k=4,sync=1 --format raw", &[], "8 bits or more"),
        ("identify", &[], "--format raw for a capture"),
        ("identify --format raw", &[], "empty"),
    ] {
        desk.feed(line, input).assert_refused(cause);
    }
}

#[test]
fn identify_gives_a_description_that_decodes_the_capture() {
    let (desk, code) = (Desk::new(), "ccsds-tm-link:k=200,interleave=2");
    let capture = shifted_and_inverted(&encode(&desk, code, &messages(6, 400)));
    let run = desk.feed("identify --format raw", capture);
    assert_eq!(run.text(), (0, &format!("{code}\n")[..]));
    for part in
        ["marker 1a cf fc 1d every 3744 bits (468 bytes), from bit 3, inverted", "scrambler=0x1a9"]
    {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
    let run = desk.feed("identify --format raw", [0; 5000]);
    assert!(run.text() == (1, "") && run.stderr.contains("no marker"), "{}", run.stderr);
}
