//! Explains a fault of the machine in the program's terms.

use super::{Frame, Session};
use crate::compiler::typing::{self, Types};
use crate::compiler::{Role, RoutineKind};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{Instruction, Operation, Type};
use crate::machine::{Fault, Status, Value};
use crate::syntax::find_definition;
use crate::text::{counted, grouped};

/// Characters of a value in a message.
const VALUE_WIDTH: usize = 40;
/// Bytes that are searched for a definition, so that many errors do not take quadratic time.
const LOOKED_BACK: usize = 4096;

impl Session {
    /// The error that the machine has stopped at, if it has.
    pub fn failure(&self) -> Option<Diagnostic> {
        let Status::Failed(fault) = self.machine.status() else { return None };
        let error = self.fault_error(fault);
        let site = self.machine.executed().and_then(|executed| self.program.info.site(executed.address));
        Some(match site {
            Some(site) => error.at(site.span).with_calls(self.backtrace(4, 3)),
            None => error,
        })
    }

    /// If `error` is about an unknown name whose definition was refused just before, the help that says so.
    pub(super) fn failed_definition(&self, error: &Diagnostic) -> Option<String> {
        if error.code != ErrorCode::UnknownName {
            return None;
        }
        let span = error.span?;
        let source = self.sources.get(span.source);
        let name = self.sources.text(span);
        let from = source.text.floor_char_boundary((span.start as usize).saturating_sub(LOOKED_BACK));
        let offset = from + find_definition(&source.text[from..span.start as usize], name)?;
        Some(format!("its definition on line {} has a mistake: mend that first", source.line_of(offset as u32)))
    }

    /// What `fault` means for the instruction in IR, without its place.
    pub(super) fn fault_error(&self, fault: Fault) -> Diagnostic {
        let Some((executed, instruction)) =
            self.machine.executed().and_then(|executed| Some((executed, self.machine.code.get(executed.address)?)))
        else {
            return Diagnostic::new(ErrorCode::Interrupted, "interrupted");
        };
        let operands: Vec<Value> = self.machine.values_under(executed.sp, instruction.takes().min(3)).collect();
        let is_assembly = self.program.info.site(executed.address).is_some_and(|site| site.role == Role::Assembly);
        self.explain(fault, instruction, &operands, is_assembly)
    }

    fn explain(&self, fault: Fault, instruction: Instruction, operands: &[Value], is_assembly: bool) -> Diagnostic {
        let operation = instruction.operation;
        let text =
            |index: usize| operands.get(index).map(|value| self.value_text(*value, VALUE_WIDTH)).unwrap_or_default();
        let broken = |message: String| Diagnostic::new(ErrorCode::BrokenMachine, message);
        let memory = format!("MEM has {} words; --mem gives it more", grouped(self.machine.memory_words() as u64));
        match fault {
            Fault::WrongType => self.wrong_type(instruction, operands, is_assembly),
            Fault::DivisionByZero => {
                Diagnostic::new(ErrorCode::DivisionByZero, format!("division of {} by zero", text(0)))
            }
            Fault::EmptyList => {
                let part = if operation == Operation::Tail { "tail" } else { "head" };
                Diagnostic::new(ErrorCode::EmptyList, format!("the empty list has no {part}"))
                    .with_help("test for it first, as in `L==[]? …: …`: a recursion on lists needs that case")
            }
            Fault::NegativeIndex => Diagnostic::new(ErrorCode::OutOfRange, "an index cannot be negative"),
            Fault::PastTheEnd => {
                let sequence = operands.first().copied().unwrap_or_default();
                let length = if sequence.is(Type::String) {
                    counted(self.machine.chars(sequence.address()).count() as u64, "char")
                } else {
                    counted(self.machine.elements(sequence.address()).count() as u64, "element")
                };
                Diagnostic::new(
                    ErrorCode::OutOfRange,
                    format!("index {} is past the end of {}, which has {length}", text(1), text(0)),
                )
                .with_note("indexes start at 0")
            }
            Fault::NoSuchNumber => Diagnostic::new(
                ErrorCode::OutOfRange,
                match operation {
                    Operation::Logarithm => format!("{} has no logarithm", text(0)),
                    Operation::ToChar => format!("no char has the code {}", text(0)),
                    Operation::Quotient => format!("{}//{} does not fit in a long", text(0), text(1)),
                    Operation::ToLong | Operation::ToWhole => format!("{} does not fit in a long", text(0)),
                    _ => format!("{} does not fit in an int", text(0)),
                },
            ),
            Fault::WrongElement => {
                let needs = if operation == Operation::ToString {
                    "`@string` needs a list of chars"
                } else {
                    "`@json` needs a list of [key, value] pairs"
                };
                Diagnostic::new(ErrorCode::WrongType, format!("{needs}, not {}", text(0)))
            }
            Fault::DuplicateKey(key) => {
                let key = self.value_text(Value::new(key.0, Type::String), VALUE_WIDTH);
                Diagnostic::new(ErrorCode::DuplicateKey, format!("the key {key} is there twice"))
            }
            Fault::Cycle => Diagnostic::new(ErrorCode::Cycle, "this list is a cycle, so it has no end").with_help(
                "`A+B` links A's last cell to B, which makes a cycle if they share cells; `A[:]+B` copies first",
            ),
            Fault::Exception => {
                let whole = |value: &Value| self.machine.chars(value.address()).take(1000).collect::<String>();
                let texts: Vec<String> = operands.iter().map(whole).collect();
                Diagnostic::new(ErrorCode::Exception, format!("exception in `{}`: {}", texts[1], texts[0]))
            }
            Fault::BadPattern('\'') => Diagnostic::new(
                ErrorCode::OutOfRange,
                format!("the pattern {} has a quote that is not closed", text(1)),
            )
            .with_help("for a quote itself, write two"),
            Fault::BadPattern(letter) => {
                Diagnostic::new(ErrorCode::OutOfRange, format!("`{letter}` means nothing in the pattern {}", text(1)))
                    .with_help("the letters are y M d D u E H k K h a m s S z Z; other text goes in '…'")
            }
            Fault::NoSuchDate if operation == Operation::GetDate => {
                Diagnostic::new(ErrorCode::OutOfRange, format!("{} is not a date of the pattern {}", text(0), text(1)))
            }
            Fault::NoSuchDate => Diagnostic::new(
                ErrorCode::OutOfRange,
                format!("{} is not a date between the years -9999 and 9999", text(0)),
            ),
            Fault::EndOfInput => Diagnostic::new(ErrorCode::File, "there is no line left to read: the input has ended"),
            Fault::InputInTrial => {
                Diagnostic::new(ErrorCode::File, "only the program itself can read a line of its input")
            }
            Fault::StackOverflow => {
                let depth = counted(self.frames().count().saturating_sub(1) as u64, "frame");
                Diagnostic::new(ErrorCode::StackOverflow, format!("stack overflow, at a depth of {depth}")).with_help(
                    format!("does every call come nearer to a case that ends the recursion? If so: {memory}"),
                )
            }
            Fault::OutOfMemory => {
                Diagnostic::new(ErrorCode::OutOfMemory, "the heap is full of data still in use").with_help(memory)
            }
            Fault::ClopLimit => {
                let most = counted(self.settings.max_clops.unwrap_or(0), "clop");
                Diagnostic::new(
                    ErrorCode::ClopLimit,
                    format!("the statement did not end within the {most} of --max-clops"),
                )
            }
            Fault::Interrupted => Diagnostic::new(ErrorCode::Interrupted, "interrupted"),
            Fault::WildAddress(address) => {
                broken(format!("{} reaches for address {address}, where there is nothing", operation.mnemonic()))
            }
            Fault::WildJump(address) => broken(format!("IP has left the program's CODE, for address {address}"))
                .with_help("a main unit ends with HALT, and a function with RETURN"),
            Fault::StackUnderflow => {
                broken(format!("stack underflow: {} takes more than the stack holds", operation.mnemonic()))
                    .with_note(format!("its effect is {}", operation.description().effect))
            }
            Fault::NoFrame => {
                broken(format!("{} needs a frame, and no function has been started", operation.mnemonic()))
            }
            Fault::NothingSetAside => broken("GETF has no function to take: STOREF sets one aside".to_owned()),
            Fault::NoOpenString => broken(format!("{} has no string to work on", operation.mnemonic()))
                .with_note("SSTRING begins one, and nothing else may use the heap until ESTRING"),
        }
    }

