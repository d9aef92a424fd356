//! The source of every choice that a generator makes.

/// Replays a list of numbers, and then gives zeros.
///
/// Generators make their simplest choice for a zero. A shorter list, or one with smaller numbers,
/// therefore gives a simpler case.
pub struct Dice<'a> {
    rolls: std::slice::Iter<'a, u8>,
}

impl<'a> Dice<'a> {
    pub fn new(rolls: &'a [u8]) -> Self {
        Self { rolls: rolls.iter() }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.rolls.next().map_or(0, |&roll| usize::from(roll) % limit)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Takes each of `choices` one time in three.
    pub fn some_of<T: Copy>(&mut self, choices: &[T]) -> Vec<T> {
        choices.iter().copied().filter(|_| self.one_in(3)).collect()
    }

    /// A list whose length is `average` on average.
    pub fn list<T>(&mut self, average: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while self.below(average + 1) != 0 {
            items.push(item(self));
        }
        items
    }
}
