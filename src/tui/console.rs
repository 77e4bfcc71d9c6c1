//! Asks for the line that the program waits for.

use crossterm::event::KeyEvent;

use super::keys::{control, is_line_end};
use super::prompt::Prompt;
use super::{App, Host};
use crate::debugger::{Order, Refusal};
use crate::session::InputLine;

impl App {
    pub(super) fn is_asking_for_input(&self) -> bool {
        self.screen.prompt.as_ref().is_some_and(Prompt::is_for_input)
    }

    /// Follows each move.
    pub(super) fn ask_for_input_if_due(&mut self) {
        self.screen.prompt.take_if(|prompt| prompt.is_for_input());
        if self.workspace.scene().situation.waits_for_input {
            self.screen.prompt = Some(Prompt::for_input());
        }
    }

    /// Unlike a command, the line may be empty.
    pub(super) fn input_key(&mut self, key: KeyEvent, cancels: bool, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some(mut prompt) = self.screen.prompt.take() else { return Ok(()) };
        if cancels {
            self.screen.is_playing = false;
            Ok(())
        } else if is_line_end(key) {
            self.history.retain(|earlier| *earlier != prompt.line());
            self.history.push(prompt.line());
            self.perform(&Order::Input(InputLine::Text(prompt.text().to_owned())).into(), host)
        } else if control(key) == Some('d') && prompt.text().is_empty() {
            self.perform(&Order::Input(InputLine::EndOfInput).into(), host)
        } else {
            prompt.key(key, &self.history, Vec::new);
            self.screen.prompt = Some(prompt);
            Ok(())
        }
    }
}
