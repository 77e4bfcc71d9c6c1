//! The stack's depth with tail calls on and off: a table of peaks, and two plots side by side.

use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::title;
use crate::debugger::reports::{CompareSurvey, TrialState};
use crate::inspect::Callee;
use crate::inspect::reports::{StackLevel, StackMeasures};
use crate::present::{Listing, Row, Tone, call, wrap};
use crate::text::{Sources, brief, counted, grouped};

const BLOCKS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const RUNS: [(bool, &str, Tone); 2] = [(true, "tail calls on", Tone::Tail), (false, "tail calls off", Tone::Warning)];
/// Functions that are listed above the plots. The others come under them.
const FIRST_FUNCTIONS: usize = 3;
const NAME_WIDTH: usize = 26;
/// The rows of a plot that are not bars.
const PLOT_FRAME: usize = 3;

/// The most frames that a function has at once, with tail calls on and off.
struct Peaks<'a> {
    callee: &'a Callee,
    on: u64,
    off: u64,
}

pub(super) fn listing(survey: &CompareSurvey, sources: &Sources, width: usize, height: usize) -> Listing {
    let on = survey.trial(true).measures();
    let off = survey.trial(false).measures();
    let peaks = peaks_by_function(on, off);
    let function_row = |peaks: &Peaks<'_>| {
        let name = brief(&call::distinct_name(peaks.callee, NAME_WIDTH), NAME_WIDTH - 12);
        table_row(&format!("  frames of {name}"), peaks.on, peaks.off)
    };
    let mut rows: Vec<Row> = remarks(survey, &peaks).iter().flat_map(|remark| wrap(remark, width, 0)).collect();
    let names = Row::new(Tone::Plain, " ".repeat(NAME_WIDTH));
    let titles = RUNS.iter().fold(names, |row, (_, name, tone)| row.and(*tone, format!("{name:>16}")));
    rows.push(titles.clone());
    rows.push(table_row("peak depth", on.series.peak().depth, off.series.peak().depth));
    rows.extend(peaks.iter().take(FIRST_FUNCTIONS).map(function_row));
    rows.push(table_row("peak words", on.peak_words as u64, off.peak_words as u64));
    rows.push(table_row("clops", on.series.length(), off.series.length()));
    let levels = height.saturating_sub(rows.len() + PLOT_FRAME).clamp(2, 16);
    rows.extend(plots(survey, width, levels));
    if peaks.len() > FIRST_FUNCTIONS {
        rows.extend([Row::default(), Row::new(Tone::Heading, "The other functions"), titles]);
        rows.extend(peaks[FIRST_FUNCTIONS..].iter().map(function_row));
    }
    Listing::new(title("Stack depth", survey.subject(), sources), Vec::new(), rows).with_remark(
        "Under each hump is the function with the most frames in it, and ◆ is where you are. t switches to the other run.",
    )
}

fn table_row(name: &str, on: u64, off: u64) -> Row {
    let padding = " ".repeat(NAME_WIDTH.saturating_sub(name.width()));
    Row::new(Tone::Plain, name.to_owned() + &padding)
        .and(RUNS[0].2, format!("{:>16}", grouped(on)))
        .and(RUNS[1].2, format!("{:>16}", grouped(off)))
}

/// Those that tail calls spare the most frames come first, and then the deepest.
fn peaks_by_function<'a>(on: &'a StackMeasures, off: &'a StackMeasures) -> Vec<Peaks<'a>> {
    let mut all: Vec<Peaks<'a>> =
        on.functions.iter().map(|function| Peaks { callee: &function.callee, on: function.peak, off: 0 }).collect();
    for function in &off.functions {
        match all.iter_mut().find(|known| *known.callee == function.callee && known.off == 0) {
            Some(known) => known.off = function.peak,
            None => all.push(Peaks { callee: &function.callee, on: 0, off: function.peak }),
        }
    }
    all.sort_by_key(|peaks| Reverse((peaks.off.saturating_sub(peaks.on), peaks.off)));
    all
}

/// What the figures come to, and what has kept either run from its end.
fn remarks(survey: &CompareSurvey, peaks: &[Peaks<'_>]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    if RUNS.iter().all(|(tail_calls, ..)| survey.trial(*tail_calls).state() == TrialState::Over) {
        rows.push(Row::new(Tone::Heading, verdict(survey.trial(true).measures(), peaks)));
    }
    for (tail_calls, name, _) in RUNS {
        let trial = survey.trial(tail_calls);
        let (tone, text) = match (trial.state(), &trial.measures().failure) {
            (TrialState::UnderWay, _) => (Tone::Warning, "the statement has not ended yet"),
            (TrialState::Unreached, _) => (Tone::Error, "an earlier error keeps this statement from running"),
            (TrialState::NeedsInput, _) => (Tone::Warning, "the run waits for a line of input"),
            (TrialState::Over, Some(failure)) => (Tone::Error, failure.message.as_str()),
            (TrialState::Over, None) => continue,
        };
        rows.push(Row::new(tone, format!("With {name}: {text}.")));
    }
    rows
}

