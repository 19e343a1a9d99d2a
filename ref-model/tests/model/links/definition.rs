//! Random link keys: the transmitter against a plain reading of them, and the way back.

use std::collections::VecDeque;

use alternant_ref_model::{Code, Link, Transmitter};
use proptest::prelude::*;
use proptest::{collection, option, sample};
use rand::Rng;

use super::captures::{Bits, burst, capture, line, messages, noise, receive, receive_in_pieces};
use crate::oracle::{Word, rng, seeded};

const CODES: [&str; 9] = [
    "rs:m=8,n=40,k=28",
    "rs:m=8,n=204,k=188,first_root=0,packets=dvb",
    "rs:m=8,n=102,k=94,interleave=2,packets=dvb",
    "rs:m=8,n=30,k=20,interleave=3,bit_order=lsb-first",
    "rs:m=4,n=15,k=5,bit_order=[3,2,1,0,7,6,5,4]",
    "rs:m=5,n=31,k=19,invert=true,bit_order=lsb-first",
    "rs:m=10,n=33,k=23,parity_at=4,parity_mask=5",
    "bch:m=7,n=127,t=7",
    "bch:m=8,k=100,t=5,extended=true",
];

fn links() -> impl Strategy<Value = Code> {
    let scrambler = option::of((2..=32u32, any::<u64>(), any::<u64>()));
    let sync = option::weighted(0.8, collection::vec(1..0xffu8, 1..6));
    let convolutional = option::of((2..14usize, 1..20usize));
    let keys = (sample::select(&CODES[..]), scrambler, sync, convolutional);
    keys.prop_filter_map("the keys are a link", |(base, scrambler, sync, convolutional)| {
        let mut text = base.to_owned();
        if let Some((degree, taps, seed)) = scrambler {
            let polynomial = (1 << degree) | (taps % (1 << degree)) | 1;
            let seed = 1 + seed % ((1 << degree) - 1);
            text += &format!(",scrambler={polynomial},scrambler_seed={seed}");
        }
        text.extend(sync.map(|bytes| format!(",sync={bytes:?}")));
        text.extend(
            convolutional.map(|(branches, step)| format!(",convolutional=[{branches},{step}]")),
        );
        text.parse().ok().filter(|code: &Code| code.link().is_some())
    })
}

/// The register of ETSI EN 300 744, figure 2, stage by stage.
fn dispersal(number: usize) -> Vec<u32> {
    let mut stages = VecDeque::from([1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0]);
    let mut group = vec![0xff];
    while group.len() < 8 * 188 {
        let byte = (0..8).fold(0, |byte, _| {
            stages.push_front(stages[13] ^ stages[14]);
            2 * byte + stages[0]
        });
        group.push(if group.len() % 188 == 0 { 0 } else { byte });
    }
    group[number % 8 * 188..][..188].to_vec()
}

fn sequence((polynomial, seed): (u64, u64), bits: usize) -> Bits {
    let degree = polynomial.ilog2() as usize;
    let mut s: Bits = (0..degree).rev().map(|i| seed >> i & 1 == 1).collect();
    for i in 0..bits {
        s.push((0..degree).filter(|&j| polynomial >> j & 1 == 1 && s[i + j]).count() % 2 == 1);
    }
    s[..bits].to_vec()
}

/// The line of these messages, without a flush.
fn defined_line(code: &Code, messages: &[Word]) -> Bits {
    let (link, width) = (code.link().unwrap(), code.symbol_bits());
    let mut bits = Bits::new();
    for (number, message) in messages.iter().enumerate() {
        let mut message = message.clone();
        if link.dvb_packets() {
            message.iter_mut().zip(dispersal(number)).for_each(|(byte, mask)| *byte ^= mask);
        }
        for byte in link.sync() {
            bits.extend(code.frame().bit_order().map(|i| byte >> i & 1 == 1));
        }
        let start = bits.len();
        for symbol in code.encode_frame(&message).unwrap() {
            let place = |i| if code.frame().symbols_lsb_first() { i } else { width - 1 - i };
            bits.extend((0..width).map(|i| symbol >> place(i) & 1 == 1));
        }
        if let Some(scrambler) = link.scrambler() {
            let sequence = sequence(scrambler, bits.len() - start);
            assert_eq!(link.scrambler_sequence(sequence.len()), sequence);
            bits[start..].iter_mut().zip(sequence).for_each(|(bit, s)| *bit ^= s);
        }
    }
    let Some((count, step)) = link.convolutional() else {
        return bits;
    };
    let zeros = |branch| VecDeque::from(vec![vec![false; width]; branch * step]);
    let mut branches: Vec<_> = (0..count).map(zeros).collect();
    let pass = |(s, symbol): (usize, &[bool])| {
        branches[s % count].push_back(symbol.to_vec());
        branches[s % count].pop_front().unwrap()
    };
    bits.chunks(width).enumerate().flat_map(pass).collect()
}

