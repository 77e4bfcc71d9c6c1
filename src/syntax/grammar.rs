//! Runs the pest grammar of either dialect, and gives what it matched in one shape.

use std::ops::Range;
use std::sync::LazyLock;

use pest::error::{ErrorVariant, InputLocation};
use pest::{Parser, RuleType};
use rustc_hash::FxHashMap;

use crate::dialect::Dialect;

/// The rules of dialect 5 name those of both, since each rule of 4.1 has a namesake among them.
pub(super) use five::Rule;

mod four {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/shared.pest"]
    #[grammar = "../grammar/dialect4.pest"]
    pub struct GrammarOfFour;
}

mod five {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/shared.pest"]
    #[grammar = "../grammar/dialect5.pest"]
    pub struct GrammarOfFive;
}

/// By the number of the rule of 4.1.
static NAMESAKES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let by_name: FxHashMap<String, Rule> = Rule::all_rules().iter().map(|rule| (format!("{rule:?}"), *rule)).collect();
    let mut namesakes = vec![Rule::EOI; four::Rule::all_rules().len() + 1];
    for rule in four::Rule::all_rules() {
        namesakes[*rule as usize] = by_name[&format!("{rule:?}")];
    }
    namesakes
});

fn namesake(rule: four::Rule) -> Rule {
    NAMESAKES[rule as usize]
}

/// What a text is to be read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ParseGoal {
    Statement,
    Expression,
}

/// What one rule matched.
#[derive(Debug)]
pub(super) struct ParseNode {
    pub rule: Rule,
    /// From its first token to its last, in the whole text.
    pub range: Range<usize>,
    pub children: Vec<ParseNode>,
}

impl ParseNode {
    pub fn all(&self, rule: Rule) -> impl Iterator<Item = &ParseNode> {
        self.children.iter().filter(move |child| child.rule == rule)
    }

    pub fn optional(&self, rule: Rule) -> Option<&ParseNode> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.optional(rule).is_some()
    }

    /// The first child that is a `rule`, which the grammar guarantees.
    pub fn part(&self, rule: Rule) -> &ParseNode {
        self.optional(rule).expect("the grammar has this part")
    }

    /// The last child, which the grammar guarantees.
    pub fn last(&self) -> &ParseNode {
        self.children.last().expect("the grammar has a part here")
    }
}

/// Why a text does not parse.
#[derive(Debug)]
pub(super) enum Stuck {
    /// The furthest byte reached in the whole text, and the rules that would have fitted there.
    At {
        offset: usize,
        expected: Vec<Rule>,
    },
    TooDeep,
}

/// Splits all of `text` into tokens, and gives the rule of each and the byte at which it ends.
pub(super) fn split(dialect: Dialect, text: &str) -> Vec<(Rule, usize)> {
    match dialect {
        Dialect::Four => split_with::<four::GrammarOfFour, _>(four::Rule::tokens, text, namesake),
        Dialect::Five => split_with::<five::GrammarOfFive, _>(Rule::tokens, text, |rule| rule),
    }
}

fn split_with<Grammar: Parser<Own>, Own: RuleType>(
    tokens: Own,
    text: &str,
    namesake: impl Fn(Own) -> Rule,
) -> Vec<(Rule, usize)> {
    let events = Grammar::parse(tokens, text).expect("any text is made of tokens").tokens();
    let end_of_token = |event: pest::Token<'_, Own>| match event {
        pest::Token::End { rule, pos } if rule != tokens => Some((namesake(rule), pos.pos())),
        _ => None,
    };
    events.filter_map(end_of_token).collect()
}

/// Parses the `range` of `text`.
pub(super) fn parse(dialect: Dialect, goal: ParseGoal, text: &str, range: Range<usize>) -> Result<ParseNode, Stuck> {
    match dialect {
        Dialect::Four => {
            let rule = match goal {
                ParseGoal::Statement => four::Rule::statement,
                ParseGoal::Expression => four::Rule::lone_expression,
            };
            parse_with::<four::GrammarOfFour, _>(rule, text, range, namesake)
        }
        Dialect::Five => {
            let rule = match goal {
                ParseGoal::Statement => Rule::statement,
                ParseGoal::Expression => Rule::lone_expression,
            };
            parse_with::<five::GrammarOfFive, _>(rule, text, range, |rule| rule)
        }
    }
}

fn parse_with<Grammar: Parser<Own>, Own: RuleType>(
    rule: Own,
    text: &str,
    range: Range<usize>,
    namesake: impl Fn(Own) -> Rule,
) -> Result<ParseNode, Stuck> {
    let base = range.start;
    let pairs = Grammar::parse(rule, &text[range]).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                Stuck::At { offset: base + offset, expected: positives.into_iter().map(&namesake).collect() }
            }
            ErrorVariant::CustomError { .. } => Stuck::TooDeep,
        }
    })?;
    let mut open: Vec<ParseNode> = Vec::with_capacity(8);
    for event in pairs.tokens() {
        match event {
            pest::Token::Start { rule, pos } => {
                let start = base + pos.pos();
                open.push(ParseNode { rule: namesake(rule), range: start..start, children: Vec::new() });
            }
            pest::Token::End { pos, .. } => {
                let mut node = open.pop().expect("a rule ends after it starts");
                // pest lets a rule end after the space that follows it.
                node.range.end = node.children.last().map_or(base + pos.pos(), |last| last.range.end);
                match open.last_mut() {
                    Some(parent) => parent.children.push(node),
                    None => return Ok(node),
                }
            }
        }
    }
    unreachable!("every goal matches one rule")
}
