//! The one plain sentence that says what the last step did.

mod guards;
mod instructions;
mod source;

use unicode_width::UnicodeWidthStr;

use super::notation::{self, micro_sentence};
use super::{answers, call, tail_calls, waiting};
use crate::debugger::{Reason, Scene};
use crate::inspect::{Call, CodeLine, Moment, RunState, Step, Waiting, Written};
use crate::text::{Sources, Span, brief, counted, grouped, visible};
use crate::timeline::Grain;
use crate::values::{ValueTree, shorten, shorten_change};

/// The columns that a value may take in a sentence, best first.
const VALUE_WIDTHS: [usize; 6] = [100, 64, 44, 32, 24, 16];
/// The columns of a sentence that no screen limits.
const USUAL_ROOM: usize = 220;

/// One line for `--batch`: where the run is, and the sentence.
pub fn summary(scene: &Scene<'_>) -> String {
    let place = scene.mark().map(|span| format!(", {}", scene.sources().place(span))).unwrap_or_default();
    let clop = grouped(scene.situation.clop);
    let depth = grouped(scene.moment.selected() as u64);
    visible(&format!("clop {clop}, depth {depth}{place}: {}", sentence(scene, USUAL_ROOM))).into_owned()
}

/// The innermost frame's last step, or for a caller, what it is waiting for. Values are cut until it fits in `room`.
pub fn sentence(scene: &Scene<'_>, room: usize) -> String {
    let mut sentence = String::new();
    for width in VALUE_WIDTHS {
        sentence = if scene.moment.selected() < scene.moment.innermost() {
            of_caller(&scene.moment, width)
        } else {
            of_pause(scene, width)
        };
        if sentence.width() <= room {
            break;
        }
    }
    sentence
}

/// What an instruction is for, and for a call, whether it is a tail call.
pub fn explain_instruction(line: &CodeLine, sources: &Sources) -> Option<String> {
    let meaning = notation::explain(line.instruction.operation.mnemonic())?;
    Some(match &line.call {
        Some(call) => format!("{} {meaning}", tail_calls::verdict(call, &sources.get(call.span.source).text)),
        None => meaning,
    })
}

fn of_caller(moment: &Moment<'_>, width: usize) -> String {
    let depth = moment.selected();
    let who = match moment.call_at(depth) {
        Some(caller) if depth > 0 => format!("`{}`", call::named_text(&caller, width + width / 2)),
        _ => "The statement".to_owned(),
    };
    let callee = moment.call_at(depth + 1).map(|callee| call::text(&callee, width)).unwrap_or_default();
    let rest = match moment.waiting(depth) {
        Waiting::ToPrint => ", to print its result".to_owned(),
        other => waiting::text(&other, 2 * width).map(|rest| format!(", to work out `{rest}`")).unwrap_or_default(),
    };
    format!("{who}, at depth {}, is waiting for `{callee}`{rest}.", grouped(depth as u64))
}

fn of_pause(scene: &Scene<'_>, width: usize) -> String {
    let moment = &scene.moment;
    let mut parts: Vec<String> = vec![of_reason(scene, width)];
    if let Some(collection) = moment.collection()
        && scene.situation.state != RunState::Failed
    {
        let freed = counted(collection.freed as u64, "word");
        parts
            .push(format!("The garbage collector freed {freed} and kept {}.", counted(collection.live as u64, "word")));
    }
    parts.push(match (scene.situation.state, moment.step()) {
        (RunState::Failed, _) => {
            moment.failure().map(|error| format!("Error {}: {}", error.code, error.in_one_line())).unwrap_or_default()
        }
        (RunState::Ended, _) => ending(moment),
        _ if scene.situation.waits_for_input => awaited_input(moment),
        (_, None) => beginning(scene),
        (_, Some(step)) => of_step(scene, step, width),
    });
    parts.retain(|part| !part.is_empty());
    parts.join(" ")
}

fn of_reason(scene: &Scene<'_>, width: usize) -> String {
    let moment = &scene.moment;
    match scene.reason {
        Reason::Arrived | Reason::Collection => String::new(),
        Reason::InputForgotten => "The input from here on is forgotten, and will be asked for again.".to_owned(),
        Reason::Interrupted => "Paused.".to_owned(),
        Reason::Breakpoint(number) => format!("Breakpoint {number}."),
        Reason::Watch { number, place, old } => {
            let write = moment.step().and_then(|step| step.write.as_ref());
            if write.is_some_and(|write| matches!(&write.target, Written::Place(written) if written == place)) {
                return format!("Watch {number}.");
            }
            let (old, new) = moment.change_of(place, *old);
            let (old, new) = shorten_change(&old, &new, 2 * width);
            format!("Watch {number}: `{place}` has changed from {old} to {new}.")
        }
        Reason::Reached { kind, has_turned_back } => {
            let place = answers::spot(kind);
            if *has_turned_back { format!("Back at {place}, which is not ahead.") } else { format!("At {place}.") }
        }
        Reason::HiddenEffect => {
            let function = moment.callee_at(moment.innermost()).map(|callee| call::name(&callee, width));
            format!("Hidden side effect: `{}` has no `*`, yet changes older data.", function.unwrap_or_default())
        }
        Reason::ConditionFailed { number, error } => {
            format!("The condition of breakpoint {number} failed: {}.", error.message)
        }
        Reason::Origin(_, place) => format!("This step wrote `{place}`."),
        Reason::TailCallsSwitched { on, depth_before } => {
            let state = if *on { "on" } else { "off" };
            let [before, now] = [*depth_before, moment.innermost()].map(|depth| counted(depth as u64, "frame"));
            if *depth_before == moment.innermost() {
                let cause = moment.nearest_recursion().map(|recursion| tail_calls::no_difference(&recursion));
                format!(
                    "Tail calls are {state}. The stack is as deep as it was{}",
                    cause.map_or(".".to_owned(), |cause| format!(": {cause}"))
                )
            } else {
                format!("Tail calls are {state}. The stack has gone from {before} to {now}.")
            }
        }
    }
}

