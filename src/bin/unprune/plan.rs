//! `unprune plan`: one cheapest route, with no script.

use unprune::Constraint;
use unprune::io::GraphFile;

use crate::args::Plan;
use crate::language::words::word;
use crate::language::{Change, Command, parse};
use crate::output::{self, Output};
use crate::session::reply::Reply;
use crate::session::{Refusal, Session, picture};
use crate::{Exit, Failure};

pub fn plan(args: &Plan, output: &mut Output) -> Result<Exit, Failure> {
    // A bad name should not come to light only after a long search.
    args.draw.as_deref().map(picture::Kind::of).transpose()?;
    let mut session = Session::new(args.graph.read()?, &args.graph.path, 0);
    let constraints = constraints(args, session.file())?;
    if args.from == args.to && !(args.visit.is_empty() && args.before.is_empty()) {
        output::warning(
            "a path from a node to itself is that node alone; for a round trip, use `cycle` in a script",
        );
    }
    // Assumed rather than posted, so that a plain route needs no propagation over the whole graph.
    let outcome = session.best(&constraints, args.seconds)?;
    let exit = if outcome.solution().is_some() { Exit::Success } else { Exit::NoRoute };
    output.reply(&Reply::Optimised(outcome), &session)?;
    output.flush()?;
    if let Some(Err(refusal)) = args.draw.as_deref().map(|path| session.draw(path, &constraints)) {
        // Not a `Failure`, which would add a second line of JSON to the reply.
        output::error(&refusal.to_string());
        return Ok(Exit::BadInput);
    }
    Ok(exit)
}

/// The flags as constraints. They go through the language, and so get its messages and its text.
fn constraints(args: &Plan, file: &GraphFile) -> Result<Vec<Constraint>, Refusal> {
    let ends = [args.from.clone(), args.to.clone()];
    let is_named = |name: &String| {
        [&ends[..], &args.visit, &args.before].iter().any(|names| names.contains(name))
    };
    let zones = file.zones.iter().map(|&zone| file.graph.name(zone).into_owned());
    let zones: Vec<_> = zones.filter(|name| !is_named(name)).collect();
    let commands = [
        ("path", &ends[..]),
        ("require node", &args.visit),
        ("forbid node", &args.avoid),
        ("forbid node", &zones),
    ];
    let commands = commands.into_iter().chain(args.before.chunks(2).map(|pair| ("before", pair)));
    let mut constraints = Vec::new();
    for (form, names) in commands.filter(|(_, names)| !names.is_empty()) {
        let line = names.iter().fold(form.to_owned(), |line, name| line + " " + &word(name));
        if let Some(Command::Change(Change::Post(constraint))) = parse(&line, &file.graph)? {
            constraints.push(constraint);
        }
    }
    Ok(constraints)
}
