//! Assertions and conditions.

use std::rc::Rc;

use domls::Severity;

use super::machine::{Call, Frame};
use super::script::Step;
use super::value::{Flow, Stop, Value};

/// The attributes of assertions and comparisons. Passing over another might weaken one.
const KNOWN_ATTRIBUTES: [&str; 14] = [
    "id",
    "actual",
    "expected",
    "ignoreCase",
    "context",
    "bitmask",
    "collection",
    "size",
    "obj",
    "type",
    "severity",
    "isAbsolute",
    "name",
    "file",
];

impl Frame<'_> {
    pub(super) fn count_assertion(&self) {
        self.machine.assertions.update(|count| count + 1);
    }

    pub(super) fn holds(&self, step: &Step) -> Flow<bool> {
        let call = Call { frame: self, step };
        let any_is = |wanted| -> Flow<bool> {
            for condition in &step.children {
                if self.holds(condition)? == wanted {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        Ok(match call.name() {
            "and" => !any_is(false)?,
            "or" => any_is(true)?,
            "not" => !self.holds(step.only_child()?)?,
            "equals" => call.are_equal()?,
            "notEquals" => !call.are_equal()?,
            "less" => call.int("actual")? < call.int("expected")?,
            "greater" => call.int("actual")? > call.int("expected")?,
            "isNull" => matches!(call.value("obj")?, Value::Null),
            "notNull" => !matches!(call.value("obj")?, Value::Null),
            "isTrue" => call.bool("value")?,
            "isFalse" => !call.bool("value")?,
            "contentType" => step.require("type")? == "text/xml",
            "implementationAttribute" => call.has_setting()?,
            "contains" | "hasFeature" => matches!(call.invoke()?, Value::Bool(true)),
            _ => return step.unknown(),
        })
    }
}

impl Call<'_> {
    pub(super) fn assert(self) -> Flow<()> {
        if self.step.attributes.iter().any(|(name, _)| !KNOWN_ATTRIBUTES.contains(&name.as_str())) {
            return self.step.unknown();
        }
        let holds = match self.name() {
            "assertTrue" => self.subject()?,
            "assertFalse" => !self.subject()?,
            "assertDOMException" | "assertLSException" => self.throws()?,
            _ if !self.step.children.is_empty() => return self.step.unknown(),
            "fail" => false,
            "assertNull" => matches!(self.value("actual")?, Value::Null),
            "assertNotNull" => !matches!(self.value("actual")?, Value::Null),
            "assertEquals" | "assertSame" => self.are_equal()?,
            "assertNotEquals" => !self.are_equal()?,
            "assertSize" => {
                self.frame.length(&self.value("collection")?)? == self.unsigned("size")?
            }
            "assertInstanceOf" if self.step.get("type") == Some("Attr") => {
                self.frame.read(self.node("obj")?, |node| Ok(node.as_attr().is_some()))?
            }
            "assertLowerSeverity" => self.has_lower_severity()?,
            "assertURIEquals" => self.uri_fits()?,
            _ => return self.step.unknown(),
        };
        self.frame.count_assertion();
        if holds {
            return Ok(());
        }
        let operands = ["actual", "expected", "collection", "obj"].into_iter();
        let shown = operands
            .filter_map(|name| Some(format!(", {name} is {}", self.show(&self.value(name).ok()?))));
        Err(Stop::fail(format!("the assertion does not hold{}", shown.collect::<String>())))
    }

    fn show(self, value: &Value) -> String {
        let shown = match value {
            Value::Node(id) => self.frame.read(*id, |node| Ok(format!("{node:?}"))),
            Value::NodeList(..) | Value::Map(..) => {
                self.frame.length(value).map(|length| format!("{length} long"))
            }
            Value::ErrorMonitor(_, errors) => {
                let shown: Vec<_> = errors.borrow().iter().map(|error| self.show(error)).collect();
                Ok(format!("[{}]", shown.join(", ")))
            }
            // The whole error would show node ids, which differ from run to run.
            Value::Error(error) => Ok(format!("{}: {}", error.error_type(), error.message())),
            _ => Ok(format!("{value:?}")),
        };
        shown.unwrap_or_else(|stop| format!("{stop:?}"))
    }

    fn subject(self) -> Flow<bool> {
        match self.step.children.is_empty() {
            true => self.bool("actual"),
            false => self.frame.holds(self.step.only_child()?),
        }
    }

    fn throws(self) -> Flow<bool> {
        let expectation = self.step.only_child()?;
        match self.frame.run(&expectation.children) {
            Ok(()) => Err(Stop::fail(format!("{} was not raised", expectation.name))),
            Err(stop) => match stop.code() {
                Some(code) if code == expectation.name => Ok(true),
                Some(_) => Err(Stop::fail(format!("expected {}, got {stop:?}", expectation.name))),
                None => Err(stop),
            },
        }
    }

    fn are_equal(self) -> Flow<bool> {
        if self.step.get("bitmask").is_some() {
            return Ok((self.int("actual")? ^ self.int("expected")?) & self.int("bitmask")? == 0);
        }
        // `auto` ignores case only in HTML.
        let ignore_case = self.step.get("ignoreCase") == Some("true");
        equal(&self.value("actual")?, &self.value("expected")?, ignore_case)
    }

    fn has_lower_severity(self) -> Flow<bool> {
        let limit = match self.step.require("severity")? {
            "SEVERITY_WARNING" => Severity::Warning,
            "SEVERITY_ERROR" => Severity::Error,
            "SEVERITY_FATAL_ERROR" => Severity::FatalError,
            _ => return self.step.unknown(),
        };
        let is_lower =
            |error: &Value| matches!(error, Value::Error(error) if error.severity() < limit);
        match self.value("obj")? {
            Value::ErrorMonitor(_, errors) => Ok(errors.borrow().iter().all(is_lower)),
            other => other.mismatch("an error monitor"),
        }
    }

    fn uri_fits(self) -> Flow<bool> {
        let uri = self.text("actual")?;
        let file = uri.rsplit('/').next().unwrap_or_default();
        let name = file.rsplit_once('.').map_or(file, |(name, _)| name);
        let after_scheme = uri.split_once(':').map_or(uri.as_str(), |(_, rest)| rest);
        let parts = [
            ("file", file.into()),
            ("name", name.into()),
            ("isAbsolute", after_scheme.starts_with('/').into()),
        ];
        for (attribute, actual) in parts {
            if self.step.get(attribute).is_some()
                && !equal(&actual, &self.value(attribute)?, false)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Equality of values, and identity of objects.
fn equal(actual: &Value, expected: &Value, ignore_case: bool) -> Flow<bool> {
    use Value::*;
    Ok(match (actual, expected) {
        (Null, other) | (other, Null) => matches!(other, Null),
        (Bool(a), Bool(b)) => a == b,
        (Int(a), Int(b)) => a == b,
        (Text(a), Text(b)) => a == b || (ignore_case && a.eq_ignore_ascii_case(b)),
        (Node(a), Node(b)) => a == b,
        (Implementation(a), Implementation(b)) => a == b,
        (Parameter(a) | ErrorMonitor(a, _), Parameter(b) | ErrorMonitor(b, _)) => a == b,
        (Filter(a), Filter(b)) => Rc::ptr_eq(a, b),
        (List { items: a, is_ordered: first }, List { items: b, is_ordered: second }) => {
            let mut unmatched = b.borrow().clone();
            for item in a.borrow().iter() {
                let reach = if *first && *second { 1 } else { unmatched.len() };
                let verdicts =
                    unmatched.iter().take(reach).map(|other| equal(item, other, ignore_case));
                match verdicts.collect::<Flow<Vec<_>>>()?.iter().position(|&is_equal| is_equal) {
                    Some(index) => drop(unmatched.remove(index)),
                    None => return Ok(false),
                }
            }
            unmatched.is_empty()
        }
        _ => return Err(Stop::fail(format!("{actual:?} and {expected:?} cannot be compared"))),
    })
}
