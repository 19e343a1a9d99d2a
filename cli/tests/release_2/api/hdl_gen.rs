use alternant_hdl_gen::{
    Circuit, Error, Member, MemoryPlan, Options, Plan, RamStyle, ResetStyle, SourceFile,
};
use alternant_ref_model::{Alternant, Code};

use crate::frozen::api::{Auto, Data};

items! {
    Plan::of_set => fn(&[Code], &Options) -> Result<Plan, Error>;
    Plan::codes => fn(&Plan) -> &[Code];
    Plan::members => fn(&Plan) -> Vec<Member<'_>>;
    Plan::runs_without_stall => fn(&Plan, usize, usize) -> bool;
    Plan::stall_summary => fn(&Plan) -> String;

    MemoryPlan::new => fn(&Code, &Options) -> Result<MemoryPlan, Error>;
    MemoryPlan::code => fn(&MemoryPlan) -> &Code;
    MemoryPlan::options => fn(&MemoryPlan) -> &Options;
    MemoryPlan::name => fn(&MemoryPlan) -> &str;
    MemoryPlan::method_summary => fn(&MemoryPlan) -> &'static str;
    MemoryPlan::encoder => fn(&MemoryPlan) -> Circuit;
    MemoryPlan::decoder => fn(&MemoryPlan) -> Circuit;
    MemoryPlan::rtl => fn(&MemoryPlan) -> Vec<SourceFile>;
    MemoryPlan::between_registers => fn(&MemoryPlan, &Circuit) -> Circuit;

    Circuit::is_clocked => fn(&Circuit) -> bool;
    Circuit::reset => fn(&Circuit) -> Option<ResetStyle>;

    RamStyle::models => fn(RamStyle) -> Vec<SourceFile>;
    ResetStyle::port => fn(ResetStyle) -> &'static str;
}

variant!(Error::MemoryRadius { radius: usize, most: usize, n: usize });
variant!(Error::MemorySize { what: &'static str, size: usize, limit: usize });
variant!(Error::Codes { count: usize, most: usize });
variant!(Error::Unlike { first: String, second: String, reason: String });
variant!(Error::InCode { code: String, error: Box<Error> });

fields!(Options {
    ram: RamStyle,
    bytes: bool,
    memory: bool,
    stages: usize,
    reset: ResetStyle,
    byte_lanes: bool,
});
fields!(Member<'static> {
    code: &'static Code,
    alternant: &'static Alternant,
    datapath: usize,
    cycles_per_word: usize,
    decoder_latency: usize,
    shortest_full_rate_length: usize,
});

implements!(MemoryPlan => Auto);
implements!(Member<'static> => Auto + Copy);
implements!(RamStyle, ResetStyle => Data + Copy + Default);

#[test]
fn styles_keep_their_numbers_and_ports() {
    assert_eq!([RamStyle::Portable as u8, RamStyle::Ecp5 as u8], [0, 1]);
    let resets = [ResetStyle::SyncLow, ResetStyle::SyncHigh, ResetStyle::AsyncLow];
    assert_eq!(resets.map(|reset| reset as u8), [0, 1, 2]);
    assert_eq!(resets.map(ResetStyle::port), ["aresetn", "areset", "aresetn"]);
}

#[test]
fn the_default_options_are_the_same() {
    let Options { ram, bytes, memory, stages, reset, byte_lanes, .. } = Options::default();
    assert_eq!((bytes, memory, stages, byte_lanes), (false, false, 0, false));
    assert_eq!((ram, reset), (RamStyle::Portable, ResetStyle::SyncLow));
    assert_eq!((ram, reset), Default::default());
}

/// A `CircuitBlock` takes a port by its place in `Circuit::ports`.
#[test]
fn ports_keep_their_places() -> Result<(), Box<dyn std::error::Error>> {
    let names = |top: Circuit| {
        top.ports().iter().map(|port| port.name.as_str()).collect::<Vec<_>>().join(" ")
    };
    let mut options = Options::default();
    let set = Plan::of_set(&Code::set("rs:n=15,t=1..2")?, &options)?;
    let stream = "aresetn s_axis_tdata s_axis_tvalid s_axis_tready s_axis_tlast s_axis_tid \
                  m_axis_tready m_axis_tdata m_axis_tvalid m_axis_tlast m_axis_tid";
    assert_eq!(names(set.encoder().unwrap()), stream);
    assert_eq!(names(set.decoder().unwrap()), format!("{stream} m_axis_tuser"));

    options.memory = true;
    for (stages, enable) in [(0, ""), (1, "enable ")] {
        options.stages = stages;
        let plan = MemoryPlan::new(&"hsiao:k=8".parse()?, &options)?;
        assert_eq!(names(plan.encoder()), format!("{enable}data_in word_out"));
        let outputs = "data_out word_out failed changed";
        assert_eq!(names(plan.decoder()), format!("{enable}word_in {outputs}"));
    }
    Ok(())
}
