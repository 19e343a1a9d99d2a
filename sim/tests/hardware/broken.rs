//! Each check must be able to fail. A wrapper around a good decoder adds one fault at a time.

use alternant_hdl_gen::{Plan, SourceFile};
use alternant_sim::{Difference, Error, Simulator, Stimulus, verify};

use crate::{assert_matches, plan, settings};

/// The wrapper's wires and what drives each when nothing is broken.
const WIRES: [(&str, &str); 8] = [
    ("s_axis_tready", "ready"),
    ("m_axis_tvalid", "valid"),
    ("m_axis_tlast", "last"),
    ("m_axis_tdata", "data"),
    ("m_axis_tuser", "user"),
    ("inner_reset", "aresetn"),
    ("inner_valid", "s_axis_tvalid"),
    ("inner_ready", "m_axis_tready"),
];

fn good_plan() -> Plan {
    plan("rs:m=4,n=13,k=9", 3, |options| options.name = Some("rs".to_owned()))
}

fn wrapped(plan: &Plan, faults: &[(&str, &str)]) -> Vec<SourceFile> {
    let assign = |wire: &(&str, &str)| {
        let (name, value) = faults.iter().find(|fault| fault.0 == wire.0).unwrap_or(wire);
        format!("assign {name} = {value};\n")
    };
    let assignments: String = WIRES.iter().map(assign).collect();
    let wrapper = format!(
        "module rs_decoder (
            input aclk, aresetn, s_axis_tvalid, s_axis_tlast, m_axis_tready, input [15:0] s_axis_tdata,
            output s_axis_tready, m_axis_tvalid, m_axis_tlast, output [15:0] m_axis_tdata, m_axis_tuser);
        wire ready, valid, last, inner_reset, inner_valid, inner_ready;
        wire [15:0] data, user;
        reg [31:0] clocks = 0, never_reset;
        reg waited = 0;
        always @(posedge aclk) begin
            clocks <= clocks + 1;
            waited <= valid && !m_axis_tready;
            if (clocks == ~0) never_reset <= 0;
        end
        {assignments}
        rs_good good (
            .aclk(aclk), .aresetn(inner_reset), .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(inner_valid),
            .s_axis_tready(ready), .s_axis_tlast(s_axis_tlast), .m_axis_tdata(data), .m_axis_tvalid(valid),
            .m_axis_tready(inner_ready), .m_axis_tlast(last), .m_axis_tuser(user));
        endmodule\n"
    );
    edited(plan, "rs_decoder", |text| {
        text.replace("module rs_decoder", "module rs_good") + "`default_nettype wire\n" + &wrapper
    })
}

fn difference(plan: &Plan, rtl: Vec<SourceFile>) -> Difference {
    difference_in(Simulator::Verilator, plan, rtl)
}

fn difference_in(simulator: Simulator, plan: &Plan, rtl: Vec<SourceFile>) -> Difference {
    let mut settings = settings(simulator, Stimulus::Random(Some(200)));
    settings.rtl = Some(rtl);
    match verify(plan, &settings, |_| {}) {
        Err(Error::Mismatch(mismatch)) => mismatch.difference,
        other => panic!("expected a mismatch: {other:?}"),
    }
}

macro_rules! caught {
    ($($name:ident: $($wire:ident = $value:literal),+ => $expected:pat,)+) => {$(
        #[test]
        fn $name() {
            let plan = good_plan();
            for simulator in [Simulator::Verilator, Simulator::Icarus] {
                let rtl = wrapped(&plan, &[$((stringify!($wire), $value)),+]);
                let found = difference_in(simulator, &plan, rtl);
                assert!(matches!(found, $expected), "{simulator}: {found}");
            }
        }
    )+};
}

caught! {
    wrong_parity_symbol: m_axis_tdata = "data ^ last" => Difference::Symbol { position: 12, .. },
    wrong_count: m_axis_tuser = "user == 4 ? 2 : user" => Difference::Status { hardware: 2, model: 4, .. },
    failure_not_flagged: m_axis_tuser = "user & ~1" => Difference::Status { hardware: 0, model: 1, .. },
    junk_in_an_unused_lane: m_axis_tdata = "data | last << 4" => Difference::Padding,
    no_tlast: m_axis_tlast = "0" => Difference::MissingLast { beats: 5 },
    ready_follows_valid: s_axis_tready = "ready && s_axis_tvalid" => Difference::Combinational { .. },
    beat_withdrawn: m_axis_tvalid = "valid && !waited", inner_ready = "m_axis_tready && !waited" => Difference::Unstable { .. },
    one_stall: s_axis_tready = "ready && clocks != 30", inner_valid = "s_axis_tvalid && clocks != 30" => Difference::Stall,
    no_output: m_axis_tvalid = "0" => Difference::Hang { .. },
    later_resets_ignored: inner_reset = "aresetn || clocks != 0" => Difference::HighInReset { .. },
    ready_in_reset: s_axis_tready = "ready || clocks == 1" => Difference::HighInReset { .. },
}

