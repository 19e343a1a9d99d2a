//! The test bench and the proof of a memory's cores.

use alternant_hdl_gen::unstable::oracle::textbook;
use alternant_hdl_gen::{MemoryPlan, SourceFile};
use alternant_ref_model::Symbol;
use alternant_testbench::memory::{damaged, decoded, messages};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Origin;
use super::drive::SEED;
use crate::Error;

const BENCH_WORDS: usize = 40;
pub(super) const PROOF_COMMAND: &str = "yosys -q proof/prove.ys";

/// `bits` as a literal, the first lowest.
fn literal(bits: impl IntoIterator<Item = bool>) -> String {
    let bits: Vec<_> = bits.into_iter().collect();
    let digit = |bits: &[bool]| {
        format!("{:x}", bits.iter().rev().fold(0, |digit, &bit| digit << 1 | u8::from(bit)))
    };
    format!("{}'h{}", bits.len(), bits.chunks(4).rev().map(digit).collect::<String>())
}

/// A template with the figures of `plan`.
fn filled(plan: &MemoryPlan, template: &str, mark: &str) -> String {
    let (code, options) = (plan.code(), plan.options());
    let is_message = literal((0..code.n()).map(|at| code.message_positions().contains(&at)));
    let figures = [
        ("N", code.n()),
        ("K", code.k()),
        ("W", code.symbol_bits()),
        ("RADIUS", code.radius()),
        ("COUNT_BITS", code.radius().max(1).ilog2() as usize + 1),
        ("STAGES", options.stages),
        ("LOW_LATENCY", options.low_latency.into()),
    ];
    let clock = if options.stages > 0 { ".aclk(aclk), .enable(enable), " } else { "" };
    let figures = figures.map(|(name, value)| (name, value.to_string()));
    let texts = figures.into_iter().chain([
        ("IS_MESSAGE", is_message),
        ("CLOCK", clock.into()),
        ("NAME", plan.name().into()),
    ]);
    let text = texts.fold(template.to_owned(), |text, (name, value)| {
        text.replace(&format!("@{name}@"), &value)
    });
    format!("{}\n{text}", Origin::from(plan).header(mark))
}

pub(super) fn bench(plan: &MemoryPlan) -> Result<String, Error> {
    let (code, rng) = (plan.code(), &mut ChaCha8Rng::seed_from_u64(SEED));
    let symbols = |word: &[Symbol]| {
        literal(
            word.iter()
                .flat_map(|symbol| (0..code.symbol_bits()).map(move |bit| symbol >> bit & 1 == 1)),
        )
    };
    let mut calls = String::new();
    for (data, word) in
        messages(code, BENCH_WORDS, rng).iter().zip(damaged(code, BENCH_WORDS, rng)?)
    {
        let [failed, changed, corrected, message] =
            <[_; 4]>::try_from(decoded(code, false, &word)?)
                .expect("four outputs")
                .map(|(_, symbols)| symbols);
        let arguments = [data, &textbook(code).encode(data)?, &word, &corrected, &message]
            .map(|word| symbols(word));
        calls += &format!(
            "    check({}, {}, {});\n",
            arguments.join(",\n          "),
            failed[0],
            changed[0]
        );
    }
    let template =
        include_str!("bench.v").replace("@COMMAND@", &Origin::from(plan).bench_command());
    Ok(filled(plan, &template.replace("@CHECKS@", &calls), "//"))
}

pub(super) fn proof(plan: &MemoryPlan) -> [SourceFile; 3] {
    let stage = "select -set behind @behind %co1:+[D] t:$_DFFE_PP_ %i %co1:+[Q] w:* %i %coe*\n";
    let mut timing = String::new();
    if plan.options().stages > 0 {
        let before = format!(
            "select -assert-none @behind o:* %i\nselect -set earlier @earlier @behind\n{stage}select -assert-none @behind @earlier %i\n"
        );
        timing = include_str!("timing.ys")
            .replace("@STAGE_BY_STAGE@", &before.repeat(plan.options().stages));
    }
    let script =
        include_str!("prove.ys").replace("@TIMING@", &timing).replace("@COMMAND@", PROOF_COMMAND);
    [
        ("prove.ys", filled(plan, &script, "#")),
        ("properties.v", filled(plan, include_str!("properties.v"), "//")),
        ("no_registers.v", filled(plan, include_str!("no_registers.v"), "//")),
    ]
    .map(|(name, text)| SourceFile { name: format!("proof/{name}"), text })
}
