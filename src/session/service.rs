//! The service commands, such as `!history` and `!import`.

use super::output::printing_error;
use super::{Console, Run, Session};
use crate::diagnostic::{Code, Diagnostic};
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

fn echo_option(word: &str) -> Option<bool> {
    abbreviates(word, "echo").then_some(true).or(abbreviates(word, "noecho").then_some(false))
}

impl Session {
    pub(super) fn service(
        &mut self,
        service: &Service,
        span: Span,
        console: &mut dyn Console,
    ) -> Result<Option<Run>, Diagnostic> {
        let Some((name, usage, _)) = find(&service.name.text) else { return Err(unknown(&service.name)) };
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
}

fn unknown(name: &Name) -> Diagnostic {
    let names = SERVICES.map(|(name, ..)| name);
    let help = match nearest(&name.text, names) {
        Some(near) => format!("did you mean `!{near}`?"),
        None => format!("the commands are !{}; `halt` ends the program", names.join(", !")),
    };
    Diagnostic::new(Code::Service, format!("there is no command `!{}`", name.text)).at(name.span).with_help(help)
}
