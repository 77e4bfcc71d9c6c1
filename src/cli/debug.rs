//! Starts the debugger: on the terminal, or with no screen for `--batch` and `--snapshot`.

use super::Verdict;
use super::arguments::CommandLine;
use super::camera::Camera;
use super::environment::{has_screen, look_for_snapshot, look_for_terminal};
use super::streams::Streams;
use super::unattended::Unattended;
use crate::batch::Batch;
use crate::command::Command;
use crate::debugger::refuse;
use crate::session::{Console, Settings};
use crate::text::guard_screen_from_devices;
use crate::tui::{App, terminal};
use crate::workspace::Document;

pub fn debug(arguments: &CommandLine, settings: &Settings, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let options = &arguments.debugging;
    let commands: Vec<Command> = options.commands.iter().map(|text| Command::parse(text)).collect::<Result<_, _>>()?;
    let camera = options.snapshot.as_deref().map(|path| Camera::new(path, options)).transpose()?;
    let document = options.file.as_deref().map(Document::open).transpose()?;
    if options.batch || camera.is_some() {
        if let Some(notice) = document.as_ref().and_then(Document::encoding_notice) {
            streams.notice(&notice);
        }
        let batch = Batch::new(document, settings, look_for_snapshot(&arguments.screen))?;
        return Ok(Unattended::new(batch, camera, options.batch, streams).run(&commands));
    }
    if !has_screen() {
        let file = options.file.as_ref().map_or("FILE".into(), |file| file.to_string_lossy());
        let help = format!("`calculist run {file}` runs a program; --batch and --snapshot debug one without a screen");
        return Err(refuse("the debugger needs a terminal, and standard output is not one").with_help(help).into());
    }
    let look = look_for_terminal(&arguments.screen);
    guard_screen_from_devices();
    let mut app = App::new(document, settings, look)?;
    terminal::run(&mut app, &commands)?;
    Ok(Verdict::Success)
}
