//! The table of instructions.

use super::{PrintStyle, Type};
use crate::dialect::Dialect;

/// What an instruction's operand means, which tells the assembler what to accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    None,
    /// A whole number between the two bounds.
    Number(i64, i64),
    /// The bits of a double.
    Double,
    Address,
    /// The number of a string constant.
    Text,
    /// The number of a loaded data file.
    Data,
    /// Two counts: the operand and the second operand.
    Counts,
}

/// The largest number of parameters, locals or captured values in one function.
pub const MOST_SLOTS: usize = 10_000;

const NONE: OperandKind = OperandKind::None;
const FLAG: OperandKind = OperandKind::Number(0, 1);
const SLOTS: OperandKind = OperandKind::Number(0, 2 * MOST_SLOTS as i64);
const GLOBALS: OperandKind = OperandKind::Number(0, i32::MAX as i64);
const INT: OperandKind = OperandKind::Number(i32::MIN as i64, i32::MAX as i64);
const LONG: OperandKind = OperandKind::Number(i64::MIN, i64::MAX);
const CHAR: OperandKind = OperandKind::Number(0, char::MAX as i64);
const TYPE: OperandKind = OperandKind::Number(1, 9);
const STYLE: OperandKind = OperandKind::Number(0, 5);
const DOUBLE: OperandKind = OperandKind::Double;
const ADDRESS: OperandKind = OperandKind::Address;
const TEXT: OperandKind = OperandKind::Text;
const DATA: OperandKind = OperandKind::Data;
const COUNTS: OperandKind = OperandKind::Counts;

/// One row of the instruction table, which feeds the assembler, the help and the reference.
#[derive(Debug)]
pub struct Description {
    pub mnemonic: &'static str,
    pub operand: OperandKind,
    /// Two-word stack entries taken and left, apart from those that depend on the operand.
    pub(super) takes: usize,
    pub(super) leaves: usize,
    /// The stack before and after, top last.
    pub effect: &'static str,
    pub meaning: &'static str,
}

macro_rules! instructions {
    ($($name:ident $mnemonic:literal $operand:ident $takes:literal $leaves:literal $effect:literal $meaning:literal,)*) => {
        /// What an instruction does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Operation { $($name,)* }

        impl Operation {
            pub const ALL: &[Operation] = &[$(Operation::$name,)*];

            pub fn description(self) -> &'static Description {
                match self {
                    $(Operation::$name => &Description {
                        mnemonic: $mnemonic, operand: $operand, takes: $takes, leaves: $leaves,
                        effect: $effect, meaning: $meaning,
                    },)*
                }
            }
        }
    };
}

