//! What a standard does to a run of frames on its way to the line.

pub(crate) mod bits;
pub(crate) mod keys;
pub(crate) mod layout;
pub(crate) mod packets;
pub(crate) mod receiver;
pub(crate) mod transmitter;

/// The link keys of a [`Code`](crate::Code). A key that changes nothing reads as absent.
///
/// The line is a string of bits with no gap between its frames. A message goes through `packets`,
/// the encoder, `scrambler`, `sync` and `convolutional`, in this order.
///
/// ```
/// use alternant_ref_model::Code;
///
/// let code: Code = "ccsds-tm-link:interleave=5".parse()?;
/// let link = code.link().expect("the preset has link keys");
/// assert_eq!(link.sync(), [0x1a, 0xcf, 0xfc, 0x1d]);
/// assert_eq!(link.scrambler(), Some((0x1a9, 0xff)));
/// assert!(code.without_link().link().is_none());
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    dvb_packets: bool,
    scrambler: Option<(u64, u64)>,
    sync: Vec<u8>,
    convolutional: Option<(usize, usize)>,
}

impl Link {
    /// Whether the messages are MPEG transport packets that get DVB's energy dispersal.
    pub fn dvb_packets(&self) -> bool {
        self.dvb_packets
    }

    /// The scrambler's polynomial, with its leading term, and its seed.
    pub fn scrambler(&self) -> Option<(u64, u64)> {
        self.scrambler
    }

    /// The bytes of the marker that goes before each frame. They are none without `sync`.
    pub fn sync(&self) -> &[u8] {
        &self.sync
    }

    /// The branches I and the step M of the convolutional interleaver.
    pub fn convolutional(&self) -> Option<(usize, usize)> {
        self.convolutional
    }

    /// The first `bits` bits that a frame is XORed with. They are zeros without a scrambler.
    pub fn scrambler_sequence(&self, bits: usize) -> Vec<bool> {
        let Some((polynomial, seed)) = self.scrambler else {
            return vec![false; bits];
        };
        // Bit j of the state is s_(i+j), so the polynomial is the mask of the taps.
        let degree = polynomial.ilog2();
        let mut state = seed.reverse_bits() >> (u64::BITS - degree);
        let next_bit = || {
            let bit = state & 1 == 1;
            let feedback = u64::from((state & polynomial).count_ones() & 1);
            state = state >> 1 | feedback << (degree - 1);
            bit
        };
        std::iter::repeat_with(next_bit).take(bits).collect()
    }

    /// What DVB's energy dispersal XORs a packet with, by its number since the start of the line.
    /// The first byte is 0xff in every eighth packet, and else zero.
    pub fn dispersal(packet_number: usize) -> [u8; 188] {
        *packets::dispersal(packet_number)
    }
}
