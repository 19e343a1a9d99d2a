//! What a datasheet says of its code and its cores, taken from its text alone.

mod encoder;
mod memory;
mod sheet;

use alternant_ref_model::{ByteCodec, Code};

use self::encoder::Encoder;
use self::sheet::{Sheet, cells};
use crate::bundle::generate;
use crate::generate::tree;
use crate::{Desk, SMALL};

/// Numbers below `limit` in no pattern.
fn scattered(seed: u64, limit: u32) -> impl Iterator<Item = u32> {
    let next = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(2).map(move |state| (state >> 33) as u32 % limit)
}

/// The encoder that `section` describes gives the model's frames, and its bytes if it has any.
fn assert_describes(sheet: &Sheet, section: &str, description: &str) {
    let code: Code = description.parse().unwrap();
    let encoder = Encoder::new(sheet.section(section), sheet.number("bits of a symbol").unwrap());
    for seed in 0..2 {
        let message: Vec<_> =
            scattered(seed, 1 << encoder.data_bits).take(encoder.message_length()).collect();
        assert_eq!(encoder.frame(&message), code.encode_frame(&message).unwrap(), "{description}");
    }
    let is_stream = sheet.text.contains("`s_axis_tdata`");
    if let Some(codec) = ByteCodec::new(&code).ok().filter(|_| is_stream) {
        let data: Vec<_> =
            scattered(3, 256).take(encoder.data_bytes()).map(|byte| byte as u8).collect();
        assert_eq!(encoder.block(&data), codec.encode(&data).unwrap(), "{description}");
    }
}

fn assert_all_described(cores: &[&str]) {
    for core in cores {
        assert_describes(&Sheet::of(&generate(core)), "The code", core.split(' ').next().unwrap());
    }
}

#[test]
fn an_encoder_follows_from_the_roots_of_a_cyclic_code() {
    assert_all_described(&[
        "ccsds-rs-255-223",
        "rs:m=5,n=20,k=15,first_root=-3,root_step=-2",
        "rs:m=8,field_poly=0x11b,primitive_element=5,n=12,k=8",
        "rs:m=6,n=20,k=16,root_step=3,first_root=25",
        "rs:m=4,n=15,k=11,extended=true",
        "rs:m=4,n=12,k=8,first_root=0,extended=true,invert=true",
        "rs:m=2,n=2,k=1,extended=true",
        "bch:m=6,t=3,n=50",
        "bch:m=5,t=2,extended=true,invert=true",
        "bch:m=4,q=4,t=2",
        "bch:m=4,q=4,t=2,extended=true",
    ]);
}

#[test]
fn an_encoder_follows_from_the_locators_of_the_other_families() {
    assert_all_described(&[
        "goppa:m=5,locators=all,goppa_poly=random,t=3",
        "goppa:m=4,locators=all,goppa_poly=[a^3,1,1],extended=true",
        "goppa:m=4,locators=all,goppa_poly=random,t=2 --programmable",
        "alternant:m=4,q=4,locators=all,checks=3",
        "grs:m=4,locators=all,multipliers=[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,7],k=10,parity_at=3",
        "srivastava:m=5,locators=all,poles=[1,a],order=2",
        "gbch:m=4,n=15,p_poly=[1],g_poly=[a^3,1,1]",
        "helgert:m=15,mu=3,order=2,w=a",
    ]);
}

#[test]
fn an_encoder_follows_every_frame_key() {
    assert_all_described(&[
        "ccsds-rs-255-239:k=20,interleave=3,parity_mask=0x35",
        "cd-c2-rs-28-24",
        "ccsds-bch-63-56",
        "rs:m=5,n=20,k=12,parity_at=4,punctured=[5,8],parity_mask=[1,2,3,4,5,6],invert=true",
        "rs:m=10,n=20,k=16,data_bits=8,invert=true,bit_order=lsb-first,interleave=2",
        "rs:m=4,n=15,k=9,extended=true,parity_at=0,radius=1",
        "bch:m=5,t=2,parity_at=2,invert=true",
        "bch:m=6,k=32,t=2,invert=true,bit_order=[3,2,1,0,7,6,5,4] --parallel 8 --bytes",
    ]);
}

#[test]
fn units_and_memory_cores_describe_their_code_too() {
    assert_all_described(&[
        "ccsds-rs-255-239:k=20 --unit syndrome",
        "rs:m=4,n=15,k=11 --unit multiplier",
        "rs:m=8,n=10,k=8,parity_mask=7 --memory",
        "bch:k=32,t=2,extended=true --memory",
    ]);
}

#[test]
fn each_code_of_a_set_has_its_own_description() {
    let codes =
        ["ccsds-rs-255-239:k=9", "rs:m=8,n=30,k=26,parity_mask=9", "qr-rs-26-16:punctured=[20]"];
    let desk = generate(&codes.join(" "));
    for (number, code) in codes.iter().enumerate() {
        assert_describes(&Sheet::of(&desk), &format!("Code {number}:"), code);
    }
}

#[test]
fn long_lists_are_in_files_that_the_datasheet_names() {
    let code = "goppa:m=11,locators=random,n=1100,goppa_poly=random,t=2";
    let desk = generate(&format!("{code} --unit multiplier"));
    assert_eq!(desk.read("out/tables/locators.hex").lines().count(), 1100);
    assert_describes(&Sheet::of(&desk), "The code", code);
}

