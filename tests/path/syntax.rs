use domls::XmlPath;

#[test]
fn the_grammar_of_identity_constraints_is_accepted() {
    let paths = [
        ".",
        ".//.",
        "./a/./b",
        ".//a | b/*",
        "child::a/attribute::b",
        " child :: a / @ b ",
        ".//@xml:lang",
        "xml:*",
        "text/comment/node",
        "a.b/é-1",
        "/ | /a",
        "a[ @b = \"it's\" ][ 2 ][attribute::c]/processing-instruction( 'x' )[1]",
    ];
    for text in paths {
        assert_eq!(XmlPath::new(text).map(|path| path.to_string()).as_deref(), Ok(text));
    }
}

#[test]
fn what_is_not_xpath_is_refused_with_its_position() {
    let cases = [
        ("", 1, "the end of the path"),
        ("a/", 3, "expected a name"),
        ("//", 3, "expected a name"),
        ("a|", 3, "expected a name"),
        ("a///b", 4, "found `/`"),
        ("a[@b='c]", 6, "not closed"),
        ("a/q:b", 3, "`q` is not bound"),
        ("xml: a", 5, "a local name"),
        ("a b", 3, "found `b`"),
        ("$a", 1, "`$a` has no value"),
        ("é/sibling::b", 3, "following-sibling"),
        ("a[ends-with(., 'x')]", 3, "XPath 2.0"),
        ("matches(a, 'x')", 1, "XPath 2.0"),
        ("a/name()", 3, "XPath 2.0"),
        ("a eq b", 3, "XPath 2.0"),
        ("current()", 1, "XSLT"),
        ("a && b", 3, "write `and`"),
        ("count(1)", 7, "needs nodes, but this is a number"),
        ("a | 'b'", 5, "needs nodes"),
        ("substring(a)", 1, "2 or 3 arguments, not 1"),
        ("..[1]", 3, "parent::node()"),
    ];
    for (text, column, words) in cases {
        let error = XmlPath::new(text).unwrap_err();
        assert!(error.column() == column && error.message().contains(words), "{error}");
    }
}

#[test]
fn the_part_that_cannot_stream_is_named() {
    let cases = [
        ("é/..", 3),
        ("a/parent::b", 3),
        ("count(a)", 1),
        ("a[last()]", 3),
        ("a[b][1]", 6),
        ("a[b]/c", 3),
        ("a[../b]", 3),
        ("a[b = /c]", 3),
        ("a[lang('fi')]", 3),
        ("c | a[b]", 7),
    ];
    for (text, column) in cases {
        let path = XmlPath::new(text).unwrap();
        assert_eq!(path.streaming_obstacle().map(|error| error.column()), Some(column), "{text}");
    }
}

#[test]
fn nesting_is_limited_and_rows_are_not() {
    let doc = domls::Document::parse(&format!("{}{}", "<a>".repeat(300), "</a>".repeat(300)));
    let doc = doc.unwrap();
    let nests =
        [("(", ")"), ("a[", "]"), ("-", ""), ("not(", ")"), ("a/a/a/a[", "]"), ("a=a[", "]")];
    for (open, close) in nests {
        let nest = |depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
        assert!(doc.evaluate(nest(64)).is_ok(), "{open}");
        assert!(doc.evaluate(nest(50_000)).unwrap_err().message().contains("limit"), "{open}");
    }
    assert!(doc.evaluate("1=".repeat(50_000) + "1").unwrap_err().message().contains("limit"));
    for (link, expected) in [("1+", "20001"), ("0 or ", "true")] {
        assert_eq!(doc.evaluate(link.repeat(20_000) + "1").unwrap().string(), expected);
    }
    for link in ["a/../", "a|"] {
        assert!(doc.evaluate(format!("boolean({}a)", link.repeat(20_000))).unwrap().boolean());
    }
}

#[test]
fn any_text_compiles_or_gets_a_located_error() {
    const TOKENS: &[&str] = &[
        "/", "//", ".", "a", "é", "*", ":", "::", "@", "[", "]", "1", "=", "'", "|", " ", "(", ")",
        "text", "child", "xml",
    ];
    let (mut rng, mut compiled) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..7)).map(|_| TOKENS[rng.usize(..TOKENS.len())]).collect();
        match XmlPath::new(&text) {
            Ok(_) => compiled += 1,
            Err(error) => assert!(error.column() <= text.chars().count() + 1, "{error}"),
        }
    }
    assert!(compiled > 1000);
}
