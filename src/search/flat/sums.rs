//! Statements about numbers, as clauses and linear rows.

use std::collections::BTreeMap;

use super::encoding::{Encoder, Refusal};
use super::variables::{Integer, MOST_LISTED};
use crate::graph::{Column, Item, Sum};
use crate::kernel::{Allowed, Domains, Fact, IntDomain, IntVar, LinearRow, Statement, Term};
use crate::solver::{Lit, Row};

/// The solvers add up the coefficients of a row, and need room to do so.
const LARGEST_SUM: u128 = 1 << 124;

/// The most clauses that may go into spelling out comparisons value by value.
const MOST_SPELLED_OUT: u128 = 500_000;

/// `constant + sum of terms`. The sizes of its numbers add up to less than [`LARGEST_SUM`].
#[derive(Clone, Default)]
pub(super) struct LinearSum {
    pub(super) terms: Vec<(Sum, Lit)>,
    pub(super) constant: Sum,
}

impl LinearSum {
    /// How many of the literals are true.
    pub(super) fn count(lits: impl IntoIterator<Item = Lit>) -> Self {
        Self::default().plus(1, lits)
    }

    pub(super) fn plus(mut self, sign: i8, lits: impl IntoIterator<Item = Lit>) -> Self {
        self.terms.extend(lits.into_iter().map(|lit| (sign.into(), lit)));
        self
    }

    /// The least and the most that it can be.
    pub(super) fn range(&self) -> (Sum, Sum) {
        self.terms.iter().fold((self.constant, self.constant), |(least, most), &(factor, _)| {
            (least + factor.min(0), most + factor.max(0))
        })
    }

    /// The same sum with each variable once, and none that is constant.
    fn simplified(mut self) -> Self {
        for (factor, lit) in self.terms.iter_mut().filter(|(_, lit)| !lit.is_positive()) {
            self.constant += *factor;
            (*factor, *lit) = (-*factor, !*lit);
        }
        self.terms.sort_unstable_by_key(|&(_, lit)| lit);
        self.terms.dedup_by(|later, first| {
            first.0 += if later.1 == first.1 { later.0 } else { 0 };
            later.1 == first.1
        });
        self.constant += self.terms.first().filter(|it| it.1 == Lit::TRUE).map_or(0, |it| it.0);
        self.terms.retain(|&(factor, lit)| factor != 0 && lit != Lit::TRUE);
        self
    }
}

/// The terms of a row that says that a sum of two variables is some value, or is not.
fn comparison_of_two(row: &LinearRow) -> Option<[(Sum, IntVar); 2]> {
    let [(a, Term::Int(x)), (b, Term::Int(y))] = row.terms[..] else { return None };
    let is_about_one_value =
        row.allowed.value().is_some() || matches!(row.allowed, Allowed::AllBut(_));
    (a != 0 && b != 0 && is_about_one_value).then_some([(a, x), (b, y)])
}

/// Refuses statements that would take too many clauses, before any is written.
pub(super) fn check_size<'a>(
    statements: impl Iterator<Item = &'a Statement>,
    domains: &Domains,
) -> Result<(), Refusal> {
    let listed = |int| {
        domains.int(int).map(IntDomain::size).ok().filter(|it| (3..=MOST_LISTED).contains(it))
    };
    let clauses = |statement: &Statement| {
        let Statement::Linear(row) = statement else { return None };
        let [(_, x), (_, y)] = comparison_of_two(row)?;
        Some(listed(x)? + listed(y)? * u128::from(row.allowed.value().is_some()))
    };
    if statements.filter_map(clauses).sum::<u128>() > MOST_SPELLED_OUT {
        Err(Refusal)
    } else {
        Ok(())
    }
}

