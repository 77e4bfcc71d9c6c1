//! Names the way that a cost grows, or declines to.
//!
//! A class must pass two tests. Its curve must follow the measurements, and the costs at the largest sizes must rise
//! at its rate. Either alone is fooled: a cubic follows almost anything, and n^1.1 rises as n log n does.

use std::ops::RangeInclusive;

use super::fit::{CostPoint, Monomial, fit, trend};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrowthClass {
    Constant,
    Logarithmic,
    Linear,
    Linearithmic,
    Quadratic,
    Cubic,
    Exponential,
    Unclear,
}

/// What more can be said than the class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GrowthRemark {
    /// The class is that of the costliest sizes. Others cost much less.
    AtWorst,
    /// It rises steadily, like this power of n, which is no class's.
    LikePower(f64),
    FasterThanExponential,
    /// It goes up and down with n.
    Erratic,
    TooFewSizes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GrowthVerdict {
    pub class: GrowthClass,
    pub remark: Option<GrowthRemark>,
}

impl GrowthVerdict {
    fn plain(class: GrowthClass) -> Self {
        Self { class, remark: None }
    }

    fn unclear(remark: GrowthRemark) -> Self {
        Self { class: GrowthClass::Unclear, remark: Some(remark) }
    }
}

const ONE: Monomial = Monomial { power: 0, logs: 0 };
const LOG: Monomial = Monomial { power: 0, logs: 1 };
const LOG_SQUARED: Monomial = Monomial { power: 0, logs: 2 };
const N: Monomial = Monomial { power: 1, logs: 0 };
const N_LOG: Monomial = Monomial { power: 1, logs: 1 };
const SQUARE: Monomial = Monomial { power: 2, logs: 0 };
const CUBE: Monomial = Monomial { power: 3, logs: 0 };

/// The typical miss that is allowed: enough for a quicksort of random numbers, or for the steps of a logarithm.
const LOOSE: f64 = 0.13;
/// The same for points that have been picked out, which must earn that by fitting closely.
const STRICT: f64 = 0.03;
/// A fit this close is the formula itself, however much of the cost its lower terms still make.
const EXACT: f64 = 0.002;

const FEWEST_POINTS: usize = 5;

/// `costs` are pairs of a size and its cost, smallest size first.
pub fn classify(costs: impl Iterator<Item = (u32, u64)>) -> GrowthVerdict {
    let points: Vec<CostPoint> =
        costs.map(|(n, cost)| CostPoint { n: f64::from(n), cost: cost.max(1) as f64 }).collect();
    let Some(largest) = points.last().map(|last| last.n) else {
        return GrowthVerdict::unclear(GrowthRemark::TooFewSizes);
    };
    if points.len() <= FEWEST_POINTS {
        return GrowthVerdict::unclear(GrowthRemark::TooFewSizes);
    }
    if has_stopped_growing(&points, largest) {
        return GrowthVerdict::plain(GrowthClass::Constant);
    }
    if let Some(verdict) = as_exponential(&points, largest) {
        return verdict;
    }
    // Small sizes are mostly base cases.
    let settled = largest.cbrt().max(4.0);
    if let Some(class) = as_polynomial(from(&points, settled), LOOSE) {
        return GrowthVerdict::plain(class);
    }
    if points.is_sorted_by(|one, next| one.cost <= next.cost) {
        // Halving makes a staircase. If it never goes down, the powers of two pin it.
        let is_power_of_two = |point: &&CostPoint| point.n >= 4.0 && (point.n as u32).is_power_of_two();
        let corners: Vec<CostPoint> = points.iter().filter(is_power_of_two).copied().collect();
        return match as_polynomial(&corners, STRICT) {
            Some(class) => GrowthVerdict::plain(class),
            None if largest < 16.0 => GrowthVerdict::unclear(GrowthRemark::TooFewSizes),
            None => GrowthVerdict::unclear(GrowthRemark::LikePower(exponent(&points))),
        };
    }
    match as_polynomial(from(&records(&points), settled), STRICT) {
        Some(class) => GrowthVerdict { class, remark: Some(GrowthRemark::AtWorst) },
        None => GrowthVerdict::unclear(GrowthRemark::Erratic),
    }
}

fn from(points: &[CostPoint], smallest: f64) -> &[CostPoint] {
    &points[points.partition_point(|point| point.n < smallest)..]
}

