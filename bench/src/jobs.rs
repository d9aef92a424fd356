//! What each library does in a timed row, and how its result is checked.

use std::hint::black_box;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use domls::{Document, LSParser, LSSerializer, PathFilter, parameter};

use crate::inputs::{Input, rewrite};
use crate::peers::{Output, Peer, Tree, ours, pugixml, quick};
use crate::reference::Reference;
use crate::rows::Row;
use crate::steps::Steps;

/// Work that is ready to be repeated. What it starts from, such as a tree to save, is made already.
pub struct Job<'a> {
    /// Does the work and drops the result.
    pub run: Box<dyn Fn() -> Result<()> + 'a>,
    /// Does the same work and checks the result.
    pub verify: Box<dyn Fn() -> Result<()> + 'a>,
}

impl<'a> Job<'a> {
    /// `None` if the peer lacks the feature.
    pub fn prepare(row: Row, peer: Peer, input: &'a Input) -> Result<Option<Self>> {
        match (row, peer) {
            (Row::Heap | Row::TenfoldTime | Row::TenfoldHeap, _) => {
                bail!("this row is no single piece of timed work")
            }
            (Row::Canonical, _) => canonical(peer, input),
            (Row::RoundTrip, _) => round_trip(peer, input),
            (Row::Save, _) => save(peer, input),
            (_, Peer::Domls) => domls_job(row, input).map(Some),
            _ => rival_job(row, peer, input),
        }
    }

    fn new<T>(work: impl Fn() -> Result<T> + 'a, check: impl Fn(T) -> Result<()> + 'a) -> Self {
        let timed = Rc::new(work);
        let checked = Rc::clone(&timed);
        Self {
            run: Box::new(move || black_box(timed()).map(drop)),
            verify: Box::new(move || check(checked()?)),
        }
    }
}

fn domls_job(row: Row, input: &Input) -> Result<Job<'_>> {
    let (bytes, len) = (input.text.as_bytes(), input.text.len());
    let is_tree = |tree: Document| input.reference()?.check_content(&tree);
    let is_saved = |saved: String| input.reference()?.check_saved(saved.as_bytes());
    let is_written = |saved: Vec<u8>| input.reference()?.check_saved(&saved);
    let is_filtered = |saved: String| check_filtered(input, &saved);
    Ok(match row {
        Row::Load => Job::new(|| Ok(Document::from_bytes(bytes)?), is_tree),
        Row::Parse => Job::new(move || Ok(LSParser::new().parse(bytes)?), is_tree),
        Row::ParseFilter => {
            Job::new(|| ours::parse_filtered(bytes), move |tree| is_filtered(ours::save(&tree)?))
        }
        Row::Write => {
            let tree = Document::from_bytes(bytes)?;
            Job::new(move || ours::write(&tree, None, len), is_written)
        }
        Row::SaveBuilt => {
            let tree = ours::build(&Steps::extract(&input.text)?)?;
            Job::new(move || ours::save(&tree), is_saved)
        }
        Row::SaveFilter => {
            let tree = Document::from_bytes(bytes)?;
            Job::new(move || ours::save_filtered(&tree, ours::drop_by_name), is_filtered)
        }
        Row::SavePathFilter => {
            let tree = Document::from_bytes(bytes)?;
            let filter = || PathFilter::dropping(ours::DROPPED_PATH);
            Job::new(move || ours::save_filtered(&tree, filter()?), is_filtered)
        }
        Row::Pretty => {
            let tree = Document::from_bytes(bytes)?;
            Job::new(
                move || ours::save_with(&tree, parameter::FORMAT_PRETTY_PRINT),
                |saved| input.reference()?.check_indented(saved.as_bytes()),
            )
        }
        Row::Utf16 => {
            let tree = Document::from_bytes(bytes)?;
            Job::new(
                move || ours::write(&tree, Some("UTF-16"), 2 * len),
                |saved| input.reference()?.check_utf16_bytes(&saved),
            )
        }
        Row::Utf16Units => {
            let tree = Document::from_bytes(bytes)?;
            Job::new(
                move || Ok(LSSerializer::new().write_to_utf16(&tree)?),
                |saved| input.reference()?.check_utf16_units(&saved),
            )
        }
        Row::Build => {
            let steps = Steps::extract(&input.text)?;
            Job::new(move || ours::build(&steps), is_tree)
        }
        Row::XmlWriter => {
            let steps = Steps::extract(&input.text)?;
            Job::new(move || ours::write_events(&steps, len), is_written)
        }
        Row::Preserve => {
            let tree = ours::edit_once(bytes)?;
            Job::new(
                move || ours::save_with(&tree, parameter::PRESERVE_SOURCE),
                |saved| check_preserved(input, &saved),
            )
        }
        _ => bail!("domls has no job of its own for {row:?}"),
    })
}

