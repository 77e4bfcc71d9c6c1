//! What the environment says of the terminal, and of the user's folders.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::arguments::ScreenOptions;
use crate::tui::Look;
use crate::tui::terminal::has_escape_codes;
use crate::tui::theme::Palette;

/// Empty if it is not set.
fn variable(name: &str) -> String {
    std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether standard output can show the debugger.
pub fn has_screen() -> bool {
    io::stdout().is_terminal() && variable("TERM") != "dumb"
}

/// On these terminals rustyline reads plain lines, and prompts on standard output.
pub fn has_line_editing() -> bool {
    !matches!(variable("TERM").to_lowercase().as_str(), "dumb" | "cons25" | "emacs")
}

/// For errors and the shell, if they go to a terminal.
pub fn is_colour_wanted() -> bool {
    variable("NO_COLOR").is_empty() && variable("TERM") != "dumb" && has_escape_codes()
}

fn lacks_unicode() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].map(variable).into_iter().find(|value| !value.is_empty());
    locale.is_some_and(|locale| locale.contains('.') && !locale.to_lowercase().contains("utf"))
}

fn palette(term: &str, colorterm: &str) -> Palette {
    // `vt100` and its kin have no colour, but `vte-256color` is not one of them.
    let is_dec_terminal = term.strip_prefix("vt").is_some_and(|model| model.starts_with(char::is_numeric));
    let is_windows_console = cfg!(windows) && term.is_empty();
    if term == "dumb" || is_dec_terminal && !term.contains("color") {
        Palette::None
    } else if matches!(colorterm, "truecolor" | "24bit") || term.ends_with("direct") || is_windows_console {
        Palette::Full
    } else if ["256", "kitty", "alacritty", "foot", "ghostty", "wezterm"].iter().any(|sign| term.contains(sign)) {
        Palette::Indexed
    } else {
        Palette::Sixteen
    }
}

/// A snapshot does not depend on the terminal that asks for it.
pub fn look_for_snapshot(options: &ScreenOptions) -> Look {
    Look {
        theme: options.theme.clone(),
        palette: Palette::Full,
        ascii: options.ascii,
        mouse: !options.no_mouse,
        layout: options.layout,
        config: own_folder("XDG_CONFIG_HOME", dirs::config_dir()),
    }
}

pub fn look_for_terminal(options: &ScreenOptions) -> Look {
    let mut look = look_for_snapshot(options);
    look.palette = palette(&variable("TERM"), &variable("COLORTERM"));
    look.ascii |= lacks_unicode();
    if look.theme.is_none() && !variable("NO_COLOR").is_empty() {
        look.theme = Some("mono".to_owned());
    }
    // A console that old has 16 colours, and fonts without most of the lines and arrows.
    if has_screen() && !has_escape_codes() {
        look.palette = Palette::Sixteen;
        look.ascii = true;
    }
    look
}

/// Where the shell's history is kept.
pub fn state_folder() -> Option<PathBuf> {
    own_folder("XDG_STATE_HOME", dirs::state_dir().or_else(dirs::data_local_dir))
}

/// The XDG specification says to ignore a relative path.
fn own_folder(variable: &str, usual: Option<PathBuf>) -> Option<PathBuf> {
    let given = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(given.or(usual)?.join("calculist"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_palette_follows_the_terminals_name() {
        assert_eq!(palette("vte-256color", ""), Palette::Indexed);
        assert_eq!(palette("vte", "truecolor"), Palette::Full);
        assert_eq!(palette("vt220", ""), Palette::None);
        assert_eq!(palette("xterm", ""), Palette::Sixteen);
    }
}
