//! Loading on a thread of its own.

use std::cell::RefCell;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll};
use std::thread;

use super::ls_parser::{LSParser, Purpose};
use super::progress::{BUSY, Busy, LSProgress};
use crate::config::{DOMConfiguration, PortableConfig};
use crate::dom::Document;
use crate::error::{DOMError, DOMException, ErrorKind, ExceptionCode, LSException, Severity};
use crate::resource::LSInput;

/// What an asynchronous load tells its listener, on the thread that loads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum LoadEvent<'a> {
    /// Another 64 KiB or so have been parsed.
    Progress(LSProgress),
    /// A warning or an error. The load goes on after those of validity, and then fails with the first.
    Error(&'a DOMError),
    /// The document is complete. This is the last event of a load that succeeds.
    #[doc(alias = "LSLoadEvent")]
    Load(&'a Document),
}

type Loaded = Result<Document, LSException>;

/// A load that is under way. Await it on any runtime, or [`wait`](Self::wait) for it.
///
/// Dropping it does not stop the load; [`abort`](Self::abort) does.
#[derive(Debug)]
pub struct AsyncLoad {
    result: oneshot::AsyncReceiver<Loaded>,
    /// Gone when this load has ended, whatever its parser does next.
    busy: Weak<Busy>,
}

impl LSParser<'_> {
    /// Starts a load on a new thread with this parser's parameters, and returns at once.
    ///
    /// `input` is XML in a `String` or a `Vec<u8>`, a `PathBuf`, a `File` or a
    /// `Box<dyn Read + Send>`. An [`LSInput`] is not `Send`, but a value of yours may convert to one.
    /// `listener` hears of progress, errors and the end.
    ///
    /// ```
    /// use domls::{DOMImplementation, LoadEvent, ParserMode};
    ///
    /// let mut parser = DOMImplementation::new().create_ls_parser(ParserMode::Asynchronous, None)?;
    /// let load = parser.parse_async("<a>done</a>", |event| {
    ///     if let LoadEvent::Progress(progress) = event {
    ///         println!("{} of {}", progress.position, progress.total_size);
    ///     }
    /// })?;
    /// assert_eq!(load.wait()?.as_node().text(), "done");
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// `INVALID_STATE_ERR` if the parser is busy. `NOT_SUPPORTED_ERR` if it has a filter, an error
    /// handler, a resolver or a progress callback, none of which can go to another thread.
    pub fn parse_async(
        &mut self,
        input: impl Into<LSInput<'static>> + Send + 'static,
        listener: impl FnMut(LoadEvent<'_>) + Send + 'static,
    ) -> Result<AsyncLoad, DOMException> {
        let Some(busy) = self.abort_handle().begin() else {
            return Err(DOMException::new(ExceptionCode::InvalidState, BUSY));
        };
        if self.filter.is_some() || self.progress.is_some() || self.config.has_callbacks() {
            let message = "a filter, handler, resolver or callback cannot go to the thread that \
                loads; use the listener, and `XmlSettings::parse_async` for a catalog";
            return Err(DOMException::new(ExceptionCode::NotSupported, message));
        }
        let config = PortableConfig::of(&self.config);
        Ok(AsyncLoad::start(move || config.to_config(), input, listener, busy))
    }

    /// Like [`parse_async`](Self::parse_async), for what [`parse_uri`](Self::parse_uri) takes.
    ///
    /// # Errors
    /// As `parse_async`.
    pub fn parse_uri_async(
        &mut self,
        uri: &str,
        listener: impl FnMut(LoadEvent<'_>) + Send + 'static,
    ) -> Result<AsyncLoad, DOMException> {
        self.parse_async(Uri(uri.to_owned()), listener)
    }
}

struct Uri(String);

impl From<Uri> for LSInput<'_> {
    fn from(uri: Uri) -> Self {
        Self::from_uri(uri.0)
    }
}

impl AsyncLoad {
    pub(crate) fn start(
        config: impl FnOnce() -> DOMConfiguration<'static> + Send + 'static,
        input: impl Into<LSInput<'static>> + Send + 'static,
        listener: impl FnMut(LoadEvent<'_>) + Send + 'static,
        running: Busy,
    ) -> Self {
        let (sender, result) = oneshot::channel();
        let running = Arc::new(running);
        let busy = Arc::downgrade(&running);
        let work = move || {
            let loaded = load(config(), input.into(), Box::new(listener), running);
            // Nobody may be waiting any more.
            let _ = sender.send(loaded);
        };
        // If there is no thread to be had, the sender is dropped, which `unfinished` reports.
        let _ = thread::Builder::new().name("domls load".to_owned()).spawn(work);
        Self { result: result.into_future(), busy }
    }

    /// Blocks this thread until the load has ended.
    ///
    /// # Errors
    /// Those of [`LSParser::parse`].
    pub fn wait(self) -> Result<Document, LSException> {
        pollster::block_on(self)
    }

    /// Whether the load is still under way.
    #[doc(alias = "busy")]
    pub fn is_busy(&self) -> bool {
        self.busy.strong_count() > 0
    }

    /// Makes the load fail with [`ErrorKind::Aborted`], unless it has ended.
    pub fn abort(&self) {
        if let Some(busy) = self.busy.upgrade() {
            busy.0.abort();
        }
    }
}

impl Future for AsyncLoad {
    type Output = Result<Document, LSException>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        Pin::new(&mut self.result).poll(cx).map(|sent| sent.unwrap_or_else(|_| Err(unfinished())))
    }
}

fn unfinished() -> LSException {
    let message = "the thread that loads could not be started, or its listener panicked";
    LSException::parse(DOMError::fatal(ErrorKind::Aborted, "aborted", message))
}

fn load(
    config: DOMConfiguration<'static>,
    input: LSInput<'_>,
    listener: Box<dyn FnMut(LoadEvent<'_>)>,
    busy: Arc<Busy>,
) -> Loaded {
    let listener = Rc::new(RefCell::new(listener));
    let tell = move |event: LoadEvent<'_>| listener.borrow_mut()(event);
    let mut parser = LSParser::with_config(config);
    parser.abort = Some(busy.0.clone());
    let tell_progress = tell.clone();
    parser.set_progress_callback(move |progress| tell_progress(LoadEvent::Progress(progress)));
    let tell_error = tell.clone();
    parser.config.set_error_handler(move |error: &DOMError| {
        tell_error(LoadEvent::Error(error));
        error.severity() == Severity::Warning || error.kind() == ErrorKind::Invalid
    });
    let loaded = parser.load_while_busy(input, Purpose::Document).map_err(LSException::parse);
    drop(busy);
    loaded.inspect(|document| tell(LoadEvent::Load(document)))
}
