use alternant_hdl_gen::{MemoryPlan, Options, Plan, SourceFile};
use alternant_ref_model::VectorCase;
use alternant_sim::{Batch, Difference, Error, Report, Settings, memory_bundle, verify_memory};

items! {
    memory_bundle => fn(&MemoryPlan) -> Result<Vec<SourceFile>, Error>;
    Batch::from_set_vectors => fn(&Plan, &[(usize, VectorCase)]) -> Result<Vec<Batch>, Error>;
    Batch::from_memory_vectors => fn(&MemoryPlan, &[VectorCase]) -> Result<Batch, Error>;

    |hardware, model| Difference::Code { hardware, model } => fn(usize, usize) -> Difference;
    |port| Difference::HighInReset { port } => fn(String) -> Difference;
}

fields!(Batch { number: usize });
fields!(Report { exhaustive_up_to: Option<usize> });

#[test]
fn a_memory_decoder_gets_every_pattern_within_its_radius() -> Result<(), Error> {
    fn run(plan: &MemoryPlan, progress: impl FnMut(&Report)) -> Result<Vec<Report>, Error> {
        verify_memory(plan, &Settings::default(), progress)
    }

    let mut options = Options::default();
    (options.memory, options.name) = (true, Some("ram".into()));
    let reports = run(&MemoryPlan::new(&"hsiao:k=4".parse()?, &options)?, |_| {})?;
    let modules: Vec<&str> = reports.iter().map(|report| &*report.module).collect();
    assert_eq!(modules, ["ram_encoder", "ram_decoder"]);
    assert!(reports[1].exhaustive_up_to >= Some(1));
    Ok(())
}
