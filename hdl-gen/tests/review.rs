//! What a hardware review would object to in the printed Verilog.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use alternant_hdl_gen::{MemoryPlan, Options, Plan, SourceFile};

/// More XOR operators than this belong in a module that is only a matrix.
const MOST_XORS_IN_A_STAGE: usize = 200;

/// Words that add nothing to a name.
const FILLERS: [&str; 12] =
    ["a", "an", "the", "its", "it", "is", "of", "to", "in", "this", "that", "i"];

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The Verilog of cores that between them have each kind of matrix that a stage can have.
static FILES: LazyLock<Vec<SourceFile>> = LazyLock::new(|| {
    let stream = |code: &str, parallel: usize, variants: &[&str], variable_length: bool| {
        let options = options(|options| {
            (options.parallel, options.variable_length) = (parallel, variable_length);
            options.variants = variants.iter().map(|&variant| variant.into()).collect();
        });
        Plan::new(&code.parse().unwrap(), &options).unwrap().rtl()
    };
    let memory = |code: &str| {
        let options = options(|options| options.memory = true);
        MemoryPlan::new(&code.parse().unwrap(), &options).unwrap().rtl()
    };
    let erasures = options(|options| (options.erasures, options.message_only) = (true, true));
    let mesh = |encoder| ["syndrome=mesh", "search=mesh", encoder];
    [
        stream("dvb-rs-204-188", 1, &["syndrome=shared-terms", "search=chien"], false),
        stream("ccsds-rs-255-223:interleave=5", 1, &["syndrome=horner"], false),
        stream("nand-bch-512-t8", 32, &["search=windows", "encoder_parity=division"], false),
        stream("rs:n=255,k=239", 8, &["search=chien", "encoder_parity=division"], true),
        stream("rs:n=255,k=239", 8, &mesh("encoder_parity=evaluation"), false),
        stream("rs:n=255,k=239", 8, &mesh("encoder_parity=realigned"), true),
        stream("goppa:m=6,locators=all,goppa_poly=random,t=3", 1, &[], false),
        Plan::new(&"rs:m=6,t=4".parse().unwrap(), &erasures).unwrap().rtl(),
        memory("bch:k=64,t=2"),
        memory("rs:m=4,n=15,t=2"),
    ]
    .concat()
});

/// The name and the comment of each port.
fn port_comments(text: &str) -> Vec<(&str, String)> {
    let list = text.lines().skip_while(|line| !line.starts_with("module ")).skip(1);
    let mut ports: Vec<(&str, String)> = Vec::new();
    for line in list.take_while(|&line| line != ");") {
        let (code, comment) = line.split_once("//").unwrap_or((line, ""));
        match code.split_whitespace().last() {
            Some(name) => ports.push((name.trim_end_matches(','), comment.into())),
            None => ports.last_mut().unwrap().1 += comment,
        }
    }
    ports
}

fn only_repeats(name: &str, comment: &str) -> bool {
    let words = |text: &str| -> BTreeSet<String> {
        let words = text.split(|c: char| !c.is_alphanumeric());
        let words = words.filter(|word| !word.is_empty() && !FILLERS.contains(word));
        words.map(|word| word.trim_end_matches('s').into()).collect()
    };
    words(comment).is_subset(&words(name))
}

fn xors(text: &str) -> usize {
    let code = text.lines().filter_map(|line| line.split("//").next());
    code.flat_map(str::split_whitespace).filter(|&token| token == "^").count()
}

/// Whether the comment on top has a formula, and the module has no control: nothing is reset.
fn is_a_matrix(text: &str) -> bool {
    let (_, module) = text.split_once("`default_nettype none").unwrap();
    let mut header = module.lines().take_while(|line| !line.starts_with("module "));
    let has_formula = header.any(|line| line.starts_with("//   ") && !line.contains("->"));
    has_formula && port_comments(text).iter().all(|(name, _)| *name != "aresetn")
}

#[test]
fn no_port_comment_only_repeats_its_name() {
    assert!(only_repeats("terms", " the terms") && only_repeats("new_delta", " the new delta[i]"));
    assert!(!only_repeats("terms", " c y x^j for each check j"));
    let mut found = BTreeSet::new();
    for file in FILES.iter() {
        let ports = port_comments(&file.text);
        assert!(!ports.is_empty(), "{} has no ports", file.name);
        let repeating = ports.into_iter().filter(|(name, comment)| only_repeats(name, comment));
        found.extend(repeating.map(|(name, comment)| format!("{}: {name} //{comment}", file.name)));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_large_matrix_is_a_module_with_its_formula() {
    let large = FILES.iter().filter(|file| xors(&file.text) > MOST_XORS_IN_A_STAGE);
    let (matrices, stages): (Vec<_>, Vec<_>) = large.partition(|file| is_a_matrix(&file.text));
    let stages: Vec<_> = stages.iter().map(|file| (&file.name, xors(&file.text))).collect();
    assert!(stages.is_empty(), "these have so many XORs in place: {stages:#?}");
    assert!(!matrices.is_empty(), "the cores are too small to have a large matrix");
}
