//! A generated document with many namespaces, since the packages have none.

const ROOT_PREFIXES: usize = 40;
const LOCAL_NAMESPACES: usize = 25;
const RECORDS: usize = 1000;

/// The root declares many prefixes, as an office document does. Each record also declares a
/// default namespace and binds one prefix anew, as a harvested record does.
pub fn document() -> String {
    let declarations: String = (0..ROOT_PREFIXES)
        .map(|n| format!("\n    xmlns:v{n}=\"http://example.org/vocabulary/{n}\""))
        .collect();
    let records: String = (0..RECORDS).map(record).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <catalog xmlns=\"http://example.org/catalog\"{declarations}>\n{records}</catalog>\n"
    )
}

fn record(id: usize) -> String {
    let [a, b, c] = [id, id * 7 + 1, id * 11 + 2].map(|n| format!("v{}", n % ROOT_PREFIXES));
    let local = id % LOCAL_NAMESPACES;
    format!(
        r#"  <{a}:record {a}:id="r{id}" {b}:state="current">
    <{b}:title xml:lang="en">Record number {id}</{b}:title>
    <{c}:link {c}:href="records/{id}.xml" {a}:role="source"/>
    <details xmlns="http://example.org/details/{local}" xmlns:x="http://example.org/extra/{local}">
      <shelf x:floor="{local}">Row {id}</shelf>
      <x:note {b}:by="import">Checked against the index</x:note>
    </details>
  </{a}:record>
"#
    )
}
