//! Calls and clops by function and by line.

use std::collections::BTreeMap;

use super::Subject;
use crate::inspect::Callee;
use crate::text::SourceId;
use crate::timeline::{Tallies, Tally, Timeline};

#[derive(Clone, Copy, Debug)]
pub struct LineTally {
    pub source: SourceId,
    pub line: usize,
    pub tally: Tally,
}

#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// `None` for the whole program.
    pub subject: Option<Subject>,
    pub clops: u64,
    /// Those of the declarations that run before the timeline starts.
    pub declaration_clops: u64,
    /// All statements count as one function, which is `None`.
    pub functions: Vec<(Option<Callee>, Tally)>,
    pub lines: Vec<LineTally>,
}

impl Profile {
    /// Takes its figures from `tallies`.
    pub fn sum_up(&mut self, tallies: &Tallies, timeline: &Timeline) {
        let info = &timeline.program().info;
        let mut routines: BTreeMap<_, Tally> = BTreeMap::new();
        let mut lines: BTreeMap<(SourceId, usize), Tally> = BTreeMap::new();
        self.clops = 0;
        for (address, tally) in tallies.iter() {
            self.clops += tally.clops;
            let (Some(routine), Some(site)) = (info.routine_at(address), info.site(address)) else { continue };
            *routines.entry(routine.code.start).or_default() += tally;
            *lines.entry((site.span.source, timeline.sources().line_of(site.span))).or_default() += tally;
        }
        let mut functions: BTreeMap<Option<Callee>, Tally> = BTreeMap::new();
        for (start, tally) in routines {
            let callee = info.routine_at(start).map(|routine| Callee::of(timeline.session(), routine));
            *functions.entry(callee.filter(|callee| !callee.is_outermost())).or_default() += tally;
        }
        self.functions = functions.into_iter().collect();
        self.lines = lines.into_iter().map(|((source, line), tally)| LineTally { source, line, tally }).collect();
    }
}
