//! Random content models, against a matcher that tries every way.

use std::collections::BTreeSet;

use domls::{DOMConfiguration, Document, LSInput, Schema, parameter};
use fastrand::Rng;

use crate::{root_with, wrapped};

enum Term {
    Element(char),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

struct Particle {
    min: usize,
    max: Option<usize>,
    term: Term,
}

type Ends = BTreeSet<usize>;

impl Particle {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let min = rng.usize(0..4);
        let max = (rng.u8(0..5) > 0).then(|| (min + rng.usize(0..3)).max(1));
        let children =
            |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| Self::random(rng, depth - 1)).collect();
        let term = match rng.u8(0..3) {
            0 if depth > 0 => Term::Sequence(children(rng)),
            1 if depth > 0 => Term::Choice(children(rng)),
            _ => Term::Element(rng.char('a'..='b')),
        };
        Self { min, max, term }
    }

    fn markup(&self) -> String {
        let max = self.max.map_or("unbounded".to_owned(), |max| max.to_string());
        let counts = format!("minOccurs='{}' maxOccurs='{max}'", self.min);
        let (tag, children) = match &self.term {
            Term::Element(name) => return format!("<xs:element name='{name}' {counts}/>"),
            Term::Sequence(children) => ("sequence", children),
            Term::Choice(children) => ("choice", children),
        };
        format!(
            "<xs:{tag} {counts}>{}</xs:{tag}>",
            children.iter().map(Self::markup).collect::<String>()
        )
    }

    /// Where in `word` it can end if it starts at one of `starts`.
    fn ends(&self, word: &[char], mut starts: Ends) -> Ends {
        let mut ends = Ends::new();
        for count in 0..=self.max.unwrap_or(self.min + word.len()) {
            if count >= self.min {
                ends.extend(&starts);
            }
            starts = match &self.term {
                _ if starts.is_empty() => break,
                Term::Element(name) => starts
                    .iter()
                    .filter(|&&at| word.get(at) == Some(name))
                    .map(|at| at + 1)
                    .collect(),
                Term::Sequence(children) => {
                    children.iter().fold(starts, |starts, it| it.ends(word, starts))
                }
                Term::Choice(children) => {
                    children.iter().flat_map(|it| it.ends(word, starts.clone())).collect()
                }
            };
        }
        ends
    }
}

#[test]
fn counters_agree_with_trying_every_way() {
    let mut rng = Rng::with_seed(17);
    let mut config = DOMConfiguration::for_parser();
    config.set(parameter::ALLOW_AMBIGUOUS_CONTENT, true).unwrap();
    let mut accepted = 0;
    for _ in 0..300 {
        let model = Particle::random(&mut rng, 3);
        let text = wrapped(&root_with(&format!("<xs:sequence>{}</xs:sequence>", model.markup())));
        let schema = Schema::from_inputs([LSInput::from_string(&text)], &config).unwrap();
        for _ in 0..12 {
            let share = rng.f32();
            let word: Vec<_> =
                (0..rng.usize(0..11)).map(|_| if rng.f32() < share { 'a' } else { 'b' }).collect();
            let instance =
                format!("<r>{}</r>", word.iter().map(|it| format!("<{it}/>")).collect::<String>());
            let is_valid = model.ends(&word, Ends::from([0])).contains(&word.len());
            let verdict = schema.validate(&Document::parse(&instance).unwrap());
            assert_eq!(verdict.is_ok(), is_valid, "{instance} against {text}: {verdict:?}");
            accepted += usize::from(is_valid);
        }
    }
    assert!(accepted > 300, "only {accepted} instances were valid");
}
