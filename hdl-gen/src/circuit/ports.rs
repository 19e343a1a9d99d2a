//! The ports of a module as a struct. A port's name and meaning are written once, at its field.

use super::Signal;

/// What a struct says about one of its signals.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct Label {
    pub name: String,
    pub meaning: &'static str,
    /// It says that something happens, so reset clears every register that it passes.
    pub strobe: bool,
}

impl Label {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// The label of a field of the struct that has this one.
    pub fn field(&self, field: &str, meaning: &'static str, strobe: bool) -> Self {
        let joint = if self.name.is_empty() { "" } else { "_" };
        Self { name: format!("{}{joint}{field}", self.name), meaning, strobe }
    }
}

/// Gives what stands in the place of a signal.
pub(crate) type Replace<'a> = &'a mut dyn FnMut(&Label, &Signal) -> Signal;

/// A group of named signals. [`ports!`] defines one.
#[doc(hidden)]
pub trait Ports: Clone + 'static {
    /// The same group with each signal replaced, in the order of the fields.
    fn replace(&self, label: &Label, with: Replace) -> Self;

    /// The signals, in the order of the fields.
    fn signals(&self) -> Vec<Signal> {
        let mut signals = Vec::new();
        self.replace(&Label::default(), &mut |_, signal| {
            signals.push(signal.clone());
            signal.clone()
        });
        signals
    }

    /// All signals as one bus, the first field lowest.
    fn pack(&self) -> Signal {
        Signal::concat(self.signals())
    }

    /// A group of this shape from a bus that `pack` made.
    fn unpack(&self, bus: &Signal) -> Self {
        let mut end = 0;
        self.replace(&Label::default(), &mut |_, signal| {
            end += signal.width();
            bus.slice(end - signal.width(), signal.width())
        })
    }
}

impl Ports for Signal {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        with(label, self)
    }
}

/// A list is one bus, its first entry lowest. An empty list is no port.
impl Ports for Vec<Signal> {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        match self.first() {
            Some(first) => with(label, &Signal::concat(self.iter().cloned())).chunks(first.width()),
            None => Vec::new(),
        }
    }
}

impl<T: Ports> Ports for Option<T> {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        self.as_ref().map(|ports| ports.replace(label, with))
    }
}

impl Ports for () {
    fn replace(&self, _: &Label, _: Replace) -> Self {}
}

/// A pair adds nothing to the names of its ports.
impl<A: Ports, B: Ports> Ports for (A, B) {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        (self.0.replace(label, with), self.1.replace(label, with))
    }
}

/// The signals of any group, where its type must not show: behind a function pointer.
#[derive(Clone)]
pub(crate) struct Fields(Vec<(Label, Signal)>);

impl Fields {
    pub fn of(ports: &impl Ports) -> Self {
        let mut list = Vec::new();
        ports.replace(&Label::default(), &mut |label, signal| {
            list.push((label.clone(), signal.clone()));
            signal.clone()
        });
        Self(list)
    }

    /// One port whose name and meaning are not those of a struct's field.
    pub fn one([name, meaning]: [&'static str; 2], signal: Signal) -> Self {
        Self(vec![(Label { meaning, ..Label::named(name) }, signal)])
    }

    /// Each signal with its label.
    pub fn into_list(self) -> Vec<(Label, Signal)> {
        self.0
    }

    /// The way back, to a group like `shape`.
    pub fn restore<T: Ports>(&self, shape: &T) -> T {
        let mut signals = self.0.iter().map(|(_, signal)| signal.clone());
        shape.replace(&Label::default(), &mut |_, _| signals.next().expect("the shape is the same"))
    }
}

impl Ports for Fields {
    fn replace(&self, label: &Label, with: Replace) -> Self {
        let field = |(own, signal): &(Label, Signal)| {
            let nested = label.field(&own.name, own.meaning, own.strobe);
            (own.clone(), with(if own.name.is_empty() { label } else { &nested }, signal))
        };
        Self(self.0.iter().map(field).collect())
    }
}

/// Defines structs of ports. A field's name and its one line of documentation are those of the port
/// in the Verilog; the ports of a struct in a field start with that field's name. `as strobe` marks
/// a [`Label::strobe`].
macro_rules! ports {
    ($(
        $(#[$outer:meta])*
        $visibility:vis struct $name:ident $(<$tag:ident>)? {
            $(#[doc = $meaning:literal] $field:ident: $kind:ty $(as $mark:ident)?,)*
        }
    )*) => {$(
        $(#[$outer])*
        #[derive(Clone)]
        $visibility struct $name $(<$tag>)? {
            $(#[doc = $meaning] pub $field: $kind,)*
        }

        impl $(<$tag: $crate::circuit::Ports>)? $crate::circuit::Ports for $name $(<$tag>)? {
            fn replace(
                &self,
                label: &$crate::circuit::Label,
                with: $crate::circuit::Replace,
            ) -> Self {
                Self {$(
                    $field: self.$field.replace(
                        &label.field(
                            stringify!($field),
                            $meaning.trim_ascii(),
                            $crate::circuit::ports!(@is $($mark)?),
                        ),
                        with,
                    ),
                )*}
            }
        }
    )*};
    (@is) => { false };
    (@is strobe) => { true };
}

pub(crate) use ports;
