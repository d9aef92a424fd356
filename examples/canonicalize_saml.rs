//! Gives the bytes that the digest of a SAML assertion's enveloped signature is taken over.

use domls::{Document, LSSerializer, PathFilter, Prefixes, XmlPath, parameter};

const RESPONSE: &str = r#"<p:Response xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol"
    xmlns:s="urn:oasis:names:tc:SAML:2.0:assertion" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <s:Assertion Version="2.0" ID="a1">
    <ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"/>
    <s:AttributeValue xsi:type="xs:string">staff</s:AttributeValue>
  </s:Assertion>
</p:Response>"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let prefixes = Prefixes::new()
        .with("saml", "urn:oasis:names:tc:SAML:2.0:assertion")
        .with("ds", "http://www.w3.org/2000/09/xmldsig#");
    let doc = Document::parse(RESPONSE)?;
    let assertion = XmlPath::with_prefixes("/*/saml:Assertion", &prefixes)?
        .select(&doc)
        .next()
        .ok_or("no assertion")?;

    let mut serializer = LSSerializer::lossless();
    let config = serializer.dom_config_mut();
    config.set(parameter::EXCLUSIVE_CANONICAL_FORM, true)?;
    config.set(parameter::COMMENTS, false)?;
    // The signature's InclusiveNamespaces list: `xs` is used only inside a value.
    config.set(parameter::INCLUSIVE_PREFIXES, "xs")?;
    serializer.set_filter(PathFilter::dropping(XmlPath::with_prefixes(
        "/*/saml:Assertion/ds:Signature",
        &prefixes,
    )?)?);
    println!("{}", serializer.write_to_string(assertion)?);
    Ok(())
}
