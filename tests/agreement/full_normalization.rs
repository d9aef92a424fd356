//! `check-character-normalization` follows XML 1.1 section 2.13, which lists the constructs that
//! may not start with a composing character.

use crate::support::*;

const FAILURE: Outcome<()> = Err("check-character-normalization-failure");

/// Checks that a load, a stream and a save of `xml` all end as expected.
#[track_caller]
fn assert_verdict(xml: &str, expected: Outcome<()>) {
    let check = ["check-character-normalization=true"];
    let verdicts = [
        ("load", load(xml, &check).map(drop)),
        ("stream", stream(xml, &check).map(drop)),
        ("save", save(&parse(xml), &check).map(drop)),
    ];
    assert_eq!(verdicts, [("load", expected), ("stream", expected), ("save", expected)], "{xml}");
}

#[test]
fn an_attribute_value_may_start_with_a_composing_character() {
    assert_verdict("<r k='\u{301}x'/>", Ok(()));
    assert_verdict("<!DOCTYPE r [<!ATTLIST r k CDATA #IMPLIED>]><r k='\u{301}x'/>", Ok(()));
}

#[test]
fn a_comment_may_start_with_a_composing_character() {
    assert_verdict("<r><!--\u{301}x--></r>", Ok(()));
}

#[test]
fn an_instruction_may_start_with_a_composing_character() {
    assert_verdict("<r><?target \u{301}x?></r>", Ok(()));
}

#[test]
fn what_may_start_with_a_composing_character_must_still_be_in_form_c() {
    for xml in ["<r k='e\u{301}'/>", "<r><!--e\u{301}--></r>", "<r><?target e\u{301}?></r>"] {
        assert_verdict(xml, FAILURE);
    }
}

#[test]
fn text_may_not_start_with_a_composing_character() {
    assert_verdict("<r>x\u{301}</r>", Ok(()));
    for xml in ["<r>\u{301}x</r>", "<r><a/>\u{301}x</r>", "<r><![CDATA[\u{301}x]]></r>"] {
        assert_verdict(xml, FAILURE);
    }
}

// `x` and U+0301 have no composed form, so only the entity itself is at fault in the next three.

#[test]
fn an_internal_entity_may_not_start_with_a_composing_character() {
    assert_verdict("<!DOCTYPE r [<!ENTITY e 'x\u{301}'>]><r>x&e;</r>", Ok(()));
    assert_verdict("<!DOCTYPE r [<!ENTITY e '\u{301}x'>]><r>x&e;</r>", FAILURE);
    assert_verdict("<!DOCTYPE r [<!ENTITY e '&#x301;x'>]><r>x&e;</r>", FAILURE);
}

#[test]
fn an_entity_in_an_attribute_may_not_start_with_a_composing_character() {
    assert_verdict("<!DOCTYPE r [<!ENTITY e '\u{301}x'>]><r k='x&e;'/>", FAILURE);
}

#[test]
fn an_external_entity_may_not_start_with_a_composing_character() {
    assert_verdict("<!DOCTYPE r [<!ENTITY e SYSTEM 'sub/accent.txt'>]><r>x&e;</r>", FAILURE);
}

#[test]
fn an_entity_is_checked_even_if_its_text_joins_the_text_before_it() {
    let xml = "<!DOCTYPE r [<!ENTITY e '\u{301}x'>]><r>x&e;</r>";
    let parameters = ["check-character-normalization=true", "entities=false"];
    assert_eq!(load(xml, &parameters).map(drop), FAILURE);
}

/// U+0301 cannot start a name at all. U+09BE, a Bengali vowel sign, can, and it is composing.
#[test]
fn a_name_may_not_start_with_a_composing_character() {
    assert_verdict("<x\u{9BE}/>", Ok(()));
    for xml in ["<\u{9BE}x/>", "<r \u{9BE}x='1'/>", "<r><?\u{9BE}x?></r>"] {
        assert_verdict(xml, FAILURE);
    }
}

#[test]
fn a_name_token_may_not_start_with_a_composing_character() {
    let typed = |attribute_type: &str, value: &str| {
        format!("<!DOCTYPE r [<!ATTLIST r k {attribute_type} #IMPLIED>]><r k='{value}'/>")
    };
    assert_verdict(&typed("NMTOKENS", "x x\u{301}"), Ok(()));
    assert_verdict(&typed("NMTOKEN", "\u{301}x"), FAILURE);
    assert_verdict(&typed("NMTOKENS", "x \u{301}x"), FAILURE);
}
