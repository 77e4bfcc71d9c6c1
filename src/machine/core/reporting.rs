//! How the core tells an observer, the watch and the listener what an instruction does. None of it counts a clop.

use super::{Attempt, Core, WordSource};
use crate::instruction::{CodeAddress, Operation, Type};
use crate::machine::bus::Bus;
use crate::machine::{Address, Change, ChangeKind, Value};

/// A write that the listener will hear when its instruction is over.
#[derive(Clone, Copy)]
pub(super) struct HeardWrite {
    change: Change,
    is_hidden: bool,
}

impl<B: Bus> Core<'_, B> {
    /// Announces a side effect, before its first write.
    #[inline(always)]
    pub fn announce(
        &mut self,
        kind: ChangeKind,
        address: impl WordSource,
        word: impl WordSource,
        code: impl WordSource,
    ) -> Attempt {
        let address = Address(self.get(address));
        // A new field cannot have been watched by address, yet its json may be.
        let may_be_watched_json = kind == ChangeKind::NewField && !self.state.watch.is_empty();
        if self.state.watch.may_hold(address) || may_be_watched_json {
            self.bail_out()?;
        }
        if B::IS_FAST && !self.state.listener.hears_writes() {
            return Ok(());
        }
        self.rare_case()?;
        let at = |offset: i64| self.bus.load(address.offset(offset).0).unwrap_or(0);
        let old = match kind {
            ChangeKind::Variable => Value { word: at(0), code: at(1) },
            ChangeKind::Link => Value::new(at(-2), Type::List),
            _ => Value { word: at(0), code: at(-1) },
        };
        let change = Change { kind, address, old, new: Value { word: self.get(word), code: self.get(code) } };
        self.bus.changing(change);
        if !B::IS_FAST && (self.state.watch.holds(address) || may_be_watched_json) {
            self.state.watch.hit = Some(change);
        }
        let is_local = kind == ChangeKind::Variable
            && address.0 >= self.state.ledger.global_words
            && address.0 > self.bus.true_fp(self.fp);
        if self.state.listener.hears_writes() && !is_local {
            let is_hidden = self.state.listener.is_hidden(self.address, &change);
            if is_hidden && self.state.listener.pauses_at_hidden_writes() {
                self.bail_out()?;
            }
            self.heard_write = Some(HeardWrite { change, is_hidden });
        }
        Ok(())
    }

    /// Tells the listener of the instruction in IR, which began at the clop `began` and has succeeded.
    #[inline(always)]
    pub fn report(&mut self, began: u64) {
        let (address, clop) = (self.address, self.now());
        let listener = &mut self.state.listener;
        if let Some(HeardWrite { change, is_hidden }) = self.heard_write.take() {
            listener.hear_write(address, began, clop, change, is_hidden);
        }
        if !self.duties.reports_calls {
            return;
        }
        match self.ir.operation {
            Operation::Start => {
                // The fast path runs it in one op with its call.
                listener.tally_next(began, address, began);
                listener.hear_call(address, began, clop);
            }
            Operation::Return => listener.hear_return(address, began, clop),
            Operation::TailCall => listener.expect_tail_call(),
            Operation::Jump if is_loop(address, self.ir.operand) && self.state.ledger.checked_frames.is_none() => {
                listener.expect_tail_call();
                listener.hear_call(address, began, clop);
            }
            _ => {}
        }
    }
}

/// In compiled code, the only jump backwards is that of a function's tail call to itself.
pub fn is_loop(jump: CodeAddress, target: i64) -> bool {
    target <= jump.word()
}
