//! `identify`, and the search of `presets`.

use std::io::Write;
use std::process::Stdio;

use sha2::{Digest, Sha256};

use crate::Desk;

/// Bytes that look random.
fn data(length: usize) -> Vec<u8> {
    (0u32..).flat_map(|i| Sha256::digest(i.to_le_bytes())).take(length).collect()
}

#[test]
fn its_first_line_decodes_the_image() {
    let desk = Desk::new();
    desk.write("data", data(8 * 64));
    desk.ok("encode bch:field_poly=0x481,k=512,t=4,invert=true data -o image --format raw");
    let mut image = desk.bytes("image");
    image.iter_mut().step_by(50).for_each(|byte| *byte ^= 4);
    desk.write("image", image);
    let (stdout, stderr) = desk.run(0, "identify image --data 64 --ecc 5 --format raw");
    assert_eq!(stdout, "bch:m=10,field_poly=0x481,k=512,t=4,invert=true\n");
    assert!(stderr.contains("8 of 8 blocks, correcting 12") && stderr.contains("sure"), "{stderr}");
    desk.ok(&format!("decode {} image -o back --format raw --message-only", stdout.trim()));
    assert_eq!(desk.bytes("back"), desk.bytes("data"));
}

#[test]
fn no_fit_is_status_1_and_says_why() {
    let desk = Desk::new();
    let digits = hex::encode(data(60));
    let noise: String = (0..8).map(|i| format!("{}\n", &digits[15 * i..][..15])).collect();
    for (input, reason) in [
        (noise, "no description fits"),
        ("0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n".repeat(8), "cannot decide: every block is blank"),
        ("31415926535897f\n".repeat(8), "cannot decide: there is only one"),
    ] {
        let run = desk.feed("identify --data 9 --ecc 6", input);
        assert_eq!(run.text(), (1, ""));
        assert!(run.stderr.contains(reason), "{}", run.stderr);
    }
}

/// Writes `start` and then `unit` again and again, until the command closes the pipe or has taken
/// twice what it is meant to. Returns whether it closed the pipe, and standard output and error.
fn feed_endlessly(arguments: &str, start: &[u8], unit: &[u8]) -> (bool, String, String) {
    let desk = Desk::new();
    let mut command = desk.command(&format!("identify {arguments}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut pipe, piece) = (child.stdin.take().unwrap(), unit.repeat((1 << 16) / unit.len()));
    pipe.write_all(start).unwrap();
    let is_closed = (0..1 << 15).any(|_| pipe.write_all(&piece).is_err());
    drop(pipe);
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    (is_closed, stdout, stderr)
}

#[test]
fn an_endless_input_ends() {
    let (text, raw) = ("--data 2 --ecc 2", "--data 512 --ecc 13 --format raw");
    let comment = format!("# {}\n", "x".repeat(200));
    for (arguments, unit, reasons) in [
        (raw, &[0][..], ["stopped reading", "every block is blank"]),
        (raw, &[[0; 525], [0xff; 525]].concat(), ["stopped reading", "every block is blank"]),
        (text, b"1 2 3 4\n", ["stopped reading", "only one different block"]),
        (text, comment.as_bytes(), ["stopped reading", "no whole block"]),
        (text, b"1 ", ["line 1", "longer than"]),
        (text, &[0], ["line 1", "binary data"]),
    ] {
        let (is_closed, _, stderr) = feed_endlessly(arguments, &[], unit);
        assert!(is_closed && reasons.iter().all(|reason| stderr.contains(reason)), "{stderr}");
    }
}

#[test]
fn the_samples_before_an_endless_blank_are_used() {
    let code = "bch:m=10,field_poly=0x481,k=512,t=4";
    let image = Desk::new().feed(&format!("encode {code} --format raw"), data(8 * 64)).stdout;
    let (is_closed, stdout, stderr) =
        feed_endlessly("--data 64 --ecc 5 --format raw", &image, &[0xff]);
    assert_eq!((is_closed, stdout.trim()), (true, code), "{stderr}");
}

#[test]
fn a_file_is_read_past_any_number_of_blank_blocks() {
    let (desk, code) = (Desk::new(), "bch:m=10,field_poly=0x481,k=512,t=4");
    let image = desk.feed(&format!("encode {code} --format raw"), data(8 * 64)).stdout;
    // More blank blocks than a pipe may bring, as a hole in the file.
    let mut file =
        std::fs::File::options().create(true).append(true).open(desk.path("dump")).unwrap();
    file.set_len(69 * 6_000_000).unwrap();
    file.write_all(&image).unwrap();
    assert_eq!(desk.ok("identify dump --data 64 --ecc 5 --format raw").trim(), code);
}

#[test]
fn bad_samples_are_refused() {
    let desk = Desk::new();
    for (arguments, input, cause) in [
        ("--data 0 --ecc 2", "", "--data and --ecc"),
        ("--data 18446744073709551615 --ecc 2", "", "together"),
        ("--data 2 --ecc 2", "# nothing", "no whole block"),
        ("--data 2 --ecc 2 --format raw", "abc", "no whole block"),
        ("--data 2 --ecc 2", "1 2 3 4\n1 2 3", "line 2: a block has 2 + 2 symbols, but this has 3"),
        ("--data 2 --ecc 2", "1 2 ? 4", "erasure"),
        ("--data 2 --ecc 2", "1 2 é 4", "no hexadecimal symbol"),
        ("--data 2 --ecc 2", "1 2 100000000 4", "at most 20 bits"),
    ] {
        desk.feed(&format!("identify {arguments}"), input).assert_refused(cause);
    }
}

#[test]
fn presets_are_found_by_use_name_summary_and_keys() {
    let desk = Desk::new();
    let names = |words: &str| -> Vec<String> {
        let listing = desk.ok(&format!("presets {words}"));
        listing.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
    };
    assert_eq!(names("FLASH"), ["nand-bch-512-t4", "nand-bch-512-t8", "nand-bch-1024-t24"]);
    assert_eq!(names("space bch --descriptions"), ["ccsds-bch-63-56"]);
    assert_eq!(names("0x805"), ["usb4-rs-504-480"]);
    assert!(desk.ok("presets kp4").contains("  wired links  "));
    desk.assert_refused("presets semaphore", "flash memory");
}
