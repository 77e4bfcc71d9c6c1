//! The reference pages hold the same tables as the program.

use crate::command::table;
use crate::diagnostic::ErrorCode;
use crate::instruction::Operation;

#[track_caller]
fn require(page: &str, rows: impl Iterator<Item = String>) {
    let missing: Vec<String> = rows.filter(|row| !page.replace("\\|", "|").contains(row)).collect();
    assert!(missing.is_empty(), "these are missing:\n{}", missing.join("\n"));
}

#[test]
fn every_instruction_is_in_the_machine_reference() {
    let row = |operation: &Operation| {
        let (about, own) = (operation.description(), if operation.is_extension() { " †" } else { "" });
        format!("| `{}`{own} | {} | {} |", about.mnemonic, about.effect, about.meaning)
    };
    require(include_str!("../../docs/machine.md"), Operation::ALL.iter().map(row));
}

#[test]
fn every_command_is_in_the_debugger_reference() {
    let row = |entry: &table::Entry| format!("| {} | `{}` | {} |", entry.key_names(), entry.usage(), entry.help);
    require(include_str!("../../docs/debugger.md"), table::entries().map(row));
}

#[test]
fn every_code_is_in_the_list_of_errors() {
    require(include_str!("../../docs/errors.md"), ErrorCode::ALL.iter().map(|code| format!("| {code} |")));
}
