//! The circuits and files that the plan of a line gives.

use super::{Line, LinePlan};
use crate::circuit::{Circuit, SourceFile};
use crate::plan::design::header;

impl LinePlan {
    /// The encoder, or the transmitter of a link. There is none with a unit.
    pub fn encoder(&self) -> Option<Circuit> {
        self.options.link_unit.is_none().then(|| {
            let mut m = self.core.top("encoder");
            let latency = self.describe_encoder(&mut m);
            let (code, timing) = (self.core.describe_code(), self.describe_timing(latency));
            m.finish_top(match self.line {
                Line::Bus(bits, _) => format!(
                    "Systematic encoder for {code}, on a bus of {bits} bits.\n\n{PACKETS} {timing}"
                ),
                Line::Link(_) => format!(
                    "Transmitter of a link with {code}.\n\nIt takes one message in each packet, and \
                     gives the line. {timing}"
                ),
            })
        })
    }

    /// The decoder, or the receiver of a link. There is none with a unit.
    pub fn decoder(&self) -> Option<Circuit> {
        self.options.link_unit.is_none().then(|| {
            let mut m = self.core.top("decoder");
            let latency = self.describe_main(&mut m).0;
            let (code, timing) = (self.core.describe_code(), self.describe_timing(latency));
            let field = self.core.describe_working_field();
            let start = match self.lock_rule() {
                Some(_) => "from any bit on and in either polarity",
                None => "which has no marker, and so must start with the first beat after the reset",
            };
            m.finish_top(match self.line {
                Line::Bus(bits, _) => {
                    format!("Decoder for {code}, on a bus of {bits} bits.{field}\n\n{PACKETS} {timing}")
                }
                Line::Link(_) => format!(
                    "Receiver of a link with {code}.{field}\n\nIt takes the line, {start}, and gives \
                     one message in each packet. {timing}"
                ),
            })
        })
    }

    /// The stage of a link that the options ask for.
    pub fn unit(&self) -> Option<Circuit> {
        self.options.link_unit.map(|unit| {
            let mut m = self.core.top(&unit.name().replace('-', "_"));
            let purpose = self.describe_main(&mut m).1;
            m.finish_top(purpose)
        })
    }

    /// The top modules: the encoder and the decoder, or the unit.
    pub fn tops(&self) -> Vec<Circuit> {
        [self.encoder(), self.decoder(), self.unit()].into_iter().flatten().collect()
    }

    /// All the Verilog, one module a file, sorted by name.
    pub fn rtl(&self) -> Vec<SourceFile> {
        self.rtl_of(&self.tops())
    }

    /// The same for [`tops`](Self::tops) that are already built.
    pub fn rtl_of(&self, tops: &[Circuit]) -> Vec<SourceFile> {
        Circuit::files_of(tops, &header(std::slice::from_ref(&self.code), &self.options))
    }

    fn describe_timing(&self, latency: usize) -> String {
        let (word, clocks) = (self.core.packet(), self.cycles_per_word());
        format!(
            "A {word} takes {} clocks, and the latency is at most {latency} clocks.",
            (clocks * 100.0).round() / 100.0
        )
    }
}

const PACKETS: &str = "\
A packet is any whole number of words with no gap between them, and need never end. The rest of its last \
beat is ignored going in, and zero coming out.";
