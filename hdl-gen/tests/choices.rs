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
