//! What a memory core needs of its code, and which method finds the errors.

use alternant_ref_model::{Code, Symbol};

use crate::gf::{coordinates, image};
use crate::plan::{Columns, Given};
use crate::{Algorithm, Error, LaneOrder, Options, RamStyle, ResetStyle};

const MOST_BITS: usize = 1 << 15;
const MOST_PARITY_BITS: usize = 128;
const MOST_STAGES: usize = 64;

/// A set of bits of a word, as a linear form.
pub(super) type Form = Vec<bool>;

pub(super) struct Spec {
    pub code: Code,
    pub low_latency: bool,
    /// The word of the message zero. The codewords are this plus those of a linear code.
    pub offset: Vec<Symbol>,
    /// For each parity bit, the bits of the word whose sum is zero in that linear code: itself, and
    /// message bits.
    pub checks: Vec<Form>,
    /// Those of an alternant code.
    pub columns: Option<Columns>,
}

impl Spec {
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        check(code, options)?;
        let columns = match (code.alternant(), code.radius()) {
            (Some(_), 2..) => Some(Given::new(0, code, &Options::default())?.columns),
            (Some(_), _) => {
                Given::new(0, code, &Options::default()).ok().map(|given| given.columns)
            }
            (None, _) => None,
        };
        let (width, rows) = (code.symbol_bits(), code.parity_checks());
        let embed = |bit: usize| code.alternant().map_or(1, |alternant| alternant.embed(1 << bit));
        let basis: Vec<_> = (0..width).map(embed).collect();
        let bits = code.alternant().map_or(1, |alternant| alternant.field().degree() as usize);
        let symbol_of = coordinates(&basis, bits);
        let product = |entry, bit: usize| match code.alternant() {
            Some(alternant) => image(&symbol_of, alternant.field().mul(entry, basis[bit])),
            None => entry,
        };
        let form = |row: &Vec<_>, out: usize| {
            (0..code.n() * width)
                .map(|at| product(row[at / width], at % width) >> out & 1 == 1)
                .collect()
        };
        let checks =
            rows.iter().flat_map(|row| (0..width).map(move |out| form(row, out))).collect();
        let offset = code.encode(&vec![0; code.k()]).expect("a message of k symbols");
        Ok(Self { code: code.clone(), low_latency: options.low_latency, offset, checks, columns })
    }

    pub fn width(&self) -> usize {
        self.code.symbol_bits()
    }

    pub fn summary(&self) -> &'static str {
        match self.code.radius() {
            0 => "not at all, and only detects them",
            1 => "by comparing the syndrome with each position's",
            _ => "by Peterson's closed form, tried at every position",
        }
    }
}

fn check(code: &Code, options: &Options) -> Result<(), Error> {
    if !code.has_decoder() {
        return Err(Error::NotAlternant);
    }
    if let Some(p) = code.alternant().map(|own| own.field().characteristic()).filter(|&p| p != 2) {
        return Err(Error::OddCharacteristic(p));
    }
    let whole = "a memory core takes a whole word at once";
    let conflicts = [
        (options.parallel != 1, "--parallel", whole),
        (options.unit.is_some(), "--unit", "the units are parts of a decoder for streams"),
        (
            options.solver_cycles.is_some(),
            "--solver-cycles",
            "it has no solver; --stages sets its clocks",
        ),
        (options.erasures, "--erasures", "its closed forms are for errors alone"),
        (options.variable_length, "--variable-length", whole),
        (options.programmable, "--programmable", "its logic is made for one code"),
        (
            options.lane_order != LaneOrder::default(),
            "--lane-order",
            "position i is bits i·w and up",
        ),
        (
            options.message_only,
            "--message-only",
            "`data_out` is the message; leave `word_out` open",
        ),
        (
            options.algorithm != Algorithm::default(),
            "--algorithm",
            "it has closed forms of its own",
        ),
        (options.ram != RamStyle::default(), "--ram", "a memory core holds no RAM"),
        (options.bytes, "--bytes", whole),
        (options.byte_lanes, "--byte-lanes", whole),
        (options.reset != ResetStyle::default(), "--reset", "a memory core has no reset"),
        (
            code.frame().interleave() > 1,
            "`interleave`",
            "use a core for each word, and interleave their wires",
        ),
        (code.frame().data_bits().is_some(), "`data_bits`", "its ports have whole symbols"),
    ];
    if let Some((_, other, reason)) = conflicts.into_iter().find(|(applies, ..)| *applies) {
        return Err(Error::Conflict { option: "--memory", other, reason });
    }
    let (n, radius, most) =
        (code.n(), code.radius(), if code.alphabet_size() == 2 { 3 } else { 2 });
    if radius > most {
        return Err(Error::MemoryRadius { radius, most, n });
    }
    let sizes = [
        ("bits in a word", n * code.symbol_bits(), MOST_BITS),
        ("parity bits", (n - code.k()) * code.symbol_bits(), MOST_PARITY_BITS),
        ("stages", options.stages, MOST_STAGES),
    ];
    match sizes.into_iter().find(|(_, size, limit)| size > limit) {
        Some((what, size, limit)) => Err(Error::MemorySize { what, size, limit }),
        None => Ok(()),
    }
}
