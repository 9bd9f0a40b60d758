//! Every outcome is checked by its certificate: duals that prove as much as is claimed.

use fastrand::Rng;

use super::{Entry, Outcome, Simplex, retain_marked};

/// A dense copy of the program.
#[derive(Default)]
struct Program {
    /// Cost, lower bound and upper bound.
    columns: Vec<[f64; 3]>,
    rows: Vec<(f64, Vec<f64>, f64)>,
}

fn sparse(numbers: &[f64]) -> Vec<Entry> {
    (0..).zip(numbers.iter().copied()).filter(|entry| entry.1 != 0.0).collect()
}

fn numbers(len: usize, rng: &mut Rng) -> Vec<f64> {
    (0..len).map(|_| if rng.u8(..4) == 0 { rng.i8(-3..=3).into() } else { 0.0 }).collect()
}

impl Program {
    fn change(&mut self, simplex: &mut Simplex, rng: &mut Rng) {
        let (width, height) = (self.columns.len(), self.rows.len());
        match rng.u8(..20) {
            0..6 => {
                let (cost, entries) = (rng.i8(-9..=9).into(), numbers(height, rng));
                simplex.add_column(cost, 2.0, sparse(&entries));
                self.columns.push([cost, 0.0, 2.0]);
                self.rows.iter_mut().zip(entries).for_each(|(row, entry)| row.1.push(entry));
            }
            6..12 => {
                let (lower, entries) = (f64::from(rng.i8(-3..=0)), numbers(width, rng));
                let upper = f64::from(rng.i8(0..=3));
                simplex.add_row(lower, upper, sparse(&entries));
                self.rows.push((lower, entries, upper));
            }
            12..18 if width > 0 => {
                let (column, cost) = (rng.usize(..width), rng.i8(-9..=9).into());
                let lower = f64::from(rng.u8(..30) == 0);
                let upper = lower + f64::from(rng.u8(..3));
                simplex.set_cost(column, cost);
                simplex.set_bounds(column, lower, upper);
                self.columns[column] = [cost, lower, upper];
            }
            18 => simplex.set_basis(std::iter::repeat_with(|| rng.bool())),
            _ => {
                let [rows, columns] = [height, width]
                    .map(|len| (0..len).map(|_| rng.u8(..8) > 0).collect::<Vec<_>>());
                simplex.retain(&rows, &columns);
                retain_marked(&mut self.rows, &rows);
                retain_marked(&mut self.columns, &columns);
                self.rows.iter_mut().for_each(|row| retain_marked(&mut row.1, &columns));
            }
        }
    }

    fn proved_by(&self, duals: &[f64]) -> f64 {
        let rows = || self.rows.iter().zip(duals);
        let columns = self.columns.iter().enumerate().map(|(at, [cost, lower, upper])| {
            let reduced = cost - rows().map(|(row, dual)| row.1[at] * dual).sum::<f64>();
            (reduced * lower).min(reduced * upper)
        });
        columns.chain(rows().map(|(row, dual)| (row.0 * dual).min(row.2 * dual))).sum()
    }

    /// The cost of the simplex's solution, which has to be feasible.
    fn cost_of(&self, simplex: &Simplex) -> f64 {
        let values = || simplex.columns().iter().map(|column| column.value);
        for (lower, entries, upper) in &self.rows {
            let sum: f64 = entries.iter().zip(values()).map(|(entry, value)| entry * value).sum();
            assert!((lower - 1e-6..upper + 1e-6).contains(&sum));
        }
        let cost = |(&[cost, lower, upper], value): (&[f64; 3], f64)| {
            assert!((lower - 1e-6..upper + 1e-6).contains(&value));
            cost * value
        };
        self.columns.iter().zip(values()).map(cost).sum()
    }
}

#[test]
fn every_outcome_has_a_certificate_as_the_program_changes() {
    const LIMIT: f64 = 1e4;
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..60 {
        let (mut program, mut simplex) = (Program::default(), Simplex::default());
        let rng = &mut Rng::with_seed(seed);
        for _ in 0..80 {
            (0..rng.u8(1..8)).for_each(|_| program.change(&mut simplex, rng));
            if rng.u8(..4) == 0 {
                simplex.solve(LIMIT, &mut || rng.u8(..3) == 0);
            }
            let outcome = simplex.solve(LIMIT, &mut || false);
            let row = sparse(&numbers(program.columns.len(), rng));
            let estimate = simplex.probe(|s| s.add_row(1.0, 2.0, row), LIMIT, 5, &mut || false);
            let proved = program.proved_by(&simplex.duals(LIMIT));
            if outcome == Outcome::Optimal {
                assert!((program.cost_of(&simplex) - proved).abs() < 1e-5, "seed {seed}");
                assert!((simplex.objective() - proved).abs() < 1e-5, "seed {seed}");
                assert!(estimate > proved - 1e-5, "seed {seed}");
                optimal += 1;
            } else {
                assert!(outcome == Outcome::AboveLimit && proved > LIMIT, "seed {seed}");
                infeasible += 1;
            }
        }
    }
    assert!(optimal > 1000 && infeasible > 200, "{optimal} and {infeasible}");
}
