//! One case of the fuzz target for search, drawn from a source of random bytes.

use fastrand::Rng;
use unprune::Store;

use crate::answers::{ENGINES, Truth};
use crate::history::History;
use crate::model::{Problem, Spec};
use crate::ties::Ties;

/// Each byte makes one small choice, so that changing it changes little else.
pub struct Choices<I>(pub I);

impl<I: Iterator<Item = u8>> Choices<I> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn rng(&mut self) -> Rng {
        Rng::with_seed((self.below(256) << 8 | self.below(256)) as u64)
    }

    /// Panics if search and enumeration disagree.
    pub fn run(&mut self) {
        let kind = self.below(8);
        if kind == 0 {
            let mut ties = Ties::new(&mut self.rng()).unwrap();
            return (0..=self.below(6)).for_each(|_| ties.step(&mut self.rng()).unwrap());
        }
        let problem = self.problem();
        if kind < 5 {
            let mut history = History::new(problem, &mut self.rng());
            return (0..=self.below(16)).for_each(|_| history.step(&mut self.rng()));
        }
        let (problem, _) = problem.with_few_solutions();
        let (truth, rng) = (Truth::of(&problem), &mut self.rng());
        let (posted, empty) = (problem.store(), Store::new(problem.graph()));
        let assumed =
            || problem.specs.iter().fold(empty.search(), |it, spec| it.assuming(spec.constraint()));
        let (engine, limit) = (self.one_of(&ENGINES[1..]), self.below(16) as u64);
        match self.below(4) {
            0 => assert!(truth.asks_all(|| posted.search(), rng), "{problem:?}"),
            1 => assert!(truth.asks_all(|| engine(&posted), rng), "{problem:?}"),
            2 => assert!(truth.asks_all(assumed, rng), "{problem:?}"),
            _ => _ = truth.asks_all(|| engine(&posted).node_limit(limit), rng),
        }
    }

    /// Half of them have weights and values at the ends of their ranges.
    fn problem(&mut self) -> Problem {
        let (nodes, is_extreme) = (1 + self.below(6), self.below(2) == 1);
        let weights =
            &[0, 1, 2, 3, 5, 8, 1 << 45, 1 << 62, u64::MAX][..if is_extreme { 9 } else { 6 }];
        let values =
            &[0, 0, 1, 2, 3, 5, -1, -4, i64::MAX, i64::MIN][..if is_extreme { 10 } else { 8 }];
        let edges = (0..=self.below(10))
            .map(|_| (self.below(nodes), self.below(nodes), self.one_of(weights)))
            .collect::<Vec<_>>();
        let mixed = self.rng().u32(..);
        let two_way = self.one_of(&[0, u32::MAX, mixed]);
        let specs = (0..=self.below(5)).map(|_| Spec::random(&mut self.rng(), nodes, edges.len()));
        let (mut specs, mut tolls) = (Vec::from_iter(specs), [[0; 12]; 2]);
        let [a, b, c] = [(); 3].map(|()| self.below(nodes));
        let shapes =
            [Spec::Path(a, b), Spec::Reach(a, b), Spec::Cycle(a), Spec::AnyCycle, Spec::Tree];
        let shape = shapes.get(self.below(8)).copied();
        let twin = shape.filter(|_| self.below(3) == 0).map(|it| it.like(c, c, &mut self.rng()));
        specs.splice(..0, shape.into_iter().chain(twin));
        for (row, count) in tolls.iter_mut().zip([nodes, edges.len()]) {
            row[..count].fill_with(|| self.one_of(values));
        }
        Problem { nodes, edges, two_way, specs, tolls }
    }
}
