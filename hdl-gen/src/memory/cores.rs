//! The encoder and the decoder of a memory, from port to port.

use alternant_ref_model::Symbol;

use super::spec::{Form, Spec};
use super::stages::{Stages, Value};
use crate::circuit::{Gate, Module, Signal, bits_for};
use crate::logic::{mapped_alone, xor_network};

/// What a method finds.
pub(super) struct Found {
    /// The error at each position.
    pub errors: Value,
    pub failed: Value,
    /// The number of errors, unless the word has failed.
    pub count: Value,
    /// The errors are zero if it has.
    pub clean_failure: bool,
}

fn constant(spec: &Spec, symbols: &[Symbol]) -> Signal {
    Signal::concat(symbols.iter().map(|&symbol| Signal::constant(spec.width(), symbol as usize)))
}

/// The sums of the bits of `word` that `forms` have. Long ones take two steps.
pub(super) fn apply(
    m: &mut Module,
    stages: &mut Stages,
    name: &str,
    word: &Value,
    forms: &[Form],
) -> Value {
    // The first step adds about as many terms as three levels of LUTs can.
    let terms = m.lut_inputs().pow(3);
    let whole = stages.get(m, word);
    let most = forms.iter().map(|form| form.iter().filter(|&&has| has).count()).fold(1, usize::max);
    let parts = most.div_ceil(terms);
    let length = whole.width().div_ceil(parts);
    let part = |m: &mut Module, bits: &[Signal], first: usize| {
        let own = &bits[first..bits.len().min(first + length)];
        let rows: Vec<Vec<_>> = forms
            .iter()
            .map(|form| (0..own.len()).filter(|&at| form[first + at]).collect())
            .collect();
        Signal::concat(xor_network(m, name, own, &rows))
    };
    let purpose = || {
        let parted = match parts {
            1 => String::new(),
            _ => format!(
                "\n\nEach sum comes in {parts} parts, one for every {length} bits of the input."
            ),
        };
        format!(
            "The {name} bits, by a constant matrix M over GF(2):\n\n  \
             sums[i] = XOR of the bits[j] for which M[i][j] is 1{parted}"
        )
    };
    let ports = [
        ["bits", "the symbols that the matrix is applied to, the first lowest"],
        ["sums", "the XOR for each row of the matrix, row 0 lowest"],
    ];
    let sums = mapped_alone(m, [name, name], purpose, ports, vec![whole], |m, word| {
        let bits = word[0].bits();
        Signal::concat(
            (0..bits.len()).step_by(length).map(|first| part(m, &bits, first)).collect::<Vec<_>>(),
        )
    });
    if parts == 1 {
        return stages.end(m, name, sums, m.technology().levels(most));
    }
    let sums = stages.end(m, &format!("{name}_parts"), sums, m.technology().levels(terms));
    let sum = Signal::combine(Gate::Xor, forms.len(), stages.get(m, &sums).chunks(forms.len()));
    stages.end(m, name, sum, m.technology().levels(parts))
}

pub(super) fn encoder(m: &mut Module, spec: &Spec, stages: &mut Stages) {
    let (code, width) = (&spec.code, spec.width());
    let data = m.input(
        "data_in",
        code.k() * width,
        &format!("the message: {} symbols of {width} bits, the first lowest", code.k()),
    );
    let data = stages.put(m, "data", data);
    m.stage("parity", "Each parity bit is a sum of message bits.");
    let of_message = |form: &Form| code.message(&form.chunks(width).collect::<Vec<_>>()).concat();
    let parity =
        apply(m, stages, "parity", &data, &spec.checks.iter().map(of_message).collect::<Vec<_>>());

    m.stage("codeword", "The message and its parity, each at its positions.");
    let (data, parity) = (stages.get(m, &data), stages.get(m, &parity));
    let mut word = vec![Signal::empty(); code.n()];
    let positions = code.message_positions().iter().copied().chain(code.parity_positions());
    let symbols = data.chunks(width).into_iter().chain(parity.chunks(width));
    positions.zip(symbols).for_each(|(position, symbol)| word[position] = symbol);
    let word = Signal::concat(word) ^ offset(m, spec);
    let word = m.wire("codeword", word);
    m.output("word_out", &word, "the codeword, position 0 lowest");
}

fn offset(m: &mut Module, spec: &Spec) -> Signal {
    match constant(spec, &spec.offset) {
        zero if zero.is_all(false) => zero,
        offset => m.parameter("zero_word", offset, "the codeword of the message zero"),
    }
}

pub(super) fn decoder(m: &mut Module, spec: &Spec, stages: &mut Stages) {
    let (code, width) = (&spec.code, spec.width());
    let word = m.input(
        "word_in",
        code.n() * width,
        &format!("{} symbols of {width} bits, position 0 lowest", code.n()),
    );
    let plain = &word ^ offset(m, spec);
    let (word, plain) = (stages.put(m, "word", word), stages.put(m, "linear_word", plain));
    m.stage("syndrome", "The syndrome.");
    let Found { mut errors, failed, count, clean_failure } = (spec.find)(m, stages, spec, &plain);

    m.stage("correction", "The corrected word.");
    let gated = !spec.low_latency && !clean_failure;
    if gated {
        let applied = stages.get(m, &errors).gated(&!stages.get(m, &failed));
        errors = stages.put(m, "applied", applied);
    }
    let corrected = stages.get(m, &word) ^ stages.get(m, &errors);
    let changed =
        stages.get(m, &count).resize(bits_for(code.radius())).gated(&!stages.get(m, &failed));
    let changed = stages.put(m, "change_count", changed);
    // Unless it waits for `failed`, the word is ready before that.
    let corrected = stages.end(m, "corrected", corrected, gated.into());

    let [corrected, failed, changed] =
        [corrected, failed, changed].map(|value| stages.get(m, &value));
    m.output(
        "data_out",
        &Signal::concat(
            code.message(&corrected.chunks(width).iter().collect::<Vec<_>>()).into_iter().cloned(),
        ),
        "the message symbols of the corrected word, the first lowest",
    );
    m.output("word_out", &corrected, "the corrected word, to write back");
    m.output("failed", &failed, "no codeword lies within the radius");
    m.output("changed", &changed, "the symbols changed; 0 on failure");
}
