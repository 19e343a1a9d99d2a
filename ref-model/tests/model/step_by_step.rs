//! The decoder of Omidyar and Helgert.

use crate::known_values::example;
use crate::oracle::{all_words, code, damage, random_codeword, rng};

/// Calls `visit` with the word after every way to flip up to `most` digits from `start` on.
fn patterns(word: &mut [u32], start: usize, most: usize, visit: &mut impl FnMut(&[u32], usize)) {
    visit(word, most);
    for i in (start..word.len()).filter(|_| most > 0) {
        word[i] ^= 1;
        patterns(word, i + 1, most - 1, visit);
        word[i] ^= 1;
    }
}

#[test]
fn corrects_every_pattern_of_up_to_four_errors() {
    let code = example("helgert-32-12-9");
    let decoder = code.step_by_step().unwrap();
    let sent = random_codeword(&mut rng(1), &code);
    let mut count = 0;
    patterns(&mut sent.clone(), 0, 4, &mut |word, unused| {
        let syndrome = decoder.syndrome(word);
        assert!((1..=4).all(|v| (decoder.determinant(v, syndrome) != 0) == (v <= 4 - unused)));
        assert_eq!(code.decode_step_by_step(word).unwrap().unwrap().codeword, sent);
        let position = count % 32;
        assert_eq!(code.decode_positions(word, &[position]).unwrap(), [sent[position]]);
        count += 1;
    });
    assert_eq!(count, 41_449);
}

#[test]
fn agrees_with_berlekamp_past_the_radius() {
    let small = code("helgert:m=8,mu=2,order=2,w=a^7,invert=true");
    for word in all_words(2, 16).step_by(7) {
        assert_eq!(small.decode_step_by_step(&word), small.decode(&word, &[]));
    }
    let mut rng = rng(2);
    let shortened = code("helgert:m=15,mu=3,order=2,w=a,locators=all,n=20,multipliers=a^1057");
    for code in [example("helgert-32-17-7"), example("helgert-32-12-9"), shortened] {
        for errors in (0..12).cycle().take(1500) {
            let sent = random_codeword(&mut rng, &code);
            let (word, _) = damage(&mut rng, 2, &sent, (errors, 0));
            assert_eq!(code.decode_step_by_step(&word), code.decode(&word, &[]));
        }
    }
}

#[test]
fn the_second_determinant_is_that_of_the_papers_first_figure() {
    let code = example("helgert-32-12-9");
    let decoder = code.step_by_step().unwrap();
    let c = decoder.w() ^ decoder.field().inv(12345);
    assert_eq!(decoder.determinant(2, 12345), c ^ decoder.field().pow(c, 32));
}

#[test]
fn other_codes_are_refused() {
    for keys in [
        "bch:n=15,t=2",
        "helgert:m=10,mu=2,order=4,w=a",
        "helgert:m=8,mu=2,order=2,w=a,extended=true",
    ] {
        assert!(code(keys).step_by_step().unwrap_err().to_string().contains("order = 2"));
    }
}
