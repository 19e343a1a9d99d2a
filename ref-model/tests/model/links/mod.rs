//! Links: the transmitter against the definition and other implementations, and the receiver.

mod bursts;
mod captures;
mod definition;
mod identify;
mod keys;
mod receiver;
mod recorded;
mod traps;
