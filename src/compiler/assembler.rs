//! Turns a program of assembly lines into instructions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::emitter::Emitter;
use super::info::{Role, Routine, RoutineKind, Slot};
use super::{Compiled, Program, Unit};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Instruction, MOST_SLOTS, OperandKind, Operation};
use crate::syntax::assembly::{AssemblyLine, AssemblyProgram, WrittenOperand};
use crate::syntax::tree::Name;
use crate::text::{Sources, Span, nearest};

/// The address of each label, by its [`digits`].
type Labels<'a> = FxHashMap<&'a str, CodeAddress>;

fn mistake(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(ErrorCode::Assembly, message).at(span)
}

/// A label is a number of any size, so it is known by its digits.
fn digits(label: &Name) -> &str {
    label.text.trim_start_matches('0')
}

fn takes_label(line: &AssemblyLine) -> bool {
    line.operation().is_some_and(|operation| operation.description().operand == OperandKind::Address)
}

/// The labels of `lines` that begin at `start`. One that is there twice is added to the `mistakes`.
fn labels<'a>(lines: &'a [AssemblyLine], start: CodeAddress, mistakes: &mut Vec<Diagnostic>) -> Labels<'a> {
    let mut labels = Labels::default();
    for (index, line) in lines.iter().enumerate() {
        let Some(label) = &line.label else { continue };
        let earlier = labels.insert(digits(label), start.offset(index as i32));
        if earlier.is_some() && mistakes.len() < Diagnostic::ENOUGH {
            mistakes.push(mistake(format!("the label {} is there twice", label.text), label.span));
        }
    }
    labels
}

impl Program {
    /// A program with mistakes gets one error, which names them all.
    pub fn assemble(&mut self, program: &AssemblyProgram, sources: &Sources) -> Compiled<Unit> {
        let mut mistakes = program.mistakes.clone();
        let mut out = Emitter::new(self, Dialect::default());
        let start = out.here();
        let labels = labels(&program.lines, start, &mut mistakes);
        if program.lines.is_empty() && mistakes.is_empty() {
            return Err(mistake("this program has no instructions", program.span));
        }
        let may_lack_labels = !program.mistakes.is_empty();
        let enough = mistakes.len() + Diagnostic::ENOUGH;
        for line in &program.lines {
            if mistakes.len() == enough {
                break;
            }
            out.set_dialect(line.dialect);
            match instruction(line, &labels, &mut out) {
                Ok(instruction) => out.raw(instruction, line.span, Role::Assembly),
                // The label may be on a line that could not be read.
                Err(_) if may_lack_labels && takes_label(line) => {}
                Err(error) => mistakes.push(error),
            }
        }
        if let Some(error) = Diagnostic::first_of(mistakes, sources) {
            return Err(error);
        }
        let mut emitted = out.finish();
        let mut first = 0;
        for part in emitted.instructions.chunk_by(|_, next| next.operation != Operation::Start) {
            let lines = &program.lines[first..first + part.len()];
            emitted.info.routines.push(Rc::new(routine(part, lines, start.offset(first as i32))));
            first += part.len();
        }
        Ok(self.commit(emitted))
    }
}

/// Assembly declares nothing, so a function's arguments are counted from its `RETURN`.
fn routine(instructions: &[Instruction], lines: &[AssemblyLine], start: CodeAddress) -> Routine {
    let span = lines[0].span.to(lines[lines.len() - 1].span);
    let code = start..start.offset(lines.len() as i32);
    let dialect = lines[0].dialect;
    if instructions[0].operation != Operation::Start {
        return Routine { code, dialect, ..Routine::main(span) };
    }
    let arguments = instructions.iter().find_map(|instruction| match instruction.operation {
        Operation::Return | Operation::MoveArguments => Some(instruction.operand),
        Operation::TailCall => Some(i64::from(instruction.second)),
        _ => None,
    });
    let slot = |kind: &str, number: i64| Slot { name: format!("{kind}{number}").into(), arity: None };
    let name = lines[0].label.as_ref().map_or_else(|| format!("at{start}"), |label| format!("f{}", label.text));
    Routine {
        code,
        dialect,
        parameters: (1..=arguments.unwrap_or(0)).rev().map(|number| slot("arg", number)).collect(),
        locals: (0..instructions[0].operand).map(|number| slot("local", number)).collect(),
        ..Routine::new(name.into(), RoutineKind::Assembly, span)
    }
}

fn operation(line: &AssemblyLine) -> Compiled<Operation> {
    let Name { text, span } = &line.mnemonic;
    let Some(operation) = line.operation() else {
        let near = nearest(text, Operation::ALL.iter().map(|known| known.mnemonic()));
        return Err(mistake(format!("there is no instruction `{text}`"), *span)
            .with_optional_help(near.map(|near| format!("did you mean `{near}`?"))));
    };
    if line.dialect == Dialect::Four && line.needs_dialect_five() {
        let message = "this instruction belongs to CalcuList 5, and this is CalcuList 4.1";
        return Err(Diagnostic::new(ErrorCode::OtherDialect, message).at(line.span));
    }
    Ok(operation)
}

fn instruction(line: &AssemblyLine, labels: &Labels<'_>, out: &mut Emitter<'_>) -> Compiled<Instruction> {
    let operation = operation(line)?;
    let mnemonic = operation.mnemonic();
    let whole = |number: &Name, least: i64, most: i64| {
        let out_of_range = || mistake(format!("`{mnemonic}` takes a whole number from {least} to {most}"), number.span);
        number.text.parse::<i64>().ok().filter(|value| (least..=most).contains(value)).ok_or_else(out_of_range)
    };
    let kind = operation.description().operand;
    let operand = match (kind, line.operands.as_slice()) {
        (OperandKind::None, []) => 0,
        // The authors' assembler wants an operand on these, and ignores it.
        (OperandKind::None, [WrittenOperand::Number(_)])
            if matches!(operation, Operation::Pop | Operation::Duplicate) =>
        {
            0
        }
        (OperandKind::Number(least, most), [WrittenOperand::Number(number)]) => whole(number, least, most)?,
        (OperandKind::Double, [WrittenOperand::Number(number)]) => {
            number.text.parse().unwrap_or(f64::NAN).to_bits() as i64
        }
        (OperandKind::Address, [WrittenOperand::Number(label)]) => labels
            .get(digits(label))
            .ok_or_else(|| mistake(format!("no line of this program has the label {}", label.text), label.span))?
            .word(),
        (OperandKind::Text, [WrittenOperand::Text(text)]) => out.string(text),
        (OperandKind::Counts, [WrittenOperand::Number(given), WrittenOperand::Number(held)]) => {
            let most = 2 * MOST_SLOTS as i64;
            let instruction = Instruction::new(operation, whole(given, 0, most)?);
            return Ok(Instruction { second: whole(held, 0, most)? as u16, ..instruction });
        }
        _ => {
            let wanted = match kind {
                OperandKind::None => "takes no operand",
                OperandKind::Number(..) | OperandKind::Double => "takes one number",
                OperandKind::Address => "takes a label",
                OperandKind::Text => "takes a string in double quotes",
                OperandKind::Counts => "takes two numbers",
                OperandKind::Data => "is made by the compiler for `<<`, and has no use in assembly",
            };
            return Err(mistake(format!("`{mnemonic}` {wanted}"), line.span));
        }
    };
    Instruction::from_written(operation, operand, line.dialect)
        .ok_or_else(|| mistake(format!("`{mnemonic}` knows no type with the code {operand}"), line.span))
}
