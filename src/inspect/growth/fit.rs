//! Least squares, as far as telling one curve from another needs it.

/// A cost at one size of input. The cost is at least 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct CostPoint {
    pub n: f64,
    pub cost: f64,
}

/// The function `n^power × (log n)^logs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Monomial {
    pub power: i32,
    pub logs: i32,
}

/// How well a sum of monomials follows the points.
#[derive(Clone, Copy, Debug)]
pub(super) struct CurveFit {
    /// The typical miss, as a part of the cost.
    pub error: f64,
    /// The part of the last cost that the fastest monomial accounts for.
    pub leading_share: f64,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// Takes from `vector` all that lies along `direction`, and tells how many times `direction` that was.
fn remove_along(vector: &mut [f64], direction: &[f64]) -> f64 {
    let times = dot(vector, direction) / dot(direction, direction);
    for (entry, along) in vector.iter_mut().zip(direction) {
        *entry -= times * along;
    }
    times
}

/// Fits the `monomials`, slowest first, by Gram and Schmidt's method. A miss counts by its part of the cost, or else
/// only the largest costs would matter.
pub(super) fn fit(points: &[CostPoint], monomials: &[Monomial]) -> CurveFit {
    let mut misses = vec![1.0; points.len()];
    let mut directions: Vec<Vec<f64>> = Vec::new();
    let mut leading_share = 0.0;
    for Monomial { power, logs } in monomials {
        let mut direction: Vec<f64> =
            points.iter().map(|point| point.n.powi(*power) * point.n.ln().powi(*logs) / point.cost).collect();
        let at_last_point = direction.last().copied().unwrap_or(0.0);
        for earlier in &directions {
            remove_along(&mut direction, earlier);
        }
        leading_share = remove_along(&mut misses, &direction) * at_last_point;
        directions.push(direction);
    }
    let freedom = points.len().saturating_sub(monomials.len()).max(1);
    CurveFit { error: (dot(&misses, &misses) / freedom as f64).sqrt(), leading_share }
}

/// The straight line that is nearest to some pairs `(x, y)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trend {
    pub slope: f64,
    pub worst_miss: f64,
}

pub(super) fn trend(pairs: &[(f64, f64)]) -> Trend {
    let count = pairs.len() as f64;
    let mean_x = pairs.iter().map(|(x, _)| x).sum::<f64>() / count;
    let mean_y = pairs.iter().map(|(_, y)| y).sum::<f64>() / count;
    let xs: Vec<f64> = pairs.iter().map(|(x, _)| x - mean_x).collect();
    let mut misses: Vec<f64> = pairs.iter().map(|(_, y)| y - mean_y).collect();
    let slope = remove_along(&mut misses, &xs);
    Trend { slope, worst_miss: misses.iter().fold(0.0, |worst, miss| miss.abs().max(worst)) }
}
