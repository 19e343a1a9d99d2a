//! Circuits for alternant codes.
