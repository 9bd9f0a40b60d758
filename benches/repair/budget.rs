//! Retraction beside a path and a budget: the facts withdrawn, against those that are freed.

use fastrand::Rng;
use unprune::{
    Column, Comparison, Constraint, EdgeId, Error, Handle, NodeId, Presence, Solution, Store, Sum,
};

use crate::Outcome;
use crate::measure::{Times, timed};
use crate::subject::Subject;

/// How many pairs of ends are tried, and how many changes of each kind for each pair.
const PAIRS: usize = 3;
const CHANGES: usize = 20;

/// One kind of step.
#[derive(Default)]
struct Row {
    times: Times,
    withdrawn: u64,
    freed: u64,
    /// The steps that withdrew more than 4 times what they freed, plus 100.
    over: usize,
    /// What was withdrawn and freed by the step that came nearest to that, or went furthest over.
    worst: (u64, u64),
}

#[derive(Default)]
struct Table(Vec<(&'static str, Row)>);

impl Table {
    fn step<T>(
        &mut self,
        name: &'static str,
        store: &mut Store,
        step: impl FnOnce(&mut Store) -> Result<T, Error>,
    ) -> Outcome<T> {
        if self.0.iter().all(|(known, _)| *known != name) {
            self.0.push((name, Row::default()));
        }
        let (_, row) = self.0.iter_mut().find(|(known, _)| *known == name).ok_or("no row")?;
        let before = store.stats();
        let (value, time) = timed(|| step(store));
        let withdrawn = store.stats().facts_withdrawn - before.facts_withdrawn;
        let freed = withdrawn - (store.stats().facts_rederived - before.facts_rederived);
        let allowed = |freed| 4 * freed + 100;
        row.times.0.push(time);
        (row.withdrawn, row.freed) = (row.withdrawn + withdrawn, row.freed + freed);
        row.over += usize::from(withdrawn > allowed(freed));
        if withdrawn * allowed(row.worst.1) > row.worst.0 * allowed(freed) {
            row.worst = (withdrawn, freed);
        }
        Ok(value?)
    }

    fn retract(&mut self, name: &'static str, store: &Store, mut handles: Vec<Handle>) -> Outcome {
        let mut store = store.clone();
        Rng::with_seed(3).shuffle(&mut handles);
        handles
            .into_iter()
            .try_for_each(|it| self.step(name, &mut store, |store| store.retract(it)))
    }

    fn print(&self, pass: f64) {
        println!("{:34} steps  over  withdrawn      freed    worst step  mean µs  passes", "");
        for (name, Row { times, withdrawn, freed, over, worst }) in &self.0 {
            let (steps, mean, worst) =
                (times.0.len(), times.mean(), format!("{}/{}", worst.0, worst.1));
            println!(
                "{name:34} {steps:5} {over:5} {withdrawn:10} {freed:10} {worst:>13} {mean:8.0} {:7.3}",
                mean / pass
            );
        }
    }
}

/// A path with a limit on its weight.
struct Case {
    /// With no constraint. Its graph has a second column, `time`.
    empty: Store,
    limited: Store,
    ends: (NodeId, NodeId),
    path: Handle,
    budget: Handle,
    limit: u128,
    shortest: Solution,
}

fn shortest(store: &Store) -> Outcome<Solution> {
    Ok(store.search().best()?.into_solution().ok_or("there is no route")?)
}

/// Posts those of `constraints` that propagation has nothing against.
fn post_all(store: &mut Store, constraints: impl IntoIterator<Item = Constraint>) -> Vec<Handle> {
    constraints.into_iter().filter_map(|it| store.try_post(it).ok()).collect()
}

fn sample(edges: impl IntoIterator<Item = EdgeId>, rng: &mut Rng) -> Vec<EdgeId> {
    rng.choose_multiple(edges, CHANGES)
}

impl Case {
    fn new(empty: &Store, ends: (NodeId, NodeId), slack: u128) -> Outcome<Self> {
        let mut limited = empty.clone();
        let path = limited.post(Constraint::path(ends.0, ends.1))?;
        let shortest = shortest(&limited)?;
        let limit = shortest.cost() + shortest.cost() * slack / 100;
        let budget = limited.post(Constraint::budget(limit))?;
        Ok(Self { empty: empty.clone(), limited, ends, path, budget, limit, shortest })
    }

    fn closures(&self, table: &mut Table, rng: &mut Rng) -> Outcome {
        let anywhere = sample(self.empty.graph().edges().map(|edge| edge.id), rng);
        let open = sample(self.limited.domains()?.edges(Presence::Open), rng);
        let on_route = sample(self.shortest.edges().iter().copied(), rng);
        for (names, edges) in [
            (["closure anywhere", "anywhere, older than the budget"], anywhere),
            (["closure of an open edge", "open edge, older than the budget"], open),
            (["closure on the shortest route", "on route, older than the budget"], on_route),
        ] {
            let mut store = self.limited.clone();
            let handles = post_all(&mut store, edges.into_iter().map(Constraint::forbid_edge));
            table.retract(names[0], &store, handles.clone())?;

            let mut early = self.empty.clone();
            let closures = handles.iter().map(|&it| store.constraint(it).cloned());
            let handles = post_all(&mut early, closures.collect::<Result<Vec<_>, _>>()?);
            early.post(Constraint::path(self.ends.0, self.ends.1))?;
            early.post(Constraint::budget(self.limit))?;
            table.retract(names[1], &early, handles)?;
        }
        Ok(())
    }

    fn requirements(&self, table: &mut Table, rng: &mut Rng) -> Outcome {
        let edges = sample(self.shortest.edges().iter().copied(), rng);
        let nodes = rng.choose_multiple(self.shortest.nodes().iter().copied(), CHANGES);
        for (name, constraints) in [
            ("required edge", Vec::from_iter(edges.into_iter().map(Constraint::require_edge))),
            ("required node", Vec::from_iter(nodes.into_iter().map(Constraint::require_node))),
        ] {
            let mut store = self.limited.clone();
            let handles = post_all(&mut store, constraints);
            table.retract(name, &store, handles)?;
        }
        Ok(())
    }

    fn edits(&self, table: &mut Table, rng: &mut Rng) -> Outcome {
        let mut store = self.limited.clone();
        for edge in sample(self.shortest.edges().iter().copied(), rng) {
            let weight = store.graph().edge(edge)?.weight;
            table.step("lighter edge on the route", &mut store, |it| {
                it.set_weight(edge, weight / 2)
            })?;
        }
        Ok(())
    }

    fn second_limit(&self, slack: u128, table: &mut Table, rng: &mut Rng) -> Outcome {
        let mut store = self.limited.clone();
        store.post(Constraint::budget(self.limit + self.limit / 1000))?;
        table.retract("lower of two budgets", &store, vec![self.budget])?;

        let (mut store, time) = (self.limited.clone(), self.empty.graph().column("time")?);
        let taken = store.graph().values(time)?.sum([], self.shortest.edges().iter().copied());
        let second = store.post(at_most(time, taken + taken * Sum::try_from(slack)? / 100))?;
        table.retract("one of two columns' limits", &store, vec![second])?;
        table.retract("one of two columns' limits", &store, vec![self.budget])?;
        let open = sample(store.domains()?.edges(Presence::Open), rng);
        for &edge in &open {
            let lower = i64::try_from(store.graph().values(time)?.edge(edge) / 2)?;
            table.step("lower value, two limits", &mut store, |it| {
                it.set_value("time", edge, lower)
            })?;
        }
        let handles = post_all(&mut store, open.into_iter().map(Constraint::forbid_edge));
        table.retract("closure, two limits", &store, handles)
    }

    /// The start drives along the shortest route, and the budget falls by what it has used.
    fn moves(&self, table: &mut Table) -> Outcome {
        let (mut store, mut here, mut left) = (self.limited.clone(), self.ends.0, self.limit);
        let (mut path, mut budget) = (self.path, self.budget);
        let route = self.shortest.edges().iter().map(|&edge| self.empty.graph().edge(edge));
        let route = route.collect::<Result<Vec<_>, _>>()?;
        for _ in 0..CHANGES {
            let Some(edge) = route.iter().find(|edge| edge.tail == here) else { break };
            (here, left) = (edge.head, left - u128::from(edge.weight));
            table.step("move of the start", &mut store, |store| {
                let mut batch = store.begin();
                path = batch.replace(path, Constraint::path(here, self.ends.1))?;
                budget = batch.replace(budget, Constraint::budget(left))?;
                store.commit(batch)
            })?;
        }
        Ok(())
    }
}

fn at_most(column: Column, value: Sum) -> Constraint {
    Constraint::total(column, Comparison::AtMost, value)
}

pub fn retractions(subject: &Subject) -> Outcome {
    let (mut graph, mut rng) = (subject.graph.clone(), Rng::with_seed(5));
    let time = graph.add_attribute("time");
    for edge in subject.graph.edges() {
        graph.set_value(time, edge.id, i64::try_from(edge.weight)? * rng.i64(5..15))?;
    }
    let empty = Store::new(graph);
    for slack in [2, 10, 30] {
        let mut table = Table::default();
        for goal in subject.targets().filter(|&goal| goal != subject.source).take(PAIRS) {
            let case = Case::new(&empty, (subject.source, goal), slack)?;
            case.closures(&mut table, &mut rng)?;
            case.requirements(&mut table, &mut rng)?;
            case.edits(&mut table, &mut rng)?;
            case.second_limit(slack, &mut table, &mut rng)?;
            case.moves(&mut table)?;
        }
        println!("\nlimits {slack}% above the shortest route");
        table.print(subject.baseline);
    }
    Ok(())
}
