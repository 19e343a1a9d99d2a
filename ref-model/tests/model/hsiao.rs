//! Hsiao's codes against their definition.

use std::collections::HashSet;

use alternant_ref_model::Code;

use crate::oracle::{all_words, code, weight};

/// The columns of the message bits, and the number of rows.
fn columns(code: &Code) -> (Vec<u32>, usize) {
    let rows = code.parity_checks();
    let column = |at: usize| (0..).zip(&rows).map(|(bit, row)| row[at] << bit).sum();
    ((0..code.k()).map(column).collect(), rows.len())
}

#[test]
fn the_columns_are_the_fewest_lightest_and_balanced() {
    for k in 1..=1024 {
        let (columns, rows) = columns(&code(&format!("hsiao:k={k}")));
        let weights = |rows: usize| {
            (0..1_u32 << rows).map(u32::count_ones).filter(|ones| ones % 2 == 1 && *ones > 1)
        };
        assert!(weights(rows - 1).count() < k, "k = {k}");
        let mut lightest: Vec<_> = weights(rows).collect();
        lightest.sort_unstable();
        let mut own: Vec<_> = columns.iter().map(|column| column.count_ones()).collect();
        own.sort_unstable();
        assert_eq!(own, lightest[..k], "k = {k}");
        assert_eq!(columns.iter().collect::<HashSet<_>>().len(), k);
        let ones: Vec<_> = (0..rows)
            .map(|row| columns.iter().filter(|&column| column >> row & 1 == 1).count())
            .collect();
        assert!(ones.iter().max().unwrap() - ones.iter().min().unwrap() <= 1, "k = {k}");
    }
}

/// Stored words depend on them.
#[test]
fn the_choice_of_columns_stays() {
    let (all, _) = columns(&code("hsiao:k=64"));
    let light: Vec<u32> = (0..256_u32).filter(|column| column.count_ones() == 3).collect();
    assert_eq!(all[..56], light);
    // Four ones in one half, and one in the other.
    assert_eq!(all[56..], [0x1f, 0x2f, 0x4f, 0x8f, 0xf1, 0xf2, 0xf4, 0xf8]);
}

#[test]
fn every_word_decodes_as_by_brute_force() {
    for description in [
        "hsiao:k=4",
        "hsiao:columns=[7,30],invert=true",
        "hsiao:k=3,punctured=[5]",
        "hsiao:k=2,radius=0",
    ] {
        let code = code(description);
        let codewords: Vec<_> =
            all_words(2, code.k()).map(|message| code.encode(&message).unwrap()).collect();
        for (word, marks) in all_words(2, code.n())
            .flat_map(|word| all_words(2, code.n()).map(move |marks| (word.clone(), marks)))
        {
            let erasures: Vec<_> = (0..code.n()).filter(|&at| marks[at] == 1).collect();
            let within = |codeword: &&Vec<u32>| {
                let errors: Vec<_> =
                    (0..code.n()).map(|at| (codeword[at] ^ word[at]) & !marks[at]).collect();
                weight(&errors) <= code.radius()
                    && 2 * weight(&errors) + erasures.len() < code.designed_distance()
            };
            let decoded = code.decode(&word, &erasures).unwrap().map(|decoded| decoded.codeword);
            assert_eq!(
                decoded.as_ref(),
                codewords.iter().find(within),
                "{description}: {word:?}, {erasures:?}"
            );
        }
    }
}

#[test]
fn columns_of_a_smaller_distance_are_refused() {
    let cases = [
        ("[7,3]", "fewer than three"),
        ("[7,11,7]", "twice"),
        ("[7,15]", "distance is 3"),
        ("[7],k=2", "`k` is 2"),
    ];
    for (columns, cause) in cases {
        let error = format!("hsiao:columns={columns}").parse::<Code>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
