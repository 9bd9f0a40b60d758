//! Reads a model, and posts it as a user would.

use serde_json::{Value, from_value};
use unprune::{
    Batch, BoolVar, Comparison, Constraint, EdgeId, Graph, GraphBuilder, Handle, IntVar, NodeId,
};

use crate::Fallible;

/// Coefficients, each with the number of its variable.
type Terms = Vec<(i64, usize)>;

/// Variables are numbered from 1, and nodes from 0.
pub struct Model {
    variables: usize,
    nodes: usize,
    links: Vec<(usize, usize)>,
    clauses: Vec<Vec<isize>>,
    sums: Vec<(Terms, i64, i64)>,
    cycle: Vec<usize>,
    regions: Vec<Vec<(u32, usize)>>,
    minimize: Terms,
}

pub struct Posted {
    pub variables: Vec<BoolVar>,
    /// The constraints of each sum.
    pub sums: Vec<Vec<Handle>>,
    pub objective: Option<IntVar>,
}

impl Model {
    pub fn read(file: &str) -> Fallible<Self> {
        let mut json: Value = serde_json::from_slice(&std::fs::read(file)?)?;
        let mut field =
            |name| json.get_mut(name).map(Value::take).ok_or(format!("no field {name}"));
        Ok(Self {
            variables: from_value(field("variables")?)?,
            nodes: from_value(field("nodes")?)?,
            links: from_value(field("links")?)?,
            clauses: from_value(field("clauses")?)?,
            sums: from_value(field("sums")?)?,
            cycle: from_value(field("loop")?)?,
            regions: from_value(field("regions")?)?,
            minimize: from_value(field("minimize")?)?,
        })
    }

    pub fn graph(&self) -> Fallible<Graph> {
        let mut builder = GraphBuilder::numbered(self.nodes)?;
        for &(one, other) in &self.links {
            builder.add_link(NodeId::new(one), NodeId::new(other), 0)?;
        }
        Ok(builder.build())
    }

    pub fn post(&self, batch: &mut Batch) -> Fallible<Posted> {
        let variables = self.declare(batch)?;
        let variable = |number: usize| {
            variables
                .get(number.wrapping_sub(1))
                .copied()
                .ok_or_else(|| format!("no variable {number}"))
        };
        let linear = |terms: &Terms| -> Fallible<Vec<(i64, IntVar)>> {
            terms.iter().map(|&(factor, number)| Ok((factor, variable(number)?.into()))).collect()
        };
        for clause in &self.clauses {
            let literal = |&number: &isize| Ok((variable(number.unsigned_abs())?, number > 0));
            batch.post(Constraint::clause(
                clause.iter().map(literal).collect::<Fallible<Vec<_>>>()?,
            ))?;
        }
        let mut sums = Vec::new();
        for &(ref terms, least, most) in &self.sums {
            let sides = if least == most {
                vec![(Comparison::Equal, least)]
            } else {
                vec![(Comparison::AtLeast, least), (Comparison::AtMost, most)]
            };
            let post = |(comparison, constant)| {
                Ok(batch.post(Constraint::linear(linear(terms)?, comparison, constant))?)
            };
            sums.push(sides.into_iter().map(post).collect::<Fallible<_>>()?);
        }
        if !self.cycle.is_empty() {
            batch.post(Constraint::any_cycle())?;
        }
        for region in &self.regions {
            let set = batch.set_var(region.iter().map(|&(node, _)| node))?;
            for &(node, number) in region {
                batch.post(Constraint::contains_iff(variable(number)?, set, node))?;
            }
            batch.post(Constraint::region(set))?;
        }
        let mut objective = None;
        if !self.minimize.is_empty() {
            let reach: i64 = self.minimize.iter().map(|term| term.0.abs()).sum();
            let total = *objective.insert(batch.int_var(-reach..=reach)?);
            let terms = linear(&self.minimize)?.into_iter().chain([(-1, total)]);
            batch.post(Constraint::linear(terms, Comparison::Equal, 0))?;
        }
        Ok(Posted { variables, sums, objective })
    }

    /// A variable of the loop is that of its edge.
    fn declare(&self, batch: &mut Batch) -> Fallible<Vec<BoolVar>> {
        let mut edges = vec![Vec::new(); self.variables];
        for (edge, &number) in (0..).map(EdgeId::new).zip(&self.cycle) {
            edges
                .get_mut(number.wrapping_sub(1))
                .ok_or("the loop has an unknown variable")?
                .push(edge);
        }
        let mut variables = Vec::new();
        for edges in edges {
            let Some((&first, others)) = edges.split_first() else {
                variables.push(batch.bool_var()?);
                continue;
            };
            let variable = batch.edge_var(first)?;
            for &edge in others {
                let other = batch.edge_var(edge)?;
                batch.post(Constraint::same(variable, other))?;
            }
            variables.push(variable);
        }
        Ok(variables)
    }
}
