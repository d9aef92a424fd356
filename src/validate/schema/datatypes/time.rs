//! Dates, times and durations, with their partial orders (sections 3.2.6 and 3.2.7).

use std::cmp::Ordering;

const DAY: i128 = 86_400;
/// The digits of a second that are kept, and the most that a year or a duration's field may have.
const DIGITS: usize = 30;
const ONE_SECOND: i128 = 10_i128.pow(DIGITS as u32);
const WIDEST_ZONE: i128 = 14 * 3600;

/// Whole seconds, and a fraction of `ONE_SECOND` that is never negative.
type Seconds = (i128, i128);

/// A point in time, counted in UTC if it has a time zone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub(super) seconds: Seconds,
    pub(super) has_zone: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Duration {
    pub(super) months: i128,
    pub(super) seconds: Seconds,
}

struct Cursor<'t>(&'t [u8]);

impl<'t> Cursor<'t> {
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.0.first() == Some(&byte);
        self.0 = &self.0[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    fn digits(&mut self) -> Option<&'t [u8]> {
        let (digits, rest) =
            self.0.split_at(self.0.iter().take_while(|it| it.is_ascii_digit()).count());
        self.0 = rest;
        (!digits.is_empty()).then_some(digits)
    }

    fn two_digits(&mut self, least: i128, most: i128) -> Option<i128> {
        let digits = self.digits().filter(|digits| digits.len() == 2)?;
        number(digits).filter(|value| (least..=most).contains(value))
    }

    fn fraction(&mut self) -> Option<i128> {
        if !self.eat(b'.') {
            return Some(0);
        }
        let digits = self.digits()?;
        let kept = &digits[..digits.len().min(DIGITS)];
        Some(number(kept)? * 10_i128.pow((DIGITS - kept.len()) as u32))
    }

    fn year(&mut self) -> Option<i128> {
        let is_negative = self.eat(b'-');
        let digits = self.digits()?;
        let year = number(digits)?;
        let is_well_spelled = digits.len() == 4 || (digits.len() > 4 && digits[0] != b'0');
        (is_well_spelled && year != 0).then_some(if is_negative { -year } else { year })
    }

    /// The seconds that the zone is ahead of UTC.
    fn zone(&mut self) -> Option<i128> {
        if self.eat(b'Z') {
            return Some(0);
        }
        let sign = if self.eat(b'-') { -1 } else { self.expect(b'+').map(|()| 1)? };
        let hours = self.two_digits(0, 14)?;
        self.expect(b':')?;
        let offset = hours * 3600 + self.two_digits(0, 59)? * 60;
        (offset <= WIDEST_ZONE).then_some(sign * offset)
    }
}

fn number(digits: &[u8]) -> Option<i128> {
    let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    let value = || digits.iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
    (digits.len() <= DIGITS).then(value)
}

/// The days before a month, which is counted from January of the year 0.
fn days_before(months: i128) -> i128 {
    // A year that starts in March has its leap day last.
    let year = (months - 2).div_euclid(12);
    let month = (months - 2 - year * 12) as i32;
    let cycle = year.div_euclid(400);
    let year = (year - cycle * 400) as i32;
    cycle * 146_097 + i128::from(year * 365 + year / 4 - year / 100 + (153 * month + 2) / 5)
}

