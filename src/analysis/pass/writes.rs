//! What a store does to the variables, and a write to the cells that values share.

use super::Pass;
use crate::analysis::fact::{Fact, Identity, Provenance};
use crate::analysis::sharing::{Owners, Sharing};
use crate::analysis::state::PathState;
use crate::instruction::Operation;

impl Pass<'_, '_> {
    pub(super) fn store(&mut self, state: &mut PathState, reference: Provenance, value: Fact) {
        match reference {
            Provenance::Variable(Operation::LoadGlobal, number) => {
                self.publish(state, value.sharing);
                let global = self.solver.program().symbols.globals().get(number as usize);
                if number > 0 && global.is_some_and(|global| global.label.is_none()) {
                    let Fact { can_be_false, can_be_true, types, .. } = value;
                    self.seen.assigns = Some((number, Fact { can_be_false, can_be_true, ..Fact::of(types) }));
                }
            }
            Provenance::Variable(load, number) => {
                let identity = value.identity.or(Some(Identity::Stored(self.address)));
                state.set_variable(self.variable_index(load, number), Fact { identity, ..value });
            }
            _ => {}
        }
    }

    /// The present instruction links `added` to cells of `target`. `is_shown` if it surely works on cells.
    pub(super) fn write(&mut self, state: &mut PathState, target: Owners, added: Sharing, is_shown: bool) {
        self.change(state, target, added);
        if is_shown {
            self.summary.shown |= target.older();
            self.seen.writes.push((self.address, target));
        }
    }

    pub(super) fn change(&mut self, state: &mut PathState, target: Owners, added: Sharing) {
        state.attach(target, added);
        self.summary.changes |= target.older();
        if target.older() != Owners::NONE {
            self.summary.attached = self.summary.attached | added;
        }
        if target.meets(Owners::GLOBALS) {
            self.publish(state, added);
        }
    }

    /// A global now leads to these cells, so whoever reads it next can change them.
    fn publish(&mut self, state: &mut PathState, value: Sharing) {
        self.summary.changes |= value.all().older();
        state.attach(value.all(), Sharing::throughout(Owners::GLOBALS));
    }
}
