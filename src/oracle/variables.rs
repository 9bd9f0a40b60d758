//! The rules of regions and tables.
//!
//! The oracle has no domains of its own for variables. It checks instead that these rules would
//! take nothing more from the store's.

use std::collections::BTreeSet;

use super::Disagreement;
use crate::constraints::{Region, Table};
use crate::graph::NodeId;
use crate::kernel::{Domains, Presence};
use crate::store::Store;

pub(super) fn check(store: &Store) -> Result<(), Disagreement> {
    let Ok(domains) = store.domains() else { return Ok(()) };
    for (_, constraint) in store.constraints() {
        let region = constraint.definition().and_then(|it| missed_by_region(domains, it));
        let table = constraint.definition().and_then(|it| missed_by_table(domains, it));
        if let Some(missed) = region.or(table) {
            return Err(Disagreement(format!("{}: {missed}", constraint.describe(store.graph()))));
        }
    }
    Ok(())
}

fn missed_by_region(domains: &Domains, region: &Region) -> Option<String> {
    let set = domains.set(region.set).ok()?;
    let root = set.must().next()?;
    let reached_without = |lost: Option<u32>| {
        let (mut reached, mut pending) = (BTreeSet::from([root]), vec![root]);
        while let Some(at) = pending.pop() {
            let next = domains.graph().incident(NodeId(at)).map(|(_, next)| next.0);
            let usable = next.filter(|&it| Some(it) != lost && set.element(it) != Presence::Out);
            pending.extend(usable.filter(|&it| reached.insert(it)));
        }
        reached
    };
    let reached = reached_without(None);
    if let Some(element) = set.may().find(|it| !reached.contains(it)) {
        return Some(format!("{element} is cut off, but not out"));
    }
    let separates = |&element: &u32| {
        let reached = reached_without(Some(element));
        set.must().any(|member| !reached.contains(&member))
    };
    let element = set.may().filter(|&it| set.element(it) == Presence::Open).find(separates)?;
    Some(format!("{element} separates two members, but is not in"))
}

fn missed_by_table(domains: &Domains, Table { variables, rows }: &Table) -> Option<String> {
    let is_possible = |row: &&Vec<i64>| {
        let cells = || variables.iter().zip(*row);
        cells().all(|(&variable, &value)| {
            domains.int(variable).is_ok_and(|domain| domain.contains(value))
                && cells().all(|(&other, &theirs)| other != variable || theirs == value)
        })
    };
    let rows: Vec<_> = rows.iter().filter(is_possible).collect();
    if rows.is_empty() {
        return Some("no row is left, but there is no conflict".into());
    }
    variables.iter().enumerate().find_map(|(place, &variable)| {
        let mut values = domains.int(variable).ok()?.values();
        let value = values.find(|&value| rows.iter().all(|row| row[place] != value))?;
        Some(format!("{variable} keeps {value}, which is in no row that is left"))
    })
}
