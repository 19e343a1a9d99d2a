//! Prints a matrix or a shuffle as a function.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::expression::{bit_range, expression};
use super::matrix::{Matrix, is_shuffle};
use super::rows::rows;
use super::{Printer, range};
use crate::circuit::liveness::references;
use crate::circuit::names::Names;
use crate::circuit::{Description, Item, Signal};

/// The names of the module's nets and instances.
pub(super) fn names_in(module: &Description) -> Names {
    let instances = module.items.iter().filter_map(|item| match item {
        Item::Instance { name, .. } => Some(name),
        _ => None,
    });
    let mut names = Names::default();
    for name in module.nets.iter().map(|net| &net.name).chain(instances) {
        if !names.contains(name) {
            names.fresh(name, "");
        }
    }
    names
}

/// An argument or a variable of a function. It stands for some bits of a net, under their numbers.
struct Variable {
    name: String,
    bits: Range<usize>,
}

impl Variable {
    fn declaration(&self) -> String {
        match self.bits.len() {
            1 => self.name.clone(),
            _ => format!("[{}:{}] {}", self.bits.end - 1, self.bits.start, self.name),
        }
    }

    fn select(&self, low: usize, width: usize) -> String {
        match width {
            _ if width == self.bits.len() => self.name.clone(),
            1 => format!("{}[{low}]", self.name),
            _ => format!("{}[{}:{low}]", self.name, low + width - 1),
        }
    }
}

/// A function whose head is printed.
#[derive(Default)]
struct Function {
    /// The expression that calls it.
    call: String,
    /// What stands for each net in it. Named constants are read from the module.
    variables: BTreeMap<usize, Variable>,
    /// The arguments of which it does not read every bit.
    partly_read: Vec<String>,
    /// The names that the next function may use again.
    borrowed: Vec<String>,
}

impl Printer<'_> {
    /// The expression for `value`. If that is a shuffle, it calls a function, which is printed here.
    pub(super) fn continuous(&mut self, stem: &str, value: &Signal) -> String {
        if !is_shuffle(value, &self.constants) {
            return self.expression(value);
        }
        let name = self.names.fresh(stem, "_of");
        let function = self.head(&name, value.width(), &[value], &[]);
        self.begin(&function);
        self.line(3, &format!("{name} = {};", self.within(&function, value)));
        self.end(&function);
        function.call
    }

    /// The function of `matrix`, and the assignment that calls it.
    pub(super) fn matrix(&mut self, matrix: &Matrix) {
        let (nets, outputs) = (&self.module.nets, &matrix.outputs);
        let suffix = if outputs.len() == 1 { "_of" } else { "_and_others_of" };
        let name = self.names.fresh(&nets[outputs[outputs.len() - 1]].name, suffix);
        let (ids, values): (Vec<_>, Vec<_>) = matrix.members.iter().copied().unzip();
        let mut function =
            self.head(&name, outputs.iter().map(|&id| nets[id].width).sum(), &values, &ids);

        let mut by_range: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for &id in &ids {
            let local = match (outputs.contains(&id), outputs.len()) {
                (true, 1) => name.clone(),
                (true, _) => self.local_name(&mut function, id, "_o"),
                (false, _) => nets[id].name.clone(),
            };
            if local != name {
                by_range.entry(range(nets[id].width)).or_default().push(local.clone());
            }
            function.variables.insert(id, Variable { name: local, bits: 0..nets[id].width });
        }
        for (range, locals) in by_range {
            self.line(2, &format!("reg {range}{};", locals.join(", ")));
        }

        self.begin(&function);
        for &(id, value) in &matrix.members {
            if let Some(heading) = self.headings.remove(&id) {
                self.comment(3, &heading);
            }
            // An output has its remark where the module declares it.
            let remark = if outputs.contains(&id) { "" } else { nets[id].remark.as_str() };
            for (low, row) in rows(value) {
                let target = function.variables[&id].select(low, row.width());
                self.remarked(3, &format!("{target} = {};", self.within(&function, &row)), remark);
            }
        }
        let result = Signal::concat(outputs.iter().map(|&id| Signal::net(id, nets[id].width)));
        if outputs.len() > 1 {
            self.line(3, &format!("{name} = {};", self.within(&function, &result)));
        }
        self.end(&function);
        self.line(1, &format!("assign {} = {};", self.expression(&result), function.call));
    }

    /// Prints the head of a function, with an argument for each net that `values` read, but those
    /// that are its `own`.
    fn head(&mut self, name: &str, width: usize, values: &[&Signal], own: &[usize]) -> Function {
        let nets = &self.module.nets;
        let mut read: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for value in values {
            references(value, &mut |id, low, width| {
                read.entry(id).or_default().extend(low..low + width)
            });
        }
        let own = BTreeSet::from_iter(own);
        read.retain(|id, _| !own.contains(id) && !self.constants.contains(id));

        let mut function = Function::default();
        let (mut inputs, mut arguments) = (Vec::new(), Vec::new());
        for (id, used) in read {
            let ends = used.first().zip(used.last()).expect("an operand has bits");
            let input = Variable {
                name: self.local_name(&mut function, id, "_i"),
                bits: *ends.0..ends.1 + 1,
            };
            if used.len() < input.bits.len() {
                function.partly_read.push(input.name.clone());
            }
            inputs.push(format!("input {}", input.declaration()));
            arguments.push(bit_range(&nets[id], input.bits.start, input.bits.len()));
            function.variables.insert(id, input);
        }
        self.line(1, &format!("function {}{name}({});", range(width), inputs.join(", ")));
        function.call = format!("{name}({})", arguments.join(", "));
        function
    }

    /// Ends the declarations of a function.
    fn begin(&mut self, function: &Function) {
        if function.partly_read.is_empty() {
            return self.line(2, "begin");
        }
        let unused = self.names.fresh("unused_bits", "");
        self.names.remove(&unused);
        self.line(2, &format!("reg {unused};  // tells lint that not every bit is needed"));
        self.line(2, "begin");
        self.line(3, &format!("{unused} = ^{{{}}};", function.partly_read.join(", ")));
    }

    fn end(&mut self, function: &Function) {
        self.line(2, "end");
        self.line(1, "endfunction");
        function.borrowed.iter().for_each(|name| self.names.remove(name));
    }

    /// A name for a net inside `function`. Lint objects to one that hides a name of the module.
    fn local_name(&mut self, function: &mut Function, id: usize, suffix: &str) -> String {
        let name = self.names.fresh(&self.module.nets[id].name, suffix);
        function.borrowed.push(name.clone());
        name
    }

    fn within(&self, function: &Function, signal: &Signal) -> String {
        let spell = |id, low, width| match function.variables.get(&id) {
            Some(variable) => variable.select(low, width),
            None => bit_range(&self.module.nets[id], low, width),
        };
        expression(&spell, signal)
    }
}
