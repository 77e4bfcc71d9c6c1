//! What a half-typed word of a statement could be. The shell and the debugger's prompt both ask here.

use super::service::SERVICES;
use crate::dialect::Dialect;
use crate::syntax::spelling;
use crate::syntax::tokens::is_name_character;

/// Where the word that ends `typed` begins, and the words that it could become, in order.
pub fn complete(typed: &str, names: impl IntoIterator<Item = String>) -> (usize, Vec<String>) {
    let start = typed.trim_end_matches(|character| is_name_character(character) || character == '.').len();
    let statement = typed[..start].rsplit(';').next().unwrap_or_default();
    let mut words: Vec<String> = if statement.trim() == "!" {
        SERVICES.iter().map(|(name, ..)| (*name).to_owned()).collect()
    } else {
        // Dialect 5 has all the built-ins, and 4.1 all the keywords.
        let built_in = spelling::builtins(Dialect::Five).chain(spelling::keywords(Dialect::Four).iter().copied());
        names.into_iter().chain(built_in.map(str::to_owned)).collect()
    };
    words.retain(|word| word.starts_with(&typed[start..]));
    words.sort();
    words.dedup();
    (start, words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_builtins_and_service_commands_are_completed() {
        let names = || ["fact", "SUM.acc"].map(str::to_owned);
        assert_eq!(complete("^1+fa", names()), (3, vec!["fact".to_owned(), "false".to_owned()]));
        assert_eq!(complete("^SUM.a", names()).1, ["SUM.acc"]);
        assert_eq!(complete("^_le", names()).1, ["_len"]);
        assert_eq!(complete("x=1; !f", names()).1, ["functions"]);
    }
}
