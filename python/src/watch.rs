//! Stopping a call on Ctrl-C.
//!
//! Python only notes a signal, and runs its handler when the main thread asks. So the library gets
//! a token that asks now and then, whenever the library looks at it.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::guarded;

/// Short enough for Ctrl-C to feel instant. A look may wait 5 ms for a busy thread's GIL.
pub const LOOK_INTERVAL: Duration = Duration::from_millis(20);
/// Other threads get no signals, though a fork can make one of them the main thread.
const SIDE_THREAD_INTERVAL: Duration = Duration::from_secs(1);

thread_local! {
    static NEXT_LOOK: Cell<Instant> = Cell::new(Instant::now() + LOOK_INTERVAL);
}

/// Stops searches and explanations from another thread or from a callback, as a time limit would.
#[pyclass(frozen, module = "unprune")]
#[derive(Default)]
pub struct Cancellation(unprune::Cancellation);

#[pymethods]
impl Cancellation {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// End every call that has this token. It stays cancelled.
    fn cancel(&self) {
        self.0.cancel();
    }

    /// Whether it has been cancelled.
    #[getter]
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }

    fn __repr__(&self) -> &'static str {
        if self.is_cancelled() { "<Cancellation: cancelled>" } else { "<Cancellation>" }
    }
}

#[derive(Clone)]
pub struct Watch {
    token: unprune::Cancellation,
    /// What a signal handler has raised.
    raised: Arc<Mutex<Option<PyErr>>>,
}

impl Watch {
    pub fn new(users_token: Option<&Cancellation>) -> Self {
        let users_token = users_token.map(|it| it.0.clone());
        let raised = Arc::new(Mutex::new(None));
        let slot = raised.clone();
        let token = unprune::Cancellation::when(move || match handle_signals_if_due() {
            Ok(()) => users_token.as_ref().is_some_and(unprune::Cancellation::is_cancelled),
            Err(error) => {
                *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
                true
            }
        });
        Self { token, raised }
    }

    pub fn token(&self) -> unprune::Cancellation {
        self.token.clone()
    }

    /// Makes a call that has the token. If a signal stopped it, its result gives way to that.
    pub fn over<T>(&self, call: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        let result = guarded(call);
        let raised = self.raised.lock().unwrap_or_else(PoisonError::into_inner).take();
        raised.map_or(result, Err)
    }
}

fn handle_signals_if_due() -> PyResult<()> {
    if Instant::now() < NEXT_LOOK.get() {
        return Ok(());
    }
    Python::attach(|py| {
        py.check_signals()?;
        let threading = py.import("threading")?;
        let main = threading.call_method0("main_thread")?.getattr("ident")?;
        let is_main = main.eq(threading.call_method0("get_ident")?)?;
        NEXT_LOOK.set(Instant::now() + if is_main { LOOK_INTERVAL } else { SIDE_THREAD_INTERVAL });
        Ok(())
    })
}
