//! Any bytes as a description: a message, or a code that can be written back and that decodes.

#![no_main]

use alternant_fuzz::key_file::{Contents, classify};
use alternant_ref_model::{Code, Symbol};

/// Longer codes are only read, to leave the time to the reader.
const LONGEST_EXERCISED: usize = 300;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Contents::Text(text)) = classify("code".as_ref(), bytes.to_vec()) else {
        return;
    };
    let _ = (Code::set(text.trim_end()), Code::set_from_toml(&text));
    for result in [Code::from_toml(&text), text.trim_end().parse()] {
        match result {
            Ok(code) if code.n() <= LONGEST_EXERCISED => exercise(&code),
            Ok(_) => {}
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});

fn exercise(code: &Code) {
    let q = code.alphabet_size();
    let message: Vec<_> =
        (1..=code.k() as Symbol).map(|i| i % q % (1 << code.data_bits())).collect();
    let codeword = code.encode(&message).unwrap();
    for again in [Code::from_toml(&code.to_toml()), Code::from_inline(&code.to_inline())] {
        let again = again.unwrap();
        assert_eq!(again.name(), code.name());
        assert_eq!(again.encode(&message).unwrap(), codeword);
    }
    if code.has_decoder() {
        let mut word = codeword.clone();
        for symbol in &mut word[..code.radius()] {
            *symbol = (*symbol + 1) % q;
        }
        assert_eq!(code.decode(&word, &[]).unwrap().unwrap().codeword, codeword);
    }
}
