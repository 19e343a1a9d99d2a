use crate::{Desk, SMALL};

#[test]
fn yosys_alone_counts_cells() {
    let report = Desk::new().json(&format!("synth {SMALL} --encoder --target xc7"));
    // The encoder holds at least its four parity symbols.
    assert!(report["registers"].as_u64().unwrap() >= 16 && report["luts"].as_u64().unwrap() > 0);
    assert!(report["mhz"].is_null() && report["module"].as_str().unwrap().ends_with("_encoder"));
    assert!(report["area_in_cells"].is_null() && report["cells"].is_object());
}

/// Puts a tool on the desk that only writes `json` to `file`.
#[cfg(unix)]
fn stand_in(desk: &Desk, tool: &str, file: &str, json: &str) {
    use std::os::unix::fs::PermissionsExt;

    let path = format!("tools/{tool}");
    desk.write(&path, format!("#!/bin/sh\n[ \"$1\" = --version ] || echo '{json}' > {file}\n"));
    std::fs::set_permissions(desk.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
}

#[cfg(unix)]
#[test]
fn the_clock_rate_is_no_higher_than_the_device_allows() {
    let desk = Desk::new().with("ALTERNANT_TOOLS", "tools");
    for (target, counts, routed, mhz, cause) in [
        ("ecp5", r#""TRELLIS_FF": 9, "DP16KD": 1"#, 282.6, 271.4, Some("DP16KD")),
        ("ecp5", r#""TRELLIS_FF": 9, "PDPW16KD": 1"#, 500.0, 271.4, Some("DP16KD")),
        ("ecp5", r#""TRELLIS_FF": 9, "DP16KD": 1"#, 271.0, 271.0, None),
        ("ecp5", r#""TRELLIS_FF": 9"#, 282.6, 282.6, None),
        ("ecp5", r#""TRELLIS_FF": 9"#, 500.0, 440.9, Some("register")),
        ("ice40", r#""SB_DFFE": 9"#, 282.6, 275.0, Some("clock network")),
    ] {
        let counted = format!(r#"{{"design": {{"num_cells_by_type": {{{counts}}}}}}}"#);
        let placed = serde_json::json!({
            "utilization": {"TRELLIS_COMB": {"used": 500}, "ICESTORM_LC": {"used": 500}},
            "fmax": {"aclk": {"achieved": routed}},
            "critical_paths": [{"from": "aclk", "to": "aclk",
                "path": [{"type": "logic", "delay": 1e3 / routed, "to": {"cell": "a"}}]}],
        });
        stand_in(&desk, "yosys", "cells.json", &counted);
        stand_in(&desk, &format!("nextpnr-{target}"), "report.json", &placed.to_string());
        let line = format!("synth {SMALL} --target {target}");
        let (report, text) = (desk.json(&line), desk.ok(&line));
        // Four bits a clock, in 500 LUTs.
        for (key, factor) in [
            ("mhz", 1.0),
            ("mbit_per_s", 4.0),
            ("mbit_per_s_per_lut", 0.008),
            ("mbit_per_s_per_cell", 0.008),
        ] {
            assert!((report[key].as_f64().unwrap() / factor - mhz).abs() < 0.05, "{key}: {report}");
        }
        assert_eq!(report["path_mhz"], routed);
        assert_eq!(report["clock_limit"].is_null(), cause.is_none());
        let row = |label| text.lines().find_map(|row| row.strip_prefix(label)).map(str::trim);
        assert_eq!(row("MHz"), Some(&*format!("{mhz:.1}")));
        assert_eq!(row("limited by").is_some(), cause.is_some());
        assert!(cause.zip(row("limited by")).is_none_or(|(cause, row)| row.contains(cause)));
    }
}

#[cfg(unix)]
#[test]
fn cells_are_the_share_of_the_scarcest_resource() {
    let desk = Desk::new().with("ALTERNANT_TOOLS", "tools");
    let placed = r#"{"utilization": {"TRELLIS_COMB": {"used": 900}, "ICESTORM_LC": {"used": 900}},
        "fmax": {"aclk": {"achieved": 200}}, "critical_paths": [{"from": "aclk", "to": "aclk",
        "path": [{"type": "logic", "delay": 5, "to": {"cell": "a"}}]}]}"#;
    for (target, counts, cells, scarcest) in [
        ("ecp5", r#""TRELLIS_FF": 800, "DP16KD": 2"#, 900, "luts"),
        ("ecp5", r#""TRELLIS_FF": 1000, "DP16KD": 2"#, 1000, "registers"),
        ("ecp5", r#""TRELLIS_FF": 1000, "DP16KD": 3"#, 3 * 402, "block_rams"),
        ("ice40", r#""SB_DFF": 800, "SB_RAM40_4K": 4"#, 4 * 240, "block_rams"),
    ] {
        let counted = format!(r#"{{"design": {{"num_cells_by_type": {{{counts}}}}}}}"#);
        stand_in(&desk, "yosys", "cells.json", &counted);
        stand_in(&desk, &format!("nextpnr-{target}"), "report.json", placed);
        let line = format!("synth {SMALL} --target {target}");
        let report = desk.json(&line);
        assert_eq!(report["area_in_cells"], cells);
        assert_eq!(report["scarcest_resource"], scarcest);
        // Four bits a clock at 200 MHz.
        assert_eq!(report["mbit_per_s_per_cell"], 800.0 / f64::from(cells));
        assert!(desk.ok(&line).contains(&format!(" {cells} (by its ")));
    }
}

#[test]
#[ignore = "needs scripts/install-tools"]
fn place_and_route_gives_the_figures_of_the_log() {
    for (target, lut) in [("ecp5", "TRELLIS_COMB:"), ("ice40", "ICESTORM_LC:")] {
        let desk = Desk::new();
        let report = desk
            .json(&format!("synth {SMALL} --encoder --parallel 2 --target {target} --keep work"));
        let log = desk.read(&format!("work/nextpnr-{target}.log"));
        let mhz = report["mhz"].as_f64().unwrap();
        assert!(log.contains(&format!("{mhz:.2} MHz")), "{mhz}");
        let usage = log.lines().find(|line| line.contains(lut)).unwrap();
        assert!(usage.contains(&format!(" {}/", report["luts"])), "{usage}");
        // 15 symbols of 4 bits in 8 clocks.
        assert!((report["mbit_per_s"].as_f64().unwrap() - mhz * 7.5).abs() < 1e-6);
        let path = &report["critical_path"];
        let delay = path["logic_ns"].as_f64().unwrap() + path["routing_ns"].as_f64().unwrap();
        assert!((delay * mhz / 1000.0 - 1.0).abs() < 0.02, "{path}");
    }
}

#[cfg(unix)]
#[test]
fn a_missing_or_failing_tool_gives_one_line() {
    use std::os::unix::fs::symlink;

    let desk = Desk::new().with("ALTERNANT_TOOLS", "tools");
    let line = format!("synth {SMALL} --target ecp5");
    desk.assert_refused(&line, "cannot find yosys");
    std::fs::create_dir(desk.path("tools")).unwrap();
    symlink("/usr/bin/false", desk.path("tools/yosys")).unwrap();
    desk.assert_refused(&line, "cannot find nextpnr-ecp5");
    assert_eq!(
        desk.run(2, &format!("{line} --quick")).1,
        "error: yosys failed: it gave no reason\n"
    );
}

#[test]
fn a_bundle_is_no_folder_to_work_in() {
    let desk = Desk::new();
    desk.ok(&format!("generate {SMALL} -o out"));
    desk.assert_refused(&format!("synth {SMALL} --target ecp5 --keep out"), "replace the bundle");
    assert!(desk.path("out/datasheet.md").exists());
}
