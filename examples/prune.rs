//! Leaves nodes out of a save: by path, or by any rule. The document is not changed.

use domls::{Document, FilterAction, LSSerializer, Node, PathFilter};

fn main() -> Result<(), domls::Error> {
    let doc = Document::parse(
        r#"<users><user name="ada" token="s3"><password>x</password></user><user name="old" retired=""/></users>"#,
    )?;
    let mut serializer = LSSerializer::lossless();

    serializer.set_filter(PathFilter::dropping("//password | //@token")?);
    println!("{}", serializer.write_to_string(&doc)?);

    serializer.set_filter(|node: Node| match node.attribute("retired") {
        Some(_) => FilterAction::Reject,
        None => FilterAction::Accept,
    });
    println!("{}", serializer.write_to_string(&doc)?);
    Ok(())
}
