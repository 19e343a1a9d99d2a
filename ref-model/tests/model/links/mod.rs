//! Links: the transmitter against the definition and other implementations, and the receiver.

mod keys;
mod recorded;
