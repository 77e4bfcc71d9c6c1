//! The line at the bottom that takes a command or statements, with history and completion.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Position, Rect};
use tui_textarea::{CursorMove, TextArea};
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::keys::{control, for_text_area};
use super::theme::THEMES;
use crate::command::{Pane, table};
use crate::present::Tone;
use crate::session::complete;
use crate::text::visible;
use crate::workspace::examples::EXAMPLES;

#[derive(Debug)]
pub struct Prompt {
    /// `:` for a command, `>` for statements, `/` for a filter, `<` for the program's input.
    pub sign: char,
    area: TextArea<'static>,
    /// How far back in the history the text is from, and what had been typed before going back.
    recalled: usize,
    draft: String,
    /// What the last Tab could not choose between.
    choices: Vec<String>,
}

impl Prompt {
    pub fn new(sign: char, text: &str) -> Self {
        let mut prompt =
            Self { sign, area: TextArea::default(), recalled: 0, draft: String::new(), choices: Vec::new() };
        prompt.insert(text);
        prompt
    }

    pub fn for_input() -> Self {
        Self::new('<', "")
    }

    pub fn is_for_input(&self) -> bool {
        self.sign == '<'
    }

    pub fn text(&self) -> &str {
        &self.area.lines()[0]
    }

    /// As a command, with its sign.
    pub fn line(&self) -> String {
        format!("{}{}", self.sign, self.text())
    }

    pub fn insert(&mut self, text: &str) {
        self.area.insert_str(text.replace(['\r', '\n'], " "));
    }

    fn before_cursor(&self) -> String {
        self.text().chars().take(self.area.cursor().1).collect()
    }

    /// Takes any key but Enter and Esc. `history` holds earlier [`Prompt::line`]s.
    pub fn key(&mut self, key: KeyEvent, history: &[String], names: impl FnOnce() -> Vec<String>) {
        self.choices.clear();
        match key.code {
            KeyCode::Up => self.recall(history, 1),
            KeyCode::Down => self.recall(history, -1),
            KeyCode::Tab if self.is_for_input() => self.insert("\t"),
            KeyCode::Tab => self.complete(names()),
            _ if control(key) == Some('u') => {
                self.area.delete_line_by_head();
            }
            _ => {
                self.area.input(for_text_area(key));
                if self.area.lines().len() > 1 {
                    self.area.undo();
                }
            }
        }
    }

    fn recall(&mut self, history: &[String], back: isize) {
        let earlier: Vec<&str> = history.iter().rev().filter_map(|line| line.strip_prefix(self.sign)).collect();
        if self.recalled == 0 {
            self.draft = self.text().to_owned();
        }
        self.recalled = self.recalled.saturating_add_signed(back).min(earlier.len());
        let text = self.recalled.checked_sub(1).map_or(self.draft.as_str(), |index| earlier[index]);
        self.area = TextArea::from([text]);
        self.area.move_cursor(CursorMove::End);
    }

    fn complete(&mut self, names: Vec<String>) {
        let typed = self.before_cursor();
        let words: Vec<&str> = typed.split(' ').collect();
        let among = |all: Vec<String>| {
            let word = words[words.len() - 1];
            (typed.len() - word.len(), all.into_iter().filter(|choice| choice.starts_with(word)).collect())
        };
        let (start, choices): (usize, Vec<String>) = match words.as_slice() {
            _ if self.sign == '>' => complete(&typed, names),
            [_] | ["back", _] => {
                among(table::entries().map(|entry| entry.name).chain(["back"]).map(|name| format!("{name} ")).collect())
            }
            ["layout", _] => among(vec!["program".to_owned(), "machine".to_owned()]),
            ["focus" | "zoom" | "view" | "show" | "hide", _] => {
                among(Pane::ALL.map(|pane| pane.name().to_lowercase()).into())
            }
            ["theme", _] => among(THEMES.iter().map(|(name, _)| (*name).to_owned()).collect()),
            ["example", _] => among(EXAMPLES.iter().map(|example| example.name().to_owned()).collect()),
            ["open" | "save", path] => among(files_near(path)),
            _ => complete(&typed, names),
        };
        let shared = shared_start(&choices);
        self.area.insert_str(shared.get(typed.len() - start..).unwrap_or_default());
        if choices.len() > 1 {
            self.choices = choices;
        }
    }

    /// What could be typed.
    pub fn hint(&self) -> String {
        if !self.choices.is_empty() {
            return self.choices.iter().take(40).map(|choice| choice.trim()).collect::<Vec<_>>().join("  ");
        }
        let word = self.text().trim_start_matches("back ").split(' ').next().unwrap_or_default();
        match (self.sign, table::named(word)) {
            ('>', _) => "Statements join the program, as in `^1+2;`. Tab completes, ↑ recalls, Esc cancels.".to_owned(),
            ('<', _) => "Enter gives it the line, Ctrl-D ends the input, Esc leaves it waiting.".to_owned(),
            ('/', _) => "Type part of a call or of its result. Enter keeps the filter, and Esc drops it.".to_owned(),
            (_, Some(entry)) => entry.summary(),
            (_, None) => "Type a command. Tab completes, ↑ recalls, Esc cancels.".to_owned(),
        }
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>, line: Rect) {
        canvas.tint(line, canvas.theme.bar);
        let rest = canvas.text(line, &format!(" {} ", self.sign), canvas.theme.key);
        let typed = self.before_cursor();
        let room = usize::from(rest.width) - 2;
        let mut start = typed.char_indices().rev().nth(room).map_or(0, |(offset, _)| offset);
        while visible(&typed[start..]).width() > room {
            start = typed.ceil_char_boundary(start + 1);
        }
        canvas.toned(rest, &self.text()[start..], Tone::Plain);
        canvas.cursor = Some(Position::new(rest.x + visible(&typed[start..]).width() as u16, rest.y));
    }
}

/// The longest text that all the `choices` start with.
fn shared_start(choices: &[String]) -> &str {
    let mut shared = choices.first().map_or("", String::as_str);
    for choice in choices {
        while !choice.starts_with(shared) {
            shared = &shared[..shared.floor_char_boundary(shared.len() - 1)];
        }
    }
    shared
}

/// The paths in the folder that `typed` leads into.
fn files_near(typed: &str) -> Vec<String> {
    let folder = &typed[..typed.rfind(std::path::is_separator).map_or(0, |separator| separator + 1)];
    let Ok(entries) = std::fs::read_dir(if folder.is_empty() { "." } else { folder }) else { return Vec::new() };
    let mut paths = Vec::new();
    for entry in entries.flatten().take(10_000) {
        let slash = if entry.path().is_dir() { "/" } else { "" };
        paths.push(format!("{folder}{}{slash}", entry.file_name().to_string_lossy()));
    }
    paths.sort();
    paths
}