    fn wrong_type(&self, instruction: Instruction, operands: &[Value], is_assembly: bool) -> Diagnostic {
        let Instruction { operation, dialect, .. } = instruction;
        if matches!(operation, Operation::CallValue | Operation::TailCall) && !is_assembly {
            return Diagnostic::new(ErrorCode::WrongType, "null cannot be called")
                .with_help("a function that a label has declared gives null until it is defined");
        }
        let describe = |value: &Value| match value.type_of() {
            Some(of) if of.code() <= Type::Type.code() && of != Type::Null || of == Type::Long => {
                format!("the {} {}", of.name(), self.value_text(*value, VALUE_WIDTH))
            }
            _ => value.described_type(),
        };
        let given: Vec<String> = operands.iter().map(describe).collect();
        match typing::rule(operation, dialect) {
            Some(rule) if !is_assembly => {
                let types: Vec<Types> =
                    operands.iter().map(|value| value.type_of().map_or(Types::NONE, Types::of)).collect();
                Diagnostic::new(ErrorCode::WrongType, rule.complaint(operation, &given))
                    .with_optional_help(typing::cure(operation, &types, dialect))
            }
            _ => Diagnostic::new(
                ErrorCode::WrongType,
                format!("{} cannot work on {}", operation.mnemonic(), given.join(" and ")),
            )
            .with_note(format!("its effect is {}", operation.description().effect)),
        }
    }

    /// The calls under way, innermost first. Of a deep stack, only `inner` and `outer` frames at its ends.
    pub fn backtrace(&self, inner: usize, outer: usize) -> Vec<String> {
        let frames: Vec<Frame> = self.frames().collect();
        let line = |index: usize| {
            let place = self
                .program
                .info
                .site(frames[index + 1].at)
                .map(|site| self.sources.place(site.span))
                .unwrap_or_default();
            format!("{}, called at {place}", self.call_text(frames[index], true, VALUE_WIDTH))
        };
        let calls = frames.len().saturating_sub(1);
        if calls <= inner + outer + 1 {
            return (0..calls)
                .filter(|index| self.routine_of(frames[*index]).kind != RoutineKind::Main)
                .map(line)
                .collect();
        }
        let folded = format!("… {} …", self.folded_text(&frames[inner..calls - outer]));
        (0..inner).map(line).chain([folded]).chain((calls - outer..calls).map(line)).collect()
    }

    /// `9,990 more calls of odd and even`.
    pub fn folded_text(&self, frames: &[Frame]) -> String {
        let mut names: Vec<&str> = Vec::new();
        // The ends are enough to name the functions of a recursion.
        for frame in frames.iter().take(50).chain(frames.iter().rev().take(50)) {
            let name = &*self.routine_of(*frame).name;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let of = if names.len() <= 3 { format!(" of {}", names.join(" and ")) } else { String::new() };
        format!("{}{of}", counted(frames.len() as u64, "more call"))
    }
}
