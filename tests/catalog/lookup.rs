use domls::{Catalog, ErrorKind};

use crate::Folder;

#[test]
fn a_catalog_that_the_user_names_must_be_one() {
    let folder = Folder::with_entries("");
    folder.write("other.xml", "<catalog/>");
    folder.write("broken.xml", "<catalog>");
    let error = |name| Catalog::load(folder.path(name)).unwrap_err();
    assert_eq!(error("missing.xml").kind(), ErrorKind::Io);
    assert_eq!(error("broken.xml").kind(), ErrorKind::NotWellFormed);
    assert_eq!(error("other.xml").error_type(), "not-a-catalog");
    assert_eq!(error("other.xml").location().line(), Some(1));
}

#[test]
fn further_catalogs_are_read_when_needed_and_passed_over_if_faulty() {
    let folder = Folder::with_entries(
        "<uri name='urn:a' uri='a'/><nextCatalog catalog='missing.xml'/>
         <nextCatalog catalog='broken.xml'/><nextCatalog catalog='late.xml'/>",
    );
    folder.write("broken.xml", "<");
    let catalog = folder.catalog();
    assert_eq!(catalog.resolve_uri("urn:a"), Some(folder.uri("a")));
    folder.write_catalog("late.xml", "<uri name='urn:b' uri='b'/>");
    let found = std::thread::scope(|s| s.spawn(|| catalog.resolve_uri("urn:b")).join().unwrap());
    assert_eq!(found, Some(folder.uri("b")));
}

#[test]
fn cycles_end() {
    let folder = Folder::with_entries(
        "<delegateURI uriStartString='urn:d' catalog='catalog.xml'/>
         <nextCatalog catalog='.//catalog.xml'/><nextCatalog catalog='next.xml'/>",
    );
    folder.write_catalog("next.xml", "<nextCatalog catalog='catalog.xml'/>");
    assert_eq!(folder.catalog().resolve_uri("urn:d"), None);
    assert_eq!(folder.catalog().resolve_uri("urn:n"), None);
}

#[test]
fn identifiers_are_compared_in_their_normal_forms() {
    let folder = Folder::with_entries(
        "<public publicId='+//A::b  1/2;3:4 ?#%//EN' uri='p'/><system systemId='urn:é b' uri='s'/>",
    );
    let catalog = folder.catalog();
    let urn = "URN:publicid:%2B:A;b+1%2f2%3B3%3A4+%3F%23%25:EN";
    assert_eq!(catalog.resolve_uri(urn), Some(folder.uri("p")));
    assert_eq!(catalog.resolve_external_id(None, Some("urn:%C3%A9%20b")), Some(folder.uri("s")));
}

#[test]
fn a_rewritten_uri_stays_below_its_prefix() {
    let folder = Folder::with_entries(
        "<rewriteURI uriStartString='urn:a/' rewritePrefix='open/'/>
         <rewriteURI uriStartString='urn:b' rewritePrefix='open'/>",
    );
    folder.write("open/x", "");
    let catalog = folder.catalog();
    for inside in ["urn:a/x", "urn:a/sub/../x", "urn:b/x"] {
        assert_eq!(catalog.resolve_uri(inside), Some(folder.uri("open/x")), "{inside}");
    }
    let outside =
        ["urn:a/../x", "urn:a/%2e%2E/x", "urn:a/..%2Fx", "urn:a/..", "urn:b/../x", "urn:b-not/x"];
    for uri in outside {
        assert_eq!(catalog.resolve_uri(uri), None, "{uri}");
    }
}
