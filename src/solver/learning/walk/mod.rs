//! Local search, for loose models with rules all over a large graph.
//!
//! Learning is slow on those: a count that fails at the end blames half of the decisions. The walk
//! keeps a full assignment in which every [region](region) is connected, and mends one violated
//! clause or row at a time. One that cannot be mended without a loss gains *priority* until it can
//! (Morris's breakout method). The result only guides decisions, so nothing here has to be exact.

mod region;

use fastrand::Rng;

use self::region::Regions;
use super::engine::Engine;
use super::trail::Trail;
use crate::solver::{Lit, Term, Var};

/// How many ways of mending a clause or row are compared.
const TRIES: usize = 6;

/// How many of a hundred moves are made in spite of a loss.
const NOISE: u8 = 3;

/// A clause or a row, in units of its mean weight.
#[derive(Clone, Debug)]
struct Rule {
    lits: std::ops::Range<usize>,
    /// How much weight it lacks. It is violated while that is above [`TOLERANCE`].
    lack: f64,
    priority: f64,
    is_listed: bool,
}

const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(super) struct Walk {
    /// For each variable, its literal that is true.
    values: Vec<Lit>,
    rules: Vec<Rule>,
    lits: Vec<Lit>,
    /// For each literal, the rules that it counts for, with its weight there.
    uses: Vec<Vec<(u32, f64)>>,
    /// The violated rules, and some that no longer are.
    listed: Vec<u32>,
    violated: usize,
    regions: Regions,
    random: Rng,
    work: u64,
    /// The fewest rules that have been violated, and the work by then.
    record: (usize, u64),
    patience: u64,
}

impl Walk {
    /// Starts from what is assigned, and else from random values. It will give up once it
    /// has done `patience` work without a new record.
    pub(super) fn new(engine: &Engine, seed: u64, patience: u64) -> Self {
        let (trail, mut random) = (&engine.trail, Rng::with_seed(seed));
        let value = |index| {
            let lit = Var::new(index).lit(random.bool());
            if trail.is_false(lit) { !lit } else { lit }
        };
        let mut values = Vec::from_iter((0..trail.var_count()).map(value));
        let regions = Regions::new(engine.graphs.regions(trail), trail, &mut values, &mut random);
        let mut walk = Self {
            uses: vec![Vec::new(); 2 * values.len()],
            values,
            rules: Vec::new(),
            lits: Vec::new(),
            listed: Vec::new(),
            violated: 0,
            regions,
            random,
            work: 0,
            record: (usize::MAX, 0),
            patience,
        };
        let mut terms = Vec::new();
        for clause in engine.clauses.given() {
            terms.clear();
            terms.extend(clause.map(|lit| (1, lit)));
            walk.add_rule(&terms, 1, trail);
        }
        engine.rows.all().for_each(|row| walk.add_rule(&row.terms, row.degree, trail));
        walk
    }

    fn add_rule(&mut self, terms: &[Term], degree: i128, trail: &Trail) {
        let given: i128 =
            terms.iter().filter(|term| trail.is_true(term.1)).map(|term| term.0).sum();
        let free = || terms.iter().filter(|term| trail.is_unassigned(term.1));
        if given >= degree || free().next().is_none() {
            return;
        }
        let unit = free().map(|term| term.0 as f64).sum::<f64>() / free().count() as f64;
        let (index, start) = (self.rules.len() as u32, self.lits.len());
        let mut lack = (degree - given) as f64 / unit;
        for &(weight, lit) in free() {
            let weight = weight as f64 / unit;
            self.lits.push(lit);
            self.uses[lit.index()].push((index, weight));
            lack -= if self.holds(lit) { weight } else { 0.0 };
        }
        let is_listed = lack > TOLERANCE;
        self.listed.extend(is_listed.then_some(index));
        self.violated += usize::from(is_listed);
        self.rules.push(Rule { lits: start..self.lits.len(), lack, priority: 1.0, is_listed });
    }

    fn holds(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == lit
    }

    /// The true literals, once they violate no rule.
    pub(super) fn solution(&self) -> Option<&[Lit]> {
        (self.violated == 0).then_some(&self.values)
    }

    pub(super) fn is_over(&self) -> bool {
        self.violated == 0 || self.work > self.record.1 + self.patience
    }

    /// Tries to mend one rule, and gives the work that it took.
    pub(super) fn step(&mut self) -> u64 {
        let before = self.work;
        let place = self.random.usize(..self.listed.len());
        let index = self.listed[place] as usize;
        if self.rules[index].lack <= TOLERANCE {
            self.rules[index].is_listed = false;
            self.listed.swap_remove(place);
            return 1;
        }
        let (lits, first) = (self.rules[index].lits.clone(), self.random.usize(..));
        let (mut best, mut flips, mut tries) = ((f64::NEG_INFINITY, Vec::new()), Vec::new(), 0);
        for turn in 0..lits.len().min(16 * TRIES) {
            let is_short = lits.len() <= 16 * TRIES;
            let offset = if is_short { first % lits.len() + turn } else { self.random.usize(..) };
            let lit = self.lits[lits.start + offset % lits.len()];
            self.work += 2;
            if self.holds(lit) || !self.regions.plan(lit, &mut flips, &mut self.work) {
                continue;
            }
            let gain: f64 = flips.iter().map(|&lit| self.flip(lit)).sum();
            flips.iter().for_each(|&lit| _ = self.flip(!lit));
            if gain > best.0 {
                best.0 = gain;
                std::mem::swap(&mut best.1, &mut flips);
            }
            tries += 1;
            if tries == TRIES {
                break;
            }
        }
        if best.0 >= 0.0 || self.random.u8(..100) < NOISE {
            for &lit in &best.1 {
                self.flip(lit);
                self.regions.set(lit);
            }
        }
        if best.0 <= 0.0 && tries > 0 {
            self.rules[index].priority += 1.0;
        }
        if self.violated < self.record.0 {
            self.record = (self.violated, self.work);
        }
        self.work - before
    }

    /// Makes a false literal true. Gives the gain in what the rules lack, by their priorities.
    fn flip(&mut self, lit: Lit) -> f64 {
        self.values[lit.var().index()] = lit;
        let mut gain = 0.0;
        for (lit, sign) in [(lit, -1.0), (!lit, 1.0)] {
            self.work += 2 + self.uses[lit.index()].len() as u64;
            for &(index, weight) in &self.uses[lit.index()] {
                let rule = &mut self.rules[index as usize];
                let before = rule.lack;
                rule.lack += sign * weight;
                gain += rule.priority * (before.max(0.0) - rule.lack.max(0.0));
                self.violated += usize::from(rule.lack > TOLERANCE);
                self.violated -= usize::from(before > TOLERANCE);
                if rule.lack > TOLERANCE && !std::mem::replace(&mut rule.is_listed, true) {
                    self.listed.push(index);
                }
            }
        }
        gain
    }
}
