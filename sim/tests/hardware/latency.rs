//! Cores under a limit on their latency. `verify` holds each to the latency that its plan gives.

use alternant_hdl_gen::Plan;
use alternant_sim::{Simulator, Stimulus};

use crate::{assert_matches, plan, settings};

fn check(plan: &Plan, limit: usize) {
    let reports = assert_matches(plan, &settings(Simulator::Builtin, Stimulus::Random(Some(80))));
    assert!(reports[1].latency.is_some_and(|clocks| clocks <= limit as u64), "{}", plan.name());
    assert!(reports[1].corrected > 0, "{}", plan.name());
}

#[test]
fn two_errors_take_ten_clocks_more_than_their_word() {
    let cores = [
        ("rs:n=255,k=251", 1),
        ("rs:m=8,n=198,k=194", 8),
        ("rs:m=10,n=54,k=50", 27),
        ("rs:m=7,n=40,k=35", 40),
        ("rs:m=8,n=86,k=84,interleave=3", 6),
        ("rs:m=5,t=2,root_step=3,first_root=7", 3),
        ("bch:m=8,t=2,extended=true", 32),
        ("bch:m=13,n=100,t=1", 100),
    ];
    for (code, lanes) in cores {
        let limit = plan(code, lanes, |_| {}).cycles_per_word() + 10;
        let plan = plan(code, lanes, |options| {
            (options.low_latency, options.max_latency) = (true, Some(limit))
        });
        check(&plan, limit);
    }
}

#[test]
fn each_step_towards_the_least_latency_works() {
    for (code, lanes, low_latency) in [("rs:m=6,n=60,t=4", 2, true), ("bch:m=7,t=3", 4, false)] {
        let first = plan(code, lanes, |options| options.low_latency = low_latency);
        let plans = Plan::by_latency(first.codes(), first.options()).unwrap();
        assert!(plans.len() > 2);
        plans[1..].iter().for_each(|plan| check(plan, plan.options().max_latency.unwrap()));
    }
}
