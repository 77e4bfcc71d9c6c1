//! Says what went wrong in a statement that does not parse, in the language's own words.

use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::tokens::{Token, TokenKind, tokens};
use super::{Grammar, Rule};
use crate::diagnostic::{Code, Diagnostic};
use crate::text::{Span, brief};

/// A statement and the token at which it stopped making sense.
struct Mistake<'t> {
    text: &'t str,
    whole: Span,
    tokens: Vec<Token<'t>>,
    /// The index of that token; the number of tokens if the statement ended too soon.
    at: usize,
    expected: &'t [Rule],
}

pub(super) fn explain(error: &Error<Rule>, text: &str, whole: Span, is_statement: bool) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return Diagnostic::new(Code::TooLarge, "this nests too deeply").at(whole);
    };
    let tokens: Vec<_> =
        tokens(&text[..whole.end as usize], whole.start as usize).filter(|token| !token.is_gap()).collect();
    let at = tokens.partition_point(|token| token.range.end <= whole.start as usize + offset);
    let mistake = Mistake { text, whole, tokens, at, expected: positives };
    mistake
        .stray_character()
        .or_else(|| mistake.later_release())
        .or_else(|| is_statement.then(|| mistake.missing_caret()).flatten())
        .unwrap_or_else(|| mistake.unexpected(is_statement))
}

/// The error for a character that belongs to no token, or `None` if it is plain ASCII.
pub(super) fn stray_character(character: char, span: Span) -> Option<Diagnostic> {
    let (name, meant) = match character {
        '“' | '”' | '„' | '″' | '«' | '»' => ("a curly double quote", Some("\"")),
        '‘' | '’' | '‚' | '′' | '´' | '`' => ("a curly single quote", Some("'")),
        '–' => ("an en dash", Some("-")),
        '—' | '―' => ("an em dash", Some("-")),
        '−' => ("a typographic minus sign", Some("-")),
        '‐' | '‑' | '‒' => ("a typographic hyphen", Some("-")),
        '×' | '∗' => ("a multiplication sign", Some("*")),
        'ˆ' => ("a circumflex accent", Some("^")),
        '≤' => ("a mathematical sign", Some("<=")),
        '≥' => ("a mathematical sign", Some(">=")),
        '≠' => ("a mathematical sign", Some("!=")),
        ' '..='~' => return None,
        _ => ("not part of CalcuList outside strings and comments", None),
    };
    let help = match meant {
        Some(meant) => format!("type `{meant}` instead; word processors swap one for the other"),
        None => "names are made of the letters a to z, digits and `_`".to_owned(),
    };
    let meant = meant.map(|meant| format!(", where `{meant}` is meant")).unwrap_or_default();
    let message = format!("`{character}` (U+{:04X}) is {name}{meant}", character as u32);
    Some(Diagnostic::new(Code::StrayCharacter, message).at(span).with_help(help))
}

/// What to write instead of a keyword of another language.
fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "def" | "fn" | "fun" | "function" => "a function is defined with no keyword, as in `half(n): n/2;`",
        "return" => "there is no `return`: the body of a function is its result, as in `half(n): n/2;`",
        "let" | "var" => "a variable is made by assigning to it, as in `x=1;`",
        "while" | "for" => "there are no loops: a function repeats by calling itself",
        "and" | "or" | "not" => "the logical operators are `&&`, `||` and `!`",
        _ => return None,
    })
}

