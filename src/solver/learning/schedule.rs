//! When the search restarts, forgets clauses, grows and walks. All of it goes by counts, so a
//! search takes the same course on every machine.

/// The most learned clauses that are kept, and the most words that they take: 64 MB.
const MOST_LEARNED: usize = 100_000;
const MOST_LEARNED_WORDS: usize = 1 << 24;

/// The first walk waits until the work is this many times the size of the model.
const FIRST_WALK: u64 = 100;

/// Learned clauses of more glue than this teach little, and the first walk comes sooner.
const LOOSE_GLUE: f64 = 20.0;

/// How many conflicts end a spell of growth.
const GROWTH_CONFLICTS: u32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    /// Knuth's pair of counters for Luby's sequence 1, 1, 2, 1, 1, 2, 4, ...
    luby: (u64, u64),
    conflicts_since_restart: u64,
    /// A jump back over more literals than this is cut short.
    pub(super) longest_jump: usize,
    learned_limit: usize,
    /// How many more conflicts this spell of growth may meet. At 0, decisions go by activity.
    growth_left: u32,
    /// The work at which the last spell started, and at which the next one will.
    growth_start: u64,
    next_growth: u64,
    spells: u64,
    /// The work by the last answer, and by the end of the last walk since.
    answered: u64,
    walked: u64,
    /// Of the recent learned clauses.
    mean_glue: f64,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            luby: (1, 1),
            conflicts_since_restart: 0,
            longest_jump: 100,
            learned_limit: 4000,
            growth_left: 0,
            growth_start: 0,
            next_growth: u64::MAX,
            spells: 0,
            answered: 0,
            walked: 0,
            mean_glue: 0.0,
        }
    }
}

impl Schedule {
    pub(super) fn note_conflict(&mut self, glue: u32, work: u64) {
        self.mean_glue += (f64::from(glue) - self.mean_glue) / 16.0;
        self.conflicts_since_restart += 1;
        if self.growth_left == 1 {
            // Growth that keeps failing gets an ever smaller share of the work.
            self.spells += 1;
            self.next_growth = work + (work - self.growth_start) * 10 * self.spells;
        }
        self.growth_left = self.growth_left.saturating_sub(1);
    }

    pub(super) fn is_growing(&self) -> bool {
        self.growth_left > 0
    }

    pub(super) fn start_growth(&mut self, work: u64) {
        (self.growth_left, self.growth_start, self.next_growth) =
            (GROWTH_CONFLICTS, work, u64::MAX);
    }

    /// After a solution, its values are the better guide, for about as long as it took to find.
    pub(super) fn note_solution(&mut self, work: u64) {
        if std::mem::take(&mut self.growth_left) > 0 {
            self.next_growth = work + (work - self.growth_start);
        }
    }

    pub(super) fn is_growth_due(&self, work: u64) -> bool {
        work >= self.next_growth
    }

    pub(super) fn note_answer(&mut self, work: u64) {
        (self.answered, self.walked) = (work, work);
    }

    /// If a walk is due, its patience. Each one waits until the work on this question has tripled.
    pub(super) fn take_walk(&mut self, work: u64, size: u64) -> Option<u64> {
        let spent = work - self.answered;
        let is_loose = self.mean_glue > LOOSE_GLUE;
        let wait = if is_loose { FIRST_WALK / 20 } else { FIRST_WALK };
        if spent < wait * size || spent < 3 * (self.walked - self.answered) {
            return None;
        }
        self.walked = work;
        Some(if is_loose { spent / 2 } else { spent / 32 })
    }

    /// Growth would not follow the walk's solution.
    pub(super) fn end_walk(&mut self, work: u64, has_solution: bool) {
        self.walked = work;
        if has_solution {
            (self.growth_left, self.next_growth) = (0, work + (work - self.answered));
        }
    }

    pub(super) fn take_restart(&mut self) -> bool {
        let (count, length) = self.luby;
        let is_due = self.conflicts_since_restart >= 100 * length;
        if is_due {
            self.conflicts_since_restart = 0;
            let is_longest = count & count.wrapping_neg() == length;
            self.luby = if is_longest { (count + 1, 1) } else { (count, 2 * length) };
        }
        is_due
    }

    pub(super) fn has_too_many(&self, learned: usize, words: usize) -> bool {
        learned > self.learned_limit || words > MOST_LEARNED_WORDS
    }

    pub(super) fn note_forgetting(&mut self) {
        self.learned_limit = (self.learned_limit + 300).min(MOST_LEARNED);
    }
}
