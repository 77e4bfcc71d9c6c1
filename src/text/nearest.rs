//! Finds the name that a misspelt one was meant to be.

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<Name: AsRef<str> + Ord>(name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    if name.len() >= 100 {
        return None;
    }
    let lower = name.to_lowercase();
    let mut is_in_name = [false; 256];
    for byte in lower.bytes() {
        is_in_name[usize::from(byte)] = true;
    }
    let is_foreign = |byte: &u8| byte.is_ascii() && !is_in_name[usize::from(byte.to_ascii_lowercase())];
    let mut allowed = (name.len() / 3).min(3);
    let mut best: Option<(usize, Name)> = None;
    for candidate in candidates {
        let text = candidate.as_ref();
        // Each extra or foreign letter takes an edit, which rules most candidates out cheaply.
        let least_edits = text.len().abs_diff(name.len()).max(text.bytes().filter(is_foreign).count());
        if least_edits > allowed || text == name {
            continue;
        }
        let found = (strsim::osa_distance(&lower, &text.to_lowercase()), candidate);
        if found.0 <= allowed && best.as_ref().is_none_or(|best| found < *best) {
            allowed = found.0;
            best = Some(found);
        }
    }
    best.map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(nearest("fcat", ["fib", "fact"]), Some("fact"));
        assert_eq!(nearest("l", ["L", "x"]), Some("L"));
        assert_eq!(nearest("total", ["fib", "fact"]), None);
    }

    #[test]
    fn the_nearest_wins_in_any_order_and_then_the_first_in_the_alphabet() {
        assert_eq!(nearest("vxl1234", ["val1235", "val1234", "val1233"]), Some("val1234"));
        assert_eq!(nearest("sum", ["sun", "gum", "rum"]), Some("gum"));
    }
}
