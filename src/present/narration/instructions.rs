//! A sentence for each instruction, with the values it worked on.

use super::Narrator;
use crate::compiler::Role;
use crate::inspect::Written;
use crate::instruction::Operation::*;
use crate::text::{brief, counted};

impl Narrator<'_> {
    pub(super) fn instruction(&self) -> String {
        format!("`{}` {}.", brief(&self.step.line.text, 32), self.deed())
    }

    fn deed(&self) -> String {
        let instruction = self.step.line.instruction;
        let note = &self.step.line.note;
        let [first, second, third] = [0, 1, 2].map(|index| self.operand(index));
        let result = self.result();
        let top = self.step.result.value;
        let registers = self.step.registers;
        let count = instruction.operand as u64;
        let callee = format!("`{}` at {}", self.step.destination.as_deref().unwrap_or_default(), registers.ip);
        match instruction.operation {
            Init => format!("begins, with {} on the stack", counted(count, "global")),
            Halt => "stops the machine".to_owned(),
            Call => format!("pushes the return address {}, and jumps to {callee}", self.step.line.address.offset(1)),
            CallValue => format!("takes a function off the stack, pushes the return address, and jumps to {callee}"),
            Start => {
                format!(
                    "opens the frame of {} at FP {}, with {}",
                    self.running(),
                    registers.fp,
                    counted(count, "local")
                )
            }
            Return => format!(
                "replaces the frame of `{}` by its result, {first}, and goes back to {}",
                self.ended(),
                registers.ip
            ),
            MoveArguments => format!("moves {} into the frame's arguments, for a tail call", self.taken_values()),
            TailCall => {
                format!("drops the frame of `{}`, and jumps to {callee} with {}", self.ended(), self.taken_values())
            }
            Throw => format!("stops with the exception {first}"),
            PushDouble | PushInt | PushLong | PushChar | PushBool | PushNull | PushType | PushMetatype => {
                format!("pushes {result}")
            }
            PushString => format!("pushes the string at {}", top.word),
            PushFunction => format!("pushes the function `{note}`"),
            Closure => format!("makes a closure at {} that holds {}", top.word, self.taken_values()),
            Read => format!("builds the file's value, {result}"),
            Duplicate => format!("pushes a copy of {first}"),
            Lift => format!("brings the function `{first}` to the top, over its {}", counted(count, "argument")),
            Pop => format!("drops {first}"),
            LoadGlobal | LoadLocal | LoadArgument if note.is_empty() => {
                format!("pushes the address {}", top.word)
            }
            LoadGlobal | LoadLocal | LoadArgument => {
                format!("pushes the address of `{note}`, which is {}", top.word)
            }
            Dereference => format!("replaces the address {} by the value there, {result}", self.operand_word(0)),
            Store | StoreElement => {
                let name = match self.step.write.as_ref().map(|write| &write.target) {
                    Some(Written::Place(place)) if self.step.role != Role::Assembly => format!("in `{place}`, "),
                    _ if note.is_empty() => String::new(),
                    _ => format!("in `{note}`, "),
                };
                let (old, _) = self.change();
                format!("stores {second} {name}at address {}, which held {old}", self.operand_word(0))
            }
            Nullify => format!("replaces {first} by {}", if count == 1 { "the deletion mark" } else { "null" }),
            Add if self.is_link() => {
                let (old, new) = self.change();
                format!("links the last cell of {old} to {second}, which changes it to {new}")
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
            JumpIfFalse | JumpIfTrue if (self.operand_word(0) != 0) == (instruction.operation == JumpIfTrue) => {
                format!("pops {first}, and so jumps to {}", registers.ip)
            }
            JumpIfFalse | JumpIfTrue => format!("pops {first}, and so does not jump"),
            Next => "does nothing".to_owned(),
            StartList => "begins a list, with no cell yet".to_owned(),
            FirstElement => format!("puts {second} in the list's first cell, at {}", top.code),
            LaterElement => format!("puts {second} in a new cell at {}, and links it on", top.code),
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
            EndString => format!("ends the string {result}, which is at {}", top.word),
            StringElement | SequenceElement | Element => {
                format!("takes element {second} of {first}, which is {result}")
            }
            StringIndex => format!("looks for {second} in {first} from {third} on, giving {result}"),
            StartJson => format!("begins a json, with its dummy cell at {}", top.word),
            NewField => format!("stores the key {first} and the value {second} in a triplet at {}", top.word),
            AddField => format!("links the triplet at {} to the json", self.operand_word(1)),
            EndJson => format!("ends the json {result}"),
            FindField | FindPlace if top.word == 0 => format!("finds no {second} in {first}"),
            FindField | FindPlace => format!("finds where {first} keeps {second}: at {}", top.word),
            FieldValue | PlaceValue => format!("reads the value at {}, which is {result}", self.operand_word(0)),
            CopyJson | Copy => format!("copies {first} to {}", top.word),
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
}
