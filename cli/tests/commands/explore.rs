use serde_json::Value;

use crate::Desk;

const CODE: &str = "rs:m=6,n=60,k=52";

fn arguments(point: &Value) -> String {
    let words = point["options"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_decoder_carries_the_rate_and_is_what_its_options_give() {
    let desk = Desk::new();
    let list =
        desk.json(&format!("explore {CODE} --low-latency --rate 1500 --clock 100 --plot out.svg"));
    let points = list.as_array().unwrap();
    assert!(points.len() > 2);
    for point in points {
        let info = desk.json(&format!("info {CODE} {}", arguments(point)));
        for key in ["cycles_per_word", "latency", "estimate"] {
            assert_eq!(point[key], info[key], "{key} of {point}");
        }
        // A word has 360 bits, so it may take 24 clocks.
        assert!(point["cycles_per_word"].as_u64().unwrap() <= 24);
        assert!(arguments(point).contains("--low-latency"));
    }
    assert_eq!(points[0]["cycles_per_word"], 20);
    for pair in points.windows(2) {
        let rises = |key: &str| pair[0][key].as_u64() < pair[1][key].as_u64();
        assert!(rises("area_in_cells") && !rises("latency"), "{pair:?}");
    }
    assert!(desk.read("out.svg").contains("--parallel 3"));
}

#[test]
fn lanes_suit_the_interleaving_and_the_limit_on_the_latency() {
    let desk = Desk::new();
    let list = desk.json("explore rs:m=4,k=13,interleave=4 --rate 1100 --clock 100");
    assert!(arguments(&list[0]).contains("--parallel 4"), "{list}");
    let list = desk.json("explore rs:m=5,k=29 --low-latency --max-latency 16 --rate 1 --clock 100");
    assert!(list.as_array().unwrap().iter().all(|point| point["latency"].as_u64().unwrap() <= 16));
    // No number of lanes is passed over: the first row has the fewest with which `info` meets the limit.
    let core = "rs:m=5,n=30,k=24 --low-latency --max-latency 26";
    let fewest = (1..)
        .find(|lanes| desk.feed(&format!("info {core} --parallel {lanes}"), "").status == 0)
        .unwrap();
    let list = desk.json(&format!("explore {core} --rate 1 --clock 100"));
    assert!(arguments(&list[0]).contains(&format!("--parallel {fewest} ")), "{list}");
    desk.assert_refused("explore bch:m=6,t=2 --bytes --rate 1 --clock 1", "whole");
    assert!(desk.ok("explore rs:m=4,k=13 --rate 1 --clock 100").contains("(the defaults)"));
}

#[test]
fn what_cannot_be_had_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (options, cause) in [
        ("--rate 36001 --clock 100", "carries 36000 Mbit/s"),
        ("--rate 1500 --clock 100 --parallel 2", "leave --parallel out"),
        ("--rate 0 --clock 100", "above 0"),
        ("--rate 1 --clock NaN", "above 0"),
        ("--rate 1 --clock 1 --memory", "--memory"),
        ("--rate 1 --clock 1 --parallel 1 --max-latency 5", "must be at least"),
    ] {
        desk.assert_refused(&format!("explore {CODE} {options}"), cause);
    }
}
