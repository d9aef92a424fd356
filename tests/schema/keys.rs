//! `unique`, `key` and `keyref`.

use domls::ErrorKind;

use crate::{errors, messages};

/// An element `s` that holds more of them and `v`, with these constraints.
fn nesting(constraints: &str) -> String {
    format!(
        "<xs:element name='s'><xs:complexType><xs:choice minOccurs='0' maxOccurs='unbounded'>
           <xs:element ref='s'/><xs:element name='v' type='xs:string'/>
         </xs:choice><xs:attribute name='k' type='xs:int'/></xs:complexType>{constraints}</xs:element>"
    )
}

fn constraint(tag: &str, attributes: &str, selector: &str, field: &str) -> String {
    format!(
        "<xs:{tag} {attributes}><xs:selector xpath='{selector}'/><xs:field xpath='{field}'/></xs:{tag}>"
    )
}

#[test]
fn nested_scopes_report_the_later_element_once() {
    let schema = nesting(&constraint("key", "name='k'", ".//s | s", "@k"));
    assert_eq!(
        messages(&schema, "<s><s k='0'>\n<s k='1'>\n<s k='01'/></s></s></s>"),
        [
            "the value \"1\" of `k` is not unique; it is first used at line 2, column 1 (at /s/s/s/s)"
        ]
    );
}

#[test]
fn a_reference_without_its_key_has_the_path_of_its_element() {
    let key = constraint("unique", "name='k'", "v", ".");
    let schema = nesting(&(key + &constraint("keyref", "name='to' refer='k'", "s/s/v", ".")));
    let twice = "<s><v>a</v></s><s><s><v>a</v></s></s>";
    assert_eq!(
        messages(&schema, &format!("<s>{twice}</s>")),
        [
            "the value \"a\" of `to` matches more than one `k`; its scope starts at line 1, column 1 (at /s/s/s/v)"
        ]
    );
    assert!(errors(&schema, &format!("<s>{twice}<v>a</v></s>")).is_empty());
}

#[test]
fn a_reference_without_its_id_has_the_path_of_its_element() {
    let schema =
        crate::root_with("<xs:sequence><xs:element name='to' type='xs:IDREFS'/></xs:sequence>");
    assert_eq!(
        messages(&schema, "<r><to>a b</to></r>"),
        ["no element has the ID `a` (at /r/to)", "no element has the ID `b` (at /r/to)"]
    );
}

#[test]
fn a_long_value_in_many_scopes_passes_a_limit() {
    let schema = nesting(&constraint("unique", "name='k'", ".//v", "."));
    let value = "x".repeat(1 << 20);
    let instance = format!("{}<v>{value}</v>{}", "<s>".repeat(3000), "</s>".repeat(3000));
    let errors = errors(&schema, &instance);
    assert_eq!(errors.iter().map(|it| it.kind()).collect::<Vec<_>>(), [ErrorKind::Limit]);
}

#[test]
fn keys_compare_typed_values() {
    let keyed = |of_type: &str| {
        format!(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='v' type='xs:{of_type}' maxOccurs='9'/></xs:sequence></xs:complexType>
         <xs:unique name='u'><xs:selector xpath='v'/><xs:field xpath='.'/></xs:unique></xs:element>"
    )
    };
    for (of_type, a, b, is_equal) in [
        ("decimal", "1.0", "+01", true),
        ("string", "1.0", "+01", false),
        ("dateTime", "2024-02-29T23:00:00-01:00", "2024-03-01T00:00:00Z", true),
        ("dateTime", "2024-03-01T00:00:00", "2024-03-01T00:00:00Z", false),
        ("duration", "P1Y", "P12M", true),
        ("decimal", "0.100000000000000000000000000000000000000001", "0.1", false),
    ] {
        let errors = errors(&keyed(of_type), &format!("<r><v>{a}</v><v>{b}</v></r>"));
        assert_eq!(errors.len(), usize::from(is_equal), "{a} and {b}");
    }
}

#[test]
fn a_field_picks_an_attribute_that_only_a_default_supplies() {
    let schema = nesting(&constraint("unique", "name='k'", "s/*", "@k"))
        .replace("type='xs:int'", "type='xs:int' default='7'");
    assert_eq!(errors(&schema, "<s><s><s/><s k='07'/><s k='8'/></s></s>").len(), 1);
}

#[test]
fn targets_that_nest_deeply_pass_a_limit_on_their_work() {
    let unique = constraint("unique", "name='k'", ".", ".//x");
    let schema = format!("<xs:element name='r'>{unique}</xs:element>");
    let deep = "<r>".repeat(4000) + &"</r>".repeat(4000);
    let errors = errors(&schema, &deep);
    assert_eq!(errors.iter().map(|it| it.kind()).collect::<Vec<_>>(), [ErrorKind::Limit]);
}
