//! The service commands, such as `!history` and `!import`.

use super::output::{consent_notice, printing_error};
use super::outside::Delivery;
use super::{Console, Remembered, Run, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::Reader;
use crate::syntax::tree::{Name, Service};
use crate::text::{Span, brief, counted, nearest};

/// Each command with its arguments. Any prefix names one; where two share it, the earlier wins.
pub(super) const SERVICES: [(&str, &str); 13] = [
    ("variables", ""),
    ("functions", ""),
    ("release", ""),
    ("labels", ""),
    ("about", " NAME"),
    ("debug", " [on|off]"),
    ("tailOpt", " [on|off]"),
    ("history", " [k]"),
    ("exec", " [k]"),
    ("clops", ""),
    ("save", " \"file\""),
    ("memory", " [size]"),
    ("import", " [echo|noecho] \"file\""),
];

fn abbreviates(word: &str, whole: &str) -> bool {
    !word.is_empty() && whole.get(..word.len()).is_some_and(|prefix| prefix.eq_ignore_ascii_case(word))
}

fn find(word: &str) -> Option<(&'static str, &'static str)> {
    SERVICES.into_iter().find(|(name, _)| abbreviates(word, name))
}

pub(super) fn takes_file(word: &str) -> bool {
    matches!(find(word), Some(("save" | "import", _)))
}

pub(super) fn echo_option(word: &str) -> Option<bool> {
    abbreviates(word, "echo").then_some(true).or(abbreviates(word, "noecho").then_some(false))
}

impl Session {
    pub(super) fn service(
        &mut self,
        service: &Service,
        span: Span,
        console: &mut dyn Console,
    ) -> Result<Option<Run>, Diagnostic> {
        let Some((name, usage)) = find(&service.name.text) else { return Err(unknown(&service.name)) };
        let misuse = || Diagnostic::new(Code::Service, format!("this command is written `!{name}{usage};`")).at(span);
        let switch = |word: Option<&str>| match word.map(str::to_lowercase).as_deref() {
            None | Some("on") => Ok(true),
            Some("off") => Ok(false),
            Some(_) => Err(misuse()),
        };
        let number = |word: Option<&str>| word.map(|word| word.parse::<i64>().map_err(|_| misuse())).transpose();
        let arguments = service.arguments.as_slice();
        let first = arguments.first().map(|argument| &*argument.text);
        let listing = match (name, arguments.len()) {
            ("variables", 0) => self.list_variables(),
            ("functions", 0) => self.list_functions(),
            ("labels", 0) => self.list_labels(),
            ("release", 0) => format!("calculist {}, for the language of CalcuList 4.1\n", env!("CARGO_PKG_VERSION")),
            ("clops", 0) => format!("{}\n", self.last_clops),
            ("about", 1) => self.about(&arguments[0])?,
            ("memory", 0..=1) if first.is_none_or(|word| abbreviates(word, "size")) => {
                self.list_memory(first.is_none() && !self.dry)
            }
            ("history", 0..=1) => {
                self.list_history(number(first)?.map_or(0, |number| self.history_index(number).max(0) as usize))
            }
            ("exec", 0..=1) => return self.run_again(number(first)?.unwrap_or(0), span, console),
            ("debug", 0..=1) => {
                self.debug = switch(first)?;
                return Ok(None);
            }
            ("tailOpt", 0..=1) => {
                let on = switch(first)?;
                if !self.tail_calls_forced {
                    self.set_tail_calls(on);
                }
                return Ok(None);
            }
            ("save", 0..=1) | ("import", 0..=2) => {
                let is_quoted = |argument: &Name| self.sources.text(argument.span).starts_with('"');
                let option =
                    |argument: &Name| echo_option(&argument.text).filter(|_| name == "import" && !is_quoted(argument));
                let echoes = arguments.iter().find_map(option);
                let named: Vec<String> = arguments
                    .iter()
                    .filter(|argument| option(argument).is_none())
                    .map(|file| file.text.to_string())
                    .collect();
                let file = match named.as_slice() {
                    [] => self.take_line().ok_or_else(misuse)?,
                    [file] => file.clone(),
                    _ => return Err(misuse()),
                };
                // The original's way of asking echoes unless told not to; the one-line form is quiet.
                let done = if name == "save" {
                    self.save(&file, console)
                } else {
                    self.import(&file, echoes.unwrap_or(named.is_empty()), console)
                };
                return done.map(|()| None).map_err(|error| error.at(span));
            }
            _ => return Err(misuse()),
        };
        match printing_error(console.print(&listing)) {
            Some(error) => Err(error),
            None => Ok(None),
        }
    }

    /// Statements are numbered from 1; 0 and below count back from the last.
    fn history_index(&self, number: i64) -> i64 {
        if number > 0 { number - 1 } else { (self.history.len() as i64 - 1).saturating_add(number) }
    }

    fn list_history(&self, first: usize) -> String {
        let line = |(index, statement): (usize, &Remembered)| {
            format!("{:>4}  {};\n", index + 1, self.sources.text(statement.span))
        };
        self.history.iter().enumerate().skip(first).map(line).collect()
    }

    fn run_again(&mut self, number: i64, span: Span, console: &mut dyn Console) -> Result<Option<Run>, Diagnostic> {
        let Some(&Remembered { span: earlier, .. }) = self.history.get(self.history_index(number) as usize) else {
            let message = format!(
                "there is no statement {number} in a history of {}",
                counted(self.history.len() as u64, "statement")
            );
            return Err(Diagnostic::new(Code::Service, message).at(span));
        };
        console.notice(&format!(">> {};", brief(self.sources.text(earlier), 200)));
        self.statement(&Reader::reread(&self.sources, earlier)?, console)
    }

    fn save(&mut self, file: &str, console: &mut dyn Console) -> Result<(), Diagnostic> {
        let mut text = String::new();
        for statement in &self.history {
            if let Some(preface) = statement.preface {
                text += &format!("{}\n", self.sources.text(preface));
            }
            text += &format!("{};\n", self.sources.text(statement.span));
        }
        let statements = counted(self.history.len() as u64, "statement");
        match self.outside.write(self.statements, file, text, console)? {
            Delivery::Printed => {}
            Delivery::HeldForConsent => console.notice(&consent_notice(file)),
            // The debugger shows this from its first screen on, before the file is written.
            Delivery::Held if self.last_clops == 0 => {
                console.notice(&format!("Running saves {statements} to `{file}`."))
            }
            Delivery::Held | Delivery::Written => console.notice(&format!("Saved {statements} to `{file}`.")),
        }
        Ok(())
    }
}

fn unknown(name: &Name) -> Diagnostic {
    let names = SERVICES.map(|(name, _)| name);
    let help = match nearest(&name.text, names) {
        Some(near) => format!("did you mean `!{near}`?"),
        None => format!("the commands are !{}; `halt` ends the program", names.join(", !")),
    };
    Diagnostic::new(Code::Service, format!("there is no command `!{}`", name.text)).at(name.span).with_help(help)
}
