//! Follows values back through the run: those asked about first, and then whatever the user opens.

mod question;
mod tracer;

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use tracer::{Finding, Onward, Tracer};

use super::{Report, Survey};
use crate::debugger::Debugger;
use crate::inspect::reports::why::{self, Lead, LinkRole, Mention, WhyLink, WhyRow};
use crate::machine::Value;
use crate::timeline::{LastWrite, Timeline};

/// A chain pauses after this many steps back, until the user asks for more.
const STEPS_AT_A_TIME: usize = 600;

/// The story of one value.
#[derive(Debug)]
pub struct WhyChain {
    links: Vec<WhyLink>,
    /// The link whose operand or condition it is about.
    parent: Option<WhyRow>,
    onward: Onward,
    steps_left: usize,
    /// After a missing key, it follows the json. This is the last global, cell or field that held that.
    json_holder: Option<Lead>,
}

impl WhyChain {
    fn new(first: Option<WhyLink>, lead: Lead, parent: Option<WhyRow>) -> Self {
        let links = Vec::from_iter(first);
        Self { links, parent, onward: Onward::Follow(lead), steps_left: STEPS_AT_A_TIME, json_holder: None }
    }

    pub fn links(&self) -> &[WhyLink] {
        &self.links
    }

    pub fn parent(&self) -> Option<WhyRow> {
        self.parent
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.onward, Onward::Done)
    }

    pub fn is_at_work(&self) -> bool {
        !self.is_whole() && self.steps_left > 0
    }

    /// How far back it has searched, if it is searching for a write.
    pub fn progress(&self) -> Option<u64> {
        if let Onward::Search(_, search) = &self.onward { Some(search.clop()) } else { None }
    }

    fn follows_json(&self) -> bool {
        self.links.last().is_some_and(|last| matches!(last.role, LinkRole::LacksKey { .. }))
    }

    fn advance(&mut self, tracer: &mut Tracer, timeline: &mut Timeline) {
        let finding = match &mut self.onward {
            Onward::Follow(lead) => tracer.follow(timeline, *lead),
            Onward::Search(lead, search) => match search.advance(timeline) {
                None => return,
                Some(LastWrite::At(clop)) => tracer.follow_write(timeline, clop, lead.address),
                Some(LastWrite::Never) => Onward::Unset.into(),
            },
            Onward::Unset | Onward::Done => return,
        };
        self.steps_left -= 1;
        self.take(finding, timeline);
    }

    fn take(&mut self, Finding { link, onward }: Finding, timeline: &mut Timeline) {
        self.onward = onward;
        if self.follows_json() {
            self.take_for_json(link, timeline);
        } else if let Some(link) = link {
            self.add(link);
        }
        if matches!(self.onward, Onward::Unset) {
            self.onward = Onward::Done;
            if let Some(last) = self.links.last_mut().filter(|last| last.role == LinkRole::PassesOn) {
                let is_null = last.value == Value::NULL;
                last.role = if is_null { LinkRole::NeverSet } else { LinkRole::OlderThanRun };
            }
        }
    }

    /// Of the json's own story, only its making is told.
    fn take_for_json(&mut self, link: Option<WhyLink>, timeline: &mut Timeline) {
        if let Onward::Search(holder, _) = self.onward {
            self.json_holder = Some(holder);
        }
        if let Some(link) = link.filter(|link| link.role == LinkRole::Makes) {
            let place = self.json_holder.and_then(|holder| {
                timeline.seek_point(holder.point);
                why::global_path(timeline, holder.address)
            });
            self.links.push(WhyLink { role: LinkRole::MakesJson(place), ..link });
        }
    }

    /// An assignment and the expression on its right are one link.
    fn add(&mut self, link: WhyLink) {
        let is_head = self.links.len() == 1;
        match (self.links.last_mut(), &link.mention) {
            (Some(last), Mention::Source(right))
                if !is_head
                    && last.role == LinkRole::Assigns
                    && last.entered == link.entered
                    && matches!(last.mention, Mention::Source(whole) if whole.contains(*right)) =>
            {
                last.role = link.role;
                last.operands = link.operands;
                last.conditions = link.conditions;
            }
            _ => self.links.push(link),
        }
    }
}

