//! Each instruction, written once over the primitives of `core`.
//!
//! Two rules hold throughout. Whenever the collector may run, which is when the stack or the heap grows, all
//! live data can be reached from the stack. And an instruction fails with its operands still in place.

mod arithmetic;
mod casts;
mod console;
mod control;
mod dates;
mod jsons;
mod lists;
mod room;
mod selection;
mod shortcuts;
mod stack;
mod strings;

use super::bus::Bus;
use super::core::{Attempt, Core, FirstOperand};
use super::micro::Relation;
use crate::dialect::Dialect;
use crate::instruction::{Instruction, Operation, Type};
use arithmetic::{DIFFERENCE, PRODUCT};

pub use console::STYLE_STEP;
pub(super) use control::FEW;

/// The microcode of one instruction, as a type, so that the fast path can be generic in it.
pub(super) trait Microprogram {
    const OPERATION: Operation;
    fn run<B: Bus>(core: &mut Core<'_, B>) -> Attempt;
}

macro_rules! microprograms {
    ($core:ident: $($operation:ident => $routine:expr,)*) => {
        /// A type for each instruction.
        pub(super) mod microprograms {
            $(pub struct $operation;)*
        }

        $(impl Microprogram for microprograms::$operation {
            const OPERATION: Operation = Operation::$operation;

            #[inline(always)]
            fn run<B: Bus>($core: &mut Core<'_, B>) -> Attempt {
                $routine
            }
        })*

        impl<B: Bus> Core<'_, B> {
            /// Carries out the instruction in IR.
            #[inline(always)]
            pub(super) fn execute(&mut self) -> Attempt {
                match self.ir.operation { $(Operation::$operation => self.run_apart::<microprograms::$operation>(),)* }
            }
        }
    };
}

impl<B: Bus> Core<'_, B> {
    /// Many small functions compile far more quickly than one large one.
    #[inline(never)]
    fn run_apart<M: Microprogram>(&mut self) -> Attempt {
        M::run(self)
    }

    /// Fetches and carries out an instruction that is known beforehand.
    #[inline(always)]
    pub(super) fn perform<M: Microprogram>(&mut self, operand: i64, dialect: Dialect) -> Attempt {
        self.perform_instruction::<M>(Instruction::new(M::OPERATION, operand).in_dialect(dialect))
    }

    #[inline(always)]
    pub(super) fn perform_instruction<M: Microprogram>(&mut self, instruction: Instruction) -> Attempt {
        let began = self.now();
        self.fetch(Some(instruction))?;
        M::run(self)?;
        self.report(began);
        Ok(())
    }

    fn do_nothing(&mut self) -> Attempt {
        Ok(())
    }
}

microprograms! { core:
    Init => core.init(),
    Halt => core.halt(),
    Call => core.call(),
    CallValue => core.call_value(),
    Start => core.start(),
    Return => core.return_(),
    MoveArguments => core.move_arguments(),
    TailCall => core.tail_call(),
    Throw => core.throw(),
    PushDouble => core.push(FirstOperand, Type::Double),
    PushInt => core.push(FirstOperand, Type::Int),
    PushLong => core.push(FirstOperand, Type::Long),
    PushChar => core.push(FirstOperand, Type::Char),
    PushBool => core.push(FirstOperand, Type::Bool),
    PushNull => core.push(0, Type::Null),
    PushType => core.push(FirstOperand, Type::Type),
    PushMetatype => core.push(Type::Type, Type::Metatype),
    PushFunction => core.push(FirstOperand, Type::Function),
    PushString => core.push_string(),
    Closure => core.closure(),
    Read => core.read_data(),
    Duplicate => core.duplicate(),
    Lift => core.lift(),
    StoreFunction => core.store_function(),
    GetFunction => core.get_function(),
    Pop => core.pop(),
    LoadGlobal => core.load_global(),
    LoadLocal => core.load_local(),
    LoadArgument => core.load_argument(),
    Dereference => core.dereference(),
    Store => core.store(),
    Nullify => core.nullify(),
    Add => core.plus(),
    Subtract => core.arithmetic(DIFFERENCE),
    Multiply => core.arithmetic(PRODUCT),
    Divide => core.divide(),
    Quotient => core.quotient(),
    Remainder => core.remainder(),
    Power => core.power(),
    Equal => core.equality(Relation::Equal),
    NotEqual => core.equality(Relation::NotEqual),
    Less => core.order(Relation::Less),
    LessOrEqual => core.order(Relation::LessOrEqual),
    Greater => core.order(Relation::Greater),
    GreaterOrEqual => core.order(Relation::GreaterOrEqual),
    Negate => core.negate(),
    Not => core.not(),
    Exponential => core.exponential(),
    Logarithm => core.logarithm(),
    Length => core.length(),
    Tuple => core.tuple(),
    ToInt => core.cast_to_int(),
    ToLong => core.cast_to_long(),
    ToWhole => core.cast_to_whole(),
    ToDouble => core.cast_to_double(),
    ToChar => core.cast_to_char(),
    ToString => core.cast_to_string(),
    ToList => core.cast_to_list(),
    ToJson => core.cast_to_json(),
    ToType => core.cast_to_type(),
    Random => core.random(),
    GetDate => core.get_date(),
    PrintDate => core.print_date(),
    IsKey => core.is_key(),
    Jump => core.jump(),
    JumpIfFalse => core.jump_if(false),
    JumpIfTrue => core.jump_if(true),
    Next => core.do_nothing(),
    StartList => core.push(0, 0),
    FirstElement => core.first_element(),
    LaterElement => core.later_element(),
    EndList => core.end(Type::List),
    AttachTail => core.attach_tail(),
    Head => core.head(),
    Tail => core.tail(),
    ListFrom => core.list_from(),
    StoreElement => core.store_element(),
    SliceList => core.slice(Some(Type::List)),
    SliceString => core.slice(Some(Type::String)),
    Slice => core.slice(None),
    StartString => core.start_string(),
    AddChar => core.add_char(),
    EndString => core.end_string(),
    StringElement => core.string_element(),
    StringIndex => core.string_index(),
    StartJson => core.start_json(),
    NewField => core.new_field(),
    AddField => core.add_field(),
    EndJson => core.end(Type::Json),
    FindField => core.find_field(),
    FieldValue => core.field_value(),
    CopyJson => core.copy_json(),
    SequenceElement => core.sequence_element(),
    Element => core.element(),
    Copy => core.copy_any(),
    FindPlace => core.find_place(),
    PlaceValue => core.place_value(),
    Print => core.print(),
    Write => core.write_to_console(),
    ReadLine => core.read_line(),
}
