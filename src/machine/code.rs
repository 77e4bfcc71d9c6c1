//! CODE: the instructions, the constants they name, and the patches that redefinitions make.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::filter::TrapFilter;
use crate::instruction::{CodeAddress, Data, Instruction, Operation};

#[derive(Clone, Debug)]
struct CodePatch {
    address: CodeAddress,
    old: Instruction,
    new: Instruction,
}

/// CODE only grows. Patches are kept, so that any earlier statement can be replayed with the code it had.
#[derive(Clone, Debug, Default)]
pub struct CodeMemory {
    /// Shared with a copy, until either changes them.
    instructions: Rc<Vec<Instruction>>,
    /// For each instruction, whether a run pauses before it.
    is_trap: Vec<bool>,
    traps: Vec<CodeAddress>,
    filters: FxHashMap<CodeAddress, TrapFilter>,
    strings: Vec<Rc<[char]>>,
    data: Vec<Rc<Data>>,
    patches: Vec<CodePatch>,
    applied: usize,
    /// Goes up whenever an instruction or a trap changes.
    version: u64,
}

/// How much CODE there was at some moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeExtent {
    pub instructions: CodeAddress,
    pub strings: usize,
    pub data: usize,
}

impl CodeMemory {
    #[inline]
    pub fn end(&self) -> CodeAddress {
        CodeAddress(self.instructions.len() as u32)
    }

    pub fn extent(&self) -> CodeExtent {
        CodeExtent { instructions: self.end(), strings: self.strings.len(), data: self.data.len() }
    }

    #[inline]
    pub fn get(&self, address: CodeAddress) -> Option<Instruction> {
        self.instructions.get(address.index()).copied()
    }

    pub fn string(&self, number: usize) -> &[char] {
        &self.strings[number]
    }

    pub(super) fn data(&self, number: usize) -> &Data {
        &self.data[number]
    }

    pub fn append(&mut self, instructions: &[Instruction], strings: &[Rc<[char]>], data: Option<Rc<Data>>) {
        Rc::make_mut(&mut self.instructions).extend_from_slice(instructions);
        self.is_trap.resize(self.instructions.len(), false);
        self.strings.extend_from_slice(strings);
        self.data.extend(data);
    }

    /// Takes back what was appended since for a trial.
    pub fn truncate(&mut self, extent: CodeExtent) {
        Rc::make_mut(&mut self.instructions).truncate(extent.instructions.index());
        self.is_trap.truncate(extent.instructions.index());
        self.strings.truncate(extent.strings);
        self.data.truncate(extent.data);
    }

    pub fn patch(&mut self, address: CodeAddress, new: Instruction) {
        self.set_patch_level(self.patches.len());
        let old = self.instructions[address.index()];
        if old != new {
            self.patches.push(CodePatch { address, old, new });
            self.set_patch_level(self.patches.len());
        }
    }

    /// The number of patches in force.
    pub fn patch_level(&self) -> usize {
        self.applied
    }

    pub fn set_patch_level(&mut self, level: usize) {
        if self.applied != level {
            self.version += 1;
        }
        while self.applied < level {
            let patch = &self.patches[self.applied];
            Rc::make_mut(&mut self.instructions)[patch.address.index()] = patch.new;
            self.applied += 1;
        }
        while self.applied > level {
            self.applied -= 1;
            let patch = &self.patches[self.applied];
            Rc::make_mut(&mut self.instructions)[patch.address.index()] = patch.old;
        }
    }

    /// Lets a run pass the trap at `address` when the fast path finds a condition false. The condition
    /// is compiled as for a trial, to go at the end of CODE.
    pub fn filter_trap(&mut self, address: CodeAddress, condition: &[Instruction], strings: &[Rc<[char]>]) {
        // A trap before a `START` is not in its function's frame yet.
        let is_in_frame = self.get(address).is_some_and(|trapped| trapped.operation != Operation::Start);
        if is_in_frame && self.is_trap(address.word()) {
            self.filters.insert(address, TrapFilter::new(self, condition, strings));
            self.version += 1;
        }
    }

    pub fn clear_filters(&mut self) {
        if !self.filters.is_empty() {
            self.filters.clear();
            self.version += 1;
        }
    }

    pub(super) fn filter(&self, address: CodeAddress) -> Option<&TrapFilter> {
        self.filters.get(&address)
    }

    /// Drops the filters too.
    pub fn set_traps(&mut self, mut traps: Vec<CodeAddress>) {
        self.clear_filters();
        traps.retain(|address| *address < self.end());
        traps.sort_unstable();
        if traps == self.traps {
            return;
        }
        for address in &self.traps {
            self.is_trap[address.index()] = false;
        }
        for address in &traps {
            self.is_trap[address.index()] = true;
        }
        self.traps = traps;
        self.version += 1;
    }

    #[inline]
    pub(super) fn is_trap(&self, ip: i64) -> bool {
        self.is_trap.get(ip as usize) == Some(&true)
    }

    /// The instruction at `ip`, unless a run must pause before it.
    #[inline]
    pub(super) fn untrapped(&self, ip: i64) -> Option<Instruction> {
        if self.is_trap(ip) { None } else { self.instructions.get(ip as usize).copied() }
    }

    #[inline]
    pub(super) fn version(&self) -> u64 {
        self.version
    }
}
