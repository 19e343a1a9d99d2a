//! An ordinary rust-hdl design around the typed blocks: an encoder, a noisy wire and a decoder.
//!
//! It simulates one word with two errors in rust-hdl's `Simulation`, then prints the Verilog.

use alternant_hdl_gen::blocks::{Decoder, Encoder, Multiplier};
use alternant_hdl_gen::{Options, Plan};
use rust_hdl_core::prelude::*;

/// A Reed-Solomon link. The noise on the wire is the product of `noise` and `gain` in GF(256).
#[derive(LogicBlock)]
struct Link {
    clock: Signal<In, Clock>,
    running: Signal<In, Bit>,
    data: Signal<In, Bits<8>>,
    valid: Signal<In, Bit>,
    last: Signal<In, Bit>,
    noise: Signal<In, Bits<8>>,
    gain: Signal<In, Bits<8>>,
    received: Signal<Out, Bits<8>>,
    received_valid: Signal<Out, Bit>,
    status: Signal<Out, Bits<16>>,
    encoder: Encoder<8>,
    multiplier: Multiplier<8>,
    decoder: Decoder<8>,
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        self.encoder.aclk.next = self.clock.val();
        self.encoder.aresetn.next = self.running.val();
        self.encoder.s_axis_tdata.next = self.data.val();
        self.encoder.s_axis_tvalid.next = self.valid.val();
        self.encoder.s_axis_tlast.next = self.last.val();
        self.encoder.m_axis_tready.next = self.decoder.s_axis_tready.val();

        self.multiplier.aclk.next = self.clock.val();
        self.multiplier.aresetn.next = self.running.val();
        self.multiplier.a.next = self.noise.val();
        self.multiplier.b.next = self.gain.val();

        self.decoder.aclk.next = self.clock.val();
        self.decoder.aresetn.next = self.running.val();
        self.decoder.s_axis_tdata.next =
            self.encoder.m_axis_tdata.val() ^ self.multiplier.product.val();
        self.decoder.s_axis_tvalid.next = self.encoder.m_axis_tvalid.val();
        self.decoder.s_axis_tlast.next = self.encoder.m_axis_tlast.val();
        self.decoder.m_axis_tready.next = true;

        self.received.next = self.decoder.m_axis_tdata.val();
        self.received_valid.next = self.decoder.m_axis_tvalid.val();
        self.status.next = self.decoder.m_axis_tuser.val();
    }
}

type Failure = Box<dyn std::error::Error>;

fn link(plan: &Plan) -> Result<Link, Failure> {
    let mut link = Link {
        clock: Signal::default(),
        running: Signal::default(),
        data: Signal::default(),
        valid: Signal::default(),
        last: Signal::default(),
        noise: Signal::default(),
        gain: Signal::default(),
        received: Signal::default(),
        received_valid: Signal::default(),
        status: Signal::default(),
        encoder: Encoder::new(plan)?,
        multiplier: Multiplier::new(plan)?,
        decoder: Decoder::new(plan)?,
    };
    link.connect_all();
    Ok(link)
}

/// Sends one message through two errors, and expects the model's codeword and a count of two.
fn simulate_one_word(plan: &Plan) -> Result<(), Failure> {
    let message: Vec<u32> = b"sixteen symbols!".map(u32::from).into();
    let codeword = plan.code().encode(&message)?;

    let mut simulation = Simulation::new();
    simulation.add_clock(5, |x: &mut Box<Link>| x.clock.next = !x.clock.val());
    simulation.add_testbench(move |mut sim: Sim<Link>| {
        let mut x = sim.init()?;
        wait_clock_cycles!(sim, clock, x, 2);
        x.running.next = true;
        // The cores are ready from the first edge after the reset.
        wait_clock_cycle!(sim, clock, x);
        x.gain.next = 0x53.into();
        for (i, &symbol) in message.iter().enumerate() {
            x.data.next = u64::from(symbol).into();
            x.valid.next = true;
            x.last.next = i + 1 == message.len();
            x.noise.next = if i == 4 || i == 9 { 0xca } else { 0 }.into();
            wait_clock_cycle!(sim, clock, x);
        }
        x.valid.next = false;
        x = sim.watch(|x| x.received_valid.val() && !x.clock.val().clk, x)?;
        for (i, &symbol) in codeword.iter().enumerate() {
            sim_assert_eq!(sim, x.received.val(), u64::from(symbol), x);
            if i + 1 == codeword.len() {
                sim_assert_eq!(sim, x.status.val(), 2 << 1, x);
            }
            wait_clock_cycle!(sim, clock, x);
        }
        sim.done(x)
    });
    Ok(simulation.run(Box::new(link(plan)?), 10_000).map_err(|error| format!("{error:?}"))?)
}

fn plan() -> Result<Plan, Failure> {
    Ok(Plan::new(&"qr-rs-26-16".parse()?, &Options::default())?)
}

fn main() -> Result<(), Failure> {
    let plan = plan()?;
    simulate_one_word(&plan)?;
    eprintln!("The link corrected both errors.");
    println!("{}", generate_verilog(&link(&plan)?));
    Ok(())
}

#[test]
fn the_link_corrects_two_errors() {
    simulate_one_word(&plan().unwrap()).unwrap();
}

#[test]
fn the_blocks_follow_the_style_of_ram() {
    let mut options = Options::default();
    options.ram = alternant_hdl_gen::RamStyle::Ecp5;
    let plan = Plan::new(plan().unwrap().code(), &options).unwrap();
    simulate_one_word(&plan).unwrap();
    let verilog = generate_verilog(&link(&plan).unwrap());
    assert!(verilog.contains("DP16KD #(") && !verilog.contains("module DP16KD"));
}

#[test]
fn yosys_accepts_the_verilog() {
    let folder = tempfile::tempdir().unwrap();
    let verilog = generate_verilog(&link(&plan().unwrap()).unwrap());
    std::fs::write(folder.path().join("link.v"), verilog).unwrap();
    let script = "read_verilog link.v; synth -top top -flatten -noabc; check -assert; \
                  select -assert-none t:$_DLATCH*; select -assert-min 500 t:$_*DFF*";
    let yosys = std::process::Command::new("yosys")
        .args(["-q", "-p", script])
        .current_dir(&folder)
        .output();
    let yosys = yosys.expect("yosys is on the path");
    assert!(yosys.status.success(), "{}", String::from_utf8_lossy(&yosys.stderr));
}
