//! The Verilog in other people's tools: Verilator's lint, Icarus Verilog and Yosys.

use std::fs;
use std::process::Command;

use alternant_hdl_gen::{Algorithm, Circuit, Direction, LaneOrder, Plan, RamStyle, Unit};

use crate::plan;
use crate::property::some_of;
use crate::units::UNITS;

/// Plans that between them use every kind of unit.
fn plans() -> Vec<Plan> {
    let units = UNITS.map(|unit| plan("qr-rs-26-16", 3, |options| options.unit = Some(unit)));
    let cores = [
        plan("dvb-rs-204-188", 1, |_| {}),
        plan("ccsds-rs-255-239", 2, |options| options.low_latency = true),
        plan("ccsds-rs-255-223", 9, |options| options.unit = Some(Unit::Syndrome)),
        plan("qr-rs-26-16", 3, |options| options.lane_order = LaneOrder::MsbFirst),
        plan("rs:m=12,n=200,k=183,extended=true,invert=true", 19, |_| {}),
        plan("rs:m=12,n=40,k=27", 9, |options| options.variable_length = true),
        plan("rs:m=6,t=4", 1, |_| {}),
        plan("rs:m=7,t=6,root_step=11", 1, |options| options.ram = RamStyle::Ecp5),
        plan("rs:m=7,n=120,t=6", 2, |options| options.low_latency = true),
        plan("bch:m=6,t=3", 3, |options| options.ram = RamStyle::Ecp5),
        plan("rs:m=8,t=1", 1, |options| options.ram = RamStyle::Ecp5),
        plan("rs:m=2,n=3,k=1", 1, |_| {}),
        plan("rs:m=4,n=13,k=8", 13, |_| {}),
        plan("nand-bch-512-t4", 8, |options| options.low_latency = true),
        plan("pocsag-bch-31-21", 31, |_| {}),
        plan("bch:m=4,q=4,t=2,first_root=0,invert=true", 2, |_| {}),
        plan("rs:m=5,n=30,k=24", 4, |options| options.erasures = true),
        plan("rs:m=5,n=30,k=24", 4, |options| options.variable_length = true),
        plan("goppa:m=5,locators=all,goppa_poly=random,t=3", 3, |options| {
            options.programmable = true
        }),
        plan("alternant:m=4,q=4,locators=all,checks=3,extended=true", 3, |_| {}),
        plan("grs:m=4,locators=all,multipliers=1,k=11", 2, |options| options.message_only = true),
        plan("goppa:m=5,locators=all,goppa_poly=random,t=3", 1, |_| {}),
        plan("srivastava:m=4,locators=all,poles=[1,2]", 4, |_| {}),
        plan("gbch:m=4,n=15,p_poly=[1],g_poly=[a^3,1,1]", 2, |_| {}),
        plan("rs:m=4,n=15,k=9,extended=true", 3, |_| {}),
        plan("rs:m=4,n=15,k=9", 4, |options| {
            (options.message_only, options.variable_length) = (true, true)
        }),
        plan("helgert:m=20,mu=4,order=2,w=a", 5, |options| {
            (options.algorithm, options.message_only) = (Algorithm::StepByStep, true)
        }),
        plan("helgert:m=15,mu=3,order=2,w=a", 1, |options| options.unit = Some(Unit::Position)),
        plan("rs:m=8,n=120,k=116", 3, |options| options.ram = RamStyle::Ecp5),
        plan("rs:m=8,n=130,k=128", 1, |options| {
            (options.ram, options.programmable) = (RamStyle::Ecp5, true)
        }),
    ];
    cores.into_iter().chain(units).collect()
}

/// The same with plans whose packets are not plain words.
fn all_plans() -> Vec<Plan> {
    let frames = [
        plan("rs:m=6,t=4,interleave=5,parity_mask=9", 1, |_| {}),
        plan("rs:m=5,n=20,k=14,interleave=4,parity_at=3,data_bits=3", 2, |_| {}),
        plan("rs:m=5,n=20,k=14,interleave=2,punctured=[18,19],radius=1", 6, |options| {
            options.erasures = true
        }),
        plan("goppa:m=5,locators=all,goppa_poly=random,t=3,interleave=3", 1, |_| {}),
        plan("bch:m=7,k=40,t=2,invert=true", 16, |options| options.bytes = true),
    ];
    plans().into_iter().chain(frames).collect()
}

/// Runs a shell command beside the plan's Verilog, its models and `bench.sv`, and returns all that
/// it printed.
fn run(plan: &Plan, bench: &str, command: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    for file in plan.rtl().into_iter().chain(plan.options().ram.models()) {
        fs::write(folder.path().join(file.name), file.text).unwrap();
    }
    fs::write(folder.path().join("bench.sv"), bench).unwrap();
    let output = Command::new("sh").args(["-c", command]).current_dir(&folder).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{command}\n{:?}\n{text}", plan.options());
    text
}

#[test]
fn lint_finds_nothing_and_nothing_is_waived() {
    for plan in some_of(all_plans(), 0) {
        for top in plan.tops() {
            let command = format!(
                "verilator --lint-only -Wall --language 1364-2001 --top-module {} *.v",
                top.name()
            );
            assert!(!run(&plan, "", &command).contains("%Warning"), "{command}");
        }
        for file in plan.rtl() {
            assert!(
                !file.text.contains("lint_off") && !file.text.contains("`include"),
                "{}",
                file.name
            );
            assert!(file.name.starts_with(&format!("{}_", plan.name())), "{}", file.name);
            assert_eq!(file.text.matches("endmodule").count(), 1, "{}", file.name);
        }
    }
}

