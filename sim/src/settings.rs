//! What to simulate, and how.

use std::path::PathBuf;

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_hdl_gen::{MemoryPlan, Plan, SourceFile};
use alternant_ref_model::{Code, Received, Symbol, VectorCase};

use crate::{Error, Simulator};

/// The settings of [`verify`](crate::verify). By default: a short random run in the built-in
/// simulator.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// What runs the cores.
    pub simulator: Simulator,
    /// Decides the stimulus and the initial state. The same settings repeat a run exactly.
    pub seed: u64,
    /// What is sent.
    pub stimulus: Stimulus,
    /// Verilog to check in place of the plan's own.
    pub rtl: Option<Vec<SourceFile>>,
    /// A VCD file for the last core that runs: the one that fails, or else the decoder.
    pub trace: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            simulator: Simulator::Builtin,
            seed: 1,
            stimulus: Stimulus::Random(None),
            rtl: None,
            trace: None,
        }
    }
}

/// The words that the cores are given.
#[derive(Clone)]
#[non_exhaustive]
pub enum Stimulus {
    /// At least so many random words for each core, under every pace and fault. With `None` the
    /// number is chosen from the size of the code, and is smaller in Icarus Verilog.
    Random(Option<usize>),
    /// These words, once at full rate and once with idle clocks and back-pressure. A core for which
    /// there are none is not run.
    Listed(Vec<Batch>),
}

/// Words of one code.
///
/// ```
/// use alternant_hdl_gen::{Options, Plan};
/// use alternant_sim::{Batch, Settings, Stimulus, verify};
///
/// let plan = Plan::new(&"rs:n=7,k=3".parse()?, &Options::default())?;
/// let mut batch = Batch::default();
/// batch.messages = vec![vec![1, 2, 3]];
/// let mut settings = Settings::default();
/// settings.stimulus = Stimulus::Listed(vec![batch]);
/// let reports = verify(&plan, &settings, |_| {})?;
/// assert_eq!((reports[0].module.as_str(), reports[0].words), ("rs_7_3_encoder", 2));
/// # Ok::<(), alternant_sim::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Batch {
    /// For a programmable core, the code that is loaded first. With `None` it is the plan's own.
    pub code: Option<Code>,
    /// For a core of several codes, what `s_axis_tid` is. Its batches are shuffled together.
    pub number: usize,
    /// What the encoder is given, or any top that takes messages.
    pub messages: Vec<Vec<Symbol>>,
    /// What the decoder is given, or any top that takes words.
    pub received: Vec<Received>,
}

impl Batch {
    /// The words of test vectors. The model is held against each case here, and the cores against
    /// the model later. A decoder that takes no erasures is not given the cases that have some.
    pub fn from_vectors(plan: &Plan, cases: &[VectorCase]) -> Result<Self, Error> {
        Self::of_code((plan.code(), plan.options().erasures), 0, cases)
    }

    /// The same for a plan of several codes, from what
    /// [`parse_set_vectors`](alternant_ref_model::parse_set_vectors) gives: a batch for each code.
    pub fn from_set_vectors(
        plan: &Plan,
        cases: &[(usize, VectorCase)],
    ) -> Result<Vec<Self>, Error> {
        let own = |number| cases.iter().filter(move |case| case.0 == number).map(|case| &case.1);
        let batch =
            |(number, code)| Self::of_code((code, plan.options().erasures), number, own(number));
        plan.codes().iter().enumerate().map(batch).collect()
    }

    /// The same for memory cores, which take no erasures.
    pub fn from_memory_vectors(plan: &MemoryPlan, cases: &[VectorCase]) -> Result<Self, Error> {
        Self::of_code((plan.code(), false), 0, cases)
    }

    fn of_code<'a>(
        (code, erasures): (&Code, bool),
        number: usize,
        cases: impl IntoIterator<Item = &'a VectorCase>,
    ) -> Result<Self, Error> {
        let mut batch = Self { number, ..Self::default() };
        for case in cases {
            check_model(code, case)?;
            batch.messages.push(case.message.clone());
            if erasures || case.received.erasures.is_empty() {
                batch.received.push(case.received.clone());
            }
        }
        Ok(batch)
    }
}

fn check_model(code: &Code, case: &VectorCase) -> Result<(), Error> {
    let code = &textbook(code);
    let differs = |problem| Err(Error::Vector { line: case.line, problem });
    let (found, n) = (case.codeword.len(), code.frame().interleave() * code.n());
    if found != n {
        return differs(format!("the codeword has {found} symbols, not {n}"));
    }
    let compare =
        |what, model: &[Symbol]| match (0..model.len()).find(|&i| model[i] != case.codeword[i]) {
            Some(i) => differs(format!(
                "position {i} of the {what} word is {:#x} in the model and {:#x} in the file",
                model[i], case.codeword[i]
            )),
            None => Ok(()),
        };
    compare("encoded", &code.encode_frame(&case.message)?)?;
    let decoded = code.decode_frame(&case.received.symbols, &case.received.erasures)?;
    let changed = decoded.is_ok().then(|| decoded.changed());
    if changed != case.expected {
        let [model, file] = [changed, case.expected]
            .map(|result| result.map_or("fail".to_owned(), |count| format!("ok {count}")));
        return differs(format!("the result is `{model}` in the model and `{file}` in the file"));
    }
    changed.map_or(Ok(()), |_| compare("decoded", &decoded.frame.symbols))
}
