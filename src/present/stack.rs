//! The STACK pane: frames with named values, innermost first, then the globals by label.
//!
//! Short of room, it first gives the other frames one row each, then the selected one too, and only then folds any away.

use unicode_width::UnicodeWidthStr;

use super::{Link, Row, Tone, answers, call, waiting};
use crate::debugger::Scene;
use crate::inspect::{
    Binding, FrameGroup, FrameState, Global, Globals, Intermediate, IntermediateKind, LabelGroup, Root, Stack,
    StackFrame, Waiting,
};
use crate::text::{counted, grouped};
use crate::values::{GLIMPSE_WIDTH, shorten, shorten_all, shorten_change, width_up_to};

const INDENT: &str = "     ";
/// However little room there is, a value gets this many columns.
const LEAST_VALUE: usize = 12;

/// The rows that STACK needs to show every frame, and those that it could fill.
pub fn wanted_rows(stack: &Stack, width: usize) -> (usize, usize) {
    let pane = StackPane { stack, width };
    let fixed = pane.moving_call_rows().len();
    let least = fixed + stack.height + pane.selected().map_or(0, |frame| pane.work_rows(frame).len().min(2));
    let full: usize = stack.frames.iter().map(|frame| pane.full_rows(frame).len()).sum();
    let unread = stack.height - stack.frames.len();
    (
        least + least_global_rows(&stack.globals, 9),
        fixed + full + unread + 1 + stack.globals.total + stack.globals.labels.len(),
    )
}

/// The pinned expressions, and under them the stack.
pub fn with_displays(scene: &Scene<'_>, width: usize, height: usize) -> Vec<Row> {
    let mut all: Vec<Row> = Vec::new();
    if !scene.displays.is_empty() {
        all.push(Row::new(Tone::Heading, " displays"));
    }
    for displayed in scene.displays {
        let mut row = answers::displayed(displayed, width.saturating_sub(3));
        row.pieces.insert(0, (Tone::Plain, "   ".to_owned()));
        all.push(row);
    }
    let height = height.saturating_sub(all.len()).max(1);
    all.extend(rows(&scene.moment.narrowed(width.max(GLIMPSE_WIDTH + 1)).stack(height), width, height));
    all
}

/// As much as fits in `height` rows, as far as it can be made to.
fn rows(stack: &Stack, width: usize, height: usize) -> Vec<Row> {
    let pane = StackPane { stack, width };
    let mut rows = pane.moving_call_rows();
    let room = height.saturating_sub(rows.len());
    // The globals give way before a frame is folded, all but one that has just changed.
    let has_changed = stack.globals.by_interest.first().is_some_and(|global| is_changed(&global.binding));
    let spare = room.saturating_sub(stack.height + 1);
    let for_globals = least_global_rows(&stack.globals, height).min(spare.max(if has_changed { 2 } else { 0 }));
    rows.extend(pane.frame_rows(room.saturating_sub(for_globals)));
    rows.extend(global_rows(&stack.globals, width, height.saturating_sub(rows.len()).max(for_globals)));
    rows
}

/// `ans` alone has no claim to the frames' room.
fn least_global_rows(globals: &Globals, height: usize) -> usize {
    if globals.total > 1 { (globals.total + 1).min((height / 3).max(2)) } else { 0 }
}

fn is_changed(binding: &Binding) -> bool {
    binding.is_stored || binding.old.is_some()
}

/// Adds the value of `binding` to `row`, in the rest of `width` columns: `3`, or `3 → 2` if the step changed it.
pub fn with_value(row: Row, binding: &Binding, width: usize) -> Row {
    let room = width.saturating_sub(row.width()).max(LEAST_VALUE);
    match &binding.old {
        _ if binding.is_being_written => {
            row.and(Tone::Old, shorten(&binding.value, room - 4)).and(Tone::Faint, " → ").and(Tone::Changed, "…")
        }
        Some(old) => {
            let (old, new) = shorten_change(old, &binding.value, room);
            row.and(Tone::Old, old).and(Tone::Faint, " → ").and(Tone::Changed, new)
        }
        None => row.and(if binding.is_stored { Tone::Changed } else { Tone::Value }, shorten(&binding.value, room)),
    }
}

fn with_binding(row: Row, binding: &Binding, width: usize) -> Row {
    with_value(row.and(Tone::Name, binding.place.to_string()).and(Tone::Faint, " = "), binding, width)
}

fn binding_row(indent: &str, binding: &Binding, width: usize) -> Row {
    with_binding(Row::new(Tone::Plain, indent), binding, width).linked(Link::Place(binding.place.clone()))
}

