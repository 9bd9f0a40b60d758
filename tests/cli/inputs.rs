//! The files that a command reads: how they are reported, and that none is lost.

use std::fs;

use serde_json::json;

use crate::support::{DIAMOND, Folder, assert_has, diamond};

const PLACES: &str = "node,x,y\na,0,0\nb,1,1\nc,1,0\nd,2,0\n";

#[test]
fn no_input_is_written_over_under_any_name() {
    let folder = Folder::with("");
    let inputs =
        [("g.dot", DIAMOND), ("xy.dot", PLACES), ("n.dot", "id,fee\na,1\n"), ("s.dot", "list\n")];
    let reading = "g.dot --format edgelist --coords xy.dot --nodes n.dot";
    fs::create_dir(folder.path("below")).unwrap();
    inputs.iter().for_each(|(name, content)| folder.write(name, content));
    for (name, content) in inputs {
        let mut names = vec![name.to_owned(), format!("below/../{name}"), format!("hard-{name}")];
        fs::hard_link(folder.path(name), folder.path(&names[2])).unwrap();
        #[cfg(unix)]
        {
            names.push(format!("soft-{name}"));
            std::os::unix::fs::symlink(name, folder.path(&names[3])).unwrap();
        }
        for other in names {
            let script = format!("save {other}\ndraw {other}\n");
            let errors = folder.unprune(&format!("shell {reading} s.dot"), script).errors;
            assert_eq!(errors.matches("was read from").count(), 2, "{other}: {errors}");
            if name != "s.dot" {
                let plan =
                    folder.unprune(&format!("plan {reading} --from a --to d --draw {other}"), "");
                assert_eq!((plan.status, plan.output.as_str()), (2, ""));
            }
            assert_eq!([folder.read(name), folder.read(&other)], [content; 2]);
        }
    }
}

#[test]
fn a_script_does_not_save_over_itself() {
    let folder = diamond();
    folder.write("script", "source a\nsave script\n");
    assert_has(&folder.unprune("run graph script", "").errors, "the script was read from");
    assert_eq!(folder.read("script"), "source a\nsave script\n");
    // Standard input is the file `input`.
    assert_has(&folder.unprune("run graph", "save input").errors, "standard input was read from");
    assert_eq!(folder.read("input"), "save input");
}

#[test]
fn the_shell_saves_again_over_what_save_wrote_unless_someone_added_to_it() {
    let folder = diamond();
    folder.answer("add node e; weight @1 7; k: reach a d; save saved");
    let finished = folder.unprune("shell graph saved", "m: source a\nsave saved\nsave saved\n");
    assert_eq!(finished.errors, "");
    assert_has(&folder.read("saved"), "k: reach a d\nm: source a\n");
    let annotated = folder.read("saved") + "# k is for the ambulance\n";
    folder.write("saved", &annotated);
    assert_has(&folder.unprune("shell graph saved", "save saved\n").errors, "was read from");
    assert_eq!(folder.read("saved"), annotated);
}

#[test]
fn a_script_of_an_earlier_format_can_be_saved_again() {
    let folder = diamond();
    folder.write("saved", include_str!("fixtures/version-1.script"));
    assert_eq!(folder.unprune("shell graph saved", "save saved\n").errors, "");
}

/// The binary, run by a shell that first runs the commands in `limits`.
#[cfg(unix)]
fn limited(folder: &Folder, limits: &str, arguments: &str) -> (Option<i32>, String) {
    let line = format!("{limits}; exec \"$0\" {arguments}");
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &line, env!("CARGO_BIN_EXE_unprune")]).current_dir(folder.path(""));
    let finished = command.output().unwrap();
    (finished.status.code(), String::from_utf8(finished.stderr).unwrap())
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = diamond();
    folder.write("script", "save old.dot\ndraw old.dot\n");
    folder.write("old.dot", "old");
    let (status, errors) =
        limited(&folder, "trap '' XFSZ; ulimit -f 0", "run graph script --keep-going");
    assert_eq!((status, errors.matches("cannot write old.dot").count()), (Some(2), 2), "{errors}");
    assert_eq!(folder.read("old.dot"), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_graph_that_outgrows_the_memory_is_refused_and_does_not_abort() {
    let nodes: String = (0..3000).map(|node| format!("{node} ")).collect();
    let rows = (".".repeat(1500) + "\n").repeat(1500);
    let map = format!("type octile\nheight 1500\nwidth 1500\nmap\n{rows}");
    for graph in ["p sp 100000000 0\n", &format!("digraph {{ {{{nodes}}} -> {{{nodes}}} }}"), &map]
    {
        let (status, errors) = limited(&Folder::with(graph), "ulimit -v 150000", "info graph");
        assert_eq!(status, Some(2), "{errors}");
        assert_has(&errors, "too large for the memory");
    }
}

#[test]
fn info_lists_the_attributes_that_can_be_used() {
    let folder = Folder::with("from,to,toll,street,weight\na,b,-2,High St,1\n");
    folder.write("nodes", "id,fee\nb,3\n");
    let info = folder.unprune("info graph --nodes nodes --json", "").json().remove(0);
    assert_eq!((&info["attributes"], &info["warnings"]), (&json!(["toll", "fee"]), &json!([])));
    assert_has(&folder.unprune("info graph", "").output, "attributes \"toll\"\n");
}

#[test]
fn an_unknown_node_gets_a_hint_of_the_attribute_with_the_names() {
    let folder = Folder::with("digraph { 0 [name=mill]; 1 [name=quay]; 0 -> 1 }");
    let plan = "plan graph --from mill --to quay";
    assert_has(&folder.unprune(plan, "").errors, "give --names name");
    assert_has(&folder.unprune("run graph", "source mill").errors, "give --names name");
    assert_eq!(folder.unprune(&format!("{plan} --names name"), "").status, 0);
}
