//! Reads a `.clm` file into programs of lines. What the mnemonics mean is the assembler's business.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::tree::Name;
use super::{literal, mistakes};
use crate::diagnostic::{Code, Diagnostic};
use crate::text::{SourceId, Sources, Span};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/assembly.pest"]
struct Grammar;

/// The lines between a `$BEGIN` and its `$END`.
#[derive(Clone, Debug)]
pub struct Program {
    pub lines: Vec<Line>,
    /// Those of the first lines that could not be read.
    pub mistakes: Vec<Diagnostic>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub label: Option<Name>,
    pub mnemonic: Name,
    pub operands: Vec<Operand>,
    /// The mnemonic and its operands.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Number(Name),
    Text(String),
}

enum Content {
    Begin,
    End,
    Instruction(Line),
}

/// Each program of the file, or what is wrong with its `$BEGIN` and `$END`.
pub fn programs(sources: &Sources, source: SourceId) -> Vec<Result<Program, Diagnostic>> {
    let file = sources.get(source);
    let mistake = |message: &str, span: Span| Diagnostic::new(Code::Assembly, message).at(span);
    let unended = |span: Span| Err(mistake("this program has no `$END`", span));
    let mut done = Vec::new();
    let mut open: Option<Program> = None;
    let mut outside_reported = false;
    for number in 1..=file.line_count() {
        let span = Span::new(source, file.line_range(number));
        match (content(file.line(number), span), &mut open) {
            (Ok(None), _) => {}
            (Ok(Some(Content::Begin)), _) => {
                let begun = Program { lines: Vec::new(), mistakes: Vec::new(), span };
                done.extend(open.replace(begun).map(|program| unended(program.span)));
                outside_reported = false;
            }
            (Ok(Some(Content::End)), Some(_)) => {
                done.extend(open.take().map(|program| Ok(Program { span: program.span.to(span), ..program })));
            }
            (Ok(Some(Content::Instruction(line))), Some(program)) => program.lines.push(line),
            (Err(error), Some(program)) => {
                program.mistakes.extend((program.mistakes.len() < Diagnostic::ENOUGH).then_some(error))
            }
            (_, None) if outside_reported => {}
            (outcome, None) => {
                outside_reported = true;
                let outside =
                    || mistake("this is outside any program", span).with_help("a program starts with `$BEGIN`");
                done.push(Err(outcome.err().unwrap_or_else(outside)));
            }
        }
    }
    done.extend(open.map(|program| unended(program.span)));
    done
}

fn content(text: &str, line: Span) -> Result<Option<Content>, Diagnostic> {
    let within =
        |start: usize, end: usize| Span::new(line.source, line.start as usize + start..line.start as usize + end);
    let mut pairs = Grammar::parse(Rule::line, text.trim_end_matches('\u{1a}')).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let found = text[offset..].chars().next().unwrap_or(' ');
        let span = within(offset, text.ceil_char_boundary(offset + 1));
        mistakes::stray_character(found, span).unwrap_or_else(|| {
            Diagnostic::new(Code::Assembly, "expected an optional label, a mnemonic and its operand")
                .at(span)
                .with_help("a line looks like `10 JUMPZ 20 / comment`")
        })
    })?;
    let name = |pair: &Pair<'_, Rule>| Name {
        text: pair.as_str().into(),
        span: within(pair.as_span().start(), pair.as_span().end()),
    };
    let Some(pair) = pairs.next() else { return Ok(None) };
    Ok(match pair.as_rule() {
        Rule::begin => Some(Content::Begin),
        Rule::end => Some(Content::End),
        Rule::instruction => {
            let whole = name(&pair);
            let mut parts = Line { label: None, span: whole.span, mnemonic: whole, operands: Vec::new() };
            for part in pair.into_inner() {
                let word = name(&part);
                match part.as_rule() {
                    Rule::label => parts.label = Some(word),
                    Rule::mnemonic => (parts.span.start, parts.mnemonic) = (word.span.start, word),
                    Rule::string => parts.operands.push(Operand::Text(literal::string(&word.text, word.span)?)),
                    _ => parts.operands.push(Operand::Number(word)),
                }
            }
            Some(Content::Instruction(parts))
        }
        _ => None,
    })
}
