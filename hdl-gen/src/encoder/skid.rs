//! An output register whose ready signal comes from a register too.

use crate::Plan;
use crate::circuit::{Circuit, Signal, always};

pub(super) fn skid(plan: &Plan, width: usize) -> Circuit {
    let purpose = "Output register. A second register catches the beat that is under way when the \
                   output stops, so that in_ready need not follow out_ready within the clock.";
    let mut m = plan.module("skid", purpose);
    let valid = m.input("in_valid", 1, "a beat is offered");
    let data = m.input("in_data", width, "the beat");
    let out_ready = m.input("out_ready", 1, "the output beat is taken");

    let ready = m.state("ready", Signal::flag(true));
    m.remark(&ready, "the second register is empty");
    let out_valid = m.state("out_valid", Signal::flag(false));
    let free = m.wire("free", !&out_valid | out_ready);
    let offered = m.wire("offered", valid | !&ready);
    let ready_next = m.wire("ready_d", &free | !&offered);
    let caught = m.hold("caught", &ready, &data);
    let out_data = m.hold("out_data", &free, &ready.select(&data, &caught));
    m.update(&ready, [(always(), ready_next.clone())]);
    m.update(&out_valid, [(free, offered)]);

    m.output("in_ready", &ready, "the beat is taken");
    m.output("ready_next", &ready_next, "in_ready of the next clock");
    m.output("out_valid", &out_valid, "a beat is offered");
    m.output("out_data", &out_data, "the beat");
    m.finish()
}
