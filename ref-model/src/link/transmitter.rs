//! From messages to the bits of the line.

use super::bits::BitWriter;
use super::layout::Layout;
use super::packets;
use crate::{Code, Error, Result, Symbol};

/// The sending end of a [`Link`](crate::Link).
///
/// The line comes either bit by bit, from [`send`](Self::send) and [`flush`](Self::flush), or as
/// the bytes of a file, from [`send_bytes`](Self::send_bytes) and
/// [`flush_bytes`](Self::flush_bytes).
///
/// ```
/// use alternant_ref_model::{Code, Transmitter};
///
/// let mut transmitter = Transmitter::new(&Code::preset("ccsds-tm-link")?)?;
/// let line = transmitter.send_bytes(&[0; 223])?;
/// assert_eq!(line.len(), 4 + 255);
/// assert_eq!(line[..7], [0x1a, 0xcf, 0xfc, 0x1d, 0xff, 0x48, 0x0e]);
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transmitter {
    layout: Layout,
    /// The number of the next message in its group of eight packets.
    packet_number: usize,
    interleaver: Interleaver,
    line: BitWriter,
}

impl Transmitter {
    /// A transmitter at the start of its line. The code has to have a [link](Code::link).
    pub fn new(code: &Code) -> Result<Self> {
        let layout = Layout::new(code)?;
        let interleaver = Interleaver::new(&layout);
        Ok(Self { layout, packet_number: 0, interleaver, line: BitWriter::default() })
    }

    /// The next bits of the line in the order of time: as many as a marker and a frame have.
    /// The message is that of a whole frame, as for [`Code::encode_frame`].
    pub fn send(&mut self, message: &[Symbol]) -> Result<Vec<bool>> {
        self.check(message)?;
        self.write_frame(message, usize::MAX);
        Ok(self.line.take_bits())
    }

    /// Ends the line with the (I - 1)·M·I symbols that bring the last message out of the
    /// interleaver. They come from filler frames: null packets with `packets`, and else messages of
    /// zeros. The transmitter is then at the start of a new line.
    pub fn flush(&mut self) -> Vec<bool> {
        self.write_filler();
        self.line.take_bits()
    }

    /// The bytes that [`send_bytes`](Self::send_bytes) takes: the whole bytes of a message.
    pub fn message_bytes(&self) -> usize {
        self.layout.message_bytes()
    }

    /// [`send`](Self::send) for files. The bytes are the last bits of the message, as in a
    /// [`ByteCodec`](crate::ByteCodec). Bits of the line that do not fill a byte wait for the next
    /// call.
    pub fn send_bytes(&mut self, message: &[u8]) -> Result<Vec<u8>> {
        if message.len() != self.message_bytes() {
            return Err(Error::Word(format!(
                "the frames of a link have one length, so a message of {} has {} bytes, but this \
                 has {}",
                self.layout.code.name(),
                self.message_bytes(),
                message.len()
            )));
        }
        let message = self.layout.message_of_bytes(message);
        self.check(&message)?;
        self.write_frame(&message, usize::MAX);
        Ok(self.layout.order.stored(self.line.take_bytes()))
    }

    /// [`flush`](Self::flush) for files. Zeros fill the last byte.
    pub fn flush_bytes(&mut self) -> Vec<u8> {
        self.write_filler();
        self.layout.order.stored(self.line.take_padded())
    }

    fn check(&self, message: &[Symbol]) -> Result<()> {
        self.layout.code.check_frame("message", message, self.layout.code.k())?;
        if self.layout.link.dvb_packets && message[0] != packets::SYNC_BYTE.into() {
            return Err(Error::Word(format!(
                "a transport packet starts with {:#04x}, but this starts with {:#04x}",
                packets::SYNC_BYTE,
                message[0]
            )));
        }
        Ok(())
    }

    /// Writes at most `limit` groups of a marker and a frame, and counts them.
    fn write_frame(&mut self, message: &[Symbol], limit: usize) -> usize {
        let Self { layout, packet_number, interleaver, line } = self;
        let mut message = message.to_vec();
        if layout.link.dvb_packets {
            packets::disperse(&mut message, *packet_number);
            *packet_number = (*packet_number + 1) % packets::GROUP;
        }
        let frame = layout.code.sent_frame(&message);
        let marker = layout.marker.iter().map(|&group| (group, layout.marker_group_bits));
        let groups =
            marker.chain(layout.scrambled(&frame).map(|group| (group, layout.symbol_bits)));
        groups.take(limit).for_each(|(group, bits)| line.push(interleaver.step(group), bits));
        limit.min(layout.period_groups())
    }

    fn write_filler(&mut self) {
        let code = &self.layout.code;
        let filler = match self.layout.link.dvb_packets {
            true => packets::null_packet(),
            false => vec![0; code.frame().interleave() * code.k()],
        };
        let mut missing = self.layout.longest_delay();
        while missing > 0 {
            missing -= self.write_frame(&filler, missing);
        }
        (self.packet_number, self.interleaver) = (0, Interleaver::new(&self.layout));
    }
}

/// The convolutional interleaver. All its branches read one ring of the latest symbols.
#[derive(Clone, Debug)]
struct Interleaver {
    /// Its length is a power of two.
    ring: Vec<u32>,
    next: usize,
    /// The delay of the branch that the next symbol takes.
    delay: usize,
    branch_delay: usize,
    longest_delay: usize,
}

impl Interleaver {
    fn new(layout: &Layout) -> Self {
        let (branch_delay, longest_delay) = (layout.branch_delay, layout.longest_delay());
        let ring = vec![0; (longest_delay + 1).next_power_of_two()];
        Self { ring, next: 0, delay: 0, branch_delay, longest_delay }
    }

    fn step(&mut self, group: u32) -> u32 {
        let mask = self.ring.len() - 1;
        self.ring[self.next] = group;
        let delayed = self.ring[self.next.wrapping_sub(self.delay) & mask];
        self.next = (self.next + 1) & mask;
        self.delay =
            if self.delay == self.longest_delay { 0 } else { self.delay + self.branch_delay };
        delayed
    }
}
