//! The story of a value, as a row for each expression that it has passed through.

use unicode_width::UnicodeWidthStr;

use crate::debugger::reports::{WhyChain, WhySurvey};
use crate::inspect::Callee;
use crate::inspect::reports::why::{LinkRole, Mention, WhyLink, WhyRow};
use crate::present::{Link, Listing, Row, Tone, call, wrap};
use crate::syntax::literal::quote;
use crate::text::{SourceId, Sources, Span, brief, counted, grouped};
use crate::values::{ValueTree, shorten, shorten_all};

/// Of a long chain, this many links show at each end.
const KEPT: usize = 5;
/// Columns of each argument of a call, and of each where the call leaves some out.
const ARGUMENT_WIDTH: usize = 48;
const BRIEF_ARGUMENT_WIDTH: usize = 30;
/// The last conditions of a link that are spelt out.
const MOST_CONDITIONS: usize = 4;
/// Columns for the mark of a row that opens, and the gap before it.
const MARK_WIDTH: usize = 4;
const INDENT: &str = "│ ";
const REMARK: &str = "Each ← is where the value above it came from. Right asks the same about a row's operands \
    and conditions, and Enter travels there.";

struct Story<'a> {
    survey: &'a WhySurvey,
    sources: &'a Sources,
    main: SourceId,
    width: usize,
    rows: Vec<Row>,
}

pub(super) fn listing(survey: &WhySurvey, sources: &Sources, main: SourceId, width: usize) -> Listing {
    let mut story = Story { survey, sources, main, width, rows: Vec::new() };
    for (number, chain) in survey.chains().iter().enumerate() {
        if chain.parent().is_none() {
            story.add_chain(number, 0);
        }
    }
    // The cursor starts where the story ends, since the next question is there.
    let is_in_first_chain = |row: &Row| matches!(row.link, Some(Link::Why { row, .. }) if row.chain == 0);
    let last = story.rows.iter().rfind(|row| is_in_first_chain(row)).and_then(|row| row.link.clone());
    if let Some(row) = story.rows.iter_mut().find(|row| row.link == last) {
        row.stands_out = true;
    }
    Listing::new("Why", Vec::new(), story.rows).with_remark(REMARK)
}

impl Story<'_> {
    fn add_chain(&mut self, number: usize, level: usize) {
        let chain = &self.survey.chains()[number];
        let count = chain.links().len();
        // Deep rows stay in view: their level is told by a number.
        let shown_levels = level.min(self.width / 3 / INDENT.width());
        let mut margin = INDENT.repeat(shown_levels);
        if level > shown_levels {
            margin += &format!("#{level} ");
        }
        let is_folded = count > 2 * KEPT + 1 && !self.survey.is_unfolded(number);
        let folded = if is_folded { KEPT..count - KEPT } else { count..count };
        let rest = |index: usize| {
            let clop = chain.links().get(index).map_or(0, |link| link.clop);
            Link::Why { row: WhyRow { chain: number, link: usize::MAX - index }, clop }
        };
        for index in 0..count {
            if index == folded.start {
                let text = format!("← … {}", counted(folded.len() as u64, "more step"));
                self.rows.push(Row::new(Tone::Faint, &margin).and(Tone::Tail, text + "  ▸").linked(rest(index)));
            }
            if !folded.contains(&index) {
                let row = WhyRow { chain: number, link: index };
                self.add_link(chain, row, &margin);
                for inner in self.survey.chains_under(row) {
                    self.add_chain(*inner, level + 1);
                }
            }
        }
        let unfinished = Row::new(Tone::Faint, &margin);
        if chain.is_at_work() {
            let so_far = chain.progress().map(|clop| format!(", so far to clop {}", grouped(clop)));
            self.rows.push(unfinished.and(Tone::Warning, format!("← … looking back{}", so_far.unwrap_or_default())));
        } else if !chain.is_whole() {
            self.rows.push(unfinished.and(Tone::Tail, "← … and further back  ▸").linked(rest(count.max(1) - 1)));
        }
    }

    fn add_link(&mut self, chain: &WhyChain, at: WhyRow, margin: &str) {
        let link = &chain.links()[at.link];
        let room = self.width.saturating_sub(margin.width() + MARK_WIDTH).max(20);
        let row = match at.link.checked_sub(1) {
            None => self.first_row(link, room),
            Some(above) => self.later_row(link, &chain.links()[above], room),
        };
        let conditions = self.conditions(at, room);
        let fits = row.width() + conditions.width() <= room;
        let mut rows = wrap(&row, room, 2);
        if fits {
            rows[0].aside = conditions.pieces;
        } else if conditions.width() > 0 {
            let mut indented = Row::new(Tone::Plain, "  ");
            indented.pieces.extend(conditions.pieces);
            rows.extend(wrap(&indented, room, 4));
        }
        let mark = if self.survey.questions(at).is_empty() {
            "  "
        } else if self.survey.chains_under(at).is_empty() {
            " ▸"
        } else {
            " ▾"
        };
        rows[0].aside.push((Tone::Tail, mark.to_owned()));
        for mut row in rows {
            row.pieces.insert(0, (Tone::Faint, margin.to_owned()));
            self.rows.push(row.linked(Link::Why { row: at, clop: link.clop }));
        }
    }

    fn text(&self, link: &WhyLink, room: usize) -> String {
        match &link.mention {
            Mention::Source(span) => {
                let text = self.sources.text(*span);
                brief(text.strip_prefix("{!").and_then(|command| command.strip_suffix("!}")).unwrap_or(text), room)
            }
            Mention::Place(place) => brief(&place.to_string(), room),
        }
    }

    /// `a is null`.
    fn first_row(&self, link: &WhyLink, room: usize) -> Row {
        let value_width = shorten(&link.tree, room / 2).width();
        let text = self.text(link, room - value_width - 4);
        let value = shorten(&link.tree, room - text.width().min(room / 2) - 4);
        let row = Row::new(Tone::Heading, text).and(Tone::Plain, " is ").and(Tone::Value, value);
        ending(row, &link.role)
    }

    /// `← L[.] of reduce([null, 101], …)`.
    fn later_row(&self, link: &WhyLink, above: &WhyLink, room: usize) -> Row {
        let mut row = Row::new(Tone::Faint, "← ");
        if let (LinkRole::MakesJson(Some(place)), Mention::Source(span)) = (&link.role, &link.mention) {
            return row.and(Tone::Name, place.to_string()).and(Tone::Faint, format!(", {}", self.line(*span)));
        }
        row = row.and(Tone::Name, self.text(link, room * 2 / 3));
        match (&link.call, &link.mention) {
            _ if matches!(link.role, LinkRole::LacksKey { .. }) => {}
            (Some(call), Mention::Source(span)) if call.callee.is_outermost() => {
                let line = format!(", {}", self.line(*span));
                let left = room.saturating_sub(row.width() + line.width() + 4);
                if let Callee::Statement(statement) = &call.callee
                    && statement.len() > self.text(link, room).len() + 1
                    && left >= 12
                {
                    row = row.and(Tone::Faint, " in ").and(Tone::Plain, brief(statement, left.min(ARGUMENT_WIDTH)));
                }
                row = row.and(Tone::Faint, line);
            }
            _ => {
                let call = call_text(link, room.saturating_sub(row.width() + 4));
                row = row.and(Tone::Faint, " of ").and(Tone::Plain, call);
            }
        }
        // Something inside the value has been changed since.
        if link.value == above.value && link.tree != above.tree {
            row = row.and(Tone::Warning, ", which was then ").and(Tone::Value, shorten(&link.tree, room / 2));
        }
        ending(row, &link.role)
    }

    /// `line 4`, or in another file than the program's, its name too.
    fn line(&self, span: Span) -> String {
        let line = self.sources.line_of(span);
        if span.source == self.main { format!("line {line}") } else { self.sources.place(span) }
    }

    /// `since L==[] is false`.
    fn conditions(&self, at: WhyRow, room: usize) -> Row {
        let conditions: Vec<_> = self.survey.new_conditions(at).collect();
        let first = conditions.len().saturating_sub(MOST_CONDITIONS);
        let mut row = Row::default();
        for (index, condition) in conditions.iter().enumerate().skip(first) {
            let joint = match index {
                0 => "since ",
                _ if index == first => "since …, ",
                _ if index + 1 == conditions.len() => " and ",
                _ => ", ",
            };
            row = row
                .and(Tone::Faint, joint)
                .and(Tone::Plain, brief(self.sources.text(condition.span), room / 2))
                .and(Tone::Faint, format!(" is {}", condition.outcome));
        }
        row
    }
}

