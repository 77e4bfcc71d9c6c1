//! Makes the ops that write pending values to their slots.

use super::Translator;
use crate::machine::fast::op::{Handler, MOST_SLOTS, Op};
use crate::machine::fast::symbols::{Pending, Symbol};
use crate::machine::fast::{BELOW_FP, moves};

/// A slot above any stack, which breaks a circle of copies.
const SPARE_SLOT: u8 = u8::MAX - 1;

/// The writes in an order in which none spoils a slot that a later one reads. Copies come as late as they can.
fn in_safe_order(mut waiting: Vec<Pending>) -> Vec<Pending> {
    waiting.sort_by_key(|write| matches!(write.symbol, Symbol::InSlot(_)));
    let mut ordered = Vec::new();
    while let Some(&Pending { slot: first_slot, .. }) = waiting.first() {
        let is_read = |slot: u8| waiting.iter().any(|write| write.symbol == Symbol::InSlot(slot));
        if let Some(index) = waiting.iter().position(|write| !is_read(write.slot)) {
            ordered.push(waiting.remove(index));
            continue;
        }
        ordered.push(Pending { slot: SPARE_SLOT, symbol: Symbol::InSlot(first_slot) });
        for write in &mut waiting {
            if write.symbol == Symbol::InSlot(first_slot) {
                write.symbol = Symbol::InSlot(SPARE_SLOT);
            }
        }
    }
    ordered
}

/// Copies from slot to slot that are to be one op.
#[derive(Default)]
struct Copies {
    from: [u8; MOST_SLOTS],
    to: [u8; MOST_SLOTS],
    count: usize,
}

impl Translator<'_> {
    /// A slot that holds the value that belongs in `slot`.
    pub(super) fn slot_holding(&mut self, slot: u8) -> u8 {
        match self.machine.symbol(slot) {
            Symbol::InSlot(source) => source,
            symbol => {
                self.write(vec![Pending { slot, symbol }]);
                slot
            }
        }
    }

    /// Writes all that is pending under the slot `end`.
    pub(super) fn write_under(&mut self, end: u8) {
        let mut pending = self.machine.pending();
        pending.retain(|write| write.slot < end);
        self.write(pending);
    }

    /// Writes all that is pending, and ends the block with a jump to IP.
    pub(super) fn write_and_jump(&mut self) {
        let mut pending = self.machine.pending();
        self.redirect_last_result(&mut pending);
        let last = self.write_all_but_last(pending);
        let (ip, depth) = (self.machine.ip(), self.machine.depth());
        if usize::from(self.machine.frame_slot()) == BELOW_FP {
            return self.emit_jump(self.copying(last, &moves::COPY_AND_JUMP), ip, depth);
        }
        self.emit_copies(last);
        let mut op = Op { count: depth as u8, ..self.op(moves::move_frame) };
        op.to[0] = self.machine.frame_slot();
        self.emit_jump(op, ip, depth);
    }

    /// If the last op's result is only to be copied to one other slot, has the op put it there itself.
    fn redirect_last_result(&mut self, pending: &mut Vec<Pending>) {
        let Some(result) = self.last_result.filter(|slot| *slot >= self.machine.first_free()) else { return };
        let readers =
            |slot: u8| (0..pending.len()).filter(|index| pending[*index].symbol == Symbol::InSlot(slot)).collect();
        let copies: Vec<usize> = readers(result);
        if let [copy] = copies[..]
            && Vec::is_empty(&readers(pending[copy].slot))
            && let Some(op) = self.out.ops.last_mut()
        {
            op.to[0] = pending.remove(copy).slot;
        }
    }

    fn write(&mut self, pending: Vec<Pending>) {
        let last = self.write_all_but_last(pending);
        self.emit_copies(last);
    }

    /// The last few copies are left to the caller, who may join them to a jump.
    fn write_all_but_last(&mut self, pending: Vec<Pending>) -> Copies {
        let mut copies = Copies::default();
        for Pending { slot, symbol } in in_safe_order(pending) {
            self.machine.written(slot);
            if copies.count == MOST_SLOTS || !matches!(symbol, Symbol::InSlot(_)) {
                self.emit_copies(std::mem::take(&mut copies));
            }
            match symbol {
                Symbol::InSlot(source) => {
                    copies.from[copies.count] = source;
                    copies.to[copies.count] = slot;
                    copies.count += 1;
                }
                Symbol::Constant(value) => {
                    let mut op = Op { to: [slot; MOST_SLOTS], ..Op::new(moves::put_constant) };
                    op.set_constant(value);
                    self.emit(op);
                }
                Symbol::AddressOf(variable) => {
                    self.emit(Op {
                        from: [variable; MOST_SLOTS],
                        to: [slot; MOST_SLOTS],
                        ..Op::new(moves::put_address)
                    });
                }
            }
        }
        copies
    }

    fn copying(&self, copies: Copies, handlers: &[Handler]) -> Op {
        Op { from: copies.from, to: copies.to, ..self.op(handlers[copies.count]) }
    }

    fn emit_copies(&mut self, copies: Copies) {
        if copies.count > 0 {
            self.emit(self.copying(copies, &moves::COPY));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_shuffle_of_four_slots_is_ordered_so_that_it_loses_no_value() {
        for shuffle in 0..=u8::MAX {
            let sources = [0, 1, 2, 3].map(|slot| shuffle >> (2 * slot) & 3);
            let writes = (0..4).zip(sources).filter(|(slot, source)| slot != source);
            let pending = writes.map(|(slot, source)| Pending { slot, symbol: Symbol::InSlot(source) }).collect();
            let mut slots: Vec<u8> = (0..=u8::MAX).collect();
            for Pending { slot, symbol } in in_safe_order(pending) {
                let Symbol::InSlot(source) = symbol else { unreachable!() };
                slots[usize::from(slot)] = slots[usize::from(source)];
            }
            assert_eq!(slots[..4], sources);
        }
    }
}
