//! Reads a `.clm` file into programs of lines. What the mnemonics do is the assembler's business.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::tree::Name;
use super::{Parsed, literal, mistakes};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::Operation;
use crate::text::{SourceId, Sources, Span};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/assembly.pest"]
struct AssemblyGrammar;

/// The lines between a `$BEGIN` and its `$END`.
#[derive(Clone, Debug)]
pub struct AssemblyProgram {
    pub lines: Vec<AssemblyLine>,
    /// Those of the first lines that could not be read.
    pub mistakes: Vec<Diagnostic>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct AssemblyLine {
    pub label: Option<Name>,
    pub mnemonic: Name,
    pub operands: Vec<WrittenOperand>,
    /// The mnemonic and its operands.
    pub span: Span,
    pub dialect: Dialect,
}

#[derive(Clone, Debug)]
pub enum WrittenOperand {
    Number(Name),
    Text(String),
}

impl AssemblyLine {
    pub fn operation(&self) -> Option<Operation> {
        self.renamed_operation().or_else(|| Operation::from_mnemonic(&self.mnemonic.text))
    }

    /// The two instructions that release 5 spells in its own way.
    fn renamed_operation(&self) -> Option<Operation> {
        let is = |mnemonic: &str| self.mnemonic.text.eq_ignore_ascii_case(mnemonic);
        if is("LOADPAR") {
            Some(Operation::LoadArgument)
        } else if is("CALL") && self.operands.is_empty() {
            Some(Operation::CallValue)
        } else {
            None
        }
    }

    /// Whether 4.1 lacks the instruction, or this spelling of it.
    pub fn needs_dialect_five(&self) -> bool {
        self.renamed_operation().is_some() || self.operation().is_some_and(|known| known.dialect() == Dialect::Five)
    }
}

enum AssemblyLineKind {
    Blank,
    Begin,
    End,
    /// `$DIALECT`, which holds for the lines after it.
    Directive(Dialect),
    Instruction(AssemblyLine),
}

/// Each program of the file, or what is wrong with its `$BEGIN` and `$END`.
///
/// Unless a dialect is `chosen`, the file is in dialect 5 if any line needs that.
pub fn programs(sources: &Sources, source: SourceId, chosen: Option<Dialect>) -> Vec<Parsed<AssemblyProgram>> {
    let file = sources.get(source);
    let spans = (1..=file.line_count()).map(|number| Span::new(source, file.line_range(number)));
    let lines: Vec<(Parsed<AssemblyLineKind>, Span)> =
        spans.map(|span| (read_line(sources.text(span), span), span)).collect();
    let needs_five = lines
        .iter()
        .any(|(kind, _)| matches!(kind, Ok(AssemblyLineKind::Instruction(line)) if line.needs_dialect_five()));
    let mut dialect = chosen.unwrap_or(if needs_five { Dialect::Five } else { Dialect::Four });

    let mistake = |message: &str, span: Span| Diagnostic::new(ErrorCode::Assembly, message).at(span);
    let unended = |program: AssemblyProgram| Err(mistake("this program has no `$END`", program.span));
    let mut done = Vec::new();
    let mut open: Option<AssemblyProgram> = None;
    let mut outside_reported = false;
    for (kind, span) in lines {
        match (kind, &mut open) {
            (Ok(AssemblyLineKind::Blank), _) => {}
            (Ok(AssemblyLineKind::Directive(named)), _) => dialect = named,
            (Ok(AssemblyLineKind::Begin), _) => {
                done.extend(open.take().map(unended));
                open = Some(AssemblyProgram { lines: Vec::new(), mistakes: Vec::new(), span });
                outside_reported = false;
            }
            (Ok(AssemblyLineKind::End), Some(program)) => {
                program.span = program.span.to(span);
                done.extend(open.take().map(Ok));
            }
            (Ok(AssemblyLineKind::Instruction(line)), Some(program)) => {
                program.lines.push(AssemblyLine { dialect, ..line })
            }
            (Err(error), Some(program)) if program.mistakes.len() < Diagnostic::ENOUGH => program.mistakes.push(error),
            (Err(_), Some(_)) => {}
            (_, None) if outside_reported => {}
            (kind, None) => {
                outside_reported = true;
                let outside = mistake("this is outside any program", span).with_help("a program starts with `$BEGIN`");
                done.push(Err(kind.err().unwrap_or(outside)));
            }
        }
    }
    done.extend(open.map(unended));
    done
}

/// The bytes from `start` to `end` of `line`.
fn within(line: Span, start: usize, end: usize) -> Span {
    Span::new(line.source, line.start as usize + start..line.start as usize + end)
}

fn read_line(text: &str, line: Span) -> Parsed<AssemblyLineKind> {
    let mut pairs = AssemblyGrammar::parse(Rule::line, text.trim_end_matches('\u{1a}')).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let found = text[offset..].chars().next().unwrap_or(' ');
        let span = within(line, offset, text.ceil_char_boundary(offset + 1));
        mistakes::stray_character(found, span).unwrap_or_else(|| {
            Diagnostic::new(ErrorCode::Assembly, "expected an optional label, a mnemonic and its operand")
                .at(span)
                .with_help("a line looks like `10 JUMPZ 20 / comment`")
        })
    })?;
    let Some(pair) = pairs.next() else { return Ok(AssemblyLineKind::Blank) };
    Ok(match pair.as_rule() {
        Rule::begin => AssemblyLineKind::Begin,
        Rule::end => AssemblyLineKind::End,
        Rule::directive => AssemblyLineKind::Directive(pair.into_inner().as_str().parse().unwrap_or_default()),
        Rule::instruction => AssemblyLineKind::Instruction(instruction(pair, line)?),
        _ => AssemblyLineKind::Blank,
    })
}

fn instruction(pair: Pair<'_, Rule>, line: Span) -> Parsed<AssemblyLine> {
    let name = |pair: &Pair<'_, Rule>| Name {
        text: pair.as_str().into(),
        span: within(line, pair.as_span().start(), pair.as_span().end()),
    };
    let whole = name(&pair);
    let mut read =
        AssemblyLine { label: None, span: whole.span, mnemonic: whole, operands: Vec::new(), dialect: Dialect::Four };
    for part in pair.into_inner() {
        let word = name(&part);
        match part.as_rule() {
            Rule::label => read.label = Some(word),
            Rule::mnemonic => {
                read.span.start = word.span.start;
                read.mnemonic = word;
            }
            Rule::string => read.operands.push(WrittenOperand::Text(literal::string(&word.text, word.span)?)),
            _ => read.operands.push(WrittenOperand::Number(word)),
        }
    }
    Ok(read)
}