fn verdict(on: &StackMeasures, peaks: &[Peaks<'_>]) -> String {
    let Some(first) = peaks.first() else { return "This statement calls no function.".to_owned() };
    let name = |callee: &Callee| call::name(callee, NAME_WIDTH);
    let is_spared = first.off > first.on;
    let mut verdict = if is_spared {
        let frames = counted(first.on, "frame");
        format!("`{}` needs {frames} with tail calls, and {} without.", name(first.callee), grouped(first.off))
    } else {
        "Tail calls spare no recursion any frames.".to_owned()
    };
    if let Some(deepest) = on.series.peak().mostly.map(|index| &on.functions[index])
        && deepest.peak > 1
    {
        verdict += &if is_spared && deepest.callee != *first.callee {
            format!(" The highest hump is `{}`'s.", name(&deepest.callee))
        } else {
            format!(" `explain {}` says why it needs {}.", name(&deepest.callee), grouped(deepest.peak))
        };
    }
    verdict
}

/// The two runs side by side, on the same two scales.
fn plots(survey: &CompareSurvey, width: usize, levels: usize) -> Vec<Row> {
    let all = RUNS.map(|(tail_calls, ..)| &survey.trial(tail_calls).measures().series);
    let peak = all.iter().map(|series| series.peak().depth).max().unwrap_or(0).max(1);
    let length = all.iter().map(|series| series.length()).max().unwrap_or(0).max(1);
    let margin = grouped(peak).len() + 1;
    let columns = (width / RUNS.len()).saturating_sub(margin + 3).max(4);
    let time = |column: usize| (u128::from(length) * column as u128 / columns as u128) as u64;
    let mut rows: Vec<Row> = vec![Row::default(); levels + PLOT_FRAME];
    for (tail_calls, name, tone) in RUNS {
        let measures = survey.trial(tail_calls).measures();
        let series = &measures.series;
        let heights: Vec<StackLevel> =
            (0..columns).map(|column| series.peak_between(time(column), time(column + 1))).collect();
        let mut own = vec![Row::new(tone, format!("{:margin$} {:<columns$}", "", brief(name, columns)))];
        for level in (0..levels).rev() {
            let eighths = heights.iter().map(|height| (height.depth * levels as u64 * 8).div_ceil(peak) as usize);
            let bars: String = eighths.map(|height| BLOCKS[height.saturating_sub(8 * level).min(8)]).collect();
            let label = if level + 1 == levels { grouped(peak) } else { String::new() };
            own.push(Row::new(Tone::Faint, format!("{label:>margin$}│")).and(tone, bars));
        }
        let axis = Row::new(Tone::Faint, format!("{:>margin$}└", 0));
        own.push(match survey.present_in(tail_calls) {
            Some(clop) => {
                let column = (0..columns).rfind(|column| time(*column) <= clop.min(series.length())).unwrap_or(0);
                let before = axis.and(Tone::Faint, "─".repeat(column));
                before.and(Tone::Current, "◆").and(Tone::Faint, "─".repeat(columns - column - 1))
            }
            None => axis.and(Tone::Faint, "─".repeat(columns)),
        });
        own.push(Row::new(Tone::Name, " ".repeat(margin + 1) + &hump_names(&heights, measures)));
        for (row, part) in rows.iter_mut().zip(own) {
            row.pieces.extend(part.and(Tone::Plain, "  ").pieces);
        }
    }
    rows
}

/// As wide as `heights`: under each stretch where one function has the most frames, its name, if that has room.
fn hump_names(heights: &[StackLevel], measures: &StackMeasures) -> String {
    let mut line = String::new();
    for hump in heights.chunk_by(|left, right| left.mostly == right.mostly) {
        let name = hump[0].mostly.map(|index| call::name(&measures.functions[index].callee, NAME_WIDTH));
        line += &match name {
            Some(name) if name.width() + 2 <= hump.len() => {
                let spare = hump.len() - name.width() - 2;
                format!("╰{}{name}{}╯", "─".repeat(spare / 2), "─".repeat(spare - spare / 2))
            }
            Some(name) if name.width() < hump.len() => name.clone() + &" ".repeat(hump.len() - name.width()),
            _ => " ".repeat(hump.len()),
        };
    }
    line
}
