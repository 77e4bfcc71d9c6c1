//! The call tree of a statement, with results and clops.

use rustc_hash::FxHashMap;

use super::{Report, interruption};
use crate::debugger::event::Event;
use crate::debugger::pace::Pace;
use crate::debugger::views::{Link, Row, Tone};
use crate::debugger::{Debugger, Refusal};
use crate::instruction::Operation;
use crate::session::Session;
use crate::text::{counted, grouped};

/// Calls that are kept wherever they are. As many again are kept near the root, so that a large tree keeps its shape.
const KEPT: usize = 2500;
const NEAR_ROOT: usize = 8;
/// Levels that are drawn; deeper ones are numbered.
const LEVELS: usize = 16;

#[derive(Debug, Default)]
struct Node {
    call: String,
    parent: usize,
    level: usize,
    /// The call whose frame it took over.
    replaces: Option<usize>,
    /// When its first instruction began, when its frame was open, and when it had returned.
    began: u64,
    entered: u64,
    left: Option<u64>,
    result: Option<String>,
    /// Calls under it that are not kept.
    hidden: u64,
    is_last: bool,
}

#[derive(Debug)]
struct Tree {
    /// In the order of the calls. The first is the statement.
    nodes: Vec<Node>,
    /// The innermost call under way that is kept, and how many frames are open above it.
    open: usize,
    unkept: usize,
    calls: u64,
}

impl Tree {
    fn enter(&mut self, session: &Session, is_tail: bool) {
        self.calls += 1;
        let open = &self.nodes[self.open];
        let is_tail_of_open = is_tail && self.open > 0;
        let (parent, level) = if is_tail_of_open { (open.parent, open.level) } else { (self.open, open.level + 1) };
        let has_room = self.nodes.len() < KEPT || self.nodes.len() < 2 * KEPT && level <= NEAR_ROOT && !is_tail;
        // Once a tail call has been left out, the frame is no longer that of the open node.
        if self.unkept > 0 || !has_room || open.hidden > 0 && (is_tail || level > NEAR_ROOT) {
            self.nodes[self.open].hidden += 1;
            self.unkept += usize::from(!is_tail);
            return;
        }
        let call = session.top_frame().map(|frame| session.call_text(frame, false, 24)).unwrap_or_default();
        let (replaces, entered) = (is_tail_of_open.then_some(self.open), session.machine.clops());
        let began = session.machine.executed().map_or(entered, |executed| executed.started);
        self.nodes.push(Node { call, parent, level, replaces, began, entered, ..Node::default() });
        self.open = self.nodes.len() - 1;
    }

    fn leave(&mut self, session: &Session) {
        if self.unkept > 0 {
            self.unkept -= 1;
            return;
        }
        let result = Some(session.value_text(session.machine.top_value(), 24));
        let mut ended = Some(self.open).filter(|open| *open > 0);
        self.open = self.nodes[self.open].parent;
        while let Some(node) = ended.map(|index| &mut self.nodes[index]) {
            (node.left, node.result, ended) = (Some(session.machine.clops()), result.clone(), node.replaces);
        }
    }

    fn rows(&mut self, position: u64, end: u64) -> (Vec<Row>, u64) {
        let mut has_later = vec![false; self.nodes.len()];
        for node in self.nodes.iter_mut().skip(1).rev() {
            node.is_last = !std::mem::replace(&mut has_later[node.parent], true);
        }
        let is_live = |node: &Node| node.entered <= position && node.left.is_none_or(|left| position < left);
        let here = self.nodes.iter().rposition(is_live).unwrap_or(0);
        let (mut seen, mut repeats) = (FxHashMap::<&str, u64>::default(), 0);
        let mut stems: Vec<&str> = Vec::new();
        let mut rows = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            stems.truncate(node.level.saturating_sub(1));
            let branch = match (node.level, node.replaces, node.is_last) {
                (0, ..) => "",
                (_, Some(_), true) => "└↻ ",
                (_, Some(_), false) => "├↻ ",
                (.., true) => "└─ ",
                _ => "├─ ",
            };
            let depth = if node.level > LEVELS { format!("#{} ", node.level) } else { String::new() };
            let stem = stems.iter().take(LEVELS - 1).copied().collect::<String>();
            stems.extend((node.level > 0).then_some(if node.is_last { "   " } else { "│  " }));
            let times = *seen.entry(&node.call).and_modify(|times| *times += 1).or_insert(1);
            let is_repeat = times > 1 && !node.call.contains('…') && !node.call.starts_with("lambda");
            repeats += u64::from(is_repeat);
            let mut row = Row::new(Tone::Current, if index == here { "◆" } else { " " })
                .and(Tone::Faint, format!("{stem}{branch}{depth}"))
                .and(if is_repeat { Tone::Warning } else { Tone::Heading }, &node.call);
            row = match &node.result {
                Some(result) => row.and(Tone::Faint, " = ").and(Tone::Value, result),
                None => row.and(Tone::Faint, if index > 0 { "  no result" } else { "" }),
            };
            if is_repeat {
                row = row.and(Tone::Warning, format!("  again ({times}×)"));
            }
            if node.hidden > 0 {
                row = row.and(Tone::Faint, format!("  … {}", counted(node.hidden, "more call")));
            }
            let clops = grouped(node.left.unwrap_or(end) - node.began);
            rows.push(row.beside(Tone::Faint, clops).linked(Link::Clop(node.entered)).standing_out(index == here));
        }
        (rows, repeats)
    }
}

impl Debugger {
    pub(in crate::debugger) fn calls(&mut self, pace: &mut Pace<'_>) -> Result<Report, Refusal> {
        let (index, statement) = self.subject()?;
        pace.doing = "following the calls";
        self.rewind_to(index, statement);
        let session = &self.timeline.session;
        let call =
            session.top_frame().map(|frame| session.routine_title(session.routine_of(frame))).unwrap_or_default();
        let root = Node { call, began: statement.start, entered: statement.start, ..Node::default() };
        let mut tree = Tree { nodes: vec![root], open: 0, unkept: 0, calls: 0 };
        let (mut follows_tail_call, mut is_interrupted) = (false, false);
        while self.is_within(index) && !is_interrupted {
            let Some(executed) = self.timeline.step() else { break };
            let session = &self.timeline.session;
            match Event::of(session, executed) {
                Some(Event::Call) => tree.enter(session, follows_tail_call),
                Some(Event::Loop) => tree.enter(session, true),
                Some(Event::Return) => tree.leave(session),
                _ => {}
            }
            follows_tail_call = executed.1.operation == Operation::TailCall;
            is_interrupted = pace.step(self, self.timeline.now()).is_err();
        }
        let (rows, repeats) = tree.rows(self.position, self.timeline.now());
        let shown = tree.nodes.len() as u64 - 1;
        let mut summary = counted(tree.calls, "call");
        if shown < tree.calls {
            summary.push_str(&format!(", of which {} are shown", grouped(shown)));
        }
        if repeats > 0 {
            summary.push_str(&format!("; {} made before with the same arguments", grouped(repeats)));
        }
        let heading = interruption(is_interrupted)
            .into_iter()
            .chain([Row::new(Tone::Plain, summary).beside(Tone::Faint, "clops")]);
        Ok(Report::new(self.title_for("Calls", statement), heading.collect(), rows))
    }
}
