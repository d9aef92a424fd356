use super::portable::Portable;
use super::*;

/// Compares every back end with a byte-by-byte search, for each byte at each alignment.
fn check<C: ByteClass>(filler: u8, is_member: impl Fn(u8) -> bool) {
    let mut random = fastrand::Rng::with_seed(1);
    for byte in 0..=u8::MAX {
        for place in 0..130 {
            let mut bytes = vec![filler; place + 1 + random.usize(..40)];
            bytes[place] = byte;
            let from = random.usize(..=place);
            let expected =
                (from..bytes.len()).find(|&at| is_member(bytes[at])).unwrap_or(bytes.len());
            assert_eq!(find::<C>(&bytes, from), expected, "{byte:#x} at {place}");
            assert_eq!(find_far::<C>(&bytes, from), expected);
            assert_eq!(contains::<C>(&bytes[from..]), expected < bytes.len());
            let short = &bytes[from..=place];
            assert_eq!(contains::<C>(short), short.iter().any(|&byte| is_member(byte)));
            assert_eq!(find_with::<Baseline, C>(&bytes, from), expected);
            assert_eq!(find_with::<Portable, C>(&bytes, from), expected);
        }
    }
}

#[test]
fn the_common_length_ends_at_the_first_difference() {
    let one = [b'a'; 2 * BLOCK];
    for len in 0..=one.len() {
        let other = std::array::from_fn(|at| if at == len || at == len + 3 { b'b' } else { b'a' });
        assert_eq!(common_len(&one, &other), len);
        let (Some(one), Some(other)) = (Portable::load(&one), Portable::load(&other)) else {
            unreachable!()
        };
        assert_eq!(one.equals_lanes(other).top_bits().trailing_ones() as usize, len.min(BLOCK));
    }
}

fn is_illegal_control(byte: u8) -> bool {
    byte < b' ' && !b"\t\n\r".contains(&byte)
}

#[test]
fn reading_scans_agree_with_a_naive_search() {
    check::<TextStop>(b'a', |byte| b"<>&\r".contains(&byte));
    check::<DoubleQuotedStop>(b'a', |byte| byte < b' ' || b"<>&\"".contains(&byte));
    check::<SingleQuotedStop>(b'a', |byte| byte < b' ' || b"<>&\"'".contains(&byte));
    check::<NameStop>(b'a', |byte| byte <= b' ' || b"/=>".contains(&byte));
    check::<NotSpace>(b' ', |byte| byte > b' ');
    check::<OtherThanSpace>(b' ', |byte| !b" \t\n\r".contains(&byte));
    check::<IllegalIn10>(b'a', |byte| is_illegal_control(byte) || byte == 0xEF);
    check::<IllegalIn11>(b'a', |byte| is_illegal_control(byte) || b"\x7F\xC2\xEF".contains(&byte));
}

#[test]
fn writing_scans_agree_with_a_naive_search() {
    check::<EscapedInText>(b'a', |byte| is_illegal_control(byte) || b"<>&\r\xEF".contains(&byte));
    check::<NotLiteral>(b'a', |byte| is_illegal_control(byte) || b"\r\xEF".contains(&byte));
    check::<EscapedInValue>(b'a', |byte| byte < b' ' || b"<>&\"\xEF".contains(&byte));
    check::<Escaped>(b'a', |byte| byte < b' ' || b"<>&\"'\xEF".contains(&byte));
    check::<EscapedOrNotAscii>(b'a', |byte| {
        !(b' '..0x7F).contains(&byte) || b"<>&\"'".contains(&byte)
    });
    check::<MayNotBeNormalized>(b'a', |byte| {
        byte >= 0xCC && !matches!(byte, 0xD0..=0xD1 | 0xE4..=0xE9)
    });
}
