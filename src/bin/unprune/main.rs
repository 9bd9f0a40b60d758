//! The `unprune` command: a thin layer over the library's public API.
//!
//! A line becomes a command in [`language`], a [`session`] carries it out, and [`output`] shows
//! the reply. The other modules are the subcommands that drive those three.

mod args;
mod files;
mod info;
mod language;
mod output;
mod plan;
mod run;
mod session;
mod shell;
#[cfg(feature = "view")]
mod view;
mod watch;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use args::{Arguments, Task};
use clap::{CommandFactory, Parser};
use output::Output;
use unprune::io::ReadError;

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    NoRoute = 1,
    BadInput = 2,
    /// What a shell reports for a program that Ctrl-C ended.
    Interrupted = 130,
}

/// What ends the program early.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Input(String),
    /// Bad input at this line of a file. The message names the line too.
    #[error("{1}")]
    Line(usize, String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        match error.line() {
            Some(line) => Self::Line(line, error.to_string()),
            None => Self::Input(error.to_string()),
        }
    }
}

impl From<session::Refusal> for Failure {
    fn from(refusal: session::Refusal) -> Self {
        Self::Input(refusal.to_string())
    }
}

fn main() -> ExitCode {
    let task = Arguments::parse().task;
    let mut output = Output::new(task.is_json());
    let outcome = perform(&task, &mut output).and_then(|exit| Ok(output.flush().map(|()| exit)?));
    ExitCode::from(outcome.unwrap_or_else(|failure| report(&failure, &mut output)) as u8)
}

fn perform(task: &Task, output: &mut Output) -> Result<Exit, Failure> {
    match task {
        Task::Run(args) => run::run(args, output),
        Task::Shell(args) => shell::shell(args, output),
        #[cfg(feature = "view")]
        Task::View(args) => view::view(args, output),
        Task::Plan(args) => plan::plan(args, output),
        Task::Info(args) => info::info(args, output),
        Task::Completions { shell } => {
            // The generator panics if it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "unprune", &mut script);
            output.line(String::from_utf8_lossy(&script).trim_end())?;
            Ok(Exit::Success)
        }
    }
}

fn report(failure: &Failure, output: &mut Output) -> Exit {
    let line = match failure {
        // The reader has all that it wants, as with `| head`.
        Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => return Exit::Success,
        Failure::Line(line, _) => Some(*line),
        _ => None,
    };
    // Standard error gets the message below, whether or not standard output still works.
    if output.is_json() {
        _ = output.line(&output::json::error(line, &failure.to_string()));
    }
    _ = output.flush();
    output::error(&failure.to_string());
    Exit::BadInput
}
