//! The model against definitions, brute force, published values and other implementations.

mod analysis;
mod bytes;
mod definition;
mod descriptions;
mod draw;
mod engines;
mod error_rates;
mod families;
mod field;
mod framed_bytes;
mod frames;
mod framing;
mod hsiao;
mod identify;
mod known_values;
mod links;
mod linux;
mod mceliece;
mod oracle;
mod preset_keys;
mod regressions;
mod standards;
mod step_by_step;
mod vectors;
mod words;
