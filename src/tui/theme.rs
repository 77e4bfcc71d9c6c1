//! Themes: a style for each role, read from TOML, and fitted to what the terminal can show.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::present::Tone;
use crate::text::{LARGEST_SOURCE, Source, TextFile, nearest};
use crate::workspace::cannot;

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../themes/", $name, ".toml")))),*] };
}

pub const THEMES: &[(&str, &str)] = built_in!("dark", "light", "high-contrast", "colour-blind", "terminal", "mono");
/// The version of the theme format that this release reads.
const FORMAT: i64 = 1;

macro_rules! roles {
    ($($role:ident)*) => {
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Theme { $(pub $role: Style,)* }

        impl Theme {
            const ROLES: &[&str] = &[$(stringify!($role),)*];

            fn styles_mut(&mut self) -> impl Iterator<Item = &mut Style> {
                [$(&mut self.$role,)*].into_iter()
            }
        }
    };
}

roles! {
    screen bar border focus key
    faint heading name value cell current changed old tail warning error breakpoint
    mark selection comment keyword string number command
}

/// How many colours a terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    None,
    Sixteen,
    Indexed,
    Full,
}

impl Palette {
    /// The nearest colour that the terminal has.
    fn fit(self, colour: Color) -> Color {
        let Some(rgb) = rgb_of(colour) else { return colour };
        match (self, colour) {
            (Palette::Indexed, Color::Rgb(..)) => Color::Indexed(anstyle_lossy::rgb_to_xterm(rgb).0),
            (Palette::Sixteen, Color::Rgb(..) | Color::Indexed(_)) => {
                let nearest = anstyle_lossy::rgb_to_ansi(rgb, anstyle_lossy::palette::VGA);
                NAMED[usize::from(anstyle::Ansi256Color::from_ansi(nearest).0)]
            }
            _ => colour,
        }
    }
}

#[rustfmt::skip]
const NAMED: [Color; 16] = [
    Color::Black, Color::Red, Color::Green, Color::Yellow, Color::Blue, Color::Magenta, Color::Cyan, Color::Gray,
    Color::DarkGray, Color::LightRed, Color::LightGreen, Color::LightYellow, Color::LightBlue, Color::LightMagenta,
    Color::LightCyan, Color::White,
];

/// How `colour` usually looks, unless it is the terminal's own ink or paper.
pub(super) fn rgb_of(colour: Color) -> Option<anstyle::RgbColor> {
    let index = match colour {
        Color::Rgb(red, green, blue) => return Some(anstyle::RgbColor(red, green, blue)),
        Color::Indexed(index) => index,
        _ => NAMED.iter().position(|named| *named == colour)? as u8,
    };
    Some(anstyle_lossy::xterm_to_rgb(anstyle::Ansi256Color(index), anstyle_lossy::palette::WIN10_CONSOLE))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    format: Option<Spanned<i64>>,
    /// The built-in theme that gives the roles left out.
    base: Option<Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<Spanned<String>, Spanned<String>>,
}

fn parse_colour(word: &str) -> Result<Color, String> {
    // ratatui cuts `#rrggbb` by bytes, so it must not see any other text.
    if word.is_ascii()
        && let Ok(colour) = word.parse()
    {
        return Ok(colour);
    }
    Err(format!("`{word}` is no colour: write `#rrggbb`, a number up to 255, or a name such as `red`"))
}

fn parse_style(text: &str) -> Result<Style, String> {
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(parse_colour(words.next().ok_or("`on` needs a colour after it")?)?),
            _ => style.fg(parse_colour(word)?),
        };
    }
    Ok(style)
}

impl Theme {
    /// `name` is a file, a theme in the config folder, or a built-in one. Without it, the user's `theme.toml` counts.
    pub fn load(name: Option<&str>, palette: Palette, config: Option<&Path>) -> Result<Theme, Diagnostic> {
        let default = if palette == Palette::Sixteen { "terminal" } else { "dark" };
        let own = match name {
            Some(name) if name.ends_with(".toml") || name.contains(std::path::is_separator) => {
                Some(PathBuf::from(name))
            }
            Some(name) => config.map(|config| config.join(format!("themes/{name}.toml"))).filter(|path| path.is_file()),
            None => config.map(|config| config.join("theme.toml")).filter(|path| path.is_file()),
        };
        let mut theme = match own {
            Some(path) => {
                let file = TextFile::read(&path, LARGEST_SOURCE).map_err(|error| cannot("read", &path, &error))?;
                Self::parse(&path.display().to_string(), &file.text, Self::built_in("dark")?)?
            }
            None => Self::built_in(name.unwrap_or(default))?,
        };
        if palette == Palette::None {
            return Self::built_in("mono");
        }
        theme.fit_to(palette);
        Ok(theme)
    }

    fn fit_to(&mut self, palette: Palette) {
        let background = self.screen.bg.map(|colour| palette.fit(colour));
        if palette != Palette::Full {
            for style in self.styles_mut() {
                style.fg = style.fg.map(|colour| palette.fit(colour));
                style.bg = style.bg.map(|colour| palette.fit(colour));
                // Two colours that have become one would hide the text.
                if style.fg == style.bg.or(background) {
                    style.fg = None;
                }
            }
        }
        for style in [&mut self.mark, &mut self.selection] {
            if style.bg.is_some() && style.bg == background {
                *style = style.add_modifier(Modifier::UNDERLINED);
            }
        }
    }

