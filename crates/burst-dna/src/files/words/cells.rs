//! What one cell or token stands for.

#[inline]
pub(super) fn is_bit(found: char) -> bool {
    matches!(found, '0' | '1')
}

/// The bits that `token` spells: `1011`, `0b1011`, `1.0`, `1.000e+00` or `True`.
#[inline]
pub(super) fn bits_of(token: &str) -> Option<&str> {
    let digits = token.strip_prefix("0b").or(token.strip_prefix("0B")).unwrap_or(token);
    if !digits.is_empty() && digits.chars().all(is_bit) {
        return Some(digits);
    }
    if let Some(bit) = ["false", "true"].iter().position(|name| name.eq_ignore_ascii_case(token)) {
        return Some(["0", "1"][bit]);
    }
    // `1011.0` and `1.011E+03` are words that a spreadsheet took for numbers, and may have lost
    // bits.
    let (mantissa, exponent) = token.split_once(['e', 'E']).unwrap_or((token, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_zeros = |text: &str| text.chars().all(|digit| digit == '0');
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_exact = is_zeros(fraction) && !exponent.is_empty() && is_zeros(exponent);
    Some(whole).filter(|whole| is_exact && matches!(*whole, "0" | "1"))
}
