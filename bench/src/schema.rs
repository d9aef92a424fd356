//! XML Schema: compiling and validating beside libxml2, and how a stream scales.

use std::ffi::{CString, c_char, c_void};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Args;
use domls::{DOMConfiguration, LSInput, LSParser, Schema, XmlReader};

use crate::measure::{self, medians, trial};

/// The name and the schema of each family in the mean.
const FAMILIES: [(&str, &str); 3] = [
    ("SCAP", "scap/schemas/sds/1.3/scap-source-data-stream_1.3.xsd"),
    ("OVAL", "scap/schemas/oval/5.11/oval-definitions-schema.xsd"),
    ("UBL", "ubl/schemas/maindoc/UBL-Invoice-2.1.xsd"),
];
const NETEX: &str = "netex/schemas/NeTEx_publication.xsd";

#[derive(Args)]
pub struct Options {
    /// The folder `schemas` of the unpacked schemas.tar.xz
    folder: PathBuf,
    /// Also measure NeTEx, on its smallest instance; libxml2 is so slow that it is timed once
    #[arg(long)]
    netex: bool,
    /// Timings to take the median of; slow work gets fewer
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
}

// SAFETY: shims/libxml2_schema.cpp defines them so.
unsafe extern "C" {
    fn libxml2_schema_compile(path: *const c_char) -> Option<NonNull<c_void>>;
    fn libxml2_schema_release(schema: NonNull<c_void>);
    fn libxml2_schema_validate(
        schema: NonNull<c_void>,
        input: *const u8,
        len: usize,
        as_stream: bool,
    ) -> bool;
}

struct Libxml2Schema(NonNull<c_void>);

impl Libxml2Schema {
    fn compile(path: &Path) -> Result<Self> {
        let path = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: the path ends in a NUL, and is read only during the call.
        unsafe { libxml2_schema_compile(path.as_ptr()) }
            .map(Self)
            .context("libxml2 refuses the schema")
    }

    fn accepts(&self, input: &[u8], as_stream: bool) -> bool {
        // SAFETY: the schema is alive, and `input` is read only during the call.
        unsafe { libxml2_schema_validate(self.0, input.as_ptr(), input.len(), as_stream) }
    }
}

impl Drop for Libxml2Schema {
    fn drop(&mut self) {
        // SAFETY: it came from `libxml2_schema_compile`, and is not used again.
        unsafe { libxml2_schema_release(self.0) }
    }
}

pub fn compare(options: &Options) -> Result<()> {
    measure::keep_freed_memory();
    println!("{}, one thread.\n", measure::processor());
    println!(
        "| Schema | Compile, ms | libxml2 | Ratio | Load and validate, MB/s | libxml2 tree | libxml2 stream | Ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for (name, schema) in FAMILIES {
        let row = measure_family(options, schema).context(name)?;
        row.print(name);
        ratios.push(row.ratio());
    }
    if options.netex {
        measure_netex(options).context("NeTEx")?.print("NeTEx");
    }
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!(
        "\nGeometric mean over SCAP, OVAL and UBL: {mean:.2} times the faster mode of libxml2."
    );
    Ok(())
}

/// The seconds that compiling a schema takes, and loading so many bytes with it.
struct Row {
    bytes: usize,
    compile: f64,
    their_compile: f64,
    load: f64,
    their_tree: f64,
    their_stream: f64,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.their_tree.min(self.their_stream) / self.load
    }

    fn print(&self, name: &str) {
        let megabytes = self.bytes as f64 / 1e6;
        println!(
            "| {name} | {:.0} | {:.0} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} |",
            self.compile * 1e3,
            self.their_compile * 1e3,
            self.their_compile / self.compile,
            megabytes / self.load,
            megabytes / self.their_tree,
            megabytes / self.their_stream,
            self.ratio(),
        );
    }
}

fn valid_instances(folder: &Path, schema: &str) -> Result<Vec<Vec<u8>>> {
    let cases = std::fs::read_to_string(folder.join("cases.tsv"))?;
    let paths = cases.lines().filter_map(|row| row.strip_prefix(schema)?.strip_suffix("\tvalid"));
    let inputs = paths.map(|path| std::fs::read(folder.join(path.trim())));
    let inputs = inputs.collect::<io::Result<Vec<_>>>()?;
    ensure!(!inputs.is_empty(), "there is no valid instance");
    Ok(inputs)
}

fn loads(schema: &Schema, inputs: &[Vec<u8>]) -> bool {
    let mut parser = LSParser::new();
    parser.dom_config_mut().set_schema(schema);
    inputs.iter().all(|input| parser.parse(LSInput::from_bytes(input)).is_ok())
}

