//! Keys and pasted text.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};

use super::editor::Editor;
use super::keys::{after_escape, control, is_line_end, typed};
use super::page::Page;
use super::prompt::Prompt;
use super::{App, Host};
use crate::command::table::Supply;
use crate::command::{Command, ScreenCommand, Task, table};
use crate::debugger::reports::Report;
use crate::debugger::{Order, Refusal};
use crate::present::Link;
use crate::timeline::Direction;
use crate::workspace::Choice;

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

/// Steps, and the commands that apply to the row under the cursor.
fn leaves_inspector_open(command: &Command) -> bool {
    match command {
        Command::Task(Task::Run(order)) => {
            matches!(order, Order::Move(..) | Order::Up(_) | Order::Down(_) | Order::Why(_))
        }
        Command::Ask(entry) => matches!(entry.supply, Supply::Place(_)),
        _ => false,
    }
}

impl App {
    pub(super) fn handle(&mut self, event: &Event, host: &mut dyn Host) {
        let outcome = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => match after_escape(*key, self.takes_text()) {
                Some(second) => {
                    self.handle(&Event::Key(KeyCode::Esc.into()), host);
                    self.key(second, host)
                }
                None => self.key(*key, host),
            },
            Event::Mouse(mouse) if self.screen.look.mouse => self.mouse(*mouse, host),
            Event::Paste(text) => {
                self.paste(text);
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(refusal) = outcome {
            self.screen.complain(&refusal);
        }
        if !self.screen.page.as_ref().is_some_and(Page::is_report) {
            self.workspace.close_report();
        }
    }

    /// Whether a letter would go into a prompt or the editor, and not be a command.
    pub(super) fn takes_text(&self) -> bool {
        let is_editing = self.screen.editor.is_some() && self.screen.page.is_none();
        self.screen.question.is_none() && (self.screen.prompt.is_some() || is_editing)
    }

    /// Pasted text is never taken for keys: outside the editor it waits at a prompt.
    fn paste(&mut self, text: &str) {
        self.screen.message = None;
        self.screen.is_playing = false;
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
        } else if let Some(question) = &self.screen.question {
            // A key that is no answer leaves the question standing.
            let chosen = typed(key).and_then(|letter| question.choice_of(letter.to_ascii_lowercase()));
            if let Some(choice) = if cancels { Some(Choice::Cancel) } else { chosen } {
                self.answer_question(choice, host)?;
            }
        } else if self.is_asking_for_input() {
            return self.input_key(key, cancels, host);
        } else if self.screen.prompt.is_some() {
            return self.prompt_key(key, cancels, host);
        } else if is_editing && control(key) == Some('c') && self.screen.editor.as_mut().is_some_and(Editor::copy) {
            self.screen.say("Copied. Ctrl-V pastes it.");
        } else if matches!(control(key), Some('c' | 'q')) && !std::mem::take(&mut self.screen.is_playing) {
            self.perform(&Task::Quit.into(), host)?;
        } else if control(key) == Some('s') {
            self.perform(&Task::Save(None).into(), host)?;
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
        let is_given_up = cancels || is_empty && (is_entered || key.code == KeyCode::Backspace);
        if !is_given_up && !is_entered {
            prompt.key(key, &self.history, || self.workspace.scene().names());
        }
        // A page's filter takes effect as it is typed.
        if prompt.sign == '/'
            && let Some(page) = &mut self.screen.page
        {
            page.set_filter(if is_given_up { "" } else { prompt.text() });
            self.screen.prompt = if is_given_up || is_entered { None } else { Some(prompt) };
            return Ok(());
        }
        if is_given_up {
            self.workspace.give_up_saving();
            return Ok(());
        }
        if !is_entered {
            self.screen.prompt = Some(prompt);
            return Ok(());
        }
        let line = prompt.line();
        self.history.retain(|earlier| *earlier != line);
        self.history.push(line.clone());
        let page = self.screen.page.take();
        let outcome = Command::parse(&line).and_then(|command| self.perform(&command, host));
        if outcome.is_err() {
            self.screen.prompt = Some(prompt);
            self.screen.page = page;
        }
        outcome
    }

    fn page_key(&mut self, key: KeyEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some(page) = &mut self.screen.page else { return Ok(()) };
        if let Some(by) = distance(key, page.height()) {
            page.go(by);
            return Ok(());
        }
        if matches!(self.workspace.scene().report, Some(Report::Inspection(_))) && page.is_report() {
            let command = match key.code {
                KeyCode::Right => page.turn_part(Some(true)).map(Command::from),
                KeyCode::Left => page.turn_part(Some(false)).map(Command::from),
                KeyCode::Enter => page.turn_part(None).map(Command::from),
                _ => {
                    typed(key).and_then(table::typed_by).map(Command::parse).transpose()?.filter(leaves_inspector_open)
                }
            };
            match command {
                Some(command) => return self.perform(&command, host),
                None if matches!(key.code, KeyCode::Right | KeyCode::Left | KeyCode::Enter) => return Ok(()),
                None => {}
            }
        }
        match (key.code, typed(key)) {
            (_, Some(' ')) => page.go(page.height()),
            (KeyCode::Enter, _) => return self.pick(host),
            (KeyCode::Left | KeyCode::Right, _) if matches!(page.link(), Some(Link::Why { .. })) => {
                let opens = key.code == KeyCode::Right;
                if let Some(row) = page.why_row_to_switch(&self.workspace.scene(), opens) {
                    self.workspace.open_why_row(row, opens);
                }
            }
            (KeyCode::Left, _) => page.fold(&self.workspace.scene()),
            (KeyCode::Right, _) => {
                if let Some(node) = page.unfold(&self.workspace.scene()) {
                    self.workspace.explore_calls(node);
                }
            }
            (_, Some('/')) if matches!(page.link(), Some(Link::Call { .. })) => {
                self.screen.prompt = Some(Prompt::new('/', page.filter()));
            }
            (_, Some(':')) => return self.pane_key(key, host),
            (_, Some('q' | '?' | 'e' | '>')) if page.is_menu() => {
                self.pane_key(key, host)?;
                if self.screen.editor.is_some() {
                    self.screen.page = None;
                }
            }
            (_, Some('D')) if page.is_menu() => {
                self.workspace.switch_examples();
                page.set_listing(self.workspace.menu());
            }
            (_, Some(_)) if page.is_menu() => {}
            (KeyCode::Esc, _) if !page.filter().is_empty() => page.set_filter(""),
            (KeyCode::Esc, _) | (_, Some('q' | '?')) => self.close_page(),
            // Any other command closes the page on its way.
            (_, Some(letter)) if table::typed_by(letter).is_some() => {
                self.close_page();
                return self.pane_key(key, host);
            }
            _ => {}
        }
        Ok(())
    }

    /// With no program yet, what lies under another page is the welcome.
    fn close_page(&mut self) {
        let was_menu = self.screen.page.take().is_some_and(|page| page.is_menu());
        if self.workspace.is_blank() && !was_menu && self.screen.editor.is_none() {
            self.screen.page = Some(Page::menu(self.workspace.menu()));
        }
    }

    /// Follows the link under a page's cursor.
    pub(super) fn pick(&mut self, host: &mut dyn Host) -> Result<(), Refusal> {
        let link = self.screen.page.as_ref().and_then(Page::link).cloned();
        if !matches!(link, Some(Link::Example(_))) {
            self.close_page();
        }
        match link {
            Some(link) => self.follow_link(link, host),
            None => Ok(()),
        }
    }

    fn pane_key(&mut self, key: KeyEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        let command = typed(key).and_then(table::typed_by).map(Command::parse).transpose()?;
        if !matches!(&command, Some(Command::Screen(command)) if *command != ScreenCommand::Edit) {
            self.screen.is_playing = false;
        }
        if command == Some(ScreenCommand::Find(None).into()) {
            // Left empty, the prompt finds the next match.
            self.screen.prompt = Some(Prompt::new(':', "find "));
            return Ok(());
        }
        if let Some(command) = command {
            return self.perform(&command, host);
        }
        let panes = &mut self.screen.panes;
        let scene = self.workspace.scene();
        match (key.code, distance(key, panes.page_height())) {
            (_, Some(by)) => panes.move_cursor(&scene, by, 0),
            (KeyCode::Left, _) => panes.move_cursor(&scene, 0, -1),
            (KeyCode::Right, _) => panes.move_cursor(&scene, 0, 1),
            (KeyCode::Char(':'), _) => self.screen.prompt = Some(Prompt::new(':', "")),
            (KeyCode::Char('^'), _) => self.screen.prompt = Some(Prompt::new('>', "^")),
            (KeyCode::Tab, _) => panes.focus_next(1),
            (KeyCode::BackTab, _) => panes.focus_next(-1),
            (KeyCode::Esc, _) => panes.reset(),
            (KeyCode::Enter, _) => {
                panes.open_fold();
                if let Some(link) = panes.link().cloned() {
                    return self.follow_link(link, host);
                }
                if panes.has_source_cursor() {
                    let line = panes.line_of_interest(&scene);
                    return self.perform(&Order::Until(self.line_spot(line), Direction::Forward).into(), host);
                }
            }
            _ => {
                if let Some(letter) = typed(key) {
                    self.screen.say(&format!("The key `{letter}` does nothing. `?` lists those that do."));
                }
            }
        }
        Ok(())
    }
}
