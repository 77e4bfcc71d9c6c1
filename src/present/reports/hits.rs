//! The breakpoints and watches, with how often each is hit.

use crate::debugger::PointKind;
use crate::debugger::reports::{HitsSurvey, PointHits};
use crate::present::{Link, Listing, Row, Tone, answers};
use crate::text::{counted, grouped};

const TITLE: &str = "Breakpoints and watches";

pub(super) fn listing(survey: &HitsSurvey, width: usize) -> Listing {
    let mut rows: Vec<Row> = Vec::new();
    for hits in survey.hits() {
        if matches!(hits.point.kind, PointKind::Display(_)) {
            rows.push(Row::new(Tone::Plain, answers::point(&hits.point)));
            continue;
        }
        let is_here = hits.last == Some(survey.position());
        let tone = if is_here { Tone::Current } else { Tone::Value };
        let name = Row::new(Tone::Plain, answers::point(&hits.point) + ": ");
        let count = count(hits, is_here);
        let own = if name.width() + count.len() <= width {
            vec![name.and(tone, count)]
        } else {
            vec![name, Row::new(tone, format!("  {count}"))]
        };
        let link = hits.next.or(hits.last).map(Link::Clop);
        rows.extend(own.into_iter().map(|row| Row { link: link.clone(), ..row }));
    }
    if rows.is_empty() {
        rows.push(Row::new(Tone::Faint, "There are none. `break` and `watch` set them."));
        return Listing::new(TITLE, Vec::new(), rows);
    }
    Listing::new(TITLE, Vec::new(), rows).with_remark("Enter travels to a row's next hit, or else to its last.")
}

/// `4 hits; this is hit 2`.
fn count(hits: &PointHits, is_here: bool) -> String {
    let total = match hits.counted_to {
        Some(point) => format!("{} up to clop {}", counted(hits.total, "hit"), grouped(point.clop)),
        None if hits.total == 0 => return "never hit".to_owned(),
        None => counted(hits.total, "hit"),
    };
    match hits.passed {
        0 => total,
        passed if is_here => format!("{total}; this is hit {}", grouped(passed)),
        passed => format!("{total}; {} passed", grouped(passed)),
    }
}
