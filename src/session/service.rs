//! The service commands, such as `!history` and `!import`.

use super::output::printing_error;
use super::{Console, Run, Session};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::syntax::tree::{Name, Service};
use crate::text::{Span, nearest};

/// Each command with its arguments, and what it does. Any prefix names one; where two share it, the earlier wins.
pub(super) const SERVICES: [(&str, &str, &str); 14] = [
    ("variables", "", "list the globals and their values"),
    ("functions", "", "list the functions"),
    ("release", "", "name this program and the dialect"),
    ("labels", "", "list the labels, and name the namespace"),
    ("about", " NAME", "show a variable, a function or a label"),
    ("debug", " [on|off]", "in the shell, step through what follows"),
    ("tailOpt", " [on|off]", "switch tail calls"),
    ("history", " [k]", "list the accepted statements, from number k"),
    ("exec", " [k]", "run statement k again"),
    ("clops", "", "print the clops of the last statement"),
    ("save", " \"file\"", "write the history as a program"),
    ("memory", " [size|k]", "list STACK and HEAP: their sizes, or k objects"),
    ("import", " [echo|noecho] \"file\"", "run a file"),
    ("!", "", "list these commands"),
];

fn abbreviates(word: &str, whole: &str) -> bool {
    !word.is_empty() && whole.get(..word.len()).is_some_and(|prefix| prefix.eq_ignore_ascii_case(word))
}

fn find(word: &str) -> Option<(&'static str, &'static str, &'static str)> {
    SERVICES.into_iter().find(|(name, ..)| abbreviates(word, name))
}

fn list_services() -> String {
    SERVICES.iter().map(|(name, usage, help)| format!("{:<31}{help}\n", format!("!{name}{usage};"))).collect()
}

impl Session {
    pub(super) fn service(
        &mut self,
        service: &Service,
        span: Span,
        console: &mut dyn Console,
    ) -> Result<Option<Run>, Diagnostic> {
        let Some((name, usage, _)) = find(&service.name.text) else { return Err(unknown(&service.name)) };
        let misuse =
            || Diagnostic::new(ErrorCode::Service, format!("this command is written `!{name}{usage};`")).at(span);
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
            ("release", 0) => {
                format!("calculist {}, for the language of CalcuList {}\n", env!("CARGO_PKG_VERSION"), self.dialect())
            }
            ("clops", 0) => format!("{}\n", self.last_clops),
            ("about", 1) => self.about(&arguments[0])?,
            ("!", 0) => list_services(),
            ("memory", 0..=1) if self.dry || first.is_some_and(|word| abbreviates(word, "size")) => self.memory_sizes(),
            ("memory", 0..=1) => {
                let most = first.map(|word| word.parse::<usize>().map_err(|_| misuse())).transpose()?;
                self.list_memory(most.unwrap_or(usize::MAX))
            }
            ("history", 0..=1) => self.list_history(number(first)?),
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
            ("save", 0..=1) => {
                let file = self.file_among(arguments.iter().collect()).ok_or_else(misuse)?;
                self.save(&file, console).map_err(|error| error.at(span))?;
                return Ok(None);
            }
            ("import", 0..=2) => {
                let option = arguments.iter().find_map(|argument| self.echo_option(argument));
                let names: Vec<&Name> =
                    arguments.iter().filter(|argument| self.echo_option(argument).is_none()).collect();
                // The original's way of asking echoes unless told not to; the one-line form is quiet.
                let echoes = option.unwrap_or(names.is_empty());
                let file = self.file_among(names).ok_or_else(misuse)?;
                self.import(&file, echoes, console).map_err(|error| error.at(span))?;
                return Ok(None);
            }
            _ => return Err(misuse()),
        };
        match printing_error(console.print(&listing)) {
            Some(error) => Err(error),
            None => Ok(None),
        }
    }

    /// Whether `argument` says `echo` or `noecho`. In quotes it is a file's name.
    fn echo_option(&self, argument: &Name) -> Option<bool> {
        match &*argument.text {
            _ if self.sources.text(argument.span).starts_with('"') => None,
            word if abbreviates(word, "echo") => Some(true),
            word if abbreviates(word, "noecho") => Some(false),
            _ => None,
        }
    }

    /// The one name given, or with none, the next line.
    fn file_among(&mut self, names: Vec<&Name>) -> Option<String> {
        match names.as_slice() {
            [] => self.take_line(),
            [name] => Some(name.text.to_string()),
            _ => None,
        }
    }
}

fn unknown(name: &Name) -> Diagnostic {
    let names = SERVICES.map(|(name, ..)| name);
    let help = match nearest(&name.text, names) {
        Some(near) => format!("did you mean `!{near}`?"),
        None => format!("the commands are !{}; `halt` ends the program", names.join(", !")),
    };
    Diagnostic::new(ErrorCode::Service, format!("there is no command `!{}`", name.text)).at(name.span).with_help(help)
}
