//! Who may talk to the server: only a page that it served itself, at its secret address.

use std::io::Read;

use oxhttp::model::header::{HOST, ORIGIN};
use oxhttp::model::{Body, Request, StatusCode};

/// The most bytes in the body of a request.
const BODY_LIMIT: u64 = 1 << 20;

/// A status, and the cause in words.
pub type Rejection = (StatusCode, String);

pub struct Guard {
    /// As in the header `Host`.
    host: String,
    /// The start of every path: `/SECRET/`.
    root: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self, String> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| format!("cannot make a secret: {error}"))?;
        // Browsers leave out the default port.
        let host = if port == 80 { "127.0.0.1".into() } else { format!("127.0.0.1:{port}") };
        Ok(Self { host, root: format!("/{:032x}/", u128::from_le_bytes(secret)) })
    }

    pub fn address(&self) -> String {
        format!("http://{}{}", self.host, self.root)
    }

    /// The path below the secret, if the request may be served. Another `Host` is a site whose
    /// name has been pointed at this machine, and another `Origin` is a site that calls across.
    pub fn admit(&self, request: &Request<Body>) -> Result<String, Rejection> {
        let values = |name| request.headers().get_all(name).into_iter();
        let origin = format!("http://{}", self.host);
        let is_ours = values(HOST).eq([&self.host])
            && request.uri().authority().is_some_and(|it| it.as_str() == self.host)
            && values(ORIGIN).all(|value| *value == origin);
        match request.uri().path().split_at_checked(self.root.len()) {
            Some((root, rest)) if is_ours && is_same_secret(root, &self.root) => Ok(rest.into()),
            _ => Err((
                StatusCode::FORBIDDEN,
                "refused: open the whole address that `unprune view` printed".into(),
            )),
        }
    }
}

/// For texts of one length. It takes as long wherever they differ.
fn is_same_secret(one: &str, other: &str) -> bool {
    one.bytes().zip(other.bytes()).fold(0, |difference, (a, b)| difference | (a ^ b)) == 0
}

/// The body of a request, within the limit.
pub fn text(request: &mut Request<Body>) -> Result<String, Rejection> {
    let mut bytes = Vec::new();
    let read = request.body_mut().take(BODY_LIMIT + 1).read_to_end(&mut bytes);
    if read.map_err(|error| (StatusCode::BAD_REQUEST, error.to_string()))? as u64 > BODY_LIMIT {
        let cause = format!(
            "a request may hold at most {} MiB; give a longer script on the command line",
            BODY_LIMIT >> 20
        );
        return Err((StatusCode::PAYLOAD_TOO_LARGE, cause));
    }
    String::from_utf8(bytes).map_err(|_| (StatusCode::BAD_REQUEST, "the text is not UTF-8".into()))
}
