//! Whose cells a value may be made of.

use std::ops::{BitAnd, BitOr, BitOrAssign};

/// A list's own cells, those of its elements, and all that lie deeper.
const LEVELS: usize = 3;
/// Parameters that are told apart. Any after these count as the last.
const PARAMETERS: usize = 21;

/// A set of owners of cells: a level of a parameter, the globals, or a place in the routine that makes cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Owners(u128);

impl Owners {
    pub const NONE: Owners = Owners(0);
    pub const GLOBALS: Owners = Owners(1 << 63);
    const MADE: Owners = Owners(u128::MAX << 64);

    pub fn level(parameter: usize, level: usize) -> Owners {
        Owners(1 << (LEVELS * parameter.min(PARAMETERS - 1) + level))
    }

    pub fn parameter(index: usize) -> Owners {
        Sharing::of_parameter(index).all()
    }

    /// Whether the parameter at `index` has owners of its own.
    pub fn tells_apart(index: usize) -> bool {
        index + 1 < PARAMETERS
    }

    /// The cells made at the routine's `place`th place. Far places are confused, which is safe.
    pub fn made(place: usize) -> Owners {
        Owners(1 << (64 + place % 64))
    }

    pub fn meets(self, other: Owners) -> bool {
        self.0 & other.0 != 0
    }

    pub fn has_parameter(self, index: usize) -> bool {
        self.meets(Owners::parameter(index))
    }

    pub fn without(self, other: Owners) -> Owners {
        Owners(self.0 & !other.0)
    }

    /// Those that were there before the call.
    pub fn older(self) -> Owners {
        self.without(Owners::MADE)
    }

    /// A callee's owners in its caller's terms. The cells it made are numbered on from `place`.
    pub fn translate(self, arguments: &[Sharing], place: usize) -> Owners {
        let made_by_callee = (self.0 >> 64) as u64;
        let made = Owners(u128::from(made_by_callee.rotate_left(place as u32)) << 64);
        let mut translated = made | (self & Owners::GLOBALS);
        for (index, argument) in arguments.iter().enumerate() {
            translated |= self.within_argument(index, *argument);
        }
        translated
    }

    /// The part of a callee's owners that lies in its parameter at `index`, in the terms of the `argument` given there.
    pub fn within_argument(self, index: usize, argument: Sharing) -> Owners {
        let mut part = Owners::NONE;
        for level in 0..LEVELS {
            if self.meets(Owners::level(index, level)) {
                part |= argument.level(level);
            }
        }
        part
    }
}

impl BitOr for Owners {
    type Output = Owners;

    fn bitor(self, other: Owners) -> Owners {
        Owners(self.0 | other.0)
    }
}

impl BitOrAssign for Owners {
    fn bitor_assign(&mut self, other: Owners) {
        self.0 |= other.0;
    }
}

impl BitAnd for Owners {
    type Output = Owners;

    fn bitand(self, other: Owners) -> Owners {
        Owners(self.0 & other.0)
    }
}

/// The possible owners at each level of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sharing([Owners; LEVELS]);

impl Sharing {
    /// How many places a call's summary numbers its cells with: the levels of its result and of what it attaches.
    pub const PLACES_IN_A_CALL: usize = 2 * LEVELS;

    pub fn of_parameter(index: usize) -> Sharing {
        Sharing(std::array::from_fn(|level| Owners::level(index, level)))
    }

    pub fn throughout(owners: Owners) -> Sharing {
        Sharing([owners; LEVELS])
    }

    pub fn level(self, level: usize) -> Owners {
        self.0[level]
    }

    pub fn all(self) -> Owners {
        self.0[0] | self.0[1] | self.0[2]
    }

    pub fn map(self, change: impl Fn(Owners) -> Owners) -> Sharing {
        Sharing(self.0.map(change))
    }

    /// The same elements in other cells.
    pub fn with_cells(self, owners: Owners) -> Sharing {
        Sharing([owners, self.0[1], self.0[2]])
    }

    /// Of a list that has this as an element.
    pub fn wrapped(self) -> Sharing {
        Sharing([Owners::NONE, self.0[0], self.0[1] | self.0[2]])
    }

    pub fn element(self) -> Sharing {
        Sharing([self.0[1], self.0[2], self.0[2]])
    }

    /// After `added` has become part of a list with cells of `target`, wherever in this value that list is.
    pub fn attach(&mut self, target: Owners, mut added: Sharing) {
        for owners in self.0 {
            if owners.meets(target) {
                *self = *self | added;
            }
            added = added.wrapped();
        }
    }

    /// Numbers the cells that a call made by where they end up, so that a recursion soon has nothing new to say.
    pub fn renumbered(pair: [Sharing; 2]) -> [Sharing; 2] {
        let levels: Vec<Owners> = pair.iter().flat_map(|sharing| sharing.0).collect();
        let mut renumbered = [Sharing::default(); 2];
        for (index, owners) in levels.iter().enumerate() {
            let mut new = owners.older();
            for (earlier, earlier_owners) in levels[..=index].iter().enumerate() {
                if earlier_owners.meets(*owners & Owners::MADE) {
                    new |= Owners::made(earlier);
                }
            }
            renumbered[index / LEVELS].0[index % LEVELS] = new;
        }
        renumbered
    }
}

impl BitOr for Sharing {
    type Output = Sharing;

    fn bitor(self, other: Sharing) -> Sharing {
        Sharing(std::array::from_fn(|level| self.0[level] | other.0[level]))
    }
}
