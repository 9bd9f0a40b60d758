//! Replies as text for a person.

use anstyle::Style;
use unprune::io::format_cost;
use unprune::{
    Backbone, Bounds, Column, Constraint, Event, Graph, NodeId, Obstacle, Ranking, Verdict,
};

use super::style::{BAD, CAUTION, FREE, GOOD, Palette, STRONG};
use super::{cuts, help, obstacles, phrases, reasons};
use crate::language::columns::{column_word, format_total};
use crate::language::names::edge_number;
use crate::language::words::{printable, word};
use crate::session::blame::{self, Blame};
use crate::session::reply::{self, Done, Finding, Items, Reply};
use crate::session::{Session, save};

/// How many nodes or edges a list shows after a change, and in answer to a question.
const IN_SUMMARY: usize = 6;
const IN_ANSWER: usize = 50;

const UNDECIDED: &str = "stopped before a solution or a proof that there is none";

pub fn reply(reply: &Reply, session: &Session, palette: Palette, is_terminal: bool) -> Vec<String> {
    Text { session, graph: session.graph(), palette, is_terminal }.reply(reply)
}

struct Text<'a> {
    session: &'a Session,
    graph: &'a Graph,
    palette: Palette,
    is_terminal: bool,
}

impl Text<'_> {
    fn reply(&self, reply: &Reply) -> Vec<String> {
        let (store, graph) = (self.session.store(), self.graph);
        let nodes = |nodes: &[NodeId]| phrases::nodes(graph, nodes, IN_ANSWER);
        let between =
            |from, to| format!("on every path from {} to {}", self.node(from), self.node(to));
        match *reply {
            Reply::Done(ref done) => self.done(done),
            Reply::Constraints => {
                let lines =
                    store.constraints().map(|(_, constraint)| save::labelled(constraint, graph));
                or_else(lines.collect(), "no constraints")
            }
            Reply::Changes => self.changes(&store.changes(), IN_ANSWER),
            Reply::Stats => {
                let line =
                    |(name, count): (&str, u64)| format!("{:16} {count}", name.replace('_', " "));
                reply::counters(store).map(line).into()
            }
            Reply::Inconsistent => vec!["the constraints conflict; `conflict` says which".into()],
            Reply::Bounds([ref inside, ref outside]) => {
                or_else(self.sides(inside, outside), "every node and edge is open")
            }
            Reply::Reached(from, ref set) => {
                self.set(&format!("reached from {}", self.node(from)), set, nodes)
            }
            Reply::Cuts(from, to, ref set) => self.set(&between(from, to), set, nodes),
            Reply::Bridges(from, to, ref set) => {
                self.set(&between(from, to), set, |edges| phrases::edges(graph, edges, IN_ANSWER))
            }
            Reply::Found(ref finding) => self.finding(finding),
            Reply::Counted(count) => {
                let solutions = phrases::counted(count.graphs, "solution");
                vec![if count.complete {
                    solutions
                } else {
                    format!("at least {solutions}; stopped counting")
                }]
            }
            Reply::Ranked(ref ranking) => self.ranking(ranking),
            Reply::Always(ref backbone) => self.backbone(backbone),
            Reply::Checked(Ok(())) => vec!["the store agrees with a recomputation".into()],
            Reply::Checked(Err(ref difference)) => {
                let heading = self.palette.paint(BAD, "the store disagrees with a recomputation:");
                vec![format!("{heading} {}", printable(&difference.to_string()))]
            }
            Reply::Why(item, presence, ref blame) => {
                vec![reasons::why(store, item, presence, &blame.constraints) + caveat(blame)]
            }
            Reply::Conflict(ref blame, ref obstacle) => self.conflict(blame, obstacle.as_ref()),
            Reply::Relaxation(ref blame) => self.relaxation(blame),
            Reply::Wrote(ref path) => vec![format!("wrote {}", printable(&path.to_string_lossy()))],
            Reply::Help(ref forms) => vec![help::text(forms, self.palette)],
            Reply::Quit => Vec::new(),
        }
    }

    fn node(&self, node: NodeId) -> String {
        phrases::node(self.graph, node)
    }

    /// What was done and, if that made a step, what followed from it.
    fn done(&self, done: &Done) -> Vec<String> {
        let mut lines = vec![self.palette.paint(STRONG, &self.headline(done))];
        if !self.session.in_batch() && !matches!(done, Done::RolledBack) {
            lines.extend(indented(self.summary()));
        }
        lines
    }

    fn summary(&self) -> Vec<String> {
        let store = self.session.store();
        let events = store.changes();
        // A long script should not pay for a diagnosis at every step of one conflict.
        let is_wanted =
            events.contains(&Event::Failed) || (self.is_terminal && !store.is_consistent());
        match is_wanted.then(|| blame::diagnose(store)) {
            Some(Ok([culprits, way_out])) if !culprits.constraints.is_empty() => {
                let obstacle = blame::obstacle(store, &[]).ok().flatten();
                [self.conflict(&culprits, obstacle.as_ref()), self.relaxation(&way_out)].concat()
            }
            _ => self.changes(&events, IN_SUMMARY),
        }
    }

    fn conflict(&self, blame: &Blame, obstacle: Option<&Obstacle>) -> Vec<String> {
        let culprits = &blame.constraints[..];
        let verb = match culprits {
            [] => return no_blame(blame),
            [_] => "cannot hold",
            _ => "conflict",
        };
        let heading = self.palette.paint(BAD, &format!("{} {verb}", reasons::labels(culprits)));
        let mut details = vec![reasons::clauses(self.graph, culprits)];
        details.extend(self.obstacle(obstacle));
        details.extend(obstacle.map_or_else(|| cuts::reason(self.graph, culprits), |_| None));
        [heading + caveat(blame)].into_iter().chain(indented(details)).collect()
    }

    /// The command is whole, however long, so that it can be copied.
    fn relaxation(&self, blame: &Blame) -> Vec<String> {
        if blame.constraints.is_empty() {
            return no_blame(blame);
        }
        let labels = blame.constraints.iter().filter_map(Constraint::label);
        let command =
            labels.fold("retract".to_owned(), |command, label| command + " " + &word(label));
        let aim = if blame.is_minimal { "for a solution" } else { "stopped early; worth trying" };
        vec![format!("{aim}: {}", self.palette.paint(STRONG, &command))]
    }

    fn headline(&self, done: &Done) -> String {
        let weighs = |edge, weight: u64| {
            format!("{} weighs {}", phrases::edge(self.graph, edge), format_cost(weight.into()))
        };
        match *done {
            Done::Posted(ref constraint) => save::labelled(constraint, self.graph),
            Done::Retracted(ref labels) => {
                let labels = labels.iter().map(|label| word(label).into_owned());
                format!("retracted {}", phrases::cut_list(labels, IN_SUMMARY))
            }
            Done::AddedNode(node) => format!("added node {}", self.node(node)),
            Done::AddedEdge(edge, weight) => {
                format!("added edge @{}: {}", edge_number(edge), weighs(edge, weight))
            }
            Done::Weighed(edge, weight) => weighs(edge, weight),
            Done::Set { column, item, value, is_new } => format!(
                "{} has {} {}{}",
                phrases::item(self.graph, item),
                column_word(self.graph, column),
                format_total(column, value.into()),
                if is_new { " (a new column, 0 elsewhere)" } else { "" },
            ),
            Done::Undone => "undid one step".into(),
            Done::Redone => "redid one step".into(),
            Done::Begun => "began a batch".into(),
            Done::Committed => "committed the batch".into(),
            Done::RolledBack => "dropped the batch".into(),
        }
    }

    fn changes(&self, events: &[Event], limit: usize) -> Vec<String> {
        if !self.session.store().is_consistent() {
            return vec![self.palette.paint(BAD, "the constraints conflict")];
        }
        let mut lines = Vec::new();
        if events.contains(&Event::Healed) {
            lines.push(self.palette.paint(GOOD, "the conflict is gone"));
        }
        for ((name, items), style) in reply::changes(events).iter().zip([GOOD, CAUTION, FREE]) {
            lines.extend(self.items(style, name, items, limit));
        }
        lines.extend(self.islands(limit));
        if events.contains(&Event::Determined) {
            lines.push("every node and edge is decided".into());
        }
        or_else(lines, "nothing forced, excluded or reopened")
    }

    /// A line for each island that the last step made, as far as `limit` allows.
    fn islands(&self, limit: usize) -> Vec<String> {
        let islands = self.session.store().islands();
        let heading = self.palette.paint(CAUTION, "cut off");
        let line = |nodes: &Vec<_>| {
            format!("{heading} an island of {}", phrases::nodes(self.graph, nodes, limit))
        };
        let rest = islands.len().saturating_sub(limit);
        let rest =
            (rest > 0).then(|| format!("{heading} {}", phrases::counted(rest, "more island")));
        islands.iter().take(limit).map(line).chain(rest).collect()
    }

    fn finding(&self, finding: &Finding) -> Vec<String> {
        let style = match (&finding.found, finding.verdict) {
            (Some(_), _) => GOOD,
            (None, Verdict::Infeasible) => BAD,
            (None, _) => CAUTION,
        };
        let verdict = self.palette.paint(style, &finding.verdict.to_string());
        let mut details = self.obstacle(finding.obstacle.as_ref());
        if let Some((_, items)) = &finding.found {
            details = phrases::solution(self.graph, items);
        }
        if let Some(blame) = finding.blame.as_ref().filter(|blame| !blame.constraints.is_empty()) {
            details.push(reasons::clauses(self.graph, &blame.constraints) + caveat(blame));
        }
        [format!("{verdict}: {}", self.figures(finding))]
            .into_iter()
            .chain(indented(details))
            .collect()
    }

    /// What was found, and how much better anything could be.
    fn figures(&self, finding: &Finding) -> String {
        let noun = if finding.is_trip { "trip" } else { "solution" };
        let sum = |sum| format_total(finding.column(), sum);
        let name = column_word(self.graph, finding.column());
        let found = match (&finding.found, finding.aim.and(finding.value)) {
            (Some((cost, _)), Some(value)) => {
                format!("total {name} {}, cost {}", sum(value), format_cost(*cost))
            }
            (Some((cost, _)), None) => format!("cost {}", format_cost(*cost)),
            _ if finding.verdict == Verdict::Infeasible => format!("there is no {noun}"),
            _ => format!("stopped before a {noun} or a proof that there is none"),
        };
        match (finding.bound.filter(|_| finding.verdict != Verdict::Optimal).map(sum), finding.aim)
        {
            (None, _) => found,
            (Some(bound), None) => format!("{found}; no {noun} costs less than {bound}"),
            (Some(bound), Some(aim)) => {
                let better = if aim.is_greatest { "above" } else { "below" };
                format!("{found}; no {noun} has a total {better} {bound}")
            }
        }
    }

    fn ranking(&self, ranking: &Ranking) -> Vec<String> {
        let mut lines = Vec::new();
        for (place, solution) in (1..).zip(&ranking.solutions) {
            let rank = self.palette.paint(GOOD, &format!("{place}."));
            lines.push(format!("{rank} cost {}", format_cost(solution.cost())));
            lines.extend(indented(phrases::solution(self.graph, &Items::of_solution(solution))));
        }
        let noun = if lines.is_empty() { "solution" } else { "other solution" };
        match ranking.bound.map(|bound| format_total(Column::Weight, bound)) {
            None => lines.push(format!("there is no {noun}")),
            Some(_) if ranking.complete => {}
            Some(bound) => lines.push(format!("stopped early; no {noun} costs less than {bound}")),
        }
        lines
    }

    fn backbone(&self, backbone: &Backbone) -> Vec<String> {
        let mut lines = self.sides(&Items::of(&backbone.included), &Items::of(&backbone.excluded));
        match backbone.verdict {
            Verdict::Infeasible => lines.push("there is no solution".into()),
            Verdict::Unknown => lines.push(UNDECIDED.into()),
            _ if !backbone.complete => lines.push("stopped early; there may be more".into()),
            _ => {}
        }
        or_else(lines, "every node and edge is in one solution and out of another")
    }

    fn sides(&self, inside: &Items, outside: &Items) -> Vec<String> {
        let inside = self.items(GOOD, "in:", inside, IN_ANSWER);
        [inside, self.items(CAUTION, "out:", outside, IN_ANSWER)].concat()
    }

    fn obstacle(&self, obstacle: Option<&Obstacle>) -> Vec<String> {
        let lines = obstacle.into_iter().flat_map(|it| obstacles::reason(self.graph, it));
        lines.map(|line| printable(&line)).collect()
    }

    /// A line for the nodes and a line for the edges, where there are any.
    fn items(&self, style: Style, heading: &str, items: &Items, limit: usize) -> Vec<String> {
        let nodes =
            (!items.nodes.is_empty()).then(|| phrases::nodes(self.graph, &items.nodes, limit));
        let edges =
            (!items.edges.is_empty()).then(|| phrases::edges(self.graph, &items.edges, limit));
        let heading = self.palette.paint(style, heading);
        nodes.into_iter().chain(edges).map(|list| format!("{heading} {list}")).collect()
    }

    fn set<T: Copy + Ord>(
        &self,
        heading: &str,
        set: &Bounds<T>,
        list: impl Fn(&[T]) -> String,
    ) -> Vec<String> {
        let open: Vec<T> =
            set.may.iter().copied().filter(|item| set.must.binary_search(item).is_err()).collect();
        let mut lines =
            vec![self.palette.paint(STRONG, heading), format!("  certainly {}", list(&set.must))];
        if !open.is_empty() {
            lines.push(format!("  possibly {}", list(&open)));
        }
        lines
    }
}

fn caveat(blame: &Blame) -> &'static str {
    if blame.is_minimal { "" } else { " (stopped early; fewer may be enough)" }
}

fn no_blame(blame: &Blame) -> Vec<String> {
    let finding = if blame.is_minimal { "no conflict: there is a solution" } else { UNDECIDED };
    vec![finding.into()]
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

fn or_else(lines: Vec<String>, instead: &str) -> Vec<String> {
    if lines.is_empty() { vec![instead.into()] } else { lines }
}
