//! The encoder and the decoder of a plan as tops with their models.

use super::description::Behaviour;
use super::model::{BlockDecoder, BlockEncoder, DecoderModel, EncoderModel};
use super::{Bus, Contents, Format, Guarantees, Model, StreamTop};
use crate::{Circuit, LaneOrder, Member, Plan};

impl Plan {
    /// The [`tops`](Self::tops) that have streams, each with its model. A unit has none.
    pub fn stream_tops(&self) -> Vec<StreamTop> {
        let top = |kind, circuit: Circuit, behaviour| StreamTop {
            circuit,
            prefix: self.name().into(),
            kind,
            behaviour,
        };
        let encoder = self.encoder().map(|circuit| top("encoder", circuit, encoder(self)));
        let decoder = self.decoder().map(|circuit| top("decoder", circuit, decoder(self)));
        encoder.into_iter().chain(decoder).collect()
    }
}

fn is_packed(plan: &Plan) -> bool {
    plan.options().bytes && plan.code().frame().data_bits().is_some()
}

/// A bus of the plan with no `tuser`. It is read from the options and the code, and not from the specs of
/// the circuit, so that a mistake in those shows.
fn bus(plan: &Plan, contents: Contents) -> Bus {
    let (options, frame, bits) = (plan.options(), plan.code().frame(), plan.code().symbol_bits());
    let place_in_byte = |at: usize| {
        let (symbol, bit) = (at / bits, at % bits);
        let time = symbol * bits + if frame.symbols_lsb_first() { bit } else { bits - 1 - bit };
        usize::from(frame.bit_order()[time])
    };
    let is_packed = is_packed(plan);
    Bus {
        contents,
        interleave: frame.interleave(),
        lanes: if is_packed {
            options.parallel * plan.code().data_bits() / 8
        } else {
            options.parallel
        },
        symbol_bits: if is_packed { 8 } else { bits },
        lane_order: options.lane_order,
        lane_bytes: options.byte_lanes.then(|| bits.next_power_of_two().max(8) / 8),
        byte_layout: options
            .bytes
            .then(|| std::array::from_fn(|at| if is_packed { at } else { place_in_byte(at) })),
        is_packed,
        variable_length: options.variable_length,
        has_user: false,
        failed_words_unspecified: false,
        has_errors: false,
    }
}

/// The output of `--errors-only`, whose one lane is an entry.
fn list_bus(plan: &Plan) -> Bus {
    let words = bus(plan, Contents::Errors);
    Bus {
        lanes: 1,
        symbol_bits: 32 + if words.byte_layout.is_some() { 8 } else { words.symbol_bits },
        lane_order: LaneOrder::LsbFirst,
        lane_bytes: words.lane_bytes.map(|_| 8),
        byte_layout: None,
        variable_length: false,
        ..words
    }
}

/// The symbols of a frame's message, and of the whole frame.
fn lengths(plan: &Plan, Member { code, .. }: &Member) -> [usize; 2] {
    let [message, frame] = [code.k(), code.n()].map(|length| length * code.frame().interleave());
    if !is_packed(plan) {
        return [message, frame];
    }
    let data = message * code.data_bits() / 8;
    [data, data + ((frame - message) * code.symbol_bits()).div_ceil(8)]
}

pub(super) fn encoder(plan: &Plan) -> Behaviour {
    let format = |member: Member| {
        let [input_length, output_length] = lengths(plan, &member);
        Format {
            code: member.code.clone(),
            alternant: member.alternant.clone(),
            input_length,
            output_length,
            shortest_length: 1,
            shortest_full_rate_length: 1,
            cycles_per_word: member.cycles_per_word,
            latency: plan.encoder_latency(),
            full_rate_before: vec![true; plan.codes().len()],
        }
    };
    let looks_ahead = plan.options().variable_length;
    Behaviour {
        input: bus(plan, Contents::Messages),
        output: bus(plan, Contents::Words),
        formats: plan.members().into_iter().map(format).collect(),
        guarantees: Guarantees {
            never_stalls: false,
            waits_between_packets: false,
            exact_latency: true,
            may_be_early: false,
            // An encoder that looks ahead takes the first beat of a message before the parity of the last.
            // So does one whose gearbox holds its output up.
            steady_latency: !looks_ahead && !is_packed(plan),
            steady_rate: true,
            mixes_formats: true,
            looks_ahead,
        },
        model: if is_packed(plan) {
            Model::of(BlockEncoder::new(plan))
        } else {
            Model::of(EncoderModel::new(plan))
        },
        table: None,
        ram: plan.options().ram,
        is_secret: plan.code().is_secret(),
    }
}

pub(super) fn decoder(plan: &Plan) -> Behaviour {
    let options = plan.options();
    let format = |(number, member): (usize, Member)| {
        let ([message, word], codes) = (lengths(plan, &member), 0..plan.codes().len());
        Format {
            code: member.code.clone(),
            alternant: member.alternant.clone(),
            input_length: word,
            output_length: if options.message_only { message } else { word },
            shortest_length: word - message + member.code.frame().interleave(),
            shortest_full_rate_length: member.shortest_full_rate_length,
            cycles_per_word: member.cycles_per_word,
            latency: member.decoder_latency,
            full_rate_before: codes.map(|after| plan.runs_without_stall(number, after)).collect(),
        }
    };
    let contents = if options.message_only { Contents::Messages } else { Contents::Words };
    let output = if options.errors_only { list_bus(plan) } else { bus(plan, contents) };
    // Entries that leave as they are found do so whenever the search comes to them.
    let (keeps_up, on_time) = (plan.lists_keep_up(), !(options.errors_only && options.low_latency));
    // A gearbox that holds up the end of one block may hold up the start of the next with it.
    let is_steady = keeps_up && (!is_packed(plan) || options.message_only);
    let mixes_words = options.errors_only && output.interleave > 1;
    Behaviour {
        input: Bus { has_user: options.erasures, ..bus(plan, Contents::Words) },
        output: Bus {
            has_user: true,
            failed_words_unspecified: options.low_latency || mixes_words,
            has_errors: options.report,
            ..output
        },
        formats: plan.members().into_iter().enumerate().map(format).collect(),
        guarantees: Guarantees {
            never_stalls: keeps_up,
            waits_between_packets: plan.waits_between_words(),
            exact_latency: true,
            may_be_early: !on_time,
            steady_latency: is_steady,
            steady_rate: is_steady && on_time,
            mixes_formats: false,
            looks_ahead: options.variable_length || options.bytes,
        },
        model: if is_packed(plan) {
            Model::of(BlockDecoder::new(plan))
        } else {
            Model::of(DecoderModel::new(plan))
        },
        table: options.programmable.then(|| plan.table()),
        ram: options.ram,
        is_secret: plan.code().is_secret(),
    }
}
