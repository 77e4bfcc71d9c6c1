//! The CODE pane: instructions with their names, and their ties to the source.

use crate::compiler::CallSite;
use crate::debugger::{Debugger, Notes, explain};
use crate::instruction::{CodeAddress, Operation};
use crate::text::{SourceId, Span, brief};

#[derive(Clone, Debug)]
pub struct CodeLine {
    /// Present on the first instruction of a routine.
    pub heading: Option<String>,
    pub instruction: String,
    pub note: String,
    pub span: Span,
    /// Whether it is part of a call in tail position.
    pub is_tail: bool,
}

impl Debugger {
    /// Where CODE ends at this moment.
    pub fn code_end(&self) -> CodeAddress {
        self.timeline.moment().code_end
    }

    pub fn span_of(&self, address: CodeAddress) -> Option<Span> {
        self.timeline.session.program.info.site(address).map(|site| site.span)
    }

    /// The instruction that is running or is next; in a caller's frame, its call.
    pub fn program_counter(&self) -> Option<CodeAddress> {
        if let Some(frame) = self.waiting_frame() {
            return Some(frame.at);
        }
        let machine = self.timeline.machine();
        match &self.pause.trace {
            Some(trace) if self.pause.is_inside_instruction() || !self.timeline.is_running() => Some(trace.address),
            _ => machine.upcoming().map(|(address, _)| address),
        }
    }

    /// The instruction that has just ended.
    pub fn just_executed(&self) -> Option<CodeAddress> {
        self.pause.trace.as_ref().filter(|_| !self.pause.is_inside_instruction()).map(|trace| trace.address)
    }

    pub fn code_line(&self, address: CodeAddress) -> Option<CodeLine> {
        let session = &self.timeline.session;
        let routine = session.program.info.routine_at(address).filter(|_| address < self.code_end())?;
        let (instruction, note) = session.instruction_text(address);
        Some(CodeLine {
            heading: (routine.code.start == address).then(|| session.routine_title(routine)),
            instruction: brief(&instruction, 80),
            note,
            span: self.span_of(address)?,
            is_tail: self.call_at(address).is_some_and(CallSite::is_tail),
        })
    }

    /// The call that the instruction makes. A `RETURN` after one is not part of it.
    pub(in crate::debugger) fn call_at(&self, address: CodeAddress) -> Option<&CallSite> {
        let session = &self.timeline.session;
        session.machine.code.get(address).filter(|instruction| instruction.operation != Operation::Return)?;
        session.program.info.call_at(address)
    }

    pub fn explain_instruction(&self, address: CodeAddress) -> Option<String> {
        let meaning = explain(self.timeline.machine().code.get(address)?.operation.mnemonic())?;
        let verdict = |call: &CallSite| Notes::verdict(call, &self.sources().get(call.span.source).text);
        Some(self.call_at(address).map_or(meaning.clone(), |call| format!("{} {meaning}", verdict(call))))
    }

    /// The first instruction that comes from these bytes of a source.
    pub fn first_address_in(&self, source: SourceId, range: std::ops::Range<usize>) -> Option<CodeAddress> {
        let routines = self.timeline.session.program.info.routines().iter().filter(|routine| {
            let span = routine.span;
            let overlaps = span.start as usize <= range.end && range.start <= span.end as usize;
            span.source == source && overlaps && routine.code.start < self.code_end()
        });
        let is_inside =
            |address: &CodeAddress| self.span_of(*address).is_some_and(|span| range.contains(&(span.start as usize)));
        routines.filter_map(|routine| routine.addresses().find(is_inside)).next()
    }
}
