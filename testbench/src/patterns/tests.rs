//! Each aimed pattern must fool a decoder that takes the shortcut it is aimed at.

use alternant_hdl_gen::Options;

use super::*;

const TRIALS: usize = 60;

/// How many of the error words of a pattern meet a condition.
fn hits(code: &Code, pattern: Pattern, condition: impl Fn(&[Symbol]) -> bool) -> usize {
    let plan = Plan::new(code, &Options::default()).unwrap();
    let mut patterns = Patterns::new(&plan, 1);
    let hit = |_: &usize| {
        let mut errors = vec![0; code.n()];
        patterns.damage(pattern, &mut errors, code.radius());
        condition(&errors)
    };
    (0..TRIALS).filter(hit).count()
}

fn decodes(code: &Code, word: &[Symbol]) -> bool {
    code.decode(word, &[]).unwrap().is_some()
}

#[test]
fn roots_outside_lie_in_the_shortened_part() {
    for description in ["rs:n=255,k=239", "bch:m=10,t=4"] {
        let full: Code = description.parse().unwrap();
        let code = full.shortened(200).unwrap();
        let fooled = |word: &[Symbol]| {
            !decodes(&code, word) && decodes(&full, &[&vec![0; full.n() - 200], word].concat())
        };
        assert_eq!(hits(&code, Pattern::RootOutside, fooled), TRIALS, "{description}");
    }
}

#[test]
fn first_sums_make_the_register_longer_than_the_degree() {
    let code: Code = "rs:n=255,k=239".parse().unwrap();
    let alternant = code.alternant().unwrap();
    let fooled = |word: &[Symbol]| {
        let solution = alternant.key_equation(&alternant.power_sums(word), &[]);
        solution.length <= code.radius() && solution.locator[solution.length] == 0
    };
    assert!(hits(&code, Pattern::FirstSums, fooled) > TRIALS / 2);
}

#[test]
fn the_last_sum_alone_fails_the_word() {
    let [code, without_last]: [Code; 2] =
        ["rs:n=255,k=240", "rs:n=255,k=241"].map(|text| text.parse().unwrap());
    let fooled = |word: &[Symbol]| !decodes(&code, word) && decodes(&without_last, word);
    assert_eq!(hits(&code, Pattern::LastSum, fooled), TRIALS);
}

#[test]
fn field_values_need_the_subfield_test() {
    let [code, over_field]: [Code; 2] =
        ["bch:m=8,q=16,t=3", "rs:n=255,t=3"].map(|text| text.parse().unwrap());
    let fooled = |word: &[Symbol]| {
        let embedded: Vec<_> =
            word.iter().map(|&symbol| code.alternant().unwrap().embed(symbol)).collect();
        !decodes(&code, word) && decodes(&over_field, &embedded)
    };
    assert!(hits(&code, Pattern::FieldValues, fooled) > TRIALS / 2);
}

#[test]
fn zero_discrepancies_come_in_correctable_words() {
    for description in ["rs:n=1023,t=6", "bch:m=11,t=6"] {
        let code: Code = description.parse().unwrap();
        let alternant = code.alternant().unwrap();
        // Without a zero discrepancy the length grows by one with every second power sum.
        let fooled = |word: &[Symbol]| {
            let (sums, weight) =
                (alternant.power_sums(word), word.iter().filter(|&&symbol| symbol != 0).count());
            decodes(&code, word)
                && (1..weight)
                    .any(|step| alternant.key_equation(&sums[..2 * step - 1], &[]).length < step)
        };
        assert!(hits(&code, Pattern::ZeroDiscrepancy, fooled) > TRIALS / 3, "{description}");
    }
}

#[test]
fn a_double_root_is_a_zero_of_the_locator_and_of_its_derivative() {
    let code: Code = "rs:n=255,k=239".parse().unwrap();
    let (alternant, field) = (code.alternant().unwrap(), code.alternant().unwrap().field());
    let fooled = |word: &[Symbol]| {
        let solution = alternant.key_equation(&alternant.power_sums(word), &[]);
        // In characteristic 2 the odd terms are x times the derivative.
        let part = |first: usize, x| {
            let terms = solution.locator.iter().skip(first).step_by(2).rev();
            terms.fold(0, |sum, &term| field.mul(sum, field.mul(x, x)) ^ term)
        };
        let is_double = |x| part(0, x) == 0 && part(1, x) == 0;
        solution.length <= code.radius()
            && (1..field.size()).any(is_double)
            && !decodes(&code, word)
    };
    assert!(hits(&code, Pattern::DoubleRoot, fooled) > TRIALS * 3 / 4);
}

#[test]
fn sparse_sums_are_zero_but_for_one_or_two() {
    let code: Code = "rs:n=255,k=239".parse().unwrap();
    let sparse = |word: &[Symbol]| {
        let sums = code.alternant().unwrap().power_sums(word);
        (1..=2).contains(&sums.iter().filter(|&&sum| sum != 0).count())
    };
    assert_eq!(hits(&code, Pattern::SparseSums, sparse), TRIALS);
}
