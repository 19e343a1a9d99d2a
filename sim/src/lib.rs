//! Checks of the circuits against the model.
