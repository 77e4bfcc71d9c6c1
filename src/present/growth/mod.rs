//! The page of `growth`: two plots, the figures behind them, and the classes.

mod plot;

use plot::{FRAME_ROWS, PlottedCurve, plot};

use super::wrap;
use super::{Listing, Row, Tone};
use crate::inspect::growth::{Cost, Curve, GrowthClass, GrowthLimit, GrowthRemark, GrowthVerdict, MOST_CURVES};
use crate::text::{brief, grouped};

/// The marks differ, so that the curves can be told apart without colour.
const LOOKS: [(&str, Tone); MOST_CURVES] =
    [("●", Tone::Value), ("◆", Tone::Tail), ("▪", Tone::Warning), ("▴", Tone::Name)];

/// Beyond this size a plot would show only the first step of a logarithm.
const LARGEST_PLOTTED: u32 = 1024;
/// Rows of a plot.
const FEWEST_LEVELS: usize = 4;
const USEFUL_LEVELS: usize = 7;
const MOST_LEVELS: usize = 18;
const PLOT_GAP: usize = 3;
const FIGURE_LABEL: usize = 7;

/// The page in `width` columns, and in `height` rows if it can be. Its last lines give the classes.
pub fn listing(curves: &[Curve], width: usize, height: usize) -> Listing {
    let expressions: Vec<&str> = curves.iter().map(|curve| curve.expression.as_str()).collect();
    let title = format!("Growth of {}", brief(&expressions.join("; "), width.saturating_sub(14)));
    Listing::new(title, Vec::new(), growth_rows(curves, width, height))
        .with_remark("Only the outermost call is counted, not the making of its arguments. The run is as it was.")
}

fn growth_rows(curves: &[Curve], width: usize, height: usize) -> Vec<Row> {
    let mut below: Vec<Row> = wrap(&extent(curves), width, 2);
    for (curve, look) in curves.iter().zip(LOOKS) {
        for sentence in remarks(curve) {
            below.extend(wrap(&marked(curves, look).and(Tone::Warning, sentence), width, 2));
        }
    }
    let longest = curves.iter().map(|curve| curve.expression.chars().count()).max().unwrap_or(0);
    for (curve, look) in curves.iter().zip(LOOKS) {
        let mut row = marked(curves, look);
        if curves.len() > 1 {
            let room = longest.min(width.saturating_sub(44).max(12));
            row = row.and(look.1, format!("{:room$}  ", brief(&curve.expression, room)));
        }
        below.push(with_class(with_class(row, "clops: ", curve.clops), "; depth: ", curve.depth));
    }
    let Some(largest) = largest_shared(curves) else { return below };

    let figures = figures(curves, largest, width);
    let room = height.saturating_sub(FRAME_ROWS + 1 + below.len());
    // On a small screen the figures give way to the plots.
    let has_figures = room > USEFUL_LEVELS + figures.len();
    let levels = if has_figures { room - figures.len() - 1 } else { room };
    let mut rows = plots(curves, largest, width, levels.clamp(FEWEST_LEVELS, MOST_LEVELS));
    rows.push(Row::default());
    if has_figures {
        rows.extend(figures);
        rows.push(Row::default());
    }
    rows.extend(below);
    rows
}

/// A row that begins with the curve's mark, if there are several to tell apart.
fn marked(curves: &[Curve], (mark, tone): (&str, Tone)) -> Row {
    if curves.len() > 1 { Row::new(tone, format!("{mark} ")) } else { Row::default() }
}

/// The size up to which the curves are compared: the largest that all with something to show have reached.
fn largest_shared(curves: &[Curve]) -> Option<u32> {
    let reached = curves.iter().filter(|curve| curve.samples.len() > 1).filter_map(|curve| curve.samples.last());
    reached.map(|last| last.n.min(LARGEST_PLOTTED)).min()
}

