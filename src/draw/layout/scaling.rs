//! Pivot MDS (Brandes and Pich, 2006): places in the plane whose distances follow those in the graph.
//!
//! A few nodes that lie far apart are the *pivots*. Each node is described by its distances to
//! them, and the two directions in which those descriptions vary most become x and y. The cost is
//! one breadth-first search for each pivot.

use super::automatic::Piece;
use crate::draw::geometry::Vector;

const PIVOTS: usize = 24;
const POWER_ITERATIONS: usize = 100;

pub(super) fn unfold(piece: &Piece) -> Vec<Vector> {
    let mut columns = squared_distances_to_pivots(piece);
    centre(&mut columns);
    let products_with = |a: &Vec<f64>| columns.iter().map(|b| dot(a, b)).collect();
    let mut products: Vec<Vec<f64>> = columns.iter().map(products_with).collect();
    let [x, y] = [(); 2].map(|()| take_main_axis(&mut products));
    let project = |node: usize, axis: &[f64]| {
        columns.iter().zip(axis).map(|(column, share)| column[node] * share).sum()
    };
    (0..piece.neighbours.len()).map(|n| Vector::new(project(n, &x), project(n, &y))).collect()
}

/// One column for each pivot. The next pivot is the node farthest from all earlier ones.
fn squared_distances_to_pivots(piece: &Piece) -> Vec<Vec<f64>> {
    let count = piece.neighbours.len();
    let (mut pivot, mut to_nearest) = (0, vec![usize::MAX; count]);
    let column = |_| {
        let hops = hops_from(pivot, piece);
        to_nearest.iter_mut().zip(&hops).for_each(|(least, &hops)| *least = hops.min(*least));
        pivot = (0..count).max_by_key(|&node| to_nearest[node]).unwrap_or(0);
        hops.into_iter().map(|hops| (hops as f64).powi(2)).collect()
    };
    (0..PIVOTS.min(count)).map(column).collect()
}

fn hops_from(start: usize, piece: &Piece) -> Vec<usize> {
    let mut hops = vec![usize::MAX; piece.neighbours.len()];
    hops[start] = 0;
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &other in &piece.neighbours[node] {
            if hops[other] == usize::MAX {
                hops[other] = hops[node] + 1;
                queue.push_back(other);
            }
        }
    }
    hops
}

/// Makes the mean of every column, and of every row, zero.
fn centre(columns: &mut [Vec<f64>]) {
    for column in columns.iter_mut() {
        let mean = column.iter().sum::<f64>() / column.len() as f64;
        column.iter_mut().for_each(|value| *value -= mean);
    }
    for node in 0..columns.first().map_or(0, Vec::len) {
        let mean = columns.iter().map(|column| column[node]).sum::<f64>() / columns.len() as f64;
        columns.iter_mut().for_each(|column| column[node] -= mean);
    }
}

/// Finds the main eigenvector of a symmetric matrix by power iteration, and takes it out of the
/// matrix. It comes scaled so that both axes have the same unit.
fn take_main_axis(matrix: &mut [Vec<f64>]) -> Vec<f64> {
    // The rows that are largest cannot all be at right angles to the eigenvector.
    let largest = matrix.iter().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    let (mut axis, mut eigenvalue) = (largest.cloned().unwrap_or_default(), 0.0);
    for _ in 0..POWER_ITERATIONS {
        axis = matrix.iter().map(|row| dot(row, &axis)).collect();
        eigenvalue = dot(&axis, &axis).sqrt().max(f64::EPSILON);
        axis.iter_mut().for_each(|value| *value /= eigenvalue);
    }
    for (row, own) in matrix.iter_mut().zip(&axis) {
        row.iter_mut().zip(&axis).for_each(|(value, other)| *value -= eigenvalue * own * other);
    }
    axis.into_iter().map(|value| value / eigenvalue.powf(0.25)).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
