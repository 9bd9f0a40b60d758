//! Answers, cores and learned clauses against enumeration, and the work on models too large for that.

use super::{Answer, Limits, Solver};
use crate::solver::testing::{Maker, UNLIMITED, holds_all, solutions, start};
use crate::solver::{Assignment, Edge, GraphConstraint, Lit, Model, Objective, Row, Shape, Var};

/// For an odd seed every jump is cut short, which these small models would never call for.
fn solver_for(model: &Model, seed: u64) -> Solver {
    let mut solver = Solver::new(model.clone());
    if seed % 2 == 1 {
        solver.engine.schedule.longest_jump = 0;
    }
    solver
}

/// Checks that no learned clause or fact loses a solution, and gives the number of clauses.
fn check_learned(solver: &Solver, solutions: &[Assignment]) -> usize {
    let trail = &solver.engine.trail;
    let facts = trail.lits()[..trail.end_of(0)].iter().map(|&fact| vec![fact]);
    for clause in solver.engine.clauses.learned().chain(facts) {
        let lost = solutions.iter().find(|solution| !clause.iter().any(|&lit| solution.holds(lit)));
        assert_eq!(lost, None, "{clause:?} in {:?}", solver.model());
    }
    solver.engine.clauses.learned_count()
}

fn check_answer(answer: &Answer, model: &Model, assumptions: &[Lit], solutions: &[Assignment]) {
    match answer {
        Answer::Satisfied(found) => {
            assert!(model.is_satisfied_by(found) && holds_all(found, assumptions))
        }
        Answer::Refuted(core) => {
            assert!(core.iter().all(|lit| assumptions.contains(lit)));
            assert!(
                !solutions.iter().any(|solution| holds_all(solution, core)),
                "{core:?} in {model:?}"
            );
        }
        Answer::Stopped => panic!("no limit was set"),
    }
}

#[test]
fn a_kept_solver_agrees_with_enumeration() {
    let mut learned = 0;
    for seed in 0..300 {
        let (mut maker, mut model) = start(seed, 10);
        let mut solver = solver_for(&model, seed);
        let mut left = solutions(&model, 10);
        while !left.is_empty() && model.clause_count() < 12 {
            // The solver may drop retired constraints from its model, so the test keeps its own.
            if maker.random.u8(..10) == 0 {
                let guard = maker.lit();
                solver.retire(guard);
                model.add_clause(Lit::TRUE, [!guard]);
            } else {
                Maker { random: maker.random.clone(), ..maker }.add_to(solver.model_mut());
                maker.add_to(&mut model);
            }
            left.retain(|solution| model.is_satisfied_by(solution));
            for _ in 0..6 {
                let assumptions: Vec<Lit> =
                    (0..maker.random.usize(..4)).map(|_| maker.lit()).collect();
                solver.shuffle(maker.random.u64(..));
                // Being stopped at any point does no harm.
                solver.solve(&assumptions, Limits { work: maker.random.u64(..200), ..UNLIMITED });
                check_answer(&solver.solve(&assumptions, UNLIMITED), &model, &assumptions, &left);
            }
            learned += check_learned(&solver, &left);
        }
    }
    assert!(learned > 1000, "{learned}");
}

#[test]
fn a_descent_ends_at_the_optimum_and_no_bound_passes_it() {
    for seed in 0..200 {
        let (mut maker, mut model) = start(seed, 10);
        (0..5).for_each(|_| maker.add_to(&mut model));
        let all = solutions(&model, 10);
        let mut solver = solver_for(&model, seed);
        for round in 0..4 {
            if round % 2 == 0 {
                model.set_objective(Objective {
                    terms: maker.terms(),
                    offset: maker.random.i128(-9..9),
                });
                solver.model_mut().set_objective(model.objective().clone());
            }
            let assumptions = [maker.lit()];
            let allowed = all.iter().filter(|solution| holds_all(solution, &assumptions));
            let (optimum, mut best) = (allowed.map(|solution| model.cost(solution)).min(), None);
            loop {
                let step = solver.improve(
                    &assumptions,
                    best,
                    Limits { work: maker.random.u64(..300), ..UNLIMITED },
                );
                assert!(step.lower_bound <= optimum.unwrap_or(i128::MAX), "seed {seed}");
                match step.answer {
                    Answer::Satisfied(found) => {
                        assert!(model.is_satisfied_by(&found) && holds_all(&found, &assumptions));
                        assert!(
                            best.replace(model.cost(&found)).is_none_or(|old| Some(old) > best)
                        );
                    }
                    Answer::Refuted(_) => break,
                    Answer::Stopped => {}
                }
            }
            assert_eq!(best, optimum, "seed {seed}");
            check_answer(&solver.solve(&assumptions, UNLIMITED), &model, &assumptions, &all);
        }
    }
}