/// The points that cost more than any before them.
fn records(points: &[CostPoint]) -> Vec<CostPoint> {
    let mut records: Vec<CostPoint> = Vec::new();
    for point in points {
        if records.last().is_none_or(|record| point.cost > record.cost) {
            records.push(*point);
        }
    }
    records
}

/// Whether no large size costs more than a much smaller one did. A logarithm would have climbed a step by then.
fn has_stopped_growing(points: &[CostPoint], largest: f64) -> bool {
    let factor = if largest >= 65536.0 { 256.0 } else { 16.0 };
    let last_record = records(points).last().map_or(0.0, |record| record.n);
    last_record <= (largest / factor).max(4.0) && largest >= 2.0 * last_record
}

/// The logarithm of an exponential rises as fast at the end as in the middle. A polynomial's slows to 0.6 of that.
fn as_exponential(points: &[CostPoint], largest: f64) -> Option<GrowthVerdict> {
    let upper = from(points, largest / 3.0);
    let first = upper.first()?;
    let middle = from(upper, largest * 2.0 / 3.0 - 0.5).first()?;
    let last = upper.last()?;
    if last.cost < 16.0 * first.cost || middle.cost <= first.cost || last.n == middle.n {
        return None;
    }
    let rate = |one: &CostPoint, other: &CostPoint| (other.cost / one.cost).ln() / (other.n - one.n);
    let quickening = rate(middle, last) / rate(first, middle);
    let logarithms: Vec<(f64, f64)> = upper.iter().map(|point| (point.n, point.cost.ln())).collect();
    if (0.8..=1.12).contains(&quickening) && trend(&logarithms).worst_miss < 0.5 {
        Some(GrowthVerdict::plain(GrowthClass::Exponential))
    } else if quickening > 1.12 && largest <= 16.0 {
        Some(GrowthVerdict::unclear(GrowthRemark::FasterThanExponential))
    } else {
        None
    }
}

/// The power of n that the cost rises like, over the last three doublings.
fn exponent(points: &[CostPoint]) -> f64 {
    let top = from(points, points.last().map_or(0.0, |last| last.n / 8.0));
    let logarithms: Vec<(f64, f64)> = top.iter().map(|point| (point.n.ln(), point.cost.ln())).collect();
    trend(&logarithms).slope
}

fn as_polynomial(points: &[CostPoint], tolerance: f64) -> Option<GrowthClass> {
    if points.len() < FEWEST_POINTS {
        return None;
    }
    let largest = points[points.len() - 1].n;
    let exponent = exponent(points);
    if exponent < 0.4 {
        let logarithm = fit(points, &[ONE, LOG]);
        let bend = fit(points, &[ONE, LOG, LOG_SQUARED]).leading_share;
        // Over a short range a root looks the same.
        let is_far_enough = largest >= 200.0;
        let fits = logarithm.error <= tolerance && logarithm.leading_share >= 0.2 && bend.abs() <= 0.4;
        return if fits && is_far_enough { Some(GrowthClass::Logarithmic) } else { None };
    }
    let near_linear = fit(points, &[ONE, N, N_LOG]);
    let is_near_linear = |exponents: RangeInclusive<f64>, shares: RangeInclusive<f64>| {
        near_linear.error <= tolerance && exponents.contains(&exponent) && shares.contains(&near_linear.leading_share)
    };
    if is_near_linear(0.88..=1.07, -0.2..=0.2) {
        return Some(GrowthClass::Linear);
    }
    // The logarithm adds about 1/log n to the exponent.
    if is_near_linear(1.02..=1.0 + 1.5 / (largest / 3.0).ln().max(3.5), 0.55..=1.35) {
        return Some(GrowthClass::Linearithmic);
    }
    let powers = [ONE, N, SQUARE, CUBE];
    for (class, degree) in [(GrowthClass::Linear, 1), (GrowthClass::Quadratic, 2), (GrowthClass::Cubic, 3)] {
        let polynomial = fit(points, &powers[..=degree]);
        // Lower terms pull the exponent down, never up.
        let rises_so = degree > 1 && (-0.15..=0.07).contains(&(exponent - degree as f64));
        let is_exact = polynomial.error <= EXACT && polynomial.leading_share >= 0.3 && points.len() >= degree + 4;
        if is_exact || (rises_so && polynomial.error <= tolerance) {
            return Some(class);
        }
    }
    None
}
