//! One error, for any code. The syndromes of the errors at one position are a linear subspace, so a
//! position is tested by linear checks, and its value is a linear map of the syndrome.

use std::collections::{BTreeMap, BTreeSet};

use super::cores::{Found, apply};
use super::peterson::power_forms;
use super::spec::{Form, Spec};
use super::stages::{Stages, Value};
use crate::circuit::{Gate, Header, Module, Signal, bits_for};
use crate::logic::{is_among, keep_lanes, mapped_alone, xor_network};
use crate::spec::Variant;

const GROUP: &str = "a few bits of the syndrome";

pub(super) const DETECTION: Variant<Spec> = Variant {
    name: "detection",
    summary: "not at all, and only detects them",
    possible: |spec| spec.code.radius() == 0,
    apply: |spec| spec.find = find,
    ..Variant::PLAIN
};

pub(super) const COMPARISON: Variant<Spec> = Variant {
    name: "comparison",
    summary: "by comparing the syndrome with each position's",
    possible: |spec| spec.code.radius() == 1,
    ..DETECTION
};

/// Bits of the syndrome.
type Bits = u128;

pub(super) fn find(m: &mut Module, stages: &mut Stages, spec: &Spec, word: &Value) -> Found {
    let forms = syndrome_forms(spec);
    let syndrome = apply(m, stages, "syndrome", word, &forms);
    m.stage("errors", "The error that this syndrome stands for.");
    let column = |at: usize| (0..).zip(&forms).map(|(row, form)| Bits::from(form[at]) << row).sum();
    let columns: Vec<Bits> = (0..word.width()).map(column).collect();
    let (errors, fits) = match (spec.code.radius(), spec.width()) {
        (0, _) => {
            let zero = !stages.get(m, &syndrome).any();
            (stages.put(m, "errors", Signal::zeros(word.width())), stages.put(m, "fits", zero))
        }
        (_, 1) => of_bits(m, stages, &syndrome, &columns),
        (_, width) => of_symbols(m, stages, &syndrome, &columns, width),
    };
    let (nonzero, fits) = (stages.get(m, &syndrome).any(), stages.get(m, &fits));
    let count = stages.put(m, "count", nonzero);
    Found { errors, failed: stages.end(m, "no_match", !fits, 1), count, clean_failure: true }
}

/// With symbols of the whole field, the checks of a position are sparse in the power sums. Else the
/// systematic checks are the shortest.
fn syndrome_forms(spec: &Spec) -> Vec<Form> {
    let powers = spec.columns.as_ref().filter(|columns| {
        spec.code.radius() > 0
            && columns.width() > 1
            && columns.checks * columns.gf.bits == spec.checks.len()
            && !columns.parity_symbol
    });
    powers.map_or_else(
        || spec.checks.clone(),
        |columns| power_forms(columns, spec.code.n(), 0..columns.checks),
    )
}

/// Each group of syndrome bits is decoded once, and a position takes one line of each.
fn of_bits(
    m: &mut Module,
    stages: &mut Stages,
    syndrome: &Value,
    columns: &[Bits],
) -> (Value, Value) {
    let size = m.lut_inputs();
    m.section(format!("Each group of {size} bits of the syndrome, decoded."));
    let bits = stages.get(m, syndrome);
    let groups: Vec<_> =
        bits.bits().chunks(size).map(|group| Signal::concat(group.to_vec())).collect();
    let decode = |(index, group): (usize, &Signal)| {
        let (name, kind) = (format!("group_{index}_is"), format!("one_hot_{}", group.width()));
        let purpose = || "One line for each value.".into();
        let ports = [["group", GROUP], ["one_hot", "bit v is set if those bits have the value v"]];
        let lines =
            mapped_alone(m, [&name, &kind], purpose, ports, vec![group.clone()], |_, group| {
                Signal::concat((0..1 << group[0].width()).map(|value| group[0].is(value)))
            });
        stages.put(m, &name, lines)
    };
    let lines: Vec<_> = groups.iter().enumerate().map(decode).collect();
    m.section(
        "Whether the syndrome is zero or a column. Values of a group that act alike are one class.",
    );
    let mut values = columns.iter().copied().chain([0]).collect();
    let class = |(index, group)| classify(m, index, group, &mut values);
    let classes: Vec<_> = groups.iter().enumerate().map(class).collect();
    let found = among(m, &classes, &values, &mut BTreeMap::new());
    let found = stages.end(m, "fits", found, 2);

    m.section("A bit is wrong if the syndrome is its column.");
    let lines: Vec<_> = lines.iter().map(|lines| stages.get(m, lines)).collect();
    let matches = |&column: &Bits| {
        let own = (0..)
            .zip(&lines)
            .map(|(index, lines)| lines.bit(digit(column >> (size * index), size)));
        Signal::combine(Gate::And, 1, own)
    };
    (stages.put(m, "errors", Signal::concat(columns.iter().map(matches))), found)
}

/// The lowest group of `bits`, which has this `size`.
fn digit(bits: Bits, size: usize) -> usize {
    bits as usize % (1 << size)
}

