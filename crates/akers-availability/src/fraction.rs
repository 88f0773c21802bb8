//! The fraction that a number written to 15 digits stands for.

use crate::Time;

/// Every fraction up to this denominator is recognised: the seconds of an hour.
pub(crate) const LARGEST_USUAL_DENOMINATOR: u64 = 3600;
/// Up to millionths, a number that is exactly a fraction is taken for the decimal that it also is.
const SHORT_DECIMALS: u64 = 1_000_000;
/// In units of the last digit. It admits a fraction that was cut off and not rounded, and still
/// tells 9.99999999999999 from 10.
pub(crate) const TOLERANCE: f64 = 0.75;

/// How many decimals `time` prints with.
pub(crate) fn decimals(time: Time) -> u32 {
    let value = time.as_f64();
    let is_enough = |&decimals: &u32| {
        let scale = 10_u64.pow(decimals) as f64;
        (value * scale).round() / scale == value
    };
    (0..15).find(is_enough).unwrap_or(15)
}

/// The least q for which `time` is some p/q rounded to its last digit, unless `time` is as well
/// explained by being the decimal that it is.
///
/// About one number in 10ᵈ/q² of d decimals is that close to such a fraction by chance. The usual
/// denominators are believed as long as that is not all, and larger ones if it is one in a hundred.
pub(crate) fn denominator(time: Time) -> Option<u64> {
    if time.is_whole() {
        return None;
    }
    // Exact products need whole numbers, so this is Euclid's algorithm on digits / scale.
    let scale = 10_u64.pow(decimals(time));
    let digits = (time.as_f64().abs() * scale as f64).round() as u64;
    let last_digit = time.resolution().as_f64() * scale as f64;
    let is_long = scale > SHORT_DECIMALS;
    // A long number may owe its last zeros to chance.
    let written = if is_long { (scale as f64 / last_digit) as u64 } else { scale };
    let largest = LARGEST_USUAL_DENOMINATOR.min(written.isqrt()).max(scale.isqrt() / 10);
    // Each convergent p/q of the continued fraction misses by `miss` / (q × scale).
    let (mut earlier, mut q, mut earlier_miss, mut miss) = (0, 1, scale, digits % scale);
    while q <= largest {
        if miss as f64 <= TOLERANCE * last_digit * q as f64 {
            return (miss > 0 || (is_long && q <= LARGEST_USUAL_DENOMINATOR)).then_some(q);
        }
        (earlier, q) = (q, earlier_miss / miss * q + earlier);
        (earlier_miss, miss) = (miss, earlier_miss % miss);
    }
    None
}

/// The p and q of [`denominator`].
pub(crate) fn of(time: Time) -> Option<(f64, f64)> {
    denominator(time).map(|q| ((time.as_f64() * q as f64).round(), q as f64))
}

pub(crate) fn common_divisor(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// `None` if it overflows.
pub(crate) fn common_multiple(a: u128, b: u128) -> Option<u128> {
    (a / common_divisor(a, b)).checked_mul(b)
}
