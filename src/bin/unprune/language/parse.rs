//! The grammar of all but the constraints: which arguments each form takes, and what they mean.

use std::time::Duration;

use unprune::io::{WEIGHT_SCALE, parse_value, parse_weight};
use unprune::{Column, EdgeId, Graph, Item, NodeId, Weight};

use super::columns::find_column;
use super::forms::{self, Form};
use super::names::{find_node, numbered_edge, only_edge};
use super::suggest::excerpt;
use super::words::{Sentence, Word, split};
use super::{Aim, Change, Command, Itinerary, Question, arguments};

const DEFAULT_COUNT_LIMIT: u64 = 1_000_000;

/// The command on a line, or `None` if it is blank or a comment.
pub fn parse(line: &str, graph: &Graph) -> Result<Option<Command>, String> {
    let Sentence { label, words } = split(line)?;
    let Some(verb) = words.first() else {
        return label.map_or(Ok(None), |_| Err("expected a constraint after the label".into()));
    };
    let Some((form, arguments)) = forms::recognise(&words) else {
        let usages: Vec<_> = forms::starting_with(verb)?.iter().map(|form| form.usage()).collect();
        return Err(format!("expected `{}`", usages.join("` or `")));
    };
    let parser = Parser { graph, form, arguments };
    let Some(posting) = form.posting else {
        let command = parser.command()?;
        return match label {
            None => Ok(Some(command)),
            Some(_) => Err(format!("`{}` is not a constraint, so it takes no label", form.name)),
        };
    };
    if !form.fits(arguments.len()) {
        return Err(parser.usage());
    }
    let constraint = arguments::constraint(form, posting, arguments, graph)?;
    let constraint = label.iter().fold(constraint, |it, label| it.with_label(label));
    Ok(Some(Command::Change(Change::Post(constraint, posting.role))))
}

struct Parser<'a> {
    graph: &'a Graph,
    form: &'static Form,
    arguments: &'a [Word<'a>],
}

