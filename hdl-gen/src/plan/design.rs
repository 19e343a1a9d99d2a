//! The circuits and files that a plan gives.

use alternant_ref_model::Code;

use super::Plan;
use crate::circuit::{Circuit, Module, SourceFile};
use crate::{Options, Unit, top};

impl Plan {
    /// The encoder. There is none with `unit`, nor with `programmable`, where the code is open.
    pub fn encoder(&self) -> Option<Circuit> {
        self.has_encoder().then(|| {
            let mut m = self.top("encoder");
            let latency = top::encoder(&mut m, self.encoder_spec());
            m.finish_top(self.encoder_purpose(latency))
        })
    }

    /// The decoder. There is none with `unit`.
    pub fn decoder(&self) -> Option<Circuit> {
        self.options.unit.is_none().then(|| {
            let mut m = self.top("decoder");
            let clocks = top::decoder(&mut m, self.decoder_spec());
            m.finish_top(self.decoder_purpose(clocks.longest()))
        })
    }

    /// The unit that the options ask for.
    pub fn unit(&self) -> Option<Circuit> {
        self.options.unit.map(|unit| self.unit_of(unit))
    }

    pub(crate) fn unit_of(&self, unit: Unit) -> Circuit {
        let (mut m, code) = (self.top(top::module_kind(unit)), self.describe_code());
        let purpose = top::unit(&mut m, unit, self.decoder_spec(), (self.alternant(), &code));
        m.finish_top(purpose)
    }

    /// The top modules: the encoder and the decoder, the decoder alone, or the unit.
    pub fn tops(&self) -> Vec<Circuit> {
        [self.encoder(), self.decoder(), self.unit()].into_iter().flatten().collect()
    }

    /// All the Verilog, one module a file, sorted by name.
    pub fn rtl(&self) -> Vec<SourceFile> {
        self.rtl_of(&self.tops())
    }

    /// The same for [`tops`](Self::tops) that are already built.
    pub fn rtl_of(&self, tops: &[Circuit]) -> Vec<SourceFile> {
        Circuit::files_of(tops, &header(self.codes(), &self.options))
    }

    /// Starts the top module `NAME_kind`.
    pub(crate) fn top(&self, kind: &str) -> Module {
        Module::with_reset(&self.name, kind, self.technology, self.options.reset)
    }

