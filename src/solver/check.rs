//! Whether an assignment satisfies a model, straight from the definitions.

use super::{Assignment, Edge, GraphConstraint, Model, Row, Shape};

impl Model {
    pub(crate) fn is_satisfied_by(&self, values: &Assignment) -> bool {
        self.clauses().all(|clause| clause.iter().any(|&lit| values.holds(lit)))
            && self.rows().iter().all(|row| row.is_satisfied_by(values))
            && self.graphs().iter().all(|graph| graph.is_satisfied_by(values))
    }

    /// The value of the objective.
    pub(crate) fn cost(&self, values: &Assignment) -> i128 {
        self.objective().offset + values.sum(&self.objective().terms)
    }
}

impl Row {
    fn is_satisfied_by(&self, values: &Assignment) -> bool {
        let range = self.least.unwrap_or(i128::MIN)..=self.most.unwrap_or(i128::MAX);
        !values.holds(self.guard) || range.contains(&values.sum(&self.terms))
    }
}

impl GraphConstraint {
    fn is_satisfied_by(&self, values: &Assignment) -> bool {
        if !values.holds(self.guard) {
            return true;
        }
        let has = |node: u32| values.holds(self.nodes[node as usize]);
        let is_present = |edge: &Edge| values.holds(edge.lit) && has(edge.tail) && has(edge.head);
        let mut next = vec![Vec::new(); self.nodes.len()];
        for edge in self.edges.iter().filter(|edge| is_present(edge)) {
            next[edge.tail as usize].push(edge.head);
            if matches!(self.shape, Shape::Connected | Shape::Cycle) {
                next[edge.head as usize].push(edge.tail);
            }
        }
        let present = || (0..self.nodes.len() as u32).filter(|&node| has(node));
        let is_connected = || {
            let reached = flood(&next, present().take(1).collect());
            present().all(|node| reached[node as usize])
        };
        match &self.shape {
            Shape::Reach { roots, terminals } => {
                let roots = roots.iter().filter(|&&(node, lit)| has(node) && values.holds(lit));
                let reached = flood(&next, roots.map(|&(node, _)| node).collect());
                terminals.iter().all(|&(node, lit)| !values.holds(lit) || reached[node as usize])
            }
            Shape::Connected => is_connected(),
            Shape::Cycle => {
                self.edges.iter().all(|edge| !values.holds(edge.lit) || is_present(edge))
                    && present().all(|node| next[node as usize].len() == 2)
                    && is_connected()
            }
            Shape::Acyclic => is_acyclic(&next),
        }
    }
}

fn flood(next: &[Vec<u32>], mut stack: Vec<u32>) -> Vec<bool> {
    let mut reached = vec![false; next.len()];
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut reached[node as usize], true) {
            stack.extend(&next[node as usize]);
        }
    }
    reached
}

/// Takes away nodes that nothing enters, for as long as there are any.
fn is_acyclic(next: &[Vec<u32>]) -> bool {
    let mut entering = vec![0; next.len()];
    for &head in next.iter().flatten() {
        entering[head as usize] += 1;
    }
    let mut sources: Vec<usize> = (0..next.len()).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = sources.pop() {
        for &head in &next[node] {
            entering[head as usize] -= 1;
            if entering[head as usize] == 0 {
                sources.push(head as usize);
            }
        }
    }
    entering.iter().all(|&count| count == 0)
}