/// The decoder of `plan`, where one output port has a `fault`: an expression in which `good` is its right value.
fn with_fault(plan: &Plan, port: &str, fault: &str) -> Vec<SourceFile> {
    edited(plan, "rs_decoder", |text| {
        let start = text.find(&format!("assign {port} = ")).expect("the port is assigned");
        let (before, rest) = text.split_at(start);
        let (good, after) = rest.split_once(" = ").unwrap().1.split_once(';').unwrap();
        format!("{before}assign {port} = {};{after}", fault.replace("good", &format!("({good})")))
    })
}

#[test]
fn a_wrong_report_or_list_is_caught() {
    let found = |errors_only: bool, port, fault| {
        let plan = plan("rs:m=4,n=13,k=9", 3, |options| {
            options.name = Some("rs".to_owned());
            (options.errors_only, options.report) = (errors_only, !errors_only);
        });
        difference_in(Simulator::Icarus, &plan, with_fault(&plan, port, fault))
    };
    assert!(matches!(found(false, "m_axis_error", "good & ~1"), Difference::Reported { .. }));
    let late_status = found(false, "m_axis_tuser", "m_axis_tlast ? good : 0");
    assert!(matches!(late_status, Difference::Status { hardware: 0, .. }));
    assert!(matches!(found(true, "m_axis_tdata", "good & ~40'd1"), Difference::Entry { .. }));
}

#[test]
fn relies_on_zero_state() {
    let plan = good_plan();
    let rtl = wrapped(&plan, &[("m_axis_tdata", "data ^ (never_reset != 0)")]);
    let found = difference(&plan, rtl.clone());
    assert!(matches!(found, Difference::Symbol { position: 0, .. }), "{found}");
    let found = difference_in(Simulator::Icarus, &plan, rtl);
    assert_eq!(found, Difference::Unknown { port: "m_axis_tdata".into() });
}

#[test]
fn the_wrapper_alone_passes() {
    let plan = good_plan();
    let mut settings = settings(Simulator::Verilator, Stimulus::Random(Some(200)));
    settings.rtl = Some(wrapped(&plan, &[]));
    assert_matches(&plan, &settings);
}

#[test]
fn another_latency_than_promised() {
    let promised = plan("rs:m=4,n=13,k=9", 3, |options| {
        options.name = Some("rs".to_owned());
        options.low_latency = true;
    });
    let found = difference(&promised, good_plan().rtl());
    assert!(matches!(found, Difference::Latency { hardware, plan } if hardware > plan), "{found}");
}

/// The plan's Verilog, with `edit` applied to the module of that name.
fn edited(plan: &Plan, module: &str, edit: impl Fn(&str) -> String) -> Vec<SourceFile> {
    let mut files = plan.rtl();
    let file = files.iter_mut().find(|file| file.name == format!("{module}.v")).unwrap();
    file.text = edit(&file.text);
    files
}

#[test]
fn a_wrong_tkeep() {
    let plan = plan("rs:m=4,n=12,k=8,name=rs", 2, |options| options.variable_length = true);
    let with = |operation: &str| {
        let assignment = "assign m_axis_tkeep = ";
        let edit = |text: &str| text.replace(assignment, &format!("{assignment}{operation} "));
        difference(&plan, edited(&plan, "rs_decoder", edit))
    };
    assert!(matches!(with("2'b10 &"), Difference::Keep));
    assert!(matches!(with("2'b11 |"), Difference::Length { .. }));
}

#[test]
fn an_encoder_that_pauses_between_words() {
    let plan = good_plan();
    let edit = |text: &str| {
        let pause = "reg pause; wire willing; assign s_axis_tready = willing && !pause;
            always @(posedge aclk)
              pause <= aresetn && (willing ? s_axis_tready && s_axis_tvalid && s_axis_tlast : pause);
            assign willing =";
        text.replace("assign s_axis_tready =", pause)
            .replace("(s_axis_tvalid)", "(s_axis_tvalid && !pause)")
    };
    let found = difference(&plan, edited(&plan, "rs_encoder", edit));
    assert!(matches!(found, Difference::Rate { hardware: 6, plan: 5 }), "{found}");
}

#[test]
fn all_simulators_run_the_same_clocks() {
    let run =
        |simulator| assert_matches(&good_plan(), &settings(simulator, Stimulus::Random(Some(200))));
    assert_eq!(run(Simulator::Builtin), run(Simulator::Verilator));
    assert_eq!(run(Simulator::Builtin), run(Simulator::Icarus));
}
