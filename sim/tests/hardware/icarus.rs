//! Icarus Verilog as the simulator: every kind of core, and the unknown bits that only it has.

use alternant_hdl_gen::{
    Circuit, Direction, MemoryPlan, Options, Plan, RamStyle, ResetStyle, SourceFile, Unit,
};
use alternant_sim::{
    Difference, Error, Report, Settings, Simulator, Stimulus, verify, verify_memory,
};

use crate::units::UNITS;
use crate::{plan, settings};

const WORDS: Stimulus = Stimulus::Random(Some(48));

type Outcome = Result<Vec<Report>, Error>;

/// The reports hold the clocks of the run, so they are equal only if the stimulus was the same.
fn assert_same_run(run: impl Fn(&Settings) -> Outcome) {
    let reports = |simulator| run(&settings(simulator, WORDS)).unwrap();
    assert_eq!(reports(Simulator::Icarus), reports(Simulator::Builtin));
}

fn memory(code: &str, stages: usize) -> MemoryPlan {
    let mut options = Options::default();
    options.stages = stages;
    MemoryPlan::new(&code.parse().unwrap(), &options).unwrap()
}

#[test]
fn streams_run_as_in_the_built_in_simulator() {
    let plans = [
        plan("rs:n=15,k=11", 2, |options| options.reset = ResetStyle::SyncHigh),
        plan("bch:m=5,t=2", 4, |options| {
            (options.reset, options.variable_length) = (ResetStyle::AsyncLow, true)
        }),
        plan("rs:n=7,k=3,interleave=2", 2, |options| options.low_latency = true),
        plan("rs:n=15,t=1..2", 5, |options| options.erasures = true),
        plan("goppa:m=4,locators=all,goppa_poly=random,t=2", 3, |options| {
            options.programmable = true
        }),
        plan("bch:m=6,k=24,t=2", 16, |options| options.bytes = true),
        plan("rs:n=15,k=11", 2, |options| (options.errors_only, options.erasures) = (true, true)),
        plan("rs:n=15,k=11,punctured=[12]", 3, |options| {
            (options.report, options.variable_length) = (true, true)
        }),
    ];
    for plan in plans {
        assert_same_run(|settings| verify(&plan, settings, |_| {}));
    }
}

#[test]
fn block_rams_get_their_model() {
    let plan = plan("rs:m=8,n=90,k=88", 1, |options| options.ram = RamStyle::Ecp5);
    assert!(plan.rtl().iter().any(|file| file.text.contains("DP16KD #(")));
    assert_same_run(|settings| verify(&plan, settings, |_| {}));
}

#[test]
fn units_and_memory_cores_run_as_in_the_built_in_simulator() {
    let position =
        plan("helgert:m=8,mu=2,order=2,w=a", 1, |options| options.unit = Some(Unit::Position));
    let units = UNITS.map(|unit| plan("rs:n=15,k=9", 2, |options| options.unit = Some(unit)));
    for plan in units.into_iter().chain([position]) {
        assert_same_run(|settings| verify(&plan, settings, |_| {}));
    }
    for plan in [memory("hsiao:k=8", 0), memory("bch:m=4,t=1", 2)] {
        assert_same_run(|settings| verify_memory(&plan, settings, |_| {}));
    }
}

/// Runs `rtl` with a wrapper around `top`, which gives the output `port` this `value`. There, `good_X` is
/// what the core itself has on its output X.
fn with_output(
    (top, mut rtl): (Circuit, Vec<SourceFile>),
    (port, value): (&str, &str),
    run: impl Fn(&Settings) -> Outcome,
) -> Result<(), Difference> {
    let (mut ports, mut pins, mut body) = (Vec::new(), Vec::new(), String::new());
    if top.is_clocked() {
        ports.push("input wire aclk".to_owned());
        pins.push(".aclk(aclk)".to_owned());
    }
    for own in top.ports() {
        let (name, range) = (&own.name, format!("[{}:0]", own.width - 1));
        if own.direction == Direction::Input {
            ports.push(format!("input wire {range} {name}"));
            pins.push(format!(".{name}({name})"));
        } else {
            ports.push(format!("output wire {range} {name}"));
            pins.push(format!(".{name}(good_{name})"));
            body = format!("wire {range} good_{name};\n{body}");
            let good = format!("good_{name}");
            body += &format!("assign {name} = {};\n", if name == port { value } else { &good });
        }
    }
    let (name, ports, pins) = (top.name(), ports.join(", "), pins.join(", "));
    let file = rtl.iter_mut().find(|file| file.name == format!("{name}.v")).unwrap();
    file.text = file.text.replace(&format!("module {name}"), "module good")
        + &format!("module {name} ({ports});\n{body}good core ({pins});\nendmodule\n");
    let mut settings = settings(Simulator::Icarus, WORDS);
    settings.rtl = Some(rtl);
    match run(&settings) {
        Ok(_) => Ok(()),
        Err(Error::Mismatch(mismatch)) => Err(mismatch.difference),
        Err(error) => panic!("{port} = {value}: {error}"),
    }
}