fn plots(curves: &[Curve], largest: u32, width: usize, levels: usize) -> Vec<Row> {
    let traces = |of: fn(Cost) -> u64| -> Vec<PlottedCurve> {
        let trace = |(curve, (mark, tone)): (&Curve, (&'static str, Tone))| PlottedCurve {
            mark,
            tone,
            points: curve.samples.iter().map(|sample| (sample.n, of(sample.cost))).collect(),
        };
        curves.iter().zip(LOOKS).map(trace).collect()
    };
    let room = width.saturating_sub(PLOT_GAP + 1);
    let clops = plot("clops", &traces(|cost| cost.clops), largest, room - room * 2 / 5, levels);
    let depth = plot("peak depth", &traces(|cost| cost.peak_depth), largest, room * 2 / 5, levels);
    let mut rows: Vec<Row> = Vec::new();
    for (left, right) in clops.into_iter().zip(depth) {
        let mut row = left.and(Tone::Plain, " ".repeat(PLOT_GAP));
        row.pieces.extend(right.pieces);
        rows.push(row);
    }
    rows
}

/// The sizes whose figures are given: doublings, or where there are too few of those, the last few in a row.
fn tabled_sizes(largest: u32) -> Vec<u32> {
    if largest < 32 { (1..=largest).collect() } else { (0..=largest.ilog2()).map(|power| 1 << power).collect() }
}

/// A table of as many of the largest sizes as fit.
fn figures(curves: &[Curve], largest: u32, width: usize) -> Vec<Row> {
    let mut labels = vec![Row::new(Tone::Faint, "n")];
    for (_, look) in curves.iter().zip(LOOKS) {
        labels.extend(["clops", "depth"].map(|what| marked(curves, look).and(Tone::Faint, what)));
    }
    let mut columns: Vec<Vec<String>> = Vec::new();
    let mut room = width.saturating_sub(FIGURE_LABEL + 1);
    for n in tabled_sizes(largest).into_iter().rev() {
        let mut cells = vec![grouped(u64::from(n))];
        for curve in curves {
            match curve.samples.iter().find(|sample| sample.n == n) {
                Some(sample) => cells.extend([grouped(sample.cost.clops), grouped(sample.cost.peak_depth)]),
                None => cells.extend([String::new(), String::new()]),
            }
        }
        let column_width = 2 + cells.iter().map(String::len).max().unwrap_or(0);
        let Some(left) = room.checked_sub(column_width) else { break };
        room = left;
        columns.push(cells.iter().map(|cell| format!("{cell:>column_width$}")).collect());
    }
    let mut rows: Vec<Row> = Vec::new();
    for (index, label) in labels.into_iter().enumerate() {
        let padding = " ".repeat(FIGURE_LABEL - label.width());
        let cells: String = columns.iter().rev().map(|column| column[index].as_str()).collect();
        rows.push(label.and(if index == 0 { Tone::Faint } else { Tone::Plain }, padding + &cells));
    }
    rows
}

fn with_class(row: Row, label: &str, verdict: GrowthVerdict) -> Row {
    let word = match verdict.class {
        GrowthClass::Constant => "constant",
        GrowthClass::Logarithmic => "logarithmic",
        GrowthClass::Linear => "linear",
        GrowthClass::Linearithmic => "n log n",
        GrowthClass::Quadratic => "quadratic",
        GrowthClass::Cubic => "cubic",
        GrowthClass::Exponential => "exponential",
        GrowthClass::Unclear => "unclear",
    };
    row.and(Tone::Plain, label)
        .and(if verdict.class == GrowthClass::Unclear { Tone::Warning } else { Tone::Heading }, word)
}

/// How far the measurements went, and the plots if they stop sooner.
fn extent(curves: &[Curve]) -> Row {
    if curves.iter().all(|curve| curve.samples.is_empty()) {
        return Row::new(Tone::Faint, "Nothing could be measured.");
    }
    let reached = |curve: &Curve| curve.samples.last().map(|last| last.n);
    let are_alike = curves.iter().all(|curve| reached(curve) == reached(&curves[0]));
    let goes_past = |plotted: &u32| curves.iter().any(|curve| reached(curve) > Some(*plotted));
    let ending = match largest_shared(curves).filter(goes_past) {
        Some(plotted) => format!("; plotted up to {}.", grouped(u64::from(plotted))),
        None => ".".to_owned(),
    };
    let curves = if are_alike { &curves[..1] } else { curves };
    let mut row = Row::new(Tone::Faint, "Measured");
    for (index, (curve, (mark, tone))) in curves.iter().zip(LOOKS).enumerate() {
        row = row.and(Tone::Faint, if index == 0 { " " } else { ", " });
        if curves.len() > 1 {
            row = row.and(tone, format!("{mark} "));
        }
        row = match curve.samples.last() {
            Some(last) => row.and(Tone::Faint, format!("up to n = {}", grouped(u64::from(last.n)))),
            None => row.and(Tone::Faint, "for no n"),
        };
    }
    row.and(Tone::Faint, ending)
}

/// What stopped the measuring early, and what the classes leave unsaid.
fn remarks(curve: &Curve) -> Vec<String> {
    let size = |n: u32| grouped(u64::from(n));
    let mut sentences: Vec<String> = match &curve.limit {
        GrowthLimit::LargestInt | GrowthLimit::Budget => Vec::new(),
        GrowthLimit::Memory => vec!["The next size did not fit in MEM.".to_owned()],
        GrowthLimit::Interrupted => vec!["The measuring was interrupted.".to_owned()],
        GrowthLimit::Runaway(n) => vec![format!("With n = {} it was given up: it may never end.", size(*n))],
        GrowthLimit::Failure(n, error) => vec![format!("With n = {} it fails: {}.", size(*n), error.message)],
    };
    for (subject, verdict) in [("The clops", curve.clops), ("The depths", curve.depth)] {
        sentences.push(match verdict.remark {
            Some(GrowthRemark::AtWorst) => format!("{subject} vary with n: their class is that of the worst sizes."),
            Some(GrowthRemark::Erratic) => format!("{subject} go up and down with n, and follow no curve closely."),
            Some(GrowthRemark::FasterThanExponential) => {
                format!("{subject} grow faster than an exponential, as n! does.")
            }
            Some(GrowthRemark::LikePower(power)) => {
                format!("{subject} grow about {:.1} times when n doubles, like n^{power:.1}.", power.exp2())
            }
            Some(GrowthRemark::TooFewSizes) | None => continue,
        });
    }
    sentences
}
