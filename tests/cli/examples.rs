//! The scripts that the README walks through.

use crate::support::{Folder, assert_has};

const PROMPT: &str = "unprune> ";

fn town() -> Folder {
    let folder = Folder::with(include_str!("../../examples/town.csv"));
    folder.write("coords", include_str!("../../examples/town.coords.csv"));
    folder
}

#[test]
fn closing_a_road_in_the_town_forces_a_detour_and_reopening_it_releases_it() {
    let text = town().text(include_str!("../../examples/town.script"));
    let (closing, reopening) = text.split_once("retracted flood").unwrap();
    assert_has(closing, r#"forced 3 nodes: Mill, "High Bridge", Orchard"#);
    assert_has(reopening, r#"reopened 3 nodes: Mill, "High Bridge", Orchard"#);
    assert!(!reopening.contains("Church"));
}

#[test]
fn the_walkthrough_clashes_explains_heals_and_draws() {
    let folder = town();
    let script = include_str!("../../examples/walkthrough.script");
    let finished = folder.unprune("run graph --coords coords", script);
    assert_eq!((finished.status, finished.errors.as_str()), (0, ""));
    for part in [
        r#"bridge Mill→"High Bridge" is forced: `deliver` needs"#,
        "`deliver`, `flood` and `repairs` conflict",
        "the conflict is gone",
        r#"Depot → Bakery → Market → "Old Bridge" → Quay → "#,
    ] {
        assert_has(&finished.output, part);
    }
    assert_has(&folder.read("town.svg"), "Hospital");
}

#[test]
fn the_readme_shows_what_the_shell_replies_and_draws() {
    let readme = include_str!("../../README.md").lines();
    let session =
        readme.skip_while(|line| !line.starts_with(PROMPT)).take_while(|&line| line != "```");
    let (typed, shown): (Vec<_>, Vec<_>) = session.partition(|line| line.starts_with(PROMPT));
    let script: Vec<_> = typed.iter().map(|line| &line[PROMPT.len()..]).collect();
    let folder = town();
    let finished = folder.unprune("run graph --coords coords", script.join("\n"));
    let mut replies = finished.output.lines();
    for line in &shown {
        assert!(
            replies.any(|reply| reply == *line),
            "{line:?} is not in its place in:\n{}",
            finished.output
        );
    }
    assert!(
        !shown.is_empty()
            && folder.read("town.svg").lines().eq(include_str!("../../docs/town.svg").lines())
    );
}
