//! What the compiler knows of each instruction, and the table that keeps it. There is a site for every instruction,
//! so the table holds them in less room than they take when they are looked at.

use super::info::{PartialId, Role};
use crate::instruction::CodeAddress;
use crate::text::{SourceId, Span};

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
    /// Its span, without the source.
    start: u32,
    end: u32,
    /// Its place in [`Sites::roles`].
    role: u32,
    top: Option<PartialId>,
}

#[derive(Clone, Debug)]
pub(super) struct Sites {
    stored: Vec<StoredSite>,
    /// Most instructions share one of the first few.
    roles: Vec<Role>,
    /// Each stretch of code from one source, by its first address.
    sources: Vec<(CodeAddress, SourceId)>,
}

const SHARED_ROLES: [Role; 4] = [Role::Plain, Role::Operator, Role::Condition, Role::Assembly];

impl Default for Sites {
    fn default() -> Self {
        Self { stored: Vec::new(), roles: SHARED_ROLES.into(), sources: Vec::new() }
    }
}

impl Sites {
    pub fn reserve(&mut self, more: usize) {
        self.stored.reserve(more);
    }

    pub fn push(&mut self, Site { span, role, top }: Site) {
        let index = SHARED_ROLES.iter().position(|shared| *shared == role).unwrap_or(self.roles.len());
        if index == self.roles.len() {
            self.roles.push(role);
        }
        if self.sources.last().is_none_or(|(_, source)| *source != span.source) {
            self.sources.push((self.end(), span.source));
        }
        self.stored.push(StoredSite { start: span.start, end: span.end, role: index as u32, top });
    }

    pub fn append(&mut self, more: &Sites) {
        for site in (0..).map_while(|address| more.get(CodeAddress(address))) {
            self.push(site);
        }
    }

    pub fn end(&self) -> CodeAddress {
        CodeAddress(self.stored.len() as u32)
    }

    #[inline]
    pub fn get(&self, address: CodeAddress) -> Option<Site> {
        let StoredSite { start, end, role, top } = *self.stored.get(address.index())?;
        let (_, source) = self.sources[self.sources.partition_point(|(first, _)| *first <= address) - 1];
        Some(Site { span: Span { source, start, end }, role: self.roles[role as usize], top })
    }
}
