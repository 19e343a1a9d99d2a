//! Published values, computed from the descriptions of their codes.

use alternant_ref_model::{Code, format_word};

use crate::oracle::{all_words, code};

pub fn example(name: &str) -> Code {
    let path = format!("{}/../examples/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    Code::from_toml(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn parameters(code: &Code) -> [usize; 3] {
    [code.n(), code.k(), code.analyze(|_, _| ()).distance.unwrap()]
}

/// Checks the counts for the weights `first`, `first + step`, .., and that no other occurs.
fn assert_spectrum(code: &Code, (first, step): (usize, usize), counts: &[u32]) {
    let listed = (first..).step_by(step).zip(counts.iter().copied());
    let expected = listed.chain([(0, 1)]).filter(|&(_, count)| count != 0);
    let expected = expected.map(|(weight, count)| (weight, count.into())).collect();
    assert_eq!(code.analyze(|_, _| ()).weights, Some(expected));
}

#[test]
fn helgerts_example() {
    let code = example("helgert-8-2-5");
    let words: Vec<String> =
        all_words(2, 2).map(|m| format_word(&code, &code.encode(&m).unwrap())).collect();
    assert_eq!(words, ["00000000", "10101111", "01011110", "11110001"]);
}

fn table_one_code(m: usize, t: usize) -> Code {
    code(&format!("helgert:m={m},mu=2,order={},w=a", 2 * t))
}

#[test]
fn helgerts_table_one() {
    let rows = [
        (8, 1, [16, 8, 5, 5]),
        (10, 1, [32, 22, 5, 11]),
        (10, 2, [32, 12, 9, 3]),
        (12, 1, [64, 52, 5, 25]),
        (12, 2, [64, 40, 9, 15]),
        (12, 3, [64, 28, 13, 5]),
        (12, 5, [64, 16, 21, 5]),
        (14, 1, [128, 114, 5, 54]),
        (14, 2, [128, 100, 9, 37]),
        (16, 1, [256, 240, 5, 113]),
    ];
    for (m, t, expected) in rows {
        let code = table_one_code(m, t);
        let analysis = code.analyze(|_, _| ());
        let found =
            [code.n(), code.k(), analysis.distance.unwrap(), analysis.dual_distance.unwrap()];
        assert_eq!(found, expected, "m = {m}, t = {t}");
    }
    for (m, t, n, k) in [(14, 3, 128, 86), (16, 2, 256, 224), (16, 3, 256, 208), (16, 4, 256, 192)]
    {
        let code = table_one_code(m, t);
        assert_eq!((code.n(), code.k()), (n, k));
    }
}

#[test]
fn helgerts_table_two() {
    let first = [
        128, 400, 816, 1887, 4000, 6948, 10464, 14316, 17440, 18389, 17216, 14450, 10464, 6756,
        4128, 2076, 736, 274, 144, 39,
    ];
    let second = [
        128, 400, 826, 1877, 3944, 7004, 10592, 14188, 17288, 18541, 17316, 14350, 10424, 6796,
        4144, 2060, 728, 282, 146, 37,
    ];
    let keys = "helgert:m=15,field_poly=0x8003,mu=3,order=2";
    assert_spectrum(&example("helgert-32-17-7"), (7, 1), &first);
    assert_spectrum(&code(&format!("{keys},w=a^5")), (7, 1), &second);
    // Extension moves each odd weight up by one, and leaves one spectrum for both.
    let merged: Vec<u32> = first.chunks(2).map(|pair| pair[0] + pair[1]).collect();
    for w in ["a", "a^5"] {
        assert_spectrum(&code(&format!("{keys},w={w},extended=true")), (8, 2), &merged);
    }
}

#[test]
fn the_step_by_step_code() {
    let code = example("helgert-32-12-9");
    let counts = [44, 78, 104, 202, 312, 463, 584, 565, 528, 457, 312, 210, 136, 57, 24, 14, 4, 1];
    assert_spectrum(&code, (9, 1), &counts);
    assert_eq!((code.n(), code.k(), code.alternant().unwrap().field().size()), (32, 12, 32));
}

#[test]
fn golay_codes() {
    let (binary, ternary) = (example("golay-binary"), example("golay-ternary"));
    assert_eq!((parameters(&binary), parameters(&ternary)), ([24, 12, 8], [12, 6, 6]));
    assert_spectrum(&binary, (8, 4), &[759, 2576, 759, 0, 1]);
    assert_spectrum(&ternary, (6, 3), &[264, 440, 24]);
    // Extension comes before expansion.
    let from_rs = code("rs:n=7,k=4,extended=true,expand_basis=[a^3,a^5,a^6]");
    assert_spectrum(&from_rs, (8, 4), &[759, 2576, 759, 0, 1]);
}

#[test]
fn goppa_and_bch_codes_that_beat_their_designed_distance() {
    assert_eq!(parameters(&example("goppa-8-4-4")), [8, 4, 4]);
    assert_eq!(parameters(&code("bch:n=31,designed_distance=8")), [31, 11, 11]);
}

#[test]
fn a_generator_matrix_is_encoded_systematically() {
    let code = code("linear:p=3,generator=[[0,2,1,1],[0,1,2,0],[0,0,0,1]]");
    assert_eq!(code.message_positions(), [1, 3]);
    assert_eq!(code.encode(&[2, 1]).unwrap(), [0, 2, 1, 1]);
    assert!(code.decode(&[0; 4], &[]).unwrap_err().to_string().contains("no decoder"));
}
