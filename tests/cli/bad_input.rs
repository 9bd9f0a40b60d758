//! A bad line is named, and changes nothing.

use crate::support::{Folder, assert_has, diamond};

#[test]
fn a_bad_line_gives_its_cause_and_changes_nothing_in_or_out_of_a_batch() {
    let cases = [
        ("raech a d", r#"unknown command "raech"; did you mean "reach"?"#),
        ("forbid a", "expected `forbid node N...` or `forbid edge EDGE` or `forbid link A B`"),
        ("reach a", "expected `reach A B`"),
        ("source Old Mill", "put names with spaces in double quotes"),
        ("source \"a", "a quote is not closed"),
        (r#"source "a\x""#, "bad escape"),
        ("forbid node b zzz", r#"unknown node "zzz""#),
        ("source A", r#"did you mean "a"?"#),
        ("forbid edge @0", "they run from @1 to @5"),
        ("forbid edge @99999999999999999999999", "unknown edge"),
        ("forbid edge 3", "give two nodes, or @NUMBER"),
        ("forbid edge b a", "no edge from b to a; there is one the other way"),
        ("forbid link b c", "no edge between b and c"),
        ("require edge a b", "give the number of one: @1, @5"),
        ("weight @1 -2", "is negative"),
        ("add edge a b NaN", "is not a number"),
        ("add node a", "exists already"),
        ("budget inf", "is infinite"),
        ("best -1", "is not a number of seconds"),
        ("count 1.5", "is not a whole number"),
        ("flood: source b", "is in use"),
        ("k: undo", "takes no label"),
        ("k:", "expected a constraint"),
        ("retract flood flod", r#"no constraint is labelled "flod"; did you mean "flood"?"#),
    ];
    let folder = diamond();
    for (before, after) in [("bounds", "bounds"), ("begin", "commit")] {
        let script = |line| {
            format!(
                "flood: source a; add edge a b; {before}; {line}; source c; {after}; list; bounds"
            )
        };
        let clean = folder.replies(&script(""));
        for (line, cause) in cases {
            let mut replies = folder.replies(&script(line));
            let refusal = replies.remove(3);
            assert_eq!((&refusal["ok"], &refusal["line"]), (&false.into(), &4.into()), "{line}");
            assert_has(refusal["error"].as_str().unwrap(), cause);
            assert_eq!(replies, clean, "{line}");
        }
    }
}

#[test]
fn commands_that_are_out_of_place_are_refused() {
    for script in ["undo", "redo", "commit", "rollback", "draw a.png", "save no/folder"] {
        assert_eq!(diamond().replies(script)[0]["ok"], false, "{script}");
    }
    for line in ["bounds", "best", "undo", "begin", "save file"] {
        let replies = diamond().replies(&format!("begin; {line}; commit"));
        assert_has(replies[1]["error"].as_str().unwrap(), "a batch is open");
        assert_eq!(replies[2]["ok"], true);
    }
}

#[test]
fn run_stops_at_the_first_bad_line_unless_told_to_keep_going() {
    let script = "# a comment\n\nsource z\nsource a\n";
    let stopped = diamond().unprune("run graph", script);
    assert_eq!((stopped.status, stopped.output.as_str()), (2, ""));
    assert_eq!(stopped.errors, "error: standard input: line 3: unknown node \"z\"\n");
    let finished = diamond().unprune("run graph - --keep-going", script);
    assert_eq!(finished.status, 2);
    assert_has(&finished.output, "c1: source a");
}

#[test]
fn a_script_that_ends_inside_a_batch_is_an_error() {
    let finished = diamond().unprune("run graph --json", "source a\nbegin\nsource b\n");
    assert_eq!((finished.status, &finished.json()[3]["line"]), (2, &2.into()));
}

#[test]
fn bad_usage_and_bad_files_exit_with_2() {
    let folder = Folder::with("from,to,cost\na,b,-1\n");
    for (arguments, cause) in [
        ("info graph", "graph: line 2"),
        ("info missing", "missing: "),
        ("run graph missing", "missing: "),
        ("info graph --moves 6", "neither 4 nor 8"),
        ("plan graph --from a", "--to"),
        ("", "Usage"),
    ] {
        let finished = folder.unprune(arguments, "");
        assert_eq!(finished.status, 2, "{arguments}");
        assert_has(&finished.errors, cause);
    }
    assert_eq!(folder.unprune("info graph --json", "").json()[0]["ok"], false);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let script = "add node \"\\u001b[2J\\u009b\"\n\x1bk: source \x1b[2J\u{9b}\nlist\nbounds\nbest\n\
                  why node \x1b[2J\u{9b}\nsource \x1b[2\n\x1b\nretract \x1bj\nsave \x1b/\x1b\nbudget \x1b\n";
    for arguments in ["run graph --keep-going", "run graph --keep-going --json"] {
        let finished = diamond().unprune(arguments, script);
        let shown = finished.output + &finished.errors;
        assert_has(&shown, r#""\u001b[2J\u009b""#);
        assert!(!shown.contains(|letter: char| letter.is_control() && letter != '\n'), "{shown:?}");
    }
}

#[test]
fn a_script_means_the_same_however_it_was_saved() {
    let folder = Folder::with("from,to\ncafé,Old Mill\n");
    let script = "k: reach café \"Old Mill\"\nbounds\n";
    let expected = folder.unprune("run graph", script).output;
    assert_has(&expected, "café→\"Old Mill\"");
    let forms: [Vec<u8>; 5] = [
        script.replace('é', "e\u{301}").into(),
        format!("\u{FEFF}{}", script.replace('\n', " \r\n\r\n")).into(),
        format!("\u{FEFF}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        script.chars().map(|letter| letter as u8).collect(),
        "k:\tReach  café “Old Mill” # typed by hand\nBOUNDS".into(),
    ];
    for bytes in forms {
        assert_eq!(folder.unprune("run graph", bytes).output, expected);
    }
}
