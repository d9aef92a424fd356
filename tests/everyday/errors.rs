use std::io;

use domls::{Document, Error, XmlPath};

#[test]
fn debug_reads_like_the_message() {
    let errors: [Error; 3] = [
        Document::parse("<a><b></a>").unwrap_err().into(),
        Document::new().create_element("1").unwrap_err().into(),
        XmlPath::new("//[").unwrap_err().into(),
    ];
    for error in errors {
        assert_eq!(format!("{error:?}"), error.to_string());
    }
}

#[test]
fn errors_become_io_errors_of_the_right_kind() {
    let folder = tempfile::tempdir().unwrap();
    let missing = Document::load(folder.path().join("absent.xml")).unwrap_err();
    assert_eq!(io::Error::from(missing).kind(), io::ErrorKind::NotFound);

    let broken = Document::parse("<a>").unwrap_err();
    let converted = io::Error::from(Error::from(broken.clone()));
    assert_eq!(converted.kind(), io::ErrorKind::InvalidData);
    assert_eq!(converted.to_string(), broken.to_string());
}
