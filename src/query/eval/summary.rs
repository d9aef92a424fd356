//! A node set that is compared with many values, each in constant or logarithmic time.

use std::borrow::Cow;
use std::cell::OnceCell;

use foldhash::HashSet;

use super::place::Place;
use crate::query::expression::Comparison;
use crate::query::numbers::string_to_number;

pub(super) struct Summary<'a> {
    pub(super) places: Vec<Place>,
    values: OnceCell<Values<'a>>,
}

impl<'a> Summary<'a> {
    pub(super) fn new(places: Vec<Place>) -> Self {
        Self { places, values: OnceCell::new() }
    }

    pub(super) fn values(&self, value_of: impl Fn(Place) -> Option<Cow<'a, str>>) -> &Values<'a> {
        self.values.get_or_init(|| Values {
            strings: self.places.iter().filter_map(|&place| value_of(place)).collect(),
            numbers: OnceCell::new(),
        })
    }
}

pub(super) struct Values<'a> {
    strings: HashSet<Cow<'a, str>>,
    /// The strings that are numbers, in ascending order.
    numbers: OnceCell<Vec<f64>>,
}

impl Values<'_> {
    /// Whether `string` compares so with any of the values, which stand on the right.
    pub(super) fn admit_string(&self, how: Comparison, string: &str) -> bool {
        match how {
            Comparison::Equal => self.strings.contains(string),
            Comparison::NotEqual => self.strings.len() > usize::from(self.strings.contains(string)),
            _ => self.admit_number(how, string_to_number(string)),
        }
    }

    pub(super) fn admit_number(&self, how: Comparison, number: f64) -> bool {
        let numbers = self.numbers.get_or_init(|| {
            let all = self.strings.iter().map(|string| string_to_number(string));
            let mut numbers: Vec<f64> = all.filter(|number| !number.is_nan()).collect();
            numbers.sort_by(f64::total_cmp);
            numbers
        });
        match how {
            Comparison::Equal => {
                numbers.get(numbers.partition_point(|&it| it < number)) == Some(&number)
            }
            // NaN differs from everything.
            Comparison::NotEqual if numbers.len() < self.strings.len() => true,
            _ => numbers.first().into_iter().chain(numbers.last()).any(|&it| how.holds(number, it)),
        }
    }
}
