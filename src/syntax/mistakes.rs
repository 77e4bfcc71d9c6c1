//! Says what went wrong in a statement that does not parse, in the language's own words.

use super::grammar::{self, ParseGoal, Rule, Stuck};
use super::spelling;
use super::tokens::{Token, TokenKind, tokens_in};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::text::{Span, brief};

/// A statement and the token at which it stopped making sense.
struct Mistake<'t> {
    text: &'t str,
    whole: Span,
    dialect: Dialect,
    /// Otherwise it is a lone expression.
    is_statement: bool,
    tokens: Vec<Token<'t>>,
    /// The index of that token; the number of tokens if the statement ended too soon.
    at: usize,
    expected: Vec<Rule>,
}

pub(super) fn explain(stuck: Stuck, goal: ParseGoal, text: &str, whole: Span, dialect: Dialect) -> Diagnostic {
    let Stuck::At { offset, expected } = stuck else {
        return Diagnostic::new(ErrorCode::TooLarge, "this nests too deeply").at(whole);
    };
    let all = tokens_in(dialect, &text[..whole.end as usize], whole.start as usize);
    let tokens: Vec<Token<'_>> = all.filter(|token| !token.is_gap()).collect();
    let at = tokens.partition_point(|token| token.range.end <= offset);
    let mistake = Mistake { text, whole, dialect, is_statement: goal == ParseGoal::Statement, tokens, at, expected };
    mistake.stray_character().or_else(|| mistake.missing_caret()).unwrap_or_else(|| mistake.unexpected())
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
    Some(Diagnostic::new(ErrorCode::StrayCharacter, message).at(span).with_help(help))
}

/// What to write instead of a keyword of another language.
fn foreign_word(word: &str, dialect: Dialect) -> Option<String> {
    let half = spelling::definition(dialect, "half(n)", "n/2");
    Some(match word {
        "def" | "fn" | "fun" | "function" => format!("a function is defined with no keyword, as in `{half};`"),
        "return" => format!("there is no `return`: the body of a function is its result, as in `{half};`"),
        "let" | "var" => "a variable is made by assigning to it, as in `x=1;`".to_owned(),
        "while" | "for" => "there are no loops: a function repeats by calling itself".to_owned(),
        "and" | "or" | "not" => "the logical operators are `&&`, `||` and `!`".to_owned(),
        _ => return None,
    })
}