/// Those that matter most, by label and then in the order of their definition.
fn global_rows(globals: &Globals, width: usize, height: usize) -> Vec<Row> {
    if globals.total == 0 || height < 2 {
        return Vec::new();
    }
    if !globals.labels.is_empty() && globals.total + globals.labels.len() < height {
        return grouped_global_rows(globals, width);
    }
    let mut shown: Vec<&Global> = globals.by_interest.iter().take(height - 1).collect();
    shown.sort_by_key(|global| match &global.binding.place.root {
        Root::Global { label, .. } => (label.clone(), global.id),
        _ => (None, global.id),
    });
    let mut heading = Row::new(Tone::Heading, " globals");
    if shown.len() < globals.total {
        heading = heading.beside(Tone::Faint, format!("{} of {}", shown.len(), grouped(globals.total as u64)));
    }
    [heading].into_iter().chain(shown.into_iter().map(|global| binding_row("   ", &global.binding, width))).collect()
}

/// The plain globals, and then each label as it was declared, with its variables under it.
fn grouped_global_rows(globals: &Globals, width: usize) -> Vec<Row> {
    let mut in_order: Vec<&Global> = globals.by_interest.iter().collect();
    in_order.sort_by_key(|global| global.id);
    let mut rows = vec![Row::new(Tone::Heading, " globals")];
    for global in &in_order {
        if !matches!(global.binding.place.root, Root::Global { label: Some(_), .. }) {
            rows.push(binding_row("   ", &global.binding, width));
        }
    }
    for group in &globals.labels {
        rows.push(label_row(group, width));
        for Global { binding, .. } in &in_order {
            if let Root::Global { label: Some(label), name } = &binding.place.root
                && *label == group.name
            {
                let row = Row::new(Tone::Plain, INDENT).and(Tone::Name, &**name).and(Tone::Faint, " = ");
                rows.push(with_value(row, binding, width).linked(Link::Place(binding.place.clone())));
            }
        }
    }
    rows
}

/// `BANK: pay*/1, fee/1`, with as many functions as fit.
fn label_row(group: &LabelGroup, width: usize) -> Row {
    let mut row = Row::new(Tone::Heading, format!("   {}:", group.name));
    for (index, function) in group.functions.iter().enumerate() {
        let star = if function.has_star { "*" } else { "" };
        let text = format!("{}{star}/{}", function.name, function.parameters);
        row = row.and(Tone::Faint, if index == 0 { " " } else { ", " });
        let more = if index + 1 < group.functions.len() { ", …".width() } else { 0 };
        if row.width() + text.width() + more > width {
            return row.and(Tone::Faint, "…");
        }
        row = row.and(if function.is_selected { Tone::Current } else { Tone::Faint }, text);
    }
    row
}

struct StackPane<'a> {
    stack: &'a Stack,
    width: usize,
}

