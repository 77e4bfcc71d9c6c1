//! A sentence for each instruction, with the values it worked on.

use super::{Teller, WIDTH};
use crate::instruction::Operation::*;
use crate::machine::{Place, Value};
use crate::text::counted;

impl Teller<'_> {
    pub(super) fn instruction(&self) -> String {
        let (spelt, _) = self.session.instruction_text(self.before.address);
        format!("`{}` {}.", crate::text::brief(&spelt, WIDTH), self.deed())
    }

    fn deed(&self) -> String {
        let (session, instruction) = (self.session, self.before.instruction);
        let (first, second, third, result) = (self.operand(0), self.operand(1), self.operand(2), self.result());
        let (registers, count) = (session.machine.registers(), instruction.operand as u64);
        let (_, note) = session.instruction_text(self.before.address);
        let callee = session.program.info.routine_at(crate::instruction::CodeAddress(registers.ip as u32));
        let callee = format!("`{}` at {}", callee.map_or("", |routine| &routine.name), registers.ip);
        let pointed = |index: usize| self.before.values.get(index).map_or(0, |value| value.word);
        let value = |value: Value| session.value_text(value, WIDTH);
        match instruction.operation {
            Init => format!("begins, with {} on the stack", counted(count, "global")),
            Halt => "stops the machine".to_owned(),
            Call => format!("pushes the return address {}, and jumps to {callee}", self.before.address.offset(1)),
            CallValue => format!("takes a function off the stack, pushes the return address, and jumps to {callee}"),
            Start => {
                format!("opens the frame of {} at FP {}, with {}", self.call(), registers.fp, counted(count, "local"))
            }
            Return => format!(
                "replaces the frame of `{}` by its result, {first}, and goes back to {}",
                self.before.call, registers.ip
            ),
            MoveArguments => format!("moves {} into the frame's arguments, for a tail call", self.or_nothing()),
            TailCall => {
                format!("drops the frame of `{}`, and jumps to {callee} with {}", self.before.call, self.or_nothing())
            }
            Throw => format!("stops with the exception {first}"),
            PushDouble | PushInt | PushLong | PushChar | PushBool | PushNull | PushType | PushMetatype => {
                format!("pushes {result}")
            }
            PushString => format!("pushes the string at {}", self.top().word),
            PushFunction => format!("pushes the function `{note}`"),
            Closure => format!("makes a closure at {} that holds {}", self.top().word, self.or_nothing()),
            Read => format!("builds the file's value, {result}"),
            Duplicate => format!("pushes a copy of {first}"),
            Lift => format!("brings the function `{first}` to the top, over its {}", counted(count, "argument")),
            Pop => format!("drops {first}"),
            LoadGlobal | LoadLocal | LoadArgument if note.is_empty() => {
                format!("pushes the address {}", self.top().word)
            }
            LoadGlobal | LoadLocal | LoadArgument => {
                format!("pushes the address of `{note}`, which is {}", self.top().word)
            }
            Dereference => format!("replaces the address {} by the value there, {result}", pointed(0)),
            Store | StoreElement => {
                let old = self.change.map(|change| value(change.old)).unwrap_or_default();
                let named = session.global_at(crate::machine::Address(pointed(0))).map(|global| global.full_name());
                let name = named.or((!note.is_empty()).then_some(note)).map(|name| format!("in `{name}`, "));
                format!("stores {second} {}at address {}, which held {old}", name.unwrap_or_default(), pointed(0))
            }
            Nullify => format!("replaces {first} by {}", if count == 1 { "the deletion mark" } else { "null" }),
            Add if self.change.is_some_and(|change| change.place == Place::Link) => {
                format!("links the last cell of {first} to {second}, which changes it to {result}")
            }
            Add => format!("adds {first} and {second}, giving {result}"),
            Subtract => format!("takes {second} from {first}, giving {result}"),
            Multiply => format!("multiplies {first} by {second}, giving {result}"),
            Divide | Quotient => format!("divides {first} by {second}, giving {result}"),
            Remainder => format!("divides {first} by {second}, and keeps the remainder, {result}"),
            Power => format!("raises {first} to the power {second}, giving {result}"),
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                let sign = crate::compiler::typing::rule(instruction.operation, instruction.dialect)
                    .map_or("", |rule| rule.spelling);
                format!("tests {first} {} {second}, which is {result}", sign.trim_matches('`'))
            }
            Negate | Not | ToInt | ToLong | ToWhole | ToDouble | ToChar | ToString | ToList | ToJson => {
                format!("turns {first} into {result}")
            }
            Exponential => format!("raises e to the power {first}, giving {result}"),
            Logarithm => format!("takes the logarithm of {first}, which is {result}"),
            Length => format!("measures {first}, whose length is {result}"),
            Tuple => format!("lists the values of {first}: {result}"),
            ToType => format!("gives the type of {first}, which is {result}"),
            Random => format!("pushes the random number {result}"),
            IsKey => format!("tests whether {first} has the key {second}, which is {result}"),
            Jump => format!("jumps to {}", registers.ip),
            JumpIfFalse | JumpIfTrue if (pointed(0) != 0) == (instruction.operation == JumpIfTrue) => {
                format!("pops {first}, and so jumps to {}", registers.ip)
            }
            JumpIfFalse | JumpIfTrue => format!("pops {first}, and so does not jump"),
            Next => "does nothing".to_owned(),
            StartList => "begins a list, with no cell yet".to_owned(),
            FirstElement => format!("puts {second} in the list's first cell, at {}", self.top().code),
            LaterElement => format!("puts {second} in a new cell at {}, and links it on", self.top().code),
            EndList => format!("ends the list {result}"),
            AttachTail => format!("links the new cells to {second}, which is shared, giving {result}"),
            Head => format!("takes the first element of {first}, which is {result}"),
            Tail => format!("takes the tail of {first}, which is {result}"),
            ListFrom => format!("walks {first} to cell {second}, giving {result}"),
            SliceList | SliceString | Slice if count == 1 => {
                format!("copies {first} from {second} to {third}, giving {result}")
            }
            SliceList | SliceString | Slice => format!("copies {first} from {second} on, giving {result}"),
            StartString => format!("begins a string at {}", registers.nspp),
            AddChar => format!("adds {first} to the new string"),
            EndString => format!("ends the string {result}, which is at {}", self.top().word),
            StringElement | SequenceElement | Element => {
                format!("takes element {second} of {first}, which is {result}")
            }
            StringIndex => format!("looks for {second} in {first} from {third} on, giving {result}"),
            StartJson => format!("begins a json, with its dummy cell at {}", self.top().word),
            NewField => format!("stores the key {first} and the value {second} in a triplet at {}", self.top().word),
            AddField => format!("links the triplet at {} to the json", pointed(1)),
            EndJson => format!("ends the json {result}"),
            FindField | FindPlace if self.top().word == 0 => format!("finds no {second} in {first}"),
            FindField | FindPlace => format!("finds where {first} keeps {second}: at {}", self.top().word),
            FieldValue | PlaceValue => format!("reads the value at {}, which is {result}", pointed(0)),
            CopyJson | Copy => format!("copies {first} to {}", self.top().word),
            Print => format!("moves {first} to OUTPUT"),
            Write => format!("writes {first} to the console"),
            ReadLine => format!("reads the line {result}"),
            StoreFunction => format!("sets the function `{first}` aside"),
            GetFunction => format!("takes the function `{result}` back"),
            GetDate if count == 0 => format!("reads the clock, which says {result}"),
            GetDate => format!("reads {first} as a date, giving {result}"),
            PrintDate => format!("spells the date {first} as {result}"),
        }
    }

    fn or_nothing(&self) -> String {
        Some(self.captured()).filter(|values| !values.is_empty()).unwrap_or("no values".to_owned())
    }
}
