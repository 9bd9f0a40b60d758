//! Integer and set variables as literals.
//!
//! | variable | literals |
//! |---|---|
//! | an element of a set, or an integer with two values | one |
//! | an integer with up to [`MOST_LISTED`] values | one for each value, and for each lower bound if needed |
//! | one that is defined as a sum, or is wide and given by an equation | none of its own |
//! | any other | the bits of its distance from its least value |

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::encoding::{Encoder, Guard, Refusal};
use super::sums::LinearSum;
use crate::graph::Sum;
use crate::kernel::{
    Allowed, Domains, Fact, IntDomain, IntVar, LinearRow, Presence, SetVar, Statement, Term,
    Variable,
};
use crate::search::outline::Entry;
use crate::search::sorted;
use crate::solver::{Assignment, Lit};

pub(super) const MOST_LISTED: u128 = 1024;

#[derive(Clone)]
pub(super) enum Integer {
    /// The second value if the literal is true, and otherwise the first.
    Either(i64, i64, Lit),
    /// The values in order, each with the literal that says that it is the one.
    Listed(Arc<[(i64, Lit)]>),
    Sum(Arc<LinearSum>),
}

/// The literals of the variables.
#[derive(Clone, Default)]
pub(super) struct Dictionary {
    ints: FxHashMap<IntVar, Integer>,
    elements: FxHashMap<(SetVar, u32), Lit>,
}

impl Dictionary {
    /// Each integer variable with its value. Some may be gone from the store.
    pub(super) fn ints(&self, values: &Assignment) -> impl Iterator<Item = (IntVar, i64)> {
        let value = |integer: &Integer| match integer {
            &Integer::Either(low, high, lit) => Some(if values.holds(lit) { high } else { low }),
            Integer::Listed(listed) => listed.iter().find(|it| values.holds(it.1)).map(|it| it.0),
            Integer::Sum(sum) => (sum.constant + values.sum(&sum.terms)).try_into().ok(),
        };
        self.ints.iter().filter_map(move |(&int, integer)| Some((int, value(integer)?)))
    }

    /// Each element of a set variable, and whether the set holds it. Likewise.
    pub(super) fn elements(
        &self,
        values: &Assignment,
    ) -> impl Iterator<Item = (SetVar, u32, bool)> {
        self.elements.iter().map(|(&(set, element), &lit)| (set, element, values.holds(lit)))
    }

    /// The facts that give the variables of `domains` their values.
    pub(super) fn facts(&self, values: &Assignment, domains: &Domains) -> Vec<Fact> {
        let bounds = |(int, value)| [Fact::at_least(int, value), Fact::at_most(int, value)];
        let elements = self.elements(values).map(|(set, element, is_in)| {
            if is_in { Fact::Contains(set, element) } else { Fact::Lacks(set, element) }
        });
        let facts = self.ints(values).flat_map(bounds).chain(elements);
        sorted(facts.filter(|&fact| domains.check(fact).is_ok()))
    }
}

/// A new constraint, with its guard if that has been touched.
type Pending<'a> = (&'a Entry, Option<Box<Guard>>);

