//! `find` and `list`, which put SOURCE's cursor on a text, a line or a definition.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use super::Panes;
use crate::command::Pane;
use crate::debugger::{Refusal, Scene, Spot, refuse};
use crate::text::{Source, brief, counted, grouped};

/// Lines that `list` prints on each side of a line, and at most.
const AROUND: usize = 2;
const MOST_LINES: usize = 100;

/// The last text that was looked for, and the bytes where it was found.
#[derive(Debug, Default)]
pub struct TextSearch {
    text: String,
    found: Range<usize>,
}

impl TextSearch {
    /// The match, if it is still there and on this line.
    pub(super) fn match_on(&self, source: &Source, line: usize) -> Option<Range<usize>> {
        let is_there = source.text.get(self.found.clone()).is_some_and(|found| found.eq_ignore_ascii_case(&self.text));
        let is_on_line = !self.found.is_empty() && source.line_range(line).contains(&self.found.start);
        if is_there && is_on_line { Some(self.found.clone()) } else { None }
    }

    pub(super) fn forget_match(&mut self) {
        self.found = 0..0;
    }
}

/// What `list` has found.
#[derive(Debug)]
pub struct Listed {
    /// With their numbers.
    pub lines: String,
    /// SOURCE has its cursor on them. Otherwise they are in another file.
    pub is_in_view: bool,
}

/// Where `wanted` begins in `text`. Small letters match capitals too, unless it has a capital itself.
fn match_starts(text: &str, wanted: &str) -> Vec<usize> {
    let text = if wanted.contains(char::is_uppercase) { text.to_owned() } else { text.to_ascii_lowercase() };
    text.match_indices(wanted).map(|(start, _)| start).collect()
}

impl Panes {
    /// Goes to the next match of `text`, or else of the last text, and says which that is.
    pub fn find(&mut self, scene: &Scene<'_>, text: Option<&str>) -> Result<String, Refusal> {
        let source = self.shown_source(scene).1;
        let search = &self.source.search;
        let wanted = text.unwrap_or(&search.text).to_owned();
        if wanted.is_empty() {
            return Err(refuse("nothing has been looked for yet").with_help("this command is written `find TEXT`"));
        }
        let from = match self.source.cursor {
            Some((line, _)) => match search.match_on(source, line) {
                Some(found) if wanted == search.text => found.end,
                _ => source.line_range(line).start,
            },
            None if wanted == search.text => search.found.end,
            None => 0,
        };
        let starts = match_starts(&source.text, &wanted);
        if starts.is_empty() {
            return Err(refuse(format!("`{}` is not in `{}`", brief(&wanted, 40), source.name)));
        }
        let index = starts.partition_point(|start| *start < from) % starts.len();
        let line = source.line_of(starts[index] as u32);
        self.go_to_line(line);
        self.source.search = TextSearch { found: starts[index]..starts[index] + wanted.len(), text: wanted };
        let again = if starts.len() > 1 { " / and Enter find the next." } else { "" };
        let [number, count] = [index + 1, starts.len()].map(|number| grouped(number as u64));
        Ok(format!("Match {number} of {count}, on line {line}: `{}`.{again}", brief(source.line(line), 50)))
    }

    pub fn list(&mut self, scene: &Scene<'_>, spot: &Spot) -> Result<Listed, Refusal> {
        let (source, lines) = lines_at(scene, spot)?;
        let is_in_view = source.name == self.shown_source(scene).1.name;
        if is_in_view {
            self.go_to_line(*lines.start());
        }
        let shown = match spot {
            Spot::Name(_) => lines,
            _ => lines.start().saturating_sub(AROUND).max(1)..=source.line_count().min(lines.end() + AROUND),
        };
        let numbered = shown.take(MOST_LINES).map(|line| format!("{line:>4}  {}\n", source.line(line)));
        Ok(Listed { lines: numbered.collect(), is_in_view })
    }

    fn go_to_line(&mut self, line: usize) {
        self.focus_on(Pane::Source);
        self.follow();
        self.source.cursor = Some((line, 0));
    }
}

fn lines_at<'a>(scene: &Scene<'a>, spot: &Spot) -> Result<(&'a Rc<Source>, RangeInclusive<usize>), Refusal> {
    let (source, span) = match spot {
        Spot::Line(name, line) => {
            let source = match name {
                Some(name) => {
                    scene.source_named(name).ok_or_else(|| refuse(format!("no source is called `{name}`")))?
                }
                None => scene.main_source(),
            };
            if !(1..=source.line_count()).contains(line) {
                return Err(refuse(format!("`{}` has {}", source.name, counted(source.line_count() as u64, "line"))));
            }
            return Ok((source, *line..=*line));
        }
        Spot::Name(name) => scene.definition(name).ok_or_else(|| refuse(format!("nothing defines `{name}`")))?,
        Spot::Address(address) => {
            let span = scene.moment.span_of(*address).ok_or_else(|| refuse("CODE does not reach that far yet"))?;
            (scene.sources().get(span.source), span)
        }
    };
    Ok((source, source.line_of(span.start)..=source.line_of(span.end.saturating_sub(1).max(span.start))))
}
