//! One planner of trips through a history, against a search over all that a walk has still to do.

#![no_main]
#![allow(dead_code, reason = "only part of the included module is used")]

#[path = "../../tests/trips/model.rs"]
mod model;

use std::cell::RefCell;

use arbitrary::Unstructured;
use model::History;

const MAX_STEPS: usize = 60;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = RefCell::new(Unstructured::new(bytes));
    let dice = &mut |count| input.borrow_mut().choose_index(count).unwrap_or(0);
    let mut history = History::new(dice);
    for _ in (0..MAX_STEPS).take_while(|_| !input.borrow().is_empty()) {
        history.step(dice);
        if dice(4) > 0 {
            history.check(dice);
        }
    }
    history.check_conflict();
});
