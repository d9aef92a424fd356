use std::io::Read;

/// A resource that is ready to be read.
pub(crate) struct Opened {
    pub(crate) reader: Box<dyn Read + Send>,
    /// The media type that the transport names, without its parameters.
    pub(crate) media_type: Option<String>,
    /// The encoding that the transport names.
    pub(crate) charset: Option<String>,
    /// The absolute URL, after redirects.
    pub(crate) uri: String,
    pub(crate) size_hint: Option<u64>,
}
