//! Catches hidden side effects: a function without `*` that writes to a cell older than its call.

use super::event::Event;
use super::timeline::Timeline;
use crate::instruction::{CodeAddress, Operation};
use crate::machine::{Address, Change, Place};

#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub change: Change,
    pub address: CodeAddress,
    pub is_hidden: bool,
}

/// Follows a run from the start of a statement, and keeps when each cell was made and each live call began.
#[derive(Debug, Default)]
pub(super) struct Births {
    /// By triplet, from the top of MEM down. Those older than the statement are 0.
    cells: Vec<u64>,
    calls: Vec<u64>,
}

impl Births {
    fn index(timeline: &Timeline, cell: Address) -> usize {
        timeline.machine().memory_words().saturating_sub(cell.0 as usize) / 3
    }

    fn birth(&self, timeline: &Timeline, cell: Address) -> u64 {
        self.cells.get(Self::index(timeline, cell)).copied().unwrap_or(0)
    }

    /// Runs one instruction, and tells of its side effect.
    #[inline]
    pub fn step(&mut self, timeline: &mut Timeline) -> Option<Effect> {
        let machine = timeline.machine();
        let second_operand = Address(machine.word(Address(machine.registers().sp).offset(-3)));
        let Some(executed @ (address, instruction)) = timeline.step() else {
            self.calls.clear();
            return None;
        };
        let (now, tracker) = (timeline.now(), &timeline.machine().tracker);
        for cell in &tracker.allocated {
            // A field that an assignment adds changes its json, so it counts as old as that.
            let adds_field = instruction.operation == Operation::FindPlace;
            let birth = if adds_field { self.birth(timeline, second_operand) } else { now };
            let index = Self::index(timeline, *cell);
            self.cells.resize(self.cells.len().max(index + 1), 0);
            self.cells[index] = birth;
        }
        let event = Event::of(&timeline.session, executed);
        if matches!(event, Some(Event::Return | Event::Loop)) || instruction.operation == Operation::TailCall {
            self.calls.pop();
        }
        if matches!(event, Some(Event::Call | Event::Loop)) {
            self.calls.push(now);
        }
        let change = tracker.change?;
        let is_hidden = change.place != Place::Variable
            && self.calls.last().is_some_and(|called| self.birth(timeline, change.address) < *called)
            && timeline.session.program.info.routine_at(address).is_some_and(|routine| routine.is_pure());
        Some(Effect { change, address, is_hidden })
    }
}
