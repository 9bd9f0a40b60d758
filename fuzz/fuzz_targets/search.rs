//! Every question of search, in every engine and with a kept planner, against enumeration.

#![no_main]
#![allow(dead_code, reason = "only part of the included modules is used")]

#[path = "../../tests/search/answers.rs"]
mod answers;
#[path = "../../tests/search/history.rs"]
mod history;
#[path = "../../tests/search/model.rs"]
mod model;
#[path = "../../tests/search/ties.rs"]
mod ties;
#[path = "../../tests/search/trial.rs"]
mod trial;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| trial::Choices(bytes.iter().copied()).run());
