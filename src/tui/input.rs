//! Keys and pasted text.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};

use super::editor::Editor;
use super::keys::{after_escape, control, is_line_end, typed};
use super::prompt::Prompt;
use super::{App, Host};
use crate::debugger::command::{Command, Order};
use crate::debugger::views::Link;
use crate::debugger::{Refusal, table};

/// How far a key moves down a list.
fn distance(key: KeyEvent, page: isize) -> Option<isize> {
    match (key.code, typed(key)) {
        (KeyCode::Up, _) | (_, Some('k')) => Some(-1),
        (KeyCode::Down, _) | (_, Some('j')) => Some(1),
        (KeyCode::PageUp, _) => Some(-page),
        (KeyCode::PageDown, _) => Some(page),
        (KeyCode::Home, _) => Some(-(i32::MAX as isize)),
        (KeyCode::End, _) => Some(i32::MAX as isize),
        _ => None,
    }
}

impl App {
    pub fn handle(&mut self, event: &Event, host: &mut dyn Host) {
        let outcome = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => match after_escape(*key, self.takes_text()) {
                Some(second) => {
                    self.handle(&Event::Key(KeyCode::Esc.into()), host);
                    self.key(second, host)
                }
                None => self.key(*key, host),
            },
            Event::Mouse(mouse) if self.look.mouse => self.mouse(*mouse, host),
            Event::Paste(text) => {
                self.paste(text);
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(refusal) = outcome {
            self.complain(&refusal);
        }
    }

    /// Whether a letter would go into a prompt or the editor, and not be a command.
    pub(super) fn takes_text(&self) -> bool {
        let is_editing = self.screen.editor.is_some() && self.screen.page.is_none();
        self.screen.question.is_none() && (self.screen.prompt.is_some() || is_editing)
    }

    /// Pasted text is never taken for keys: outside the editor it waits at a prompt.
    fn paste(&mut self, text: &str) {
        (self.screen.message, self.screen.playing) = (None, None);
        match (&mut self.screen.prompt, &mut self.screen.editor) {
            _ if self.screen.question.is_some() => {}
            (Some(prompt), _) => prompt.insert(text),
            (None, Some(editor)) if self.screen.page.is_none() => {
                editor.paste(text);
                self.take_edits();
            }
            _ => self.screen.prompt = Some(Prompt::new('>', text.trim())),
        }
    }

    fn key(&mut self, key: KeyEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        self.screen.message = None;
        let cancels = key.code == KeyCode::Esc || control(key) == Some('c');
        let is_editing = self.screen.editor.is_some() && self.screen.page.is_none();
        if control(key) == Some('z') && !is_editing {
            self.wants_to_suspend = true;
        } else if self.screen.question.is_some() {
            return self.reply((!cancels).then(|| typed(key).unwrap_or_default().to_ascii_lowercase()), host);
        } else if self.screen.prompt.is_some() {
            return self.prompt_key(key, cancels, host);
        } else if is_editing && control(key) == Some('c') && self.screen.editor.as_mut().is_some_and(Editor::copy) {
            self.say("Copied. Ctrl-V pastes it.".to_owned());
        } else if matches!(control(key), Some('c' | 'q')) && self.screen.playing.take().is_none() {
            self.perform(&Command::Quit, host)?;
        } else if control(key) == Some('s') {
            self.perform(&Command::Save(None), host)?;
        } else if self.screen.page.is_some() {
            return self.page_key(key, host);
        } else if is_editing && key.code == KeyCode::Esc {
            return self.leave_editor();
        } else if let Some(editor) = &mut self.screen.editor {
            editor.key(key);
            self.take_edits();
        } else {
            return self.pane_key(key, host);
        }
        Ok(())
    }

    /// A line that is refused stays at the prompt, to be mended.
    fn prompt_key(&mut self, key: KeyEvent, cancels: bool, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some(mut prompt) = self.screen.prompt.take() else { return Ok(()) };
        let is_entered = is_line_end(key);
        let is_empty = prompt.text().trim().is_empty();
        if cancels || is_empty && (is_entered || key.code == KeyCode::Backspace) {
            self.after_saving = None;
            return Ok(());
        }
        if !is_entered {
            prompt.key(key, &self.history, || self.debugger.names());
            self.screen.prompt = Some(prompt);
            return Ok(());
        }
        let line = prompt.line();
        self.history.retain(|earlier| *earlier != line);
        self.history.push(line.clone());
        let page = self.screen.page.take();
        let outcome = Command::parse(&line).and_then(|command| {
            self.after_saving.take_if(|_| !matches!(command, Command::Save(_)));
            self.perform(&command, host)
        });
        if outcome.is_err() {
            (self.screen.prompt, self.screen.page) = (Some(prompt), page);
        }
        outcome.map(drop)
    }

    fn page_key(&mut self, key: KeyEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some(page) = &mut self.screen.page else { return Ok(()) };
        let height = page.scroll.page() as isize;
        if let Some(by) = distance(key, height).or((typed(key) == Some(' ')).then_some(height)) {
            page.go(by);
            return Ok(());
        }
        match (key.code, typed(key)) {
            (KeyCode::Enter, _) => self.pick(host),
            (_, Some(':')) => self.pane_key(key, host),
            (_, Some('q' | '?' | 'e' | '>')) if page.is_menu => self.pane_key(key, host).map(|()| {
                self.screen.page.take_if(|_| self.screen.editor.is_some());
            }),
            (_, Some(_)) if page.is_menu => Ok(()),
            (KeyCode::Esc, _) | (_, Some('q' | '?')) => {
                self.close_page();
                Ok(())
            }
            // Any other command closes the page on its way.
            (_, Some(letter)) if table::typed_by(letter).is_some() => {
                self.close_page();
                self.pane_key(key, host)
            }
            _ => Ok(()),
        }
    }

    /// With no program yet, what lies under another page is the welcome.
    fn close_page(&mut self) {
        let was_menu = self.screen.page.take().is_some_and(|page| page.is_menu);
        let is_blank =
            self.document.as_ref().is_some_and(|document| document.path.is_none() && document.text.is_empty());
        self.screen.page = (is_blank && !was_menu && self.screen.editor.is_none()).then(super::page::Page::examples);
    }

    /// Follows the link under a page's cursor.
    pub(super) fn pick(&mut self, host: &mut dyn Host) -> Result<(), Refusal> {
        match self.screen.page.as_ref().and_then(super::page::Page::link) {
            Some(Link::Target(example)) => self.perform(&Command::Example(Some(example)), host).map(drop),
            link => {
                self.close_page();
                self.follow_link(link, host)
            }
        }
    }

    pub(super) fn follow_link(&mut self, link: Option<Link>, host: &mut dyn Host) -> Result<(), Refusal> {
        let order = match link {
            Some(Link::Clop(clop)) => Order::Goto(clop),
            Some(Link::Target(name)) => Order::Print(name),
            Some(Link::Frame(depth)) => {
                self.debugger.select_frame(depth);
                self.screen.panes.follow();
                return Ok(());
            }
            None => return Ok(()),
        };
        self.perform(&Command::Run(order), host).map(drop)
    }

    fn pane_key(&mut self, key: KeyEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        let command = typed(key).and_then(table::typed_by).map(Command::parse).transpose()?;
        let keeps_playing = matches!(
            command,
            Some(
                Command::Play(_)
                    | Command::Faster
                    | Command::Slower
                    | Command::Focus(_)
                    | Command::Zoom(_)
                    | Command::View(_)
            )
        );
        self.screen.playing = self.screen.playing.filter(|_| keeps_playing);
        let panes = &mut self.screen.panes;
        match (command, key.code) {
            (Some(command), _) => drop(self.perform(&command, host)?),
            (_, KeyCode::Char(':')) => self.screen.prompt = Some(Prompt::new(':', "")),
            (_, KeyCode::Char('^')) => self.screen.prompt = Some(Prompt::new('>', "^")),
            (_, KeyCode::Tab) => panes.focus_next(1),
            (_, KeyCode::BackTab) => panes.focus_next(6),
            (_, KeyCode::Esc) => {
                panes.follow();
                panes.is_zoomed = false;
            }
            (_, KeyCode::Enter) => {
                let link = panes.link().cloned();
                self.follow_link(link, host)?;
            }
            (_, KeyCode::Left) => panes.move_cursor(&self.debugger, 0, -1),
            (_, KeyCode::Right) => panes.move_cursor(&self.debugger, 0, 1),
            _ => match (distance(key, panes.page_height()), typed(key)) {
                (Some(by), _) => panes.move_cursor(&self.debugger, by, 0),
                (_, Some(letter)) => {
                    drop(self.say(format!("The key `{letter}` does nothing. `?` lists those that do.")))
                }
                _ => {}
            },
        }
        Ok(())
    }
}
