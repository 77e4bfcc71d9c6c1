//! A program's code as text: the listing beside its source, and assembly that runs.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Errors, Run, Script, Session, Settings};
use crate::compiler::{Routine, RoutineKind, operand_text};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, OperandKind, Operation};
use crate::machine::{Fault, MemoryRefused, Status};
use crate::text::{brief, visible};

/// How long a statement may take in the trial run of an export.
const TRIAL_CLOPS: u64 = 2_000_000_000;

impl Session {
    /// The mnemonic with its operand, and what that stands for.
    pub fn instruction_text(&self, address: CodeAddress) -> (String, String) {
        let Some(instruction) = self.machine.code.get(address) else { return Default::default() };
        let operand = operand_text(instruction, |number| self.machine.code.string(number));
        let text = format!("{} {operand}", instruction.operation.mnemonic());
        (text.trim_end().to_owned(), self.program.annotation(address, instruction, &self.sources).unwrap_or_default())
    }

    /// `fact(n)`, or for a statement its text.
    pub fn routine_title(&self, routine: &Routine) -> String {
        let names =
            |slots: &[crate::compiler::Slot]| slots.iter().map(|slot| &*slot.name).collect::<Vec<_>>().join(", ");
        let star = if routine.kind == (RoutineKind::Function { star: true }) { "*" } else { "" };
        let is_assembly =
            self.program.info.site(routine.code.start).is_some_and(|site| site.role == crate::compiler::Role::Assembly);
        match routine.kind {
            RoutineKind::Main if is_assembly => "main".to_owned(),
            RoutineKind::Main => brief(self.sources.text(routine.span), 60) + ";",
            _ if routine.captured > 0 => {
                format!(
                    "lambda({}), capturing {}",
                    names(routine.given()),
                    names(&routine.parameters[routine.given().len()..])
                )
            }
            _ => format!("{}{star}({})", routine.name, names(routine.given())),
        }
    }

    /// All of CODE. Each source line stands beside the first of a run of instructions that come from it.
    pub fn listing(&self) -> String {
        let mut text = String::new();
        for routine in self.program.info.routines() {
            let title = self.routine_title(routine);
            text.push_str(&format!(
                "{}{}    {}\n",
                if text.is_empty() { "" } else { "\n" },
                visible(&title),
                self.sources.place(routine.span)
            ));
            let mut shown_line = 0;
            for address in routine.addresses() {
                let ((instruction, note), site) = (self.instruction_text(address), self.program.info.site(address));
                let mut row = format!("{address:>6}  {instruction:<16} {note:<12}");
                if let Some(span) = site.map(|site| site.span).filter(|span| self.sources.line_of(*span) != shown_line)
                {
                    shown_line = self.sources.line_of(span);
                    row.push_str(&format!(
                        " {shown_line:>3} | {}",
                        brief(self.sources.get(span.source).line(shown_line), 100)
                    ));
                }
                text.push_str(&visible(row.trim_end()));
                text.push('\n');
            }
        }
        text
    }

    /// Assembly with one program for each statement that has code, and the errors of those that do not compile.
    ///
    /// Whether a name exists depends on whether its assignment succeeds, so the statements are tried, quietly and
    /// writing no file. After one that takes too long or needs input, the rest are taken to succeed.
    pub fn export(script: &Script, settings: &Settings) -> Result<(Self, String, Vec<Diagnostic>), MemoryRefused> {
        let max_clops = settings.max_clops.or(Some(TRIAL_CLOPS));
        let mut session = Self::new(&Settings { max_clops, ..settings.clone() })?;
        let mut errors = Errors::default();
        let mut text = String::new();
        session.load(script);
        session.load_utilities(&mut errors);
        session.outside.rehearse();
        while let Some(run) = session.next_run(&mut errors) {
            match session.assembly_of(run) {
                Ok(program) => text.push_str(&program),
                Err(error) => errors.0.push(error),
            }
            let defines = session.running.as_ref().and_then(|running| running.defines);
            session.complete_run(&mut Errors::default());
            let is_undecided = match session.machine.status() {
                Status::Failed(Fault::ClopLimit) => settings.max_clops.is_none(),
                Status::Failed(Fault::EndOfInput) => settings.input.is_none(),
                _ => false,
            };
            if is_undecided {
                session.confirm(defines);
                session.dry = true;
            }
        }
        Ok((session, text, errors.0))
    }

    /// The statement and every routine it can reach. Addresses serve as labels.
    fn assembly_of(&self, run: Run) -> Result<String, Diagnostic> {
        let info = &self.program.info;
        let own = info.routines().iter().rev().take_while(|routine| routine.code.start >= run.launch.entry);
        let mut routines: Vec<&Rc<Routine>> = own.collect();
        routines.reverse();
        let mut included: BTreeSet<CodeAddress> = routines.iter().map(|routine| routine.code.start).collect();
        let mut targets = BTreeSet::new();
        let mut next = 0;
        while let Some(routine) = routines.get(next) {
            if routine.prints_functions {
                let message = "a statement that prints a function cannot be written as assembly, which has no source";
                return Err(Diagnostic::new(ErrorCode::Assembly, message).at(run.span));
            }
            for instruction in routine.addresses().filter_map(|address| self.machine.code.get(address)) {
                if instruction.operation == Operation::Read {
                    let message = "a statement that reads a file cannot be written as assembly";
                    return Err(Diagnostic::new(ErrorCode::Assembly, message).at(run.span));
                }
                if instruction.operation.description().operand == OperandKind::Address {
                    let target = CodeAddress(instruction.operand as u32);
                    targets.insert(target);
                    routines.extend(info.routine_at(target).filter(|routine| included.insert(routine.code.start)));
                }
            }
            next += 1;
        }
        let mut text = "$BEGIN\n".to_owned();
        // An instruction can mean something else in dialect 5, so a program that has any says which is meant.
        let has_dialect_five = info.has_dialect_five();
        let mut dialect = if has_dialect_five { None } else { Some(Dialect::Four) };
        for routine in routines {
            if dialect != Some(routine.dialect) {
                dialect = Some(routine.dialect);
                text.push_str(&format!("$DIALECT {}\n", routine.dialect));
            }
            text.push_str(&format!("/ {}\n", visible(&self.routine_title(routine))));
            for address in routine.addresses() {
                let label = if targets.contains(&address) { address.to_string() } else { String::new() };
                let (instruction, note) = self.instruction_text(address);
                let comment = if note.is_empty() { note } else { format!("/ {}", visible(&note)) };
                text.push_str(format!("{label:<6} {instruction:<16} {comment}").trim_end());
                text.push('\n');
            }
        }
        Ok(text + "$END\n\n")
    }
}
