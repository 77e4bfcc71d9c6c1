//! Keeps the lines around one clop for the UNFOLD pane, and reads a few more as the user moves.

use super::{UnfoldSpan, Unfolding};
use crate::debugger::Debugger;
use crate::inspect::reports::Subject;
use crate::inspect::unfold::Reach;
use crate::timeline::{Landmark, Timeline};

/// How far from its middle the pane looks for lines, in clops. Only long instructions keep lines further apart.
const CLOPS_PER_LINE: u64 = 250;
const FURTHEST: u64 = 1_000_000;
/// Lines that are read beyond those asked for, so that most steps find theirs there.
const SPARE_LINES: usize = 3;

/// Which lines a pane needs: `margin` on each side of the one at `clop`, for so many `columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnfoldRequest {
    pub clop: u64,
    pub margin: usize,
    pub columns: usize,
}

impl Unfolding {
    /// How many more lines `request` needs before these, and after them.
    fn shortfall(&self, request: UnfoldRequest) -> (usize, usize) {
        let index = self.index_at(request.clop);
        let before = if self.has_earlier { request.margin.saturating_sub(index) } else { 0 };
        let after = if self.has_later { (index + request.margin + 1).saturating_sub(self.lines.len()) } else { 0 };
        (before, after)
    }

    fn read_around(timeline: &mut Timeline, subject: Subject, request: UnfoldRequest) -> Option<Self> {
        let count = request.margin + SPARE_LINES;
        let middle = request.clop.max(subject.start);
        let from = clop_before(timeline, &subject, middle, count);
        let stretch = UnfoldSpan { from, middle, count, until: middle + FURTHEST };
        Self::read(timeline, subject, Reach::Columns(request.columns), stretch)
    }

    /// Reads only the lines that `request` needs beyond these. `None` if they are too few, or too far away, to build on.
    fn extended(mut self, timeline: &mut Timeline, request: UnfoldRequest) -> Option<Self> {
        let [first, .., overlap, _, last] = &self.lines[..] else { return None };
        if !(first.since..=self.read_until).contains(&request.clop) {
            return None;
        }
        let (first, overlap, last) = (first.clop, overlap.clop, last.since);
        let reach = Reach::Columns(request.columns);
        let (before, after) = self.shortfall(request);
        if before > 0 {
            let from = clop_before(timeline, &self.subject, self.lines[0].since, before + SPARE_LINES);
            let stretch = UnfoldSpan { from, middle: first, count: 0, until: first };
            let earlier = Self::read(timeline, self.subject.clone(), reach, stretch)?;
            if let Some(seam) = earlier.seam_with(&self) {
                self = earlier.followed_by(self, seam);
            }
        }
        if after > 0 {
            // The first line read is dropped, and the second must be one of these, for the two to be joined.
            let until = request.clop + FURTHEST;
            let stretch = UnfoldSpan { from: overlap, middle: last, count: after + SPARE_LINES - 1, until };
            let later = Self::read(timeline, self.subject.clone(), reach, stretch)?;
            if let Some(seam) = self.seam_with(&later) {
                self = self.followed_by(later, seam);
            }
        }
        self.drop_far_lines(request);
        Some(self)
    }

    /// The index among these of the first line of `later`.
    fn seam_with(&self, later: &Self) -> Option<usize> {
        let first = later.lines.first()?;
        self.lines.iter().position(|line| line.since == first.since && line.kind == first.kind)
    }

    fn followed_by(mut self, later: Self, seam: usize) -> Self {
        self.lines.truncate(seam);
        self.lines.extend(later.lines);
        Self { has_later: later.has_later, read_until: later.read_until, ..self }
    }

    fn drop_far_lines(&mut self, request: UnfoldRequest) {
        let index = self.index_at(request.clop);
        let kept = 2 * (request.margin + SPARE_LINES);
        if let Some(dropped) = self.lines.get(index + kept) {
            self.read_until = dropped.since - 1;
            self.has_later = true;
            self.lines.truncate(index + kept);
        }
        if index > kept {
            self.has_earlier = true;
            self.lines.drain(..index - kept);
        }
    }
}

/// A clop from which about so many `lines` lead up to `clop`, if the statement has them near it.
fn clop_before(timeline: &mut Timeline, subject: &Subject, clop: u64, lines: usize) -> u64 {
    // Calls and returns are counted. A return and a call may share a line, and the first line read is dropped.
    let count = 2 * lines + 2;
    let mut missing = count;
    let mut end = clop;
    let mut distance = CLOPS_PER_LINE * count as u64;
    loop {
        let wanted = end.saturating_sub(distance).max(subject.start);
        let from = timeline.seek_before(wanted).max(subject.start);
        timeline.seek_in(subject.segment, from);
        let mut found: Vec<u64> = Vec::new();
        while timeline.now() < end && timeline.is_within(subject.segment) {
            let began = timeline.now();
            let landmark = timeline.step().and_then(|executed| Landmark::of(timeline.program(), executed));
            if matches!(landmark, Some(Landmark::Call | Landmark::Loop | Landmark::Return)) {
                found.push(began);
            }
        }
        if let Some(first) = found.len().checked_sub(missing) {
            return found[first];
        }
        if wanted == subject.start || from == subject.start {
            return subject.start;
        }
        if distance >= FURTHEST {
            return from;
        }
        missing -= found.len();
        end = from;
        distance *= 4;
    }
}

