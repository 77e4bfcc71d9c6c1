//! Compiles each statement as it is read, and carries out those that have no code to run.

use std::rc::Rc;

use super::input::TextItem;
use super::running::RunKind;
use super::{Console, Run, Session};
use crate::diagnostic::Diagnostic;
use crate::syntax::tree::{Assigned, Statement, StatementKind};

impl Session {
    /// Carries out statements up to one with code, and launches that.
    pub fn next_run(&mut self, console: &mut dyn Console) -> Option<Run> {
        while let Some(item) = self.next_item(console) {
            self.statements += 1;
            let outcome = item.and_then(|item| match item {
                TextItem::Statement(statement) => self.statement(&statement, console),
                TextItem::Assembly(program) => {
                    let unit = Rc::make_mut(&mut self.program).assemble(&program, &self.sources)?;
                    Ok(Some(self.launch(&unit, None, program.span, RunKind::Assembly)))
                }
            });
            match outcome {
                Ok(None) => {}
                Ok(run) => return run,
                Err(error) => self.reject(error, console),
            }
        }
        None
    }

    pub(super) fn statement(
        &mut self,
        statement: &Statement,
        console: &mut dyn Console,
    ) -> Result<Option<Run>, Diagnostic> {
        let Statement { span, dialect, .. } = *statement;
        let run = match &statement.kind {
            StatementKind::Halt => {
                self.halted = true;
                self.inputs.clear();
                return Ok(None);
            }
            StatementKind::Service(service) => return self.service(service, span, console),
            StatementKind::Function { function, body } => {
                let unit = Rc::make_mut(&mut self.program).function(function, body, span, &self.sources)?;
                self.install(&unit, None);
                None
            }
            StatementKind::Namespace(label) => {
                self.program_mut().set_namespace(label.as_ref())?;
                None
            }
            StatementKind::Label(declaration) => {
                let unit = self.program_mut().label(declaration, span, dialect)?;
                Some(self.launch(&unit, None, span, RunKind::Declaration))
            }
            StatementKind::Query { file, printed } => {
                let kind = match file {
                    Some(file) => RunKind::QueryToFile(self.file_name(file)?),
                    None => RunKind::Statement,
                };
                let unit = self.program_mut().query(printed, span, dialect)?;
                Some(self.launch(&unit, None, span, kind))
            }
            StatementKind::Assignment(assignment) => {
                let data = match &assignment.value {
                    Assigned::File(texts) => Some(Rc::new(self.read_data(texts, dialect, console)?)),
                    _ => None,
                };
                let unit = self.program_mut().assignment(assignment, span, dialect)?;
                Some(self.launch(&unit, data, span, RunKind::Statement))
            }
        };
        self.remember(statement);
        Ok(run)
    }
}
