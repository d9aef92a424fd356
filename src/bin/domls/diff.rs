//! Differences in the unified format, which `patch -p0` applies.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffTag};

const CONTEXT_LINES: usize = 3;

/// After this long the search settles for a difference that is right but not the shortest.
const PATIENCE: Duration = Duration::from_secs(2);

/// Empty if the two are equal.
pub fn unified(name: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    if old == new {
        return Vec::new();
    }
    let (old, new) = (readable(old), readable(new));
    let (old, new) = (lines(&old), lines(&new));
    let deadline = Some(Instant::now() + PATIENCE);
    let operations = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    // A tab tells `patch` where a name with spaces ends.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut diff = format!("--- {name}{end}\n+++ {name}{end}\n").into_bytes();
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        diff.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for operation in hunk {
            if operation.tag() == DiffTag::Equal {
                add_lines(&mut diff, b' ', &old[operation.old_range()]);
            } else {
                add_lines(&mut diff, b'-', &old[operation.old_range()]);
                add_lines(&mut diff, b'+', &new[operation.new_range()]);
            }
        }
    }
    diff
}

fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn add_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            diff.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}

/// UTF-16 has no lines of bytes, so it is shown as UTF-8.
fn readable(bytes: &[u8]) -> Cow<'_, [u8]> {
    let encoding = match bytes {
        [0xFF, 0xFE, ..] | [b'<', 0, ..] => encoding_rs::UTF_16LE,
        [0xFE, 0xFF, ..] | [0, b'<', ..] => encoding_rs::UTF_16BE,
        _ => return bytes.into(),
    };
    encoding.decode(bytes).0.into_owned().into_bytes().into()
}
