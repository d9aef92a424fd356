//! The East Asian encodings that `encoding_rs` converts for us.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use encoding_rs::{self as web, DecoderResult, EncoderResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MultiByte {
    ShiftJis,
    EucJp,
    Iso2022Jp,
    Gbk,
    Gb18030,
    Big5,
    Cp949,
}

/// Name, converter, and aliases separated by spaces. Labels that other readers take for different
/// encodings have a row each, so that none is renamed to another.
pub(super) const NAMED: [(&str, MultiByte, &str); 13] = [
    ("Shift_JIS", MultiByte::ShiftJis, "MS_Kanji csShiftJIS SJIS x-sjis"),
    ("Windows-31J", MultiByte::ShiftJis, "csWindows31J cp932 ms932"),
    ("EUC-JP", MultiByte::EucJp, "csEUCPkdFmtJapanese x-euc-jp"),
    ("ISO-2022-JP", MultiByte::Iso2022Jp, "csISO2022JP"),
    ("GBK", MultiByte::Gbk, "CP936 MS936 windows-936 csGBK x-gbk"),
    ("GB18030", MultiByte::Gb18030, "csGB18030"),
    ("Big5", MultiByte::Big5, "csBig5 cn-big5"),
    ("Big5-HKSCS", MultiByte::Big5, "csBig5HKSCS"),
    ("windows-950", MultiByte::Big5, "MS950"),
    ("cp950", MultiByte::Big5, ""),
    ("windows-949", MultiByte::Cp949, "ms949 x-windows-949 UHC"),
    ("CP949", MultiByte::Cp949, ""),
    ("KS_C_5601-1987", MultiByte::Cp949, "KSC_5601 csKSC56011987 korean KS_C_5601-1989"),
];

pub(super) const ESCAPE: u8 = 0x1B;
pub(super) const ESCAPE_LEN: usize = 3;

/// The initial state of ISO-2022-JP, as the escape sequence that selects it.
pub(super) const ASCII: &[u8] = b"\x1B(B";

const COUNT: usize = MultiByte::Cp949 as usize + 1;

const UNTRIED: u8 = 0;
const SURVIVES: u8 = 1;
const LOST: u8 = 2;

impl MultiByte {
    pub(super) fn converter(self) -> &'static web::Encoding {
        match self {
            Self::ShiftJis => web::SHIFT_JIS,
            Self::EucJp => web::EUC_JP,
            Self::Iso2022Jp => web::ISO_2022_JP,
            Self::Gbk => web::GBK,
            Self::Gb18030 => web::GB18030,
            Self::Big5 => web::BIG5,
            Self::Cp949 => web::EUC_KR,
        }
    }

    /// The web's encoders turn some characters into others without an error (the yen sign into a
    /// backslash in Shift_JIS), so each character is tried both ways, once.
    pub(super) fn can_encode(self, character: char) -> bool {
        static VERDICTS: [OnceLock<Box<[AtomicU8]>>; COUNT] = [const { OnceLock::new() }; COUNT];
        if (' '..='~').contains(&character) {
            return true;
        }
        let verdicts = VERDICTS[self as usize]
            .get_or_init(|| (0..=u16::MAX).map(|_| AtomicU8::new(UNTRIED)).collect());
        let Some(verdict) = verdicts.get(character as usize) else {
            return self.survives(character);
        };
        if verdict.load(Ordering::Relaxed) == UNTRIED {
            let found = if self.survives(character) { SURVIVES } else { LOST };
            verdict.store(found, Ordering::Relaxed);
        }
        verdict.load(Ordering::Relaxed) == SURVIVES
    }

    fn survives(self, character: char) -> bool {
        let (mut original, mut bytes, mut read_back) = ([0; 4], [0; 16], [0; 16]);
        let original = &*character.encode_utf8(&mut original);
        let mut encoder = self.converter().new_encoder();
        let (encoded, _, len) =
            encoder.encode_from_utf8_without_replacement(original, &mut bytes, true);
        let mut decoder = self.converter().new_decoder_without_bom_handling();
        let (decoded, _, len) =
            decoder.decode_to_utf8_without_replacement(&bytes[..len], &mut read_back, true);
        encoded == EncoderResult::InputEmpty
            && decoded == DecoderResult::InputEmpty
            && &read_back[..len] == original.as_bytes()
    }

    pub(super) fn encoded_len(self, mut text: &str) -> usize {
        let mut encoder = self.converter().new_encoder();
        let mut scratch = [0; 1024];
        let mut len = 0;
        loop {
            let (result, read, written) =
                encoder.encode_from_utf8_without_replacement(text, &mut scratch, false);
            text = &text[read..];
            len += written;
            match result {
                EncoderResult::InputEmpty => return len,
                EncoderResult::OutputFull => {}
                EncoderResult::Unmappable(_) => len += self.read_only_width(),
            }
        }
    }

    /// The length of the code that starts `bytes`, which are valid. Not for ISO-2022-JP.
    pub(super) fn code_len(self, bytes: &[u8]) -> usize {
        match (self, bytes) {
            (_, [0..=0x80, ..]) | (Self::ShiftJis, [0xA1..=0xDF, ..]) => 1,
            (Self::EucJp, [0x8F, ..]) => 3,
            (Self::Gbk | Self::Gb18030, [_, b'0'..=b'9', ..]) => 4,
            _ => 2,
        }
    }

    /// The bytes of a character that can be read but not written.
    fn read_only_width(self) -> usize {
        match self {
            Self::EucJp => 3,
            Self::Gbk => 4,
            _ => 2,
        }
    }
}
