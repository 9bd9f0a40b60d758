//! Domain-consistent all-different, by Régin's matching method.
//!
//! A *matching* gives each variable a value of its own. Say x *can displace* y if y's value is in
//! x's domain. Then x can really take that value exactly when y can move on in turn, along a chain
//! of displacements that ends at an unmatched value or comes back to x.
//!
//! The values of decided variables leave the others first. Further pruning needs a *Hall set*: k
//! variables with only k values among them, so none of them has more than k. Only the variables that
//! are *tight* enough to be in one are matched, and no large domain is ever listed. Of n variables,
//! a run costs O(n²) if none is tight, and O(n³) at worst.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::kernel::{
    Conflict, Context, Fact, Formulation, IntChange, IntVar, Priority, Propagator, Statement,
    Status, Subscriptions,
};

#[derive(Clone)]
pub(super) struct AllDifferent {
    variables: Arc<[IntVar]>,
    has_repeats: bool,
}

impl AllDifferent {
    pub(super) fn new(mut variables: Vec<IntVar>) -> Self {
        variables.sort_unstable();
        let has_repeats = variables.windows(2).any(|pair| pair[0] == pair[1]);
        Self { variables: variables.into(), has_repeats }
    }

    /// Takes the values of the decided variables from the others, and gives those others.
    fn remove_taken_values(&self, cx: &mut Context<'_>) -> Result<Vec<IntVar>, Conflict> {
        let (mut taken, mut open) = (Vec::new(), Vec::new());
        for &variable in self.variables.iter() {
            cx.int(variable).value().map_or_else(|| open.push(variable), |it| taken.push(it));
        }
        taken.sort_unstable();
        if taken.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Conflict);
        }
        for &variable in &open {
            let mut rest = taken.iter().copied().peekable();
            let mut lost = Vec::new();
            for run in cx.int(variable).ranges() {
                let up_to_its_end = std::iter::from_fn(|| rest.next_if(|it| it <= run.end()));
                lost.extend(up_to_its_end.filter(|it| it >= run.start()));
            }
            cx.spend(1 + taken.len() / 16)?;
            lost.into_iter().try_for_each(|value| cx.tell(Fact::differs(variable, value)))?;
        }
        Ok(open)
    }
}

/// Variables are named by their place in the list of domains.
struct Matching {
    values: Vec<i64>,
    owners: FxHashMap<i64, usize>,
}

impl Matching {
    fn new(cx: &mut Context<'_>, domains: &[Vec<i64>]) -> Result<Self, Conflict> {
        let mut matching = Self { values: vec![0; domains.len()], owners: FxHashMap::default() };
        for newcomer in 0..domains.len() {
            cx.spend(domains.len())?;
            matching.add(domains, newcomer)?;
        }
        Ok(matching)
    }

    /// Searches breadth first for a chain of displacements that makes room for `newcomer`.
    fn add(&mut self, domains: &[Vec<i64>], newcomer: usize) -> Result<(), Conflict> {
        let (mut queue, mut displacer) = (vec![newcomer], vec![None; domains.len()]);
        let mut next = 0;
        while let Some(&variable) = queue.get(next) {
            next += 1;
            for &value in &domains[variable] {
                let Some(&owner) = self.owners.get(&value) else {
                    self.shift(variable, value, &displacer);
                    return Ok(());
                };
                if displacer[owner].is_none() {
                    displacer[owner] = Some(variable);
                    queue.push(owner);
                }
            }
        }
        Err(Conflict)
    }

    /// Gives `value` to `last`, the value that it leaves to its displacer, and so on.
    fn shift(&mut self, last: usize, mut value: i64, displacer: &[Option<usize>]) {
        for variable in std::iter::successors(Some(last), |&variable| displacer[variable]) {
            self.owners.insert(value, variable);
            value = std::mem::replace(&mut self.values[variable], value);
        }
    }
}

/// The vertices that `arcs` lead to from `start` and that are not `seen`, in the order in which a
/// depth-first search finishes them.
fn explore(arcs: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let mut is_new = |vertex: usize| !std::mem::replace(&mut seen[vertex], true);
    let mut finished = Vec::new();
    let mut stack = Vec::from_iter(is_new(start).then(|| (start, arcs[start].iter())));
    while let Some((vertex, onward)) = stack.last_mut() {
        if let Some(&next) = onward.find(|&&next| is_new(next)) {
            stack.push((next, arcs[next].iter()));
        } else {
            finished.push(*vertex);
            stack.pop();
        }
    }
    finished
}

/// For each variable, `None` if it can move on towards an unmatched value, and otherwise a name for
/// the group of variables that can displace one another in a ring (by Kosaraju's method).
fn groups(domains: &[Vec<i64>], matching: &Matching) -> Vec<Option<usize>> {
    let count = domains.len();
    let (mut displaces, mut displaced_by) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (variable, domain) in domains.iter().enumerate() {
        for &owner in domain.iter().filter_map(|value| matching.owners.get(value)) {
            displaces[variable].push(owner);
            displaced_by[owner].push(variable);
        }
    }
    let mut settled = vec![false; count];
    for variable in (0..count).filter(|&it| displaces[it].len() < domains[it].len()) {
        explore(&displaced_by, variable, &mut settled);
    }
    let (mut seen, mut groups) = (settled.clone(), vec![None; count]);
    let order: Vec<_> =
        (0..count).flat_map(|start| explore(&displaces, start, &mut seen)).collect();
    for &leader in order.iter().rev() {
        for member in explore(&displaced_by, leader, &mut settled) {
            groups[member] = Some(leader);
        }
    }
    groups
}

impl Propagator for AllDifferent {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if self.has_repeats {
            return Err(Conflict);
        }
        let mut tight = self.remove_taken_values(cx)?;
        if tight.is_empty() {
            return Ok(Status::Entailed);
        }
        tight.sort_by_cached_key(|&variable| cx.int(variable).size());
        let size = |variable| cx.int(variable).size();
        // A Hall set of all the variables would leave none to prune.
        let largest = (1..tight.len()).rfind(|&count| size(tight[count - 1]) <= count as u128);
        let count = tight.partition_point(|&it| size(it) <= largest.unwrap_or(0) as u128);
        let roomy = tight.split_off(count);
        let domains: Vec<_> = tight.iter().map(|&it| Vec::from_iter(cx.int(it).values())).collect();
        let matching = Matching::new(cx, &domains)?;
        let groups = groups(&domains, &matching);

        // A group uses up its values, so everyone outside it loses them.
        let roomy = roomy.into_iter().map(|variable| (variable, None));
        for (variable, own_group) in tight.into_iter().zip(groups.iter().copied()).chain(roomy) {
            cx.spend(groups.len())?;
            for (&value, &group) in matching.values.iter().zip(&groups) {
                if group.is_some() && group != own_group && cx.int(variable).contains(value) {
                    cx.tell(Fact::differs(variable, value))?;
                }
            }
        }
        let is_decided = self.variables.iter().all(|&variable| cx.int(variable).value().is_some());
        Ok(if is_decided { Status::Entailed } else { Status::Sleep })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.variables.iter().for_each(|&variable| _ = to.int(variable, IntChange::Any));
        to.idempotent();
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::AllDifferent(self.variables.clone())).complete();
    }
}
