//! Takes an edited program in place of the running one. Breakpoints follow their lines.

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use super::{Debugger, Pacer, Point};
use crate::machine::MemoryRefused;
use crate::session::{Run, Script, Session};
use crate::syntax::tokens::{TokenKind, tokens};
use crate::timeline::Grain;

impl Debugger {
    /// Starts again with an edited program. Returns the breakpoints and watches that it has no place for.
    pub fn reload(&mut self, script: &Script) -> Result<Vec<Point>, MemoryRefused> {
        self.replace_program(script, false)
    }

    /// Takes `script`, which is the same program under another name, and comes back to the same moment.
    pub fn rename(&mut self, script: &Script, pacer: &mut dyn Pacer) -> Result<Vec<Point>, MemoryRefused> {
        let clop = self.position.clop();
        let grain = self.moment().grain();
        let dropped = self.replace_program(script, true)?;
        self.go_to(clop, grain, pacer);
        Ok(dropped)
    }

    /// Takes `script`, which is the program with statements added at the byte `offset`, and pauses before the first
    /// of those that runs code. What came before reads the same files and writes none again.
    pub fn extend(
        &mut self,
        script: &Script,
        offset: usize,
        pacer: &mut dyn Pacer,
    ) -> Result<Vec<Point>, MemoryRefused> {
        let dropped = self.replace_program(script, true)?;
        let source = self.source;
        let is_added =
            |run: &Run| run.span.source == source && run.span.start as usize >= offset && !run.is_declaration;
        let stop = self.paced(pacer, |timeline, pace| timeline.run_to_statement(is_added, pace));
        self.timeline.scout();
        self.stop_at(stop, Grain::Source);
        Ok(dropped)
    }

    fn replace_program(&mut self, script: &Script, continues: bool) -> Result<Vec<Point>, MemoryRefused> {
        let mut origin = Session::new(self.settings())?;
        if continues {
            origin.share_record_of(&self.origin);
        } else {
            origin.start_recording();
            origin.take_lines_of(&self.origin);
        }
        let old_source = std::rc::Rc::clone(self.scene().main_source());
        let old = std::mem::replace(self, Self::load(origin, script, self.tail_calls)?);
        let lines = line_map(&old_source.text, &script.text);
        self.points = old.points;
        let mut dropped =
            self.points.follow_lines(&old_source.name, &script.name, |line| *lines.get(line.checked_sub(1)?)?);
        dropped.append(&mut self.points.forget_cells());
        self.refresh_values();
        Ok(dropped)
    }
}

/// Out of 100, and more if both begin with the same name, as a definition and its edited form do.
fn likeness(old: &str, new: &str) -> u32 {
    let [was, is] = [old, new].map(|line| {
        tokens(line, 0)
            .find(|token| !token.is_gap())
            .filter(|token| token.kind == TokenKind::Name)
            .map(|token| token.text)
    });
    (strsim::sorensen_dice(old, new) * 100.0) as u32 + if was.is_some() && was == is { 50 } else { 0 }
}

/// For each line of `old`, its number in `new`, unless it has been deleted.
fn line_map(old: &str, new: &str) -> Vec<Option<usize>> {
    let (old, new): (Vec<&str>, Vec<&str>) = (old.lines().collect(), new.lines().collect());
    let deadline = Instant::now() + Duration::from_millis(200);
    let mut lines = vec![None; old.len()];
    for change in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline)) {
        if let (DiffTag::Equal | DiffTag::Replace, from, to) = change.as_tag_tuple() {
            // An edited line is the one of those in its place that is most like it.
            let likest = |line: usize| {
                let likeness = |candidate: &usize| likeness(old[line], new[*candidate]);
                to.clone().take(50).rev().max_by_key(likeness).filter(|best| likeness(best) >= 30)
            };
            for (index, line) in from.clone().enumerate() {
                let is_in_place = change.tag() == DiffTag::Equal || from.len() == 1 && to.len() == 1;
                lines[line] = if is_in_place { Some(to.start + index) } else { likest(line) }.map(|at| at + 1);
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_followed_through_an_edit() {
        let lines = line_map("a=1;\nf(x): x+1;\ngone;\n^f(a);\n", "/* new */\na=1;\nb=2;\nf(x): x+2;\n^f(a);\n");
        assert_eq!(lines, [Some(2), Some(4), None, Some(5)]);
        assert_eq!(line_map("b(x): x+2;\n", "q(x): x+2;\nb(x): x+2; /* two */\n"), [Some(2)]);
    }
}
