//! The instructions and meanings of dialect 5, on a bare machine.

use super::*;
use crate::dialect::Dialect::{self, Five, Four};
use crate::instruction::{Operation, PrintStyle, Type};

/// A machine about to run `program`: instructions parted by `;`, with `strings` as its constants.
fn launched(dialect: Dialect, program: &str, strings: &[&str]) -> Machine {
    let instruction = |text: &str| {
        let (mnemonic, operand) = text.trim().split_once(' ').unwrap_or((text.trim(), "0"));
        let operation = Operation::from_mnemonic(mnemonic).unwrap();
        let number = match operation {
            Operation::PushDouble => value::from_double(operand.parse().unwrap()),
            _ => operand.parse().unwrap(),
        };
        Instruction::from_written(operation, number, dialect).unwrap()
    };
    let instructions: Vec<Instruction> = format!("INIT 1; {program}; HALT").split(';').map(instruction).collect();
    let mut machine = Machine::new(2000, 0, true).unwrap();
    machine.code.append(&instructions, &strings.iter().map(|text| text.chars().collect()).collect::<Vec<_>>(), None);
    let (entry, code_end) = (CodeAddress(0), machine.code.end());
    machine.launch(&Launch { entry, code_end, patch_level: 0, max_clops: None, is_assembly: false });
    machine
}

/// The value left on top, or the fault.
fn finish(machine: &mut Machine) -> String {
    while machine.status() == Status::Running {
        assert_eq!(machine.request(), None);
        machine.run(u64::MAX);
    }
    match machine.status() {
        Status::Failed(fault) => format!("{fault:?}"),
        _ => {
            let mut text = String::new();
            machine.print(machine.top_value(), PrintStyle::Quoted, &mut text).unwrap();
            text
        }
    }
}

#[test]
fn whole_results_take_the_smallest_type_that_their_dialect_has() {
    for (dialect, program, wanted) in [
        (Four, "PUSHI 2147483647; PUSHI 1; ADD", "2.147483648E9"),
        (Five, "PUSHI 2147483647; PUSHI 1; ADD", "2147483648L"),
        (Four, "PUSHL 4000000000; PUSHI 1; ADD", "4.000000001E9"),
        (Five, "PUSHC 97; PUSHL 1; ADD", "98"),
        (Five, "PUSHL 9007199254740992; PUSHI 1; ADD", "9007199254740993L"),
        (Five, "PUSHL -9223372036854775808; DUPL; ADD", "-1.8446744073709552E19"),
        (Five, "PUSHL -9223372036854775807; PUSHI 2; SUB", "-9.223372036854776E18"),
        (Five, "PUSHL 3037000499; DUPL; MULT", "9223372030926249001L"),
        (Five, "PUSHL 3037000500; DUPL; MULT", "9.22337203700025E18"),
        (Five, "PUSHL 5; PUSHI 2; DIV", "2.5"),
        (Five, "PUSHL 9007199254740993; PUSHI 1; QUOT", "9007199254740993L"),
        (Five, "PUSHL -7; PUSHI 2; QUOT", "-3"),
        (Five, "PUSHI -2147483648; PUSHI -1; QUOT", "2147483648L"),
        (Five, "PUSHD 1e10; PUSHI 3; QUOT", "3333333333L"),
        (Five, "PUSHD 1e30; PUSHI 3; QUOT", "NoSuchNumber"),
        (Five, "PUSHL -9223372036854775808; PUSHI -1; QUOT", "NoSuchNumber"),
        (Five, "PUSHL 1; PUSHL 0; QUOT", "DivisionByZero"),
        (Five, "PUSHL -9000000001; PUSHL 5000000000; REMAIN", "-4000000001L"),
        (Five, "PUSHL -9223372036854775808; PUSHI -1; REMAIN", "0"),
        (Five, "PUSHL 2; PUSHL 31; POW", "2.147483648E9"),
        (Five, "PUSHL 5; NEG", "-5L"),
        (Five, "PUSHI -2147483648; NEG", "2147483648L"),
        (Five, "PUSHL -9223372036854775808; NEG", "9.223372036854776E18"),
    ] {
        assert_eq!(finish(&mut launched(dialect, program, &[])), wanted, "{program}");
    }
}

