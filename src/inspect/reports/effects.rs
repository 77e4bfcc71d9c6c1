//! The log of side effects: each write to a global, a parameter, a list element or a json field.

use std::collections::VecDeque;

use crate::compiler::Role;
use crate::inspect::{Before, Call, Write};
use crate::machine::{Change, ChangeKind};
use crate::text::Span;
use crate::timeline::{Event, EventKind, Timeline};

/// Effects listed on each side of the present moment.
const KEPT: usize = 1000;

#[derive(Clone, Debug)]
pub struct Effect {
    /// The clops before and after its instruction.
    pub began: u64,
    pub clop: u64,
    pub change: Change,
    pub is_hidden: bool,
    /// The command or the operator that made it.
    pub span: Span,
    /// Reading this is slow, so it waits until the effect is sure to be kept.
    pub detail: Option<Box<EffectDetail>>,
}

#[derive(Clone, Debug)]
pub struct EffectDetail {
    pub write: Write,
    pub call: Option<Call>,
}

impl Effect {
    /// The machine has just run the instruction, which found `before`.
    pub fn describe(&mut self, timeline: &Timeline, before: &Before) {
        let write = before.write(timeline.session(), self.change);
        self.detail = Some(Box::new(EffectDetail { write, call: before.call().cloned() }));
    }
}

#[derive(Debug)]
pub struct EffectLog {
    position: u64,
    effects: VecDeque<Effect>,
    /// How many have been dropped from the front, and how many have been found after `position`.
    earlier: u64,
    later: usize,
}

impl EffectLog {
    /// Keeps the effects nearest the clop `position`.
    pub fn around(position: u64) -> Self {
        Self { position, effects: VecDeque::new(), earlier: 0, later: 0 }
    }

    #[inline]
    pub fn hear(&mut self, event: &Event, timeline: &Timeline) {
        let EventKind::Write { change, is_hidden } = event.kind else { return };
        let Some(site) = timeline.program().info.site(event.address) else { return };
        let is_declaration = || timeline.segment_at(event.began).is_some_and(|segment| segment.run.is_declaration);
        // `ans` and declarations are the language's own business.
        if self.is_full() || change.kind == ChangeKind::Variable && (site.role == Role::Plain || is_declaration()) {
            return;
        }
        if event.clop > self.position {
            self.later += 1;
        } else if self.effects.len() == KEPT {
            self.effects.pop_front();
            self.earlier += 1;
        }
        if !self.is_full() {
            let Event { began, clop, .. } = *event;
            self.effects.push_back(Effect { began, clop, change, is_hidden, span: site.span, detail: None });
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn effects(&self) -> &VecDeque<Effect> {
        &self.effects
    }

    pub fn undescribed(&mut self) -> impl Iterator<Item = &mut Effect> {
        self.effects.iter_mut().filter(|effect| effect.detail.is_none())
    }

    /// How many come before those kept.
    pub fn earlier(&self) -> u64 {
        self.earlier
    }

    /// Whether more follow those kept.
    pub fn is_full(&self) -> bool {
        self.later > KEPT
    }
}
