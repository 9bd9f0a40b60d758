//! Clauses in one array, propagated by two watched literals.
//!
//! The first two literals of a clause are watched. Until one of them is false the clause can
//! imply nothing, so it is not looked at, and backtracking costs it nothing.

use super::trail::{Conflict, Reason, Trail};
use crate::solver::Lit;

/// Where a clause starts in the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(u32);

/// The words that stand before a clause's literals.
const HEADER: usize = 3;
const LENGTH: usize = 0;
/// How many decision levels a learned clause spanned (its LBD), or [`GIVEN`] or [`DELETED`].
const GLUE: usize = 1;
/// The number of the last conflict that the clause had a part in.
const LAST_USE: usize = 2;

const GIVEN: u32 = 0;
const DELETED: u32 = u32::MAX;

/// Clauses of this glue or less are the last to be deleted.
const GOOD_GLUE: u32 = 3;

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    /// [`BINARY`], if the blocker is the whole rest of the clause.
    clause: ClauseRef,
}

const BINARY: ClauseRef = ClauseRef(u32::MAX);

#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    words: Vec<u32>,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The clauses from this word on are not watched yet.
    watched: usize,
    /// How much of the trail has been propagated.
    head: usize,
    learned: Vec<ClauseRef>,
    learned_words: usize,
}

fn lit_of(word: u32) -> Lit {
    Lit::from_index(word as usize)
}

