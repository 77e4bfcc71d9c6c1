//! The one disassembler, which serves the listing, the CODE pane and the export to assembly.

use super::Program;
use super::info::Role;
use crate::instruction::{CodeAddress, Instruction, OperandKind, Operation, Type};
use crate::syntax::literal::quote;
use crate::text::{Sources, brief};

/// The operand as the assembler reads it. `string` gives a constant by its number.
pub fn operand_text<'s>(instruction: Instruction, string: impl FnOnce(usize) -> &'s [char]) -> String {
    let Instruction { operation, operand, second, .. } = instruction;
    match operation.description().operand {
        OperandKind::None => String::new(),
        OperandKind::Double => format!("{:?}", f64::from_bits(operand as u64)).replace("inf", "Infinity"),
        OperandKind::Text => quote(string(operand as usize).iter().copied()),
        OperandKind::Counts => format!("{operand} {second}"),
        OperandKind::Number(..) | OperandKind::Address | OperandKind::Data => instruction.written_operand().to_string(),
    }
}

impl Program {
    /// What the operand of the instruction at `address` stands for, or what the instruction stores in.
    pub fn annotation(&self, address: CodeAddress, instruction: Instruction, sources: &Sources) -> Option<String> {
        let routine = self.info.routine_at(address)?;
        let site = self.info.site(address)?;
        let operand = instruction.operand;
        match instruction.operation {
            Operation::LoadGlobal if site.role == Role::Assembly => None,
            Operation::LoadGlobal => self.symbols.globals().get(operand as usize).map(|global| global.full_name()),
            Operation::LoadArgument => routine.argument(operand).map(|slot| slot.name.to_string()),
            Operation::LoadLocal => routine.locals.get(operand as usize).map(|slot| slot.name.to_string()),
            Operation::Call | Operation::PushFunction => {
                Some(self.info.routine_at(CodeAddress::from_word(operand)?)?.name.to_string())
            }
            Operation::Jump if matches!(site.role, Role::Call(_)) => Some(routine.name.to_string()),
            Operation::PushChar => char::from_u32(operand as u32).map(|character| format!("{character:?}")),
            Operation::PushBool => Some((operand != 0).to_string()),
            Operation::PushType => Type::from_code(operand).map(|named| named.name().to_owned()),
            _ => match site.role {
                Role::Store { target } => Some(brief(sources.text(target), 24)),
                _ => None,
            },
        }
    }
}