#[test]
fn the_dispersal_is_that_of_the_standard() {
    for number in 0..17 {
        assert_eq!(Link::dispersal(number).map(u32::from)[..], dispersal(number));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_transmitter_follows_the_definition(code in links(), count in 0..12usize, seed: u64) {
        let link = code.link().unwrap();
        let mut sent = messages(&mut rng(seed), &code, count);
        let (actual, unflushed) = (line(&code, &sent), defined_line(&code, &sent).len());
        let delay = link.convolutional().map_or(0, |(count, step)| (count - 1) * step * count);
        prop_assert_eq!(actual.len(), unflushed + delay * code.symbol_bits());

        let filler = match link.dvb_packets() {
            true => [vec![0x47, 0x1f, 0xff, 0x10], vec![0xff; 184]].concat(),
            false => vec![0; code.frame().interleave() * code.k()],
        };
        sent.extend(vec![filler; delay.div_ceil(code.n())]);
        prop_assert!(defined_line(&code, &sent).starts_with(&actual));
    }

    #[test]
    fn a_file_comes_back(code in links(), count in 1..12usize, seed: u64) {
        let (rng, mut transmitter) = (&mut rng(seed), Transmitter::new(&code).unwrap());
        let block = |_| {
            let mut bytes: Vec<u8> = (0..transmitter.message_bytes()).map(|_| rng.random()).collect();
            bytes[0] = 0x47;
            bytes
        };
        let blocks: Vec<_> = (0..count).map(block).collect();
        let mut file: Vec<u8> = blocks.iter().flat_map(|b| transmitter.send_bytes(b).unwrap()).collect();
        file.extend(transmitter.flush_bytes());
        let got = receive(&code, &file);
        prop_assert!(got.bytes == blocks && got.is_all_good(), "{}", code.to_inline());
        prop_assert_eq!(capture(&code, &line(&code, &got.messages), false), file);
    }

    #[test]
    fn a_capture_gives_every_frame(code in links(), count in 8..60usize, seed: u64) {
        let (rng, link) = (&mut rng(seed), code.link().unwrap());
        let has_marker = link.dvb_packets() || !link.sync().is_empty();
        let sent = messages(rng, &code, count);
        let mut bits = line(&code, &sent);
        // A convolutional interleaver may gather in one word what `interleave` deals out.
        let symbols = if link.convolutional().is_some() { code.radius() } else { code.longest_burst() };
        let length = symbols * code.symbol_bits();
        let start = rng.random_range(0..bits.len() - length);
        // A burst that starts inside a symbol touches one more.
        burst(rng, &mut bits[start..][..length + 1 - code.symbol_bits()], false);
        let lead = if has_marker { rng.random_range(0..3000) } else { 0 };
        let inverted = has_marker && rng.random();
        let capture = capture(&code, &[noise(rng, lead), bits].concat(), inverted);

        let got = receive(&code, &capture);
        let case = format!("{}, burst at {start}, lead {lead}", code.to_inline());
        prop_assert_eq!(got.good_among(&sent, &case), (0..count).collect::<Vec<_>>(), "{}", case);
        prop_assert!(got == receive_in_pieces(&code, &capture, rng.random_range(1..300)), "{case}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mangled_capture_does_not_depend_on_its_pieces(code in links(), seed: u64) {
        let rng = &mut rng(seed);
        let sent = messages(rng, &code, 20);
        let clean = line(&code, &sent);
        let mut bits = Bits::new();
        for _ in 0..10 {
            let start = rng.random_range(0..clean.len());
            let part = &clean[start..rng.random_range(start..=clean.len())];
            match rng.random_range(0..6) {
                0 => bits.extend(noise(rng, part.len() / 4)),
                1 => bits.extend(vec![false; part.len()]),
                2 => bits.extend(part.iter().map(|bit| !bit)),
                _ => bits.extend(part),
            }
        }
        let capture = capture(&code, &bits, false);
        let got = receive(&code, &capture);
        prop_assert!(got == receive_in_pieces(&code, &capture, 37), "{}", code.to_inline());
        prop_assert!((got.losses.len()..=got.losses.len() + 1).contains(&got.locks.len()));
    }
}
