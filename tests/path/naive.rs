//! Random documents and paths, and XPath evaluated set by set on a model of its own.

use std::collections::BTreeSet;

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
}

#[derive(Debug)]
pub struct Item {
    pub kind: Kind,
    pub name: &'static str,
    pub value: String,
    pub parent: Option<usize>,
}

/// XPath's nodes in document order, and XML that spells them.
#[derive(Debug, Default)]
pub struct Model {
    pub items: Vec<Item>,
    pub xml: String,
    entities: String,
}

fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Model {
    pub fn random(rng: &mut Rng) -> Self {
        let mut model = Self::default();
        model.add(Kind::Document, "", "", None);
        let root = model.element(rng, 0, 0);
        model.add(Kind::Comment, "", "end", Some(0));
        model.xml = format!("<!DOCTYPE a [{}]>{root}<!--end-->", model.entities);
        model
    }

    fn add(&mut self, kind: Kind, name: &'static str, value: &str, parent: Option<usize>) -> usize {
        self.items.push(Item { kind, name, value: value.to_owned(), parent });
        self.items.len() - 1
    }

    fn element(&mut self, rng: &mut Rng, parent: usize, depth: usize) -> String {
        let name = one_of(rng, &["a", "a", "b", "p:a"]);
        let this = self.add(Kind::Element, name, "", Some(parent));
        let mut xml = format!("<{name}{}", if depth == 0 { " xmlns:p='urn:p'" } else { "" });
        for name in ["x", "p:x", "y"] {
            if rng.u8(..3) == 0 {
                let value = one_of(rng, &["1", "2"]);
                self.add(Kind::Attribute, name, value, Some(this));
                xml += &format!(" {name}='{value}'");
            }
        }
        xml += ">";
        for _ in 0..rng.usize(usize::from(depth == 0) * 2..=5 - depth) {
            let child = self.child(rng, this, depth + 1);
            let entity = format!("e{}", self.entities.len());
            if rng.u8(..6) == 0 {
                self.entities += &format!("<!ENTITY {entity} \"{child}\">");
                xml += &format!("&{entity};");
            } else {
                xml += &child;
            }
        }
        xml + &format!("</{name}>")
    }

    fn child(&mut self, rng: &mut Rng, parent: usize, depth: usize) -> String {
        let label = self.items.len().to_string();
        match rng.u8(..10) {
            0 => {
                self.add(Kind::Comment, "", &label, Some(parent));
                format!("<!--{label}-->")
            }
            1 => {
                let target = one_of(rng, &["s", "t"]);
                self.add(Kind::Instruction, target, &label, Some(parent));
                format!("<?{target} {label}?>")
            }
            2..5 => {
                match self.items.last_mut().unwrap() {
                    last if (last.kind, last.parent) == (Kind::Text, Some(parent)) => {
                        last.value += &label;
                    }
                    _ => drop(self.add(Kind::Text, "", &label, Some(parent))),
                }
                if rng.bool() { label } else { format!("<![CDATA[{label}]]>") }
            }
            _ => self.element(rng, parent, depth),
        }
    }

    /// The children and the attributes.
    pub fn held_by(&self, parent: usize) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(move |&index| self.items[index].parent == Some(parent))
    }

    fn and_descendants(&self, index: usize) -> Vec<usize> {
        let children = self.held_by(index).filter(|&at| self.items[at].kind != Kind::Attribute);
        [index].into_iter().chain(children.flat_map(|child| self.and_descendants(child))).collect()
    }

    pub fn string_value(&self, index: usize) -> String {
        let below = self.and_descendants(index).into_iter();
        let counted = below.filter(|&at| at == index || self.items[at].kind == Kind::Text);
        counted.map(|at| self.items[at].value.as_str()).collect()
    }

    fn passes(&self, index: usize, test: &str) -> bool {
        let item = &self.items[index];
        let is_named = |test: &str| match test {
            "*" => true,
            "p:*" => item.name.starts_with("p:"),
            _ => match test.strip_prefix("*:") {
                Some(local) => item.name.ends_with(local),
                None => item.name == test,
            },
        };
        match test {
            "node()" => item.kind != Kind::Attribute,
            "text()" => item.kind == Kind::Text,
            "comment()" => item.kind == Kind::Comment,
            "processing-instruction()" => item.kind == Kind::Instruction,
            "processing-instruction('t')" => item.kind == Kind::Instruction && item.name == "t",
            _ if test.starts_with('@') => item.kind == Kind::Attribute && is_named(&test[1..]),
            _ => item.kind == Kind::Element && is_named(test),
        }
    }

    fn step(&self, from: usize, step: &str) -> Vec<usize> {
        let mut parts = step.split('[').map(|part| part.trim_end_matches(']'));
        let test = parts.next().unwrap();
        let mut nodes: Vec<usize> = match test {
            "" => self.and_descendants(from),
            "." => vec![from],
            _ => self.held_by(from).filter(|&index| self.passes(index, test)).collect(),
        };
        for predicate in parts {
            if let Ok(position) = predicate.parse::<usize>() {
                nodes = nodes.get(position - 1).copied().into_iter().collect();
                continue;
            }
            let (name, value) = predicate.split_once('=').unwrap_or((predicate, ""));
            let has_value = |at: usize| value.is_empty() || value.contains(&self.items[at].value);
            nodes.retain(|&node| self.step(node, name).into_iter().any(has_value));
        }
        nodes
    }

    pub fn evaluate(&self, path: &str, context: usize) -> BTreeSet<usize> {
        let branch = |branch: &str| {
            let (start, steps) =
                branch.strip_prefix('/').map_or((context, branch), |rest| (0, rest));
            steps.split('/').fold(BTreeSet::from([start]), |nodes, step| {
                nodes.into_iter().flat_map(|node| self.step(node, step)).collect()
            })
        };
        path.split(" | ").flat_map(branch).collect()
    }
}

pub fn random_path(rng: &mut Rng) -> String {
    const LAST: &[&str] = &[
        "@x",
        "@*",
        "@p:*",
        "@*:x",
        "text()",
        "text()[2]",
        "comment()",
        "processing-instruction()",
        "processing-instruction('t')",
    ];
    let step = |rng: &mut Rng| match rng.u8(..10) {
        0 => ".".to_owned(),
        _ => {
            let test = one_of(rng, &["a", "a", "b", "p:a", "p:*", "*:a", "*", "*", "node()"]);
            let predicates = ["[1]", "[2]", "[@x]", "[@*='1']", "[@y][2]", "[2][@p:x='2']"];
            format!("{test}{}", if rng.u8(..3) == 0 { one_of(rng, &predicates) } else { "" })
        }
    };
    let branch = |rng: &mut Rng| {
        let mut branch = one_of(rng, &["", "/", "//", "//", ".//"]).to_owned();
        for _ in 0..rng.usize(..3) {
            branch += &(step(rng) + one_of(rng, &["/", "//"]));
        }
        branch + &if rng.u8(..3) == 0 { one_of(rng, LAST).to_owned() } else { step(rng) }
    };
    // A stream decides these predicates once the element is complete.
    if rng.u8(..5) == 0 {
        let start = one_of(rng, &["//a", "//*", "/*/*", "//*[@x]", "//b/*[1]"]);
        return format!("{start}{}", one_of(rng, &["[a]", "[b][@y]", "[text()]", "[comment()]"]));
    }
    (0..rng.usize(1..=2)).map(|_| branch(rng)).collect::<Vec<_>>().join(" | ")
}