#[derive(Debug, Default)]
pub struct WhySurvey {
    chains: Vec<WhyChain>,
    /// For each row that has been opened, its chains and whether it still is open.
    opened: FxHashMap<WhyRow, (Vec<usize>, bool)>,
    /// The long chains that are to be shown whole.
    unfolded: Vec<usize>,
    tracer: Tracer,
}

impl WhySurvey {
    /// Those without a parent are what was asked about.
    pub fn chains(&self) -> &[WhyChain] {
        &self.chains
    }

    /// The chains that show under `row`.
    pub fn chains_under(&self, row: WhyRow) -> &[usize] {
        match self.opened.get(&row) {
            Some((chains, true)) => chains,
            _ => &[],
        }
    }

    pub fn is_unfolded(&self, chain: usize) -> bool {
        self.unfolded.contains(&chain)
    }

    /// The conditions of the link at `row` that no link above it has told of.
    pub fn new_conditions(&self, row: WhyRow) -> impl Iterator<Item = &why::Choosing> {
        let chain = &self.chains[row.chain];
        let parent = chain.parent.map(|parent| &self.chains[parent.chain].links[parent.link]);
        let above = parent.into_iter().chain(&chain.links[..row.link]);
        let conditions = chain.links[row.link].conditions.iter();
        conditions.filter(move |condition| !above.clone().any(|link| link.conditions.contains(condition)))
    }

    /// What `row` opens to: the operands of its link, and then the condition that settled its branch.
    pub fn questions(&self, row: WhyRow) -> Vec<Lead> {
        let operands = self.chains[row.chain].links[row.link].operands.iter().copied();
        operands.chain(self.new_conditions(row).last().map(|condition| condition.lead)).collect()
    }

    /// A row past the last link stands for those of its chain that are not shown.
    fn set_open(&mut self, row: WhyRow, is_open: bool) {
        let Some(chain) = self.chains.get_mut(row.chain) else { return };
        if row.link >= chain.links.len() {
            if is_open {
                chain.steps_left = STEPS_AT_A_TIME;
                self.unfolded.push(row.chain);
            }
        } else if let Some((_, was_open)) = self.opened.get_mut(&row) {
            *was_open = is_open;
        } else if is_open {
            let first = self.chains.len();
            for lead in self.questions(row) {
                self.chains.push(WhyChain::new(None, lead, Some(row)));
            }
            self.opened.insert(row, ((first..self.chains.len()).collect(), true));
        }
    }
}

impl Survey for WhySurvey {
    /// Every chain gets its first row before any gets more.
    fn advance(&mut self, timeline: &mut Timeline) {
        let at_work = self.chains.iter_mut().enumerate().filter(|(_, chain)| chain.is_at_work());
        let urgency = |chain: &WhyChain| (!chain.links.is_empty(), chain.progress().is_some());
        let Some((number, chain)) = at_work.min_by_key(|(_, chain)| urgency(chain)) else { return };
        chain.advance(&mut self.tracer, timeline);
        // What was asked about has been worked out from its operands, so those are the next question.
        let last = chain.links.last().filter(|last| last.role == LinkRole::Makes && !last.operands.is_empty());
        if chain.is_whole() && chain.parent.is_none() && last.is_some() {
            let row = WhyRow { chain: number, link: chain.links.len() - 1 };
            self.set_open(row, true);
        }
    }

    fn publish(&mut self, _timeline: &mut Timeline) {}

    fn is_finished(&self) -> bool {
        !self.chains.iter().any(WhyChain::is_at_work)
    }
}

impl Debugger {
    /// Opens or closes a row of the answer to `why`.
    pub fn open_why_row(&mut self, row: WhyRow, is_open: bool) {
        if let Some(Report::Why(survey)) = &mut self.report {
            survey.set_open(row, is_open);
            self.work_briefly();
        }
    }
}