fn measure_family(options: &Options, schema: &str) -> Result<Row> {
    let inputs = valid_instances(&options.folder, schema)?;
    let path = options.folder.join(schema);
    let (ours, theirs) = (Schema::load(&path)?, Libxml2Schema::compile(&path)?);
    let load = || loads(&ours, &inputs);
    let peer = |as_stream| inputs.iter().all(|input| theirs.accepts(input, as_stream));
    ensure!(load(), "domls refuses a valid instance");
    ensure!(peer(false) && peer(true), "libxml2 refuses a valid instance");

    let runs = options.runs.into();
    let compiling = medians(
        &[trial(1, || Schema::load(&path)), trial(1, || Libxml2Schema::compile(&path))],
        runs,
    );
    let loading =
        medians(&[trial(1, load), trial(1, || peer(false)), trial(1, || peer(true))], runs);
    Ok(Row {
        bytes: inputs.iter().map(Vec::len).sum(),
        compile: compiling[0],
        their_compile: compiling[1],
        load: loading[0],
        their_tree: loading[1],
        their_stream: loading[2],
    })
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn measure_netex(options: &Options) -> Result<Row> {
    let mut inputs = valid_instances(&options.folder, NETEX)?;
    inputs.sort_by_key(Vec::len);
    inputs.truncate(1);
    let path = options.folder.join(NETEX);
    let ours = Schema::load(&path)?;
    ensure!(loads(&ours, &inputs), "domls refuses a valid instance");
    let trials = [trial(1, || Schema::load(&path)), trial(1, || loads(&ours, &inputs))];
    let our_times = medians(&trials, options.runs.into());

    let (theirs, their_compile) = timed(|| Libxml2Schema::compile(&path));
    let theirs = theirs?;
    let (as_tree, their_tree) = timed(|| theirs.accepts(&inputs[0], false));
    let (as_stream, their_stream) = timed(|| theirs.accepts(&inputs[0], true));
    ensure!(as_tree && as_stream, "libxml2 refuses a valid instance");
    Ok(Row {
        bytes: inputs[0].len(),
        compile: our_times[0],
        their_compile,
        load: our_times[1],
        their_tree,
        their_stream,
    })
}

const RECORD_BYTES: u64 = 64;
/// The best of so many timings counts.
const KEY_ROUNDS: usize = 3;

/// A document of numbered records that is made as it is read.
struct Records {
    numbers: std::ops::Range<u64>,
    waiting: io::Cursor<String>,
}

impl Read for Records {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.waiting.position() == self.waiting.get_ref().len() as u64 {
            let record =
                |id| format!("<r id='{id:012}'><day>2024-02-29</day><sum>1.50</sum></r>\n   ");
            self.waiting = io::Cursor::new(self.numbers.by_ref().take(1000).map(record).collect());
        }
        self.waiting.read(buffer)
    }
}

/// The seconds that validating so many records takes.
fn validate_records(count: u64, constraint: &str) -> Result<f64> {
    let schema = Schema::parse(&format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='all'><complexType><sequence>
           <element name='r' maxOccurs='unbounded'><complexType>
             <sequence><element name='day' type='date'/><element name='sum' type='decimal'/></sequence>
             <attribute name='id' type='long'/>
           </complexType></element>
         </sequence></complexType>{constraint}</element></schema>"
    ))?;
    let mut config = DOMConfiguration::for_parser();
    config.set_schema(&schema);
    let records = Records { numbers: 0..count, waiting: io::Cursor::default() };
    let input = LSInput::from_reader(b"<all>".chain(records).chain(&b"</all>"[..]));
    let start = Instant::now();
    ensure!(XmlReader::with_config(input, &config)?.check(&[])?, "the records are not valid");
    Ok(start.elapsed().as_secs_f64())
}

pub fn stream(size: u64) -> Result<()> {
    let count = (size / RECORD_BYTES).max(100);
    let seconds = validate_records(count, "")?;
    let (megabytes, peak) = ((count * RECORD_BYTES) as f64 / 1e6, measure::peak_resident_mb()?);
    println!(
        "{megabytes:.0} MB without keys: {:.0} MB/s, at most {peak:.1} MB resident.",
        megabytes / seconds
    );
    let key = "<key name='k'><selector xpath='r'/><field xpath='@id'/></key>";
    // Each round gives both sizes the same number of keys, so that noise hits them alike.
    let (mut few, mut many) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..KEY_ROUNDS {
        let ten_times = (0..10).map(|_| validate_records(count / 100, key)).sum::<Result<f64>>()?;
        few = few.min(ten_times / 10.0);
        many = many.min(validate_records(count / 10, key)?);
    }
    println!(
        "{} keys take {many:.2} s, {:.1} times as long as a tenth of them.",
        count / 10,
        many / few
    );
    Ok(())
}
