//! The output side of the decoder: the word buffer, and the correction of what leaves it.

use crate::Plan;
use crate::circuit::{Circuit, Module, RamPorts, Signal, always};
use crate::logic::Lfsr;

const PURPOSE: &str = "\
The word buffer: one memory of received beats and one of their corrections, with the same \
addresses. A beat claims its address in both when it comes in, so the search can always write and \
never waits. The pointers are LFSRs; they are only compared for equality.";

pub(super) fn buffer(plan: &Plan) -> Circuit {
    let mut m = plan.module("buffer", PURPOSE);
    let (bits, keep_bits, status_bits) =
        (plan.beat_bits(), plan.keep_bits(), plan.count_bits() + 1);
    let claim = m.input("claim", 1, "the next clock brings a received beat");
    let symbols = m.input("symbols", bits, "its symbols");
    let keep = m.input("keep", keep_bits, "its lanes in use");
    let word_end = m.input("word_end", 1, "it ends a word");
    let fix_valid = m.input("fix_valid", 1, "the corrections of the next beat are here");
    let fix_last = m.input("fix_last", 1, "that beat ends a word");
    let fix_values = m.input("fix_values", bits, "the error in each lane");
    let fix_status = m.input("fix_status", status_bits, "with fix_last: {symbols changed, failed}");
    let out_ready = m.input("out_ready", 1, "the output beat is taken");

    m.section("The newest address claimed, the next to get corrections, and the next to be read.");
    let lfsr = plan.buffer_addresses();
    let newest = m.state("newest", lfsr.state(0));
    let fixing = m.state("fixing", lfsr.state(1));
    let reading = m.state("reading", lfsr.state(1));
    let out_valid = m.state("out_valid", Signal::flag(false));
    let word_fixed = m.wire("word_fixed", &fix_valid & fix_last);
    let limit = if plan.options.low_latency {
        fixing.clone()
    } else {
        let judged = m.state("judged", lfsr.state(1));
        m.remark(&judged, "the end of the words whose flag is known");
        m.update(&judged, [(word_fixed.clone(), lfsr.next(&fixing))]);
        judged
    };
    let advance = m.wire("advance", !&out_valid | out_ready);
    let available = m.wire("available", !reading.equals(&limit));
    let read = m.wire("read", &advance & &available);
    m.update(&newest, [(claim.clone(), lfsr.next(&newest))]);
    m.update(&fixing, [(fix_valid.clone(), lfsr.next(&fixing))]);
    m.update(&reading, [(read.clone(), lfsr.next(&reading))]);

    m.section("One address always stays free, so that equal pointers mean empty.");
    let ahead = (1..=3).fold(newest.clone(), |at, i| m.wire(&format!("ahead_{i}"), lfsr.next(&at)));
    let full = m.state("full", Signal::flag(false));
    let filling = m.wire("filling", !read & (&full | (&claim & ahead.equals(&reading))));
    m.update(&full, [(always(), filling.clone())]);

    m.section("The memories. A block RAM is slow to give its word, so a register follows at once.");
    let write = m.strobe("write", &claim);
    let mut memory = |name, write, write_address, write_data| {
        let (read, read_address) = (advance.clone(), reading.clone());
        let ports = RamPorts { write, write_address, write_data, read, read_address };
        let word = m.ram(name, 1 << lfsr.bits, ports);
        m.hold(&format!("{name}_beat"), &advance, &word)
    };
    let received = memory("received", write, newest, Signal::concat([symbols, keep, word_end]));
    let fix = memory("fix", fix_valid, fixing, Signal::concat([fix_values, fix_status.clone()]));
    let fetched = m.state("fetched", Signal::zeros(2));
    m.update(&fetched, [(advance.clone(), fetched.shifted_in(&available))]);
    let [symbols, keep, last] = received.split([bits, keep_bits, 1]);
    let [mut values, status] = fix.split([bits, status_bits]);

    if !plan.options.low_latency {
        let leaving = fetched.top_bit() & &last;
        let failed =
            failure_queue(&mut m, plan, [word_fixed, fix_status.bit(0), advance.clone(), leaving]);
        values = values.gated(&!failed);
    }

    m.section("The output register.");
    m.update(&out_valid, [(advance.clone(), fetched.top_bit())]);
    m.output("filling", &filling, "the buffer will be full after this clock");
    m.output("out_valid", &out_valid, "a corrected beat is offered");
    for (name, value, meaning) in [
        ("out_symbols", symbols ^ values, "its symbols"),
        ("out_keep", keep, "its lanes in use"),
        ("out_last", last, "it ends a word"),
        ("out_status", status, "with out_last: {symbols changed, failed}"),
    ] {
        let register = m.hold(name, &advance, &value);
        m.output(name, &register, meaning);
    }
    m.finish()
}

/// Whether the word of the beat before the output register has failed.
fn failure_queue(
    m: &mut Module,
    plan: &Plan,
    [push, failed, advance, leaving]: [Signal; 4],
) -> Signal {
    m.section("A word that failed stays unchanged, so its flag is queued for all of its beats.");
    let shortest = if plan.options.variable_length { 1 } else { plan.beats };
    // Two more beats stand between the memory and the output register.
    let beats = (1 << plan.buffer_addresses().bits) + 2;
    let lfsr = Lfsr::with_states(beats / shortest + 2);
    let tail = m.state("flag_tail", lfsr.state(0));
    let head = m.state("flag_head", lfsr.state(0));
    let next_head = m.wire("next_head", leaving.select(&lfsr.next(&head), &head));
    m.update(&tail, [(push.clone(), lfsr.next(&tail))]);
    m.update(&head, [(advance.clone(), next_head.clone())]);
    let ports = RamPorts {
        write: push,
        write_address: tail,
        write_data: failed,
        read: advance,
        read_address: next_head,
    };
    m.ram("failed", 1 << lfsr.bits, ports)
}
