//! A statement as it is rewritten on paper: a line for each call entered or left, read from the machine's frames.

mod frames;
mod line;
mod notes;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use frames::WaitingFrames;
pub use line::{LineNote, LineStep, NotedPlace, UnfoldLine};
use notes::ComingEffect;

use super::waiting::{Term, call_term, value_term, written_term};
use crate::compiler::{Role, Routine};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::session::{Frame, Session};
use crate::timeline::{Landmark, Timeline};

/// Notes that one line keeps.
const MOST_NOTES: usize = 6;

/// How much of each line is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// As much as this many columns could show.
    Columns(usize),
    /// All its frames, and each value as far as this many columns could show it.
    Whole(usize),
}

/// An instruction that is about to run.
#[derive(Debug)]
pub struct Upcoming {
    address: CodeAddress,
    instruction: Instruction,
    effect: Option<ComingEffect>,
}

impl Upcoming {
    /// `None` if the statement is over, or must wait for the console or the clock.
    pub fn of(timeline: &Timeline) -> Option<Self> {
        let (address, instruction) = timeline.machine().upcoming()?;
        if instruction.operation == Operation::Halt || timeline.machine().request().is_some() {
            return None;
        }
        Some(Self { address, instruction, effect: ComingEffect::of_next_instruction(timeline) })
    }
}

/// Is shown one instruction of a statement after another, and collects the lines.
#[derive(Debug)]
pub struct Unfolder {
    statement: Rc<Routine>,
    value_width: usize,
    frames: WaitingFrames,
    lines: Vec<UnfoldLine>,
    /// The last line is no expression's value, so the next one continues it.
    is_in_expression: bool,
    /// Nothing has been worked out since the last line, so the next would read the same, and takes its place.
    is_last_line_current: bool,
}

impl Unfolder {
    /// For the statement that the machine is in, unless that is assembly.
    pub fn new(timeline: &Timeline, reach: Reach) -> Option<Self> {
        let launch = timeline.segment()?.run.launch;
        if launch.is_assembly {
            return None;
        }
        let (value_width, line_width) = match reach {
            Reach::Columns(width) => (width, width),
            Reach::Whole(value_width) => (value_width, usize::MAX),
        };
        Some(Self {
            statement: Rc::clone(timeline.program().info.routine_at(launch.entry)?),
            value_width,
            frames: WaitingFrames::new(value_width, line_width),
            lines: Vec::new(),
            is_in_expression: false,
            is_last_line_current: false,
        })
    }

    /// The last of them may yet gain notes, or give its place to the next.
    pub fn lines(&self) -> &[UnfoldLine] {
        &self.lines
    }

    pub fn into_lines(self) -> Vec<UnfoldLine> {
        self.lines
    }

    /// Looks at the machine after it has run the instruction that was `upcoming`, or failed in it.
    pub fn observe(&mut self, timeline: &Timeline, upcoming: Upcoming) {
        let session = timeline.session();
        let Upcoming { address, instruction, effect } = upcoming;
        if let Some(error) = session.failure() {
            return self.note(LineNote::Failed(error.message.clone()));
        }
        if let Some(note) = effect.and_then(|effect| effect.note(session)) {
            self.note(note);
        }
        if rewrites(session, address, instruction.operation) {
            self.is_last_line_current = false;
        }
        self.frames.follow(session, instruction.operation);
        match (Landmark::of(session.program(), (address, instruction)), session.top_frame()) {
            (Some(Landmark::Call | Landmark::Loop), Some(frame)) => {
                let call = call_term(session, frame, self.value_width);
                self.add(session, LineStep::Entered, call, session.caller_of(frame));
            }
            (Some(Landmark::Return), Some(frame)) => {
                let result = value_term(session, session.machine().top_value(), self.value_width);
                self.add(session, LineStep::Returned, result, Some(Frame { at: frame.at.offset(-1), ..frame }));
                self.frames.resume(frame);
            }
            _ => {}
        }
        self.observe_statement(session);
    }

    fn note(&mut self, note: LineNote) {
        let Some(line) = self.lines.last_mut() else { return };
        if line.notes.len() < MOST_NOTES || matches!(note, LineNote::Failed(_)) {
            line.notes.push(note);
        } else {
            line.unread_notes += 1;
        }
    }

    /// The lines that are not about a call: where one of the statement's own expressions ends or begins.
    fn observe_statement(&mut self, session: &Session) {
        let Some((next, _)) = session.machine().upcoming() else { return };
        if !self.statement.code.contains(&next) {
            return;
        }
        let statement = Rc::clone(&self.statement);
        if statement.expression_at(next.offset(-1)).is_some_and(|expression| expression.code.end == next) {
            let value = value_term(session, session.machine().top_value(), self.value_width);
            self.add(session, LineStep::Finished, value, None);
            self.is_in_expression = false;
        }
        if let Some(expression) = statement.expression_at(next)
            && expression.code.start == next
            && let Some(frame) = session.top_frame()
        {
            self.is_in_expression = false;
            self.is_last_line_current = false;
            self.add(session, LineStep::Written, written_term(session, frame, expression, self.value_width), None);
        }
    }

    /// `innermost` is the frame that waits for the focus.
    fn add(&mut self, session: &Session, kind: LineStep, focus: Term, innermost: Option<Frame>) {
        let (waiting, unread_frames) = innermost.map(|frame| self.frames.around(session, frame)).unwrap_or_default();
        let clop = session.machine().clops();
        let mut line = UnfoldLine {
            kind,
            since: clop,
            clop,
            begins: !self.is_in_expression,
            focus,
            waiting,
            unread_frames,
            notes: Vec::new(),
            unread_notes: 0,
        };
        if self.is_last_line_current
            && let Some(same) = self.lines.pop()
        {
            line.since = same.since;
            line.begins = same.begins;
        }
        self.lines.push(line);
        self.is_in_expression = true;
        self.is_last_line_current = matches!(kind, LineStep::Written | LineStep::Returned);
    }
}

/// Whether the instruction at `address` makes the next line read differently from the last. Fetching a value or
/// putting a list together does not.
fn rewrites(session: &Session, address: CodeAddress, operation: Operation) -> bool {
    let info = &session.program().info;
    match info.site(address).map(|site| site.role) {
        None | Some(Role::Plain) => false,
        // With tail calls off, a frame that only passes the result on comes or goes.
        Some(Role::Call(_)) => {
            matches!(operation, Operation::Call | Operation::CallValue | Operation::Return)
                && info.call_at(address).is_some_and(|call| call.is_tail())
        }
        Some(_) => !matches!(operation, Operation::EndList | Operation::EndJson | Operation::Closure),
    }
}
