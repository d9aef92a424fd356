//! Builds the automaton of each content model, and checks its particles against each other
//! (section 3.8.6).

use foldhash::HashMap;

use super::builder::{Builder, COST_OF_KEEPING};
use super::site::Site;
use crate::validate::schema::components::TypeId;
use crate::validate::schema::content::{Leaf, Model, Substitutes};
use crate::validate::words::Quoted;

impl<'s> Builder<'s> {
    pub(super) fn build_models(&mut self, allows_ambiguity: bool) {
        let elements = &self.out.elements;
        let substitutes: Vec<Substitutes> = (0..elements.len())
            .map(|id| {
                let members = std::iter::once(&id).chain(&elements[id].substitutes);
                members.map(|&member| (elements[member].name, member)).collect()
            })
            .collect();
        for id in 0..self.drafts.len() {
            self.build_model(id, &substitutes, allows_ambiguity);
        }
    }

    fn build_model(&mut self, id: TypeId, substitutes: &[Substitutes], allows_ambiguity: bool) {
        let Some(particle) = self.drafts[id].particle.clone() else { return };
        if !self.spend(particle.group().map_or(1, |group| group.size) * COST_OF_KEEPING) {
            return;
        }
        let mut model = Model::new(&particle, substitutes, self.allowance.clone());
        if let Some(site) = self.drafts[id].site {
            let is_contested = model.contested_leaves(&mut self.budget);
            // Both faults need two particles that match one name.
            if is_contested.contains(&true) {
                self.check_consistency(&model);
                match model.find_ambiguity(&is_contested, &mut self.budget) {
                    Some(origins) if !allows_ambiguity => self.report_ambiguity(site, origins),
                    _ => {}
                }
            }
        }
        self.out.types[id].model = Some(model);
    }

    /// "Element Declarations Consistent"
    fn check_consistency(&mut self, model: &Model) {
        let mut seen = HashMap::default();
        for (leaf, origin) in model.leaves() {
            let Leaf::Elements(elements) = leaf else { continue };
            for &(name, id) in elements.iter() {
                let type_id = self.out.elements[id].type_id;
                let (first_type, first) = *seen.entry(name).or_insert((type_id, origin));
                if first_type != type_id {
                    let message = format!(
                        "two elements named {} in one content model differ in type",
                        self.shown(name)
                    );
                    return self.clash(
                        self.origins[origin],
                        self.origins[first],
                        "cos-element-consistent",
                        message,
                    );
                }
            }
        }
    }

    fn report_ambiguity(&mut self, of_type: Site<'s>, (first, second): (usize, usize)) {
        // The wildcard of `anyType` has no place of its own.
        let [first, second] =
            [first, second].map(|origin| self.origins.get(origin).copied().unwrap_or(of_type));
        let [a, b] = [first, second].map(|site| match site.get("name").or(site.get("ref")) {
            Some(name) if site.node.tag == "element" => Quoted(name).to_string(),
            _ => "a wildcard".to_owned(),
        });
        let message = format!(
            "the content model is ambiguous (`allow-ambiguous-content` lets it pass): one element can match both {b} here and {a}"
        );
        self.clash(second, first, "cos-nonambig", message);
    }
}