    /// What `tlast` ends.
    pub(super) fn packet(&self) -> &'static str {
        if self.frames().interleave.words() > 1 { "frame" } else { "word" }
    }

    /// How long that takes, and how late its first beat is.
    fn describe_timing(&self, latency: usize) -> String {
        let (word, beats) = (self.packet(), self.cycles_per_word());
        let most = if self.codes().len() > 1 { "at most " } else { "" };
        format!(
            "A {word} takes {most}{beats} clocks, and its first beat comes out {most}{latency} clocks after it went in."
        )
    }

    fn encoder_purpose(&self, latency: usize) -> String {
        let (code, timing) = (self.describe_code(), self.describe_timing(latency));
        format!("Systematic encoder for {code}.\n\n{timing} The input waits while parity goes out.")
    }

    fn decoder_purpose(&self, latency: usize) -> String {
        let (code, field) = (self.describe_code(), self.describe_working_field());
        if self.options.errors_only {
            return format!("Decoder for {code}.{field}\n\n{}", self.describe_list(latency));
        }
        let failed_word = match self.frames().options.low_latency {
            true => "The symbols of a word that fails are unspecified.",
            false => "A word that fails comes out unchanged.",
        };
        let waiting = match self.decoder.spec.buffer.pauses {
            true => {
                "While the output waits, all stages pause, and the input takes one more beat at the most."
            }
            false => {
                "Only the two ends ever wait: a beat is taken when the buffer has room for it, and the \
                 stages between run freely."
            }
        };
        format!(
            "Decoder for {code}.{field}\n\n{} {failed_word} {waiting}",
            self.describe_timing(latency),
        )
    }

    fn describe_list(&self, latency: usize) -> String {
        let (word, beats) = (self.packet(), self.cycles_per_word());
        let which = if self.options.message_only { " in its message" } else { "" };
        let most = if self.codes().len() > 1 { "at most " } else { "" };
        let (earliest, failed_word) = match self.frames().options.low_latency {
            true => (" at the latest", "The entries of a word that fails are unspecified."),
            false if word == "frame" => ("", "The entries of a word that fails are unspecified."),
            false => ("", "A word that fails has the last beat alone."),
        };
        let waiting = match self.lists_keep_up() {
            true => "While the output is ready, the lists never hold up the input.",
            false => {
                "A list may take longer than its word, and then the input waits between words."
            }
        };
        format!(
            "It keeps no word. For each {word} it gives a beat for each error{which}, in rising order, \
             and a last beat with the status. A {word} takes {most}{beats} clocks, and its list \
             begins {most}{latency} clocks after its first beat went in{earliest}. {failed_word} {waiting}"
        )
    }

    /// A sentence for a decoder that does not compute in the field of its code.
    pub(super) fn describe_working_field(&self) -> String {
        match &self.decoder.spec.datapaths[..] {
            [only] if only.working_field().field.poly() != only.columns.gf.field.poly() => format!(
                " Its multipliers work in a copy of that field, {}, whose constants take fewer \
                 gates. The ports carry the code's own symbols.",
                only.working_field().describe()
            ),
            _ => String::new(),
        }
    }

    /// The code in a few words, for comments. Of a programmable core it gives the sizes alone.
    pub(super) fn describe_code(&self) -> String {
        if let codes @ [_, _, ..] = self.codes() {
            let size =
                |(number, code): (usize, &Code)| format!("{number} [{}, {}]", code.n(), code.k());
            let sizes: Vec<_> = codes.iter().enumerate().map(size).collect();
            return format!("the codes that `s_axis_tid` chooses among: {}", sizes.join(", "));
        }
        let (code, columns) = (self.code(), &self.datapath().columns);
        let field = columns.gf.describe();
        let (n, q, radius) = (code.n(), code.alphabet_size(), code.radius());
        if self.options.programmable {
            let (n, checks) = (columns.locators.len(), columns.checks);
            let whole_field = q == columns.gf.field.size();
            let built_in = [
                (columns.parity_symbol, ", followed by an overall parity symbol"),
                (code.inverted(), ", with every bit inverted"),
                (whole_field && !columns.symbols_are_elements(), ", in the dual basis"),
            ];
            let notes: String = built_in.iter().filter(|note| note.0).map(|note| note.1).collect();
            return format!(
                "any alternant code of length {n} over GF({q}) with {checks} checks in {field}{notes}"
            );
        }
        let (family, k) = (code.family().name(), code.k());
        let frames = match self.frames().interleave.words() {
            1 => String::new(),
            words => format!("frames of {words} interleaved words of "),
        };
        format!(
            "{frames}the [{n}, {k}] `{family}` code over GF({q}) of radius {radius}, defined in {field}"
        )
    }
}

/// Says how to make the files again.
pub(super) fn header(codes: &[Code], options: &Options) -> String {
    /// A longer description lists locators, and is in the bundle as a file.
    const LONGEST_INLINE: usize = 120;
    let plain = |c: char| c.is_ascii_alphanumeric() || ":=,._-".contains(c);
    let argument = |code: &Code| match code.to_inline() {
        inline if Code::preset(code.name()).is_ok_and(|code| code.to_inline() == inline) => {
            Some(code.name().to_owned())
        }
        inline => inline.chars().all(plain).then_some(inline),
    };
    let arguments: Option<Vec<_>> = codes.iter().map(argument).collect();
    let code = arguments.map(|arguments| arguments.join(" "));
    let code = code.filter(|code| code.len() <= LONGEST_INLINE && !options.programmable);
    let code = code.unwrap_or(if codes.len() > 1 { "codes/*.toml" } else { "code.toml" }.into());
    let command = [vec![code], options.arguments()].concat().join(" ");
    format!(
        "Generated by Alternant {}; do not edit. To make it again:\n  alternant generate {command} -o DIR",
        env!("CARGO_PKG_VERSION")
    )
}
