//! One path, matched from several open elements at once.

use crate::query::{Matcher, Origins, XmlPath};

/// Runs are numbered from the outermost. One in which nothing can match costs nothing meanwhile.
#[derive(Debug)]
pub(super) struct Runs {
    path: XmlPath,
    /// Those past `count` are spare.
    matchers: Vec<Matcher>,
    count: usize,
    awake: Vec<usize>,
    /// Each with the depth of the element that it sleeps through.
    asleep: Vec<(usize, usize)>,
}

impl Runs {
    pub(super) fn new(path: &XmlPath) -> Self {
        let path = path.clone();
        Self { path, matchers: Vec::new(), count: 0, awake: Vec::new(), asleep: Vec::new() }
    }

    /// Starts a run in the element that was just entered; tells whether that element matches.
    pub(super) fn push(&mut self) -> bool {
        if self.matchers.len() == self.count {
            self.matchers.push(Matcher::new(&self.path));
        }
        self.awake.push(self.count);
        self.count += 1;
        self.matchers[self.count - 1].begin(Origins::Relative)
    }

    /// Ends the innermost run, before its element is left.
    pub(super) fn pop(&mut self) {
        self.count -= 1;
        self.awake.retain(|&run| run != self.count);
    }

    /// Lets `enter` show the runs an element at `depth`.
    pub(super) fn start_element(
        &mut self,
        depth: usize,
        mut enter: impl FnMut(usize, &mut Matcher),
    ) {
        self.awake.retain(|&run| {
            let is_idle = self.matchers[run].is_idle();
            match is_idle {
                true => self.asleep.push((depth, run)),
                false => enter(run, &mut self.matchers[run]),
            }
            !is_idle
        });
    }

    pub(super) fn end_element(&mut self, depth: usize) {
        self.each(|_, matcher| matcher.end_element());
        while let Some((_, run)) = self.asleep.pop_if(|(at, _)| *at == depth) {
            self.awake.push(run);
        }
    }

    /// Gives `visit` the runs in which something may match here.
    pub(super) fn each(&mut self, mut visit: impl FnMut(usize, &mut Matcher)) {
        self.awake.iter().for_each(|&run| visit(run, &mut self.matchers[run]));
    }

    pub(super) fn hint(&self) -> Option<String> {
        self.matchers.iter().find_map(Matcher::hint)
    }

    pub(super) fn forget_names(&mut self) {
        self.matchers.iter_mut().for_each(Matcher::forget_names);
    }
}