    fn built_in(name: &str) -> Result<Theme, Diagnostic> {
        let spelt = name.replace("color", "colour").replace("colourblind", "colour-blind").replace("-safe", "");
        let Some((name, text)) = THEMES.iter().find(|(known, _)| *known == spelt) else {
            let names: Vec<_> = THEMES.iter().map(|(name, _)| *name).collect();
            let error = Diagnostic::new(ErrorCode::Theme, format!("there is no theme `{name}`"));
            return Err(error.with_help(format!("give a .toml file, or one of {}", names.join(", "))));
        };
        Self::parse(name, text, Theme::default())
    }

    fn parse(name: &str, text: &str, mut theme: Theme) -> Result<Theme, Diagnostic> {
        let source = Source::new(name, text.replace('\u{a0}', " ").into());
        let mistake = |offset: usize, message: &str| {
            let line = source.line_of(offset as u32);
            Diagnostic::new(ErrorCode::Theme, format!("{name}:{line}: {}", message.trim_end()))
                .with_note(format!("line {line} is `{}`", crate::text::brief(source.line(line), 80)))
        };
        let file: ThemeFile = toml::from_str(&source.text)
            .map_err(|error| mistake(error.span().unwrap_or_default().start, error.message()))?;
        if let Some(format) = file.format.filter(|format| *format.get_ref() != FORMAT) {
            return Err(mistake(format.span().start, &format!("this release reads themes of format {FORMAT}")));
        }
        if let Some(base) = file.base {
            theme = Self::built_in(base.get_ref()).map_err(|error| mistake(base.span().start, &error.message))?;
        }
        for (role, style) in file.styles {
            let Some((_, slot)) =
                Self::ROLES.iter().zip(theme.styles_mut()).find(|(known, _)| **known == role.get_ref())
            else {
                let near =
                    nearest(role.get_ref(), Self::ROLES.iter().copied()).map(|near| format!("did you mean `{near}`?"));
                let help = near.unwrap_or_else(|| format!("the roles are {}", Self::ROLES.join(", ")));
                return Err(mistake(role.span().start, &format!("there is no role `{role}`")).with_help(help));
            };
            *slot = parse_style(style.get_ref()).map_err(|message| mistake(style.span().start, &message))?;
        }
        Ok(theme)
    }

    pub fn tone(&self, tone: Tone) -> Style {
        match tone {
            Tone::Plain => Style::new(),
            Tone::Faint => self.faint,
            Tone::Heading => self.heading,
            Tone::Name => self.name,
            Tone::Value => self.value,
            Tone::Changed => self.changed,
            Tone::Old => self.old,
            Tone::Current => self.current,
            Tone::Tail => self.tail,
            Tone::Cell => self.cell,
            Tone::SharedCell => self.cell.patch(self.tail),
            Tone::Warning => self.warning,
            Tone::Error => self.error,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_themes_give_every_role() {
        for (name, text) in THEMES {
            assert!(Theme::built_in(name).is_ok(), "{name}");
            assert!(Theme::ROLES.iter().all(|role| text.contains(&format!("\n{role} = "))), "{name}");
        }
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        let complaint = |text: &str| Theme::parse("t.toml", text, Theme::default()).unwrap_err().message.clone();
        assert_eq!(complaint("[styles]\n\nchangd = \"red\""), "t.toml:3: there is no role `changd`");
        assert!(complaint("[styles]\nold = \"#12345é\"").starts_with("t.toml:2: `#12345é` is no colour"));
        assert!(complaint("format = 1\n[styles\n").starts_with("t.toml:2: "));
        assert_eq!(complaint("format = 2"), "t.toml:1: this release reads themes of format 1");
    }

    #[test]
    fn a_users_theme_comes_from_the_config_folder_in_any_encoding() {
        let config = tempfile::tempdir().unwrap();
        std::fs::create_dir(config.path().join("themes")).unwrap();
        let text = "\u{feff}base\u{a0}= \"light\"\r\n[styles]\r\nmark = \"red on #010203 bold\"";
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        std::fs::write(config.path().join("themes/mine.toml"), bytes).unwrap();
        let mark = Style::new().fg(Color::Red).bg(Color::Rgb(1, 2, 3)).add_modifier(Modifier::BOLD);
        let expected = Theme { mark, ..Theme::built_in("light").unwrap() };
        assert_eq!(Theme::load(Some("mine"), Palette::Full, Some(config.path())), Ok(expected));
    }

    #[test]
    fn a_theme_keeps_to_the_terminals_palette() {
        for (name, _) in THEMES {
            let colours = |palette: Palette| -> Vec<Color> {
                let mut theme = Theme::load(Some(name), palette, None).unwrap();
                theme.styles_mut().flat_map(|style| [style.fg, style.bg]).flatten().collect()
            };
            assert!(colours(Palette::Sixteen).iter().all(|colour| NAMED.contains(colour)), "{name}");
            assert!(!colours(Palette::Indexed).iter().any(|colour| matches!(colour, Color::Rgb(..))), "{name}");
            assert_eq!(colours(Palette::None), []);
        }
    }
}