#[test]
fn longs_are_compared_and_cast_by_value() {
    for (dialect, program, wanted) in [
        (Five, "PUSHL 5; PUSHD 5; EQ", "true"),
        (Five, "PUSHL 9007199254740993; PUSHL 9007199254740992; GT", "true"),
        (Five, "PUSHL 1; PUSHN; GT", "false"),
        (Five, "PUSHL 1; PUSHB 1; GT", "WrongType"),
        (Five, "PUSHD -5.9; TOLONG", "-5L"),
        (Five, "PUSHD 9223372036854775808; TOLONG", "NoSuchNumber"),
        (Five, "PUSHB 1; TOLONG", "WrongType"),
        (Five, "PUSHL 5; TOINTL", "5"),
        (Five, "PUSHL 2147483648; TOINT", "NoSuchNumber"),
        (Five, "PUSHL 97; TOCHAR", "'a'"),
        (Five, "PUSHL 5; TOTYPE; PUSHT 2; EQ", "true"),
        (Five, "PUSHT 3", "int"),
        (Five, "PUSHMT; TOTYPE", "type"),
        (Four, "PUSHMT; TOTYPE", "WrongType"),
        (Five, "SLIST; PUSHI 1; HLIST; ELIST; PUSHL 0; LSJELV", "WrongType"),
    ] {
        assert_eq!(finish(&mut launched(dialect, program, &[])), wanted, "{program}");
    }
}

#[test]
fn functions_set_aside_nest_and_outlive_a_collection() {
    let program = "PUSHI 7; PUSHF 0; CLOSURE 1; STOREF; PUSHF 1; STOREF; PUSHS 0; GETF; POP; GETF";
    let mut machine = launched(Five, program, &["garbage"]);
    finish(&mut machine);
    let captured = machine.link(machine.top_value().address());
    assert_eq!(machine.heap_value(captured), Value::new(7, Type::Int));
    assert_eq!(finish(&mut launched(Five, "GETF", &[])), "NothingSetAside");
    assert_eq!(finish(&mut launched(Five, "PUSHF 0; STOREF; JUMP 1", &[])), "StackOverflow");
}

#[test]
fn dates_go_to_text_and_back() {
    let strings = ["2021-02-30 14", "y-M-d H", "EEEE d"];
    let outcome = |rest: &str| finish(&mut launched(Five, &format!("PUSHS 0; PUSHS 1; GDATE 1; {rest}"), &strings));
    assert_eq!(outcome("TUPLE"), "[ 2021, 3, 2, 14, 0, 0, 0, 2, 61 ]");
    assert_eq!(outcome("PUSHS 2; PDATE 1"), "\"Tuesday 2\"");
    assert_eq!(outcome("PDATE 0; PUSHI 0; PUSHI 19; SUBSTR 1"), "\"Tue Mar 02 14:00:00\"");
    assert_eq!(outcome("PUSHI 5; PDATE 0"), "WrongType");
}

#[test]
fn the_machine_waits_for_the_tape_and_a_replay_does_not() {
    let mut machine = launched(Five, "PUSHI 1; WRITE; SLIST; READLN; HLIST; GDATE 0; CLIST; ELIST", &[]);
    let start = machine.snapshot();
    machine.run(u64::MAX);
    assert_eq!(machine.written(), Some(Value::new(1, Type::Int)));
    machine.run(u64::MAX);
    let waiting = machine.clops();
    machine.step();
    assert_eq!((machine.request(), machine.written(), machine.clops()), (Some(Request::Line), None, waiting));
    machine.tape().push_line("Ada");
    while machine.request().is_none() {
        machine.run(u64::MAX);
    }
    assert_eq!(machine.request(), Some(Request::Clock));
    machine.tape().push_time(12);
    assert_eq!(finish(&mut machine), "[ \"Ada\", 12L ]");
    machine.restore(&start);
    assert_eq!(finish(&mut machine), "[ \"Ada\", 12L ]");
    machine.restore(&start);
    machine.set_tape(tape::Tape::default());
    machine.tape().push_end_of_input();
    assert_eq!(finish(&mut machine), "EndOfInput");
}

#[test]
fn every_style_and_type_can_be_written_in_dialect_5() {
    for style in PrintStyle::ALL {
        let print = Instruction::new(Operation::Print, style as i64).in_dialect(Five);
        assert_eq!(Instruction::from_written(Operation::Print, print.written_operand(), Five), Some(print));
    }
    assert_eq!(Instruction::new(Operation::PushType, Type::Json.code()).in_dialect(Five).written_operand(), 9);
    assert_eq!(Instruction::from_written(Operation::PushType, 9, Four), None);
}
