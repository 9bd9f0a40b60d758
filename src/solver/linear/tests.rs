//! Optima, bounds and cuts against enumeration, and the work on models too large for that.

use std::cell::Cell;

use super::Linear;
use super::domains::Domains;
use super::program::suits;
use super::row::Row;
use super::tree::Tree;
use crate::solver::testing::{Maker, UNLIMITED, holds_all, solutions, start};
use crate::solver::{
    self, Answer, Assignment, Edge, GraphConstraint, Limits, Lit, Model, Objective, Shape, Solver,
    Var,
};

const VAR_COUNT: usize = 13;

/// A constraint in which each node and edge has a variable to itself, as in a store.
fn add_tidy_graph(maker: &mut Maker, model: &mut Model) {
    let mut lits = (1..VAR_COUNT - 1).map(|var| Var::new(var).lit(true));
    let (count, kind) = (maker.random.u32(3..8), maker.random.u8(..7));
    let mut node = |_| if maker.random.u8(..3) == 0 { Some(Lit::TRUE) } else { lits.next() };
    let nodes: Vec<_> = (0..count).filter_map(&mut node).collect();
    let mut edges = Vec::new();
    for lit in lits.chain([Lit::TRUE; 4]) {
        let (tail, head) = (maker.random.u32(..count), maker.random.u32(..count));
        if lit != Lit::TRUE {
            [tail, head].iter().for_each(|&end| model.add_clause(lit, [nodes[end as usize]]));
        } else if kind != 0 {
            break;
        }
        edges.push(Edge { tail, head, lit });
        if kind == 1 {
            edges.push(Edge { tail: head, head: tail, lit });
        }
    }
    let guard = if maker.random.bool() { Lit::TRUE } else { Var::new(VAR_COUNT - 1).lit(true) };
    if (3..=5).contains(&kind) && maker.random.bool() {
        edges.push(Edge { tail: 1, head: 0, lit: Lit::TRUE });
    }
    // These rows give a cycle its direction.
    for (node, end) in (0..count).flat_map(|node| [(node, 0), (node, 1)]).filter(|_| kind == 3) {
        let meeting = edges.iter().filter(|edge| [edge.head, edge.tail][end] == node);
        let terms = meeting.map(|edge| (1, edge.lit)).chain([(-1, nodes[node as usize])]).collect();
        model.add_row(solver::Row { guard, terms, least: Some(0), most: Some(0) });
    }
    let terminals = (1..maker.random.u32(2..=count)).map(|at| (at, nodes[at as usize])).collect();
    let shape = match kind {
        1 | 2 => Shape::Reach { roots: vec![(0, Lit::TRUE)], terminals },
        3..=5 => Shape::Cycle,
        _ => Shape::Connected,
    };
    if kind <= 2 && maker.random.bool() {
        let (root, terminal) = (maker.random.u32(..2), maker.random.u32(..count));
        let shape =
            Shape::Reach { roots: vec![(root, Lit::TRUE)], terminals: vec![(terminal, guard)] };
        let (nodes, edges) = (nodes.clone(), edges.clone());
        model.add_graph(GraphConstraint { guard: Lit::TRUE, nodes, edges, shape });
    }
    model.add_graph(GraphConstraint { guard, nodes, edges, shape });
}

/// Costs and prizes. Some are 10^14 times as large as the differences between others.
fn objective(maker: &mut Maker) -> Objective {
    let is_wide = maker.random.u8(..4) == 0;
    let mut term = |var| {
        let scale =
            if is_wide { [1, 1_000_000, 10_i128.pow(14)][maker.random.usize(..3)] } else { 1 };
        (scale * maker.random.i128(-6..10) + maker.random.i128(0..2), Var::new(var).lit(true))
    };
    let terms = (1..VAR_COUNT).map(&mut term).collect();
    Objective { terms: if maker.random.u8(..6) == 0 { maker.terms() } else { terms }, offset: 3 }
}

/// Whether the open columns have values that the rows allow.
fn can_complete(domains: &mut Domains, width: usize) -> bool {
    let Some(open) = (0..width).find(|&at| domains.value(at).is_none()) else { return true };
    [false, true].into_iter().any(|value| {
        let count = domains.fixed_count();
        let holds = domains.fix((open, value)).and_then(|()| domains.propagate()).is_ok();
        let is_complete = holds && can_complete(domains, width);
        domains.backtrack(count);
        is_complete
    })
}

