//! Expressions over the nets of one module.
//!
//! Operators check widths and fold constants. A width of zero produces no hardware, so a shift
//! register or a list may be empty. A port always has bits.

use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Equal,
    Less,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// Least significant bit first.
    Constant(Vec<bool>),
    /// Adjacent bits of a net, from `low` up.
    Net {
        id: usize,
        low: usize,
    },
    /// Least significant part first.
    Concat(Vec<Signal>),
    /// Copies of one bit.
    Repeat(Signal),
    Not(Signal),
    Bitwise(Gate, Vec<Signal>),
    Reduce(Gate, Signal),
    /// Condition, value if set, value if clear.
    Select([Signal; 3]),
    Arithmetic(Arithmetic, [Signal; 2]),
}

/// An unsigned bit vector whose width is a run-time value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Signal {
    width: usize,
    op: Arc<Op>,
}

/// The bits that hold every number from 0 to `max`.
pub(crate) fn bits_for(max: usize) -> usize {
    (usize::BITS - max.leading_zeros()).max(1) as usize
}

impl Signal {
    fn new(width: usize, op: Op) -> Self {
        let op = Arc::new(if width == 0 { Op::Constant(Vec::new()) } else { op });
        Self { width, op }
    }

    pub(super) fn net(id: usize, width: usize) -> Self {
        Self::new(width, Op::Net { id, low: 0 })
    }

    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let bits: Vec<bool> = bits.into_iter().collect();
        Self::new(bits.len(), Op::Constant(bits))
    }

    pub fn constant(width: usize, value: usize) -> Self {
        assert!(value == 0 || bits_for(value) <= width, "{value} needs more than {width} bits");
        Self::from_bits((0..width).map(|i| i < usize::BITS as usize && value >> i & 1 == 1))
    }

    pub fn zeros(width: usize) -> Self {
        Self::constant(width, 0)
    }

    pub fn ones(width: usize) -> Self {
        !Self::zeros(width)
    }

    pub fn flag(value: bool) -> Self {
        Self::from_bits([value])
    }

    pub fn empty() -> Self {
        Self::zeros(0)
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub(super) fn op(&self) -> &Op {
        &self.op
    }

    pub(super) fn operands(&self) -> &[Signal] {
        match self.op() {
            Op::Constant(_) | Op::Net { .. } => &[],
            Op::Concat(parts) | Op::Bitwise(_, parts) => parts,
            Op::Repeat(a) | Op::Not(a) | Op::Reduce(_, a) => std::slice::from_ref(a),
            Op::Select(operands) => operands,
            Op::Arithmetic(_, operands) => operands,
        }
    }

    /// The same expression in a module that has other numbers for its nets.
    pub(super) fn renumbered(&self, new: &impl Fn(usize) -> usize) -> Self {
        let moved = |operand: &Signal| operand.renumbered(new);
        let op = match self.op() {
            Op::Constant(_) => return self.clone(),
            &Op::Net { id, low } => Op::Net { id: new(id), low },
            Op::Concat(parts) => Op::Concat(parts.iter().map(moved).collect()),
            Op::Repeat(bit) => Op::Repeat(moved(bit)),
            Op::Not(a) => Op::Not(moved(a)),
            Op::Bitwise(gate, terms) => Op::Bitwise(*gate, terms.iter().map(moved).collect()),
            Op::Reduce(gate, a) => Op::Reduce(*gate, moved(a)),
            Op::Select(operands) => Op::Select(operands.each_ref().map(moved)),
            Op::Arithmetic(operator, pair) => Op::Arithmetic(*operator, pair.each_ref().map(moved)),
        };
        Self::new(self.width, op)
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.op(), Op::Constant(_))
    }

    /// Whether this is a constant with every bit equal to `value`.
    pub fn is_all(&self, value: bool) -> bool {
        matches!(self.op(), Op::Constant(bits) if bits.iter().all(|&bit| bit == value))
    }

    /// `width` bits from `low` up. A sum has to be given a name first, as in Verilog.
    pub fn slice(&self, low: usize, width: usize) -> Self {
        assert!(low + width <= self.width, "slice {low}+{width} of {} bits", self.width);
        if width == self.width {
            return self.clone();
        }
        if width == 0 {
            return Self::empty();
        }
        let cut = |signal: &Signal| signal.slice(low, width);
        match self.op() {
            Op::Constant(bits) => Self::from_bits(bits[low..low + width].iter().copied()),
            &Op::Net { id, low: base } => Self::new(width, Op::Net { id, low: base + low }),
            Op::Concat(parts) => {
                let mut end = 0;
                Self::concat(parts.iter().filter_map(|part| {
                    let start = end;
                    end += part.width;
                    let (from, to) = (low.max(start), (low + width).min(end));
                    (from < to).then(|| part.slice(from - start, to - from))
                }))
            }
            Op::Repeat(bit) => bit.repeat(width),
            Op::Not(a) => !cut(a),
            Op::Bitwise(gate, terms) => Self::combine(*gate, width, terms.iter().map(cut)),
            Op::Select([condition, a, b]) => condition.select(&cut(a), &cut(b)),
            Op::Reduce(..) | Op::Arithmetic(..) => unreachable!("slice of an unnamed sum"),
        }
    }

    pub fn bit(&self, index: usize) -> Self {
        self.slice(index, 1)
    }

    pub fn top_bit(&self) -> Self {
        self.bit(self.width - 1)
    }

    pub fn bits(&self) -> Vec<Self> {
        self.chunks(1)
    }

    /// Equal parts of `width` bits, the least significant first.
    pub fn chunks(&self, width: usize) -> Vec<Self> {
        assert_eq!(self.width % width, 0);
        self.parts(std::iter::repeat_n(width, self.width / width))
    }

    /// Parts of the given widths, the least significant first.
    pub fn split<const N: usize>(&self, widths: [usize; N]) -> [Self; N] {
        self.parts(widths).try_into().expect("there is a part for each width")
    }

    /// The same for any number of widths. It goes through a long concatenation only once.
    pub fn parts(&self, widths: impl IntoIterator<Item = usize>) -> Vec<Self> {
        let mut pieces = match self.op() {
            Op::Concat(pieces) => pieces.as_slice(),
            _ => std::slice::from_ref(self),
        };
        let (mut used, mut total) = (0, 0);
        let part = |mut width: usize| {
            let mut own = Vec::new();
            total += width;
            while width > 0 {
                let taken = width.min(pieces[0].width - used);
                own.push(pieces[0].slice(used, taken));
                (width, used) = (width - taken, used + taken);
                if used == pieces[0].width {
                    (pieces, used) = (&pieces[1..], 0);
                }
            }
            if own.len() == 1 { own.remove(0) } else { Self::concat(own) }
        };
        let parts = widths.into_iter().map(part).collect();
        assert_eq!(total, self.width, "the parts do not fill the signal");
        parts
    }

    /// Joins `parts`, the least significant first.
    pub fn concat(parts: impl IntoIterator<Item = Signal>) -> Self {
        let mut joined: Vec<Signal> = Vec::new();
        for part in parts {
            let pieces = match part.op() {
                Op::Concat(inner) => inner.as_slice(),
                _ => std::slice::from_ref(&part),
            };
            for piece in pieces.iter().filter(|piece| piece.width > 0) {
                match joined.last().and_then(|last| last.merged(piece)) {
                    Some(merged) => *joined.last_mut().expect("just read") = merged,
                    None => joined.push(piece.clone()),
                }
            }
        }
        match joined.len() {
            1 => joined.remove(0),
            _ => Self::new(joined.iter().map(Self::width).sum(), Op::Concat(joined)),
        }
    }

    fn merged(&self, above: &Signal) -> Option<Self> {
        match (self.op(), above.op()) {
            (Op::Constant(a), Op::Constant(b)) => Some(Self::from_bits([&a[..], b].concat())),
            (&Op::Net { id, low }, next) if *next == (Op::Net { id, low: low + self.width }) => {
                Some(Self::new(self.width + above.width, Op::Net { id, low }))
            }
            _ => None,
        }
    }

    /// Cut or extended with zeros to `width`.
    pub fn resize(&self, width: usize) -> Self {
        let kept = width.min(self.width);
        Self::concat([self.slice(0, kept), Self::zeros(width - kept)])
    }

    /// Moved up by the width of `incoming`, which takes the lowest bits.
    pub fn shifted_in(&self, incoming: &Signal) -> Self {
        Self::concat([incoming.clone(), self.clone()]).slice(0, self.width)
    }

    pub fn repeat(&self, count: usize) -> Self {
        assert_eq!(self.width, 1);
        match self.op() {
            Op::Constant(bits) => Self::from_bits(bits.repeat(count)),
            _ if count == 1 => self.clone(),
            _ => Self::new(count, Op::Repeat(self.clone())),
        }
    }

    /// This value while the bit `enable` is set, else zero.
    pub fn gated(&self, enable: &Signal) -> Self {
        enable.repeat(self.width) & self
    }

    /// The bitwise AND, OR or XOR of any number of `width`-bit terms.
    pub fn combine(gate: Gate, width: usize, terms: impl IntoIterator<Item = Signal>) -> Self {
        let identity = gate == Gate::And;
        let mut constant = vec![identity; width];
        let mut variable = Vec::new();
        for term in terms {
            assert_eq!(term.width, width, "widths differ");
            let Op::Constant(bits) = term.op() else {
                variable.push(term);
                continue;
            };
            for (sum, &bit) in constant.iter_mut().zip(bits) {
                *sum = match gate {
                    Gate::And => *sum & bit,
                    Gate::Or => *sum | bit,
                    Gate::Xor => *sum ^ bit,
                };
            }
        }
        let constant = Self::from_bits(constant);
        if variable.is_empty() || (gate != Gate::Xor && constant.is_all(!identity)) {
            return constant;
        }
        if !constant.is_all(identity) {
            variable.push(constant);
        }
        match variable.len() {
            1 => variable.remove(0),
            _ => Self::new(width, Op::Bitwise(gate, variable)),
        }
    }

    /// `a op b op c` stays one flat list of terms.
    fn chain(&self, gate: Gate, other: &Signal) -> Self {
        let left = match self.op() {
            Op::Bitwise(inner, terms) if *inner == gate => terms.as_slice(),
            _ => std::slice::from_ref(self),
        };
        Self::combine(gate, self.width, left.iter().chain([other]).cloned())
    }

    fn reduce(&self, gate: Gate) -> Self {
        if self.width == 1 || self.is_constant() {
            return Self::combine(gate, 1, self.bits());
        }
        Self::new(1, Op::Reduce(gate, self.clone()))
    }

    pub fn any(&self) -> Self {
        self.reduce(Gate::Or)
    }

    pub fn all(&self) -> Self {
        self.reduce(Gate::And)
    }

    /// `self ? set : clear`.
    pub fn select(&self, set: &Signal, clear: &Signal) -> Self {
        assert_eq!((self.width, set.width), (1, clear.width), "widths differ");
        if self.is_all(true) || set == clear {
            set.clone()
        } else if self.is_all(false) {
            clear.clone()
        } else if set.width == 1 && clear.is_all(false) {
            self & set
        } else if set.width == 1 && set.is_all(false) {
            !self & clear
        } else {
            Self::new(set.width, Op::Select([self.clone(), set.clone(), clear.clone()]))
        }
    }

    fn arithmetic(&self, operator: Arithmetic, other: &Signal, width: usize) -> Self {
        assert_eq!(self.width, other.width, "widths differ");
        Self::new(width, Op::Arithmetic(operator, [self.clone(), other.clone()]))
    }

    /// The sum, modulo 2^width.
    pub fn plus(&self, other: &Signal) -> Self {
        if other.is_all(false) {
            return self.clone();
        }
        self.arithmetic(Arithmetic::Add, other, self.width)
    }

    /// The difference, modulo 2^width.
    pub fn minus(&self, other: &Signal) -> Self {
        if other.is_all(false) {
            return self.clone();
        }
        self.arithmetic(Arithmetic::Subtract, other, self.width)
    }

    pub fn incremented(&self) -> Self {
        self.plus(&Self::constant(self.width, 1))
    }

    /// The sum with one `bit`, in gates. A carry chain has cells at both ends, and so is the larger
    /// for a few bits.
    pub fn plus_bit(&self, bit: &Signal) -> Self {
        self ^ Self::concat((0..self.width).map(|i| bit & self.slice(0, i).all()))
    }

    pub fn equals(&self, other: &Signal) -> Self {
        if self.is_constant() && other.is_constant() {
            return Self::flag(self == other);
        }
        self.arithmetic(Arithmetic::Equal, other, 1)
    }

    pub fn is(&self, value: usize) -> Self {
        self.equals(&Self::constant(self.width, value))
    }

    pub fn below(&self, value: usize) -> Self {
        if value == 0 || bits_for(value) > self.width {
            return Self::flag(value > 0);
        }
        self.arithmetic(Arithmetic::Less, &Self::constant(self.width, value), 1)
    }
}

impl Not for &Signal {
    type Output = Signal;

    fn not(self) -> Signal {
        match self.op() {
            Op::Constant(bits) => Signal::from_bits(bits.iter().map(|bit| !bit)),
            Op::Not(inner) => inner.clone(),
            _ => Signal::new(self.width, Op::Not(self.clone())),
        }
    }
}

impl Not for Signal {
    type Output = Signal;

    fn not(self) -> Signal {
        !&self
    }
}

macro_rules! bitwise_operator {
    ($operator:ident, $method:ident, $gate:ident) => {
        impl<Rhs: std::borrow::Borrow<Signal>> $operator<Rhs> for &Signal {
            type Output = Signal;

            fn $method(self, other: Rhs) -> Signal {
                self.chain(Gate::$gate, other.borrow())
            }
        }

        impl<Rhs: std::borrow::Borrow<Signal>> $operator<Rhs> for Signal {
            type Output = Signal;

            fn $method(self, other: Rhs) -> Signal {
                self.chain(Gate::$gate, other.borrow())
            }
        }
    };
}

bitwise_operator!(BitAnd, bitand, And);
bitwise_operator!(BitOr, bitor, Or);
bitwise_operator!(BitXor, bitxor, Xor);
