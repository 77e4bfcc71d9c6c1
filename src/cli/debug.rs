//! Starts the debugger: on the terminal, or with no screen for `--batch` and `--snapshot`.

use std::path::Path;

use super::Verdict;
use super::arguments::{Arguments, Debugging};
use super::environment::{has_screen, look_for_snapshot, look_for_terminal};
use super::streams::Streams;
use crate::batch::Batch;
use crate::command::Command;
use crate::debugger::refuse;
use crate::diagnostic::Diagnostic;
use crate::session::{Console, Settings};
use crate::text::{Sources, write_atomically};
use crate::tui::{App, snapshot, terminal};
use crate::workspace::{Document, cannot};

/// The columns and rows of a snapshot, unless `--size` gives others.
const USUAL_SIZE: (u16, u16) = (120, 36);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SnapshotFormat {
    Text,
    Svg,
}

impl SnapshotFormat {
    /// Other endings are refused, so that a slip cannot write a screen over a program.
    fn of(path: &Path) -> Result<Self, Diagnostic> {
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            Some("svg") => Ok(Self::Svg),
            Some("txt") | None => Ok(Self::Text),
            Some(_) => {
                Err(refuse(format!("a snapshot goes to a .svg or .txt file, or to -, not to `{}`", path.display())))
            }
        }
    }
}

pub fn debug(arguments: &Arguments, settings: &Settings, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let options = &arguments.debugging;
    let commands: Vec<Command> = options.commands.iter().map(|text| Command::parse(text)).collect::<Result<_, _>>()?;
    let format = options.snapshot.as_deref().map(SnapshotFormat::of).transpose()?;
    let document = options.file.as_deref().map(Document::open).transpose()?;
    if options.batch || options.snapshot.is_some() {
        if let Some(notice) = document.as_ref().and_then(Document::encoding_notice) {
            streams.notice(&notice);
        }
        let mut batch = Batch::new(document, settings, look_for_snapshot(&arguments.screen))?;
        let mut verdict = answer_all(&mut batch, &commands, options, streams);
        if let Some((path, format)) = options.snapshot.as_deref().zip(format) {
            let (width, height) = options.size.unwrap_or(USUAL_SIZE);
            let buffer = batch.render(width, height);
            let text = match format {
                SnapshotFormat::Text => snapshot::text(&buffer),
                SnapshotFormat::Svg => snapshot::svg(&buffer),
            };
            if path == Path::new("-") {
                streams.write(&text);
            } else if let Err(error) = write_atomically(path, text.as_bytes()) {
                streams.report(cannot("write", path, &error), &Sources::default());
                verdict = Verdict::Failure;
            }
        }
        return Ok(verdict);
    }
    if !has_screen() {
        let file = options.file.as_ref().map_or("FILE".into(), |file| file.to_string_lossy());
        let help = format!("`calculist run {file}` runs a program; --batch and --snapshot debug one without a screen");
        return Err(refuse("the debugger needs a terminal, and standard output is not one").with_help(help).into());
    }
    let mut app = App::new(document, settings, look_for_terminal(&arguments.screen))?;
    terminal::run(&mut app, &commands)?;
    Ok(Verdict::Success)
}

fn answer_all(batch: &mut Batch, commands: &[Command], options: &Debugging, streams: &mut Streams) -> Verdict {
    let (width, height) = options.size.unwrap_or(USUAL_SIZE);
    let mut verdict = Verdict::Success;
    for command in commands {
        let answer = batch.answer(command);
        if options.batch {
            streams.write(&answer.text);
        }
        if options.snapshot.is_some() {
            // Panes scroll as they would have on a screen.
            batch.render(width, height);
        }
        if let Some(refusal) = answer.refusal {
            streams.report(refusal.without_place(), &Sources::default());
            verdict = Verdict::Failure;
        }
        streams.flush();
        if answer.quits || streams.is_broken() {
            break;
        }
    }
    verdict
}