/// Checks that the rows and cuts lose none of the solutions, and gives the number of cuts.
fn check_cuts(tree: &Tree, solutions: &[&Assignment]) -> usize {
    let (program, cuts) = (&tree.program, Vec::from_iter(tree.cuts()));
    for solution in solutions.iter().step_by(1 + solutions.len() / 40) {
        let mut domains = Domains::new(program.width());
        program
            .rows
            .iter()
            .chain(cuts.iter().copied())
            .for_each(|row| domains.add_row(row.clone()));
        for lit in (1..VAR_COUNT).map(|var| Var::new(var).lit(true)) {
            let on = program.defined(lit).unwrap();
            domains.add_row(Row::clause([if solution.holds(lit) { on } else { !on }]).into());
        }
        assert!(domains.propagate().is_ok() && can_complete(&mut domains, program.width()));
    }
    cuts.len()
}

#[test]
fn a_kept_search_ends_at_the_optimum_and_no_bound_or_cut_passes_it() {
    let (mut cut_count, mut kept_count) = (0, 0);
    for seed in 0..400 {
        let (mut maker, mut model) = start(seed, VAR_COUNT);
        (0..seed % 3).for_each(|_| add_tidy_graph(&mut maker, &mut model));
        (0..maker.random.u64(..=4 - seed % 3)).for_each(|_| maker.add_to(&mut model));
        let all = solutions(&model, VAR_COUNT);
        let (mut solver, mut linear) = (Solver::new(model.clone()), Linear::default());
        for round in 0..6 {
            if round % 2 == 0 {
                model.set_objective(objective(&mut maker));
                solver.model_mut().set_objective(model.objective().clone());
            }
            let guard = Var::new(VAR_COUNT - 1).lit(round != 3);
            let assumptions = &[guard, maker.lit(), maker.lit()][..maker.random.usize(..4)];
            let allowed: Vec<_> = all.iter().filter(|it| holds_all(it, assumptions)).collect();
            let (optimum, mut best) = (allowed.iter().map(|it| model.cost(it)).min(), None);
            for patience in 0.. {
                // Being stopped at any point does no harm.
                let polls = Cell::new(maker.random.i32(0..=patience));
                let stop = || polls.replace(polls.get() - 1) <= 0;
                let limits = Limits { work: maker.random.u64(..3000), stop: &stop };
                let step = linear.improve(&mut solver, assumptions, best, limits);
                assert!(step.lower_bound <= optimum.unwrap_or(i128::MAX), "seed {seed}");
                match step.answer {
                    Answer::Satisfied(found) => {
                        assert!(model.is_satisfied_by(&found) && holds_all(&found, assumptions));
                        assert!(
                            best.replace(model.cost(&found)).is_none_or(|old| Some(old) > best)
                        );
                    }
                    Answer::Refuted(_) => break,
                    Answer::Stopped => assert!(patience < 10_000, "seed {seed}"),
                }
            }
            assert_eq!(best, optimum, "seed {seed}");
            if let Some((_, tree)) = linear.search.as_ref().filter(|_| suits(&model)) {
                cut_count += check_cuts(tree, &allowed);
            }
            kept_count += linear.kept.len();
        }
    }
    assert!(cut_count > 1000 && kept_count > 1000, "{cut_count} {kept_count}");
}

#[test]
fn clauses_added_on_the_way_list_every_solution_below_a_cost() {
    for seed in 0..100 {
        let (mut maker, mut model) = start(seed, VAR_COUNT);
        add_tidy_graph(&mut maker, &mut model);
        model.set_objective(objective(&mut maker));
        let mut costs =
            Vec::from_iter(solutions(&model, VAR_COUNT).iter().map(|it| model.cost(it)));
        costs.sort_unstable();
        let below = costs.get(12).copied();
        costs.retain(|&cost| below.is_none_or(|below| cost < below));
        let (mut solver, mut linear) = (Solver::new(model.clone()), Linear::default());
        let mut listed = Vec::new();
        while let Answer::Satisfied(found) =
            linear.improve(&mut solver, &[], below, UNLIMITED).answer
        {
            listed.push(model.cost(&found));
            let others =
                (1..VAR_COUNT).map(Var::new).map(|var| var.lit(!found.holds(var.lit(true))));
            solver.model_mut().add_clause(Lit::TRUE, others);
        }
        listed.sort_unstable();
        assert_eq!(listed, costs, "seed {seed}");
    }
}

