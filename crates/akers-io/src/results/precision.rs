//! How a spreadsheet has rounded the numbers of a schedule.

/// Spreadsheets save 10 to 15 digits of a number, or one fewer. Shorter ones are meant as they are.
const ROUNDED_DIGITS: std::ops::RangeInclusive<usize> = 9..=15;
/// A narrow column, or a fixed format, keeps these decimals of a number of any size.
const FIXED_DECIMALS: std::ops::RangeInclusive<usize> = 9..=10;

/// The most significant digits, and the most decimals, of any time with many decimals.
#[derive(Clone, Copy, Default)]
pub(super) struct Precision {
    pub(super) digits: usize,
    pub(super) decimals: usize,
}

impl Precision {
    /// By how much `number` may have been rounded: half of the last place that is kept of it.
    pub(super) fn rounding(self, number: f64) -> f64 {
        if !ROUNDED_DIGITS.contains(&self.digits) && !FIXED_DECIMALS.contains(&self.decimals) {
            return 0.0;
        }
        let last_digit = number.abs().log10().floor() + 1.0 - self.digits as f64;
        0.5 * 10_f64.powf(last_digit.max(-(self.decimals as f64)))
    }
}
