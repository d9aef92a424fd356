//! When to try again to read a token that the end of the text has cut.
//!
//! Each try scans the token from its start, so trying after every read would be quadratic. Waiting
//! until the text has doubled would hold back a token that is complete. So a long token is tried
//! when its closer has arrived, as long as that has not been a false alarm too often.

use memchr::memmem;

/// A token up to this length is tried after every read.
const SHORT: usize = 1024;
/// The bytes that may be scanned in vain: this many, and `SCANS` times the token.
const FREE_SCANNING: u64 = 4 << 20;
const SCANS: u64 = 8;

#[derive(Debug, Default)]
pub(super) struct Retry {
    /// The length of the unread text at the last try.
    tried: usize,
    scanned: u64,
    /// How far the unread text has been searched for the closer.
    searched: usize,
    has_closer: bool,
}

impl Retry {
    /// The tokenizer needs input, with this many bytes unread.
    pub(super) fn starved_with(&mut self, unread: usize) {
        let scanned = if unread == self.tried { self.scanned + unread as u64 } else { 0 };
        *self = Self { tried: unread, scanned, searched: unread, has_closer: false };
    }

    /// Whether the tokenizer should be run, now that `unread` has grown.
    pub(super) fn is_worth_trying(&mut self, unread: &[u8]) -> bool {
        let is_due = self.tried <= SHORT || unread.len() / 2 >= self.tried || {
            let closer = closer_of(unread);
            let news = &unread[self.searched.saturating_sub(closer.len() - 1)..];
            self.searched = unread.len();
            self.has_closer |= memmem::find(news, closer).is_some();
            self.has_closer && self.scanned <= FREE_SCANNING + SCANS * unread.len() as u64
        };
        if is_due {
            self.tried = unread.len();
        }
        is_due
    }
}

fn closer_of(token: &[u8]) -> &'static [u8] {
    match token {
        [b'<', b'!', b'-', ..] => b"-->",
        [b'<', b'!', b'[', ..] => b"]]>",
        [b'<', b'?', ..] => b"?>",
        [b'<', ..] => b">",
        _ => b"<",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes scanned by all tries at a token that grows by `piece` and never ends.
    fn scanned(opener: &str, piece: &str, len: usize) -> usize {
        let mut retry = Retry::default();
        let mut text = opener.to_owned();
        let mut scanned = 0;
        retry.starved_with(text.len());
        while text.len() < len {
            text.push_str(piece);
            if retry.is_worth_trying(text.as_bytes()) {
                scanned += text.len();
                retry.starved_with(text.len());
            }
        }
        scanned
    }

    #[test]
    fn a_long_token_is_scanned_a_bounded_number_of_times() {
        const LEN: usize = 4 << 20;
        assert!(scanned("<!--", &"<a>".repeat(30), LEN) < 3 * LEN);
        assert!(scanned("<a b='", &">".repeat(90), LEN) < 12 * LEN);
    }
}