/// The nodes and edges of a grid, with a variable for each node and, if `has_lines`, each edge.
fn grid(model: &mut Model, rows: u32, columns: u32, has_lines: bool) -> (Vec<Lit>, Vec<Edge>) {
    let nodes = (0..rows * columns).map(|_| model.new_lit()).collect();
    let across =
        (0..rows * columns).filter(|node| (node + 1) % columns > 0).map(|node| (node, node + 1));
    let down = (0..(rows - 1) * columns).map(|node| (node, node + columns));
    let edge = |(tail, head)| Edge {
        tail,
        head,
        lit: if has_lines { model.new_lit() } else { Lit::TRUE },
    };
    (nodes, across.chain(down).map(edge).collect())
}

/// Lists the solutions by blocking each, and checks what is learned on the way against the rest.
fn count(mut model: Model, seed: u64) -> usize {
    let guard = model.new_lit();
    let (mut solver, mut found) = (solver_for(&model, seed), Vec::new());
    while let Answer::Satisfied(solution) = solver.solve(&[guard], UNLIMITED) {
        assert!(model.is_satisfied_by(&solution));
        let vars = (1..guard.var().index()).map(Var::new);
        solver
            .model_mut()
            .add_clause(guard, vars.clone().map(|var| var.lit(!solution.holds(var.lit(true)))));
        found.push(Assignment::new(
            [true].into_iter().chain(vars.map(|var| solution.holds(var.lit(true)))).collect(),
        ));
    }
    check_learned(&solver, &found);
    found.len()
}

#[test]
fn the_counts_on_grids_are_the_known_ones() {
    let on_grid = |side, has_lines, shape: Shape, is_spanning: bool| {
        let mut model = Model::default();
        let (nodes, mut edges) = grid(&mut model, side, side, has_lines);
        nodes.iter().filter(|_| is_spanning).for_each(|&node| model.add_clause(Lit::TRUE, [node]));
        if matches!(shape, Shape::Reach { .. }) {
            edges.extend(edges.clone().iter().map(|&Edge { tail, head, lit }| Edge {
                tail: head,
                head: tail,
                lit,
            }));
        }
        model.add_graph(GraphConstraint { guard: Lit::TRUE, nodes, edges, shape });
        let total = count(model.clone(), 0);
        assert_eq!(count(model, 1), total);
        total
    };
    // The empty set counts as a cycle and as a region.
    assert_eq!(on_grid(4, true, Shape::Cycle, false), 213 + 1);
    assert_eq!(on_grid(6, true, Shape::Cycle, true), 1072);
    assert_eq!(on_grid(3, false, Shape::Connected, false), 218 + 1);
    assert_eq!(on_grid(3, true, Shape::Connected, true), 431);
    let all = Shape::Reach {
        roots: vec![(0, Lit::TRUE)],
        terminals: (0..9).map(|node| (node, Lit::TRUE)).collect(),
    };
    assert_eq!(on_grid(3, true, all, true), 431);
}

