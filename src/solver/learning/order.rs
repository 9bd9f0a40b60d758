//! Which variable to decide next, and which way.
//!
//! Each conflict raises the *activity* of the variables that had a part in it, by more than the
//! conflict before did. The most active variable goes next, and gets the value that it had last.

use super::trail::Trail;
use crate::solver::{Lit, Var};

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Order {
    activities: Vec<f64>,
    increment: f64,
    phases: Vec<bool>,
    /// A binary heap that has at least the unassigned variables.
    heap: Vec<Var>,
    places: Vec<u32>,
}

impl Default for Order {
    fn default() -> Self {
        let (activities, phases, heap, places) = Default::default();
        Self { activities, increment: 1.0, phases, heap, places }
    }
}

impl Order {
    pub(super) fn grow(&mut self, var_count: usize) {
        let old_count = self.places.len();
        self.activities.resize(var_count, 0.0);
        self.phases.resize(var_count, false);
        self.places.resize(var_count, ABSENT);
        (old_count..var_count).for_each(|index| self.insert(Var::new(index)));
    }

    pub(super) fn prefer(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
    }

    pub(super) fn is_preferred(&self, lit: Lit) -> bool {
        self.phases[lit.var().index()] == lit.is_positive()
    }

    pub(super) fn shuffle(&mut self, random: &mut fastrand::Rng) {
        self.phases.fill_with(|| random.bool());
        self.activities.fill_with(|| random.f64());
        self.increment = 1.0;
        self.places.fill(ABSENT);
        std::mem::take(&mut self.heap).into_iter().for_each(|var| self.insert(var));
    }

    pub(super) fn activity(&self, var: Var) -> f64 {
        self.activities[var.index()]
    }

    pub(super) fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.increment;
        if self.places[var.index()] != ABSENT {
            self.sift_up(self.places[var.index()] as usize, var);
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment /= 0.95;
        if self.increment > 1e100 {
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1, var);
        }
    }

    /// The next decision, unless all is assigned.
    pub(super) fn next(&mut self, trail: &Trail) -> Option<Lit> {
        if trail.len() == trail.var_count() {
            return None;
        }
        while !trail.is_unassigned(self.heap[0].lit(true)) {
            self.places[self.heap.swap_remove(0).index()] = ABSENT;
            self.sift_down(self.heap[0]);
        }
        Some(self.heap[0].lit(self.phases[self.heap[0].index()]))
    }

    /// Ties go to the older variable, since neighbours in a model tend to be made together.
    #[inline]
    fn precedes(&self, var: Var, other: Var) -> bool {
        let (activity, other_activity) = (self.activity(var), self.activity(other));
        activity > other_activity || activity == other_activity && var < other
    }

    #[inline]
    fn put(&mut self, place: usize, var: Var) {
        self.heap[place] = var;
        self.places[var.index()] = place as u32;
    }

    fn sift_up(&mut self, mut place: usize, var: Var) {
        while place > 0 && self.precedes(var, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, var);
    }

    fn sift_down(&mut self, var: Var) {
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let is_right =
                self.heap.get(2 * place + 2).is_some_and(|&right| self.precedes(right, left));
            let child = 2 * place + 1 + usize::from(is_right);
            if !self.precedes(self.heap[child], var) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, var);
    }
}
