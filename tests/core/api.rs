//! Traits that programs rely on, and that a private field could take away unnoticed.

use std::error::Error as StdError;

use unprune::agent::{AgentError, Port, Receipt, Subscriber};
use unprune::{Batch, Constraint, Domains, Error, Explain, Graph, Handle, Outcome, Planner};
use unprune::{Search, Solution, Solutions, Store};

const fn is_value<T: Clone + Send + Sync + 'static>() {}
const fn is_send<T: Send>() {}
const fn is_error<T: StdError + Send + Sync + 'static>() {}

const _: () = {
    is_value::<(Graph, Store, Constraint, Handle, Domains, Solution, Outcome, Port)>();
    is_send::<(Batch, Explain, Planner, Search<'_>, Solutions<'_>, Receipt<()>, Subscriber)>();
    is_error::<Error>();
    is_error::<AgentError>();
    is_error::<unprune::harness::Failure>();
    is_error::<unprune::oracle::Disagreement>();
};

#[cfg(feature = "io")]
const _: () = {
    is_value::<(unprune::io::GraphFile, unprune::io::ReadOptions)>();
    is_error::<unprune::io::ReadError>();
    is_error::<unprune::io::ParseError>();
    is_error::<unprune::draw::DrawError>();
};