impl Encoder<'_> {
    pub(super) fn sum(
        &mut self,
        terms: &[(Sum, Term)],
        constant: Sum,
    ) -> Result<LinearSum, Refusal> {
        let mut all = Vec::with_capacity(2 * terms.len() + 1);
        all.push((constant, Lit::TRUE));
        for &(factor, term) in terms {
            let first = all.len();
            self.spell_out(term, &mut all)?;
            for (own, _) in &mut all[first..] {
                *own = own.checked_mul(factor).ok_or(Refusal)?;
            }
        }
        let size = all.iter().fold(0, |size: u128, it| size.saturating_add(it.0.unsigned_abs()));
        if size >= LARGEST_SUM {
            return Err(Refusal);
        }
        Ok(LinearSum { terms: all, constant: 0 }.simplified())
    }

    fn spell_out(&mut self, term: Term, terms: &mut Vec<(Sum, Lit)>) -> Result<(), Refusal> {
        let step = |low: i64, high: i64| Sum::from(high) - Sum::from(low);
        match term {
            Term::Fact(fact) => terms.push((1, self.literal(fact)?)),
            Term::Size(set) => terms.extend(self.members(set).into_iter().map(|lit| (1, lit))),
            Term::Total(column) => {
                self.guard.columns.push(column);
                for (item, value) in self.domains.graph().known_values(column).nonzero() {
                    terms.push(match item {
                        Item::Node(node) => (value, self.items().nodes[node.index()]),
                        Item::Edge(edge) => (value, self.items().edges[edge.index()]),
                    });
                }
            }
            Term::Int(int) => match self.integer(int)? {
                Integer::Either(low, high, lit) => {
                    terms.extend((low != 0).then_some((low.into(), Lit::TRUE)));
                    terms.push((step(low, high), lit));
                }
                Integer::Listed(values) => {
                    let steps = values.windows(2).map(|pair| step(pair[0].0, pair[1].0));
                    let steps = [values[0].0.into()].into_iter().chain(steps);
                    terms.extend(steps.zip(self.ladder(int, &values).iter().copied()));
                }
                Integer::Sum(sum) => {
                    terms.extend(sum.terms.iter().copied().chain([(sum.constant, Lit::TRUE)]))
                }
            },
        }
        Ok(())
    }

    /// Has `sum` take an allowed value while `guard` is true. Says whether that rules anything out.
    pub(super) fn row(&mut self, guard: Lit, sum: LinearSum, allowed: Allowed) -> bool {
        let sum = sum.simplified();
        let ((lowest, highest), constant) = (sum.range(), sum.constant);
        let (least, most) = match allowed {
            _ if guard == Lit::FALSE => return false,
            Allowed::Between(least, most) => (least, most),
            Allowed::AllBut(value) if value < lowest || value > highest => return false,
            Allowed::AllBut(value) if value == lowest => (Some(value + 1), None),
            Allowed::AllBut(value) if value == highest => (None, Some(value - 1)),
            Allowed::AllBut(value) => {
                let is_above = self.to.new_lit();
                let (above, below) = (self.and(guard, is_above), self.and(guard, !is_above));
                self.row(above, sum.clone(), Allowed::Between(Some(value + 1), None));
                return self.row(below, sum, Allowed::Between(None, Some(value - 1)));
            }
        };
        match (least.filter(|&least| least > lowest), most.filter(|&most| most < highest)) {
            (None, None) => return false,
            (least, most) if least.unwrap_or(lowest) > most.unwrap_or(highest) => {
                self.to.add_clause(guard, [])
            }
            (least, most) => {
                let [least, most] = [least, most].map(|end| end.map(|end| end - constant));
                self.to.size += sum.terms.len();
                self.to.solver.model_mut().add_row(Row { guard, terms: sum.terms, least, most });
            }
        }
        true
    }

    /// Adds a row of the constraint being written.
    pub(super) fn guarded_row(&mut self, sum: LinearSum, allowed: Allowed) {
        let guard = self.guard();
        self.row(guard, sum, allowed);
    }

    pub(super) fn total(&mut self, column: Column, allowed: Allowed) -> Result<(), Refusal> {
        let sum = self.sum(&[(1, Term::Total(column))], 0)?;
        self.guarded_row(sum, allowed);
        Ok(())
    }

    pub(super) fn linear(&mut self, row: &LinearRow) -> Result<(), Refusal> {
        let condition = row.condition.map_or(Ok(Lit::TRUE), |fact| self.literal(fact))?;
        if let Some([(a, x), (b, y)]) = comparison_of_two(row)
            && let (Integer::Listed(_), Integer::Listed(_)) = (self.integer(x)?, self.integer(y)?)
        {
            self.value_by_value(condition, [(a, x), (b, y)], row.allowed)?;
            if row.allowed.value().is_some() {
                self.value_by_value(condition, [(b, y), (a, x)], row.allowed)?;
            }
            return Ok(());
        }
        let (sum, guard) = (self.sum(&row.terms, 0)?, self.guard());
        let guard = self.and(guard, condition);
        self.row(guard, sum, row.allowed);
        Ok(())
    }

    /// Says for each value of x what `a x + b y`, being a constant or not, makes of y. A row would
    /// see only the bounds of the two.
    fn value_by_value(
        &mut self,
        condition: Lit,
        [(a, x), (b, y)]: [(Sum, IntVar); 2],
        allowed: Allowed,
    ) -> Result<(), Refusal> {
        let values = self.values(x)?;
        let (constant, is_equal) = match allowed {
            Allowed::AllBut(constant) => (Some(constant), false),
            _ => (allowed.value(), true),
        };
        for &(value, is) in values.iter() {
            let rest = constant.and_then(|it| it.checked_sub(a.checked_mul(value.into())?));
            let rest = rest.filter(|&rest| rest != Sum::MIN).ok_or(Refusal)?;
            let partner = i64::try_from(rest / b).ok().filter(|_| rest % b == 0);
            let differs = partner.map_or(Ok(Lit::TRUE), |it| self.literal(Fact::differs(y, it)))?;
            self.clause([!condition, !is, if is_equal { !differs } else { differs }]);
        }
        Ok(())
    }

    pub(super) fn all_different(&mut self, ints: &[IntVar]) -> Result<(), Refusal> {
        let mut takers = BTreeMap::<i64, Vec<Lit>>::new();
        for &int in ints {
            self.values(int)?.iter().for_each(|&(it, is)| takers.entry(it).or_default().push(is));
        }
        // With no value to spare, each is taken.
        let least = (takers.len() <= ints.len()).then_some(1);
        for lits in takers.into_values() {
            self.guarded_row(LinearSum::count(lits), Allowed::Between(least, Some(1)));
        }
        Ok(())
    }

    /// Each value needs a row that holds it. With two columns the other value stands for the row.
    pub(super) fn table(&mut self, ints: &[IntVar], rows: &[i64]) -> Result<(), Refusal> {
        let columns = ints.iter().map(|&int| self.values(int)).collect::<Result<Vec<_>, _>>()?;
        let mut supports: Vec<_> = columns.iter().map(|it| vec![Vec::new(); it.len()]).collect();
        for row in rows.chunks(ints.len()) {
            let place = |(column, value): (usize, &i64)| {
                columns[column].binary_search_by_key(value, |it| it.0).ok()
            };
            let places: Option<Vec<_>> = row.iter().enumerate().map(place).collect();
            let Some(places) = places else { continue };
            let is = |column: usize| columns[column][places[column]].1;
            let chosen = (ints.len() != 2).then(|| self.to.new_lit());
            for (column, &place) in places.iter().enumerate() {
                chosen.into_iter().for_each(|chosen| self.to.add_clause(chosen, [is(column)]));
                supports[column][place].push(chosen.unwrap_or_else(|| is(1 - column)));
            }
            self.poll()?;
        }
        for (column, supports) in columns.iter().zip(supports) {
            for (&(_, is), rows) in column.iter().zip(supports) {
                self.clause(rows.into_iter().chain([!is]));
            }
        }
        Ok(())
    }
}
