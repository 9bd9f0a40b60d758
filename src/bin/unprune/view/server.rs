//! The routes of the server. None of them touches a file.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, OnceLock, mpsc};

use oxhttp::Server;
use oxhttp::model::{Body, HeaderValue, Request, Response, StatusCode};
use unprune::{EdgeId, Item, NodeId};

use super::atlas::Atlas;
use super::desk::{Desk, Job, Manner};
use super::guard::{self, Guard, Rejection};
use super::snapshot::Board;
use super::{geojson, progress};
use crate::output::json::Object;
use crate::session::{picture, save};
use crate::watch;

const JSON: &str = "application/json";
const TEXT: &str = "text/plain; charset=utf-8";
const SVG: &str = "image/svg+xml";

/// With trusted types, the browser refuses to make markup of any string.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

macro_rules! page {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const PAGE: &[(&str, &str)] = page!(
    "index.html" "style.css" "icon.svg" "main.js" "actions.js" "atlas.js" "camera.js" "cards.js"
    "cells.js" "console.js" "cut.js" "dom.js" "downloads.js" "gestures.js" "labels.js" "layers.js"
    "list.js" "map.js" "model.js" "pen.js" "raster.js" "search.js" "server.js" "session.js"
    "tools.js" "words.js"
);

/// What the threads of the server share.
pub struct Site {
    pub atlas: Atlas,
    pub board: Arc<Board>,
    pub jobs: mpsc::Sender<Job>,
}

/// The type of a body, and the body.
type Content = (&'static str, Body);

/// Listens on this machine alone, and gives the address of the page.
pub fn start(port: Option<u16>, site: Arc<OnceLock<Site>>) -> Result<String, String> {
    // The server does not tell which port it was given, so a free one is found first.
    let free = || Ok(TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port());
    let port = port.filter(|&port| port != 0).map_or_else(free, Ok);
    let port = port.map_err(|error: std::io::Error| format!("cannot find a port: {error}"))?;
    let guard = Guard::new(port)?;
    let address = guard.address();
    let server = Server::new(move |request| {
        respond(guard.admit(request).and_then(|path| site.wait().route(&path, request)))
    });
    match server.bind((Ipv4Addr::LOCALHOST, port)).spawn() {
        Ok(_) => Ok(address),
        Err(error) if error.kind() == ErrorKind::AddrInUse => {
            Err(format!("port {port} is in use; give another --port, or none for a free one"))
        }
        Err(error) => Err(format!("cannot listen on port {port}: {error}")),
    }
}

fn respond(outcome: Result<Content, Rejection>) -> Response<Body> {
    let (status, (kind, body)) = match outcome {
        Ok(content) => (StatusCode::OK, content),
        Err((status, cause)) => (status, (TEXT, cause.into())),
    };
    let mut response = Response::new(body);
    *response.status_mut() = status;
    for (name, value) in [
        ("content-type", kind),
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("referrer-policy", "same-origin"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cache-control", "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn missing(cause: impl ToString) -> Rejection {
    (StatusCode::NOT_FOUND, cause.to_string())
}

impl Site {
    fn route(&self, path: &str, request: &mut Request<Body>) -> Result<Content, Rejection> {
        let body = guard::text(request)?;
        let query = Query(request.uri().query().unwrap_or_default());
        let since = query.number("since");
        let json = |text: String| (JSON, text.into());
        let now = self.board.now();
        let graph = now.store.graph();
        Ok(match (request.method().as_str(), path) {
            ("POST", "run") => {
                let manner =
                    Manner { wants_text: query.has("text"), discards: query.has("discard") };
                let replies = self.at_desk(move |desk| desk.run(&body, manner))?;
                json(replies.with("state", self.board.state_since(since)).end())
            }
            ("POST", "forget") => {
                self.at_desk(move |desk| desk.forget(&body))?;
                json(self.board.state_since(since))
            }
            ("GET", "search") => {
                let search = self.at_desk(|desk| desk.last_search())?;
                let answer = Object::new().with("state", self.board.state_since(since));
                json(answer.with_some("search", search).end())
            }
            ("POST", "stop") => json(Object::ok(true).with("stopped", watch::stop()).end()),
            ("GET", "state") => json(self.board.state_since(since)),
            ("GET", "progress") => json(progress::report(since)),
            ("GET", "graph") => {
                ("application/octet-stream", self.atlas.encode(&now).map_err(missing)?.into())
            }
            ("GET", "about") => {
                let index = |name, count| query.number(name).filter(|&index| index < count);
                let node = index("node", graph.node_count()).map(NodeId::new).map(Item::Node);
                let edge = index("edge", graph.edge_count()).map(EdgeId::new).map(Item::Edge);
                let item = node.or(edge).ok_or_else(|| missing("no such node or edge"))?;
                json(self.atlas.about(graph, item))
            }
            ("GET", "script") => (TEXT, save::script(&self.atlas.file.graph, &now.store).into()),
            ("GET", "picture.svg") => {
                let picture = self.at_desk(|desk| {
                    desk.session().picture(picture::Kind::Svg, &[]).map_err(missing)
                });
                (SVG, picture??.into())
            }
            ("GET", "plan.geojson") => {
                let plan = self.at_desk(|desk| desk.plan())?;
                let plan = plan.ok_or_else(|| missing("there is no plan"))?;
                let text = geojson::plan(&self.atlas, &plan).map_err(missing)?;
                ("application/geo+json", text.into())
            }
            ("GET", "") => page_file("index.html")?,
            ("GET", name) => page_file(name)?,
            _ => return Err(missing("no such page")),
        })
    }

    /// Waits for its turn with the session.
    fn at_desk<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Desk) -> T + Send + 'static,
    ) -> Result<T, Rejection> {
        let (sender, receiver) = mpsc::channel();
        // A job that is lost, or that panics, drops the sender.
        _ = self.jobs.send(Box::new(move |desk| _ = sender.send(task(desk))));
        receiver.recv().map_err(|_| {
            (StatusCode::INTERNAL_SERVER_ERROR, "internal fault; the constraints are kept".into())
        })
    }
}

fn page_file(name: &str) -> Result<Content, Rejection> {
    let found = PAGE.iter().find(|(other, _)| *other == name);
    let &(_, text) = found.ok_or_else(|| missing("no such page"))?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => SVG,
        _ => "text/javascript; charset=utf-8",
    };
    Ok((kind, text.into()))
}

/// The part of an address after `?`. It holds only flags and numbers.
struct Query<'a>(&'a str);

impl Query<'_> {
    fn has(&self, flag: &str) -> bool {
        self.0.split('&').any(|part| part == flag)
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.0.split('&').find_map(|part| part.strip_prefix(name)?.strip_prefix('=')?.parse().ok())
    }
}
