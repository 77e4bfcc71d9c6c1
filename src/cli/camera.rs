//! `--snapshot`: takes one screen or a series of them, and writes the file.

use std::path::{Path, PathBuf};

use super::arguments::Debugging;
use super::streams::Streams;
use crate::batch::Batch;
use crate::debugger::refuse;
use crate::diagnostic::Diagnostic;
use crate::text::{grouped, write_atomically};
use crate::tui::snapshot::{self, Film};
use crate::workspace::cannot;

/// The columns and rows of a snapshot, unless `--size` gives others.
const USUAL_SIZE: (u16, u16) = (120, 36);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SnapshotFormat {
    Text,
    Picture,
    Animation,
    Slides,
}

impl SnapshotFormat {
    /// Other endings are refused, so that a slip cannot write a screen over a program.
    fn of(path: &Path, is_animated: bool) -> Result<Self, Diagnostic> {
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            Some("svg") if is_animated => Ok(Self::Animation),
            _ if is_animated => Err(refuse(format!("--animate makes a .svg file, not `{}`", path.display()))),
            Some("svg") => Ok(Self::Picture),
            Some("html" | "htm") => Ok(Self::Slides),
            Some("txt") | None => Ok(Self::Text),
            Some(_) => Err(refuse(format!(
                "a snapshot goes to a .svg, .html or .txt file, or to -, not to `{}`",
                path.display()
            ))),
        }
    }
}

pub struct Camera {
    path: PathBuf,
    format: SnapshotFormat,
    width: u16,
    height: u16,
    film: Film,
}

impl Camera {
    pub fn new(path: &Path, options: &Debugging) -> Result<Self, Diagnostic> {
        let format = SnapshotFormat::of(path, options.animate)?;
        let (width, height) = options.size.unwrap_or(USUAL_SIZE);
        Ok(Self { path: path.to_owned(), format, width, height, film: Film::default() })
    }

    /// Whether it takes a screen for each step, and not only the last.
    pub fn is_filming(&self) -> bool {
        matches!(self.format, SnapshotFormat::Animation | SnapshotFormat::Slides)
    }

    pub fn screens(&self) -> usize {
        self.film.screens()
    }

    /// Lets the panes scroll as they would have on a screen.
    pub fn follow(&self, batch: &mut Batch) {
        batch.render(self.width, self.height);
    }

    pub fn take(&mut self, batch: &mut Batch, sentence: String) -> Result<(), Diagnostic> {
        if self.screens() == Film::MOST_SCREENS {
            let most = grouped(Film::MOST_SCREENS as u64);
            return Err(refuse(format!("a snapshot holds at most {most} screens, so the later steps are left out"))
                .with_help("`continue` and `goto` pass many steps in one screen"));
        }
        self.film.add(&batch.render(self.width, self.height), sentence);
        Ok(())
    }

    pub fn write(&self, batch: &mut Batch, streams: &mut Streams) -> Result<(), Diagnostic> {
        let text = match self.format {
            SnapshotFormat::Text => snapshot::text(&batch.render(self.width, self.height)),
            SnapshotFormat::Picture => snapshot::svg(&batch.render(self.width, self.height)),
            SnapshotFormat::Animation => snapshot::animation(&self.film),
            SnapshotFormat::Slides => {
                snapshot::slides(&self.film, &self.path.file_stem().unwrap_or_default().to_string_lossy())
            }
        };
        if self.path == Path::new("-") {
            streams.write(&text);
            return Ok(());
        }
        write_atomically(&self.path, text.as_bytes()).map_err(|error| cannot("write", &self.path, &error))
    }
}
