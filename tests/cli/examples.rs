//! The scripts that the README walks through.

use crate::support::{Folder, assert_has};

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
