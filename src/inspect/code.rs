//! CODE, with its ties to the source.

use std::ops::Range;

use super::{Moment, Recursion};
use crate::compiler::{CallSite, DebugInfo, Routine};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::session::Session;
use crate::text::{SourceId, Sources, Span};
use crate::timeline::Timeline;

#[derive(Clone, Debug)]
pub struct CodeLine {
    pub address: CodeAddress,
    pub instruction: Instruction,
    /// Present on the first instruction of a routine.
    pub heading: Option<String>,
    /// As the assembler reads it, and what its operand stands for.
    pub text: String,
    pub note: String,
    pub span: Span,
    /// The call that it is part of. A `RETURN` after a call is not.
    pub call: Option<CallSite>,
}

impl CodeLine {
    pub(super) fn at(session: &Session, address: CodeAddress) -> Option<Self> {
        let info = &session.program().info;
        let routine = info.routine_at(address)?;
        let instruction = session.machine().code.get(address)?;
        let (text, note) = session.instruction_text(address);
        Some(Self {
            address,
            instruction,
            heading: (routine.code.start == address).then(|| session.routine_title(routine)),
            text,
            note,
            span: info.site(address)?.span,
            call: if instruction.operation == Operation::Return { None } else { info.call_at(address).copied() },
        })
    }
}

impl<'a> Moment<'a> {
    pub fn compiled_code(&self) -> CompiledCode<'a> {
        CompiledCode::on(self.timeline)
    }

    /// The recursion that matters most here: that of the innermost frames, or else one that the statement starts.
    pub fn nearest_recursion(&self) -> Option<Recursion> {
        const INNER_FRAMES: usize = 8;
        let frames = self.frames().iter().skip(1).rev().take(INNER_FRAMES).chain(self.frames().first());
        let routines: Vec<&Routine> = frames.map(|frame| self.routine_of(*frame)).collect();
        Recursion::nearest(self.compiled_code(), &routines)
    }

    /// Where CODE ends at this moment.
    pub fn code_end(&self) -> CodeAddress {
        self.timeline.horizon().code_end
    }

    pub fn code_line(&self, address: CodeAddress) -> Option<CodeLine> {
        if address < self.code_end() { CodeLine::at(self.session(), address) } else { None }
    }

    pub fn span_of(&self, address: CodeAddress) -> Option<Span> {
        self.session().program().info.site(address).map(|site| site.span)
    }

    /// The instruction that is running or is next; in a caller's frame, its call.
    pub fn program_counter(&self) -> Option<CodeAddress> {
        if let Some(frame) = self.waiting_frame() {
            return Some(frame.at);
        }
        match self.trace() {
            Some(trace) if trace.is_unfinished() || !self.timeline.is_running() => Some(trace.address),
            _ => self.machine().upcoming().map(|(address, _)| address),
        }
    }

    /// The instruction that has just ended.
    pub fn just_executed(&self) -> Option<CodeAddress> {
        self.trace().filter(|trace| !trace.is_unfinished()).map(|trace| trace.address)
    }

    /// The first instruction that comes from these bytes of a source.
    pub fn first_address_in(&self, source: SourceId, range: Range<usize>) -> Option<CodeAddress> {
        let is_inside =
            |address: &CodeAddress| self.span_of(*address).is_some_and(|span| range.contains(&(span.start as usize)));
        let routines = self.session().program().info.routines().iter().filter(|routine| {
            let span = routine.span;
            let overlaps = span.start as usize <= range.end && range.start <= span.end as usize;
            span.source == source && overlaps && routine.code.start < self.code_end()
        });
        routines.filter_map(|routine| routine.addresses().find(is_inside)).next()
    }
}

/// CODE with its debug information and its sources: a program, whether it has run or not.
#[derive(Clone, Copy, Debug)]
pub struct CompiledCode<'a> {
    session: &'a Session,
}

impl<'a> CompiledCode<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// As far as `timeline` has read.
    pub fn on(timeline: &'a Timeline) -> Self {
        Self::of(timeline.session())
    }

    pub fn info(self) -> &'a DebugInfo {
        &self.session.program().info
    }

    pub fn instruction(self, address: CodeAddress) -> Option<Instruction> {
        self.session.machine().code.get(address)
    }

    pub fn sources(self) -> &'a Sources {
        self.session.sources()
    }

    /// The first instruction that `line` has in `routine`, and any later one that a condition can skip to.
    /// A call stops once its frame is open.
    pub fn line_entries(self, routine: &Routine, line: usize) -> Vec<CodeAddress> {
        let code = &self.session.machine().code;
        let range = self.sources().get(routine.span.source).line_range(line);
        if range.end < routine.span.start as usize || range.start > routine.span.end as usize {
            return Vec::new();
        }
        let is_on_line = |address: &CodeAddress| {
            self.info().site(*address).is_some_and(|site| range.contains(&(site.span.start as usize)))
        };
        let Some(first) = routine.addresses().find(is_on_line) else { return Vec::new() };
        if code.get(first).is_some_and(|first| matches!(first.operation, Operation::Start | Operation::Init)) {
            return vec![first.offset(1)];
        }
        let mut entries: Vec<CodeAddress> = Vec::new();
        for earlier in routine.addresses().take_while(|address| *address < first).filter_map(|at| code.get(at)) {
            if matches!(earlier.operation, Operation::JumpIfFalse | Operation::JumpIfTrue)
                && let Some(target) = CodeAddress::from_word(earlier.operand)
                && target > first
                && is_on_line(&target)
            {
                entries.push(target);
            }
        }
        entries.push(first);
        entries
    }
}
