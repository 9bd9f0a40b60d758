//! Running the binary in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

/// a→b→d costs 2, and a→c→d costs 4.5. The edges are @1 a→b, @2 a→c, @3 b→d and @4 c→d.
pub const DIAMOND: &str = "source,target,weight\na,b,1\na,c,2\nb,d,1\nc,d,2.5\n";

/// A folder with a graph in the file `graph`, and the options to read that with. It is removed afterwards.
pub struct Folder(PathBuf, &'static str);

pub struct Finished {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Folder {
    pub fn with(graph: &str) -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("cli-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name), "");
        fs::create_dir_all(&folder.0).unwrap();
        folder.write("graph", graph);
        folder
    }

    /// One whose scripts are run with `--two-way`.
    pub fn two_way(graph: &str) -> Self {
        let mut folder = Self::with(graph);
        folder.1 = "--two-way";
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with these space-separated arguments, its three streams piped.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_unprune"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn unprune(&self, arguments: &str, input: impl AsRef<[u8]>) -> Finished {
        self.write("input", input);
        let input = fs::File::open(self.path("input")).unwrap();
        let finished = self.command(arguments).stdin(input).output().unwrap();
        Finished {
            status: finished.status.code().unwrap(),
            output: String::from_utf8(finished.stdout).unwrap(),
            errors: String::from_utf8(finished.stderr).unwrap(),
        }
    }

    /// The JSON replies to commands that are separated by `; `, bad ones included.
    pub fn replies(&self, script: &str) -> Vec<Value> {
        self.unprune(
            &format!("run graph --json --keep-going {}", self.1),
            script.replace("; ", "\n"),
        )
        .json()
    }

    /// The reply to the last command. All have to succeed.
    pub fn answer(&self, script: &str) -> Value {
        let mut replies = self.replies(script);
        assert!(replies.iter().all(|reply| reply["ok"] == true), "{script}: {replies:?}");
        replies.pop().unwrap()
    }

    /// What a person sees. All the commands have to succeed.
    pub fn text(&self, script: &str) -> String {
        let finished = self.unprune(&format!("run graph {}", self.1), script.replace("; ", "\n"));
        assert_eq!((finished.status, finished.errors.as_str()), (0, ""));
        finished.output
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

impl Finished {
    pub fn json(&self) -> Vec<Value> {
        self.output.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

pub fn diamond() -> Folder {
    Folder::with(DIAMOND)
}

/// Every node has an edge to every other.
pub fn complete(nodes: usize) -> Folder {
    let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|(a, b)| a != b);
    Folder::with(&pairs.map(|(a, b)| format!("{a},{b},1\n")).collect::<String>())
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
