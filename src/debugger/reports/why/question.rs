//! Works out which value `why` is asked about.

use super::tracer::top_lead;
use super::{WhyChain, WhySurvey};
use crate::compiler::Role;
use crate::debugger::{Debugger, Refusal, Topic, refuse};
use crate::inspect::reports::why::{self, Lead, LinkRole, Mention, Selection, WhyLink};
use crate::inspect::{Key, Place, Root};
use crate::instruction::{Operation, Type};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Fault, Status, Value};
use crate::session::Frame;
use crate::text::brief;
use crate::timeline::{Landmark, RunPoint, Timeline};

/// How many instructions back the last result is looked for.
const LOOKED_BACK: usize = 500;
const MOST_ARGUMENTS: usize = 8;

impl Debugger {
    pub(in crate::debugger) fn ask_why(&mut self, topic: Option<&Topic>) -> Result<WhySurvey, Refusal> {
        if self.timeline.is_assembly() {
            return Err(refuse("assembly has no expressions to follow a value through")
                .with_help("`origin` goes to the instruction that wrote it"));
        }
        let mut survey = WhySurvey::default();
        let asked = match topic {
            Some(topic) => self.ask_about(topic, &mut survey),
            None => {
                survey.ask_about_moment(&mut self.timeline, self.position.clop());
                Ok(())
            }
        };
        if asked.is_ok() && !survey.chains.is_empty() {
            return Ok(survey);
        }
        self.come_back();
        asked?;
        Err(refuse("nothing has been worked out yet").with_help("s takes a step, and c runs on"))
    }

    fn ask_about(&mut self, topic: &Topic, survey: &mut WhySurvey) -> Result<(), Refusal> {
        let frame = self.moment().selected_frame();
        let place = self.place_of(topic);
        let point = settle(&mut self.timeline, self.position.clop());
        if place.as_ref().is_ok_and(|place| survey.ask_about_place(&self.timeline, place, point)) {
            return Ok(());
        }
        if let (Topic::Typed(text), Some(frame)) = (topic, frame)
            && survey.ask_about_source(&mut self.timeline, text, frame)
        {
            return Ok(());
        }
        match place {
            Ok(place) => {
                let place = brief(&place.to_string(), 40);
                Err(refuse(format!("no variable, cell or field holds `{place}` at this moment")))
            }
            Err(refusal) if refusal.span.is_some() => Err(refusal),
            Err(_) => Err(refuse("the selected call has not worked that out")
                .with_help("name a variable, an element or a field, or an expression as the source has it")),
        }
    }
}

/// Goes to the moment nearest `clop` at which every frame is whole. At an error, that is before its instruction.
fn settle(timeline: &mut Timeline, clop: u64) -> RunPoint {
    let segment = timeline.segment_index();
    let has_failed = timeline.has_failed();
    let before = timeline.seek_before(if has_failed { clop - 1 } else { clop });
    timeline.seek_in(segment, before);
    let next = timeline.machine().upcoming().and_then(|next| Landmark::of(timeline.program(), next));
    if next.is_some_and(Landmark::is_entry) {
        // Half-way through a call the arguments are the callee's already.
        if !has_failed {
            timeline.step();
        }
        if has_failed || timeline.has_failed() {
            timeline.seek_before(before - 1);
        }
    }
    timeline.point()
}

impl WhySurvey {
    fn ask(&mut self, first: Option<WhyLink>, lead: Lead) {
        self.chains.push(WhyChain::new(first, lead, None));
    }

    /// Tells whether there is such a place, or a json that lacks it.
    fn ask_about_place(&mut self, timeline: &Timeline, place: &Place, point: RunPoint) -> bool {
        let mut first = WhyLink::new(Mention::Place(place.clone()), LinkRole::PassesOn, Value::NULL, timeline);
        let mut holder = place.clone();
        if why::address_of(timeline, place).is_none() {
            let Some(Key::Field(key)) = holder.path.pop() else { return false };
            let json = holder.read(timeline, |_, value| value).filter(|value| value.is(Type::Json));
            match json.map(|json| Selection::of_key(timeline.machine(), json.address(), &key)) {
                Some(Selection::Missing { key, near }) => first.role = LinkRole::LacksKey { key, near },
                _ => return false,
            }
        }
        let Some(address) = why::address_of(timeline, &holder) else { return false };
        let lead = Lead { point, address };
        if first.role == LinkRole::PassesOn {
            first = WhyLink::new(first.mention, first.role, lead.value(timeline), timeline);
        }
        self.ask(Some(first), lead);
        true
    }

