//! The values of all ports of a circuit at one clock, as 32-bit words.

use alternant_hdl_gen::{Circuit, Direction, Port, ResetStyle};

use crate::Error;

/// Where one port lies in a frame.
#[derive(Clone, Copy, Debug)]
pub struct Pin {
    /// The port's first word.
    pub offset: usize,
    pub width: usize,
}

impl Pin {
    pub fn range(self) -> std::ops::Range<usize> {
        self.offset..self.offset + self.width.div_ceil(32)
    }

    pub fn is_high(self, frame: &[u32]) -> bool {
        frame[self.offset] & 1 == 1
    }

    /// Reads `bits` bits, at most 32, from bit `low` up.
    pub fn get(self, frame: &[u32], low: usize, bits: usize) -> u32 {
        let (word, shift) = (self.offset + low / 32, low % 32);
        let mut value = frame[word] >> shift;
        if shift + bits > 32 {
            value |= frame[word + 1] << (32 - shift);
        }
        value & mask(bits)
    }

    /// Writes the low `bits` bits of `value`, at most 32, from bit `low` up.
    pub fn set(self, frame: &mut [u32], low: usize, bits: usize, value: u32) {
        let (word, shift) = (self.offset + low / 32, low % 32);
        let value = value & mask(bits);
        frame[word] = frame[word] & !(mask(bits) << shift) | value << shift;
        if shift + bits > 32 {
            frame[word + 1] =
                frame[word + 1] & !(mask(bits) >> (32 - shift)) | value >> (32 - shift);
        }
    }

    /// Writes a port of at most 32 bits.
    pub fn put(self, frame: &mut [u32], value: impl Into<u32>) {
        frame[self.offset] = value.into() & mask(self.width);
    }

    /// Replaces each word of the port by a function of it.
    pub fn map(self, frame: &mut [u32], mut change: impl FnMut(u32) -> u32) {
        for (index, word) in frame[self.range()].iter_mut().enumerate() {
            *word = change(*word) & mask(self.width - 32 * index);
        }
    }
}

fn mask(bits: usize) -> u32 {
    if bits >= 32 { u32::MAX } else { (1 << bits) - 1 }
}

/// The reset of a circuit.
#[derive(Clone, Copy)]
pub struct Reset {
    pub pin: Pin,
    style: ResetStyle,
}

impl Reset {
    pub fn put(self, frame: &mut [u32], active: bool) {
        self.pin.put(frame, active == (self.style == ResetStyle::SyncHigh));
    }

    pub fn is_active(self, frame: &[u32]) -> bool {
        self.pin.is_high(frame) == (self.style == ResetStyle::SyncHigh)
    }

    pub fn is_asynchronous(self) -> bool {
        self.style == ResetStyle::AsyncLow
    }
}

/// The ports of a circuit, laid out one after another. Each starts on a new word.
pub struct Layout {
    pub circuit: Circuit,
    pub pins: Vec<Pin>,
    pub words: usize,
}

impl Layout {
    pub fn new(circuit: Circuit) -> Self {
        let mut words = 0;
        let place = |port: &Port| {
            let pin = Pin { offset: words, width: port.width };
            words = pin.range().end;
            pin
        };
        let pins = circuit.ports().iter().map(place).collect();
        Self { circuit, pins, words }
    }

    pub fn ports(&self) -> impl Iterator<Item = (&Port, Pin)> {
        self.circuit.ports().iter().zip(self.pins.iter().copied())
    }

    /// The name, direction, width and meaning of each port, the clock too.
    pub fn all_ports(&self) -> impl Iterator<Item = (&str, Direction, usize, &str)> {
        let clock = self.circuit.is_clocked().then_some(("aclk", Direction::Input, 1, "clock"));
        let others = self.circuit.ports().iter();
        clock
            .into_iter()
            .chain(others.map(|port| (&*port.name, port.direction, port.width, &*port.meaning)))
    }

    /// The index and the place of each port of one direction.
    pub fn side(&self, direction: Direction) -> Vec<(usize, Pin)> {
        let ports = self.ports().enumerate();
        ports
            .filter(|(_, (port, _))| port.direction == direction)
            .map(|(index, (_, pin))| (index, pin))
            .collect()
    }

    pub fn find(&self, name: &str) -> Option<Pin> {
        self.ports().find(|(port, _)| port.name == name).map(|(_, pin)| pin)
    }

    pub fn pin(&self, name: &str) -> Result<Pin, Error> {
        self.find(name).ok_or_else(|| Error::MissingPort {
            module: self.circuit.name().to_owned(),
            port: name.to_owned(),
        })
    }

    pub fn reset(&self) -> Result<Reset, Error> {
        let style = self.circuit.reset().unwrap_or_default();
        Ok(Reset { pin: self.pin(style.port())?, style })
    }

    pub fn is_reset(&self, port: &Port) -> bool {
        self.circuit.reset().is_some_and(|style| style.port() == port.name)
    }

    /// The input that a probe must leave alone: a reset that acts at once.
    pub fn unprobed(&self) -> Option<usize> {
        self.reset().ok().filter(|reset| reset.is_asynchronous()).map(|reset| reset.pin.offset)
    }

    /// The name of the port that holds a word of the frame.
    pub fn name_at(&self, word: usize) -> String {
        let port = self.ports().find(|(_, pin)| pin.range().contains(&word));
        port.map(|(port, _)| port.name.to_string()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_may_straddle_two_words() {
        let pin = Pin { offset: 1, width: 40 };
        let mut frame = [7, u32::MAX, 0xff];
        pin.set(&mut frame, 30, 10, 0b10_0000_0110);
        assert_eq!(frame, [7, 0xbfff_ffff, 0x81]);
        assert_eq!(pin.get(&frame, 30, 10), 0b10_0000_0110);
        pin.map(&mut frame, |word| !word);
        assert_eq!(frame, [7, 0x4000_0000, 0x7e]);
    }
}
