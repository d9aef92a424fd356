//! A configuration without its callbacks, which can therefore go to another thread.

use super::configuration::DOMConfiguration;
use super::switches::Switches;
use super::table::{Id, Role};
use super::value::ParameterValue;

#[derive(Clone, Debug)]
pub(crate) struct PortableConfig {
    role: Role,
    switches: Switches,
    numbers: Vec<(Id, u64)>,
    texts: Vec<(Id, String)>,
}

impl PortableConfig {
    pub(crate) fn of(config: &DOMConfiguration<'_>) -> Self {
        let values = || config.values.iter();
        Self {
            role: config.role,
            switches: config.switches,
            numbers: values().filter_map(|(id, value)| Some((*id, value.as_number()?))).collect(),
            texts: values().filter_map(|(id, value)| Some((*id, value.as_str()?.into()))).collect(),
        }
    }

    pub(crate) fn to_config<'h>(&self) -> DOMConfiguration<'h> {
        let numbers = self.numbers.iter().map(|&(id, number)| (id, ParameterValue::from(number)));
        let texts = self.texts.iter().map(|(id, text)| (*id, ParameterValue::from(text)));
        DOMConfiguration {
            role: self.role,
            switches: self.switches,
            values: numbers.chain(texts).collect(),
        }
    }
}