fn of_step(scene: &Scene<'_>, step: &Step, width: usize) -> String {
    let moment = &scene.moment;
    if moment.grain() == Grain::Micro
        && let Some(micro) = moment.trace().and_then(|trace| trace.latest())
    {
        return micro_sentence(micro);
    }
    let depth = moment.innermost();
    let narrator = Narrator {
        step,
        sources: moment.sources(),
        running: if depth > 0 { moment.call_at(depth) } else { None },
        depth,
        replaced: moment.reuse(depth).map(|reuse| reuse.replaced.into_iter().next()),
        width,
    };
    match (step.landmark, scene.reason, moment.call_ahead()) {
        (Some(landmark), ..) if moment.grain() == Grain::Source => match moment.guard_outcome() {
            Some(outcome) => narrator.guard(outcome),
            None => narrator.landmark(landmark),
        },
        (_, Reason::Breakpoint(_), _) => match scene.situation.statement {
            Some(statement) if depth == 0 => format!("The run is in the statement `{};`.", narrator.source(statement)),
            _ => format!("The run is in {}.", narrator.running()),
        },
        (_, Reason::Arrived, Some(call)) => format!("The call `{}` is about to be made.", narrator.source(call.span)),
        _ => narrator.instruction(),
    }
}

fn beginning(scene: &Scene<'_>) -> String {
    let next = match scene.situation.statement {
        Some(statement) => format!("Next is `{};`.", call::source(scene.sources().text(statement), 60)),
        None => "Next is the assembly program's first instruction.".to_owned(),
    };
    match scene.moment.reported_error() {
        Some(error) => format!("A statement was skipped, for {}. {next}", error.headline()),
        None if scene.situation.clop == scene.situation.start => format!("This is the start. {next}"),
        None => format!("The statement has ended. {next}"),
    }
}

fn awaited_input(moment: &Moment<'_>) -> String {
    match moment.last_printed_line() {
        Some(line) => format!("The program waits for input, after printing `{}`.", brief(line, 60)),
        None => "The program waits for input.".to_owned(),
    }
}

fn ending(moment: &Moment<'_>) -> String {
    if let Some(error) = moment.reported_error() {
        return format!("The program has ended, with {}.", error.headline());
    }
    if !moment.has_code() {
        return "There is nothing to run yet. A query such as `^1+2;` would be.".to_owned();
    }
    if moment.failures() > 0 {
        return format!("The program has ended, after {}.", counted(moment.failures(), "error"));
    }
    match moment.last_printed_line() {
        Some(line) => format!("The program has ended. The last line it printed is `{}`.", brief(line, 60)),
        None => "The program has ended.".to_owned(),
    }
}

/// Puts one step into words.
struct Narrator<'a> {
    step: &'a Step,
    sources: &'a Sources,
    /// The call that is running now, and its depth. A statement is none.
    running: Option<Call>,
    depth: usize,
    /// Present if that call has taken a frame over, with the call that it replaced if that is known.
    replaced: Option<Option<Call>>,
    /// The columns for a value.
    width: usize,
}

impl Narrator<'_> {
    fn value(&self, value: &ValueTree) -> String {
        shorten(value, self.width)
    }

    fn operand(&self, index: usize) -> String {
        self.step.operands.get(index).map(|operand| self.value(&operand.tree)).unwrap_or_default()
    }

    /// The first word of an operand: an address, or a truth.
    fn operand_word(&self, index: usize) -> i64 {
        self.step.operands.get(index).map_or(0, |operand| operand.value.word)
    }

    fn result(&self) -> String {
        self.value(&self.step.result.tree)
    }

    fn source(&self, span: Span) -> String {
        call::source(self.sources.text(span), self.width + 8)
    }

    fn call(&self, call: &Call) -> String {
        call::text(call, self.width + 12)
    }

    fn running(&self) -> String {
        self.running.as_ref().map_or("the statement".to_owned(), |call| format!("`{}`", self.call(call)))
    }

    /// The call that was running when the instruction began.
    fn ended(&self) -> String {
        self.step.call.as_ref().map(|call| self.call(call)).unwrap_or_default()
    }

    /// The values that a closure captures or a tail call moves.
    fn taken_values(&self) -> String {
        let count = (self.step.line.instruction.operand as usize).min(self.step.operands.len());
        if count == 0 {
            return "no values".to_owned();
        }
        (0..count).map(|index| self.operand(index)).collect::<Vec<_>>().join(", ")
    }

    /// What the step's side effect replaced, and with what.
    fn change(&self) -> (String, String) {
        match &self.step.write {
            Some(write) => shorten_change(&write.old, &write.new, 2 * self.width),
            None => (String::new(), String::new()),
        }
    }
}
