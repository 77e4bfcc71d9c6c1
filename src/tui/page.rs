//! A page over the panes: a report, the help, or the examples to pick from.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Hit};
use super::scroll::Scroll;
use crate::debugger::examples::EXAMPLES;
use crate::debugger::reports::Report;
use crate::debugger::table::GROUPS;
use crate::debugger::views::{Link, Row, Tone};

const CRIB: [(&str, &str); 8] = [
    ("x=[1,2];  ^x;", "assign; print"),
    ("half(n): n/2;", "define a function"),
    ("n==0? 1: 2", "choose"),
    ("L[.]  L[>]  [x|L]  L[i]  L[:]", "head, tail, prepend, element, copy"),
    ("{\"key\": 1}  J[\"key\"]", "a json, and its field"),
    ("each(L,f/1): …  lambda x: x+1", "a function as an argument"),
    ("g(n): <t> {! t=n*n !} t+t;", "a local, set by a command"),
    ("S: sum;  add*(n): <S*> …", "a label, and a function that uses it"),
];

#[derive(Debug)]
pub struct Page {
    pub report: Report,
    pub scroll: Scroll,
    pub remark: String,
    /// The examples, which are about no run.
    pub is_menu: bool,
}

impl Page {
    pub fn new(report: Report) -> Self {
        let rows = report.rows(80, 20);
        let first_link = rows.iter().position(|row| row.link.is_some());
        let cursor = first_link.map(|first| rows.iter().position(|row| row.stands_out).unwrap_or(first));
        let remark = match cursor.and_then(|cursor| rows[cursor].link.as_ref()) {
            Some(Link::Clop(_)) => "Pick a row and press Enter: the run travels to that moment.",
            Some(Link::Frame(_)) => "Pick a row and press Enter to select that frame.",
            _ if report.is_plot() => {
                "The same statement, run both ways. t switches between them at the call that you are in."
            }
            _ => "",
        };
        let scroll = Scroll { cursor, top: cursor.unwrap_or(0).saturating_sub(8), ..Scroll::default() };
        Self { report, scroll, remark: remark.to_owned(), is_menu: false }
    }

    pub fn help() -> Self {
        let mut rows = Vec::new();
        for (group, entries) in GROUPS {
            rows.push(Row::new(Tone::Heading, group));
            for entry in *entries {
                let row = Row::new(Tone::Current, format!(" {:<6}", entry.key_names()));
                let row = row.and(Tone::Name, format!("{:<17}", entry.usage()));
                let (usage, row) =
                    if row.width() > 24 { (Some(row), Row::new(Tone::Plain, " ".repeat(24))) } else { (None, row) };
                rows.extend(usage.into_iter().chain([row.and(Tone::Plain, entry.help)]));
            }
        }
        rows.push(Row::new(Tone::Heading, "Marks"));
        rows.push(Row::new(Tone::Plain, " ▸ where the run is   ● breakpoint   ↻ tail call   #2 a frame, by depth"));
        rows.push(Row::new(Tone::Plain, " [4|•] a cell and its link   ▴L#2 L of frame 2 points here   (a) shared"));
        rows.push(Row::new(Tone::Heading, "The language"));
        rows.extend(CRIB.map(|(code, about)| Row::new(Tone::Name, format!(" {code:<36}")).and(Tone::Plain, about)));
        let remark = "Press a key, or type `:` and the command. Commands can be cut short, and Tab completes them.";
        Self { remark: remark.to_owned(), ..Self::new(Report::new("Keys and commands", Vec::new(), rows)) }
    }

    pub fn examples() -> Self {
        let heading = vec![
            Row::new(Tone::Plain, "Step through a CalcuList program, forwards and backwards, and watch"),
            Row::new(Tone::Plain, "the machine that runs it. Each example says which keys to press."),
            Row::default(),
        ];
        let choices = EXAMPLES.iter().map(|example| (example.name(), example.about));
        let rows = choices.chain([("empty", "An empty program, for you to write")]).map(|(name, about)| {
            Row::new(Tone::Name, format!("{name:<12}")).and(Tone::Plain, about).linked(Link::Target(name.to_owned()))
        });
        let remark = "To open a file of your own, type `:open FILE`, or start with `calculist FILE`.".to_owned();
        Self { remark, is_menu: true, ..Self::new(Report::new("Welcome", heading, rows.collect())) }
    }

    pub fn keys(&self) -> &'static str {
        match self.scroll.cursor {
            _ if self.is_menu => "↑↓  choose|Enter  open|?  help|q  quit",
            Some(_) => "↑↓  choose|PgUp PgDn  page|Enter  go there|Esc  close",
            None => "↑↓  scroll|PgUp PgDn  page|Esc  close",
        }
    }

    /// What the cursor's row leads to.
    pub fn link(&self) -> Option<Link> {
        let rows = self.report.rows(80, 20);
        rows.get(self.scroll.cursor?).or(rows.last())?.link.clone()
    }

    /// Moves the cursor, or on a page with nothing to pick, the window.
    pub fn go(&mut self, by: isize) {
        if self.scroll.cursor.is_some() { self.scroll.move_cursor(by) } else { self.scroll.wheel(by) }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let inner = canvas.frame(area, &Row::new(Tone::Current, format!(" {} ", self.report.title)), true);
        let mut inner = Rect { x: inner.x + 1, width: inner.width - 2, ..inner };
        for row in self.report.heading.iter().take(usize::from(inner.height) - 2) {
            canvas.row(Rect { height: 1, ..inner }, row, true);
            (inner.y, inner.height) = (inner.y + 1, inner.height - 1);
        }
        let rows = self.report.rows(inner.width.into(), inner.height.into());
        self.scroll.draw(canvas, inner, &rows, 0, Hit::PageRow);
    }
}
