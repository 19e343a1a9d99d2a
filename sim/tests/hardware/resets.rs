//! A reset at each clock of a word, in each style.

use alternant_hdl_gen::{Circuit, CircuitBlock, ResetStyle};

use crate::plan;

/// Offers `symbols` as a packet for so many `clocks`. Returns the clock and the data of each beat out.
fn send(
    top: &Circuit,
    block: &mut CircuitBlock,
    symbols: &[u32],
    clocks: usize,
) -> Vec<(usize, u32)> {
    let port = |name: &str| top.ports().iter().position(|port| port.name == name).unwrap();
    let style = top.reset().unwrap();
    let active = u32::from(style == ResetStyle::SyncHigh);
    block.set(port(style.port()), &[active]);
    block.tick();
    assert_eq!(block.get(port("s_axis_tready")), [0]);
    block.set(port(style.port()), &[1 - active]);
    block.set(port("m_axis_tready"), &[1]);
    let (mut sent, mut beats) = (0, Vec::new());
    for clock in 0..clocks {
        block.set(port("s_axis_tvalid"), &[(sent < symbols.len()).into()]);
        block.set(port("s_axis_tlast"), &[(sent + 1 == symbols.len()).into()]);
        block.set(port("s_axis_tdata"), symbols.get(sent..).unwrap_or_default());
        sent += block.get(port("s_axis_tready"))[0] as usize;
        if block.get(port("m_axis_tvalid")) == [1] {
            beats.push((clock, block.get(port("m_axis_tdata"))[0]));
        }
        block.tick();
    }
    beats
}

#[test]
fn a_reset_at_any_clock_leaves_no_trace_in_the_next_word() {
    for style in [ResetStyle::SyncLow, ResetStyle::SyncHigh, ResetStyle::AsyncLow] {
        let plan = plan("rs:n=7,k=3", 1, |options| options.reset = style);
        let codeword = plan.code().encode(&[5, 1, 6]).unwrap();
        let mut damaged = codeword.clone();
        (damaged[0], damaged[4]) = (0, damaged[4] ^ 3);
        let cores = [
            (plan.encoder(), &codeword[..3], plan.encoder_latency()),
            (plan.decoder(), &damaged[..], plan.decoder_latency()),
        ];
        for (top, input, latency) in cores {
            let (top, clocks) = (top.unwrap(), latency + 10);
            let due: Vec<_> = (1 + latency..).zip(codeword.iter().copied()).collect();
            for cut in 0..clocks {
                let mut block = CircuitBlock::new(&top, cut as u64);
                send(&top, &mut block, &[7, 2, 4, 4, 1, 3, 6][..input.len()], cut);
                assert_eq!(send(&top, &mut block, input, clocks), due, "{style:?}, clock {cut}");
            }
        }
    }
}