#[test]
fn yosys_finds_no_latch_and_no_loop() {
    let script = "hierarchy -check; proc; check -assert; select -assert-none t:*latch* t:$sr";
    for plan in some_of(all_plans(), 1) {
        let primitives = match plan.options().ram {
            RamStyle::Ecp5 => "read_verilog -lib +/ecp5/cells_sim.v;",
            _ => "",
        };
        let command =
            format!("yosys -q -p '{primitives} read_verilog {}_*.v; {script}'", plan.name());
        assert_eq!(run(&plan, "", &command), "", "{}", plan.name());
    }
}

#[test]
fn the_same_plan_gives_the_same_bytes() {
    for (first, second) in plans().iter().zip(plans()) {
        assert!(first.rtl() == second.rtl(), "{}", first.name());
    }
}

#[test]
fn icarus_sees_no_x_on_a_valid_output() {
    for plan in some_of(plans(), 2) {
        for top in [plan.encoder(), plan.decoder()].into_iter().flatten() {
            let printed = run(
                &plan,
                &bench(&plan, &top),
                "iverilog -g2012 -s bench -o bench bench.sv *.v && vvp -n bench",
            );
            assert_eq!(printed.trim(), "pass", "{}, {:?}", top.name(), plan.options());
        }
    }
}

/// Sends noise, a codeword, and that codeword with one error, in turn and under stalls. Between
/// beats the inputs are X. It knows the decoder's status for the last two, which shows that no X
/// has hidden in a condition.
fn bench(plan: &Plan, top: &Circuit) -> String {
    let (code, lanes) = (plan.code(), plan.options().parallel);
    let has = |name: &str| top.ports().iter().any(|port| port.name == name);
    let decodes = has("m_axis_tuser");
    let length = if decodes { code.n() } else { code.k() };
    let mut text = "module bench;\nreg aclk = 0;\nalways #5 aclk = !aclk;\n".to_owned();
    for port in top.ports() {
        let kind = if port.direction == Direction::Input { "reg" } else { "wire" };
        text += &format!("{kind} [{}:0] {};\n", port.width - 1, port.name);
    }
    let when = |port: &str, code: &str| {
        if has(port) { code.to_owned() } else { String::new() }
    };
    let write = |(address, (locator, multiplier))| {
        format!(
            "table_write = 1; table_address = {address}; table_locator = {locator}; table_multiplier = {multiplier}; @(negedge aclk);\n"
        )
    };
    let table = has("table_write")
        .then(|| plan.table().into_iter().enumerate().map(write).collect::<String>());
    let first_lane = if plan.options().lane_order == LaneOrder::MsbFirst { lanes - 1 } else { 0 };
    format!(
        "{name} core (.*);
        integer word, beat, received = 0;
        initial begin
            aresetn = 0; s_axis_tvalid = 0; m_axis_tready = 0; {no_write}
            @(posedge aclk) @(negedge aclk) aresetn = 1;
            {table} {no_write}
            for (word = 0; word < 6; word++) for (beat = 0; beat < {beats}; beat++) begin
                if ($random % 8 == 0) begin
                    s_axis_tvalid = 0; s_axis_tdata = 'x; s_axis_tlast = 'x;
                    @(negedge aclk);
                end
                s_axis_tvalid = 1; s_axis_tlast = beat == {beats} - 1; {user} {keep}
                s_axis_tdata = word % 3 == 0 ? {{{lanes}{{$random}}}} : '{blank};
                if (word % 3 == 2 && beat == 0) s_axis_tdata[{error_bit}] = !{blank};
                while (!s_axis_tready) @(negedge aclk);
                @(negedge aclk);
            end
            s_axis_tvalid = 0; s_axis_tdata = 'x; s_axis_tlast = 'x;
        end
        always @(negedge aclk) m_axis_tready <= $random % 4 != 0;
        always @(posedge aclk) if (aresetn) begin
            if (^{{s_axis_tready, m_axis_tvalid}} === 1'bx) $fatal(1, \"X in the handshake\");
            if (m_axis_tvalid && ^{{m_axis_tdata, m_axis_tlast {kept}}} === 1'bx) $fatal(1, \"X in word %0d\", received);
            if (m_axis_tvalid && m_axis_tready && m_axis_tlast) begin
                {status}
                received++;
                if (received == 6) begin $display(\"pass\"); $finish; end
            end
        end
        initial #{timeout} $fatal(1, \"only %0d words came out\", received);
        endmodule\n",
        name = text + top.name(),
        table = table.unwrap_or_default(),
        no_write = when("table_write", "table_write = 0;"),
        beats = length.div_ceil(lanes),
        blank = u8::from(code.inverted()),
        error_bit = first_lane * code.symbol_bits(),
        user = when("s_axis_tuser", "s_axis_tuser = 0;"),
        keep = when("s_axis_tkeep", &format!("s_axis_tkeep = s_axis_tlast ? (1 << {}) - 1 : '1;", (length - 1) % lanes + 1)),
        kept = when("m_axis_tkeep", ", m_axis_tkeep"),
        status = when(
            "m_axis_tuser",
            "if (^m_axis_tuser === 1'bx || (received % 3 != 0 && m_axis_tuser != 2 * (received % 3 - 1)))
                $fatal(1, \"word %0d has the status %b\", received, m_axis_tuser);"
        ),
        timeout = 200 * (plan.decoder_latency() + plan.cycles_per_word() + code.n()),
    )
}
