//! Registers delay by as many clocks as they count, and reset clears their strobes.

use rand::Rng;

use crate::bench::{Bench, Random, check, idle, is_set, noise, show};
use crate::circuit::{Module, Signal, Timed, always, ports};

ports! {
    struct Item {
        /// a strobe
        valid: Signal as strobe,
        /// no strobe
        data: Signal,
    }
}

fn item(rng: &mut Random) -> Item {
    Item { valid: noise(rng, 1), data: noise(rng, 9) }
}

/// `pipes` single registers, and then a line of `line`.
fn delayed(m: &mut Module, item: Item, (pipes, line): (usize, usize)) -> Timed<Item> {
    let piped = (0..pipes).fold(Timed::start(item), |item, _| m.pipe("pipe", &item));
    m.align("line", &piped, pipes + line)
}

#[test]
fn pipe_align_and_join_delay_by_what_they_count() {
    check(40, [(0..4_usize, 0..5_usize), (0..4, 0..5)], |[a, b], rng| {
        let items: Vec<_> = (0..20).map(|_| (item(rng), item(rng))).collect();
        let mut bench = Bench::new(rng, &items[0], |m, (first, second)| {
            let (first, second) = (delayed(m, first, a), delayed(m, second, b));
            assert_eq!([first.clock(), second.clock()], [a.0 + a.1, b.0 + b.1]);
            m.join(("first", &first), ("second", &second))
        });
        let delay = (a.0 + a.1).max(b.0 + b.1);
        assert_eq!(bench.outputs.clock(), delay);
        let outputs: Vec<_> = items.iter().map(|items| show(&bench.step(items))).collect();
        assert_eq!(outputs[delay..], items.iter().map(show).collect::<Vec<_>>()[..20 - delay]);
    });
}

#[test]
fn one_clock_of_reset_clears_every_strobe_under_way() {
    check(20, (0..4_usize, 0..5_usize), |delays, rng| {
        let busy = Item { valid: always(), ..item(rng) };
        let mut bench = Bench::new(rng, &busy, |m, item| {
            let item = delayed(m, item, delays);
            m.capture("captured", &item.valid, &item)
        });
        (0..10).for_each(|_| drop(bench.step(&busy)));
        assert!(is_set(&bench.step(&busy).valid));
        bench.reset(&busy);
        assert!((0..10).all(|_| !is_set(&bench.step(&idle(rng, &busy)).valid)));
    });
}

#[test]
fn registers_with_a_condition_follow_it() {
    check(10, 0.1..0.9, |chance, rng| {
        let first = (item(rng), always());
        let mut bench = Bench::new(rng, &first, |m, (item, on)| {
            let item = Timed::start(item);
            let cleared = m.pipe_or_clear("cleared", &on, &item.with(item.data.clone()));
            m.pipe_if("piped", &on, &item).zip(m.capture("captured", &on, &item)).zip(cleared)
        });
        assert_eq!(bench.outputs.clock(), 1);
        bench.step(&first);
        let (mut held, mut before) = (first.0.clone(), first);
        for _ in 0..30 {
            let now = (item(rng), Signal::flag(rng.random_bool(chance)));
            let (Item { valid, data }, on) = before;
            if is_set(&on) {
                held = Item { valid: valid.clone(), data: data.clone() };
            }
            let cleared = if is_set(&on) { Signal::zeros(data.width()) } else { data };
            let expected = ((held.clone(), Item { valid, ..held.clone() }), cleared);
            assert_eq!(show(&bench.step(&now)), show(&expected));
            before = now;
        }
    });
}

/// Three instances add a count to their own inputs.
#[test]
fn instances_in_lockstep_have_one_counter() {
    let count = |m: &mut Module, item: Item| {
        let count = m.state("count", Signal::zeros(9));
        m.update(&count, [(item.valid.clone(), count.incremented())]);
        Item { data: count, ..item }
    };
    let adder = |m: &mut Module, item: Timed<Item>| {
        let count = m.common(["counter", "Counts."], &*item, count).data;
        item.map(|item| Item { data: item.data ^ count, ..item })
    };
    let mut m = Module::top("x", "top", crate::bench::technology(crate::RamStyle::Portable));
    let (valid, data) = (m.input("valid", 1, ""), m.input("data", 27, ""));
    let sums = m.lockstep(3, |m, index| {
        let item = Timed::start(Item { valid: valid.clone(), data: data.slice(9 * index, 9) });
        m.shared([&format!("adder_{index}"), "adder"], String::new, &item, adder).data.clone()
    });
    m.output("sums", &Signal::concat(sums), "");
    let circuit = m.finish_top("");
    let text: String = circuit.files().into_iter().map(|file| file.text).collect();
    assert_eq!(text.matches("x_counter u_").count(), 1);

    let mut block = crate::CircuitBlock::new(&circuit, 0);
    block.tick();
    [1, 1, 0x123_4567].into_iter().enumerate().for_each(|(port, value)| block.set(port, &[value]));
    (0..5).for_each(|_| block.tick());
    assert_eq!(block.get(3), [0x123_4567 ^ (5 | 5 << 9 | 5 << 18)]);
}
