//! Any bytes as a Classic McEliece key file: a message that quotes none of it, or a key that decodes.

#![no_main]

use alternant_fuzz::key_file::{Contents, classify};
use alternant_ref_model::McElieceKey;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Contents::Key(bytes)) = classify("key".as_ref(), bytes.to_vec()) else {
        return;
    };
    match McElieceKey::from_bytes(&bytes) {
        Ok(key) => {
            // The public matrix starts with the identity, so t errors there are their own syndrome.
            let errors: Vec<_> = (0..key.code().radius()).collect();
            let mut ciphertext = vec![0; key.ciphertext_bytes()];
            errors.iter().for_each(|i| ciphertext[i / 8] |= 1 << (i % 8));
            assert_eq!(key.error_positions(&ciphertext).unwrap(), Some(errors));
        }
        Err(error) => {
            let message = error.to_string();
            assert!(bytes.chunks_exact(8).all(|part| !message.contains(&hex::encode(part))));
        }
    }
});
