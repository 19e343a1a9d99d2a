//! Logic that stands still as a whole.
//!
//! Inside [`Module::paused_unless`], every register and memory has one more enable, and every module
//! has a port for it, as it has for the clock. The logic is described as if it never paused.

use super::{Module, Signal, always};

pub(super) const PORT: &str = "clock_enable";

impl Module {
    /// What `body` describes moves on only in the clocks in which `running` is set. Reset works in any.
    pub fn paused_unless<O>(&mut self, running: &Signal, body: impl FnOnce(&mut Self) -> O) -> O {
        assert!(!self.may_pause(), "one pause cannot stand inside another");
        self.enable = running.clone();
        let result = body(self);
        self.enable = always();
        result
    }

    /// Whether what is described now stands inside [`paused_unless`](Self::paused_unless).
    pub fn may_pause(&self) -> bool {
        !self.enable.is_all(true)
    }

    /// Makes this new module pause with its `parent`.
    pub(super) fn pause_with(&mut self, parent: &Self) {
        if parent.may_pause() {
            self.enable = self.input(PORT, 1, "the registers move on; else all keep their values");
        }
    }

    /// What `body` describes gets no enable. It is for a module whose own ports can stop it.
    pub(super) fn without_pause<O>(&mut self, body: impl FnOnce(&mut Self) -> O) -> O {
        let enable = std::mem::replace(&mut self.enable, always());
        let result = body(self);
        self.enable = enable;
        result
    }
}
