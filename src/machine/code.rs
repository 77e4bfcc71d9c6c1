//! CODE: the instructions, the constants they name, and the patches that redefinitions make.

use std::rc::Rc;

use super::fusion::{self, LONGEST, UNHURRIED};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Data, Instruction, Operation};

/// An instruction with what the hurried run needs to know about it, packed into two words.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub dispatch: u8,
    pub operation: Operation,
    /// A run pauses before this instruction.
    pub trap: bool,
    dialect: Dialect,
    second: u16,
    operand: i64,
}

impl Slot {
    const PADDING: Slot = Slot::new(Instruction::new(Operation::Halt, 0));

    const fn new(Instruction { operation, operand, second, dialect }: Instruction) -> Self {
        Self { dispatch: UNHURRIED, operation, trap: false, dialect, second, operand }
    }

    #[inline(always)]
    pub fn instruction(&self) -> Instruction {
        Instruction { operation: self.operation, operand: self.operand, second: self.second, dialect: self.dialect }
    }
}

#[derive(Clone, Debug)]
struct Patch {
    address: CodeAddress,
    old: Instruction,
    new: Instruction,
}

/// CODE only grows. Patches are kept, so that any earlier statement can be replayed with the code it had.
#[derive(Clone, Debug)]
pub struct Code {
    /// The instructions, then `LONGEST` slots of padding.
    slots: Vec<Slot>,
    strings: Vec<Rc<[char]>>,
    data: Vec<Rc<Data>>,
    patches: Vec<Patch>,
    applied: usize,
    traps: Vec<CodeAddress>,
}

/// How much CODE there was at some moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub instructions: CodeAddress,
    pub strings: usize,
    pub data: usize,
}

impl Default for Code {
    fn default() -> Self {
        let slots = vec![Slot::PADDING; LONGEST];
        Self { slots, strings: Vec::new(), data: Vec::new(), patches: Vec::new(), applied: 0, traps: Vec::new() }
    }
}

impl Code {
    pub fn end(&self) -> CodeAddress {
        CodeAddress((self.slots.len() - LONGEST) as u32)
    }

    pub fn extent(&self) -> Extent {
        Extent { instructions: self.end(), strings: self.strings.len(), data: self.data.len() }
    }

    #[inline]
    pub fn get(&self, address: CodeAddress) -> Option<Instruction> {
        (address < self.end()).then(|| self.slots[address.index()].instruction())
    }

    pub fn string(&self, number: usize) -> &[char] {
        &self.strings[number]
    }

    pub(super) fn data(&self, number: usize) -> &Data {
        &self.data[number]
    }

    pub(super) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn append(&mut self, instructions: &[Instruction], strings: &[Rc<[char]>], data: Option<Rc<Data>>) {
        let start = self.end().index();
        self.append_unhurried(instructions, strings);
        self.data.extend(data);
        self.fuse(start..self.end().index());
    }

    /// For code that is only stepped, where looking for sequences would take longer than running it.
    pub fn append_unhurried(&mut self, instructions: &[Instruction], strings: &[Rc<[char]>]) {
        self.slots.truncate(self.end().index());
        self.slots.extend(instructions.iter().copied().map(Slot::new));
        self.slots.extend_from_slice(&[Slot::PADDING; LONGEST]);
        self.strings.extend_from_slice(strings);
    }

    /// Takes back what was appended since, which nothing may refer to any more.
    pub fn truncate(&mut self, extent: Extent) {
        self.slots.drain(extent.instructions.index()..self.end().index());
        self.strings.truncate(extent.strings);
        self.data.truncate(extent.data);
    }

    pub fn patch(&mut self, address: CodeAddress, new: Instruction) {
        self.set_patch_level(self.patches.len());
        let old = self.slots[address.index()].instruction();
        if old != new {
            self.patches.push(Patch { address, old, new });
            self.set_patch_level(self.patches.len());
        }
    }

    /// The number of patches in force.
    pub fn patch_level(&self) -> usize {
        self.applied
    }

    pub fn set_patch_level(&mut self, level: usize) {
        while self.applied != level {
            let undoing = self.applied > level;
            let Patch { address, old, new } = self.patches[self.applied - usize::from(undoing)];
            self.applied = if undoing { self.applied - 1 } else { self.applied + 1 };
            self.edit(address, |slot| *slot = Slot { trap: slot.trap, ..Slot::new(if undoing { old } else { new }) });
        }
    }

    pub fn set_traps(&mut self, traps: Vec<CodeAddress>) {
        for address in std::mem::take(&mut self.traps) {
            self.edit(address, |slot| slot.trap = false);
        }
        self.traps = traps;
        let end = self.end();
        self.traps.retain(|address| *address < end);
        for address in self.traps.clone() {
            self.edit(address, |slot| slot.trap = true);
        }
    }

    #[inline]
    pub(super) fn is_trap(&self, ip: i64) -> bool {
        self.slots.get(ip as usize).is_some_and(|slot| slot.trap)
    }

    fn edit(&mut self, address: CodeAddress, change: impl FnOnce(&mut Slot)) {
        change(&mut self.slots[address.index()]);
        self.fuse(address.index().saturating_sub(LONGEST)..address.index() + 1);
    }

    fn fuse(&mut self, range: std::ops::Range<usize>) {
        for index in range {
            self.slots[index].dispatch = fusion::dispatch(&self.slots[index..]);
        }
    }
}
