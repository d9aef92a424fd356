use std::io::{self, Read};

use ureq_proto::BodyMode;
use ureq_proto::client::Call;
use ureq_proto::client::state::RecvBody;

use super::connection::Connection;

/// The bytes of an answer, without the framing of HTTP. One that is cut short is an error.
pub(super) struct AnswerBody {
    pub(super) connection: Connection,
    /// `None` if there is no body, or no more of it.
    pub(super) call: Option<Call<RecvBody>>,
}

impl AnswerBody {
    pub(super) fn announced_len(&self) -> Option<u64> {
        match self.call.as_ref()?.body_mode() {
            BodyMode::LengthDelimited(len) => Some(len),
            _ => None,
        }
    }
}

impl Read for AnswerBody {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(call) = &mut self.call
            && !out.is_empty()
        {
            let (used, len) = call.read(self.connection.input(), out).map_err(io::Error::other)?;
            self.connection.consume(used);
            let ends_on_close = matches!(call.body_mode(), BodyMode::CloseDelimited);
            if len > 0 {
                return Ok(len);
            } else if call.can_proceed() && !ends_on_close {
                self.call = None;
            } else if used == 0 && !self.connection.receive()? {
                if !ends_on_close && !call.is_ended_chunked() {
                    let message = "the server closed the connection before the end of its answer";
                    return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
                }
                self.call = None;
            }
        }
        Ok(0)
    }
}
