//! Putting text where it hides the least.

use std::f64::consts::TAU;

use super::canvas::{Canvas, text_frame};
use crate::draw::geometry::{Frame, Vector};
use crate::draw::marks::colour;

/// What is on the page already, with how much it matters to hide each part.
#[derive(Default)]
pub(super) struct Labels {
    obstacles: Vec<(Frame, usize)>,
}

/// Hiding a node or other text is worse than hiding this many points of lines.
const SOLID: usize = 20;

impl Labels {
    pub(super) fn avoid_node(&mut self, at: Vector, radius: f64) {
        self.obstacles.push((Frame::centred(at, Vector::new(radius, radius)), SOLID));
    }

    pub(super) fn avoid_line(&mut self, line: &[Vector]) {
        const SPACING: f64 = 6.0;
        for pair in line.windows(2) {
            let step = pair[1] - pair[0];
            let count = (step.length() / SPACING).ceil();
            let points = (0..count as usize).map(|n| pair[0] + step * (n as f64 / count));
            self.obstacles.extend(points.map(|at| (Frame::centred(at, Vector::new(2.0, 2.0)), 1)));
        }
    }

    /// Writes `text` next to a symbol, which reaches from `at` as far as `reach` says.
    pub(super) fn beside(
        &mut self,
        canvas: &mut Canvas,
        at: Vector,
        reach: impl Fn(Vector) -> f64,
        text: &str,
    ) {
        // Below, above, right and left are the easiest to match with their node.
        let turns = [4, 12, 0, 8, 2, 6, 14, 10, 3, 5, 13, 11, 1, 7, 15, 9];
        let directions = turns.map(|turn| Vector::at_angle(f64::from(turn) * TAU / 16.0));
        let anchors = directions.map(|towards| (at + towards * (reach(towards) + 4.0), towards));
        self.place(canvas, anchors, text, 13.0);
    }

    /// Writes `text` off the best of the `anchors`, each a point and a direction to go from it.
    pub(super) fn place(
        &mut self,
        canvas: &mut Canvas,
        anchors: impl IntoIterator<Item = (Vector, Vector)>,
        text: &str,
        size: f64,
    ) {
        let half = text_frame(Vector::default(), text, size).high;
        let centres = anchors.into_iter().map(|(point, towards)| {
            // The box touches the point with its side or corner.
            let share = |part: f64| (1.5 * part).clamp(-1.0, 1.0);
            point + Vector::new(share(towards.x) * half.x, share(towards.y) * half.y)
        });
        let hidden = |centre: &Vector| {
            let frame = Frame::centred(*centre, half);
            let under = self.obstacles.iter().filter(|(other, _)| frame.overlaps(*other));
            under.map(|(_, importance)| importance).sum::<usize>()
        };
        if let Some(centre) = centres.min_by_key(hidden) {
            canvas.text(centre, text, size, colour::INK);
            self.obstacles.push((Frame::centred(centre, half), SOLID));
        }
    }
}
