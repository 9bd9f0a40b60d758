//! `unprune view`: the command language behind a map in the browser.
//!
//! The [`desk`] holds the session on the main thread, and publishes a [`snapshot`] after each
//! change. The threads of the [`server`] hand it scripts, and answer all else from the last
//! snapshot, so the page stays alive during a search. The page itself is in `page`.

mod atlas;
mod desk;
mod geojson;
mod guard;
mod progress;
mod rows;
mod server;
mod snapshot;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock, mpsc};

use clap::{Args, ValueHint};
use unprune::io::ReadOptions;

use crate::args::{GraphSource, History};
use crate::output::{self, Output};
use crate::run::Script;
use crate::session::Session;
use crate::{Exit, Failure, watch};
use atlas::Atlas;
use desk::Desk;
use server::Site;

pub const VIEW_EXAMPLES: &str = "\
Examples:
  unprune view streets.graphml
  unprune view town.csv saved.script --coords town.coords.csv --no-open

The first line of output is the address of the page. Ctrl-C stops a search, or else the server.";

#[derive(Args)]
pub struct View {
    #[command(flatten)]
    graph: GraphSource,
    /// Commands to run first, such as a script that was saved or downloaded
    #[arg(value_hint = ValueHint::FilePath)]
    script: Option<PathBuf>,
    /// Do not open the browser
    #[arg(long)]
    no_open: bool,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    history: History,
}

pub fn view(args: &View, output: &mut Output) -> Result<Exit, Failure> {
    let open = |path| Script::open(Some(path), args.graph.encoding);
    let script = args.script.as_deref().map(open).transpose()?;
    let mut options = ReadOptions::default();
    options.keep_texts = true;
    let inputs = args.graph.inputs().with_script(args.script.as_deref());
    let mut session = Session::new(args.graph.read_with(options)?, inputs, args.history.steps);

    // Requests wait for the site, so none sees the script half done.
    let site = Arc::new(OnceLock::new());
    let address = server::start(args.port, site.clone()).map_err(Failure::Input)?;
    output.line(&address)?;
    output.flush()?;
    match script.map(|script| script.play(&mut session, output, false)).transpose()? {
        None | Some(Exit::Success) => output.flush()?,
        Some(exit) => return Ok(exit),
    }
    let title = args.graph.path.file_name().unwrap_or_default().to_string_lossy();
    let atlas = Atlas::new(&title, session.file()).map_err(|it| Failure::Input(it.to_string()))?;
    let mut desk = Desk::new(session, args.history.steps);
    let (jobs, inbox) = mpsc::channel();
    site.get_or_init(|| Site { atlas, board: desk.board(), jobs });
    watch::SPECTATOR.get_or_init(|| progress::follow);

    if !args.no_open
        && let Err(error) = open::that_detached(&address)
    {
        output::warning(&format!("cannot start a browser ({error}); open the address yourself"));
    }
    inbox.iter().for_each(|job| desk.perform(job));
    Ok(Exit::Success)
}
