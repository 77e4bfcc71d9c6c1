//! `calculist check`: signatures to standard output and problems to standard error, or both as JSON.

use std::io::{self, IsTerminal};

use serde_json::{Value, json};

use super::Verdict;
use super::arguments::Format;
use super::streams::Streams;
use crate::analysis::{Signature, analyse};
use crate::diagnostic::Diagnostic;
use crate::session::{Console, Script, Session, Settings};
use crate::text::{Sources, Span};

/// The version of the JSON's shape.
const FORMAT: u32 = 1;
/// So many one-line definitions take a gigabyte to analyse.
const MOST_STATEMENTS: usize = 200_000;

pub fn check(
    script: &Script,
    denies_warnings: bool,
    format: Format,
    settings: &Settings,
    streams: &mut Streams,
) -> anyhow::Result<Verdict> {
    script.require_at_most(MOST_STATEMENTS, "`check`")?;
    let (session, mut problems) = Session::survey(script, settings)?;
    let findings = analyse(session.program(), &session.machine().code, session.sources());
    let has_failed = !problems.is_empty() || denies_warnings && !findings.warnings.is_empty();
    problems.extend(findings.warnings);
    problems.sort_by_key(|problem| problem.span);
    let sources = session.sources();
    if format == Format::Json {
        let functions: Vec<Value> = findings.signatures.iter().map(|signature| function(signature, sources)).collect();
        let diagnostics: Vec<Value> = problems.iter().map(|problem| diagnostic(problem, sources)).collect();
        streams
            .write(&format!("{:#}\n", json!({ "format": FORMAT, "functions": functions, "diagnostics": diagnostics })));
    } else {
        for signature in &findings.signatures {
            streams.write(&format!("{signature}\n"));
        }
        if problems.is_empty() && io::stderr().is_terminal() {
            streams.notice("No errors or warnings.");
        }
        for problem in problems {
            streams.report(problem, sources);
        }
    }
    Ok(Verdict::failure_if(has_failed))
}

fn placed(mut object: Value, span: Option<Span>, sources: &Sources) -> Value {
    if let Some(span) = span {
        let source = sources.get(span.source);
        object["file"] = json!(source.name);
        for (line, column, offset) in [("line", "column", span.start), ("end_line", "end_column", span.end)] {
            object[line] = json!(source.line_of(offset));
            object[column] = json!(source.column_of(offset));
        }
    }
    object
}

fn function(signature: &Signature, sources: &Sources) -> Value {
    let parameters = signature.parameters.iter().map(|parameter| {
        json!({
            "name": *parameter.name,
            "type": parameter.kind.to_string(),
            "may_change": parameter.may_change,
            "may_share": parameter.may_share,
        })
    });
    let object = json!({
        "name": *signature.name,
        "star": signature.star,
        "signature": signature.to_string(),
        "parameters": parameters.collect::<Vec<_>>(),
        "result": signature.result.to_string(),
    });
    placed(object, Some(signature.span), sources)
}

fn diagnostic(problem: &Diagnostic, sources: &Sources) -> Value {
    let object = json!({
        "severity": problem.severity(),
        "code": problem.code.text(),
        "message": problem.message,
        "notes": problem.notes,
        "help": problem.help,
    });
    placed(object, problem.span, sources)
}
