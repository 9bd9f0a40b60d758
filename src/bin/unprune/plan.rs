//! `unprune plan`: one cheapest route, with no script.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use unprune::Constraint;

use crate::args::GraphSource;
use crate::info::with_names_hint;
use crate::language::constraints::Role;
use crate::language::names::find_node;
use crate::language::words::word;
use crate::language::{Change, Command, Itinerary, parse_seconds};
use crate::output::{self, Output};
use crate::session::reply::Reply;
use crate::session::{Refusal, Session, picture};
use crate::{Exit, Failure};

pub const PLAN_EXAMPLES: &str = "\
Examples:
  unprune plan town.csv --from Depot --to Hospital --avoid 'Old Bridge'
  unprune plan town.csv --from Depot --to Hospital --before Bakery School --draw route.svg
  unprune plan town.csv --from Depot --to Depot --visit Mill School --revisit --limit edges 12
  unprune plan arena.map --moves 8 --from 1,11 --to 40,20 --seconds 5 --json

Ctrl-C gives the best route so far. The exit status is 1 if no route was found.";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Plan {
    #[command(flatten)]
    pub graph: GraphSource,
    /// The node to start at
    #[arg(long, value_name = "A")]
    pub from: String,
    /// The node to end at
    #[arg(long, value_name = "B")]
    pub to: String,
    /// Nodes to pass through, in any order
    #[arg(long, value_name = "N", num_args = 1..)]
    pub visit: Vec<String>,
    /// Nodes to keep out of
    #[arg(long, value_name = "N", num_args = 1..)]
    pub avoid: Vec<String>,
    /// Pass through A, and later through B; may be repeated
    #[arg(long, value_names = ["A", "B"], num_args = 2)]
    pub before: Vec<String>,
    /// Keep the sum of a column (weight, nodes, edges or an attribute) at or below NUMBER; may be repeated
    #[arg(long, value_names = ["COLUMN", "NUMBER"], num_args = 2)]
    pub limit: Vec<String>,
    /// Plan a trip, which may pass a node or an edge more than once
    #[arg(long)]
    pub revisit: bool,
    /// Stop after this long, with the best route so far
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    pub seconds: Option<Duration>,
    /// Write an .svg or .dot picture of the route
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub draw: Option<PathBuf>,
    /// Reply with one line of JSON
    #[arg(long)]
    pub json: bool,
}

pub fn plan(args: &Plan, output: &mut Output) -> Result<Exit, Failure> {
    // A bad name should not come to light only after a long search.
    args.draw.as_deref().map(picture::Kind::of).transpose()?;
    let inputs = args.graph.inputs();
    args.draw.as_deref().map(|path| inputs.check(path)).transpose().map_err(Failure::Input)?;
    let mut session = Session::new(args.graph.read()?, inputs, 0);
    let constraints = constraints(args, &session)?;
    if !args.revisit && args.from == args.to && !(args.visit.is_empty() && args.before.is_empty()) {
        output::warning(
            "a path from a node to itself is that node alone; for a round trip, use --revisit, or `cycle` in a script",
        );
        session.warn_of_pairs(Role::Loop);
    }
    // Assumed rather than posted, so that a plain route needs no propagation over the whole graph.
    let finding = if args.revisit {
        let refusal = |cause| Refusal::from(with_names_hint(cause, session.file()));
        let node = |name| find_node(session.graph(), name).map_err(refusal);
        let itinerary =
            Itinerary { start: node(&args.from)?, stops: Vec::new(), goal: node(&args.to)? };
        session.trip(&itinerary, &constraints, args.seconds)?
    } else {
        session.best(None, &constraints, args.seconds)?
    };
    let exit = if finding.found.is_some() { Exit::Success } else { Exit::NoRoute };
    output.reply(&Reply::Found(finding), &session)?;
    output.flush()?;
    if let Some(Err(refusal)) = args.draw.as_deref().map(|path| session.draw(path, &constraints)) {
        // Not a `Failure`, which would add a second line of JSON to the reply.
        output::error(&refusal.to_string());
        return Ok(Exit::BadInput);
    }
    Ok(exit)
}

/// The flags as constraints. They go through the language, and so get its messages and its text.
fn constraints(args: &Plan, session: &Session) -> Result<Vec<Constraint>, Refusal> {
    let file = session.file();
    let ends = [args.from.clone(), args.to.clone()];
    let is_named = |name: &String| {
        [&ends[..], &args.visit, &args.before].iter().any(|names| names.contains(name))
    };
    let zones = file.zones.iter().map(|&zone| file.graph.name(zone).into_owned());
    let zones: Vec<_> = zones.filter(|name| !is_named(name)).collect();
    let commands = [
        ("path", if args.revisit { &[] } else { &ends[..] }),
        ("require node", &args.visit),
        ("forbid node", &args.avoid),
        ("forbid node", &zones),
    ];
    let order = |pair: &[String]| match pair {
        _ if args.revisit => ("reach", pair.to_vec()),
        // Along two-way edges each stop reaches the other, so only the way from the start tells.
        [first, second] if file.graph.has_two_way_edges() && first != second => {
            ("via", [&ends[..1], pair].concat())
        }
        _ => ("before", pair.to_vec()),
    };
    let orders: Vec<_> = args.before.chunks(2).map(order).collect();
    let limits = args.limit.chunks(2).map(|pair| [pair[0].clone(), "<=".into(), pair[1].clone()]);
    let limits: Vec<_> = limits.collect();
    let commands =
        commands.into_iter().chain(orders.iter().map(|(form, names)| (*form, &names[..])));
    let commands = commands.chain(limits.iter().map(|words| ("total", &words[..])));
    let mut constraints = Vec::new();
    for (form, names) in commands.filter(|(_, names)| !names.is_empty()) {
        let line = names.iter().fold(form.to_owned(), |line, name| line + " " + &word(name));
        if let Some(Command::Change(Change::Post(constraint, _))) = session.parse(&line)? {
            constraints.push(constraint);
        }
    }
    Ok(constraints)
}
