//! The lines that `select` prints.

use std::borrow::Cow;

use domls::PathValue;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::place::Output;

/// The output, which is flushed whenever the input may keep us waiting.
pub struct Rows<'a> {
    output: Output<'a>,
    /// What went wrong in a flush, where it could not be returned.
    failure: Option<Failure>,
    is_json: bool,
    names_files: bool,
    /// The input that the next rows are from.
    pub file: String,
}

impl<'a> Rows<'a> {
    pub fn new(output: Output<'a>, is_json: bool, names_files: bool) -> Self {
        Self { output, failure: None, is_json, names_files, file: String::new() }
    }

    /// The XML or the text of a match.
    pub fn text(&mut self, text: &str) -> Result<(), Failure> {
        if self.is_json {
            return self.json(text.into());
        } else if self.names_files {
            self.output.write(self.file.as_bytes())?;
            self.output.write(b":")?;
        }
        self.line(text)
    }

    pub fn value(&mut self, value: &PathValue<'_>) -> Result<(), Failure> {
        if self.is_json { self.json(to_json(value)) } else { self.text(&value.string()) }
    }

    pub fn columns(&mut self, values: &[PathValue<'_>]) -> Result<(), Failure> {
        if self.is_json {
            return self.json(values.iter().map(to_json).collect());
        }
        let file = self.names_files.then(|| Cow::from(&self.file));
        let cells = file.into_iter().chain(values.iter().map(PathValue::string));
        let row = cells.map(|cell| escape(&cell)).collect::<Vec<_>>().join("\t");
        self.line(&row)
    }

    fn json(&mut self, value: Value) -> Result<(), Failure> {
        self.line(&json!({ "file": self.file, "value": value }).to_string())
    }

    fn line(&mut self, line: &str) -> Result<(), Failure> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.output.write(line.as_bytes())?;
        self.output.write(b"\n")
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.output.flush().err();
        }
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.failure.map_or_else(|| self.output.commit(), Err)
    }
}

/// Keeps a tab or a line end in a cell from breaking its row.
fn escape(cell: &str) -> String {
    cell.replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r")
}

/// No nodes, NaN and the infinities are `null`.
fn to_json(value: &PathValue<'_>) -> Value {
    match value {
        PathValue::Boolean(boolean) => (*boolean).into(),
        // XPath writes a whole number without a fraction.
        PathValue::Number(number) => {
            value.string().parse::<i64>().map_or_else(|_| (*number).into(), Value::from)
        }
        PathValue::Nodes(nodes) if nodes.is_empty() => Value::Null,
        _ => value.string().into(),
    }
}
