//! Decimal time. All rounding in Akers happens here.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use ordered_float::OrderedFloat;

/// An instant or a length, in any unit, that behaves as the decimal it prints as.
///
/// A `Time` holds 15 significant digits and at most 15 decimals. Every result is rounded back to
/// that grid, so sums, differences and products are exact whenever the true result has no more
/// digits, errors do not build up, and comparisons need no tolerance. Thirds and other fractions
/// are exact when they are counted in the ticks of a [`Grid`](crate::Grid).
///
/// A time is never NaN. What would be NaN is **zero**: a product with NaN, zero times
/// [`NEVER`](Self::NEVER), and `NEVER - NEVER`. Use [`checked_mul`](Self::checked_mul) where a factor
/// may be no number.
///
/// ```
/// use akers_availability::Time;
///
/// assert_eq!(Time::new(0.1)? + Time::new(0.2)?, Time::new(0.3)?);
/// assert!(Time::new(1e12)? + Time::from(1) > Time::new(1e12)?);
/// assert_eq!(Time::new(12.0)?.to_string(), "12");
/// assert_eq!("12".parse::<Time>()?, Time::try_from(12_u64)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Time(OrderedFloat<f64>);

/// A number that is no [`Time`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// Infinite, or not a number.
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    /// Further from zero than [`Time::MAX`].
    #[error("{0:e} is beyond the limit of 1e14; use a larger unit of time")]
    TooLarge(f64),
    /// Not zero, but it would round to zero.
    #[error("{0:e} is below the limit of 1e-15; use a smaller unit of time")]
    TooSmall(f64),
}

/// A text that is no [`Time`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseTimeError {
    /// It is no number at all.
    #[error("expected a number such as 12 or 2.5, or inf, found {0:?}")]
    NoNumber(String),
    /// The number is out of range.
    #[error(transparent)]
    Range(#[from] TimeError),
}

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// From here on an `f64` holds no more digits than a time, and is left as it is.
const UNROUNDED: f64 = 1e15;
/// The times from 10ᵏ up to 10ᵏ⁺¹. Below 1 there are 10¹⁵.
const TIMES_PER_DECADE: i64 = 900_000_000_000_000;
const RANK_OF_UNROUNDED: i64 = 15 * TIMES_PER_DECADE + UNROUNDED as i64;

impl Time {
    /// The origin, and the length of nothing.
    pub const ZERO: Self = Self(OrderedFloat(0.0));
    pub(crate) const ONE: Self = Self(OrderedFloat(1.0));
    /// The largest number that [`Time::new`] takes, 10¹⁴. Sums stay exact to ten times that.
    pub const MAX: Self = Self(OrderedFloat(1e14));
    /// Later than every instant. It absorbs finite sums, and prints as `inf`.
    pub const NEVER: Self = Self(OrderedFloat(f64::INFINITY));

    /// The nearest time to `value`.
    ///
    /// # Errors
    ///
    /// If `value` is not finite, is beyond [`Time::MAX`], or would vanish in rounding.
    pub fn new(value: f64) -> Result<Self, TimeError> {
        let time = Self::nearest(value);
        if !value.is_finite() {
            Err(TimeError::NotFinite(value))
        } else if value.abs() > Self::MAX.as_f64() {
            Err(TimeError::TooLarge(value))
        } else if time == Self::ZERO && value != 0.0 {
            Err(TimeError::TooSmall(value))
        } else {
            Ok(time)
        }
    }

    /// [`Time::new`], or [`Time::NEVER`] or its negative for an infinite `value`.
    pub(crate) fn or_never(value: f64) -> Result<Self, TimeError> {
        if value.is_infinite() { Ok(Self::unrounded(value)) } else { Self::new(value) }
    }

    /// The product with `factor`, unless that is not a number.
    ///
    /// ```
    /// use akers_availability::Time;
    ///
    /// assert_eq!(Time::from(3).checked_mul(2.0), Some(Time::from(6)));
    /// assert_eq!(Time::from(3).checked_mul(f64::NAN), None);
    /// assert_eq!(Time::NEVER.checked_mul(0.0), None);
    /// assert_eq!([Time::from(3) * f64::NAN, Time::NEVER - Time::NEVER], [Time::ZERO; 2]);
    /// ```
    pub fn checked_mul(self, factor: f64) -> Option<Self> {
        (!(self.as_f64() * factor).is_nan()).then(|| self * factor)
    }

