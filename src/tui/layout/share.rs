//! Shares rows or columns among those who claim them.

/// The steps in which room is given out: the least that can be drawn, enough to be of use, enough to hide nothing
/// that matters, and all that could be filled.
pub const STEPS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Claim {
    /// Each is at least the one before.
    sizes: [u16; STEPS],
    /// How many it takes in each round, while there is not enough for all.
    weight: u16,
    /// How many it takes in each round of what nobody has claimed.
    stretch: u16,
}

impl Claim {
    pub fn new(mut sizes: [u16; STEPS], weight: u16, stretch: u16) -> Self {
        for step in 1..STEPS {
            sizes[step] = sizes[step].max(sizes[step - 1]);
        }
        Self { sizes, weight, stretch }
    }

    pub fn good(&self) -> u16 {
        self.sizes[2]
    }

    /// It gets `least`, and more only once the others hide nothing that matters.
    pub fn as_guest(self, least: u16) -> Self {
        Self::new([least, least, least, self.sizes[3]], self.weight, 4 * self.stretch)
    }

    /// What it could fill, up to `most`, comes before the comfort of others.
    pub fn urgent(self, most: u16) -> Self {
        let [least, useful, good, full] = self.sizes;
        Self::new([least, useful.max(full.min(most)), good, full], 2 * self.weight, self.stretch)
    }

    pub fn stacked(claims: &[Claim]) -> Self {
        let sizes = std::array::from_fn(|step| claims.iter().map(|claim| claim.sizes[step]).sum());
        Self::new(sizes, claims.iter().map(|claim| claim.weight).sum(), u16::from(!claims.is_empty()))
    }

    pub fn side_by_side(claims: impl Iterator<Item = Claim>) -> Self {
        claims.fold(Self::default(), |all, claim| Self {
            sizes: std::array::from_fn(|step| all.sizes[step].max(claim.sizes[step])),
            weight: all.weight.max(claim.weight),
            stretch: all.stretch.max(claim.stretch),
        })
    }
}

/// Gives out all of `total`, step by step and within a step in rounds. `None` if not even the least fits.
pub fn share(claims: &[Claim], total: u16) -> Option<Vec<u16>> {
    let mut given: Vec<u16> = claims.iter().map(|claim| claim.sizes[0]).collect();
    let mut left = total.checked_sub(given.iter().sum())?;
    for step in 1..STEPS {
        while left > 0 && claims.iter().zip(&given).any(|(claim, given)| *given < claim.sizes[step]) {
            for (claim, given) in claims.iter().zip(&mut given) {
                let more = claim.sizes[step].saturating_sub(*given).min(claim.weight.max(1)).min(left);
                *given += more;
                left -= more;
            }
        }
    }
    while left > 0 && claims.iter().any(|claim| claim.stretch > 0) {
        for (claim, given) in claims.iter().zip(&mut given) {
            let more = claim.stretch.min(left);
            *given += more;
            left -= more;
        }
    }
    if let Some(last) = given.iter_mut().rfind(|given| **given > 0) {
        *last += left;
    }
    Some(given)
}

/// How badly `given` falls short of `claim`. The earlier steps count for more.
pub fn shortfall(claim: &Claim, given: u16) -> u32 {
    let missing = |step: usize| u32::from(claim.sizes[step].saturating_sub(given).min(12));
    u32::from(claim.weight) * (8 * missing(1) + 4 * missing(2) + missing(3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nobody_gets_comfort_while_another_lacks_what_matters() {
        let claims =
            [Claim::new([3, 5, 8, 20], 1, 0), Claim::new([3, 3, 3, 3], 1, 1), Claim::new([3, 6, 12, 12], 1, 0)];
        assert_eq!(share(&claims, 8), None);
        assert_eq!(share(&claims, 14), Some(vec![5, 3, 6]));
        assert_eq!(share(&claims, 23), Some(vec![8, 3, 12]));
        assert_eq!(share(&claims, 40), Some(vec![20, 8, 12]));
    }
}