instructions! {
    Init "INIT" GLOBALS 0 0 "→ globals" "Starts the main unit, with a stack of n globals.",
    Halt "HALT" NONE 0 0 "→" "Stops the machine.",
    Call "CALL" ADDRESS 0 0 "→ RA" "Pushes the return address and jumps to the function at a.",
    CallValue "CALLS" NONE 1 0 "f → RA" "Calls the function on top. A closure first pushes what it captured.",
    Start "START" SLOTS 0 0 "RA → RA DL locals" "Opens a frame: pushes the dynamic link, sets FP and makes n null locals.",
    Return "RETURN" SLOTS 1 1 "args frame v → v" "Replaces the frame and its n arguments by the result, and goes back to the caller.",
    MoveArguments "MOVEARG" SLOTS 0 0 "values →" "Pops n values into the running frame's arguments. With a JUMP, it is a tail call.",
    TailCall "TAILCALL" COUNTS 1 0 "args frame values f → values RA" "Calls f with n values, in place of the running frame and its m arguments.",
    Throw "THROWE" NONE 2 0 "text name →" "Stops with an exception that names the text and the function.",
    PushDouble "PUSHD" DOUBLE 0 1 "→ double" "Pushes a double.",
    PushInt "PUSHI" INT 0 1 "→ int" "Pushes an int.",
    PushLong "PUSHL" LONG 0 1 "→ long" "Pushes a long.",
    PushChar "PUSHC" CHAR 0 1 "→ char" "Pushes the char with code n.",
    PushBool "PUSHB" FLAG 0 1 "→ bool" "Pushes false (0) or true (1).",
    PushNull "PUSHN" NONE 0 1 "→ null" "Pushes null.",
    PushType "PUSHT" TYPE 0 1 "→ type" "Pushes the type with code n.",
    PushMetatype "PUSHMT" NONE 0 1 "→ type" "Pushes `type`, the type of types.",
    PushFunction "PUSHF" ADDRESS 0 1 "→ f" "Pushes the function at a.",
    PushString "PUSHS" TEXT 0 1 "→ string" "Pushes a string constant, which is copied to the heap on its first use.",
    Closure "CLOSURE" SLOTS 1 1 "values f → closure" "Stores a function and n captured values on the heap.",
    Read "READ" DATA 0 1 "→ v" "Builds the value that a data file holds.",
    Duplicate "DUPL" NONE 1 2 "v → v v" "Pushes a copy of the top value.",
    Lift "LIFT" SLOTS 1 1 "f values → values f" "Moves the value under the top n to the top: a function that was computed before its arguments.",
    StoreFunction "STOREF" NONE 1 0 "f →" "Sets a function aside, while its arguments are computed.",
    GetFunction "GETF" NONE 0 1 "→ f" "Takes back the function that was set aside last.",
    Pop "POP" NONE 1 0 "v →" "Drops the top value.",
    LoadGlobal "LOADGV" GLOBALS 0 1 "→ ref" "Pushes the address of global n, which is 2n.",
    LoadLocal "LOADLV" SLOTS 0 1 "→ ref" "Pushes the address of local n, which is FP+2+2n.",
    LoadArgument "LOADARG" SLOTS 0 1 "→ ref" "Pushes the address of argument n, counted from the last, which is FP−2n.",
    Dereference "DEREF" NONE 1 1 "ref → v" "Replaces an address by the value stored there.",
    Store "MODV" NONE 2 0 "ref v →" "Stores a value in a variable.",
    Nullify "NULLIFY" FLAG 1 1 "v → null" "Replaces the top value by null, or by the deletion mark if n is 1.",
    Add "ADD" NONE 2 1 "a b → a+b" "Adds numbers, joins strings, or links the last cell of one list to another list.",
    Subtract "SUB" NONE 2 1 "a b → a−b" "Subtracts numbers.",
    Multiply "MULT" NONE 2 1 "a b → a*b" "Multiplies numbers.",
    Divide "DIV" NONE 2 1 "a b → a/b" "Divides numbers, giving a double.",
    Quotient "QUOT" NONE 2 1 "a b → a//b" "Divides numbers and cuts towards zero, giving an int or a long. It is exact for whole numbers.",
    Remainder "REMAIN" NONE 2 1 "a b → a%b" "Takes the remainder, with the sign of a.",
    Power "POW" NONE 2 1 "a b → r" "Raises a to the power b.",
    Equal "EQ" NONE 2 1 "a b → bool" "Tests a==b. Lists and jsons are equal only to themselves.",
    NotEqual "NEQ" NONE 2 1 "a b → bool" "Tests a!=b.",
    Less "LT" NONE 2 1 "a b → bool" "Tests a<b.",
    LessOrEqual "LTE" NONE 2 1 "a b → bool" "Tests a<=b.",
    Greater "GT" NONE 2 1 "a b → bool" "Tests a>b.",
    GreaterOrEqual "GTE" NONE 2 1 "a b → bool" "Tests a>=b.",
    Negate "NEG" NONE 1 1 "a → −a" "Changes the sign of a number.",
    Not "NOT" NONE 1 1 "bool → bool" "Turns true into false and false into true.",
    Exponential "EXP" NONE 1 1 "a → double" "Raises e to the power a.",
    Logarithm "LOG" NONE 1 1 "a → double" "Takes the natural logarithm.",
    Length "LEN" NONE 1 1 "a → int" "Counts the chars of a string, the elements of a list or the fields of a json.",
    Tuple "TUPLE" NONE 1 1 "a → list" "Lists the values of a json, or the fields of a date.",
    ToInt "TOINT" NONE 1 1 "a → int" "Cuts a number to an int, towards zero.",
    ToLong "TOLONG" NONE 1 1 "a → long" "Cuts a number to a long, towards zero.",
    ToWhole "TOINTL" NONE 1 1 "a → int or long" "Cuts a number towards zero, to the smaller of int and long that holds it.",
    ToDouble "TODOUBLE" NONE 1 1 "a → double" "Turns a number into a double.",
    ToChar "TOCHAR" NONE 1 1 "a → char" "Gives the char with that code.",
    ToString "TOSTRING" NONE 1 1 "a → string" "Turns a char or a list of chars into a string.",
    ToList "TOLIST" NONE 1 1 "a → list" "Lists the chars of a string, or the [key, value] pairs of a json.",
    ToJson "TOJSON" NONE 1 1 "a → json" "Turns a list of [key, value] pairs into a json.",
    ToType "TOTYPE" NONE 1 1 "a → type" "Gives the type of a value.",
    Random "RAND" NONE 0 1 "→ double" "Pushes a random number, at least 0 and below 1.",
    GetDate "GDATE" FLAG 0 1 "[text pattern] → long" "Gives the date of now, or if n is 1, the date that the text spells.",
    PrintDate "PDATE" FLAG 1 1 "long [pattern] → string" "Spells a date. There is a pattern if n is 1.",
    IsKey "ISKEY" NONE 2 1 "json key → bool" "Tests whether a json has the key.",
    Jump "JUMP" ADDRESS 0 0 "→" "Jumps to a.",
    JumpIfFalse "JUMPZ" ADDRESS 1 0 "bool →" "Pops a bool, and jumps to a if it is false.",
    JumpIfTrue "JUMPNZ" ADDRESS 1 0 "bool →" "Pops a bool, and jumps to a if it is true.",
    Next "NEXT" NONE 0 0 "→" "Does nothing.",
    StartList "SLIST" NONE 0 1 "→ s e" "Begins a list: s and e will point to its first and last cell.",
    FirstElement "HLIST" NONE 2 1 "s e v → s e" "Puts the first element of the list in a new cell.",
    LaterElement "CLIST" NONE 2 1 "s e v → s e" "Puts a later element in a new cell, and links it on.",
    EndList "ELIST" NONE 1 1 "s e → list" "Ends the list.",
    AttachTail "ALIST" NONE 2 1 "s e tail → list" "Ends the list by linking its last cell to a tail, which is shared, not copied.",
    Head "HEAD" NONE 1 1 "list → v" "Takes the first element.",
    Tail "TAIL" NONE 1 1 "list → list" "Takes the list from its second cell on, sharing the cells.",
    ListFrom "LISTEL" NONE 2 1 "list i → list" "Walks to cell i.",
    StoreElement "MODVEL" NONE 2 0 "place v →" "Stores a value in the first cell of a list, or in a json field.",
    SliceList "LCLONE" FLAG 2 1 "list from [to] → list" "Copies cells of a list. There is a `to` if n is 1.",
    SliceString "SUBSTR" FLAG 2 1 "string from [to] → string" "Takes part of a string. There is a `to` if n is 1.",
    Slice "LSCLONE" FLAG 2 1 "a from [to] → a" "LCLONE or SUBSTR, as the type requires.",
    StartString "SSTRING" NONE 0 0 "→" "Begins a string on the heap.",
    AddChar "CSTRING" NONE 1 0 "char →" "Adds a char to the string.",
    EndString "ESTRING" NONE 0 1 "→ string" "Ends the string. An equal one in the pool is used instead.",
    StringElement "STRINGEL" NONE 2 1 "string i → char" "Takes char i.",
    StringIndex "STRIND" NONE 3 1 "s t from → int" "Finds t in s, or gives −1.",
    StartJson "SJSON" NONE 0 1 "→ s e" "Begins a json with its dummy cell.",
    NewField "NEWFLD" NONE 2 1 "key v → field" "Stores a key and its value in a new triplet.",
    AddField "CJSON" NONE 2 1 "s e field → s e" "Links a field to the json, unless its key is already there.",
    EndJson "EJSON" NONE 1 1 "s e → json" "Ends the json.",
    FindField "FLDFIND" FLAG 2 1 "json key → field" "Finds the field with the key. If n is 1, a missing one is added.",
    FieldValue "FLDVAL" NONE 1 1 "field → v" "Takes the value of a field, or null if it is missing.",
    CopyJson "JCLONE" NONE 1 1 "json → json" "Copies a json, one level deep.",
    SequenceElement "LSELV" NONE 2 1 "a i → v" "Takes element i of a list or a string.",
    Element "LSJELV" NONE 2 1 "a i → v" "Indexes a list, a string or a json.",
    Copy "LSJCLONE" NONE 1 1 "a → a" "Copies a list or a json, one level deep. A string stays as it is.",
    FindPlace "LJEL" NONE 2 1 "a i → place" "LISTEL or FLDFIND 1, as the type requires: finds what an assignment will change.",
    PlaceValue "HDFLDV" NONE 1 1 "place → v" "HEAD or FLDVAL, as the type requires.",
    Print "PRINT" STYLE 1 0 "v →" "Moves a value to OUTPUT, to be printed in style n.",
    Write "WRITE" NONE 1 0 "v →" "Writes a value to the console at once.",
    ReadLine "READLN" NONE 0 1 "→ string" "Reads a line from the console.",
}