impl Mistake<'_> {
    /// The text of a token, or nothing if there is no such token.
    fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    fn found(&self) -> &str {
        self.word(self.at)
    }

    fn before(&self) -> &str {
        self.word(self.at.wrapping_sub(1))
    }

    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    /// Whether `word` stands anywhere up to the mistake.
    fn has_passed(&self, word: &str) -> bool {
        self.tokens.iter().take(self.at + 1).any(|token| token.text == word)
    }

    fn span_of(&self, index: usize) -> Span {
        let end = self.whole.end as usize;
        Span::new(self.whole.source, self.tokens.get(index).map_or(end..end, |token| token.range.clone()))
    }

    fn stray_character(&self) -> Option<Diagnostic> {
        for (index, token) in self.tokens.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Mark) {
            let span = self.span_of(index);
            if let Some(error) = stray_character(token.text.chars().next()?, span) {
                return Some(error);
            }
            let what = match token.text {
                "\"" => "string",
                "'" => "char",
                _ => continue,
            };
            let ends_curly = || self.tokens[index..].iter().any(|token| matches!(token.text, "”" | "’"));
            if index <= self.at && !ends_curly() {
                let error = Diagnostic::new(ErrorCode::BadLiteral, format!("this {what} is not closed on its line"));
                return Some(error.at(span).with_help(format!("end it with `{}`", token.text)));
            }
        }
        None
    }

    fn missing_caret(&self) -> Option<Diagnostic> {
        if !self.is_statement {
            return None;
        }
        grammar::parse(self.dialect, ParseGoal::Expression, self.text, self.whole.range()).ok()?;
        let text = &self.text[self.whole.range()];
        let help = match text.strip_prefix("print(").and_then(|rest| rest.strip_suffix(')')) {
            Some(printed) => format!("a query prints: `^{};`", brief(printed, 40)),
            None if matches!(text, "quit" | "exit") => "`halt` ends a program".to_owned(),
            None => format!("to see its value, put `^` before it: `^{};`", brief(text, 40)),
        };
        Some(
            Diagnostic::new(ErrorCode::Syntax, "an expression alone is not a statement").at(self.whole).with_help(help),
        )
    }

    fn unexpected(&self) -> Diagnostic {
        let found = match self.found() {
            "" if self.is_statement => "the end of the statement".to_owned(),
            "" => "the end".to_owned(),
            word => format!("`{}`", brief(word, 20)),
        };
        let error = Diagnostic::new(ErrorCode::Syntax, format!("expected {}, found {found}", self.expectation()));
        if !self.lacks_semicolon() {
            return error.at(self.span_of(self.at)).with_optional_help(self.usual_cause());
        }
        let end = self.span_of(self.at - 1).end;
        let rest = brief(&self.text[self.span_of(self.at).start as usize..self.whole.end as usize], 40);
        error
            .at(Span { start: end, end, ..self.whole })
            .with_note(format!("`{rest}` is read as part of this statement, and is skipped with it"))
            .with_help("a `;` is probably missing here: every statement ends with one")
    }

    /// Whether the statement could end here, and what follows looks like the start of another.
    fn lacks_semicolon(&self) -> bool {
        if !self.is_statement || !self.expects(Rule::EOI) || self.at == 0 || self.at == self.tokens.len() {
            return false;
        }
        let gap = &self.text[self.tokens[self.at - 1].range.end..self.tokens[self.at].range.start];
        self.found() != "|" && gap.contains('\n') || self.found() == "^" && !gap.is_empty()
    }

    fn usual_cause(&self) -> Option<String> {
        self.cause_in_a_block().or_else(|| self.habit_from_elsewhere()).or_else(|| self.cause_in_a_choice())
    }

    fn cause_in_a_block(&self) -> Option<String> {
        let found = self.found();
        let cause = if found == ";" && (self.expects(Rule::close_set) || self.expects(Rule::close_print)) {
            let two = spelling::commands(self.dialect, &["a=1", "b=2"]);
            return Some(format!("a block has no `;` in it: two commands are written `{two}`"));
        } else if self.expects(Rule::close_set) && found != "=" {
            "a `!}` is probably missing: a command is written `{! x=1 !}`"
        } else if self.expects(Rule::close_print) {
            "a `^}` is probably missing: a printing command is written `{^ x ^}`"
        } else if found == "(" && self.expects(Rule::assign) && self.has_passed("{!") {
            let call = spelling::discard(self.dialect, &format!("{}(…)", self.before()));
            return Some(format!("to call a function and drop its result, write `{{! {call} !}}`"));
        } else if self.before() == "{!" && self.dialect == Dialect::Four && matches!(found, "_" | "[") {
            "to work out a value and drop it, write `{! &f(x) !}`"
        } else if self.before() == "{!" && self.dialect == Dialect::Four && matches!(found, "^" | ">") {
            "a printing command is written `{^ x ^}`"
        } else if matches!(found, "{!" | "{^") && self.expects(Rule::lambda_branch) {
            "a lambda has no commands: pass a function that has them"
        } else {
            return None;
        };
        Some(cause.to_owned())
    }

    fn habit_from_elsewhere(&self) -> Option<String> {
        let found = self.found();
        let before = self.before();
        let is_keyword = self.tokens.get(self.at).is_some_and(|token| token.kind == TokenKind::Keyword);
        let foreign = [found, before, self.word(0)].into_iter().find_map(|word| foreign_word(word, self.dialect));
        let cause = if found == "=" && self.expects(Rule::equality) {
            "to compare, write `==`; to assign inside a function, write `{! x=1 !}`"
        } else if found == "^" && self.expects(Rule::product) || before == "*" && found == "*" {
            "for a power, write `_pow(x,y)`"
        } else if foreign.is_some() {
            return foreign;
        } else if is_keyword && (self.at == 0 || self.expected.iter().any(|rule| self.asks_for_a_name(*rule))) {
            return Some(format!("`{found}` is a reserved word, so it cannot be a name"));
        } else if self.has_passed("if") {
            "a choice is written `condition? one: other`"
        } else if found == "//" || before == "//" && self.at <= 1 || found == "#" {
            "a comment is written `/* … */`"
        } else if self.tokens.len() == 3 && self.word(1) == "+" && self.word(2) == "+" {
            "to count up, write `x+=1`"
        } else if before == "\\" {
            return Some(format!("a lambda is written `{}`", spelling::lambda(self.dialect, "x", "…")));
        } else {
            return None;
        };
        Some(cause.to_owned())
    }

    fn cause_in_a_choice(&self) -> Option<String> {
        let found = self.found();
        let starts_guard = found == "|" && (self.expects(Rule::defines) || !self.expects(Rule::and));
        let cause = if starts_guard && self.dialect == Dialect::Four {
            "guards belong to CalcuList 5; in 4.1, write `f(x): condition? one: other`"
        } else if starts_guard || found == "->" && self.has_passed("|") {
            "guards are the whole body of a function: `f(x) -> | x>0: one | : other`"
        } else if self.expects(Rule::colon) && self.expects(Rule::question) && self.has_passed("?") {
            "every `?` needs its `:`, with a value for when the condition is false"
        } else if matches!(found, "&" | "|") && self.expects(Rule::and) {
            "the logical operators are `&&` and `||`"
        } else {
            return None;
        };
        Some(cause.to_owned())
    }

    fn wants_value(&self) -> bool {
        let values =
            [Rule::expression, Rule::branch, Rule::operation, Rule::printed, Rule::number, Rule::lambda_branch];
        values.into_iter().any(|rule| self.expects(rule))
    }

    /// Whether the expected `rule` stands for a name, and not for the start of a value or of a command.
    fn asks_for_a_name(&self, rule: Rule) -> bool {
        if self.wants_value() || self.expects(Rule::sum) {
            return false;
        }
        match rule {
            Rule::name | Rule::parameter | Rule::declaration => true,
            Rule::variable | Rule::assignment => !(self.dialect == Dialect::Five && self.expects(Rule::discard)),
            _ => false,
        }
    }

    /// What would have fitted, leaving out the marks that fit almost anywhere.
    fn expectation(&self) -> String {
        if self.at == 0 && self.is_statement {
            return "a statement: a query `^…`, an assignment, a definition or a `!` command".to_owned();
        }
        let wants_value = self.wants_value();
        let after_value = self.expects(Rule::sum);
        let defines = format!("`{}`", spelling::defines(self.dialect));
        let mut words: Vec<&str> = Vec::new();
        if wants_value {
            words.push("an expression");
        }
        for rule in &self.expected {
            let word = match rule {
                Rule::close => "`)`",
                Rule::close_square => "`]`",
                Rule::close_curly => "`}`",
                Rule::close_set => "`!}`",
                Rule::close_print => "`^}`",
                Rule::comma => "`,`",
                Rule::colon => "`:`",
                Rule::defines => &defines,
                Rule::EOI if self.is_statement => "`;`",
                _ if wants_value || after_value => continue,
                Rule::discard if self.dialect == Dialect::Five => "a command",
                _ if self.asks_for_a_name(*rule) => "a name",
                Rule::type_name => "the name of a type",
                Rule::digits => "a number of parameters",
                Rule::string => "a string",
                Rule::assign | Rule::equals => "`=`",
                Rule::open => "`(`",
                Rule::hash => "`#`",
                Rule::close_angle if !self.expects(Rule::discard) => "`>`",
                Rule::ampersand => "`&`",
                Rule::question => "`?`",
                _ => continue,
            };
            if !words.contains(&word) {
                words.push(word);
            }
        }
        if after_value {
            words.push("an operator");
        }
        match words.split_last() {
            None => "something else".to_owned(),
            Some((only, [])) => (*only).to_owned(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}
