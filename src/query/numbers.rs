//! XPath's rules for numbers.

/// Section 4.2. Rust writes the shortest digits that identify a number, without an exponent.
pub(super) fn number_to_string(number: f64) -> String {
    if number == 0.0 {
        "0".to_owned()
    } else if number.is_infinite() {
        if number > 0.0 { "Infinity" } else { "-Infinity" }.to_owned()
    } else {
        number.to_string()
    }
}

/// Section 4.4: no exponent, no plus sign, and no name such as `Infinity`.
pub(super) fn string_to_number(text: &str) -> f64 {
    let text = text.trim_matches([' ', '\t', '\r', '\n']);
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_decimal = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_decimal { text.parse().unwrap_or(f64::NAN) } else { f64::NAN }
}

/// Section 4.4: a half goes up, and the sign of zero is kept.
pub(super) fn round(number: f64) -> f64 {
    // Adding a half first would round the largest number below a half up.
    let floor = number.floor();
    let rounded = if number - floor >= 0.5 { floor + 1.0 } else { floor };
    rounded.copysign(number)
}