    /// The `f64` nearest to this decimal.
    #[inline]
    pub const fn as_f64(self) -> f64 {
        self.0.0
    }

    /// Whether this is neither [`Time::NEVER`] nor its negative.
    #[inline]
    pub const fn is_finite(self) -> bool {
        self.as_f64().is_finite()
    }

    /// The step from one time to the next at this size: one in the last digit held.
    pub fn resolution(self) -> Self {
        Self(OrderedFloat(1.0 / steps_per_unit(self.as_f64().abs())))
    }

    /// The time halfway to `other`.
    pub fn midpoint(self, other: Self) -> Self {
        Self::nearest(self.as_f64().midpoint(other.as_f64()))
    }

    /// Whether it has no decimals.
    #[inline]
    pub fn is_whole(self) -> bool {
        self.as_f64() == self.as_f64() as i64 as f64
    }

    /// Its place among all times: zero for zero, and one more for each next time.
    #[inline]
    pub fn rank(self) -> i64 {
        let size = self.as_f64().abs();
        let rank = if size < UNROUNDED {
            let digits = whole_digits(size);
            digits as i64 * TIMES_PER_DECADE + (size * POWERS_OF_TEN[15 - digits] + 0.5) as i64
        } else {
            RANK_OF_UNROUNDED + (size.to_bits() - UNROUNDED.to_bits()) as i64
        };
        if self < Self::ZERO { -rank } else { rank }
    }

    /// The time of this [rank](Self::rank). Those beyond all ranks are infinite.
    #[inline]
    pub fn from_rank(rank: i64) -> Self {
        let size = match rank.saturating_abs() {
            size @ ..RANK_OF_UNROUNDED => {
                let digits = (size - TIMES_PER_DECADE / 9).max(0) / TIMES_PER_DECADE;
                (size - digits * TIMES_PER_DECADE) as f64 / POWERS_OF_TEN[15 - digits as usize]
            }
            size => {
                let bits = UNROUNDED.to_bits() + (size - RANK_OF_UNROUNDED) as u64;
                f64::from_bits(bits.min(f64::INFINITY.to_bits()))
            }
        };
        Self::unrounded(if rank < 0 { -size } else { size })
    }

    /// The last time that `holds` is true of, for a condition that is true up to some time and
    /// false from then on. The nearer `guess` is, the fewer times are tried: two if it is right.
    ///
    /// This inverts a rounded function exactly, where a subtraction may fall short by a digit.
    ///
    /// ```
    /// use akers_availability::Time;
    ///
    /// let (length, end) = (Time::new(2.66666666666667)?, Time::from(12));
    /// let start = Time::last_where(end - length, |start| start + length <= end);
    /// assert!(start + length == end && start > end - length);
    /// # Ok::<(), akers_availability::TimeError>(())
    /// ```
    #[inline]
    pub fn last_where(guess: Self, mut holds: impl FnMut(Self) -> bool) -> Self {
        let (rising, never) = (holds(guess), Self::NEVER.rank());
        let (mut near, mut stride) = (guess.rank(), if rising { 1_i64 } else { -1 });
        let mut far = loop {
            let far = near.saturating_add(stride).clamp(-never, never);
            if far == near {
                return Self::from_rank(far);
            } else if holds(Self::from_rank(far)) != rising {
                break far;
            }
            (near, stride) = (far, stride.saturating_mul(4));
        };
        while near.abs_diff(far) > 1 {
            let middle = near.midpoint(far);
            *if holds(Self::from_rank(middle)) == rising { &mut near } else { &mut far } = middle;
        }
        Self::from_rank(near.min(far))
    }

    /// The sum of two times that are whole or infinite, which needs no rounding.
    #[doc(hidden)]
    #[inline(always)]
    pub fn plus_whole(self, other: Self) -> Self {
        Self::unrounded(self.as_f64() + other.as_f64())
    }

    /// For numbers that are on the grid already, or are only compared with.
    #[inline]
    pub(crate) fn unrounded(value: f64) -> Self {
        Self(OrderedFloat(value))
    }

    #[inline]
    pub(crate) fn nearest(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        if value.is_nan() { Self::ZERO } else { Self::settle(value + 0.0, value, 0.0) }
    }

