//! What the compiler knows of each instruction, and the table that keeps it. There is a site for every instruction,
//! so the table holds them in less room than they take when they are looked at.

use super::info::{PartialId, Role};
use crate::instruction::CodeAddress;
use crate::text::Span;

/// What the compiler knows of one instruction.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub span: Span,
    pub role: Role,
    /// The topmost partial result when the instruction begins.
    pub top: Option<PartialId>,
}

#[derive(Clone, Copy, Debug)]
struct StoredSite {
    span: Span,
    /// Its place in [`Sites::roles`].
    role: u32,
    top: Option<PartialId>,
}

#[derive(Clone, Debug)]
pub(super) struct Sites {
    stored: Vec<StoredSite>,
    /// Most instructions share one of the first few.
    roles: Vec<Role>,
}

const SHARED_ROLES: [Role; 4] = [Role::Plain, Role::Operator, Role::Condition, Role::Assembly];

impl Default for Sites {
    fn default() -> Self {
        Self { stored: Vec::new(), roles: SHARED_ROLES.into() }
    }
}

impl Sites {
    pub fn push(&mut self, Site { span, role, top }: Site) {
        let index = SHARED_ROLES.iter().position(|shared| *shared == role).unwrap_or(self.roles.len());
        if index == self.roles.len() {
            self.roles.push(role);
        }
        self.stored.push(StoredSite { span, role: index as u32, top });
    }

    pub fn append(&mut self, more: &Sites) {
        for stored in &more.stored {
            self.push(more.unpack(stored));
        }
    }

    pub fn end(&self) -> CodeAddress {
        CodeAddress(self.stored.len() as u32)
    }

    #[inline]
    pub fn get(&self, address: CodeAddress) -> Option<Site> {
        self.stored.get(address.index()).map(|stored| self.unpack(stored))
    }

    #[inline]
    fn unpack(&self, stored: &StoredSite) -> Site {
        Site { span: stored.span, role: self.roles[stored.role as usize], top: stored.top }
    }
}