fn in_stream_or_unit(plan: &Plan, port: &str, value: &str) -> Result<(), Difference> {
    let top = plan.tops().pop().unwrap();
    with_output((top, plan.rtl()), (port, value), |settings| verify(plan, settings, |_| {}))
}

fn unknown(port: &str) -> Result<(), Difference> {
    Err(Difference::Unknown { port: port.into() })
}

/// Makes the bits of `port` unknown where they are 0. A check that took X for 0 would pass it.
fn zeros_unknown(port: &str) -> String {
    format!("good_{port} | 'x")
}

#[test]
fn an_unknown_bit_on_any_output_of_a_stream_is_a_difference() {
    let set = plan("rs:m=3,n=7,t=1..2", 2, |options| options.variable_length = true);
    for port in ["tvalid", "tlast", "tkeep", "tid", "tuser", "tdata"] {
        let port = &format!("m_axis_{port}");
        assert_eq!(in_stream_or_unit(&set, port, &zeros_unknown(port)), unknown(port));
    }
    let ready = "s_axis_tready";
    assert_eq!(in_stream_or_unit(&set, ready, "good_s_axis_tready ? 1'b1 : 1'bz"), unknown(ready));

    // Bits 7 and 6 belong to no lane, and the last beat has no symbol in bits 5 to 3.
    let (plan, data) = (plan("rs:n=7,k=3", 2, |_| {}), "m_axis_tdata");
    for bits in ["8'bx000_0000", "(good_m_axis_tlast ? 8'b0000_x000 : 8'b0)", "8'b0000_000x"] {
        let value = format!("good_m_axis_tdata | {bits}");
        assert_eq!(in_stream_or_unit(&plan, data, &value), unknown(data), "{bits}");
    }
}

#[test]
fn an_output_may_be_unknown_where_it_is_unspecified() {
    let plain = plan("rs:n=7,k=3", 7, |_| {});
    let hasty = plan("rs:n=7,k=3", 7, |options| options.low_latency = true);
    let if_failed = "good_m_axis_tuser[0] ? {3'b0, 21'bx} : good_m_axis_tdata";
    assert_eq!(in_stream_or_unit(&hasty, "m_axis_tdata", if_failed), Ok(()));
    assert_eq!(in_stream_or_unit(&plain, "m_axis_tdata", if_failed), unknown("m_axis_tdata"));

    let plan = plan("rs:n=7,k=3", 2, |_| {});
    for (port, when) in [("m_axis_tdata", "m_axis_tvalid"), ("m_axis_tuser", "m_axis_tlast")] {
        assert_eq!(in_stream_or_unit(&plan, port, &format!("{when} ? good_{port} : 'x")), Ok(()));
    }
}

#[test]
fn an_unknown_bit_on_any_output_of_a_unit_or_a_memory_core_is_a_difference() {
    for unit in UNITS {
        let plan = plan("rs:n=7,k=3", 2, |options| options.unit = Some(unit));
        let top = plan.unit().unwrap();
        for port in top.ports().iter().filter(|port| port.direction == Direction::Output) {
            let port = &*port.name;
            assert_eq!(in_stream_or_unit(&plan, port, &zeros_unknown(port)), unknown(port));
        }
    }
    let plan = memory("hsiao:k=8", 1);
    for port in ["data_out", "word_out", "failed", "changed"] {
        let run = |settings: &Settings| verify_memory(&plan, settings, |_| {});
        let found = with_output((plan.decoder(), plan.rtl()), (port, &zeros_unknown(port)), run);
        assert_eq!(found, unknown(port));
    }
}
