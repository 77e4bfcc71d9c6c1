//! Reads a command from its text, by the table.

use super::arguments::Arguments;
use super::table::{self, Entry};
use super::{Command, Task};
use crate::debugger::{Order, Refusal, refuse};
use crate::text::{brief, nearest, ungrouped};
use crate::timeline::Direction;

/// By its name, or by a prefix of it. A prefix keeps the meaning it had before a later command came to share it.
fn find(word: &str) -> Result<&'static Entry, Refusal> {
    if let Some(entry) = table::entries().find(|entry| entry.name == word || entry.alias == Some(word)) {
        return Ok(entry);
    }
    let fitting: Vec<&Entry> = table::entries().filter(|entry| entry.name.starts_with(word)).collect();
    let Some(oldest) = fitting.iter().map(|entry| entry.generation).min() else {
        let near = nearest(word, table::entries().map(|entry| entry.name));
        let help = near.map_or("`help` lists them".to_owned(), |near| format!("did you mean `{near}`?"));
        return Err(refuse(format!("there is no command `{}`", brief(word, 40))).with_help(help));
    };
    let rivals: Vec<&Entry> = fitting.iter().copied().filter(|entry| entry.generation == oldest).collect();
    if rivals.iter().all(|rival| rival.name.starts_with(rivals[0].name)) {
        return Ok(rivals[0]);
    }
    let names: Vec<&str> = fitting.iter().map(|entry| entry.name).collect();
    Err(refuse(format!("`{word}` could be {}", names.join(" or "))))
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// The command that `word` types, if it is one key.
fn typed_by_key(word: &str) -> Option<&'static str> {
    let mut letters = word.chars();
    match (letters.next(), letters.next()) {
        (Some(key), None) => table::typed_by(key),
        _ => None,
    }
}

impl Command {
    pub fn parse(text: &str) -> Result<Command, Refusal> {
        let text = text.trim().trim_start_matches(':').trim_start();
        if let Some(statements) = text.strip_prefix('>') {
            return find(">")?
                .read(Arguments { text: statements.trim_start_matches('>').trim(), direction: Direction::Forward });
        }
        if text.starts_with('^') {
            return Ok(Task::Statements(text.to_owned()).into());
        }
        let (word, rest) = first_word(text);
        if word.is_empty() {
            return Err(refuse("the command is empty"));
        }
        match typed_by_key(word) {
            Some(typed) => Self::parse_words(format!("{typed} {rest}").trim()),
            None => Self::parse_words(text),
        }
    }

    fn parse_words(text: &str) -> Result<Command, Refusal> {
        let (mut word, mut rest) = first_word(text);
        let says_back = word.eq_ignore_ascii_case("back");
        if says_back {
            (word, rest) = if rest.is_empty() || ungrouped(rest).is_some() { ("step", rest) } else { first_word(rest) };
            word = typed_by_key(&word.to_ascii_lowercase()).unwrap_or(word);
        }
        let entry = find(&word.to_lowercase())?;
        let is_back = says_back || word.starts_with(char::is_uppercase);
        let direction = if is_back { Direction::Back } else { Direction::Forward };
        let command = entry.read(Arguments { text: rest, direction })?;
        if says_back && !matches!(command, Command::Task(Task::Run(Order::Move(..) | Order::Until(..)))) {
            return Err(refuse(format!("`{}` cannot go backwards", entry.name)));
        }
        Ok(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::debugger::Stride;

    #[test]
    fn every_key_types_a_command_and_no_two_share_one() {
        let keys: Vec<_> = table::entries().flat_map(|entry| entry.keys).collect();
        for (index, (key, typed)) in keys.iter().enumerate() {
            assert!(Command::parse(typed).is_ok(), "{typed}");
            assert!(keys[..index].iter().all(|(other, _)| other != key), "{key}");
        }
        assert!(table::entries().all(|entry| Command::parse(entry.name).is_ok()));
    }

    #[test]
    fn backwards_has_several_spellings() {
        for text in ["S 3", "back step 3", "Step 3", "back 3", "back s 3", ":back ste 3"] {
            let expected = Command::from(Order::Move(Stride::Step, Direction::Back, 3));
            assert_eq!(Command::parse(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn mistakes_are_explained() {
        let complaint = |text: &str| Command::parse(text).map_err(|error| (error.message.clone(), error.help.clone()));
        let near = Some("did you mean `continue`?".to_owned());
        assert_eq!(complaint("contniue"), Err(("there is no command `contniue`".to_owned(), near)));
        assert_eq!(complaint("step -1"), Err(("this command is written `step [N]`".to_owned(), None)));
        assert_eq!(complaint("back calls"), Err(("`calls` cannot go backwards".to_owned(), None)));
        assert_eq!(complaint("co"), Err(("`co` could be continue or compare".to_owned(), None)));
    }
}
