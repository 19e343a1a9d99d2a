//! Cores for a memory's data path: a whole word at once, by closed forms, with no handshake.
//!
//! | file | job |
//! |---|---|
//! | `spec` | checks the code and the options, and chooses the method |
//! | `cores` | the ports of encoder and decoder, and what all methods share |
//! | `single`, `peterson` | find one error, or two or three |
//! | `locator`, `roots` | the locator polynomial in closed form, and its zeros |
//! | `algebra` | products and inverses within a clock |
//! | `stages` | cuts the logic into equally deep stages |

mod algebra;
mod cores;
mod locator;
mod peterson;
mod roots;
mod single;
mod spec;
mod stages;

use alternant_ref_model::Code;

use self::spec::Spec;
use self::stages::Stages;
use crate::circuit::{Circuit, Direction, Module, SourceFile, always};
use crate::{Error, Options, design, plan};

/// The memory cores for one code and one set of options.
///
/// ```
/// use alternant_hdl_gen::{MemoryPlan, Options};
///
/// let mut options = Options::default();
/// options.stages = 1;
/// let plan = MemoryPlan::new(&"hsiao:k=64".parse()?, &options)?;
/// assert_eq!(plan.decoder().name(), "hsiao_72_64_decoder");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MemoryPlan {
    spec: Spec,
    options: Options,
    name: String,
}

impl MemoryPlan {
    /// It takes `name`, `stages` and `low_latency` from the options, and refuses those of streams.
    pub fn new(code: &Code, options: &Options) -> Result<Self, Error> {
        let (spec, name) = (Spec::new(code, options)?, plan::module_prefix(code.name(), options)?);
        Ok(Self { spec, options: Options { memory: true, ..options.clone() }, name })
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.spec.code
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The prefix of every module name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the decoder finds the errors, in a few words.
    pub fn method_summary(&self) -> &'static str {
        self.spec.summary()
    }

    /// The encoder.
    pub fn encoder(&self) -> Circuit {
        self.top("encoder", "Systematic encoder", "data_in -> parity -> word_out", cores::encoder)
    }

    /// The decoder.
    pub fn decoder(&self) -> Circuit {
        let failed_word = match self.options.low_latency {
            true => "The symbols of a word that fails are unspecified.",
            false => "A word that fails comes out unchanged.",
        };
        let diagram = "word_in -> syndrome -> errors -> word_out, data_out, failed, changed";
        let rest =
            format!("{diagram}\n\nIt finds the errors {}. {failed_word}", self.method_summary());
        self.top("decoder", "Decoder", &rest, cores::decoder)
    }

    fn top(
        &self,
        kind: &str,
        what: &str,
        rest: &str,
        body: fn(&mut Module, &Spec, &mut Stages),
    ) -> Circuit {
        let (code, count) = (self.code(), self.options.stages);
        let mut rehearsal = Stages::rehearsal();
        body(&mut Module::sketch(self.options.ram), &self.spec, &mut rehearsal);
        let mut m = Module::top(&self.name, kind, self.options.ram);
        let mut stages = rehearsal.balanced(&mut m, count);
        body(&mut m, &self.spec, &mut stages);
        let timing = match count {
            0 => "It is combinational.".into(),
            _ => format!("Every output follows its input after {count} clocks with `enable`."),
        };
        let (n, k, family, q) = (code.n(), code.k(), code.family(), code.alphabet_size());
        m.finish_plain(format!(
            "{what} for the [{n}, {k}] `{family}` code over GF({q}) of radius {}. {timing}\n\n{rest}",
            code.radius()
        ))
    }

    /// All the Verilog, one module a file, sorted by name.
    pub fn rtl(&self) -> Vec<SourceFile> {
        let header = design::header(std::slice::from_ref(self.code()), &self.options);
        Circuit::files_of(&[self.encoder(), self.decoder()], &header)
    }

    /// `core` between an input and an output register, to measure its clock rate. Of a decoder it keeps
    /// `data_out` and `failed`.
    pub fn between_registers(&self, core: &Circuit) -> Circuit {
        let kind =
            core.name().strip_prefix(&self.name).unwrap_or(core.name()).trim_start_matches('_');
        let mut m = Module::top(&self.name, &format!("{kind}_measured"), self.options.ram);
        let outputs = m.instance("core", core, |m, port| {
            let input = m.input(&port.name, port.width, &port.meaning);
            if port.name == "enable" { input } else { m.hold(&port.name, &always(), &input) }
        });
        for port in core.ports().iter().filter(|port| port.direction == Direction::Output) {
            if outputs.len() == 1 || ["data_out", "failed"].contains(&port.name.as_str()) {
                let register = m.hold(&port.name, &always(), &outputs[&port.name]);
                m.output(&port.name, &register, &port.meaning);
            }
        }
        m.finish_plain(format!("{} between two registers.", core.name()))
    }
}
