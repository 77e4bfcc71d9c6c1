//! The values of n that an expression is tried with.

/// Up to here every size is tried, since an exponential gets no further.
const DENSE: u32 = 32;
/// The largest power of two that is an int.
const LARGEST: u32 = 1 << 30;

/// Five sizes to each doubling. They are of different sorts, because many functions care whether n is even, prime or
/// a power of two.
pub(super) fn sizes() -> Vec<u32> {
    let mut sizes: Vec<u32> = (1..=DENSE).collect();
    let mut power = DENSE;
    while power < LARGEST {
        let odd = (power + power / 5) | 1;
        let even = (power + power / 10 * 7) & !1;
        sizes.extend([odd, prime_from(power + power * 2 / 5), even, 2 * power - 1, 2 * power]);
        power *= 2;
    }
    sizes
}

fn prime_from(mut number: u32) -> u32 {
    while (2..=number.isqrt()).any(|divisor| number.is_multiple_of(divisor)) {
        number += 1;
    }
    number
}
