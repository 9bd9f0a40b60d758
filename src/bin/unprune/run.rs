//! `unprune run`: commands from a file or a pipe.

use std::fs::File;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::Path;

use unprune::io::{Encoding, Line, LineReader};

use crate::args::Run;
use crate::language::{Command, Question};
use crate::output::{self, Output};
use crate::session::reply::Reply;
use crate::session::{Refusal, Session, save};
use crate::{Exit, Failure, watch};

pub fn run(args: &Run, output: &mut Output) -> Result<Exit, Failure> {
    // Opened first, so that a mistyped name is reported before a large graph is read.
    let script = Script::open(args.script.as_deref(), args.graph.encoding)?;
    let inputs = args.graph.inputs().with_script(args.script.as_deref());
    // Freeing every version one by one would take a good part of the time that made them.
    let mut session =
        ManuallyDrop::new(Session::new(args.graph.read()?, inputs, args.history.steps));
    script.play(&mut session, output, args.keep_going)
}

pub struct Script {
    name: String,
    lines: LineReader<Box<dyn Read>>,
    /// Whether its writer may be waiting for each reply before sending the next command.
    is_conversation: bool,
}

impl Script {
    /// The script at `path`; standard input if there is none or it is `-`.
    pub fn open(path: Option<&Path>, encoding: Option<Encoding>) -> Result<Self, Failure> {
        let path = path.filter(|&path| path != "-");
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let input: Box<dyn Read> = match path {
            Some(path) => Box::new(
                File::open(path).map_err(|error| Failure::Input(format!("{name}: {error}")))?,
            ),
            None => Box::new(io::stdin()),
        };
        let is_conversation = !path.is_some_and(Path::is_file);
        Ok(Self { lines: LineReader::new(input, &name, encoding), name, is_conversation })
    }

    /// Runs the commands, up to the first bad line unless `keep_going`. It leaves no batch open.
    pub fn play(
        mut self,
        session: &mut Session,
        output: &mut Output,
        keep_going: bool,
    ) -> Result<Exit, Failure> {
        let exit = self.play_lines(session, output, keep_going);
        self.lines.warning().inspect(|warning| output::warning(warning));
        if session.in_batch() {
            session.execute(Command::Rollback)?;
        }
        exit
    }

    fn play_lines(
        &mut self,
        session: &mut Session,
        output: &mut Output,
        keep_going: bool,
    ) -> Result<Exit, Failure> {
        let mut exit = Exit::Success;
        // The line of the open batch's `begin`.
        let mut begun = None;
        while let Some((number, command)) = self.next_command(session, output)? {
            // A program that interrupts a search wants the reply; a person wants a script to end.
            if watch::take_interruption() && !self.is_conversation {
                return Ok(Exit::Interrupted);
            }
            // Most questions can take long, and what came before should be seen meanwhile.
            if matches!(&command, Ok(Command::Ask(asked)) if !matches!(asked, Question::Changes)) {
                output.flush()?;
            }
            let reply = command.and_then(|command| session.execute(command));
            begun = begun.or(Some(number)).filter(|_| session.in_batch());
            match &reply {
                Ok(reply) => output.reply(reply, session)?,
                Err(cause) => output.refusal(&self.name, number, &cause.to_string())?,
            }
            match reply {
                Ok(Reply::Quit) => break,
                Ok(_) => {}
                Err(_) if keep_going => exit = Exit::BadInput,
                Err(_) => return Ok(Exit::BadInput),
            }
        }
        let Some(number) = begun else { return Ok(exit) };
        output.refusal(
            &self.name,
            number,
            "the script ends inside this batch; none of it was applied",
        )?;
        Ok(Exit::BadInput)
    }

    /// A failure ends the script even with `--keep-going`, since no later line can be trusted.
    fn next_command(
        &mut self,
        session: &Session,
        output: &mut Output,
    ) -> Result<Option<Numbered>, Failure> {
        loop {
            // The writer may be waiting for the last reply.
            if !self.lines.has_line_ready() {
                output.flush()?;
            }
            let line = match self.lines.next_line() {
                Ok(Some(line)) => line,
                Ok(None) => return Ok(None),
                Err(error) => {
                    let number = error.line().ok_or_else(|| error.clone())?;
                    return Ok(Some((number, Err(error.message().into()))));
                }
            };
            match session.parse(line.text).transpose() {
                Some(command) => return Ok(Some((line.number, command))),
                None => read_comment(line, &self.name, session)?,
            }
        }
    }
}

/// A command, or why its line is none, with the number of the line.
type Numbered = (usize, Result<Command, Refusal>);

/// Heeds the comments that open a saved script.
fn read_comment(line: Line<'_>, script: &str, session: &Session) -> Result<(), Failure> {
    let located = |message| format!("{script}: line {}: {message}", line.number);
    let refusal = |cause| Failure::Line(line.number, located(cause));
    if let Some(warning) = save::check_graph(line.text, &session.file().graph).map_err(refusal)? {
        output::warning(&located(warning));
    }
    save::check_version(line.text).map_err(refusal)
}
