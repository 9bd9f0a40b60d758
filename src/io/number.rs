//! Decimal text to whole millionths and back, without passing through floating point.

use super::error::{ParseError, Parsed, quoted};
use crate::{Cost, Sum, Value, Weight};

/// The weight that stands for 1 in a file or a script: weights are kept to six decimal places.
pub const WEIGHT_SCALE: Weight = 1_000_000;

const PLACES: usize = WEIGHT_SCALE.ilog10() as usize;

const TOO_LARGE: &str = "is too large";

/// The millionths in a decimal number such as `12`, `0.5` or `1.5E+3`, with a half rounded up.
/// Negative, infinite and NaN values are refused.
///
/// ```
/// assert_eq!(unprune::io::parse_cost("2.5e-1"), Ok(250_000));
/// assert!(unprune::io::parse_cost("-1").is_err());
/// ```
pub fn parse_cost(text: &str) -> Result<Cost, ParseError> {
    if let Ok(whole) = text.parse::<u64>() {
        return Ok(Cost::from(whole) * Cost::from(WEIGHT_SCALE));
    }
    match signed(text) {
        (true, Ok(_) | Err(TOO_LARGE)) if has_nonzero_digit(text) => Err("is negative"),
        (_, size) => size,
    }
    .map_err(|complaint| ParseError::new(text, complaint))
}

fn has_nonzero_digit(text: &str) -> bool {
    text.bytes().take_while(|byte| !b"eE".contains(byte)).any(|byte| matches!(byte, b'1'..=b'9'))
}

/// Whether `text` has a minus sign, and its size in millionths or what is wrong with it.
fn signed(text: &str) -> (bool, Result<Cost, &'static str>) {
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let is_infinite =
        || ["inf", "infinity", "∞"].iter().any(|it| it.eq_ignore_ascii_case(unsigned));
    let size = match Decimal::split(unsigned) {
        Some(decimal) => decimal.millionths().ok_or(TOO_LARGE),
        None => Err(if is_infinite() { "is infinite" } else { "is not a number" }),
    };
    (text.starts_with(['-', '−']), size)
}

/// As [`parse_cost`], for a number that may be negative. A half is rounded away from zero.
///
/// ```
/// assert_eq!(unprune::io::parse_sum("-2.5"), Ok(-2_500_000));
/// ```
pub fn parse_sum(text: &str) -> Result<Sum, ParseError> {
    millionths(text).map_err(|complaint| ParseError::new(text, complaint))
}

/// As [`parse_sum`], for the value of one attribute, whose size is at most about 9.2 × 10¹².
pub fn parse_value(text: &str) -> Result<Value, ParseError> {
    millionths(text).map_err(|complaint| ParseError::new(text, complaint))
}

/// A signed number. A failure allocates nothing, since whole columns of text are tried.
pub(super) fn millionths<T: TryFrom<Sum>>(text: &str) -> Result<T, &'static str> {
    let sum = if let Ok(whole) = text.parse::<i64>() {
        Sum::from(whole) * Sum::from(WEIGHT_SCALE)
    } else {
        let (is_negative, size) = signed(text);
        let size = Sum::try_from(size?).map_err(|_| TOO_LARGE)?;
        if is_negative { -size } else { size }
    };
    sum.try_into().map_err(|_| TOO_LARGE)
}

/// As [`parse_cost`], for the weight of one edge, which is at most about 1.8 × 10¹³.
pub fn parse_weight(text: &str) -> Result<Weight, ParseError> {
    Weight::try_from(parse_cost(text)?).map_err(|_| {
        ParseError::new(text, format!("is too large: the most is {}", Weight::MAX / WEIGHT_SCALE))
    })
}

/// The shortest decimal that is exactly `cost` millionths. It is a valid JSON number.
///
/// ```
/// assert_eq!(unprune::io::format_cost(2_500_000), "2.5");
/// assert_eq!(unprune::io::format_cost(7_000_000), "7");
/// ```
pub fn format_cost(cost: Cost) -> String {
    let scale = Cost::from(WEIGHT_SCALE);
    let text = format!("{}.{:0PLACES$}", cost / scale, cost % scale);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// As [`format_cost`], for a number that may be negative.
///
/// ```
/// assert_eq!(unprune::io::format_sum(-500_000), "-0.5");
/// ```
pub fn format_sum(sum: Sum) -> String {
    format!("{}{}", if sum < 0 { "-" } else { "" }, format_cost(sum.unsigned_abs()))
}

/// The weight in a field of a file.
pub(super) fn weight(text: &str) -> Parsed<Weight> {
    parse_weight(text).map_err(|error| format!("the weight {error}"))
}

/// A count or a node number. `what` names it in the message.
pub(super) fn whole(text: &str, what: &str) -> Parsed<usize> {
    text.parse().map_err(|_| {
        let complaint = if all_digits(text) { "is too large" } else { "is not a whole number" };
        format!("{what} {} {complaint}", quoted(text))
    })
}

pub(super) fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is meant as a number, be it a valid weight or not.
pub(super) fn looks_numeric(text: &str) -> bool {
    text.replace([',', '.'], "").replace('−', "-").parse::<f64>().is_ok()
}

/// `whole.fraction` × 10^`exponent`.
struct Decimal<'a> {
    whole: &'a str,
    fraction: &'a str,
    exponent: i32,
}

impl<'a> Decimal<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let valid = |part: &str| part.is_empty() || all_digits(part);
        let decimal = Self { whole, fraction, exponent: exponent.parse().ok()? };
        (valid(whole) && valid(fraction) && whole.len() + fraction.len() > 0).then_some(decimal)
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.whole.bytes().chain(self.fraction.bytes()).map(|byte| byte - b'0')
    }

    fn millionths(&self) -> Option<Cost> {
        // How many digits stand before the point once the number is scaled.
        let Some(kept) = (self.whole.len() + PLACES).checked_add_signed(self.exponent as isize)
        else {
            return Some(0);
        };
        let mut digits = self.digits();
        let (mut value, mut missing): (Cost, usize) = (0, kept);
        for digit in digits.by_ref().take(kept) {
            value = value.checked_mul(10)?.checked_add(digit.into())?;
            missing -= 1;
        }
        if value != 0 {
            value = value.checked_mul(Cost::checked_pow(10, missing.try_into().ok()?)?)?;
        }
        value.checked_add(digits.next().is_some_and(|digit| digit >= 5).into())
    }
}