impl Moment {
    /// `layout` has a letter for each field, `Y M D h m s`, and the characters between them.
    pub(super) fn parse(text: &str, layout: &str) -> Option<Self> {
        let mut cursor = Cursor(text.as_bytes());
        let (mut year, mut month, mut day) = (1972, 1, 1);
        let (mut time, mut fraction) = (0, 0);
        for field in layout.bytes() {
            match field {
                b'Y' => year = cursor.year()?,
                b'M' => month = cursor.two_digits(1, 12)?,
                b'D' => day = cursor.two_digits(1, 31)?,
                b'h' => time += cursor.two_digits(0, 24)? * 3600,
                b'm' => time += cursor.two_digits(0, 59)? * 60,
                b's' => {
                    time += cursor.two_digits(0, 59)?;
                    fraction = cursor.fraction()?;
                }
                other => cursor.expect(other)?,
            }
        }
        let has_zone = !cursor.0.is_empty();
        let zone = if has_zone { cursor.zone()? } else { 0 };
        let months = year * 12 + month - 1;
        let days = days_before(months) + day - 1;
        if !cursor.0.is_empty()
            || (time, fraction) > (DAY, 0)
            || (day > 28 && days >= days_before(months + 1))
        {
            return None;
        }
        if layout.starts_with('h') {
            time %= DAY;
        }
        Some(Self { seconds: (days * DAY + time - zone, fraction), has_zone })
    }

    /// Its day, in UTC if it has a time zone.
    pub(super) fn canonical_date(self) -> String {
        let days = self.seconds.0.div_euclid(DAY);
        // 400 years have 4,800 months and 146,097 days, so the guess is late by a few months.
        let mut months =
            days.div_euclid(146_097) * 4800 + days.rem_euclid(146_097) * 4800 / 146_097 + 4;
        while days_before(months) > days {
            months -= 1;
        }
        let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
        let sign = if year < 0 { "-" } else { "" };
        format!("{sign}{:04}-{month:02}-{:02}", year.abs(), days - days_before(months) + 1)
    }

    /// Its time of day, in UTC if it has a time zone.
    pub(super) fn canonical_time(self) -> String {
        let time = self.seconds.0.rem_euclid(DAY);
        let fraction = format!(".{:0DIGITS$}", self.seconds.1);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        let zone = if self.has_zone { "Z" } else { "" };
        format!("{:02}:{:02}:{:02}{fraction}{zone}", time / 3600, time / 60 % 60, time % 60)
    }

    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        let doubt = if self.has_zone == other.has_zone { 0 } else { WIDEST_ZONE };
        let shifted = |by: i128| (self.seconds.0 + by, self.seconds.1).cmp(&other.seconds);
        (shifted(-doubt) == shifted(doubt)).then(|| shifted(0))
    }
}

impl Duration {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.as_bytes());
        let is_negative = cursor.eat(b'-');
        cursor.expect(b'P')?;
        let (mut months, mut seconds, mut fraction) = (0, 0, 0);
        let mut units = [(b'Y', 12, 0), (b'M', 1, 0), (b'D', 0, DAY)].into_iter();
        let mut is_in_time = false;
        loop {
            if !is_in_time && cursor.eat(b'T') {
                is_in_time = true;
                units = [(b'H', 0, 3600), (b'M', 0, 60), (b'S', 0, 1)].into_iter();
            }
            let count = number(cursor.digits()?)?;
            let has_fraction = cursor.0.first() == Some(&b'.');
            fraction += cursor.fraction()?;
            let (unit, in_months, in_seconds) = units.find(|unit| cursor.eat(unit.0))?;
            if has_fraction && unit != b'S' {
                return None;
            }
            months += count * in_months;
            seconds += count * in_seconds;
            if cursor.0.is_empty() {
                break;
            }
        }
        Some(match (is_negative, fraction) {
            (false, _) => Self { months, seconds: (seconds, fraction) },
            (true, 0) => Self { months: -months, seconds: (-seconds, 0) },
            (true, _) => Self { months: -months, seconds: (-seconds - 1, ONE_SECOND - fraction) },
        })
    }

    /// Two durations have an order if it is the same from each of four dates (section 3.2.6.2).
    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
            let end = |it: Self| {
                (days_before(year * 12 + month - 1 + it.months) * DAY + it.seconds.0, it.seconds.1)
            };
            end(self).cmp(&end(other))
        });
        orders.iter().all(|&order| order == orders[0]).then_some(orders[0])
    }
}