impl Encoder<'_> {
    /// Lets the variables that are only other names for something share its literals.
    pub(super) fn substitute(
        &mut self,
        new: &mut [Pending<'_>],
        objective: Option<IntVar>,
    ) -> Result<(), Refusal> {
        let mut equations = Vec::new();
        for (place, &mut (item, _)) in new.iter_mut().enumerate() {
            for statement in item.meaning.statements.iter() {
                match statement {
                    Statement::Equivalent(pair) if item.handle.is_none() || !self.to.is_kept => {
                        self.unify(pair[0], pair[1])?
                    }
                    Statement::Defines(..) => equations.push((place, statement)),
                    Statement::Linear(row) if row.allowed.value().is_some() => {
                        equations.push((place, statement))
                    }
                    _ => {}
                }
            }
            self.poll()?;
        }
        // An equation can give a variable only once its other wide variables have been given.
        equations.sort_by_key(|(_, statement)| matches!(statement, Statement::Linear(_)));
        loop {
            let mut waiting = Vec::new();
            for &(place, statement) in &equations {
                self.guard = new[place].1.take().map_or_else(Guard::default, |guard| *guard);
                let has_to_wait = match statement {
                    Statement::Defines(int, terms) => {
                        self.define(*int, terms, 0).map(|()| false)?
                    }
                    Statement::Linear(row) => self.solve_for_one(row, objective)?,
                    _ => false,
                };
                waiting.extend(has_to_wait.then_some((place, statement)));
                new[place].1 =
                    self.guard.is_permanent.then(|| std::mem::take(&mut self.guard).into());
                self.poll()?;
            }
            if waiting.len() * 8 >= equations.len() * 7 {
                return Ok(());
            }
            equations = waiting;
        }
    }

    /// Gives two equivalent facts one literal, if one of them has none yet.
    fn unify(&mut self, one: Fact, other: Fact) -> Result<(), Refusal> {
        let is_open =
            |fact| self.to.is_kept || !(self.domains.holds(fact) || self.domains.contradicts(fact));
        let Dictionary { ints, elements } = &self.to.dictionary;
        match (one, other) {
            (Fact::Excludes(int, 0, 0), _) if !ints.contains_key(&int) && is_open(one) => {
                let truth = Integer::Either(0, 1, self.literal(other)?);
                self.to.dictionary.ints.insert(int, truth);
            }
            (_, Fact::Contains(set, element))
                if !elements.contains_key(&(set, element))
                    && is_open(other)
                    && !self.to.is_kept =>
            {
                let lit = self.literal(one)?;
                self.to.dictionary.elements.insert((set, element), lit);
            }
            _ => {}
        }
        Ok(())
    }

    /// Replaces the one wide variable of an equation by the rest. Says whether it has several.
    fn solve_for_one(
        &mut self,
        row: &LinearRow,
        objective: Option<IntVar>,
    ) -> Result<bool, Refusal> {
        let is_wanted = |&(_, term): &(Sum, Term)| {
            let Term::Int(int) = term else { return false };
            let is_wide =
                |it: &IntDomain| it.size() > if objective == Some(int) { 2 } else { MOST_LISTED };
            !self.to.dictionary.ints.contains_key(&int) && self.domains.int(int).is_ok_and(is_wide)
        };
        let (wanted, rest): (Vec<_>, Vec<_>) = row.terms.iter().copied().partition(is_wanted);
        if let ([(sign @ (1 | -1), Term::Int(int))], None) = (&wanted[..], row.condition)
            && let Some(constant) = row.allowed.value().and_then(|it| it.checked_mul(*sign))
        {
            let rest: Vec<_> = rest.into_iter().map(|(it, term)| (-it * sign, term)).collect();
            self.define(*int, &rest, constant)?;
            self.guard.is_permanent = true;
        }
        Ok(wanted.len() > 1)
    }

    fn define(&mut self, int: IntVar, terms: &[(Sum, Term)], constant: Sum) -> Result<(), Refusal> {
        let is_new = !self.to.dictionary.ints.contains_key(&int);
        let Some(declared) = self.domains.declared(int).filter(|_| is_new) else { return Ok(()) };
        let sum = self.sum(terms, constant)?;
        let allowed = Allowed::Between(Some(declared.min().into()), Some(declared.max().into()));
        let is_restricted = self.row(Lit::TRUE, sum.clone(), allowed);
        self.guard.is_permanent |= is_restricted || !self.guard.columns.is_empty();
        self.to.dictionary.ints.insert(int, Integer::Sum(sum.into()));
        self.to.defined.insert(int);
        Ok(())
    }

    /// Makes sure that the variables have literals, and gives enough of them to tell their values.
    pub(super) fn declare(&mut self, variables: &[Variable]) -> Result<Vec<Lit>, Refusal> {
        let mut lits = Vec::with_capacity(variables.len());
        for &variable in variables {
            match variable {
                Variable::Int(int) => match self.integer(int)? {
                    Integer::Either(.., lit) => lits.push(lit),
                    Integer::Listed(values) => lits.extend(values.iter().map(|it| it.1)),
                    Integer::Sum(sum) => lits.extend(sum.terms.iter().map(|it| it.1)),
                },
                Variable::Set(set) => lits.extend(self.members(set)),
            }
            self.poll()?;
        }
        Ok(lits)
    }

    /// A literal for each element that the set could hold.
    pub(super) fn members(&mut self, set: SetVar) -> Vec<Lit> {
        let universe = self.domains.universe(set);
        universe.iter().map(|element| self.element(set, element as u32)).collect()
    }

    /// A new literal, or a constant if what it stands for is decided for good.
    pub(super) fn lit_for(&mut self, presence: Presence) -> Lit {
        match presence {
            Presence::In if !self.to.is_kept => Lit::TRUE,
            Presence::Out if !self.to.is_kept => Lit::FALSE,
            _ => self.to.new_lit(),
        }
    }

    pub(super) fn element(&mut self, set: SetVar, element: u32) -> Lit {
        if let Some(&lit) = self.to.dictionary.elements.get(&(set, element)) {
            return lit;
        }
        let presence = self.domains.set(set).map_or(Presence::Out, |it| it.element(element));
        let is_foreign = self.to.is_kept
            && presence == Presence::Out
            && !self.domains.universe(set).contains(element as usize);
        let lit = if is_foreign { Lit::FALSE } else { self.lit_for(presence) };
        self.to.dictionary.elements.insert((set, element), lit);
        lit
    }

    pub(super) fn integer(&mut self, int: IntVar) -> Result<Integer, Refusal> {
        match self.to.dictionary.ints.get(&int) {
            Some(integer) => Ok(integer.clone()),
            None => self.new_integer(int),
        }
    }

    fn new_integer(&mut self, int: IntVar) -> Result<Integer, Refusal> {
        let present = self.domains.int(int).map_err(|_| Refusal)?;
        let is_small = |domain: &&IntDomain| domain.size() <= MOST_LISTED;
        let declared =
            self.to.is_kept.then(|| self.domains.declared(int)).flatten().filter(is_small);
        let (domain, (low, high)) = declared
            .map_or((present, (present.min(), present.max())), |it| (it, (it.min(), it.max())));
        let integer = match domain.size() {
            1 => Integer::Either(low, low, Lit::FALSE),
            2 => Integer::Either(low, high, self.to.new_lit()),
            ..=MOST_LISTED => {
                let values: Arc<[_]> = domain.values().map(|it| (it, self.to.new_lit())).collect();
                let count = LinearSum::count(values.iter().map(|it| it.1));
                self.row(Lit::TRUE, count, Allowed::exactly(1));
                Integer::Listed(values)
            }
            _ => {
                let bits = 0..=high.abs_diff(low).ilog2();
                let terms = bits.map(|bit| (1 << bit, self.to.new_lit())).collect();
                let sum = LinearSum { terms, constant: low.into() };
                self.row(Lit::TRUE, sum.clone(), Allowed::Between(None, Some(high.into())));
                self.to.has_binary = true;
                Integer::Sum(sum.into())
            }
        };
        if self.to.is_kept && declared.is_none() {
            let hull = IntDomain::new(low..=high).filter(|_| !is_small(&domain));
            self.to.windows.push((int, hull.unwrap_or_else(|| domain.clone())));
        }
        self.to.dictionary.ints.insert(int, integer.clone());
        Ok(integer)
    }

    /// The literal that is true exactly when `fact` holds.
    pub(super) fn literal(&mut self, fact: Fact) -> Result<Lit, Refusal> {
        Ok(match fact {
            Fact::NodeIn(node) => self.items().nodes[node.index()],
            Fact::EdgeIn(edge) => self.items().edges[edge.index()],
            Fact::Contains(set, element) => self.element(set, element),
            Fact::Excludes(int, low, high) => self.excludes(int, low, high)?,
            _ => !self.literal(fact.opposite().ok_or(Refusal)?)?,
        })
    }

    fn excludes(&mut self, int: IntVar, low: i64, high: i64) -> Result<Lit, Refusal> {
        let (below, above) = match self.integer(int)? {
            _ if low > high => return Ok(Lit::TRUE),
            Integer::Either(if_false, if_true, lit) => {
                return Ok(match [if_false, if_true].map(|value| (low..=high).contains(&value)) {
                    [true, true] => Lit::FALSE,
                    [true, false] => lit,
                    [false, true] => !lit,
                    [false, false] => Lit::TRUE,
                });
            }
            Integer::Listed(values) => {
                let first = values.partition_point(|it| it.0 < low);
                match values.partition_point(|it| it.0 <= high) {
                    end if end == first => return Ok(Lit::TRUE),
                    end if end == first + 1 => return Ok(!values[first].1),
                    end => {
                        let ladder = self.ladder(int, &values);
                        (!ladder[first], ladder[end])
                    }
                }
            }
            Integer::Sum(sum) => {
                let at_least_low = self.threshold(int, &sum, low.into());
                (!at_least_low, self.threshold(int, &sum, Sum::from(high) + 1))
            }
        };
        Ok(self.or(below, above))
    }

    /// For each value, that the variable is at least that; and one false literal more.
    pub(super) fn ladder(&mut self, int: IntVar, values: &[(i64, Lit)]) -> Arc<[Lit]> {
        if let Some(ladder) = self.to.ladders.get(&int) {
            return ladder.clone();
        }
        let rungs = values[1..].iter().map(|_| self.to.new_lit());
        let ladder: Arc<[_]> = [Lit::TRUE].into_iter().chain(rungs).chain([Lit::FALSE]).collect();
        for (&(_, is), rungs) in values.iter().zip(ladder.windows(2)) {
            self.to.add_clause(rungs[1], [rungs[0]]);
            self.to.add_clause(is, [rungs[0]]);
            self.to.add_clause(is, [!rungs[1]]);
            self.to.add_clause(rungs[0], [is, rungs[1]]);
        }
        self.to.ladders.insert(int, ladder.clone());
        ladder
    }

    /// That the variable, which is `sum`, is at least `value`.
    fn threshold(&mut self, int: IntVar, sum: &LinearSum, value: Sum) -> Lit {
        if let Some(&lit) = self.to.thresholds.get(&(int, value)) {
            return lit;
        }
        let lit = match sum.range() {
            (least, _) if value <= least => Lit::TRUE,
            (_, most) if value > most => Lit::FALSE,
            _ => self.to.new_lit(),
        };
        self.row(lit, sum.clone(), Allowed::Between(Some(value), None));
        self.row(!lit, sum.clone(), Allowed::Between(None, Some(value - 1)));
        self.to.thresholds.insert((int, value), lit);
        lit
    }

    /// Each value of the variable, with the literal that says that it is the one.
    pub(super) fn values(&mut self, int: IntVar) -> Result<Arc<[(i64, Lit)]>, Refusal> {
        Ok(match self.integer(int)? {
            Integer::Either(low, high, _) if low == high => [(low, Lit::TRUE)].into(),
            Integer::Either(low, high, lit) => [(low, !lit), (high, lit)].into(),
            Integer::Listed(values) => values,
            Integer::Sum(sum) => {
                let (least, most) = sum.range();
                if least.abs_diff(most) >= MOST_LISTED {
                    return Err(Refusal);
                }
                let values = (least..=most).filter_map(|value| i64::try_from(value).ok());
                let is = |value| Ok((value, !self.excludes(int, value, value)?));
                values.map(is).collect::<Result<_, _>>()?
            }
        })
    }
}