/// A square grid whose nodes have variables, and whose edges have variables that need their ends.
fn grid(side: u32, model: &mut Model) -> (Vec<Lit>, Vec<Edge>) {
    let nodes = Vec::from_iter((0..side * side).map(|_| model.new_lit()));
    let mut edges = Vec::new();
    for head in 0..side * side {
        let tails = [head.checked_sub(side), (head % side > 0).then(|| head - 1)];
        for tail in tails.into_iter().flatten() {
            let lit = model.new_lit();
            [tail, head].iter().for_each(|&end| model.add_clause(lit, [nodes[end as usize]]));
            edges.push(Edge { tail, head, lit });
        }
    }
    (nodes, edges)
}

/// The optimum, and the work that it took to prove.
fn descend(linear: &mut Linear, solver: &mut Solver, assumed: &[Lit]) -> (Option<i128>, u64) {
    let (mut best, before) = (None, linear.work());
    while let Answer::Satisfied(found) = linear.improve(solver, assumed, best, UNLIMITED).answer {
        best = Some(solver.model().cost(&found));
    }
    (best, linear.work() - before)
}

#[test]
fn the_cuts_of_a_reserve_outlast_its_retraction() {
    let (mut model, mut random) = (Model::default(), fastrand::Rng::with_seed(1));
    let ((nodes, edges), guard) = (grid(11, &mut model), model.new_lit());
    let terms = nodes.iter().map(|&node| (random.i128(1..10), node)).collect();
    model.set_objective(Objective { terms, offset: 0 });
    let terms = nodes.iter().map(|&node| ([0, 0, 1, 5, 9][random.usize(..5)], node)).collect();
    model.add_row(solver::Row { guard: Lit::TRUE, terms, least: Some(110), most: None });
    model.add_clause(Lit::TRUE, [nodes[60]]);
    model.add_graph(GraphConstraint { guard, nodes, edges, shape: Shape::Connected });
    let (mut solver, mut linear) = (Solver::new(model), Linear::default());
    let (optimum, first_work) = descend(&mut linear, &mut solver, &[guard]);
    let (scattered, _) = descend(&mut linear, &mut solver, &[!guard]);
    assert!(scattered < optimum && first_work < 8_000_000, "{first_work}");
    let mut first_cuts = |linear: &mut Linear| {
        linear.improve(&mut solver, &[guard], None, Limits { work: 0, ..UNLIMITED });
        linear.search.as_ref().unwrap().1.root_cuts.len()
    };
    assert!(first_cuts(&mut linear) > first_cuts(&mut Linear::default()) + 10);
    assert_eq!(descend(&mut linear, &mut solver, &[guard]).0, optimum);
}

#[test]
fn a_route_by_way_of_stops_within_a_budget_takes_little_work_at_any_scale() {
    for scale in [1, 10_i128.pow(12)] {
        let (mut model, mut random) = (Model::default(), fastrand::Rng::with_seed(1));
        let (nodes, mut edges) = grid(24, &mut model);
        let terms = edges.iter().map(|edge| (scale * random.i128(1..30) + 1, edge.lit)).collect();
        model.set_objective(Objective { terms, offset: 0 });
        let terms = edges.iter().map(|edge| (random.i128(1..10), edge.lit)).collect();
        model.add_row(solver::Row { guard: Lit::TRUE, terms, least: None, most: Some(300) });
        model.add_clause(Lit::TRUE, [nodes[45]]);
        model.add_clause(Lit::TRUE, [nodes[300], nodes[530]]);
        edges.push(Edge { tail: 575, head: 0, lit: Lit::TRUE });
        model.add_graph(GraphConstraint { guard: Lit::TRUE, nodes, edges, shape: Shape::Cycle });
        let (optimum, work) = descend(&mut Linear::default(), &mut Solver::new(model), &[]);
        assert!(optimum.is_some() && work < 40_000_000, "{work}");
    }
}