/// Each of the first three methods takes the forms of its kind and hands on the rest.
impl Parser<'_> {
    fn command(&self) -> Result<Command, String> {
        Ok(match (self.form.name, self.arguments) {
            ("undo", []) => Command::Undo,
            ("redo", []) => Command::Redo,
            ("begin", []) => Command::Begin,
            ("commit", []) => Command::Commit,
            ("rollback", []) => Command::Rollback,
            ("help", []) => Command::Help(Vec::new()),
            ("help", [verb] | [verb, _]) => Command::Help(forms::starting_with(verb)?),
            ("quit" | "exit", []) => Command::Quit,
            _ => match self.question()? {
                Some(question) => Command::Ask(question),
                None => Command::Change(self.change()?),
            },
        })
    }

    fn question(&self) -> Result<Option<Question>, String> {
        Ok(Some(match (self.form.name, self.arguments) {
            ("list", []) => Question::List,
            ("bounds", []) => Question::Bounds,
            ("changes", []) => Question::Changes,
            ("reached", [a]) => Question::Reached(self.node(a)?),
            ("cuts", [a, b]) => Question::Cuts(self.node(a)?, self.node(b)?),
            ("bridges", [a, b]) => Question::Bridges(self.node(a)?, self.node(b)?),
            ("solve", [] | [_]) => Question::Solve(time_limit(self.arguments)?),
            ("best", [] | [_]) => Question::Best(time_limit(self.arguments)?),
            (name @ ("minimize" | "maximize"), [column, limit @ ..]) if limit.len() < 2 => {
                let aim = Aim {
                    column: find_column(self.graph, column)?,
                    is_greatest: name == "maximize",
                };
                Question::Optimise(aim, time_limit(limit)?)
            }
            ("trip", [names @ .., flag, seconds]) if flag == "--seconds" => {
                Question::Trip(self.itinerary(names)?, Some(parse_seconds(seconds)?))
            }
            ("trip", names) => Question::Trip(self.itinerary(names)?, None),
            ("count", []) => Question::Count(DEFAULT_COUNT_LIMIT),
            ("count", [limit]) => Question::Count(whole_number("limit", limit)?),
            ("top", [count, limit @ ..]) if limit.len() < 2 => {
                let count = whole_number("count", count)?.try_into().unwrap_or(usize::MAX);
                Question::Top(count, time_limit(limit)?)
            }
            ("always", [] | [_]) => Question::Always(time_limit(self.arguments)?),
            ("sample", [seed, limit @ ..]) if limit.len() < 2 => {
                Question::Sample(whole_number("seed", seed)?, time_limit(limit)?)
            }
            ("why node", [name]) => Question::Why(self.node(name)?.into()),
            ("why edge", edge) => Question::Why(self.edge(edge)?.into()),
            ("conflict", [] | [_]) => Question::Conflict(time_limit(self.arguments)?),
            ("relax", [] | [_]) => Question::Relax(time_limit(self.arguments)?),
            ("check", []) => Question::Check,
            ("draw", [file]) => Question::Draw(file.as_ref().into()),
            ("stats", []) => Question::Stats,
            ("save", [file]) => Question::Save(file.as_ref().into()),
            _ => return Ok(None),
        }))
    }

    fn change(&self) -> Result<Change, String> {
        Ok(match (self.form.name, self.arguments) {
            ("retract", labels @ [_, ..]) => {
                Change::Retract(labels.iter().map(|label| label.to_string()).collect())
            }
            ("add node", [name]) if name.is_empty() => return Err("the name is empty".into()),
            ("add node", [name]) => Change::AddNode(name.to_string()),
            (name @ ("add edge" | "add link"), [a, b, cost @ ..]) if cost.len() < 2 => {
                Change::AddEdge {
                    ends: [self.node(a)?, self.node(b)?],
                    weight: cost.first().map_or(Ok(WEIGHT_SCALE), |cost| weight(cost))?,
                    is_two_way: name == "add link",
                }
            }
            ("weight", [edge @ .., cost]) => Change::SetWeight(self.edge(edge)?, weight(cost)?),
            ("set", [column, kind, name, value]) if kind.eq_ignore_ascii_case("node") => {
                self.setting(column, self.node(name)?.into(), value)?
            }
            ("set", [column, kind, edge @ .., value]) if kind.eq_ignore_ascii_case("edge") => {
                self.setting(column, self.edge(edge)?.into(), value)?
            }
            _ => return Err(self.usage()),
        })
    }

    fn setting(&self, column: &str, item: Item, value: &str) -> Result<Change, String> {
        match (self.graph.column(column), item) {
            _ if column.is_empty() => Err("the name of the column is empty".into()),
            (Ok(Column::Weight), Item::Edge(edge)) => Ok(Change::SetWeight(edge, weight(value)?)),
            (Ok(Column::Weight), Item::Node(_)) => {
                Err("only an edge has a weight; give the node an attribute instead".into())
            }
            _ => {
                let value = parse_value(value).map_err(|error| format!("the value {error}"))?;
                Ok(Change::SetValue(column.into(), item, value))
            }
        }
    }

    fn usage(&self) -> String {
        let is_long = self.arguments.len() > self.form.arguments.split(' ').count();
        let takes_names = !self.form.arguments.is_empty();
        let hint =
            if is_long && takes_names { "; put names with spaces in double quotes" } else { "" };
        let usages: Vec<_> =
            forms::all().filter(|form| form.name == self.form.name).map(Form::usage).collect();
        format!("expected `{}`, as in `{}`{hint}", usages.join("` or `"), self.form.example)
    }

    fn itinerary(&self, names: &[Word<'_>]) -> Result<Itinerary, String> {
        let is_flag = |name: &Word<'_>| name.starts_with("--") && self.graph.node(name).is_err();
        match names {
            [start, stops @ .., goal] if !names.iter().any(is_flag) => Ok(Itinerary {
                start: self.node(start)?,
                stops: stops.iter().map(|name| self.node(name)).collect::<Result<_, _>>()?,
                goal: self.node(goal)?,
            }),
            _ => Err(self.usage()),
        }
    }

    fn node(&self, name: &str) -> Result<NodeId, String> {
        find_node(self.graph, name)
    }

    fn edge(&self, words: &[Word<'_>]) -> Result<EdgeId, String> {
        match words {
            [number] => numbered_edge(self.graph, number),
            [tail, head] => only_edge(self.graph, tail, head),
            _ => Err(self.usage()),
        }
    }
}

fn whole_number(noun: &str, text: &str) -> Result<u64, String> {
    let refusal =
        || format!("the {noun} {} is not a whole number of up to 19 digits", excerpt(text));
    text.parse().map_err(|_| refusal())
}

fn time_limit(words: &[Word<'_>]) -> Result<Option<Duration>, String> {
    words.first().map(|seconds| parse_seconds(seconds)).transpose()
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| format!("{} is not a number of seconds", excerpt(text)))
}

fn weight(text: &str) -> Result<Weight, String> {
    parse_weight(text).map_err(|error| format!("the weight {error}"))
}