impl Clauses {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.watches.resize_with(2 * var_count, Vec::new);
    }

    pub(super) fn size(&self) -> usize {
        self.words.len()
    }

    pub(super) fn learned_count(&self) -> usize {
        self.learned.len()
    }

    pub(super) fn learned_size(&self) -> usize {
        self.learned_words
    }

    #[cfg(test)]
    pub(super) fn learned(&self) -> impl Iterator<Item = Vec<Lit>> {
        self.learned.iter().map(|&clause| self.lits(clause).collect())
    }

    pub(super) fn given(&self) -> impl Iterator<Item = impl Iterator<Item = Lit>> {
        let is_clause = |start: &usize| *start < self.words.len();
        let after = move |start: &usize| {
            Some(start + HEADER + self.words[start + LENGTH] as usize).filter(is_clause)
        };
        let starts = std::iter::successors(Some(0).filter(is_clause), after);
        starts
            .filter(|start| self.words[start + GLUE] == GIVEN)
            .map(|start| self.lits(ClauseRef(start as u32)))
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> impl Iterator<Item = Lit> {
        let start = clause.0 as usize;
        let length = self.words[start + LENGTH] as usize;
        self.words[start + HEADER..][..length].iter().map(|&word| lit_of(word))
    }

    /// Takes two or more distinct, unassigned literals.
    pub(super) fn add(&mut self, lits: &[Lit]) {
        self.push(lits, GIVEN, 0);
    }

    /// Takes a clause that implies its first literal, with the newest of the others second.
    pub(super) fn learn(&mut self, lits: &[Lit], glue: u32, now: u32) -> Reason {
        let clause = self.push(lits, glue.max(1), now);
        self.learned.push(clause);
        self.learned_words += HEADER + lits.len();
        self.watch_next();
        if let [_, other] = *lits { Reason::Binary(other) } else { Reason::Clause(clause) }
    }

    fn push(&mut self, lits: &[Lit], glue: u32, now: u32) -> ClauseRef {
        let clause = ClauseRef(u32::try_from(self.words.len()).expect("under 16 GB of clauses"));
        self.words.extend([lits.len() as u32, glue, now]);
        self.words.extend(lits.iter().map(|lit| lit.index() as u32));
        clause
    }

    pub(super) fn note_use(&mut self, clause: ClauseRef, now: u32) {
        self.words[clause.0 as usize + LAST_USE] = now;
    }

    fn watch_next(&mut self) {
        let start = self.watched;
        let length = self.words[start + LENGTH] as usize;
        let clause = if length == 2 { BINARY } else { ClauseRef(start as u32) };
        let (first, second) = (self.words[start + HEADER], self.words[start + HEADER + 1]);
        self.watches[first as usize].push(Watch { blocker: lit_of(second), clause });
        self.watches[second as usize].push(Watch { blocker: lit_of(first), clause });
        self.watched += HEADER + length;
    }

    /// Propagates until the work reaches `pause`. Says whether it came to the end.
    pub(super) fn propagate(&mut self, trail: &mut Trail, pause: u64) -> Result<bool, Conflict> {
        while trail.work < pause {
            if self.watched < self.words.len() {
                self.watch_next();
                trail.work += 2;
                continue;
            }
            let Some(&lit) = trail.lits().get(self.head) else { return Ok(true) };
            self.head += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            let result = self.visit(!lit, &mut watches, trail);
            self.watches[(!lit).index()] = watches;
            result?;
        }
        Ok(false)
    }

    /// Finds another watch for each clause that watches `falsified`, or else implies its last literal.
    #[inline]
    fn visit(
        &mut self,
        falsified: Lit,
        watches: &mut Vec<Watch>,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let (mut kept, mut next, mut result) = (0, 0, Ok(()));
        trail.work += 1 + watches.len() as u64;
        while next < watches.len() && result.is_ok() {
            let Watch { blocker, clause } = watches[next];
            watches[kept] = watches[next];
            (kept, next) = (kept + 1, next + 1);
            if trail.is_true(blocker) {
                continue;
            }
            if clause == BINARY {
                result = trail.imply(blocker, Reason::Binary(falsified));
                continue;
            }
            let start = clause.0 as usize;
            let length = self.words[start + LENGTH] as usize;
            let words = &mut self.words[start + HEADER..][..length];
            let other = lit_of(words[0] ^ words[1] ^ falsified.index() as u32);
            watches[kept - 1].blocker = other;
            if trail.is_true(other) {
                continue;
            }
            let found = words[2..].iter().position(|&word| !trail.is_false(lit_of(word)));
            trail.work += found.unwrap_or(length) as u64 / 4;
            if let Some(offset) = found {
                let watched = std::mem::replace(&mut words[2 + offset], falsified.index() as u32);
                (words[0], words[1]) = (other.index() as u32, watched);
                self.watches[watched as usize].push(Watch { blocker: other, clause });
                kept -= 1;
            } else {
                result = trail.imply(other, Reason::Clause(clause));
            }
        }
        watches.drain(kept..next);
        result
    }

    pub(super) fn backtrack(&mut self, trail_len: usize) {
        self.head = self.head.min(trail_len);
    }

    /// Marks for [`sweep`](Self::sweep) the worse half of the learned clauses, by count and by size.
    pub(super) fn forget_half(&mut self) {
        let words = &mut self.words;
        self.learned.sort_by_cached_key(|&ClauseRef(start)| {
            let header = &words[start as usize..];
            (header[GLUE] > GOOD_GLUE, std::cmp::Reverse(header[LAST_USE]))
        });
        let mut size = 0;
        for (rank, &ClauseRef(start)) in self.learned.iter().enumerate() {
            size += HEADER + words[start as usize + LENGTH] as usize;
            if rank > self.learned.len() / 2 || size > self.learned_words / 4 * 3 {
                words[start as usize + GLUE] = DELETED;
            }
        }
    }

    /// Drops deleted and satisfied clauses and false literals. Level 0 must be fully propagated,
    /// so that two literals are left of each other clause.
    pub(super) fn sweep(&mut self, trail: &Trail) {
        self.watches.iter_mut().for_each(Vec::clear);
        self.learned.clear();
        (self.watched, self.learned_words) = (0, 0);
        let (mut read, mut write) = (0, 0);
        while read < self.words.len() {
            let [length, glue, last_use] = [LENGTH, GLUE, LAST_USE].map(|at| self.words[read + at]);
            let lits = read + HEADER..read + HEADER + length as usize;
            read = lits.end;
            if glue == DELETED
                || self.words[lits.clone()].iter().any(|&word| trail.is_true(lit_of(word)))
            {
                continue;
            }
            let start = write;
            write += HEADER;
            for at in lits {
                self.words[write] = self.words[at];
                write += usize::from(trail.is_unassigned(lit_of(self.words[at])));
            }
            let length = (write - start - HEADER) as u32;
            debug_assert!(length >= 2);
            self.words[start..start + HEADER].copy_from_slice(&[length, glue, last_use]);
            if glue != GIVEN {
                self.learned.push(ClauseRef(start as u32));
                self.learned_words += write - start;
            }
        }
        self.words.truncate(write);
    }
}
