//! Source text in a pane of a given size.

use ratatui::buffer::Buffer;

use super::*;
use crate::syntax::tokens::tokens;
use crate::tui::snapshot;

/// The rows that are not blank.
fn drawn(text: &str, notes: &Notes, width: u16, height: u16) -> Vec<String> {
    let inner = Rect::new(0, 0, width, height);
    let mut buffer = Buffer::empty(inner);
    let mut canvas = Canvas { buffer: &mut buffer, theme: &Theme::default(), hits: Vec::new(), cursor: None };
    let source = Rc::new(Source::new("test.cl", text.into()));
    TextView::default().draw(&mut canvas, inner, &source, notes, &Marks::default());
    snapshot::text(&buffer).trim_end().lines().map(str::to_owned).collect()
}

#[test]
fn a_long_line_goes_on_further_in() {
    let text = "f(L):\n  L==[]? \"no more\": [first(L[.])|remaining(L[>])]; /* one two three four */";
    let expected = [
        "   1 f(L):",
        "   2   L==[]? \"no more\":",
        "         [first(L[.])",
        "         |remaining(L[>])];",
        "         /* one two three",
        "         four */",
    ];
    assert_eq!(drawn(text, &Notes::default(), 27, 20), expected);
}

#[test]
fn no_width_cuts_a_token_that_fits() {
    let text = "total(items,limit):items==[]||limit<=0?\"a b c\":items[.][\"price\"]*1.25e-3+total(items[>],limit-1);";
    let words = |text: &str| -> Vec<String> {
        tokens(text, 0).filter(|token| !token.is_gap()).map(|token| token.text.to_owned()).collect()
    };
    for width in 16..110 {
        let rows = drawn(text, &Notes::default(), width, 60);
        assert_eq!(rows.iter().flat_map(|row| words(&row[5..])).collect::<Vec<_>>(), words(text), "{rows:#?}");
        for whole in ["==", "||", "<=", "1.25e-3"] {
            assert!(rows.iter().any(|row| row.contains(whole)), "{rows:#?}");
        }
    }
}

#[test]
fn signatures_go_before_code_does() {
    let text = "half(n): n/2;\n^half(1000)+half(2000);\n";
    let mut notes = Notes::default();
    notes.signatures.push((1, "half(n) -> double".to_owned()));
    let wanted = rows_wanted(&Source::new("test.cl", text.into()), &notes, 26);
    assert_eq!(wanted, SourceRows { without_signatures: 3, with_signatures: 4 });
    let code = ["   1 half(n): n/2;", "   2 ^half(1000)+half(", "       2000);"];
    assert_eq!(drawn(text, &notes, 24, 3), code);
    assert_eq!(drawn(text, &notes, 24, 4), [&["     · half(n) -> double"], &code[..]].concat());
}
