//! The shell, through a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use nix::pty::openpty;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Folder, assert_has, complete, diamond};

/// Only a shell that has lost its input is silent for so long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    shell: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// What has been shown since the last thing that was waited for.
    unread: String,
}

impl Terminal {
    fn open(folder: &Folder) -> Self {
        let pty = openpty(None, None).unwrap();
        let side = || pty.slave.try_clone().unwrap();
        let mut command = folder.command("shell graph");
        command.env("TERM", "xterm").env("NO_COLOR", "1").env("XDG_STATE_HOME", folder.path(""));
        let shell = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (keyboard, (sender, screen)) = (File::from(pty.master), channel());
        let mut display = keyboard.try_clone().unwrap();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = display.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        let mut terminal = Self { shell, keyboard, screen, unread: String::new() };
        terminal.wait_for("unprune> ");
        terminal
    }

    fn type_in(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else {
                panic!("{text:?} never came after {:?}", self.unread);
            };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
        self.unread = self.unread.split_once(text).unwrap().1.into();
    }

    /// Waits until everything typed so far has run, by a reply that no echo can be taken for.
    #[track_caller]
    fn finish(mut self) {
        self.type_in("commit\r");
        self.wait_for("no batch is open");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.shell.kill();
        _ = self.shell.wait();
    }
}

#[test]
fn lines_that_are_sent_in_one_write_all_run_in_order() {
    let folder = diamond();
    let mut terminal = Terminal::open(&folder);
    // More than the buffers of the terminal and of the editor hold.
    let lines: Vec<_> = (0..600).map(|number| format!("add node é{number}")).collect();
    terminal.type_in(&format!("{}\rsave saved\r", lines.join("\r")));
    terminal.finish();
    assert_has(&folder.read("saved"), &format!("begin\n{}\ncommit", lines.join("\n")));
}

#[test]
fn lines_that_are_typed_during_a_search_all_run_in_order() {
    let folder = complete(30);
    let mut terminal = Terminal::open(&folder);
    terminal.type_in(&format!("k: path 0 1\rcount {}\r", u64::MAX));
    terminal.wait_for("searching");
    for line in ["first: forbid node 5\r", "second: forbid node 6\r", "save saved\r"] {
        terminal.type_in(line);
    }
    // The search would go on for ever.
    kill(Pid::from_raw(terminal.shell.id() as i32), Signal::SIGINT).unwrap();
    terminal.finish();
    assert_has(&folder.read("saved"), "k: path 0 1\nfirst: forbid node 5\nsecond: forbid node 6\n");
}

#[test]
fn a_paste_runs_up_to_its_first_bad_line_and_says_what_is_left() {
    let folder = diamond();
    let mut terminal = Terminal::open(&folder);
    terminal
        .type_in("\x1b[200~k: source a\rm: reach a d\roops\rn: source b\x1b[201~\rsave saved\r");
    terminal.wait_for("stopped with 1 pasted line still to run");
    terminal.finish();
    assert_has(&folder.read("saved"), "begin\nk: source a\nm: reach a d\ncommit");
}
