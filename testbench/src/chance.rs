//! How often noise passes for a word.

use alternant_ref_model::Code;

/// The decimal logarithm of V(n, t) / q^(n-k): the share of all syndromes that an error pattern
/// within the radius has. V(n, t) = Σ C(n, i) (q-1)^i over i = 0 .. t.
pub fn log_decodable_share(code: &Code) -> f64 {
    let (n, q) = (code.n() as f64, f64::from(code.alphabet_size()));
    let (mut term, mut volume) = (0.0_f64, 0.0_f64);
    for i in 1..=code.radius() {
        term += ((n + 1.0 - i as f64) * (q - 1.0) / i as f64).log10();
        let (high, low) = (term.max(volume), term.min(volume));
        volume = high + (1.0 + 10_f64.powf(low - high)).log10();
    }
    volume - (n - code.k() as f64) * q.log10()
}
