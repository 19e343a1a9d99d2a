//! Any bytes as a capture: the receiver ends, gives frames from inside it, and does not depend on how
//! the capture is cut into pieces.

#![no_main]

use std::sync::LazyLock;

use alternant_ref_model::{Code, LinkEvent, Receiver};

/// Weak codes and short markers, so that arbitrary bytes often lock.
static LINKS: LazyLock<[Code; 6]> = LazyLock::new(|| {
    [
        "rs:m=8,n=15,k=13,sync=0xe4",
        "rs:n=15,k=11,interleave=2,sync=[0xeb,0x90]",
        "rs:m=8,n=15,k=11,sync=0xe4,convolutional=[3,4]",
        "bch:n=31,t=2,sync=0xe4,scrambler=0x25,scrambler_seed=1",
        "rs:n=7,k=3,convolutional=[9,2]",
        "rs:m=8,n=190,k=188,packets=dvb",
    ]
    .map(|keys| keys.parse().unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, capture)) = bytes.split_first() else {
        return;
    };
    let mut receiver = Receiver::new(&LINKS[usize::from(choice) % LINKS.len()]).unwrap();
    let events = [receiver.receive(capture), receiver.finish()].concat();
    let bits = events.iter().filter_map(|event| match event {
        LinkEvent::Frame(frame) => Some(frame.bit),
        _ => None,
    });
    assert!(bits.into_iter().all(|bit| bit < 8 * capture.len() as u64));

    let pieces = capture.chunks(1 + usize::from(choice));
    let mut again: Vec<_> = pieces.flat_map(|piece| receiver.receive(piece)).collect();
    again.extend(receiver.finish());
    assert_eq!(again, events);
});
