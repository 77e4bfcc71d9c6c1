//! Starts the debugger: on the terminal, or with no screen for `--batch` and `--snapshot`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::Outcome;
use super::arguments::{Arguments, ScreenOptions};
use super::streams::Streams;
use crate::debugger::command::Command;
use crate::debugger::document::{Document, cannot};
use crate::debugger::refuse;
use crate::diagnostic::{Code, Diagnostic};
use crate::session::{Console, Settings, reason};
use crate::text::{Sources, write_atomically};
use crate::tui::theme::{Palette, config_folder};
use crate::tui::{App, Headless, Look, snapshot, terminal};

/// A snapshot does not depend on the terminal that asks for it.
pub fn look(options: &ScreenOptions, is_for_terminal: bool) -> Look {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.is_empty());
    let lacks_unicode = locale.is_some_and(|locale| locale.contains('.') && !locale.to_lowercase().contains("utf"));
    Look {
        theme: options.theme.clone(),
        palette: if is_for_terminal { Palette::of_terminal() } else { Palette::Full },
        ascii: options.ascii || is_for_terminal && lacks_unicode,
        mouse: !options.no_mouse,
        config: config_folder(),
    }
}

pub fn has_screen() -> bool {
    io::stdout().is_terminal() && std::env::var("TERM").as_deref() != Ok("dumb")
}

pub fn show(app: &mut App, commands: &[Command]) -> Result<(), Diagnostic> {
    terminal::run(app, commands)
        .map_err(|error| Diagnostic::new(Code::File, format!("cannot use the terminal: {}", reason(&error))))
}

pub fn debug(arguments: &Arguments, settings: &Settings, streams: &mut Streams) -> Outcome {
    let options = &arguments.debugging;
    let commands: Vec<Command> = options.commands.iter().map(|text| Command::parse(text)).collect::<Result<_, _>>()?;
    let is_svg = options.snapshot.as_deref().map(is_svg).transpose()?;
    let document = options.file.as_deref().map(Document::open).transpose()?;
    let is_headless = options.batch || options.snapshot.is_some();
    if !is_headless && !has_screen() {
        let file = options.file.as_ref().map_or("FILE".into(), |file| file.to_string_lossy());
        return Err(refuse("the debugger needs a terminal, and standard output is not one").with_help(format!(
            "`calculist run {file}` runs a program; --batch and --snapshot debug one without a screen"
        )));
    }
    if is_headless && let Some(notice) = document.as_ref().and_then(Document::encoding_notice) {
        streams.notice(&notice);
    }
    let mut app = App::new(document, settings, look(&arguments.screen, !is_headless))?;
    if !is_headless {
        return show(&mut app, &commands).map(|()| false);
    }
    let (width, height) = options.size.unwrap_or((120, 36));
    let mut has_failed = false;
    for command in &commands {
        match app.answer(command, &mut Headless) {
            Ok(text) if options.batch => streams.write(&text),
            // Panes scroll as they would have on a screen.
            Ok(_) => drop(app.render(width, height)),
            Err(refusal) => {
                app.complain(&refusal);
                streams.report(refusal.without_place(), &Sources::default());
                has_failed = true;
            }
        }
        streams.flush();
        if app.wants_to_quit || streams.is_broken() {
            break;
        }
    }
    if let Some(path) = &options.snapshot {
        let buffer = app.render(width, height);
        let text = if is_svg == Some(true) { snapshot::svg(&buffer) } else { snapshot::text(&buffer) };
        if path == Path::new("-") {
            streams.write(&text);
        } else if let Err(error) = write_atomically(path, text.as_bytes()) {
            streams.report(cannot("write", path, &error), &Sources::default());
            has_failed = true;
        }
    }
    Ok(has_failed)
}

/// Other endings are refused, so that a slip cannot write a screen over a program.
fn is_svg(path: &Path) -> Result<bool, Diagnostic> {
    match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Ok(true),
        Some("txt") | None => Ok(false),
        Some(_) => Err(refuse(format!("a snapshot goes to a .svg or .txt file, or to -, not to `{}`", path.display()))),
    }
}
