//! `unprune shell`: the command language at a prompt.

mod completion;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{env, fs};

use completion::Vocabulary;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::args::Shell;
use crate::language::{Command, Question};
use crate::output::phrases::counted;
use crate::output::{self, Output};
use crate::run::Script;
use crate::session::reply::Reply;
use crate::session::{Refusal, Session, picture, save};
use crate::{Exit, Failure, watch};

const HISTORY_LINES: usize = 1000;

pub fn shell(args: &Shell, output: &mut Output) -> Result<Exit, Failure> {
    let open = |path| Script::open(path, args.graph.encoding);
    let script = args.script.as_deref().map(|path| open(Some(path))).transpose()?;
    let inputs = args.graph.inputs().with_script(args.script.as_deref());
    let mut session =
        ManuallyDrop::new(Session::new(args.graph.read()?, inputs, args.history.steps));
    // Carrying on without the script would invite saving over it.
    match script.map(|script| script.play(&mut session, output, false)).transpose()? {
        None | Some(Exit::Success) => {}
        Some(exit) => return Ok(exit),
    }
    if args.script.as_deref().is_some_and(|path| is_only_saved(path, &session)) {
        session.inputs().release_script();
    }
    if !io::stdin().is_terminal() {
        return open(None)?.play(&mut session, output, true).map(|_| Exit::Success);
    }
    let graph = session.graph();
    let (nodes, edges) = (counted(graph.node_count(), "node"), counted(graph.edge_count(), "edge"));
    output.line(&format!(
        "{nodes}, {edges}. `help` lists the commands, Tab completes, Ctrl-D leaves."
    ))?;
    watch::survive_interruptions();
    Prompt::new(&mut session, output)?.converse()?;
    Ok(Exit::Success)
}

/// Whether a script is just what `save` would write now. To open one, go on working and save it
/// again loses nothing, where a script that someone wrote would lose its comments and questions.
fn is_only_saved(path: &Path, session: &Session) -> bool {
    let saved = save::script(&session.file().graph, session.store());
    // The first line has the version of the format, which may be an earlier one.
    let is_same =
        |old: String| old.starts_with('#') && old.lines().skip(1).eq(saved.lines().skip(1));
    path.is_file()
        && picture::Kind::of(path).is_err()
        && fs::read_to_string(path).is_ok_and(is_same)
}

impl From<ReadlineError> for Failure {
    fn from(error: ReadlineError) -> Self {
        Self::Input(format!("cannot use the terminal: {error}"))
    }
}

struct Prompt<'a> {
    session: &'a mut Session,
    output: &'a mut Output,
    editor: Editor<Vocabulary, FileHistory>,
    history_file: Option<PathBuf>,
    has_unsaved_changes: bool,
}

impl<'a> Prompt<'a> {
    fn new(session: &'a mut Session, output: &'a mut Output) -> Result<Self, Failure> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_LINES)?;
        let mut editor = Editor::with_config(config.build())?;
        let history_file = history_file();
        // There is none at first, and the shell works without.
        _ = history_file.as_ref().map(|path| editor.load_history(path));
        Ok(Self { session, output, editor, history_file, has_unsaved_changes: false })
    }

    fn converse(&mut self) -> Result<(), Failure> {
        loop {
            self.output.flush()?;
            self.editor.set_helper(Some(Vocabulary::of(self.session)));
            let prompt = if self.session.in_batch() { "batch> " } else { "unprune> " };
            match self.editor.readline(prompt) {
                Ok(text) if self.enter(&text)? => {}
                Ok(_) => return Ok(()),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) if self.has_unsaved_changes => {
                    output::warning(
                        "there are unsaved changes: `save FILE` keeps them, and Ctrl-D again leaves",
                    );
                    self.has_unsaved_changes = false;
                }
                Err(ReadlineError::Eof) => return Ok(()),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    output::error("the terminal sent text that is not UTF-8");
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// Runs what was typed or pasted, up to its first bad line, and says whether to go on.
    fn enter(&mut self, text: &str) -> Result<bool, Failure> {
        self.remember(text);
        let mut lines = text.lines();
        for line in lines.by_ref() {
            // A store is whole after a panic, so even a fault of ours need not cost the constraints.
            let outcome = catch_unwind(AssertUnwindSafe(|| self.run_line(line)));
            match outcome
                .unwrap_or_else(|_| Ok(Err("internal fault; the constraints are kept".into())))?
            {
                Ok(Some(Reply::Quit)) => return Ok(false),
                Ok(_) if watch::take_interruption() => break,
                Ok(_) => {}
                Err(refusal) => {
                    output::error(&refusal.to_string());
                    break;
                }
            }
        }
        let left = lines.filter(|line| !line.trim().is_empty()).count();
        if left > 0 {
            let left = counted(left, "pasted line");
            output::warning(&format!("stopped with {left} still to run; Up brings the text back"));
        }
        Ok(true)
    }

    fn run_line(&mut self, line: &str) -> io::Result<Result<Option<Reply>, Refusal>> {
        let reply = self.execute(line);
        if let Ok(Some(reply)) = &reply {
            self.output.reply(reply, self.session)?;
        }
        self.output.flush().map(|()| reply)
    }

    fn execute(&mut self, line: &str) -> Result<Option<Reply>, Refusal> {
        save::check_version(line)?;
        let Some(command) = self.session.parse(line)? else { return Ok(None) };
        let is_save = matches!(command, Command::Ask(Question::Save(_)));
        let reply = self.session.execute(command)?;
        self.has_unsaved_changes =
            matches!(reply, Reply::Done(_)) || (self.has_unsaved_changes && !is_save);
        Ok(Some(reply))
    }

    /// Each line is written at once, so that a closed terminal loses none. History is a
    /// convenience, so failing to keep it is no error.
    fn remember(&mut self, text: &str) {
        if self.editor.add_history_entry(text.trim()).is_ok() {
            _ = self.history_file.as_ref().map(|path| self.editor.append_history(path));
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("unprune");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
