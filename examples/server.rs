//! Handles requests on tokio, with one set of settings that all tasks share.

use std::sync::Arc;

use domls::{XmlSettings, parameter};

async fn send(reply: String) {
    println!("{reply}");
}

async fn handle(settings: Arc<XmlSettings>, request: String) -> domls::Result<()> {
    // A small request is quicker to load in place, with `settings.parse(request)`.
    let mut doc = settings.parse_async(request, |_| {}).await?;
    if let Some(order) = doc.document_element().map(|order| order.id()) {
        doc.set_attribute(order, "status", "accepted")?;
    }
    send(settings.write_to_string(&doc)?).await;
    Ok(())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut settings = XmlSettings::new();
    settings.set(parameter::DISALLOW_DOCTYPE, true)?;
    settings.set(parameter::XML_DECLARATION, false)?;
    let settings = Arc::new(settings);

    let requests = ["<order id='1'/>", "<order id='2'>", "<order id='3'/>"];
    let tasks = requests.map(|xml| tokio::spawn(handle(Arc::clone(&settings), xml.to_owned())));
    for task in tasks {
        if let Err(error) = task.await? {
            println!("refused: {error}");
        }
    }
    Ok(())
}
