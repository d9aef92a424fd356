//! A configuration without its callbacks, which can therefore go to another thread.

use std::any::Any;
use std::sync::Arc;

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
    compiled_schema: Option<Arc<dyn Any + Send + Sync>>,
}

impl PortableConfig {
    pub(crate) fn of(config: &DOMConfiguration<'_>) -> Self {
        let values = || config.values.iter();
        Self {
            role: config.role,
            switches: config.switches,
            compiled_schema: config.compiled_schema.clone(),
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
            compiled_schema: self.compiled_schema.clone(),
            values: numbers.chain(texts).collect(),
        }
    }
}
