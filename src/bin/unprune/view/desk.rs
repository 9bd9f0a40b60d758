//! The session, as the page drives it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use unprune::Constraint;

use super::geojson::Plan;
use super::progress;
use super::rows::Shelf;
use super::snapshot::Board;
use crate::language::words::quoted;
use crate::language::{Change, Command, Question};
use crate::output::json::{self, Object, array};
use crate::output::style::Palette;
use crate::output::text;
use crate::session::reply::{Done, Reply};
use crate::session::{Refusal, Session, save};
use crate::watch;

pub type Job = Box<dyn FnOnce(&mut Desk) + Send>;

/// How a script is to be run.
#[derive(Clone, Copy)]
pub struct Manner {
    /// Whether each reply is also put in words, which can take a diagnosis.
    pub wants_text: bool,
    /// Whether what it retracts leaves the list, rather than staying there switched off.
    pub discards: bool,
}

pub struct Desk {
    session: Session,
    shelf: Shelf,
    board: Arc<Board>,
    /// Whether the board is behind the session.
    has_news: bool,
    /// The last one found since the last step.
    plan: Option<Arc<Plan>>,
    /// The last search since the last step and its reply, in JSON, for a page that is reloaded.
    last_search: Option<String>,
}

impl Desk {
    pub fn new(session: Session, history: usize) -> Self {
        let board = Arc::new(Board::new(&session.file().graph));
        let mut desk = Self {
            session,
            shelf: Shelf::new(history),
            board,
            has_news: true,
            plan: None,
            last_search: None,
        };
        desk.publish();
        desk
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn board(&self) -> Arc<Board> {
        self.board.clone()
    }

    pub fn plan(&self) -> Option<Arc<Plan>> {
        self.plan.clone()
    }

    pub fn last_search(&self) -> Option<String> {
        self.last_search.clone()
    }

    /// A store is whole after a panic, so even a fault of ours need not cost the constraints.
    pub fn perform(&mut self, job: Job) {
        _ = catch_unwind(AssertUnwindSafe(|| job(self)));
        self.publish();
    }

    /// Runs a script up to its first bad line or stopped search, and gives `"replies"` as
    /// `run --json` would. A batch that it began and did not get through is rolled back.
    pub fn run(&mut self, script: &str, manner: Manner) -> Object {
        let (mut replies, mut texts) = (Vec::new(), Vec::new());
        let mut is_older_batch = self.session.in_batch();
        watch::take_interruption();
        for (number, line) in (1..).zip(script.lines()) {
            let outcome = self.execute(line, manner, &mut texts);
            is_older_batch &= self.session.in_batch();
            let reply = match outcome {
                Ok(None) => continue,
                Ok(Some(reply)) => reply,
                Err(cause) => {
                    replies.push(json::error(Some(number), &cause.to_string()));
                    if self.session.in_batch() && !is_older_batch {
                        _ = self.execute("rollback", manner, &mut texts);
                    }
                    break;
                }
            };
            let json = json::reply(&reply, &self.session);
            if matches!(reply, Reply::Found(_)) {
                let search = Object::new().with_text("question", line.trim());
                self.last_search =
                    Some(search.with("typed", manner.wants_text).with("reply", &json).end());
            }
            replies.push(json);
            if manner.wants_text {
                texts.extend(text::reply(&reply, &self.session, Palette::PLAIN, false));
            }
            if matches!(reply, Reply::Quit) || watch::take_interruption() {
                break;
            }
        }
        self.publish();
        progress::clear();
        let text = manner.wants_text.then(|| quoted(&texts.join("\n")));
        Object::new().with("replies", array(replies.into_iter())).with_some("text", text)
    }

    /// Takes a constraint that is switched off out of the list.
    pub fn forget(&mut self, label: &str) {
        self.shelf.forget(label);
        self.has_news = true;
        self.publish();
    }

    fn execute(
        &mut self,
        line: &str,
        manner: Manner,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Reply>, Refusal> {
        save::check_version(line)?;
        warnings.extend(save::check_graph(line, &self.session.file().graph)?);
        let Some(command) = self.session.parse(line)? else { return Ok(None) };
        let mut retracted = Vec::new();
        match &command {
            Command::Ask(Question::Draw(_) | Question::Save(_)) => {
                return Err("the page cannot write files; use Download instead".into());
            }
            Command::Ask(_) => {
                // It may take long, and a page that is opened meanwhile should be up to date.
                self.publish();
                progress::clear();
            }
            Command::Change(Change::Retract(labels)) if !manner.discards => {
                retracted.extend(labels.iter().filter_map(|label| self.live(label)));
            }
            _ => {}
        }
        let reply = self.session.execute(command)?;
        match &reply {
            Reply::Done(done) => self.note(done, retracted),
            Reply::Found(finding) => self.plan = Plan::of(finding, self.session.graph()),
            _ => {}
        }
        Ok(Some(reply))
    }

    fn live(&self, label: &str) -> Option<Constraint> {
        let store = self.session.store();
        store.constraint(store.find(label).ok()?).ok().cloned()
    }

    fn note(&mut self, done: &Done, retracted: Vec<Constraint>) {
        self.has_news = true;
        retracted
            .iter()
            .filter_map(Constraint::label)
            .for_each(|it| self.session.reserve_label(it));
        self.shelf.note_retracted(retracted);
        match done {
            _ if self.session.in_batch() => return,
            Done::RolledBack => return self.shelf.roll_back(),
            Done::Undone => self.shelf.undo(),
            Done::Redone => self.shelf.redo(),
            _ => self.shelf.step(self.session.store()),
        }
        (self.plan, self.last_search) = (None, None);
    }

    fn publish(&mut self) {
        if std::mem::take(&mut self.has_news) {
            self.board.publish(&self.session, &mut self.shelf);
        }
    }
}
