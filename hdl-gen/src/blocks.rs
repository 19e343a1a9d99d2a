//! The cores as blocks with typed ports, for use in a `#[derive(LogicBlock)]` design.
//!
//! A port's width is a const generic, which `new` checks against the plan. The blocks simulate in
//! rust-hdl's `Simulation`, and `generate_verilog` prints them with the Verilog of the core.
//! `examples/rust_hdl_design.rs` in this package puts a multiplier, an encoder and a decoder into one design.
//!
//! ```
//! use alternant_hdl_gen::blocks::{Decoder, ListingDecoder};
//! use alternant_hdl_gen::{Options, Plan};
//!
//! let plan = Plan::new(&"dvb-rs-204-188".parse()?, &Options::default())?;
//! assert!(Decoder::<8>::new(&plan).is_ok());
//! assert!(Decoder::<16>::new(&plan).is_err());
//! assert!(ListingDecoder::<8>::new(&plan).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rust_hdl_core::prelude::*;

use crate::circuit::wrapper;
use crate::{Circuit, CircuitBlock, Error, Plan, ResetStyle, Unit};

/// A port's value as 32-bit words, the least significant first.
trait Words: Synth {
    fn to_words(self) -> Vec<u32>;
    fn from_words(words: &[u32]) -> Self;
}

impl Words for Bit {
    fn to_words(self) -> Vec<u32> {
        vec![self.into()]
    }

    fn from_words(words: &[u32]) -> Self {
        words[0] == 1
    }
}

impl<const N: usize> Words for Bits<N> {
    fn to_words(self) -> Vec<u32> {
        let mut words = vec![0; N.div_ceil(32)];
        (0..N).for_each(|i| words[i / 32] |= u32::from(self.get_bit(i)) << (i % 32));
        words
    }

    fn from_words(words: &[u32]) -> Self {
        (0..N).fold(Self::default(), |bits, i| {
            bits.replace_bit(i, words[i / 32] >> (i % 32) & 1 == 1)
        })
    }
}

fn index_of(circuit: &Circuit, port: &str) -> Option<usize> {
    circuit.ports().iter().position(|known| known.name == port)
}

/// Checks that the block has every port of `circuit`, at its width.
fn check_ports(circuit: &Circuit, typed: &[(&str, usize)]) -> Result<(), Error> {
    if circuit.reset() != Some(ResetStyle::SyncLow) {
        let reason = "it samples `aresetn` at the clock's edge; use a `CircuitBlock`";
        return Err(Error::Conflict { option: "a typed block", other: "--reset", reason });
    }
    for port in circuit.ports() {
        let found = typed.iter().find(|(name, _)| *name == port.name);
        let width = found.map_or(0, |(_, width)| *width);
        if width != port.width {
            return Err(Error::PortWidth {
                port: port.name.clone(),
                core: port.width,
                block: width,
            });
        }
    }
    Ok(())
}