    /// Rounds `result`, computed from `a` and `b`, to the digits that the largest of them holds.
    #[inline(always)]
    fn settle(result: f64, a: f64, b: f64) -> Self {
        if is_plain(result) & (a.abs() + b.abs() < PLAIN_BELOW) {
            return Self(OrderedFloat(result));
        }
        Self(OrderedFloat(round_to_grid(result, a, b)))
    }
}

/// Below this every multiple of 1/64 is a time, so their sums need no rounding.
pub(crate) const PLAIN_BELOW: f64 = 1e9;

/// Whether `number` is a multiple of 1/64.
#[inline(always)]
pub(crate) fn is_plain(number: f64) -> bool {
    // Adding this number rounds to one.
    const SIXTY_FOURTHS: f64 = (3u64 << 45) as f64;
    (number + SIXTY_FOURTHS) - SIXTY_FOURTHS == number
}

#[cold]
fn round_to_grid(result: f64, a: f64, b: f64) -> f64 {
    // Adding this number rounds to a whole one, without the library call behind `f64::round`.
    const WHOLE: f64 = (3u64 << 51) as f64;
    let size = result.abs().max(a.abs()).max(b.abs());
    if size >= UNROUNDED || result == (result + WHOLE) - WHOLE {
        return if result.is_nan() { 0.0 } else { result };
    }
    let steps = steps_per_unit(size);
    ((result * steps + WHOLE) - WHOLE) / steps
}

fn steps_per_unit(size: f64) -> f64 {
    POWERS_OF_TEN[15_usize.saturating_sub(whole_digits(size))]
}

#[inline]
fn whole_digits(size: f64) -> usize {
    (size as u64).checked_ilog10().map_or(0, |log| log as usize + 1)
}

impl From<i32> for Time {
    fn from(whole: i32) -> Self {
        Self(OrderedFloat(whole.into()))
    }
}

impl From<u32> for Time {
    fn from(whole: u32) -> Self {
        Self(OrderedFloat(whole.into()))
    }
}

impl TryFrom<f64> for Time {
    type Error = TimeError;

    fn try_from(value: f64) -> Result<Self, TimeError> {
        Self::new(value)
    }
}

macro_rules! try_from_whole {
    ($($whole:ty),*) => {$(
        impl TryFrom<$whole> for Time {
            type Error = TimeError;

            fn try_from(whole: $whole) -> Result<Self, TimeError> {
                Self::new(whole as f64)
            }
        }
    )*};
}

try_from_whole!(u64, i64, usize);

/// Reads what it prints as, `inf` included.
impl FromStr for Time {
    type Err = ParseTimeError;

    fn from_str(text: &str) -> Result<Self, ParseTimeError> {
        let number: f64 = text.trim().parse().map_err(|_| ParseTimeError::NoNumber(text.into()))?;
        // Digits that overflow an `f64` do not mean never.
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        Ok(if has_digits { Self::new(number) } else { Self::or_never(number) }?)
    }
}

// A time is never NaN, so the comparisons in hot loops skip `OrderedFloat`'s care for it.
impl Ord for Time {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        // On the bare numbers this is one instruction, and not a branch that is often mispredicted.
        let (a, b) = (self.as_f64(), other.as_f64());
        Self::unrounded(if a > b { a } else { b })
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        let (a, b) = (self.as_f64(), other.as_f64());
        Self::unrounded(if a < b { a } else { b })
    }
}

impl PartialOrd for Time {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        self.as_f64() < other.as_f64()
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        self.as_f64() <= other.as_f64()
    }

    #[inline]
    fn gt(&self, other: &Self) -> bool {
        other < self
    }

    #[inline]
    fn ge(&self, other: &Self) -> bool {
        other <= self
    }
}

impl Add for Time {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (a, b) = (self.as_f64(), other.as_f64());
        Self::settle(a + b, a, b)
    }
}

impl Sub for Time {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let (a, b) = (self.as_f64(), other.as_f64());
        Self::settle(a - b, a, b)
    }
}

/// Scales by a share or a weight. Zero times [`Time::NEVER`] is zero, and so is a product with NaN.
impl Mul<f64> for Time {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::nearest(self.as_f64() * factor)
    }
}

impl Neg for Time {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(OrderedFloat(0.0 - self.as_f64()))
    }
}

impl AddAssign for Time {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Time {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_f64(), f)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