impl StackPane<'_> {
    fn selected(&self) -> Option<&StackFrame> {
        self.stack.frames.iter().find(|frame| frame.depth == self.stack.selected)
    }

    /// The call whose frame has just gone, or is about to come.
    fn moving_call_rows(&self) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        if let Some((call, result)) = &self.stack.returned {
            let room = self.width.saturating_sub("↩  returned ".width() + 2);
            let call = call::text(call, room.saturating_sub(shorten(result, room / 2).width()));
            let result = shorten(result, room.saturating_sub(call.width()));
            rows.push(Row::new(Tone::Faint, format!("  ↩ {call} returned ")).and(Tone::Changed, result));
        }
        if let Some(call) = &self.stack.entering {
            rows.push(
                Row::new(Tone::Faint, "  entering ")
                    .and(Tone::Heading, call::text(call, self.width.saturating_sub(11))),
            );
        }
        rows
    }

    fn frame_rows(&self, height: usize) -> Vec<Row> {
        let frames = &self.stack.frames;
        let Some(selected) = self.selected() else { return Vec::new() };
        if frames.len() == self.stack.height {
            let full: Vec<Row> = frames.iter().rev().flat_map(|frame| self.full_rows(frame)).collect();
            if full.len() <= height {
                return full;
            }
        }
        let others = self.stack.height - 1;
        let mut own = self.full_rows(selected);
        // Unless there are too many frames anyway, the selected one makes room for all the others.
        let room = if others < height { height - others } else { (height / 2).max(1) };
        if own.len() > room {
            let work = self.work_rows(selected);
            own = vec![self.single_row(selected)];
            own.extend_from_slice(&work[work.len().saturating_sub(room - 1)..]);
        }
        let index = selected.depth - frames[0].depth;
        let inner = &frames[index + 1..];
        let outer = &frames[..index];
        let inner_count = self.stack.height - selected.depth - 1;
        let outer_count = selected.depth;
        let room = height.saturating_sub(own.len());
        if frames.len() == self.stack.height && others < room {
            return self.with_waiting_rows(own, index, room - others);
        }
        let inner_room = inner_count.min(room.saturating_sub(outer_count).max(room / 2)).max(inner_count.min(1));
        let outer_room = outer_count.min(room.saturating_sub(inner_room)).max(outer_count.min(1));
        let mut rows = self.neighbour_rows(inner.iter().collect(), &self.stack.inner, inner_count, inner_room);
        rows.reverse();
        rows.append(&mut own);
        rows.extend(self.neighbour_rows(outer.iter().rev().collect(), &self.stack.outer, outer_count, outer_room));
        rows
    }

    /// Every other frame in a row around the rows of the selected one, which has this `index`. `spare` more rows say what
    /// the nearest are waiting for, where their own row cannot.
    fn with_waiting_rows(&self, own: Vec<Row>, index: usize, mut spare: usize) -> Vec<Row> {
        let frames = &self.stack.frames;
        let mut by_frame: Vec<Vec<Row>> = frames.iter().map(|frame| vec![self.single_row(frame)]).collect();
        by_frame[index] = own;
        let mut nearest_first: Vec<usize> = (0..frames.len()).filter(|other| *other != index).collect();
        nearest_first.sort_by_key(|other| other.abs_diff(index));
        for other in nearest_first {
            let work = self.work_rows(&frames[other]);
            if by_frame[other][0].aside.is_empty() && work.len() <= spare {
                spare -= work.len();
                by_frame[other].extend(work);
            }
        }
        by_frame.into_iter().rev().flatten().collect()
    }

    /// `room` rows for the `count` frames on one side of the selected one, nearest first. `beyond` were not read.
    fn neighbour_rows(&self, near: Vec<&StackFrame>, beyond: &FrameGroup, count: usize, room: usize) -> Vec<Row> {
        let shown = if count <= room.min(near.len()) { count } else { room.saturating_sub(1).min(near.len()) };
        let mut rows: Vec<Row> = near[..shown].iter().map(|frame| self.single_row(frame)).collect();
        if shown == count {
            return rows;
        }
        let mut folded = FrameGroup { calls: beyond.calls, functions: Vec::new() };
        let calls = near[shown..].iter().filter(|frame| !frame.callee.is_outermost());
        folded.calls += calls.clone().count();
        for name in calls.map(|frame| call::name(&frame.callee, 0).into()).chain(beyond.functions.iter().cloned()) {
            if !folded.functions.contains(&name) {
                folded.functions.push(name);
            }
        }
        let mut fold = Row::new(Tone::Faint, format!("  … {}", call::group_text(&folded)));
        fold.link = near.get(shown).map(|frame| Link::Frame(frame.depth));
        rows.push(fold);
        rows
    }

    /// The mark of selection, the depth and the name.
    fn opening(&self, frame: &StackFrame) -> (Row, Tone) {
        let is_selected = frame.depth == self.stack.selected;
        let (pointer, tone) = if is_selected { ("▸", Tone::Current) } else { (" ", Tone::Heading) };
        let row = Row::new(Tone::Current, pointer).and(Tone::Faint, format!("#{} ", grouped(frame.depth as u64)));
        let name = call::name(&frame.callee, self.width.saturating_sub(row.width()));
        (row.and(tone, name).linked(Link::Frame(frame.depth)).standing_out(is_selected), tone)
    }

    /// `fact(n = 3)`, if it fits with nothing cut.
    fn named_heading(&self, frame: &StackFrame) -> Option<Row> {
        // On a crowded stack there is no time to try whether a long value fits when it is cut around its change.
        let is_crowded = self.stack.frames.len() < self.stack.height;
        let is_too_long = |parameter: &Binding| width_up_to(&parameter.value, self.width) == self.width;
        if is_crowded && frame.parameters.iter().any(is_too_long) {
            return None;
        }
        let (opening, tone) = self.opening(frame);
        let mut row = opening.and(tone, "(");
        for (index, parameter) in frame.parameters.iter().enumerate() {
            if index > 0 {
                row = row.and(Tone::Plain, ", ");
            }
            row = with_binding(row, parameter, 4 * self.width);
            if row.width() >= self.width {
                return None;
            }
        }
        Some(row.and(tone, ")"))
    }

    /// `hanoi(2, "A", "B", "C")`, in `width` columns.
    fn unnamed_heading(&self, frame: &StackFrame, width: usize) -> Row {
        let (opening, tone) = self.opening(frame);
        let mut row = opening.and(tone, "(");
        let values = frame.parameters.iter().map(|parameter| &parameter.value);
        let texts = shorten_all(values, width.saturating_sub(row.width() + 1));
        for (index, (parameter, text)) in frame.parameters.iter().zip(texts).enumerate() {
            if index > 0 {
                row = row.and(Tone::Plain, ", ");
            }
            row = row.and(if is_changed(parameter) { Tone::Changed } else { Tone::Value }, text);
        }
        row.and(tone, ")")
    }

    /// A frame in one row, with what waits on its call set aside if there is room.
    fn single_row(&self, frame: &StackFrame) -> Row {
        if frame.callee.is_outermost() {
            return self.opening(frame).0;
        }
        let (tone, note) = match (&frame.state, &frame.reuse) {
            (FrameState::Waiting(Waiting::PassesOn), _) => (Tone::Tail, Some("↻".to_owned())),
            (FrameState::Waiting(waiting), _) => (Tone::Plain, waiting::text(waiting, self.width)),
            (_, Some(reuse)) => (Tone::Tail, Some(format!("↻ {}", grouped(reuse.times)))),
            _ => (Tone::Plain, None),
        };
        let wanted = note.as_ref().map_or(0, |note| note.width().min(self.width / 3) + 2);
        let heading = match self.named_heading(frame) {
            Some(heading) if heading.width() + wanted <= self.width => heading,
            _ => self.unnamed_heading(frame, self.width),
        };
        let room = self.width.saturating_sub(heading.width() + 2);
        match (&frame.state, note) {
            (_, Some(note)) if note.width() <= room => heading.beside(tone, note),
            (FrameState::Waiting(waiting), Some(_)) if room >= 8 => {
                heading.beside(tone, waiting::text(waiting, room).unwrap_or_default())
            }
            _ => heading,
        }
    }

    fn full_rows(&self, frame: &StackFrame) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        if frame.callee.is_outermost() {
            rows.push(self.opening(frame).0);
        } else {
            let pointer = format!("FP {}", frame.pointer);
            match self.named_heading(frame) {
                Some(heading) => rows.push(heading.beside(Tone::Faint, pointer)),
                None => {
                    let (opening, tone) = self.opening(frame);
                    let names: Vec<String> =
                        frame.parameters.iter().map(|parameter| parameter.place.to_string()).collect();
                    let star = if frame.has_star { "*" } else { "" };
                    rows.push(opening.and(tone, format!("{star}({})", names.join(", "))).beside(Tone::Faint, pointer));
                    rows.extend(frame.parameters.iter().map(|parameter| binding_row(INDENT, parameter, self.width)));
                }
            }
        }
        rows.extend(frame.locals.iter().map(|local| binding_row(INDENT, local, self.width)));
        if let Some(reuse) = &frame.reuse {
            rows.push(Row::new(Tone::Tail, format!("{INDENT}↻ frame reused {}", counted(reuse.times, "time"))));
            for (index, replaced) in reuse.replaced.iter().enumerate() {
                let lead = format!("{INDENT}  {} ", if index == 0 { "was" } else { "   " });
                let text = call::text(replaced, self.width.saturating_sub(lead.len()));
                rows.push(Row::new(Tone::Faint, lead + &text));
            }
        }
        rows.extend(self.work_rows(frame));
        rows
    }

    /// The partial results of the innermost frame, or what a caller is waiting to do.
    fn work_rows(&self, frame: &StackFrame) -> Vec<Row> {
        match &frame.state {
            FrameState::Working(intermediates) => {
                intermediates.iter().map(|each| self.intermediate_row(each)).collect()
            }
            FrameState::Waiting(_) if frame.callee.is_outermost() => Vec::new(),
            FrameState::Waiting(Waiting::PassesOn) => {
                vec![Row::new(Tone::Tail, format!("{INDENT}↻ only passes the result on"))]
            }
            FrameState::Waiting(waiting) => {
                let row = Row::new(Tone::Faint, format!("{INDENT}waiting: "));
                match waiting::text(waiting, self.width.saturating_sub(row.width()).max(LEAST_VALUE)) {
                    Some(text) => vec![row.and(Tone::Plain, text)],
                    None => Vec::new(),
                }
            }
        }
    }

    fn intermediate_row(&self, Intermediate { kind, binding }: &Intermediate) -> Row {
        let row = Row::new(Tone::Faint, format!("{INDENT}· "));
        let source = binding.place.to_string();
        let value_width = shorten(&binding.value, self.width / 2).width();
        let name = call::source(&source, self.width.saturating_sub(row.width() + 4 + value_width).max(self.width / 3));
        let label = match kind {
            IntermediateKind::Address(address) => {
                let tone = if is_changed(binding) { Tone::Changed } else { Tone::Value };
                let name = call::source(&source, self.width / 3);
                return row.and(Tone::Faint, format!("address of {name} is ")).and(tone, address.to_string());
            }
            IntermediateKind::Value(_) if shorten(&binding.value, self.width) == source => String::new(),
            IntermediateKind::Value(_) => format!("{name} is "),
            IntermediateKind::UnderConstruction => "built so far: ".to_owned(),
            IntermediateKind::Unnamed => String::new(),
        };
        with_value(row.and(Tone::Faint, label), binding, self.width).linked(Link::Place(binding.place.clone()))
    }
}
