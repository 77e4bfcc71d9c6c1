//! Reads what an order is about: as a place, or as a value worked out in the selected frame.

use super::{Answer, Debugger, Refusal, Topic, refuse};
use crate::inspect::{Key, Location, Place};
use crate::instruction::Type;
use crate::machine::Value;
use crate::session::Session;
use crate::syntax::tree::{Expression, ExpressionKind, PostfixKind};

/// Clops after which an expression is given up: a fraction of a second.
pub(super) const PATIENCE: u64 = 200_000_000;
/// Characters' worth of a value that `print` reads.
const PRINTED: usize = 20_000;

impl Debugger {
    pub(super) fn parse_expression(&self, text: &str) -> Result<Expression, Refusal> {
        self.outline.parse_expression(text.trim_start_matches('^'))
    }

    pub(super) fn print(&mut self, topic: &Topic) -> Result<Answer, Refusal> {
        let value = self.look_at(topic, |session, value| session.value_tree(value, PRINTED))?;
        Ok(Answer::Value(topic.clone(), value))
    }

    /// Shows `look` the value of `topic`, while the heap still holds it.
    pub(super) fn look_at<T>(&mut self, topic: &Topic, look: impl FnOnce(&Session, Value) -> T) -> Result<T, Refusal> {
        self.look_briefly_at(topic, PATIENCE, look)
    }

    pub(super) fn look_briefly_at<T>(
        &mut self,
        topic: &Topic,
        patience: u64,
        look: impl FnOnce(&Session, Value) -> T,
    ) -> Result<T, Refusal> {
        match topic {
            Topic::Typed(text) => self.evaluate(&self.parse_expression(text)?, patience, look),
            Topic::Picked(place) => self
                .between_instructions(|debugger| place.read(&debugger.timeline, look))
                .ok_or_else(|| refuse(format!("`{place}` does not exist at this moment"))),
        }
    }

    fn evaluate<T>(
        &mut self,
        expression: &Expression,
        patience: u64,
        look: impl FnOnce(&Session, Value) -> T,
    ) -> Result<T, Refusal> {
        let frame = self.moment().selected_frame();
        // A variable needs no code, so it can be read even when the stack is full or it holds a function.
        if let ExpressionKind::Variable(variable) = &expression.kind {
            let place = self.moment().variable(variable, self.outline.program());
            if self.moment().locate(&place).is_some() {
                return self.look_at(&Topic::Picked(place), look);
            }
        }
        self.between_instructions(|debugger| {
            let unit = debugger.timeline.compile_in(expression, frame)?;
            debugger.timeline.evaluate(&unit, frame, patience, look)
        })
    }

    pub(super) fn locate(&mut self, place: &Place) -> Option<Location> {
        self.between_instructions(|debugger| debugger.moment().locate(place))
    }

    /// Inside an instruction the stack is not fit to be read or run on, so there `work` sees what the instruction found.
    pub(super) fn between_instructions<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if !self.position.is_inside_instruction() {
            return work(self);
        }
        self.timeline.seek_before(self.position.clop());
        self.timeline.resume();
        let outcome = work(self);
        self.come_back();
        outcome
    }

    /// The place that `topic` names in the selected frame. Its indexes are worked out now.
    pub(super) fn place_of(&mut self, topic: &Topic) -> Result<Place, Refusal> {
        let text = match topic {
            Topic::Picked(place) => return Ok(place.clone()),
            Topic::Typed(text) => text,
        };
        self.place_in(&self.parse_expression(text)?)?.ok_or_else(|| {
            refuse(format!("`{text}` is not a place"))
                .with_help("name a variable, a label, an element or a field: `x`, `SUM.acc`, `L[2]`, `J[\"key\"]`")
        })
    }

    fn place_in(&mut self, expression: &Expression) -> Result<Option<Place>, Refusal> {
        let (base, steps) = match &expression.kind {
            ExpressionKind::Postfix { base, steps } => (&**base, steps.as_slice()),
            _ => (expression, [].as_slice()),
        };
        let ExpressionKind::Variable(variable) = &base.kind else { return Ok(None) };
        let mut place = self.moment().variable(variable, self.outline.program());
        for step in steps {
            let key = match &step.kind {
                PostfixKind::Head => Some(Key::Index(0)),
                PostfixKind::Index(index) => self.evaluate(index, PATIENCE, key_of)?,
                _ => None,
            };
            let Some(key) = key else { return Ok(None) };
            place.path.push(key);
        }
        Ok(Some(place))
    }
}

fn key_of(session: &Session, value: Value) -> Option<Key> {
    match value.type_of()? {
        Type::String => Some(Key::Field(session.machine().chars(value.address()).collect::<String>().into())),
        Type::Int | Type::Char => usize::try_from(value.word).ok().map(Key::Index),
        _ => None,
    }
}