    /// Tells whether the call in `frame` has worked out an expression that is written as `text`.
    fn ask_about_source(&mut self, timeline: &mut Timeline, text: &str, frame: Frame) -> bool {
        let letters = |text: &str| text.split_whitespace().collect::<String>();
        let wanted = letters(text.trim_start_matches('^').trim_end_matches(';'));
        if timeline.has_ended() {
            timeline.seek_before(timeline.now().saturating_sub(1));
        }
        let Some(frame) = timeline.frame_holding(frame.pointer) else { return false };
        if !timeline.is_running() {
            return false;
        }
        let activation = self.tracer.activation(timeline, frame);
        for step in activation.steps.iter().rev().filter(|step| !step.results.is_empty()) {
            if let Some(site) = timeline.program().info.site(step.address)
                && matches!(site.role, Role::Operator | Role::Call(_))
                && letters(timeline.sources().text(site.span)) == wanted
            {
                let point = RunPoint { segment: activation.segment, clop: step.ended };
                self.ask(None, Lead { point, address: step.results.start });
                return true;
            }
        }
        false
    }

    /// Asks about what made the error at `clop`, or else about the last result.
    fn ask_about_moment(&mut self, timeline: &mut Timeline, clop: u64) {
        let status = timeline.machine().status();
        let point = settle(timeline, clop);
        if let Status::Failed(fault) = status {
            self.ask_about_fault(timeline, fault);
        }
        if self.chains.is_empty() {
            timeline.seek_point(point);
            if let Some(lead) = last_result(timeline) {
                self.ask(None, lead);
            }
        }
    }

    /// An exception is blamed on the condition that led to it, and a lack of room or time on the arguments.
    fn ask_about_fault(&mut self, timeline: &mut Timeline, fault: Fault) {
        let (Some((_, instruction)), Some(frame)) = (timeline.machine().upcoming(), timeline.top_frame()) else {
            return;
        };
        let top = top_lead(timeline);
        let machine = timeline.machine();
        let operands: Vec<Value> = machine.values_under(machine.registers().sp, instruction.takes()).collect();
        for index in why::operands_at_fault(fault, instruction, &operands) {
            let address = top.address.offset(-VALUE_WORDS * (operands.len() - 1 - index) as i64);
            self.ask(None, Lead { address, ..top });
        }
        if fault == Fault::Exception {
            let activation = self.tracer.activation(timeline, frame);
            if let Some(last) = why::choosing_conditions(timeline, &activation, frame.at).last() {
                self.ask(None, last.lead);
            }
            timeline.seek_point(top.point);
        }
        if self.chains.is_empty()
            && let Some(routine) = timeline.program().info.routine_at(frame.at)
        {
            for (slot, address) in frame.parameters(routine).take(MOST_ARGUMENTS) {
                let place = Place::new(Root::Slot { name: slot.name.clone(), address });
                self.ask_about_place(timeline, &place, top.point);
            }
        }
    }
}

/// The last value that was worked out, returned, tested, assigned or printed.
fn last_result(timeline: &mut Timeline) -> Option<Lead> {
    for _ in 0..LOOKED_BACK {
        if timeline.now() <= timeline.start() {
            return None;
        }
        let after = top_lead(timeline);
        let has_failed = timeline.has_failed();
        timeline.seek_before(after.point.clop - 1);
        let Some((address, instruction)) = timeline.machine().upcoming() else { continue };
        let is_declaration = timeline.segment().is_some_and(|segment| segment.run.is_declaration);
        match (instruction.operation, timeline.program().info.site(address)?.role) {
            _ if is_declaration || has_failed || after.point.segment != timeline.segment_index() => {}
            (Operation::Return, _) | (_, Role::Operator) => return Some(after),
            (_, Role::Condition | Role::Print | Role::Store { .. }) => return Some(top_lead(timeline)),
            _ => {}
        }
    }
    None
}