/// What a row's work is compared with. pugixml has no filters, so it loads or saves everything.
fn rival_job(row: Row, peer: Peer, input: &Input) -> Result<Option<Job<'_>>> {
    let (bytes, len) = (input.text.as_bytes(), input.text.len());
    Ok(Some(match row {
        Row::Load | Row::Parse | Row::ParseFilter => Job::new(
            move || peer.load(bytes),
            |tree| input.reference()?.check_element_count(&*tree),
        ),
        Row::Write | Row::SaveFilter | Row::SavePathFilter => return save(peer, input),
        Row::SaveBuilt => {
            let tree = pugixml::build(&Steps::extract(&input.text)?, len)?;
            return output_job(input, move || tree.save(), Reference::check_saved);
        }
        Row::Pretty => {
            let save = pugixml::indented_saver(bytes)?;
            return output_job(input, move || Some(save()), Reference::check_indented);
        }
        Row::Utf16 | Row::Utf16Units => {
            let save = pugixml::utf16_saver(bytes)?;
            return output_job(input, move || Some(save()), Reference::check_utf16_bytes);
        }
        Row::Build => {
            let steps = Steps::extract(&input.text)?;
            Job::new(
                move || pugixml::build(&steps, len),
                |tree| input.reference()?.check_content(&tree),
            )
        }
        Row::XmlWriter => {
            let steps = Steps::extract(&input.text)?;
            Job::new(
                move || quick::write_events(&steps, len),
                |saved| input.reference()?.check_saved(&saved),
            )
        }
        Row::Preserve => Job::new(
            move || Ok(black_box(bytes).to_vec()),
            move |copy| (copy == bytes).then_some(()).context("the copy differs"),
        ),
        _ => bail!("{} has no job of its own for {row:?}", peer.name()),
    }))
}

fn save(peer: Peer, input: &Input) -> Result<Option<Job<'_>>> {
    let tree = peer.load(input.text.as_bytes())?;
    output_job(input, move || tree.save(), Reference::check_saved)
}

fn canonical(peer: Peer, input: &Input) -> Result<Option<Job<'_>>> {
    let tree = peer.load(input.text.as_bytes())?;
    output_job(input, move || tree.canonical(), Reference::check_canonical)
}

fn round_trip(peer: Peer, input: &Input) -> Result<Option<Job<'_>>> {
    let load_and_save = move || match peer.load(input.text.as_bytes()) {
        Ok(tree) => tree.save(),
        Err(error) => Some(Err(error)),
    };
    output_job(input, load_and_save, Reference::check_saved)
}

/// A job that writes, unless a first try shows that the peer lacks the feature.
fn output_job<'a>(
    input: &'a Input,
    write: impl Fn() -> Option<Result<Output>> + 'a,
    check: fn(&Reference, &[u8]) -> Result<()>,
) -> Result<Option<Job<'a>>> {
    Ok(write().transpose()?.map(|_| {
        Job::new(
            move || write().context("no output")?,
            move |output| check(input.reference()?, (*output).as_ref()),
        )
    }))
}

fn check_filtered(input: &Input, saved: &str) -> Result<()> {
    if !input.text.contains(&format!("<{}", ours::DROPPED_NAME)) {
        return input.reference()?.check_saved(saved.as_bytes());
    }
    let expected = rewrite::without_elements(&input.text, ours::DROPPED_NAME)?;
    Reference::new(expected.as_bytes())?.check_saved(saved.as_bytes())
}

fn check_preserved(input: &Input, saved: &str) -> Result<()> {
    let unedited = saved.replacen(ours::EDIT, "", 1);
    ensure!(unedited.len() < saved.len(), "the edit is missing");
    // A string has no byte order mark.
    ensure!(unedited == input.text.trim_start_matches('\u{FEFF}'), "more than the edit changed");
    Ok(())
}
