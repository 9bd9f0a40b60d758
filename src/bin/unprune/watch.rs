//! Keeping an eye on a search: Ctrl-C stops it, and a terminal shows its progress.

use std::io::{self, Write};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::Duration;

use unprune::{Cancellation, Column, Explain, Objective, Progress, Search, Store};

use crate::Exit;
use crate::language::columns::format_total;
use crate::output::phrases::counted;
use crate::output::style::is_capable_terminal;

/// A search that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
const CLEAR_LINE: &str = "\r\x1b[2K";
/// A line that wrapped could not be cleared.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

/// The token of the search that is running, if one is.
static RUNNING: Mutex<Option<Cancellation>> = Mutex::new(None);
static WAS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static SURVIVES: AtomicBool = AtomicBool::new(false);

/// It hooks itself into each search, in place of the terminal, given what that search sums.
pub static SPECTATOR: OnceLock<fn(Search<'_>, Option<Column>) -> Search<'_>> = OnceLock::new();

fn running() -> MutexGuard<'static, Option<Cancellation>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on Ctrl-C never ends the program.
pub fn survive_interruptions() {
    SURVIVES.store(true, Relaxed);
    listen();
}

/// Whether Ctrl-C has stopped a search since the last call.
pub fn take_interruption() -> bool {
    WAS_INTERRUPTED.swap(false, Relaxed)
}

/// The handler has a thread of its own, so a script with no search goes without.
fn listen() {
    static INSTALL: Once = Once::new();
    // If there can be no handler, Ctrl-C keeps its usual meaning.
    INSTALL.call_once(|| _ = ctrlc::set_handler(interrupt));
}

fn interrupt() {
    if !stop() && !SURVIVES.load(Relaxed) {
        process::exit(Exit::Interrupted as i32);
    }
}

/// Stops the search that is running, and says whether there was one to stop.
pub fn stop() -> bool {
    let running = running();
    let Some(token) = running.as_ref().filter(|token| !token.is_cancelled()) else { return false };
    WAS_INTERRUPTED.store(true, Relaxed);
    token.cancel();
    true
}

/// While it lives, Ctrl-C cancels its token. A second Ctrl-C ends a program other than the shell.
pub struct Watch {
    token: Cancellation,
    has_shown: AtomicBool,
    /// What the search sums, if it is for a best solution.
    column: Option<Column>,
}

impl Watch {
    pub fn start() -> Self {
        let token = Cancellation::new();
        *running() = Some(token.clone());
        listen();
        Self { token, has_shown: AtomicBool::new(false), column: None }
    }

    pub fn summing(mut self, column: Column) -> Self {
        self.column = Some(column);
        self
    }

    pub fn search(&self, store: &Store, limit: Option<Duration>) -> Search<'_> {
        let mut search = store.search().cancellation(self.token.clone());
        if is_capable_terminal(&io::stderr()) {
            search = search.on_progress(|progress| self.show(progress));
        }
        if let Some(spectator) = SPECTATOR.get() {
            search = spectator(search, self.column);
        }
        limit.into_iter().fold(search, Search::time_limit)
    }

    pub fn explain(&self, store: &Store, limit: Option<Duration>) -> Explain {
        limit
            .into_iter()
            .fold(store.explain().cancellation(self.token.clone()), Explain::time_limit)
    }

    fn show(&self, progress: &Progress) {
        if progress.elapsed < PATIENCE {
            return;
        }
        let cost = |value: Objective| format_total(self.column.unwrap_or(Column::Weight), value);
        let found = match progress.best {
            Some(best) => format!("best {}, bound {}", cost(best), cost(progress.bound)),
            None => counted(progress.solutions, "solution"),
        };
        let (seconds, nodes) =
            (progress.elapsed.as_secs_f64(), counted(progress.search_nodes, "node"));
        let line = format!(
            "{CLEAR_LINE}{WRAP_OFF}searching: {seconds:.1} s, {nodes}, {found} (Ctrl-C stops){WRAP_ON}"
        );
        self.has_shown.store(true, Relaxed);
        _ = io::stderr().write_all(line.as_bytes());
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        *running() = None;
        // The terminal echoes Ctrl-C as `^C`, which should not run into the reply.
        let is_echoed = self.token.is_cancelled() && is_capable_terminal(&io::stderr());
        if self.has_shown.load(Relaxed) || is_echoed {
            _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
        }
    }
}
