//! Seeded random assembly, which breaks the machine's invariants as it likes.

use fastrand::Rng;

use crate::instruction::{OperandKind, Operation};

const LINES: u32 = 30;

/// Most instructions fail at once on a random stack, so these give them something to work on, or to spoil.
const PREPARATIONS: [&str; 12] = [
    "PUSHI 1",
    "PUSHS \"ab\"",
    "SLIST\nPUSHI 1\nHLIST\nPUSHN\nCLIST\nELIST",
    "SJSON\nPUSHS \"ab\"\nPUSHI 2\nNEWFLD\nCJSON\nEJSON",
    "DUPL",
    "LOADGV 1\nDEREF",
    "PUSHI 190\nELIST",
    "PUSHI -1\nEJSON",
    "PUSHD 1e300\nELIST",
    "SLIST\nPUSHI 1\nHLIST\nELIST\nDUPL\nADD",
    "PUSHS \"ab\"\nELIST\nDUPL\nPUSHI 2000000000\nMODVEL",
    "CALL 1",
];

fn instruction(random: &mut Rng) -> String {
    let operation = *random.choice(Operation::ALL).unwrap();
    // These would wait for an answer from outside.
    if matches!(operation, Operation::ReadLine | Operation::GetDate) {
        return "GDATE 1".to_owned();
    }
    let operand = match operation.description().operand {
        OperandKind::None => String::new(),
        // The dialects have different numbers of types.
        OperandKind::Number(..) if operation == Operation::PushType => random.u32(1..=8).to_string(),
        OperandKind::Number(_, most) if random.u32(..10) == 0 => most.to_string(),
        OperandKind::Number(least, most) => random.i64(least.max(-2)..=most.min(3)).to_string(),
        OperandKind::Double => random.choice(["0.5", "NaN", "-1e308"]).unwrap().to_owned(),
        OperandKind::Address => random.u32(1..=LINES).to_string(),
        OperandKind::Text => "\"é\"".to_owned(),
        OperandKind::Counts => format!("{} {}", random.u32(..3), random.u32(..3)),
        OperandKind::Data => return "NEXT".to_owned(),
    };
    format!("{} {operand}", operation.mnemonic())
}

/// Several programs, so that the later ones meet what the earlier have done to MEM.
pub fn random_assembly(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let program = |_| {
        let line = |label: u32| match random.u32(..5) {
            _ if label == 1 && random.bool() => format!("1 START {}\n", random.u32(..3)),
            0..3 => format!("{label} {}\n", random.choice(PREPARATIONS).unwrap()),
            _ => format!("{label} {}\n", instruction(random)),
        };
        let lines: String = (1..=LINES).map(line).collect();
        let [first, second, start] = [(); 3].map(|()| random.choice(PREPARATIONS).unwrap());
        let jump = random.u32(2..=LINES);
        format!("$BEGIN\nINIT 2\nLOADGV 1\n{first}\nMODV\n{second}\n{start}\nJUMP {jump}\n{lines}HALT\n$END\n")
    };
    (0..6).map(program).collect()
}
