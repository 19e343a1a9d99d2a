//! What the plan chooses, and how a user can see and change that.

use alternant_hdl_gen::{Error, Options, Plan, RamStyle, Target};

fn plan(code: &str, change: impl FnOnce(&mut Options)) -> Result<Plan, Error> {
    let mut options = Options::default();
    change(&mut options);
    Plan::new(&code.parse().unwrap(), &options)
}

fn variant(plan: &Plan, stage: &str) -> String {
    let choice = plan.architecture().into_iter().find(|choice| choice.stage == stage);
    choice.unwrap().variant.to_string()
}

/// The Verilog without its comments, which name the options.
fn logic(plan: &Plan) -> Vec<String> {
    let files = plan.rtl();
    let lines = files.iter().flat_map(|file| file.text.lines());
    lines.filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
}

#[test]
fn a_limit_that_does_not_bind_changes_no_logic() {
    let cores = [
        ("g709-rs-255-239", 1),
        ("rs:n=15,k=11", 15),
        ("rs:m=6,n=60,k=52", 12),
        ("bch:m=8,t=4", 8),
        ("ieee802.3-rs-544-514", 34),
    ];
    for (code, lanes) in cores {
        let within = |limit| {
            plan(code, |options| (options.parallel, options.solver_cycles) = (lanes, limit))
                .unwrap()
        };
        let free = within(None);
        let expected = logic(&free);
        for limit in [free.solver_cycles(), 1000] {
            assert!(logic(&within(Some(limit))) == expected, "{code} within {limit} clocks");
        }
    }
}

#[test]
fn a_limit_on_the_latency_is_met_from_the_least_up() {
    for (code, lanes) in [("rs:m=6,n=60,k=52", 1), ("bch:m=8,t=3", 16)] {
        let within =
            |limit| plan(code, |options| (options.parallel, options.max_latency) = (lanes, limit));
        let free = within(None).unwrap();
        let Err(Error::Latency { least, .. }) = within(Some(1)) else {
            panic!("{code} takes one clock")
        };
        assert!(
            matches!(within(Some(least - 1)), Err(Error::Latency { least: same, .. }) if same == least)
        );
        for limit in [least, least + 1, (least + free.decoder_latency()) / 2] {
            assert!(
                within(Some(limit)).unwrap().decoder_latency() <= limit,
                "{code} within {limit}"
            );
        }
        assert!(logic(&within(Some(free.decoder_latency())).unwrap()) == logic(&free), "{code}");
    }
}

#[test]
fn the_least_latency_with_a_limit_on_the_solver_is_met_too() {
    for cycles in [9, 20] {
        let within = |limit| {
            plan("rs:m=6,n=60,k=52", |options| {
                (options.solver_cycles, options.max_latency) = (Some(cycles), Some(limit))
            })
        };
        let Err(Error::Latency { least, .. }) = within(1) else { panic!("it takes one clock") };
        for plan in [least, least + 30].map(|limit| within(limit).unwrap()) {
            assert!(
                plan.solver_cycles() <= cycles
                    && Some(plan.decoder_latency()) <= plan.options().max_latency
            );
        }
    }
}

#[test]
fn a_closed_form_meets_every_limit_on_the_solver() {
    for variable_length in [false, true] {
        let within = |cycles| {
            plan("rs:n=40,k=36", |options| {
                (options.solver_cycles, options.variable_length) = (Some(cycles), variable_length)
            })
        };
        assert_eq!(within(0).err(), Some(Error::SolverCycles { asked: 0, least: 1 }));
        assert_eq!(variant(&within(1).unwrap(), "solver"), "closed-form");
    }
}

#[test]
fn a_limit_on_the_encoder_changes_its_parity() {
    let within = |limit| {
        plan("ieee802.3-rs-544-514", |options| {
            (options.parallel, options.max_encoder_latency) = (32, limit)
        })
    };
    assert!(within(None).unwrap().encoder_latency() > 6);
    assert!(within(Some(6)).unwrap().encoder_latency() <= 6);
    assert!(
        within(Some(0))
            .err()
            .unwrap()
            .to_string()
            .starts_with("--max-encoder-latency must be at least")
    );
}

#[test]
fn each_plan_by_latency_is_the_one_that_its_options_give() {
    let codes = ["rs:m=6,n=60,k=52".parse().unwrap()];
    let plans = Plan::by_latency(&codes, &Options::default()).unwrap();
    assert!(plans.len() > 2);
    for plan in plans {
        assert_eq!(
            plan.architecture(),
            Plan::of_set(&codes, plan.options()).unwrap().architecture()
        );
    }
}

#[test]
fn a_variant_that_is_asked_for_is_built() {
    let with = |name: &str| {
        let asked = vec![format!("corrections={name}"), "inverter=table".into()];
        plan("g709-rs-255-239", |options| options.variants = asked).unwrap()
    };
    let (queue, ram) = (with("queue"), with("ram"));
    assert_eq!(variant(&queue, "corrections"), "queue");
    assert_eq!(variant(&ram, "corrections"), "ram");
    assert!(queue.estimate().block_rams < ram.estimate().block_rams);
}

#[test]
fn a_variant_that_cannot_be_had_is_refused_with_those_that_can() {
    let refusal = |asked: &str| {
        let result = plan("rs:n=15,k=11", |options| options.variants = vec![asked.into()]);
        let Err(error @ Error::Variant { .. }) = result else { panic!("{asked} is taken") };
        error.to_string()
    };
    assert!(refusal("search=windows").contains("search can be chien"));
    assert!(refusal("search=").contains("search can be chien"));
    assert!(refusal("chien").contains("give STAGE=NAME"));
}

#[test]
fn wider_luts_are_fewer() {
    let luts = |target| {
        plan("rs:m=6,n=63,k=55", |options| options.target = target).unwrap().estimate().luts
    };
    assert!(luts(Target::Xc7) < luts(Target::Ecp5));
    assert!(luts(Target::Ecp5) < luts(Target::Asic));
}

#[test]
fn the_primitives_of_the_ecp5_are_refused_for_another_target() {
    let result = plan("rs:n=15,k=11", |options| {
        (options.ram, options.target) = (RamStyle::Ecp5, Target::Xc7);
    });
    let message = result.err().unwrap().to_string();
    assert!(message.contains("--ram") && message.contains("--target"), "{message}");
}