/// The lines that the pane has, and what it last asked for.
#[derive(Debug)]
pub struct PaneLines {
    unfolding: Option<Unfolding>,
    segment: usize,
    request: UnfoldRequest,
}

impl PaneLines {
    pub fn unfolding(&self) -> Option<&Unfolding> {
        self.unfolding.as_ref()
    }

    fn is_for(&self, segment: usize, request: UnfoldRequest) -> bool {
        self.segment == segment && self.request.columns == request.columns
    }

    /// What is to be read for `request`, if anything.
    fn still_wanted(&self, mut request: UnfoldRequest) -> Option<UnfoldRequest> {
        if self.request == request {
            return None;
        }
        let unfolding = self.unfolding.as_ref()?;
        // The step to a new line has the most to draw, so one that stays on its line reads ahead for it.
        if unfolding.index_at(self.request.clop) == unfolding.index_at(request.clop) {
            request.margin += 1;
        }
        if unfolding.shortfall(request) == (0, 0) { None } else { Some(request) }
    }
}

impl Debugger {
    /// Makes the scene hold these lines of the present statement. That is quick if it has them already.
    pub fn prepare_unfolding(&mut self, request: UnfoldRequest) {
        let Some(subject) = Subject::present(&self.timeline) else { return };
        let segment = subject.segment;
        let mut unfolding: Option<Unfolding> = None;
        let mut wanted = request;
        if let Some(held) = self.position.take_pane_lines()
            && held.is_for(segment, request)
        {
            let Some(still_wanted) = held.still_wanted(request) else {
                return self.position.set_pane_lines(PaneLines { request, ..held });
            };
            wanted = still_wanted;
            unfolding = held.unfolding.and_then(|lines| lines.extended(&mut self.timeline, wanted));
        }
        if unfolding.is_none() {
            unfolding = Unfolding::read_around(&mut self.timeline, subject, wanted);
        }
        self.position.set_pane_lines(PaneLines { unfolding, segment, request });
        self.come_back_unchanged();
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::session::{Script, Session};
    use crate::testing::{Generator, cases, settings};

    const PROGRAMS: [&str; 4] = [
        "fib(n): n<2? n: fib(n-1)+fib(n-2); ^fib(9);",
        "walk(n): n==0? 0: 1+walk(n-1); ^walk(60) %+ walk(3) %+ 4 %+ walk(20);",
        "bump*(L): L==[]? 0: {! L[0]+=1 !} {^ L[.] ^} bump(L[>])+L[.]; ^bump(\"a rather long string of letters\"@list);",
        "down(n): n==0? 1//n: down(n-1); ^1+down(70);",
    ];

    #[test]
    fn lines_that_are_read_a_few_at_a_time_are_those_of_one_reading() {
        let generated = (0..cases(20)).map(|seed| Generator::new(seed).program());
        let mut extensions = 0;
        for (seed, program) in (0..).zip(PROGRAMS.map(str::to_owned).into_iter().chain(generated)) {
            let mut session = Session::new(&settings()).unwrap();
            session.load(&Script::new("test.cl", &program));
            let timeline = &mut Timeline::new(&mut session, None).unwrap();
            let Some(subject) = Subject::present(timeline) else { continue };
            let all = UnfoldSpan { from: subject.start, middle: 0, count: 1000, until: u64::MAX };
            let whole = Unfolding::read(timeline, subject.clone(), Reach::Columns(40), all).unwrap();
            if whole.has_later || whole.lines.len() < 4 {
                continue;
            }
            let random = &mut Rng::with_seed(seed);
            let request_at = |index: usize| UnfoldRequest { clop: whole.lines[index].since, margin: 4, columns: 40 };
            let mut index = random.usize(..whole.lines.len());
            let mut held = Unfolding::read_around(timeline, subject, request_at(index)).unwrap();
            for _ in 0..200 {
                index = index.saturating_add_signed(random.isize(-4..=4)).min(whole.lines.len() - 1);
                let request = request_at(index);
                extensions += usize::from(held.shortfall(request) != (0, 0));
                held = held.extended(timeline, request).unwrap_or_else(|| panic!("line {index} of {program}"));
                assert_eq!(held.shortfall(request), (0, 0), "line {index} of {program}");
                let first = whole.index_at(request.clop) - held.index_at(request.clop);
                let end = first + held.lines.len();
                assert_eq!(held.lines, whole.lines[first..end], "line {index} of {program}");
                assert!((held.has_earlier || first == 0) && (held.has_later || end == whole.lines.len()), "{program}");
                assert!(held.lines.len() <= 4 * (request.margin + SPARE_LINES));
            }
        }
        assert!(extensions > 20, "only {extensions} requests needed more lines");
    }
}
