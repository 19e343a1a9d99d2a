//! `ber`: merging runs, the plot, and bad input.

use crate::Desk;

const RUN: &str = "ber bch:n=31,t=2 --channel bsc --at 0.02:0.06:0.02 --words 500";

#[test]
fn runs_with_different_seeds_add_up() {
    let desk = Desk::new();
    let runs = [1, 2].map(|seed| desk.json(&format!("{RUN} --seed {seed}")));
    assert_ne!(
        runs[0]["codes"][0]["points"][0]["counts"],
        runs[1]["codes"][0]["points"][0]["counts"]
    );
    desk.write("1.json", runs[0].to_string());
    desk.write("2.json", runs[1].to_string());
    let merged = desk.json("ber --merge 1.json 2.json");
    for point in 0..3 {
        for key in ["words", "word_errors", "bit_errors", "miscorrections"] {
            let count = |run: &serde_json::Value| {
                run["codes"][0]["points"][point]["counts"][key].as_u64().unwrap()
            };
            assert_eq!(count(&merged), count(&runs[0]) + count(&runs[1]));
        }
    }
    assert_eq!(desk.json("ber --merge 1.json"), runs[0]);
    desk.write("both.json", merged.to_string());
    assert!(desk.run(2, "ber --merge both.json 2.json").1.contains("seed 2 is counted already"));
}

#[test]
fn the_counts_do_not_depend_on_the_threads() {
    let desk = Desk::new();
    let with =
        |threads| desk.command(RUN).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout;
    assert!(!with("1").is_empty() && with("1") == with("3"));
}

#[test]
fn the_plot_names_every_code_as_text() {
    let desk = Desk::new();
    desk.write("odd.toml", "family = 'rs'\nn = 15\nk = 11\nname = '<b>&c'");
    desk.ok("ber odd.toml pocsag-bch-31-21 --words 100 --plot out.svg");
    let svg = desk.read("out.svg");
    assert!(
        ["&lt;b&gt;&amp;c", "pocsag-bch-31-21", "no code"].iter().all(|label| svg.contains(label))
    );
    assert!(!svg.contains("<b>") && !svg.contains("NaN"));
}

#[test]
fn interleaving_pays_on_bursts_and_their_runs_merge() {
    let desk = Desk::new();
    for channel in ["burst", "erasure"] {
        let codes = "rs:n=31,k=23 rs:n=31,k=23,interleave=8 rs:n=31,k=23,convolutional=[31,1]";
        let line = format!("ber {codes} --channel {channel} --at 0.02 --words 2000");
        let run = desk.json(&format!("{line} --burst-length 10"));
        let point = |code: usize| &run["codes"][code]["points"][0];
        let rate = |code| point(code)["closed_form"]["word_error_rate"].as_f64().unwrap();
        assert!(rate(0) > 2.0 * rate(1) && rate(1) > 2.0 * rate(2), "{run}");
        let errors = |code| point(code)["counts"]["word_errors"].as_u64().unwrap();
        assert!(errors(0) > errors(2) + 20 && run["codes"][0]["coding_gain_db"].is_null(), "{run}");

        desk.write("1.json", run.to_string());
        assert_eq!(desk.json("ber --merge 1.json"), run);
        assert!(desk.ok("ber --merge 1.json --plot out.svg").contains("rs-31-23, interleave 8:"));
        assert!(desk.read("out.svg").contains("convolutional [31, 1]"));
        desk.write("2.json", desk.json(&format!("{line} --burst-length 9 --seed 2")).to_string());
        desk.assert_refused("ber --merge 1.json 2.json", "its channel is not that of");
    }
}

#[test]
fn bad_input_names_its_cause() {
    let desk = Desk::new();
    desk.write("other.json", "{}");
    for (line, cause) in [
        ("ber qr-rs-26-16 --at 5:3:1", "FROM:TO:STEP"),
        ("ber qr-rs-26-16 --at 0:9:1e-9", "more than 1000 points"),
        ("ber qr-rs-26-16 --channel bsc --at 0.7", "to 0.5, not 0.7"),
        ("ber qr-rs-26-16 --at 0:40:20", "--at 40.0 is out of range"),
        ("ber qr-rs-26-16 --target-ber 0", "target bit error rate"),
        ("ber qr-rs-26-16 --channel burst", "needs --burst-length"),
        ("ber qr-rs-26-16 --burst-length 4", "needs --channel burst or erasure"),
        ("ber qr-rs-26-16 --channel erasure --burst-length 0.5", "from 1 to"),
        ("ber qr-rs-26-16 --channel erasure --at 0.6", "to 0.5, not 0.6"),
        ("ber qr-rs-26-16:data_bits=7 --channel erasure", "`data_bits`"),
        ("ber rs:p=3,m=2,n=8,k=4", "power of two"),
        ("ber --merge other.json", "not the JSON of `alternant ber`"),
    ] {
        desk.feed(line, "").assert_refused(cause);
    }
}
