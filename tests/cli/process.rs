//! Pipes, signals and the flags that every program has.

use std::io::{BufRead, BufReader, Write};

use crate::support::{assert_has, complete, diamond};

#[test]
fn each_reply_comes_before_the_next_command_is_sent() {
    let folder = diamond();
    let mut child = folder.command("run graph --json --keep-going").spawn().unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, expected) in [("source a", "\"c1\""), ("oops", "\"line\": 2"), ("undo", "true")] {
        writeln!(child.stdin.as_ref().unwrap(), "{command}").unwrap();
        assert_has(&replies.next().unwrap().unwrap(), expected);
    }
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = diamond();
    folder.write("script", "bounds\n");
    for arguments in ["run graph script", "info graph", "completions zsh", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let finished = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((finished.status.code(), finished.stderr), (Some(0), Vec::new()), "{arguments}");
    }
}

/// Linux tells when the handler is in place, which is when the search has begun.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_search_with_what_it_has_and_keeps_the_constraints() {
    const SIGINT_BIT: u64 = 1 << 1;
    let folder = complete(30);
    let mut child = folder.command("run graph --json").spawn().unwrap();
    let script = format!("k: path 0 1\ncount {}\nlist\n", u64::MAX);
    child.stdin.as_ref().unwrap().write_all(script.as_bytes()).unwrap();
    let is_listening = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"));
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & SIGINT_BIT != 0
    };
    while !is_listening() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    drop(child.stdin.take());
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert_has(&output, r#""complete": false"#);
    assert_has(&output, r#"{"label": "k", "text": "path 0 1"}"#);
}

#[test]
fn help_has_examples_and_there_are_a_version_and_completions() {
    let output = |arguments: &str| diamond().unprune(arguments, "").output;
    for task in ["", "run", "shell", "plan", "info", "completions"] {
        assert_has(&output(&format!("{task} --help")), "Example");
    }
    assert_eq!(output("--version"), format!("unprune {}\n", env!("CARGO_PKG_VERSION")));
    assert_has(&output("completions bash"), "--keep-going");
}
