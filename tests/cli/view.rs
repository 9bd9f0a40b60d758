//! The server of `unprune view`: what it refuses, and what its replies carry. Each test talks only
//! to a server that it has started. The page is tested in a browser, from `tests/view`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Child;

use serde_json::{Value, json};

use crate::support::{Folder, assert_has, diamond};

struct Server {
    child: Child,
    /// `127.0.0.1:PORT`
    host: String,
    secret: String,
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Server {
    fn start(folder: &Folder, arguments: &str) -> Self {
        let mut child =
            folder.command(&format!("view graph --no-open {arguments}")).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let port_and_path = address.trim().strip_prefix("http://127.0.0.1:").expect(&address);
        let (port, path) = port_and_path.split_once('/').unwrap();
        Self { child, host: format!("127.0.0.1:{port}"), secret: path.trim_end_matches('/').into() }
    }

    /// Sends a request with just these headers, each ending its line.
    fn send(&self, method: &str, target: &str, headers: &str, body: &[u8]) -> Response {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let ending = format!("Connection: close\r\nContent-Length: {}\r\n\r\n", body.len());
        let head = format!("{method} {target} HTTP/1.1\r\n{headers}{ending}");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// Sends one as the page does.
    fn ask(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Response {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host);
        self.send(method, &format!("/{}/{path}", self.secret), &headers, body.as_ref())
    }

    fn json(&self, method: &str, path: &str, body: &str) -> Value {
        let response = self.ask(method, path, body);
        serde_json::from_str(&response.body).expect(&response.body)
    }

    /// Runs commands that are separated by `; `, as a page that is up to date.
    fn run(&self, script: &str) -> Value {
        let revision = &self.json("GET", "state", "")["revision"];
        self.json("POST", &format!("run?since={revision}"), &script.replace("; ", "\n"))
    }

    /// The labels in the list, each after `+` if it is live and `-` if not.
    fn rows(&self) -> String {
        let state = self.json("GET", "state", "");
        let rows = state["rows"].as_array().unwrap().iter();
        let sign = |row: &Value| if row["live"] == true { '+' } else { '-' };
        rows.map(|row| format!("{}{}", sign(row), row["label"].as_str().unwrap())).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn a_request_needs_the_secret_and_this_host_and_origin() {
    let folder = diamond();
    let (server, other) = (Server::start(&folder, ""), Server::start(&folder, ""));
    let Server { host, secret, .. } = &server;
    assert!(secret.len() == 32 && *secret != other.secret);
    let (path, ours) = (format!("/{secret}/run"), format!("Host: {host}\r\n"));
    for (target, headers) in [
        ("/".into(), ours.clone()),
        ("/run".into(), ours.clone()),
        (format!("/{}/run", other.secret), ours.clone()),
        (format!("/{}/run", &secret[..31]), ours.clone()),
        (format!("/{secret}0/run"), ours.clone()),
        (format!("/run?/{secret}/"), ours.clone()),
        (path.clone(), "Host: other.example\r\n".into()),
        (path.clone(), format!("Host: {}\r\n", host.replace("127.0.0.1", "localhost"))),
        (path.clone(), format!("Host: {}\r\n", other.host)),
        (format!("http://other.example{path}"), ours.clone()),
        (format!("http://{host}{path}"), String::new()),
        (path.clone(), format!("{ours}Origin: null\r\n")),
        (path.clone(), format!("{ours}Origin: http://{}\r\n", other.host)),
        (path.clone(), format!("{ours}Origin: http://{host}.other.example\r\n")),
    ] {
        let response = server.send("POST", &target, &headers, b"k: source a");
        assert_eq!(response.status, 403, "{target} {headers}");
        assert!(!response.body.contains(secret));
    }
    assert_eq!(server.rows(), "");
    assert_eq!(server.send("POST", &path, &ours, b"k: source a").status, 200);
    assert_eq!(server.rows(), "+k");
}

#[test]
fn no_request_reads_or_writes_a_file() {
    let folder = diamond();
    let server = Server::start(&folder, "");
    let help = server.run("help")["replies"][0]["help"].to_string();
    let verbs: Vec<_> =
        help.split(" FILE").filter_map(|before| before.rsplit(' ').next()).collect();
    assert_eq!(verbs[..verbs.len() - 1], ["draw", "save"], "the page has to refuse each of these");
    for line in ["draw out.svg", "SAVE out.svg"] {
        let reply = &server.run(line)["replies"][0];
        assert_has(reply["error"].as_str().unwrap(), "cannot write files");
        assert!(!folder.path("out.svg").exists());
    }
    for path in ["../graph", "./graph", "page/main.js", "%2e%2e/graph", "about?node=4", "run"] {
        assert_eq!(server.ask("GET", path, "").status, 404, "{path}");
    }
}

#[test]
fn a_request_has_a_size_limit_and_the_page_a_policy() {
    let server = Server::start(&diamond(), "");
    let script = |size: usize| format!("k: source a\n{}", "#".repeat(size - 12));
    let refused = server.ask("POST", "run", script((1 << 20) + 1));
    assert_eq!((refused.status, server.rows().as_str()), (413, ""));
    assert_has(&refused.body, "at most 1 MiB");
    assert_eq!(server.ask("POST", "run", b"source \xff").status, 400);
    assert_eq!(server.ask("POST", "run", script(1 << 20)).status, 200);
    assert_has(&server.ask("GET", "", "").head, "content-security-policy: default-src 'none'");
}

#[test]
fn a_port_in_use_or_a_bad_script_is_an_error() {
    let taken = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let (folder, port) = (diamond(), taken.local_addr().unwrap().port());
    let finished = folder.unprune(&format!("view graph --no-open --port {port}"), "");
    assert_eq!((finished.status, finished.output.as_str()), (2, ""));
    assert_has(&finished.errors, &format!("port {port} is in use"));
    let finished = folder.unprune("view graph - --no-open", "source nowhere");
    assert_eq!(finished.status, 2);
    assert_has(&finished.errors, "line 1: unknown node");
}

#[test]
fn replies_are_those_of_run_and_the_state_holds_only_what_changed() {
    let folder = diamond();
    let server = Server::start(&folder, "");
    let script = "go: reach a d; flood: forbid node b; why node c; best; source nowhere";
    assert_eq!(server.run(script)["replies"], json!(folder.replies(script)));

    let (nothing, state) =
        (json!({"nodes": [], "edges": []}), &server.run("retract flood")["state"]);
    assert_eq!(state["reopened"], json!({"nodes": [1, 2], "edges": [0, 1, 2, 3]}));
    assert_eq!([&state["forced"], &state["excluded"]], [&nothing; 2]);
    assert_eq!(state["rows"].as_array().unwrap().len(), 1);
    let state = &server.run("best")["state"];
    assert_eq!([&state["reopened"], &state["rows"]], [&nothing, &json!([])]);
    let state = server.json("GET", "state?since=999", "");
    assert_eq!([&state["whole"], &state["forced"]["nodes"]], [&json!(true), &json!([0, 3])]);
}

#[test]
fn what_is_switched_off_follows_undo_redo_and_batches() {
    let folder = diamond();
    folder.write("script", "c1: source a\nk: source b\n");
    let server = Server::start(&folder, "script");
    for (script, rows) in [
        ("retract c1", "-c1+k"),
        ("source c", "-c1+c2+k"),
        ("undo; undo; undo", "+c1"),
        ("redo; redo", "-c1+k"),
        ("begin; retract k; rollback; c1: source a", "+c1+k"),
        ("begin; retract k; source nowhere; commit", "+c1+k"),
        ("begin; retract k c1; k: source d; commit", "-c1+k"),
    ] {
        server.run(script);
        assert_eq!(server.rows(), rows, "{script}");
    }
    server.json("POST", "forget", "c1");
    server.json("POST", "run?discard", "retract k");
    assert_eq!(server.rows(), "");
}

#[test]
fn geojson_follows_the_direction_of_travel() {
    let folder = Folder::with("from,to,length,name\na,b,1,High Street\nc,b,2,Low Street\n");
    folder.write("coords", "id,lon,lat\na,10.5,50.25\nb,10.75,50.5\nc,11.25,50.75\n");
    let server = Server::start(&folder, "--two-way --coords coords");
    assert_eq!(server.ask("GET", "plan.geojson", "").status, 404);
    server.run("trip a c");
    let last = &server.json("GET", "plan.geojson", "")["features"][1];
    assert_eq!(last["geometry"]["coordinates"], json!([[10.75, 50.5], [11.25, 50.75]]));
    assert_eq!(
        last["properties"],
        json!({"edge": 2, "from": "b", "to": "c", "weight": 2, "name": "Low Street"})
    );
    server.run("forbid node b");
    assert_eq!(server.ask("GET", "plan.geojson", "").status, 404);
}
