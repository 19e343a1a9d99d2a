//! What the plan promises and refuses, and the text of one small decoder.

use alternant_hdl_gen::{Error, Options, Plan};

fn plan(code: &str, change: impl FnOnce(&mut Options)) -> Result<Plan, Error> {
    let mut options = Options::default();
    change(&mut options);
    Plan::new(&code.parse().unwrap(), &options)
}

#[test]
fn a_small_decoder_reads_as_before() {
    let plan = plan("rs:n=15,k=11", |options| options.name = Some("small".into())).unwrap();
    let files = plan.decoder().unwrap().files();
    insta::assert_snapshot!(files.into_iter().map(|file| file.text).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_faster_solver_has_more_multipliers_and_less_latency() {
    let within = |cycles| plan("g709-rs-255-239", |options| options.solver_cycles = Some(cycles));
    let plans = [255, 120, 60, 17].map(|cycles| (cycles, within(cycles).unwrap()));
    assert!(plans.iter().all(|(cycles, plan)| plan.solver_cycles() <= *cycles));
    for pair in plans.windows(2) {
        let (slow, fast) = (&pair[0].1, &pair[1].1);
        assert!(fast.solver_multipliers() > slow.solver_multipliers());
        assert!(fast.decoder_latency() < slow.decoder_latency());
    }
    assert_eq!(within(16).err(), Some(Error::SolverCycles { asked: 16, least: 17 }));
}

#[test]
fn a_programmable_decoder_holds_no_value_of_its_code() {
    let rtl = |seed: u32| {
        let code = format!("goppa:m=6,n=50,locators=random,goppa_poly=random,t=3,seed={seed}");
        let plan = plan(&code, |options| {
            (options.programmable, options.name) = (true, Some("any".into()))
        });
        plan.map(|plan| (plan.rtl(), plan.table())).unwrap()
    };
    let (first, second) = (rtl(1), rtl(2));
    assert_eq!(first.0, second.0);
    assert_ne!(first.1, second.1);
}

#[test]
fn an_option_that_is_off_leaves_no_logic() {
    let text = |change: fn(&mut Options)| {
        let rtl = plan("rs:n=15,k=11", change).unwrap().rtl();
        let lines = rtl.iter().flat_map(|file| file.text.lines());
        lines.map(|line| line.split("//").next().unwrap()).collect::<String>()
    };
    let plain = text(|_| ());
    let traces: [(_, fn(&mut Options)); 3] = [
        ("eras", |options| options.erasures = true),
        ("tkeep", |options| options.variable_length = true),
        ("table_write", |options| options.programmable = true),
    ];
    for (trace, change) in traces {
        assert!(!plain.contains(trace) && text(change).contains(trace), "{trace}");
    }
}

#[test]
fn what_cannot_be_built_is_refused_with_its_cause() {
    let message = |code, change: fn(&mut Options)| plan(code, change).err().unwrap().to_string();
    let rs = "rs:n=15,k=11";
    assert!(message("rs:p=3,m=2,n=8,k=4", |_| ()).contains("characteristic 2"));
    assert!(message(rs, |options| options.parallel = 0).contains("from 1 to"));
    assert!(message(rs, |options| options.parallel = 16).contains("15, not 16"));
    assert!(message(rs, |options| options.name = Some("a;b".into())).contains("identifier"));
    assert!(message(rs, |options| options.name = Some("9a".into())).contains("identifier"));
    assert!(message("dvb-s2-bch-normal-1-2", |options| options.parallel = 32400).contains("8192"));
    assert!(
        message("dvb-s2-bch-normal-1-2", |options| options.parallel = 8000).contains("too large")
    );
    let both =
        |options: &mut Options| (options.variable_length, options.programmable) = (true, true);
    assert!(message(rs, both).contains("--variable-length cannot be combined with --programmable"));
}

#[test]
fn the_list_of_memories_has_every_array_of_the_verilog() {
    let plan = plan("dvb-rs-204-188", |_| ()).unwrap();
    let (decoder, files) = (plan.decoder().unwrap(), plan.rtl());
    let memories = decoder.memories();
    for file in
        files.iter().filter(|file| file.name.contains("_ram_") || file.name.contains("_rom"))
    {
        let module = file.name.trim_end_matches(".v");
        let memory = memories.iter().find(|memory| memory.module == module).expect(module);
        let size = format!("{} words of {} bits", memory.depth, memory.width);
        assert!(file.text.contains(&size) && memory.path.starts_with("u_"), "{module}");
    }
    assert!(memories.len() >= 3);
}

#[test]
fn a_decoder_says_in_which_copy_of_the_field_it_computes() {
    let plan = plan("ccsds-rs-255-223", |_| ()).unwrap();
    let working = format!("polynomial {:#x}", plan.members()[0].working_field.poly());
    let files = plan.rtl();
    let table = files.iter().find(|file| file.name.contains("gf_inverse")).unwrap();
    assert!(table.text.contains(&working));
    let purpose = plan.decoder().unwrap().purpose().to_owned();
    assert!(purpose.contains("polynomial 0x187") && purpose.contains(&working), "{purpose}");
}