impl Mistake<'_> {
    fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    fn span_of(&self, index: usize) -> Span {
        let end = self.whole.end as usize;
        Span::new(self.whole.source, self.tokens.get(index).map_or(end..end, |token| token.range.clone()))
    }

    fn stray_character(&self) -> Option<Diagnostic> {
        self.tokens.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Mark).find_map(|(index, token)| {
            let span = self.span_of(index);
            match token.text {
                "\"" | "'" if index <= self.at => {
                    let what = if token.text == "\"" { "string" } else { "char" };
                    let error =
                        Diagnostic::new(Code::BadLiteral, format!("this {what} is not closed on its line")).at(span);
                    let curly = self.tokens[index..].iter().any(|token| matches!(token.text, "”" | "’"));
                    (!curly).then(|| error.with_help(format!("end it with `{}`", token.text)))
                }
                other => stray_character(other.chars().next()?, span),
            }
        })
    }

    fn later_release(&self) -> Option<Diagnostic> {
        let touching = |index: usize, first: &str, second: &str| {
            self.word(index) == first
                && self.word(index + 1) == second
                && self.span_of(index).end == self.span_of(index + 1).start
        };
        let (index, length, what, spelling) = (0..self.tokens.len().min(self.at + 2)).find_map(|index| {
            let after_heading = index > 0 && self.word(index - 1) == ")" && index == self.at;
            if self.word(index) == "\\" {
                Some((index, 1, "`\\(x) -> …`", "write `lambda x: …`"))
            } else if touching(index, "-", ">") {
                Some((index, 2, "`->`", "write `f(x): …`, with a colon"))
            } else if touching(index, "+", "+") && index + 1 >= self.at {
                Some((index, 2, "`++`", "join with `+`, and count up with `x+=1`"))
            } else if self.word(index) == "long" && index > 0 && self.word(index - 1) == "@" {
                Some((index, 1, "`long`", "use `@int` or `@double`: an int that outgrows 32 bits becomes a double"))
            } else if self.word(index) == "|" && after_heading && self.expected.contains(&Rule::defines) {
                Some((index, 1, "a guard", "write `f(x): condition? one: other`"))
            } else {
                None
            }
        })?;
        let message = format!("{what} is the syntax of a later release (4.4 or 5); this is CalcuList 4.1");
        let span = self.span_of(index).to(self.span_of(index + length - 1));
        Some(Diagnostic::new(Code::LaterRelease, message).at(span).with_help(format!("in 4.1, {spelling}")))
    }

    fn missing_caret(&self) -> Option<Diagnostic> {
        let text = &self.text[self.whole.range()];
        Grammar::parse(Rule::lone_expression, text).ok()?;
        let help = match text.strip_prefix("print(").and_then(|rest| rest.strip_suffix(')')) {
            Some(printed) => format!("a query prints: `^{};`", brief(printed, 40)),
            None if matches!(text, "quit" | "exit") => "`halt` ends a program".to_owned(),
            None => format!("to see its value, put `^` before it: `^{};`", brief(text, 40)),
        };
        Some(Diagnostic::new(Code::Syntax, "an expression alone is not a statement").at(self.whole).with_help(help))
    }

    fn unexpected(&self, is_statement: bool) -> Diagnostic {
        let found = match self.word(self.at) {
            "" if is_statement => "the end of the statement".to_owned(),
            "" => "the end".to_owned(),
            word => format!("`{}`", brief(word, 20)),
        };
        let message = format!("expected {}, found {found}", self.expectation(is_statement));
        let starts_line = self.at > 0 && self.at < self.tokens.len() && {
            self.text[self.span_of(self.at - 1).end as usize..self.span_of(self.at).start as usize].contains('\n')
        };
        let could_end = self.expected.contains(&Rule::EOI) && is_statement;
        let starts_query =
            self.word(self.at) == "^" && self.at > 0 && self.span_of(self.at - 1).end < self.span_of(self.at).start;
        if could_end && (starts_line || starts_query) {
            let end = self.span_of(self.at - 1).end;
            let rest = brief(&self.text[self.span_of(self.at).start as usize..self.whole.end as usize], 40);
            return Diagnostic::new(Code::Syntax, message)
                .at(Span { start: end, end, ..self.whole })
                .with_note(format!("`{rest}` is read as part of this statement, and is skipped with it"))
                .with_help("a `;` is probably missing here: every statement ends with one");
        }
        Diagnostic::new(Code::Syntax, message).at(self.span_of(self.at)).with_optional_help(self.usual_cause())
    }

    fn usual_cause(&self) -> Option<String> {
        let expects = |rule: Rule| self.expected.contains(&rule);
        let (found, kind) = (self.word(self.at), self.tokens.get(self.at).map(|token| token.kind));
        let before = self.word(self.at.wrapping_sub(1));
        let cause = if found == ";" && (expects(Rule::close_set) || expects(Rule::close_print)) {
            "a command has no `;` in it, and does one thing: `{! a=1 !} {! b=2 !}`"
        } else if expects(Rule::close_set) && found != "=" {
            "a `!}` is probably missing: a command is written `{! x=1 !}`"
        } else if expects(Rule::close_print) {
            "a `^}` is probably missing: a printing command is written `{^ x ^}`"
        } else if found == "=" && expects(Rule::equality) {
            "to compare, write `==`; to assign inside a function, write `{! x=1 !}`"
        } else if found == "^" && expects(Rule::product) || (before, found) == ("*", "*") {
            "for a power, write `_pow(x,y)`"
        } else if let Some(cure) = [found, before, self.word(0)].into_iter().find_map(foreign_word) {
            cure
        } else if kind == Some(TokenKind::Keyword) && self.expectation(true).contains("a name")
            || self.at == 0 && kind == Some(TokenKind::Keyword)
        {
            return Some(format!("`{found}` is a reserved word, so it cannot be a name"));
        } else if self.tokens.iter().take(self.at + 1).any(|token| token.text == "if") {
            "a choice is written `condition? one: other`"
        } else if found == "//" || before == "//" && self.at <= 1 || found == "#" {
            "a comment is written `/* … */`"
        } else if expects(Rule::colon) && expects(Rule::question) && self.tokens.iter().any(|token| token.text == "?") {
            "every `?` needs its `:`, with a value for when the condition is false"
        } else if matches!(found, "&" | "|") && expects(Rule::and) {
            "the logical operators are `&&` and `||`"
        } else {
            return None;
        };
        Some(cause.to_owned())
    }

    /// What would have fitted, leaving out the marks that fit almost anywhere.
    fn expectation(&self, is_statement: bool) -> String {
        let expects = |rule: Rule| self.expected.contains(&rule);
        if self.at == 0 && is_statement {
            return "a statement: a query `^…`, an assignment, a definition or a `!` command".to_owned();
        }
        let wants_value =
            [Rule::expression, Rule::branch, Rule::operation, Rule::printed, Rule::number].into_iter().any(expects);
        let after_value = expects(Rule::sum);
        let mut words: Vec<&str> = Vec::new();
        words.extend(wants_value.then_some("an expression"));
        for rule in self.expected {
            let word = match rule {
                Rule::close => "`)`",
                Rule::close_square => "`]`",
                Rule::close_curly => "`}`",
                Rule::close_set => "`!}`",
                Rule::close_print => "`^}`",
                Rule::comma => "`,`",
                Rule::colon | Rule::defines => "`:`",
                Rule::EOI if is_statement => "`;`",
                _ if wants_value || after_value => continue,
                Rule::name | Rule::variable | Rule::parameter | Rule::declaration | Rule::assignment => "a name",
                Rule::type_name => "the name of a type",
                Rule::digits => "a number of parameters",
                Rule::string => "a string",
                Rule::assign => "`=`",
                Rule::open => "`(`",
                Rule::close_angle => "`>`",
                Rule::ampersand => "`&`",
                Rule::question => "`?`",
                _ => continue,
            };
            if !words.contains(&word) {
                words.push(word);
            }
        }
        words.extend(after_value.then_some("an operator"));
        match words.split_last() {
            None => "something else".to_owned(),
            Some((only, [])) => (*only).to_owned(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}
