//! Where annealing starts: a subgraph that has the shape, and keeps within an upper limit if any does.

use crate::error::Error;
use crate::graph::Column;
use crate::kernel::{Allowed, Version};
use crate::routing::Router;
use crate::search::Objective;
use crate::search::candidate::Candidate;
use crate::search::job::{Goal, Job, Strategy};
use crate::search::prices::{Aim, Prices};
use crate::search::relaxation::Relaxation;

/// The solver need not prove anything, and gets so many search nodes.
const SEARCH_NODES: u64 = 4;

/// The routing solver's candidate within `version`, if it finds one with this much `work`.
///
/// It is the cheapest; an objective with gains would show the solver no cost at all, and the weight
/// stands in for it. If that breaks an upper limit, it is the least in the limit's column.
pub(super) fn find(job: &Job, version: &Version, work: u64) -> Result<Option<Candidate>, Error> {
    let column = if job.prices.has_gains() { Column::Weight } else { job.prices.aim.column };
    let Some(cheapest) = least(column, job, version, work)? else { return Ok(None) };
    let is_broken = |&&(limited, allowed): &&(Column, Allowed)| {
        let values = version.domains().graph().known_values(limited);
        let sum = values.sum(cheapest.nodes.iter().copied(), cheapest.edges.iter().copied());
        limited != column && !values.has_negative() && allowed.most().is_some_and(|most| sum > most)
    };
    let within = job.model.limits.iter().find(is_broken).map(|it| least(it.0, job, version, work));
    Ok(Some(within.transpose()?.flatten().unwrap_or(cheapest)))
}

fn least(
    column: Column,
    job: &Job,
    version: &Version,
    work: u64,
) -> Result<Option<Candidate>, Error> {
    let (model, domains, aim) = (&job.model, version.domains(), Aim { column, maximizes: false });
    let prices = Prices::of(domains.graph(), aim, model.route().is_some(), &mut [None, None])?;
    let (strategy, control) = (Strategy::default(), job.control.aside(SEARCH_NODES));
    let aside = Job::new(Goal::Cheapest(aim), model.clone(), prices, strategy, control);
    aside.effort.begin_turn(work);
    let (offset, bound) = (aside.offset(domains), Objective::MIN);
    let relaxation = Relaxation { job: &aside, version, offset, bound, lower_bound: bound };
    let offer = relaxation.solve(&mut Router::default(), &mut model.named.clone())?.offer;
    Ok(offer.map(|offer| offer.candidate).filter(|candidate| candidate.fits(domains)))
}