#[test]
fn a_syndrome_unit_gives_its_transform() {
    let desk =
        generate("alternant:m=4,locators=all,checks=2,transform=[[1,2],[3,4]] --unit syndrome");
    assert_eq!(Sheet::of(&desk).numbers("Transform"), [1, 2, 3, 4]);
}

#[test]
fn the_ccsds_datasheet_has_the_numbers_of_the_standard() {
    let desk = generate("ccsds-rs-255-223");
    let sheet = Sheet::of(&desk);
    let cells = ["primitive element α", "first root b", "root step s", "consecutive roots r"];
    assert_eq!(cells.map(|key| sheet.cell(key)), ["0x2", "112", "11", "32"].map(Some));
    // The coefficients are 1, α^249, α^59 and so on, and read the same from both ends.
    let g = sheet.numbers("Generator polynomial");
    assert!(g.len() == 33 && g[..3] == [0x01, 0x5b, 0x7f] && g.iter().eq(g.iter().rev()), "{g:x?}");
    let rows = sheet.table("bit | symbol to element");
    let matrix =
        |column: usize| rows.iter().map(move |row| u8::from_str_radix(row[column], 2).unwrap());
    assert!(matrix(1).eq([0xc5, 0x42, 0x2e, 0xfd, 0xf0, 0x79, 0xac, 0xcc]), "{rows:?}");
    assert!(matrix(2).eq([0x8d, 0xef, 0xec, 0x86, 0xfa, 0x99, 0xaf, 0x7b]), "{rows:?}");
}

#[test]
fn the_field_of_the_multipliers_is_that_of_the_verilog() {
    for (core, is_copy) in
        [("ccsds-rs-255-223", true), ("ccsds-rs-255-223 --unit key-equation", false)]
    {
        let desk = generate(core);
        let sheet = Sheet::of(&desk);
        assert!(sheet.cell("the code's field").unwrap().contains("0x187"));
        let cell = sheet.cell("field of the multipliers in the Verilog").unwrap();
        let poly = &cell.split_once("polynomial ").unwrap().1[..5];
        assert_eq!([cell.contains("isomorphic copy"), poly != "0x187"], [is_copy; 2], "{cell}");
        let files = tree(&desk.path("out/rtl")).into_iter();
        let mut multipliers = files.filter(|(path, _)| path.to_string_lossy().contains("mul"));
        assert!(
            multipliers.any(|(_, text)| String::from_utf8(text).unwrap().contains(poly)),
            "{cell}"
        );
    }
}

#[test]
fn the_memories_are_those_that_the_verilog_declares() {
    let desk = generate("rs:m=8,n=90,k=86 --parallel 3");
    let section = Sheet::of(&desk).section("Memories");
    let decoder = section.text.split_once("`link_decoder` holds").unwrap().1;
    let rows = section.text.lines().filter(|line| line.starts_with("| `")).map(cells);
    let rows: Vec<_> = rows.collect();
    assert!(decoder.contains("| ROM |") && decoder.contains("| block RAM |"), "{decoder}");
    for row in &rows {
        let [depth, width] = [row[4], row[5]].map(|cell| cell.parse::<usize>().unwrap());
        let verilog = desk.read(&format!("out/rtl/{}.v", row[1]));
        let last = match row[2] {
            "ROM" => format!("'d{}:", depth - 1),
            _ => format!("[0:{}]", depth - 1),
        };
        let sizes = [format!("[{}:0]", width - 1), last];
        assert!(sizes.iter().all(|size| verilog.contains(size)), "{row:?}");
    }
    for (path, text) in tree(&desk.path("out/rtl")) {
        let module = path.file_stem().unwrap().to_str().unwrap();
        let text = String::from_utf8(text).unwrap();
        let has_array = text.lines().any(|line| line.contains("reg ") && line.contains(" [0:"));
        assert!(!has_array || rows.iter().any(|row| row[1] == module), "{module}");
    }
}

#[test]
fn every_datasheet_names_the_licence() {
    for core in [SMALL, "rs:m=4,t=1..2", "rs:m=4,t=1 --unit chien", "hsiao:k=8 --memory"] {
        let desk = generate(core);
        assert!(Sheet::of(&desk).section("Licence").text.contains(env!("CARGO_PKG_LICENSE")));
    }
}

#[test]
fn a_stream_says_which_errors_are_always_flagged() {
    for (core, promise) in [
        // The distances are 5, 7 and 6, and 6 again after puncturing.
        (SMALL, "does not promise that a word with 3 wrong symbols is flagged"),
        ("rs:m=4,n=15,k=9,radius=1", "Every word with 2 to 5 wrong symbols is detected"),
        ("bch:m=5,t=2,extended=true", "Every word with 3 wrong bits is detected"),
        ("rs:m=4,t=1 rs:m=4,k=9,punctured=[14]", "Every word with 3 wrong symbols is detected"),
    ] {
        let desk = generate(core);
        assert!(Sheet::of(&desk).text.contains(promise), "{core}");
    }
}

#[test]
fn the_datasheet_of_a_secret_key_holds_none_of_it() {
    let desk = Desk::new();
    desk.write("key", include_bytes!("../../release_1/data/mceliece/test.key"));
    desk.ok("generate key --unit multiplier -o out");
    let section = Sheet::of(&desk).section("The code").text;
    assert!(section.contains("`alternant table KEY`") && section.len() < 2000, "{section}");
    assert!(!section.contains("```") && !desk.path("out/tables").exists());
}
