//! The parameters of parsers, serializers and document normalization.

mod amplification;
mod choices;
mod configuration;
mod parameter_type;
mod portable;
mod switches;
mod table;
mod value;

pub(crate) use amplification::{Amplification, COST_OF_ADDING};
pub use choices::{EmptyElement, InvalidCharacters, OutputMethod, Quote, Standalone};
pub use configuration::DOMConfiguration;
pub use parameter_type::ParameterType;
pub(crate) use portable::PortableConfig;
pub use table::{ParameterKey, parameter};
pub use value::ParameterValue;
