//! What a name means in the selected frame. The compiler's resolver decides.

use std::rc::Rc;

use super::{Moment, Place, Root};
use crate::compiler::{GlobalId, Horizon, Program, Storage};
use crate::syntax::tree::Variable;

impl Moment<'_> {
    /// The variable as it is now, or else as `whole_program` will define it, or else as it is written.
    pub fn variable(&self, variable: &Variable, whole_program: &Program) -> Place {
        let written_label = variable.label.as_ref().map(|label| Rc::clone(&label.text));
        let name = Rc::clone(&variable.name.text);
        let number = name.strip_prefix("global").and_then(|number| number.parse::<u32>().ok());
        if let Some(number) = number
            && self.timeline.is_assembly()
        {
            return Place::new(Root::Numbered(GlobalId(number)));
        }
        let frame = self.selected_frame();
        let routine = &self.session().routine_to_evaluate_in(frame, self.timeline.horizon());
        let everything = Horizon { globals: u32::MAX, code_end: whole_program.info.end() };
        for (program, horizon) in [(self.timeline.program(), self.timeline.horizon()), (whole_program, everything)] {
            let address = match (program.resolve_in(variable, routine, horizon), frame) {
                (Ok(Storage::Global(id)), _) => {
                    let global = &program.symbols.globals()[id.0 as usize];
                    return Place::new(Root::Global { label: global.label.clone(), name: Rc::clone(&global.name) });
                }
                (Ok(Storage::Parameter(index)), Some(frame)) => {
                    frame.layout().argument(index, routine.parameters.len())
                }
                (Ok(Storage::Local(index)), Some(frame)) => frame.layout().local(index),
                (Ok(_), _) => break,
                (Err(_), _) => continue,
            };
            return Place::new(Root::Slot { name, address });
        }
        Place::new(Root::Global { label: written_label, name })
    }

    /// The names of the selected frame.
    pub fn slot_names(&self) -> Vec<Rc<str>> {
        let Some(frame) = self.selected_frame() else { return Vec::new() };
        let routine = self.routine_of(frame);
        routine.parameters.iter().chain(&routine.locals).map(|slot| Rc::clone(&slot.name)).collect()
    }

    /// The machine must be between two instructions.
    pub fn locate(&self, place: &Place) -> Option<super::Location> {
        place.locate(self.session())
    }
}
