//! Counting clocks. A [`Timed`] value knows how far it is behind the input of the core: a register
//! adds one, and joining two values delays the earlier. Latencies are read from the result.

use std::ops::{Add, Deref, Sub};

use super::{Label, Module, Ports, Replace, Signal, always};

/// A number of clocks, and how it depends on the length of the word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Latency {
    /// For the longest word.
    clocks: usize,
    /// How often the value has waited for the end of its word, and how many of the clocks that took.
    word_waits: usize,
    waited: usize,
}

impl Latency {
    /// The clocks for the longest word.
    pub fn clocks(self) -> usize {
        self.clocks
    }

    /// The clocks for a word of so many `beats`.
    pub fn for_word(self, beats: usize) -> usize {
        self.clocks - self.waited + self.word_waits * (beats - 1)
    }
}

impl Add for Latency {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            clocks: self.clocks + other.clocks,
            word_waits: self.word_waits + other.word_waits,
            waited: self.waited + other.waited,
        }
    }
}

/// The latency from an earlier point on the same way.
impl Sub for Latency {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            clocks: self.clocks - earlier.clocks,
            word_waits: self.word_waits - earlier.word_waits,
            waited: self.waited - earlier.waited,
        }
    }
}

/// A value, and the clock in which it belongs to the first beat of a word, or to the word as a
/// whole. The word has the full length, comes without gaps, and starts in clock 0.
#[derive(Clone)]
#[doc(hidden)]
pub struct Timed<T> {
    value: T,
    latency: Latency,
}

impl<T> Timed<T> {
    /// A value in clock 0.
    pub fn start(value: T) -> Self {
        Self { value, latency: Latency::default() }
    }

    pub fn clock(&self) -> usize {
        self.latency.clocks
    }

    pub fn latency(&self) -> Latency {
        self.latency
    }

    /// This value, whose clock was counted from a point that is itself so late.
    pub fn behind(self, start: Latency) -> Self {
        Self { latency: start + self.latency, ..self }
    }

    /// A value that follows from this one within the clock.
    pub fn with<U>(&self, value: U) -> Timed<U> {
        self.after(0, value)
    }

    /// What a loop or a schedule has ready so many clocks after this value. A register in a
    /// pipeline is never counted here: [`Module::pipe`] counts it.
    pub fn after<U>(&self, clocks: usize, value: U) -> Timed<U> {
        Timed { value, latency: self.latency + Latency { clocks, ..Latency::default() } }
    }

    /// What is ready with the last beat of this value's word. The longest word has so many `beats`.
    pub fn at_word_end<U>(&self, beats: usize, value: U) -> Timed<U> {
        let wait = Latency { clocks: beats - 1, word_waits: 1, waited: beats - 1 };
        Timed { value, latency: self.latency + wait }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Timed<U> {
        Timed { value: change(self.value), latency: self.latency }
    }

    pub fn into_inner(self) -> T {
        self.value
    }

    /// This value and another of the same clock. Those of two clocks need [`Module::join`].
    pub fn zip<U>(self, other: Timed<U>) -> Timed<(T, U)> {
        assert_eq!(self.clock(), other.clock(), "the clocks differ");
        let latency = std::cmp::max_by_key(self.latency, other.latency, |own| own.word_waits);
        Timed { value: (self.value, other.value), latency }
    }
}

/// Values of one clock, such as those of the lanes of a beat, as a list.
impl<T> FromIterator<Timed<T>> for Timed<Vec<T>> {
    fn from_iter<I: IntoIterator<Item = Timed<T>>>(values: I) -> Self {
        let mut values = values.into_iter();
        let first = values.next().expect("a list without a value has no clock");
        values.fold(first.map(|first| vec![first]), |list, next| {
            list.zip(next).map(|(mut list, next)| {
                list.push(next);
                list
            })
        })
    }
}

impl<T> Deref for Timed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Ports> Ports for Timed<T> {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        self.with(self.value.replace(label, with))
    }
}

/// `name` names the register of a signal. Those of a struct have `name` before their field's name.
impl Module {
    /// `value` one clock later.
    pub fn pipe<T: Ports>(&mut self, name: &str, value: &Timed<T>) -> Timed<T> {
        self.pipe_if(name, &always(), value)
    }

