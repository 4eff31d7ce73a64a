//! What one cell or token stands for.

pub fn is_bit(found: char) -> bool {
    matches!(found, '0' | '1')
}

/// The bits that `token` spells: `1011`, `0b1011`, `1.0`, `1.000e+00` or `True`.
pub fn bits_of(token: &str) -> Option<&str> {
    let digits = token.strip_prefix("0b").or(token.strip_prefix("0B")).unwrap_or(token);
    if !digits.is_empty() && digits.chars().all(is_bit) {
        return Some(digits);
    }
    if let Some(bit) = ["false", "true"].iter().position(|name| name.eq_ignore_ascii_case(token)) {
        return Some(["0", "1"][bit]);
    }
    // `1011.0` and `1.011E+03` are words that a spreadsheet took for numbers, and may have lost bits.
    let (mantissa, exponent) = token.split_once(['e', 'E']).unwrap_or((token, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_zeros = |text: &str| text.chars().all(|digit| digit == '0');
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_exact = is_zeros(fraction) && !exponent.is_empty() && is_zeros(exponent);
    Some(whole).filter(|whole| is_exact && matches!(*whole, "0" | "1"))
}

/// Whether what follows a `#` is a spreadsheet's failed cell. Read as a comment, it would hide a word.
pub fn is_failed_cell(after_hash: &str) -> bool {
    let cell = after_hash.split([',', ';', '\t', '"', '\'']).next().unwrap_or_default();
    let name = cell.split(' ').next().unwrap_or_default();
    let is_too_narrow =
        cell.trim_end().len() >= 2 && cell.trim_end().chars().all(|found| found == '#');
    // Errors are in capitals, and in most languages end in one of these signs.
    let is_error = name.ends_with(['!', '?'])
        && name.chars().any(char::is_uppercase)
        && !name.chars().any(char::is_lowercase);
    let is_absent = ["N/A", "N/D", "N/B", "NV", "NA", "GETTING_DATA"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(name));
    is_too_narrow || is_error || is_absent || name.starts_with("N/A")
}
