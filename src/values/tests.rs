use fastrand::Rng;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{ValueTree, indent, shorten, shorten_all, shorten_change};
use crate::compiler::GlobalId;
use crate::machine::Value;
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::cases;

/// The session that `program` leaves, and the values of its globals after `ans`.
fn globals(program: &str) -> (Session, Vec<Value>) {
    let mut session = Session::new(&Settings { files: false, ..Settings::default() }).unwrap();
    let mut errors = Errors::default();
    session.run_program(&Script::new("test.cl", program), &mut errors);
    assert!(errors.0.is_empty(), "{program}: {:?}", errors.0);
    let count = session.machine().global_words() as u32 / 2;
    let values = (1..count).map(|id| session.machine().stack_value(Session::global_address(GlobalId(id)))).collect();
    (session, values)
}

const RANGE: &str = "upto(n,L): n==0? L: upto(n-1,[n|L]);";

fn text(expression: &str, width: usize) -> String {
    let (session, values) = globals(&format!("{RANGE} x={expression};"));
    session.value_text(values[0], width)
}

fn change(old: &str, new: &str, width: usize) -> String {
    let (session, values) = globals(&format!("{RANGE} x={old}; y={new};"));
    let (old, new) = session.value_change(values[0], values[1], &FxHashMap::default(), width);
    let (old, new) = shorten_change(&old, &new, width);
    format!("{old} → {new}")
}

