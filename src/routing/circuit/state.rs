//! The variables and basis of the simplex method, and its choice of pivots.

use std::ops::{Index, IndexMut};

use super::inverse::Inverse;

const PRIMAL_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Id {
    Column(usize),
    Slack(usize),
}

/// A column or a slack.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) value: f64,
    /// For a slack, this is the dual value of its row.
    pub(super) reduced_cost: f64,
    pub(super) basic: bool,
}

impl Variable {
    /// How far the value is above its upper bound, or (negative) below its lower one.
    pub(super) fn excess(&self) -> f64 {
        (self.value - self.upper).max(0.0) + (self.value - self.lower).min(0.0)
    }

    /// The sign of the moves open to a variable outside the basis.
    pub(super) fn freedom(&self) -> f64 {
        if self.value == self.lower { 1.0 } else { -1.0 }
    }

    pub(super) fn can_enter(&self) -> bool {
        !self.basic && self.lower < self.upper
    }
}

/// Everything that a pivot changes.
#[derive(Default)]
pub(super) struct State {
    pub(super) columns: Vec<Variable>,
    pub(super) slacks: Vec<Variable>,
    pub(super) basis: Vec<Id>,
    pub(super) inverse: Inverse,
    pub(super) objective: f64,
    pub(super) pivots_since_inversion: usize,
    /// The place in the basis of a variable that nothing can bring within its bounds.
    pub(super) stuck: Option<usize>,
}

impl State {
    pub(super) fn leaving_place(&self) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        for (place, &id) in self.basis.iter().enumerate() {
            let excess = self[id].excess();
            if excess.abs() > PRIMAL_TOLERANCE {
                let slope = excess * excess / self.inverse.norm(place);
                if slope > steepest {
                    (best, steepest) = (Some(place), slope);
                }
            }
        }
        best
    }

    /// Of the variables whose reduced costs reach zero about first, the one with the largest rate.
    pub(super) fn entering(
        &self,
        place: usize,
        rates: &[(Id, f64)],
        tolerance: f64,
    ) -> Option<(Id, f64)> {
        let sign = self[self.basis[place]].excess().signum();
        let mut longest = f64::INFINITY;
        let mut near = Vec::with_capacity(32);
        for &(id, rate) in rates {
            let variable = &self[id];
            let speed = rate * sign * variable.freedom();
            let room = (variable.reduced_cost * variable.freedom()).max(0.0);
            if (speed > SMALLEST_PIVOT) & (room <= longest * speed) && variable.can_enter() {
                longest = longest.min((room + tolerance) / speed);
                near.push((id, rate, room / speed));
            }
        }
        let within = near.into_iter().filter(|&(_, _, step)| step <= longest);
        within.map(|(id, rate, _)| (id, rate)).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    pub(super) fn dual_tolerance(&self) -> f64 {
        let duals = self.slacks.iter().map(|slack| slack.reduced_cost.abs());
        1e-8 + 1e-14 * duals.fold(0.0, f64::max)
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.columns.clone_from(&other.columns);
        self.slacks.clone_from(&other.slacks);
        self.basis.clone_from(&other.basis);
        self.inverse.copy_from(&other.inverse);
        self.objective = other.objective;
        self.pivots_since_inversion = other.pivots_since_inversion;
        self.stuck = other.stuck;
    }
}

impl Index<Id> for State {
    type Output = Variable;

    fn index(&self, id: Id) -> &Variable {
        match id {
            Id::Column(column) => &self.columns[column],
            Id::Slack(row) => &self.slacks[row],
        }
    }
}

impl IndexMut<Id> for State {
    fn index_mut(&mut self, id: Id) -> &mut Variable {
        match id {
            Id::Column(column) => &mut self.columns[column],
            Id::Slack(row) => &mut self.slacks[row],
        }
    }
}