/// Defines a block around a circuit. A port that the circuit lacks may be left open if it is an
/// input, and is all ones if it is an output.
macro_rules! typed_block {
    (
        $(#[$doc:meta])*
        $block:ident<$($size:ident $(= $default:literal)?),*>
        inputs { $($input:ident: $input_type:ty,)* }
        outputs { $($output:ident: $output_type:ty,)* }
    ) => {
        $(#[$doc])*
        pub struct $block<$(const $size: usize $(= $default)?),*> {
            /// The clock.
            pub aclk: Signal<In, Clock>,
            $(#[doc = concat!("The input `", stringify!($input), "` of the core.")]
            pub $input: Signal<In, $input_type>,)*
            $(#[doc = concat!("The output `", stringify!($output), "` of the core.")]
            pub $output: Signal<Out, $output_type>,)*
            core: CircuitBlock,
        }

        impl<$(const $size: usize),*> $block<$($size),*> {
            fn around(circuit: &Circuit) -> Result<Self, Error> {
                let inputs = [$((stringify!($input), <$input_type>::BITS)),*];
                let outputs = [$((stringify!($output), <$output_type>::BITS)),*];
                check_ports(circuit, &[&inputs[..], &outputs].concat())?;
                Ok(Self {
                    aclk: Signal::default(),
                    $($input: Signal::default(),)*
                    $($output: Signal::default(),)*
                    core: CircuitBlock::new(circuit, 0),
                })
            }
        }

        impl<$(const $size: usize),*> Logic for $block<$($size),*> {
            fn update(&mut self) {
                let core = &mut self.core;
                if self.aclk.pos_edge() {
                    $(if let Some(port) = index_of(core.circuit(), stringify!($input)) {
                        core.set(port, &self.$input.val().to_words());
                    })*
                    core.tick();
                    // Every output is a register, so it changes at the edge alone.
                    $(self.$output.next = Words::from_words(
                        &match index_of(core.circuit(), stringify!($output)) {
                            Some(port) => core.get(port),
                            None => vec![u32::MAX; <$output_type>::BITS.div_ceil(32)],
                        },
                    );)*
                }
            }

            fn connect(&mut self) {
                $(if index_of(self.core.circuit(), stringify!($input)).is_none() {
                    self.$input.connect();
                })*
                $(self.$output.connect();)*
            }

            fn hdl(&self) -> Verilog {
                let mut verilog = wrapper(self.core.circuit());
                $(if index_of(self.core.circuit(), stringify!($output)).is_none() {
                    let bits = <$output_type>::BITS;
                    verilog.code += &format!("\nassign {} = ~{bits}'h0;", stringify!($output));
                })*
                Verilog::Wrapper(verilog)
            }
        }

        impl<$(const $size: usize),*> Block for $block<$($size),*> {
            fn connect_all(&mut self) {
                self.connect();
            }

            fn update_all(&mut self) {
                self.update();
                self.aclk.update_all();
                $(self.$input.update_all();)*
                $(self.$output.update_all();)*
            }

            fn has_changed(&self) -> bool {
                self.aclk.has_changed()
                    $(|| self.$input.has_changed())*
                    $(|| self.$output.has_changed())*
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                probe.visit_start_scope(name, self);
                self.aclk.accept("aclk", probe);
                $(self.$input.accept(stringify!($input), probe);)*
                $(self.$output.accept(stringify!($output), probe);)*
                probe.visit_end_scope(name, self);
            }
        }
    };
}

typed_block! {
    /// The multiplier of GF(2^`M`). The product comes one clock after its factors.
    Multiplier<M>
    inputs { aresetn: Bit, a: Bits<M>, b: Bits<M>, }
    outputs { product: Bits<M>, }
}

typed_block! {
    /// An encoder with `W` bits of `tdata`. `P`, the lanes, matters only with a variable length.
    Encoder<W, P = 1>
    inputs {
        aresetn: Bit,
        s_axis_tdata: Bits<W>,
        s_axis_tkeep: Bits<P>,
        s_axis_tvalid: Bit,
        s_axis_tlast: Bit,
        m_axis_tready: Bit,
    }
    outputs {
        s_axis_tready: Bit,
        m_axis_tdata: Bits<W>,
        m_axis_tkeep: Bits<P>,
        m_axis_tvalid: Bit,
        m_axis_tlast: Bit,
    }
}

/// Defines a block with the ports of every decoder, and these outputs besides.
macro_rules! decoder_block {
    ($(#[$doc:meta])* $block:ident<W, $($size:ident $(= $default:literal)?),*> { $($outputs:tt)* }) => {
        typed_block! {
            $(#[$doc])*
            $block<W, $($size $(= $default)?),*>
            inputs {
                aresetn: Bit,
                s_axis_tdata: Bits<W>,
                s_axis_tkeep: Bits<P>,
                s_axis_tuser: Bits<P>,
                s_axis_tvalid: Bit,
                s_axis_tlast: Bit,
                m_axis_tready: Bit,
            }
            outputs {
                s_axis_tready: Bit,
                $($outputs)*
                m_axis_tuser: Bits<16>,
                m_axis_tvalid: Bit,
                m_axis_tlast: Bit,
            }
        }
    };
}

decoder_block! {
    /// A decoder with `W` bits of `tdata`. `P`, the lanes, matters only with a variable length or
    /// erasures.
    Decoder<W, P = 1> { m_axis_tdata: Bits<W>, m_axis_tkeep: Bits<P>, }
}

decoder_block! {
    /// The same with `--report`.
    ReportingDecoder<W, P = 1> { m_axis_tdata: Bits<W>, m_axis_error: Bits<W>, m_axis_tkeep: Bits<P>, }
}

decoder_block! {
    /// A decoder with `--errors-only`, whose `m_axis_tdata` has `E` bits: 40 for symbols of up to 8.
    ListingDecoder<W, E = 40, P = 1> { m_axis_tdata: Bits<E>, }
}

/// One of the two cores of a plan whose ports are those of the typed blocks.
fn core(plan: &Plan, build: fn(&Plan) -> Option<Circuit>) -> Result<Circuit, Error> {
    let conflict = |other, reason| Error::Conflict { option: "a typed block", other, reason };
    if plan.options().programmable {
        return Err(conflict("--programmable", "it has no table port; use a `CircuitBlock`"));
    }
    if plan.codes().len() > 1 {
        return Err(conflict("several codes", "it has no `s_axis_tid`; use a `CircuitBlock`"));
    }
    if plan.options().byte_lanes {
        return Err(conflict(
            "--byte-lanes",
            "its `m_axis_tuser` has 16 bits; use a `CircuitBlock`",
        ));
    }
    build(plan).ok_or(conflict("--unit", "such a plan has no encoder and no decoder"))
}

impl<const M: usize> Multiplier<M> {
    /// The multiplier of the field that the decoder of `plan` computes in.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        Self::around(&plan.unit_of(Unit::Multiplier))
    }
}

impl<const W: usize, const P: usize> Encoder<W, P> {
    /// The encoder of `plan`.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        Self::around(&core(plan, Plan::encoder)?)
    }
}

impl<const W: usize, const P: usize> Decoder<W, P> {
    /// The decoder of `plan`.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        Self::around(&decoder(plan, None)?)
    }
}

impl<const W: usize, const P: usize> ReportingDecoder<W, P> {
    /// The decoder of `plan`.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        Self::around(&decoder(plan, Some("--report"))?)
    }
}

impl<const W: usize, const E: usize, const P: usize> ListingDecoder<W, E, P> {
    /// The decoder of `plan`.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        Self::around(&decoder(plan, Some("--errors-only"))?)
    }
}

/// The decoder of `plan`, for the block that is made for this `option`.
fn decoder(plan: &Plan, option: Option<&str>) -> Result<Circuit, Error> {
    let (given, reason) = match (plan.options().report, plan.options().errors_only) {
        (true, _) => (Some("--report"), "use a `ReportingDecoder`"),
        (_, true) => (Some("--errors-only"), "use a `ListingDecoder`"),
        _ => (None, "use a `Decoder`"),
    };
    if given == option {
        return core(plan, Plan::decoder);
    }
    let other = given.unwrap_or("a plan without --report or --errors-only");
    Err(Error::Conflict { option: "this typed block", other, reason })
}
