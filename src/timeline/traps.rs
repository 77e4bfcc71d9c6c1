//! What a goal may do to the machine: make it pause at places, and try code out on it.

use super::Timeline;
use crate::compiler::Unit;
use crate::diagnostic::Diagnostic;
use crate::instruction::CodeAddress;
use crate::machine::{Address, Change, Value};
use crate::session::{Frame, Session};
use crate::syntax::tree::Expression;

impl Timeline {
    /// A run pauses before these instructions.
    pub fn set_traps(&mut self, addresses: Vec<CodeAddress>) {
        self.session.machine_mut().code.set_traps(addresses);
    }

    /// Spares a run most of its pauses at the trap at `address` while `condition` is false there.
    pub fn filter_trap(&mut self, address: CodeAddress, condition: &Unit) {
        self.session.machine_mut().code.filter_trap(address, &condition.instructions, &condition.strings);
    }

    pub fn clear_filters(&mut self) {
        self.session.machine_mut().code.clear_filters();
    }

    /// A run pauses after a side effect on this variable, cell or triplet.
    pub fn watch(&mut self, address: Address) {
        self.session.machine_mut().watch_also(address);
    }

    pub fn take_watch_hit(&mut self) -> Option<Change> {
        self.session.machine_mut().take_watch_hit()
    }

    pub fn clear_traps(&mut self) {
        self.session.machine_mut().tracker.probe = None;
        self.session.machine_mut().watch(Default::default());
        self.set_traps(Vec::new());
    }

    /// The innermost frame, between two instructions.
    pub fn top_frame(&self) -> Option<Frame> {
        self.session.top_frame()
    }

    /// Code for [`Timeline::evaluate`], which sees what exists by now.
    pub fn compile_in(&self, expression: &Expression, frame: Option<Frame>) -> Result<Unit, Diagnostic> {
        self.session.compile_in(expression, frame, self.horizon())
    }

    /// Runs `unit` and leaves no trace of it. `look` is shown its value while the heap still holds that.
    pub fn evaluate<T>(
        &mut self,
        unit: &Unit,
        frame: Option<Frame>,
        patience: u64,
        look: impl FnOnce(&Session, Value) -> T,
    ) -> Result<T, Diagnostic> {
        self.session.evaluate(unit, frame, patience, look)
    }
}