/// The number of the class of `group`, which is digit `index` of `values`. It replaces that digit.
fn classify(m: &mut Module, index: usize, group: &Signal, values: &mut BTreeSet<Bits>) -> Signal {
    let (size, shift) = (m.lut_inputs(), m.lut_inputs() * index);
    let with =
        |value: Bits, own: usize| value ^ ((digit(value >> shift, size) ^ own) as Bits) << shift;
    let mut classes: Vec<BTreeSet<Bits>> = Vec::new();
    let class_of = |own: usize| {
        let having = values.iter().filter(|&&value| digit(value >> shift, size) == own);
        let rests = having.map(|&value| with(value, 0)).collect();
        classes.iter().position(|known| *known == rests).unwrap_or_else(|| {
            classes.push(rests);
            classes.len() - 1
        })
    };
    let numbers: Vec<_> = (0..1 << group.width()).map(class_of).collect();
    let width = bits_for(classes.len() - 1).max(1);
    if width >= group.width() {
        return group.clone();
    }
    *values =
        values.iter().map(|&value| with(value, numbers[digit(value >> shift, size)])).collect();
    let name = format!("group_{index}_class");
    let purpose = || {
        "The class of a group of syndrome bits: its values that act alike share a number.".into()
    };
    let ports = [["group", GROUP], ["number", "the class of the value that those bits have"]];
    mapped_alone(m, [&name, &name], purpose, ports, vec![group.clone()], |_, group| {
        let having = |bit| {
            is_among(&group[0], (0..numbers.len()).filter(|&own| numbers[own] >> bit & 1 == 1))
        };
        Signal::concat((0..width).map(having))
    })
}

/// Whether `groups` have one of `values`. Values of the first group that leave the same choices for
/// the others share a term.
fn among(
    m: &mut Module,
    groups: &[Signal],
    values: &BTreeSet<Bits>,
    known: &mut BTreeMap<(usize, BTreeSet<Bits>), Signal>,
) -> Signal {
    let Some((first, others)) = groups.split_first() else { return Signal::flag(true) };
    if let Some(signal) = known.get(&(others.len(), values.clone())) {
        return signal.clone();
    }
    let size = m.lut_inputs();
    let mut digits: BTreeMap<BTreeSet<Bits>, Vec<usize>> = BTreeMap::new();
    for own in values.iter().map(|&value| digit(value, size)).collect::<BTreeSet<_>>() {
        let rests =
            values.iter().filter(|&&value| digit(value, size) == own).map(|value| value >> size);
        digits.entry(rests.collect()).or_default().push(own);
    }
    let term = |(rests, digits): (BTreeSet<Bits>, Vec<usize>)| {
        is_among(first, digits) & among(m, others, &rests, known)
    };
    let signal = Signal::combine(Gate::Or, 1, digits.into_iter().map(term).collect::<Vec<_>>());
    let signal = m.wire(&format!("fits_{}", known.len()), signal);
    known.insert((others.len(), values.clone()), signal.clone());
    signal
}

fn of_symbols(
    m: &mut Module,
    stages: &mut Stages,
    syndrome: &Value,
    columns: &[Bits],
    width: usize,
) -> (Value, Value) {
    m.section(
        "For each position: checks that hold if only it is wrong, and what its error is then.",
    );
    let (bits, size) = (stages.get(m, syndrome).bits(), syndrome.width());
    let forms = columns.chunks(width).flat_map(|columns| forms_of(columns, size));
    let rows: Vec<Vec<_>> =
        forms.map(|form| (0..size).filter(|bit| form >> bit & 1 == 1).collect()).collect();
    let header = Header {
        name: "position_matrix".into(),
        purpose: "For each position i, the syndrome in a basis that starts with the columns H_i of \
                  that position:\n\n  syndrome = H_i * value_i + (the other basis vectors) * checks_i\n\n\
                  If only position i is wrong, its checks are zero and its value is the error."
            .into(),
        inputs: "the check matrix times the word",
        outputs: "coordinates of the syndrome in the basis of one position",
    };
    let position = |m: &mut Module, (at, sums): (usize, &[Signal])| {
        let (value, checks) = sums.split_at(width);
        let value = m.wire(&format!("value_{at}"), Signal::concat(value.to_vec()));
        (value, !m.wire(&format!("checks_{at}"), Signal::concat(checks.to_vec())).any())
    };
    let (values, hits): (Vec<_>, Vec<_>) = m.module_if_large(header, |m| {
        let sums = xor_network(m, "position", &bits, &rows);
        sums.chunks(size).enumerate().map(|sums| position(m, sums)).unzip()
    });
    let values = stages.put(m, "values", Signal::concat(values));
    let longest = rows.iter().map(Vec::len).fold(1, usize::max);
    let hits = stages.end(
        m,
        "hits",
        Signal::concat(hits),
        m.technology().levels(longest * (size - width)),
    );

    let hits = stages.get(m, &hits);
    let errors = keep_lanes(&stages.get(m, &values), &hits);
    (
        stages.put(m, "errors", errors),
        stages.end(m, "fits", hits.any(), m.technology().levels(hits.width()).max(2) - 1),
    )
}

/// Forms on a syndrome of `size` bits: first one for the coefficient of each of `columns` in their sum,
/// and then those that are zero on just such sums. All are made sparse.
fn forms_of(columns: &[Bits], size: usize) -> Vec<Bits> {
    let mut forms: Vec<Bits> = (0..size).map(|bit| 1 << bit).collect();
    for (index, column) in columns.iter().enumerate() {
        let sees = |form: Bits| (form & column).count_ones() % 2 == 1;
        let pivot = (index..size).find(|&at| sees(forms[at])).expect("no error is a codeword");
        forms.swap(index, pivot);
        let pivot = forms[index];
        forms
            .iter_mut()
            .filter(|form| **form != pivot && sees(**form))
            .for_each(|form| *form ^= pivot);
    }
    // Adding a check to any other form changes nothing where it counts.
    let pairs = || (0..size).flat_map(|form| (columns.len()..size).map(move |check| (form, check)));
    loop {
        let gain = |&(form, check): &(usize, usize)| {
            forms[form].count_ones().saturating_sub((forms[form] ^ forms[check]).count_ones())
        };
        match pairs().filter(|pair| pair.0 != pair.1).max_by_key(gain).filter(|pair| gain(pair) > 0)
        {
            Some((form, check)) => forms[form] ^= forms[check],
            None => return forms,
        }
    }
}