/// What is added to the row at which a value's story ends without an expression that made it.
fn ending(row: Row, role: &LinkRole) -> Row {
    let quoted = |key: &str| brief(&quote(key.chars()), 40);
    match role {
        LinkRole::LacksKey { key, near } => {
            let near = near.as_ref().map(|near| format!(" It has {}.", quoted(near))).unwrap_or_default();
            row.and(Tone::Plain, ": ").and(Tone::Warning, format!("this json has no {}.{near}", quoted(key)))
        }
        LinkRole::NeverSet => row.and(Tone::Plain, ": ").and(Tone::Warning, "nothing has been assigned to it."),
        LinkRole::OlderThanRun => row.and(Tone::Plain, ": it was so before this run began."),
        _ => row,
    }
}

/// The call that `link` ran in. Where functions are passed about, it has only the values that `link` names.
fn call_text(link: &WhyLink, room: usize) -> String {
    let Some(call) = &link.call else { return String::new() };
    let is_function = |index: usize| matches!(call.arguments[index].value, ValueTree::Function { .. });
    let has_function = (0..call.arguments.len()).any(is_function);
    let is_shown =
        |index: &usize| !is_function(*index) && (!has_function || link.named.is_empty() || link.named.contains(index));
    let shown: Vec<usize> = (0..call.arguments.len()).filter(is_shown).collect();
    let name = match &call.callee {
        Callee::Lambda { .. } => call::distinct_name(&call.callee, (room / 2).min(30)),
        callee => call::name(callee, room),
    };
    let trees: Vec<&ValueTree> = shown.iter().map(|index| &call.arguments[*index].value).collect();
    let most = if has_function { BRIEF_ARGUMENT_WIDTH } else { ARGUMENT_WIDTH };
    let room = room.saturating_sub(name.width() + 5).clamp(7 * trees.len(), most * trees.len());
    let mut values = shorten_all(trees, room).into_iter();
    let mut arguments: Vec<String> = Vec::new();
    for index in 0..call.arguments.len() + call.omitted.min(1) {
        if shown.contains(&index) {
            arguments.extend(values.next());
        } else if arguments.last().is_none_or(|last| last != "…") {
            arguments.push("…".to_owned());
        }
    }
    format!("{name}({})", arguments.join(", "))
}
