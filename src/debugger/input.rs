//! Console input under time travel: a move that runs into a read is finished once the line has come.

use super::{Debugger, Order, Pacer, Position, Reason, Refusal, Stride, refuse};
use crate::session::InputLine;
use crate::timeline::{Direction, Grain, Timeline};

/// A move that has run into a read, with where it began.
#[derive(Debug)]
pub(super) struct UnfinishedMove {
    order: Order,
    from: u64,
    selected: usize,
}

impl Debugger {
    /// Carries out a `Move` or a `Goto`. It ends early, at a read, if only the user can give the line.
    pub(super) fn make_move(&mut self, order: &Order, pacer: &mut dyn Pacer) {
        let begun =
            UnfinishedMove { order: order.clone(), from: self.position.clop(), selected: self.moment().selected() };
        self.unfinished_move = None;
        self.finish_move(begun, pacer);
    }

    fn finish_move(&mut self, mut unfinished: UnfinishedMove, pacer: &mut dyn Pacer) {
        loop {
            match unfinished.order {
                Order::Move(stride, direction, count) => self.travel(stride, direction, count, pacer),
                Order::Goto(clop) => self.go_to(clop, Grain::Source, pacer),
                _ => return,
            }
            if !self.timeline.waits_for_input() {
                return;
            }
            // A lone `continue` has met nothing so far, so it need not cover that ground again.
            if unfinished.order == Order::Move(Stride::Continue, Direction::Forward, 1)
                && *self.position.reason() == Reason::Arrived
            {
                unfinished.from = self.position.clop();
            }
            if !self.paced(pacer, |timeline, pace| timeline.wait_for_pipe(pace)) {
                self.unfinished_move = Some(unfinished);
                return;
            }
            self.go_back_to_start_of(&unfinished);
        }
    }

    /// The move is then made again, and this time the read does not stop it.
    fn go_back_to_start_of(&mut self, unfinished: &UnfinishedMove) {
        self.arrive(unfinished.from, Reason::Arrived, Grain::Source);
        self.select_frame(unfinished.selected);
    }

    pub(super) fn give_line(&mut self, line: &InputLine, pacer: &mut dyn Pacer) -> Result<(), Refusal> {
        if !self.timeline.waits_for_input() {
            let help = "`continue` runs to the next read; `forget` drops the lines already given from here on";
            return Err(refuse("the program is not waiting for input here").with_help(help));
        }
        self.timeline.give_line(line);
        match self.unfinished_move.take() {
            Some(unfinished) => {
                self.go_back_to_start_of(&unfinished);
                self.finish_move(unfinished, pacer);
            }
            None => self.make_move(&Order::Move(Stride::Step, Direction::Forward, 1), pacer),
        }
        self.timeline.scout();
        self.come_back();
        Ok(())
    }

    /// What lay ahead rested on that input, so the run is made anew up to here.
    pub(super) fn forget_input(&mut self, pacer: &mut dyn Pacer) -> Result<(), Refusal> {
        let clop = self.timeline.seek_before(self.position.clop());
        let read = self.timeline.input_read();
        self.come_back();
        if !self.origin.has_input_from(read) {
            let help = "go back to before the read whose line you want to change";
            return Err(refuse("there is no input to forget from here on").with_help(help));
        }
        self.origin.forget_input_from(read);
        self.timeline = Timeline::new(&mut self.origin, self.tail_calls)?;
        self.position = Position::default();
        self.report = None;
        self.unfinished_move = None;
        let stop = self.paced(pacer, |timeline, pace| timeline.reach(clop, pace));
        self.timeline.scout();
        let reason = if stop.is_interrupted() { Reason::Interrupted } else { Reason::InputForgotten };
        self.arrive(stop.clop, reason, Grain::Source);
        Ok(())
    }
}