/// Regions, directed or not, whose weight is held between limits, under a guard or not.
#[test]
fn what_is_learned_under_a_budget_and_a_quota_loses_no_solution() {
    let mut learned = 0;
    for seed in 0..100 {
        let (mut maker, mut model) = start(seed, 14);
        let lits = Vec::from_iter((1..14).map(|var| Var::new(var).lit(true)));
        let node = |place| if maker.random.u8(..12) == 0 { maker.lit() } else { lits[place] };
        let (nodes, mut edges) =
            (Vec::from_iter((0..12).map(node)), grid(&mut Model::default(), 2, 6, false).1);
        let terms = nodes.iter().map(|&node| (maker.random.i128(1..4), node)).collect();
        let (guard, most) =
            (if seed % 3 == 0 { lits[12] } else { Lit::TRUE }, maker.random.i128(6..18));
        model.add_row(Row { guard, terms, least: Some(most - seed as i128 % 4), most: Some(most) });
        let mut shape = Shape::Connected;
        if seed % 5 == 0 {
            edges.extend(edges.clone().iter().map(|it| Edge {
                tail: it.head,
                head: it.tail,
                ..*it
            }));
            shape = Shape::Reach {
                roots: vec![(2, Lit::TRUE)],
                terminals: (0..).zip(nodes.clone()).collect(),
            };
        }
        model.add_graph(GraphConstraint { guard: Lit::TRUE, nodes, edges, shape });
        let (all, mut solver) = (solutions(&model, 14), solver_for(&model, seed / 4));
        for _ in 0..100 {
            let assumptions = [guard, !maker.lit(), maker.lit(), maker.lit()];
            let assumptions = &assumptions[..maker.random.usize(1..5)];
            solver.shuffle(maker.random.u64(..));
            check_answer(&solver.solve(assumptions, UNLIMITED), &model, assumptions, &all);
        }
        learned += check_learned(&solver, &all);
    }
    assert!(learned > 300, "{learned}");
}

#[test]
fn a_region_too_small_to_join_two_cells_is_refuted_without_search() {
    for (most, is_possible) in [(22, false), (23, true)] {
        let mut model = Model::default();
        let (nodes, edges) = grid(&mut model, 12, 12, false);
        let (corners, terms) =
            ([nodes[0], nodes[143]], nodes.iter().map(|&node| (1, node)).collect());
        model.add_row(Row { guard: Lit::TRUE, terms, least: None, most: Some(most) });
        model.add_graph(GraphConstraint {
            guard: Lit::TRUE,
            nodes,
            edges,
            shape: Shape::Connected,
        });
        let mut solver = Solver::new(model);
        assert_eq!(matches!(solver.solve(&corners, UNLIMITED), Answer::Satisfied(_)), is_possible);
        assert!(solver.conflicts() <= 1);
    }
}

/// Connected floor on a share of a grid, with no 2×2 block, that has two opposite corners.
fn level(side: u32, percent: i128) -> Model {
    let mut model = Model::default();
    let (nodes, edges) = grid(&mut model, side, side, false);
    let (side, cells) = (side as usize, nodes.len());
    for corner in (0..cells - side).filter(|cell| (cell + 1) % side > 0) {
        model.add_clause(Lit::TRUE, [0, 1, side, side + 1].map(|step| !nodes[corner + step]));
    }
    [0, cells - 1].into_iter().for_each(|exit| model.add_clause(Lit::TRUE, [nodes[exit]]));
    let [least, most] = [percent - 2, percent + 2].map(|share| Some(cells as i128 * share / 100));
    model.add_row(Row {
        guard: Lit::TRUE,
        terms: nodes.iter().map(|&node| (1, node)).collect(),
        least,
        most,
    });
    model.add_graph(GraphConstraint { guard: Lit::TRUE, nodes, edges, shape: Shape::Connected });
    model
}

#[test]
fn a_level_is_grown_with_little_work_for_each_cell() {
    for (side, percent) in [(20, 20), (40, 40), (80, 40), (50, 10), (50, 60)] {
        let mut solver = Solver::new(level(side, percent));
        let mut levels = Vec::new();
        for seed in 0..3 {
            let answer =
                solver.solve(&[], Limits { work: u64::from(side * side) * 2000, ..UNLIMITED });
            assert!(matches!(answer, Answer::Satisfied(_)), "{side} {percent} {seed}");
            assert!(!levels.contains(&answer));
            levels.push(answer);
            solver.shuffle(seed);
        }
    }
}

#[test]
fn rules_all_over_a_level_are_met_by_walking() {
    let side = 30;
    let (mut no_wide_wall, mut even) = (level(side as u32, 44), level(side as u32, 40));
    let cell = |row: usize, column: usize| Var::new(1 + row * side + column).lit(true);
    for (row, column) in (0..side - 2).flat_map(|row| (0..side - 2).map(move |it| (row, it))) {
        no_wide_wall.add_clause(Lit::TRUE, (0..9).map(|at| cell(row + at / 3, column + at % 3)));
    }
    for (line, is_row) in (0..side).flat_map(|line| [(line, true), (line, false)]) {
        let cells = (0..side).map(|at| (1, if is_row { cell(line, at) } else { cell(at, line) }));
        even.add_row(Row {
            guard: Lit::TRUE,
            terms: cells.collect(),
            least: Some(9),
            most: Some(15),
        });
    }
    for (model, seed) in
        [no_wide_wall, even].iter().flat_map(|it| (0..3).map(move |seed| (it, seed)))
    {
        let mut solver = Solver::new(model.clone());
        solver.shuffle(seed);
        // A walk goes on from one slice of work to the next.
        while solver.solve(&[], Limits { work: 20_000, ..UNLIMITED }) == Answer::Stopped {
            assert!(solver.work() < 20_000_000, "seed {seed}");
        }
    }
}

