//! Catches hidden side effects: a function without `*` that writes to a cell older than its call.

use crate::machine::{Address, Machine};

/// When each cell was made and each call under way began, since the start of the statement.
#[derive(Debug, Default)]
pub(super) struct Ages {
    /// By triplet, from the top of MEM down. Those older than the statement are 0.
    cells: Vec<u64>,
    calls: Vec<u64>,
}

fn index_of(machine: &Machine, cell: Address) -> usize {
    machine.memory_words().saturating_sub(cell.0 as usize) / 3
}

impl Ages {
    pub fn made_at(&self, machine: &Machine, cell: Address) -> u64 {
        self.cells.get(index_of(machine, cell)).copied().unwrap_or(0)
    }

    pub fn note_cell(&mut self, machine: &Machine, cell: Address, clop: u64) {
        let index = index_of(machine, cell);
        if self.cells.len() <= index {
            self.cells.resize(index + 1, 0);
        }
        self.cells[index] = clop;
    }

    pub fn note_call(&mut self, clop: u64, is_tail: bool) {
        if is_tail {
            self.calls.pop();
        }
        self.calls.push(clop);
    }

    pub fn note_return(&mut self) {
        self.calls.pop();
    }

    pub fn note_statement_end(&mut self) {
        self.calls.clear();
    }

    pub fn is_older_than_call(&self, machine: &Machine, cell: Address) -> bool {
        self.calls.last().is_some_and(|called| self.made_at(machine, cell) < *called)
    }
}