    /// The same in a pipeline that stands still unless `enable` is set.
    pub fn pipe_if<T: Ports>(&mut self, name: &str, enable: &Signal, value: &Timed<T>) -> Timed<T> {
        self.registers(name, value, |_, signal| vec![(enable.clone(), signal.clone())])
    }

    /// `value` one clock later, where all but its strobes change only with `enable`.
    pub fn capture<T: Ports>(&mut self, name: &str, enable: &Signal, value: &Timed<T>) -> Timed<T> {
        self.registers(name, value, |label, signal| {
            vec![(if label.strobe { always() } else { enable.clone() }, signal.clone())]
        })
    }

    /// `value` one clock later, or zero with `clear`. A flip-flop clears for free.
    pub fn pipe_or_clear(
        &mut self,
        name: &str,
        clear: &Signal,
        value: &Timed<Signal>,
    ) -> Timed<Signal> {
        self.pipe_if_or_clear(name, [&always(), clear], value)
    }

    /// The same in a register that takes `value` only with `enable`.
    pub fn pipe_if_or_clear(
        &mut self,
        name: &str,
        [enable, clear]: [&Signal; 2],
        value: &Timed<Signal>,
    ) -> Timed<Signal> {
        let zero = Signal::zeros(value.width());
        self.registers(name, value, |_, signal| {
            vec![(clear.clone(), zero.clone()), (enable.clone(), signal.clone())]
        })
    }

    /// A register with the given cases for each signal, but for one that can only be a constant.
    fn registers<T: Ports>(
        &mut self,
        name: &str,
        value: &Timed<T>,
        cases: impl Fn(&Label, &Signal) -> Vec<(Signal, Signal)>,
    ) -> Timed<T> {
        let later = value.value.replace(&Label::named(name), &mut |label, signal| {
            let (cases, width) = (cases(label, signal), signal.width());
            let register = match label.strobe {
                true => self.state(&label.name, Signal::zeros(width)),
                false if signal.is_constant() && cases.len() == 1 => return signal.clone(),
                false => self.register(&label.name, width),
            };
            self.update(&register, cases);
            register
        });
        value.after(1, later)
    }

    /// `value` delayed until `clock`.
    pub fn align<T: Ports>(&mut self, name: &str, value: &Timed<T>, clock: usize) -> Timed<T> {
        let clocks = clock.checked_sub(value.clock()).expect("a value cannot be made earlier");
        let later = value.value.replace(&Label::named(name), &mut |label, signal| {
            if clocks == 0 || (signal.is_constant() && !label.strobe) {
                return signal.clone();
            }
            let (width, bits) = (signal.width(), clocks * signal.width());
            let line = match label.strobe {
                true => self.state(&label.name, Signal::zeros(bits)),
                false => self.register(&label.name, bits),
            };
            if clocks > 1 {
                self.remark(&line, format!("a delay of {clocks} clocks, the newest lowest"));
            }
            self.update(&line, [(always(), line.shifted_in(signal))]);
            line.slice(bits - width, width)
        });
        value.after(clocks, later)
    }

    /// The same for a value that counts only with `strobe`, which comes at most every `apart` clocks.
    /// One register then does for each `apart` clocks of the delay.
    pub fn keep<T: Ports>(
        &mut self,
        name: &str,
        (value, strobe): (&Timed<T>, &Signal),
        apart: usize,
        clock: usize,
    ) -> Timed<T> {
        match clock - value.clock() {
            clocks @ 2.. if clocks <= apart => {
                value.after(clocks, self.hold(name, strobe, &value.value))
            }
            2.. if apart > 1 => {
                let first = value.after(apart, self.hold(name, strobe, &value.value));
                let strobe =
                    self.align(&format!("{name}_due"), &value.with(strobe.clone()), first.clock());
                self.keep(name, (&first, &strobe), apart, clock)
            }
            _ => self.align(name, value, clock),
        }
    }

    /// Both values in the clock of the later.
    pub fn join<A: Ports, B: Ports>(
        &mut self,
        (a_name, a): (&str, &Timed<A>),
        (b_name, b): (&str, &Timed<B>),
    ) -> Timed<(A, B)> {
        let clock = a.clock().max(b.clock());
        self.align(a_name, a, clock).zip(self.align(b_name, b, clock))
    }
}
