//! MPEG transport packets, and the energy dispersal that DVB gives them.

use std::sync::LazyLock;

use crate::Symbol;

/// The bytes of a packet.
pub(crate) const BYTES: usize = 188;

/// The first byte of every packet.
pub(crate) const SYNC_BYTE: u8 = 0x47;

/// The transport error indicator, in the second byte.
pub(crate) const ERROR_INDICATOR: u8 = 0x80;

/// The packets after which the dispersal starts anew.
pub(crate) const GROUP: usize = 8;

/// What the packet with this number is XORed with.
pub(crate) fn dispersal(packet_number: usize) -> &'static [u8; BYTES] {
    static TABLE: LazyLock<[[u8; BYTES]; GROUP]> = LazyLock::new(|| {
        // The generator is 1 + x^14 + x^15. Stage 1 of its register is the lowest bit.
        let mut register = 0b000_0000_1010_1001_u16;
        let mut next_bit = || {
            let bit = (register >> 13 ^ register >> 14) & 1;
            register = register << 1 | bit;
            bit as u8
        };
        let mut table = [[0; BYTES]; GROUP];
        for byte in &mut table.as_flattened_mut()[1..] {
            *byte = (0..8).fold(0, |byte, _| byte << 1 | next_bit());
        }
        // The generator runs on during the later sync bytes, but does not change them.
        table.iter_mut().for_each(|packet| packet[0] = 0);
        table[0][0] = 0xff;
        table
    });
    &TABLE[packet_number % GROUP]
}

/// Applies the dispersal to a packet, or takes it off.
pub(crate) fn disperse(packet: &mut [Symbol], packet_number: usize) {
    for (symbol, &mask) in packet.iter_mut().zip(dispersal(packet_number)) {
        *symbol ^= Symbol::from(mask);
    }
}

/// Whether a packet that has this first byte after the dispersal is the first of its group. It is
/// neither if that is no sync byte.
pub(crate) fn starts_group(first_byte: Symbol) -> Option<bool> {
    match first_byte ^ Symbol::from(SYNC_BYTE) {
        0 => Some(false),
        0xff => Some(true),
        _ => None,
    }
}

/// The packet that carries nothing: its identifier is 0x1fff, and its payload is all ones.
pub(crate) fn null_packet() -> Vec<Symbol> {
    let mut packet = vec![0xff; BYTES];
    packet[..4].copy_from_slice(&[SYNC_BYTE.into(), 0x1f, 0xff, 0x10]);
    packet
}
