//! The variables that are in sight, for the inspector.

use std::rc::Rc;

use super::{Moment, Place, Root};
use crate::compiler::GlobalId;
use crate::machine::Address;

impl Moment<'_> {
    /// The parameters and locals of the selected frame, then the globals: `most` of each at most.
    pub fn variables(&self, most: usize) -> Vec<Place> {
        let mut places: Vec<Place> = Vec::new();
        if let Some(frame) = self.selected_frame()
            && !self.timeline.has_ended()
        {
            let routine = self.routine_of(frame);
            for (slot, address) in frame.parameters(routine).chain(frame.locals(routine)).take(most) {
                places.push(Place::new(Root::Slot { name: Rc::clone(&slot.name), address }));
            }
        }
        let count = self.timeline.horizon().globals;
        places.extend((count.saturating_sub(most as u32)..count).map(|id| Place::global(self.session(), GlobalId(id))));
        places
    }

    /// Whether some frame has a parameter or a local of this `name` at `address`.
    pub fn has_slot(&self, name: &str, address: Address) -> bool {
        // A parameter lies under its frame's pointer, and a local above.
        let above = self.frames().partition_point(|frame| frame.pointer < address);
        let near = self.frames().iter().skip(above.saturating_sub(1)).take(2);
        !self.timeline.has_ended()
            && near.copied().any(|frame| {
                let routine = self.routine_of(frame);
                frame
                    .parameters(routine)
                    .chain(frame.locals(routine))
                    .any(|(slot, at)| at == address && *slot.name == *name)
            })
    }

    /// The variables, cells and triplets that the last step changed.
    pub fn changed_addresses(&self) -> Vec<Address> {
        self.journal().changes.iter().map(|change| change.address).collect()
    }
}
