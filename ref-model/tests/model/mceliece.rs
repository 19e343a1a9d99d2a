//! Classic McEliece, against a key from another implementation.

use alternant_ref_model::{Code, McElieceKey};
use classic_mceliece_rust::{encapsulate_boxed, keypair_boxed};
use rand_chacha_03::ChaCha20Rng;
use rand_chacha_03::rand_core::SeedableRng;
use sha3::Shake256;
use sha3::digest::ExtendableOutput;

/// SHAKE256(1, e, ciphertext), with e from our decoder.
pub fn shared_secret(key: &McElieceKey, ciphertext: &[u8]) -> [u8; 32] {
    let e = key.error_vector(ciphertext).unwrap().unwrap();
    let mut secret = [0; 32];
    Shake256::digest_xof([&[1], &e[..], ciphertext].concat(), &mut secret);
    secret
}

#[test]
fn a_fresh_key_reaches_its_shared_secrets_and_shows_itself_nowhere() {
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    let generate = || keypair_boxed(&mut rng);
    // Key generation holds its matrix on the stack.
    let (public, secret) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(16 << 20);
        thread.spawn_scoped(scope, generate).unwrap().join().unwrap()
    });
    let key = McElieceKey::from_bytes(secret.as_array()).unwrap();
    for _ in 0..3 {
        let (ciphertext, shared) = encapsulate_boxed(&public, &mut rng);
        assert_eq!(&shared_secret(&key, ciphertext.as_array()), shared.as_array());
        let mut damaged = *ciphertext.as_array();
        damaged[0] ^= 1;
        assert_eq!(key.error_positions(&damaged), Ok(None));
    }
    assert_eq!(key.error_positions(&[0; 96]), Ok(None));
    assert!(key.error_positions(&[0; 95]).is_err());

    // Whatever can be printed is the same for another key.
    let mut other = *secret.as_array();
    other[1000] ^= 0xff;
    let other = McElieceKey::from_bytes(&other).unwrap();
    assert_ne!(
        other.code().alternant().unwrap().locators(),
        key.code().alternant().unwrap().locators()
    );
    let printed = |key: &McElieceKey| {
        let code = key.code();
        format!("{key:?} {:?} {} {}", code.alternant(), code.to_toml(), code.to_inline())
    };
    assert_eq!(printed(&key), printed(&other));
    assert!(key.code().is_secret() && key.code().to_inline().contains("goppa_poly=secret"));
    let error = Code::from_toml(&key.code().to_toml()).unwrap_err();
    assert!(error.to_string().contains("name the key file"));
}

#[test]
fn what_is_no_key_is_refused() {
    for (bytes, cause) in
        [(vec![0; 100], "6492"), (vec![0; 6492], "irreducible"), (vec![0xff; 14120], "irreducible")]
    {
        assert!(McElieceKey::from_bytes(&bytes).unwrap_err().to_string().contains(cause));
    }
}
