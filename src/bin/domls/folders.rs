//! The XML files in a folder.

use std::path::Path;

use ignore::WalkBuilder;

use crate::failure::{Failure, Status};
use crate::place::Place;

/// Formats that are always XML. docs/formatting.md lists them too.
const EXTENSIONS: [&str; 29] = [
    "xml", "xsd", "xsl", "xslt", "rng", "sch", "wsdl", "svg", "xhtml", "xlf", "xliff", "dbk",
    "atom", "rss", "rdf", "opf", "gpx", "kml", "pom", "fxml", "xaml", "resx", "csproj", "fsproj",
    "vbproj", "vcxproj", "props", "targets", "nuspec",
];

pub fn is_folder(place: &Place) -> bool {
    matches!(place, Place::File(path) if path.is_dir())
}

/// Puts the files of each folder in its place, sorted by name. Reports what cannot be listed, and
/// gives the status for that.
pub fn expand(places: &[Place]) -> (Vec<Place>, Status) {
    let mut files = Vec::new();
    let mut status = Status::Done;
    for place in places {
        let (Place::File(folder), true) = (place, is_folder(place)) else {
            files.push(place.clone());
            continue;
        };
        // One person's global ignore file must not decide what a check covers.
        let mut walk = WalkBuilder::new(folder);
        walk.require_git(false).git_global(false).sort_by_file_name(Ord::cmp);
        for entry in walk.build() {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|it| it.is_file()) => {
                    let path = entry.path().strip_prefix(".").unwrap_or(entry.path());
                    if has_xml_extension(path) {
                        files.push(Place::File(path.to_owned()));
                    }
                }
                Ok(_) => {}
                Err(error) => {
                    status = Failure::new(Status::Io, format_args!("cannot list {place}: {error}"))
                        .report();
                }
            }
        }
    }
    (files, status)
}

fn has_xml_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}