impl Operation {
    pub fn mnemonic(self) -> &'static str {
        self.description().mnemonic
    }

    pub fn from_mnemonic(text: &str) -> Option<Operation> {
        Operation::ALL.iter().copied().find(|operation| operation.mnemonic().eq_ignore_ascii_case(text))
    }

    /// Whether this project added the instruction to the authors' machine.
    pub fn is_extension(self) -> bool {
        use Operation::*;
        matches!(self, TailCall | Lift | PushString | Closure | Read | ToDouble | Quotient | Write | ReadLine)
    }

    /// The first dialect that has the instruction.
    pub fn dialect(self) -> Dialect {
        use Operation::*;
        match self {
            PushLong | ToLong | ToWhole | Quotient | GetDate | PrintDate => Dialect::Five,
            StoreFunction | GetFunction | Write | ReadLine => Dialect::Five,
            _ => Dialect::Four,
        }
    }

    /// For `PUSHT` and `PRINT`, which dialect 5 numbers in its own way: the operand for each written number.
    pub(super) fn numbering(self, dialect: Dialect) -> Option<&'static [(i64, i64)]> {
        use PrintStyle::*;
        const TYPES_4: &[(i64, i64)] = &[(1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6), (7, 7), (8, 8)];
        const TYPES_5: &[(i64, i64)] =
            &[(1, 1), (2, Type::Long.code()), (3, 2), (4, 3), (5, 4), (6, 5), (7, 6), (8, 7), (9, 8)];
        const STYLES_5: &[(i64, i64)] = &[
            (0, Plain as i64),
            (1, QuotedIndented as i64),
            (2, BareExpanded as i64),
            (3, Quoted as i64),
            (4, Indented as i64),
            (5, Expanded as i64),
        ];
        match (self, dialect) {
            (Operation::PushType, Dialect::Four) => Some(TYPES_4),
            (Operation::PushType, Dialect::Five) => Some(TYPES_5),
            (Operation::Print, Dialect::Five) => Some(STYLES_5),
            _ => None,
        }
    }
}