#[test]
fn a_cut_says_what_it_hides() {
    let ada = r#"{"name": "Ada", "dept": "eng", "salary": 120}"#;
    assert_eq!(text(&format!("[{ada}]"), 20), r#"[{"name": "Ada", …}]"#);
    assert_eq!(text(&format!("[{ada},{ada},{ada},{ada}]"), 14), "[{…}, …3 more]");
    assert_eq!(text("upto(30,[])", 24), "[1, 2, 3, 4, …26 more]");
    assert_eq!(text("upto(30,[])", 10), "[…30 more]");
    assert_eq!(text("upto(30,[])", 9), "[…]");
    assert_eq!(text("upto(100000,[])", 24), "[1, 2, 3, …5,000+ more]");
    assert_eq!(text(r#""the quick brown fox jumps over the dog""#, 30), r#""the quick brown …" (38 chars)"#);
    assert_eq!(text(r#""日本語日本語""#, 8), r#""日本…""#);
    assert_eq!(text("1.0/3", 6), "0.333…");
    assert_eq!(text("123456789", 6), "…");
}

#[test]
fn a_json_shows_its_keys_before_what_is_deep_inside() {
    let leaf = r#"{"key": 1, "left": null, "right": null}"#;
    let tree = format!(r#"{{"key": 5, "left": {leaf}, "right": {leaf}}}"#);
    assert_eq!(text(&tree, 38), r#"{"key": 5, "left": {…}, "right": {…}}"#);
}

#[test]
fn cycles_are_marked_and_sharing_is_not() {
    let (session, values) = globals(&format!("{RANGE} a=[1,2]; a[1]=a; b=[1]; c=[b,b]; d=upto(40,[]); d=d+d;"));
    let texts: Vec<String> = values.iter().map(|value| session.value_text(*value, 20)).collect();
    assert_eq!(texts, ["[1, ...]", "[1]", "[[1], [1]]", "[1, 2, 3, …endless]"]);
}

#[test]
fn a_lambda_is_cut_with_its_brackets_closed() {
    assert_eq!(shorten(&ValueTree::function("lambda x: f(g(x, \")\"), 1)"), 18), "lambda x: f(g(…))");
}

#[test]
fn arguments_share_a_width() {
    let long = ValueTree::list((1..=30).map(ValueTree::int));
    let texts = shorten_all(&[long.clone(), ValueTree::int(7), long], 40);
    assert_eq!(texts, ["[1, 2, 3, …27 more]", "7", "[1, 2, …28 more]"]);
}

#[test]
fn a_change_is_cut_around_its_difference() {
    let eight = "[10,20,30,40,50,60,70,80]";
    assert_eq!(change(eight, &format!("{eight}+[1]"), 26), "[…8 more] → […8 more, 1]");
    assert_eq!(change(eight, "[10,20,30,40,50,60,70,0]", 37), "[…6 more, 70, 80] → […6 more, 70, 0]");
    let stock = |milk: u8| format!(r#"{{"tea": 3, "jam": 5, "bread": 2, "milk": {milk}}}"#);
    assert_eq!(change(&stock(9), &stock(8), 32), r#"{…, "milk": 9} → {…, "milk": 8}"#);
    assert_eq!(change("upto(9000,[])", "upto(9001,[])", 40), "[…9,000 more] → […9,000 more, 9001]");
    assert_eq!(change("upto(50000,[])", "upto(50001,[])", 44), "[…5,000+ more] → […5,000+ more] (changed?)");
    assert_eq!(change("[[[[[[[[[1]]]]]]]]]", "[[[[[[[[[2]]]]]]]]]", 20), "[…] → […] (changed)");
}

#[test]
fn the_old_value_is_read_through_what_was_overwritten() {
    let (session, values) = globals("x=[1,2,3];");
    let second = session.machine().link(values[0].address());
    let old_words = FxHashMap::from_iter([(second.offset(-2), 0)]);
    let (old, new) = session.value_change(values[0], values[0], &old_words, 40);
    assert_eq!(shorten_change(&old, &new, 40), ("[1, 2]".to_owned(), "[1, 2, 3]".to_owned()));
}

#[test]
fn what_does_not_fit_on_a_line_is_indented() {
    let marks = ValueTree::list((21..=30).map(ValueTree::int));
    let flags = ValueTree::list([ValueTree::bool(true), ValueTree::null()]);
    let tree = ValueTree::json([("name", ValueTree::string("Ada")), ("marks", marks), ("flags", flags)]);
    let expected = r#"{
  "name": "Ada",
  "marks": [
    21, 22, 23, 24, 25, 26,
    27, 28, 29, 30
  ],
  "flags": [true, null]
}"#;
    assert_eq!(indent(&tree, 28).join("\n"), expected);
}

/// The text of a random value. Choice number `twist` is made differently, which gives a value that is nearly the same.
struct Literals {
    random: Rng,
    twist: Option<usize>,
    choices: usize,
}

impl Literals {
    fn choose(&mut self, count: usize) -> usize {
        self.choices += 1;
        (self.random.usize(..count) + usize::from(self.twist == Some(self.choices))) % count
    }

    fn value(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 3 } else { 6 }) {
            0 => ["0", "7", "-12", "1234567890", "1234567891"][self.choose(5)].to_owned(),
            1 => ["null", "true", "'['", "'\\''", "0.123456789", "0.123456788", "int"][self.choose(7)].to_owned(),
            2 => {
                let pieces = ["a", "some words ", "]", "{", "\\\"", "\\\\", "\\n", "語", "…", "\\u001b"];
                let length = self.random.usize(..8);
                format!("\"{}\"", (0..length).map(|_| pieces[self.choose(pieces.len())]).collect::<String>())
            }
            3 => {
                let field =
                    |index: usize| format!("\"{}{index}\": {}", ["k", "key"][self.choose(2)], self.value(depth - 1));
                let fields: Vec<String> = (0..depth + 1).map(field).collect();
                format!("{{{}}}", fields.join(", "))
            }
            _ => {
                let length = self.random.usize(..12 / depth);
                let mut elements: Vec<String> = (0..length).map(|_| self.value(depth - 1)).collect();
                elements.extend(vec!["1".to_owned(); self.choose(2)]);
                format!("[{}]", elements.join(", "))
            }
        }
    }
}

fn is_balanced(text: &str) -> bool {
    let mut closers: Vec<char> = Vec::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            _ if closers.last() == Some(&character) => _ = closers.pop(),
            _ if matches!(closers.last(), Some('"' | '\'')) => {}
            '"' | '\'' => closers.push(character),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            ']' | '}' => return false,
            _ => {}
        }
    }
    closers.is_empty()
}

#[test]
fn shortened_values_balance_and_different_ones_never_look_the_same() {
    let mut different = 0;
    for seed in 0..cases(250) {
        let mut literals = Literals { random: Rng::with_seed(seed), twist: None, choices: 0 };
        let old = literals.value(3);
        let twist = Some(literals.random.usize(1..=literals.choices.max(1)));
        let new = Literals { random: Rng::with_seed(seed), twist, choices: 0 }.value(3);
        let (session, values) = globals(&format!("x={old}; y={new};"));
        assert_eq!(session.value_text(values[0], old.width()), old, "what fits is whole, and is CalcuList");
        assert!(session.value_tree(values[0], old.width()).is_whole());
        different += u64::from(old != new);
        for width in (1..60).chain([80, 120, 200]) {
            let text = session.value_text(values[0], width);
            assert!(text.width() <= width && is_balanced(&text), "{old} in {width}: {text}");
            assert!(text == old || text.contains('…'), "{old} in {width}: {text}");

            let trees = session.value_change(values[0], values[1], &FxHashMap::default(), width);
            let (before, after) = shorten_change(&trees.0, &trees.1, width);
            let shown = format!("{before} → {after}");
            assert!(is_balanced(&before) && is_balanced(&after), "{old} → {new} in {width}: {shown}");
            assert!(shown.width() <= width.max(12), "{old} → {new} in {width}: {shown}");
            assert!(old == new || before != after, "{old} → {new} in {width}: {shown}");
        }
    }
    assert!(different > 150, "only {different} pairs differed");
}

#[test]
fn the_tails_of_one_list_are_each_counted_right() {
    // With each list, how the text of it and of its fortieth tail ends.
    let lists = [
        ("x=upto(3000,[]);", "…2,997 more]", "…2,958 more]"),
        ("x=upto(5020,[]);", "…5,000+ more]", "…4,978 more]"),
        ("x=upto(3000,[]); x[2000]=#null;", "…2,996 more]", "…2,957 more]"),
        ("x=upto(3000,[]); x[2000]=null;", "…2,997 more]", "…2,958 more]"),
        ("x=upto(900,[]); x=x+x;", "…endless]", "…endless]"),
    ];
    for (program, whole, tail) in lists {
        let (session, values) = globals(&format!("{RANGE} {program} y=x[>39];"));
        for (value, ending) in [(values[0], whole), (values[1], tail), (values[0], whole)] {
            let text = session.value_text(value, 24);
            assert!(text.ends_with(ending), "{program} {text}");
        }
    }
}

#[test]
fn a_count_follows_the_list_as_it_changes() {
    let (mut session, values) = globals(&format!("{RANGE} x=upto(3000,[]);"));
    for (statement, rest) in [("y=0;", "2,997"), ("x=x+[1,2];", "2,999"), ("x[100]=#null;", "2,998")] {
        session.run_program(&Script::new("more.cl", statement), &mut Errors::default());
        assert_eq!(session.value_text(values[0], 24), format!("[1, 2, 3, …{rest} more]"));
    }
}