#[test]
fn a_grid_is_split_into_equal_regions() {
    let mut model = Model::default();
    let regions = Vec::from_iter((0..5).map(|_| grid(&mut model, 20, 20, false)));
    let count = |lits: Vec<Lit>, least, most| {
        let terms = lits.into_iter().map(|lit| (1, lit)).collect();
        Row { guard: Lit::TRUE, terms, least: Some(least), most: Some(most) }
    };
    (0..400)
        .for_each(|cell| model.add_row(count(regions.iter().map(|it| it.0[cell]).collect(), 1, 1)));
    for (nodes, edges) in regions {
        model.add_row(count(nodes.clone(), 77, 83));
        model.add_graph(GraphConstraint {
            guard: Lit::TRUE,
            nodes,
            edges,
            shape: Shape::Connected,
        });
    }
    let answer = Solver::new(model).solve(&[], Limits { work: 30_000_000, ..UNLIMITED });
    assert!(matches!(answer, Answer::Satisfied(_)));
}

/// One pigeon more than there are holes, under a guard. Resolution needs exponentially many steps.
fn pigeons(holes: usize) -> (Solver, Lit) {
    let mut model = Model::default();
    let guard = model.new_lit();
    let places: Vec<Vec<Lit>> =
        (0..=holes).map(|_| (0..holes).map(|_| model.new_lit()).collect()).collect();
    places.iter().for_each(|pigeon| model.add_clause(guard, pigeon.iter().copied()));
    for hole in 0..holes {
        let terms = places.iter().map(|pigeon| (1, pigeon[hole])).collect();
        model.add_row(Row { guard, terms, least: None, most: Some(1) });
    }
    (Solver::new(model), guard)
}

#[test]
fn learned_clauses_are_forgotten_and_a_retired_guard_frees_the_rest() {
    let (mut solver, guard) = pigeons(12);
    while solver.conflicts() < 15_000 {
        assert_eq!(solver.solve(&[guard], Limits { work: 100_000, ..UNLIMITED }), Answer::Stopped);
    }
    assert!(
        (1000..7000).contains(&solver.engine.clauses.learned_count()),
        "{}",
        solver.engine.clauses.learned_count()
    );
    solver.retire(guard);
    assert!(matches!(solver.solve(&[], UNLIMITED), Answer::Satisfied(_)));
    assert_eq!(
        (
            solver.engine.clauses.learned_count(),
            solver.engine.rows.size(),
            solver.model().rows().len()
        ),
        (0, 0, 0)
    );
}

#[test]
fn a_refutation_is_remembered() {
    let (mut solver, guard) = pigeons(6);
    assert_eq!(solver.solve(&[guard], UNLIMITED), Answer::Refuted(vec![guard]));
    assert!(matches!(solver.solve(&[], UNLIMITED), Answer::Satisfied(_)));
    let before = solver.conflicts();
    assert_eq!(solver.solve(&[guard], UNLIMITED), Answer::Refuted(vec![guard]));
    assert!(before > 100 && solver.conflicts() <= before + 1);
}

#[test]
fn a_stop_is_heeded_and_a_copy_takes_the_same_course() {
    fn is_shareable<T: Clone + Send + Sync>(solver: &T) -> T {
        solver.clone()
    }
    let (mut solver, guard) = pigeons(12);
    let mut copy = is_shareable(&solver);
    for solver in [&mut solver, &mut copy] {
        let polls = std::cell::Cell::new(0);
        let stop = || polls.replace(polls.get() + 1) == 10;
        assert_eq!(solver.solve(&[guard], Limits { work: u64::MAX, stop: &stop }), Answer::Stopped);
        assert!(solver.work() < 400_000);
    }
    assert_eq!((solver.work(), solver.conflicts()), (copy.work(), copy.conflicts()));
}
