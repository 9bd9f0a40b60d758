//! The forms that a command can take. Parsing, help and completion all read this table.

use super::constraints::{CONSTRAINTS, Posting};
use super::suggest::did_you_mean;
use super::words::Word;

/// One command of the language.
#[derive(Debug)]
pub struct Form {
    /// The one or two words that it starts with.
    pub name: &'static str,
    /// What follows them: `[X]` may be left out, and `X...` may be repeated. What is not in
    /// capitals is typed as it stands, and `x|y` is either.
    pub arguments: &'static str,
    pub meaning: &'static str,
    pub example: &'static str,
    /// If it is a constraint.
    pub posting: Option<Posting>,
}

pub const fn form(
    name: &'static str,
    arguments: &'static str,
    meaning: &'static str,
    example: &'static str,
) -> Form {
    Form { name, arguments, meaning, example, posting: None }
}

/// The forms under their headings.
#[rustfmt::skip]
pub const SECTIONS: &[(&str, &[Form])] = &[
    ("Constraints", CONSTRAINTS),
    ("Other changes", &[
        form("retract", "LABEL...", "withdraw constraints, however old", "retract flood c2"),
        form("add node", "NAME", "add a node to the graph", "add node Ferry"),
        form("add edge", "A B [COST]", "add an edge; it weighs 1 by default", "add edge Depot Hospital 2.5"),
        form("add link", "A B [COST]", "add a two-way edge", "add link Depot Hospital 2.5"),
        form("weight", "EDGE COST", "change the weight of an edge", "weight Depot Bakery 9"),
        form("set", "COLUMN node N VALUE", "change an attribute of a node, making it if it is new", "set toll node Market 2"),
        form("set", "COLUMN edge EDGE VALUE", "the same for an edge", "set toll edge Depot Bakery -0.5"),
        form("undo", "", "take back one step", "undo"),
        form("redo", "", "make an undone step again", "redo"),
        form("begin", "", "start a batch of changes", "begin"),
        form("commit", "", "apply the batch as one step", "commit"),
        form("rollback", "", "drop the batch", "rollback"),
    ]),
    ("Questions", &[
        form("list", "", "the live constraints", "list"),
        form("bounds", "", "the nodes and edges that are in or out", "bounds"),
        form("changes", "", "what the last step forced, excluded and reopened", "changes"),
        form("reached", "A", "the nodes that A must and may reach", "reached Depot"),
        form("cuts", "A B", "the nodes on every path from A to B", "cuts Depot Hospital"),
        form("bridges", "A B", "the edges on every path from A to B", "bridges Depot Hospital"),
        form("solve", "[SECONDS]", "any solution", "solve 10"),
        form("best", "[SECONDS]", "a cheapest solution", "best 2.5"),
        form("minimize", "COLUMN [SECONDS]", "a solution with the least sum of a column", "minimize edges 10"),
        form("maximize", "COLUMN [SECONDS]", "a solution with the greatest sum of a column", "maximize nodes 10"),
        form("trip", "A [STOP...] B [--seconds S]", "a cheapest walk by these stops; it may pass a node twice", "trip Depot Mill Depot"),
        form("count", "[LIMIT]", "how many solutions, up to a million by default", "count 1000"),
        form("top", "K [SECONDS]", "the K cheapest solutions", "top 3"),
        form("always", "[SECONDS]", "what is in, or out of, every solution", "always 10"),
        form("sample", "SEED [SECONDS]", "a random solution; the same seed gives the same", "sample 7"),
        form("why node", "N", "the constraints that force or exclude a node", "why node Mill"),
        form("why edge", "EDGE", "the constraints that force or exclude an edge", "why edge Depot Bakery"),
        form("conflict", "[SECONDS]", "a minimal set of constraints with no solution", "conflict 5"),
        form("relax", "[SECONDS]", "what to retract so that there is a solution", "relax 5"),
        form("check", "", "compare the store with a recomputation from nothing", "check"),
        form("stats", "", "counters of the work done", "stats"),
    ]),
    ("Files and help", &[
        form("draw", "FILE", "write an .svg or .dot picture", "draw town.svg"),
        form("save", "FILE", "write the edits and constraints as a script", "save today.script"),
        form("help", "[COMMAND]", "list the commands, or show an example", "help forbid"),
        form("quit", "", "stop reading commands", "quit"),
        form("exit", "", "the same as quit", "exit"),
    ]),
];

pub fn all() -> impl Iterator<Item = &'static Form> {
    SECTIONS.iter().flat_map(|(_, forms)| *forms)
}

impl Form {
    /// The placeholders that stand for one node.
    pub const NODES: [&str; 5] = ["A", "B", "X", "N", "STOP"];

    /// What it calls its arguments, without brackets and dots.
    pub fn placeholders(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.arguments.split_whitespace().map(|name| name.trim_matches(['[', ']', '.']))
    }

    /// Whether its arguments can be this many words.
    pub fn fits(&self, words: usize) -> bool {
        let (mut fewest, mut most) = (0, 0_usize);
        for name in self.arguments.split_whitespace() {
            fewest += usize::from(!name.starts_with('['));
            let width = if name.contains("...") { words } else { 1 + usize::from(name == "EDGE") };
            most += width;
        }
        (fewest..=most).contains(&words)
    }

    /// The first word of its name.
    pub fn verb(&self) -> &'static str {
        self.name.split_once(' ').map_or(self.name, |(verb, _)| verb)
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().into()
    }

    /// What follows its name in `words`, if they start with that.
    fn strip<'w, 'a>(&self, words: &'w [Word<'a>]) -> Option<&'w [Word<'a>]> {
        let (first, rest) = words.split_first()?;
        let (verb, noun) = self.name.split_at_checked(first.len())?;
        if !verb.eq_ignore_ascii_case(first) {
            return None;
        }
        if noun.is_empty() {
            return Some(rest);
        }
        let (second, rest) = rest.split_first()?;
        noun.strip_prefix(' ')?.eq_ignore_ascii_case(second).then_some(rest)
    }
}

/// The form that `words` start with, and its arguments.
pub fn recognise<'w, 'a>(words: &'w [Word<'a>]) -> Option<(&'static Form, &'w [Word<'a>])> {
    let (first, arguments) = all().find_map(|form| Some((form, form.strip(words)?)))?;
    // Forms of one name differ in a word among their arguments, or in how many those are.
    let has_keyword = |form: &&Form| {
        let is_typed = |(name, word): (&str, &Word<'_>)| {
            name.starts_with(char::is_lowercase) && name.eq_ignore_ascii_case(word)
        };
        form.arguments.split(' ').zip(arguments).any(is_typed)
    };
    let namesakes = || all().filter(|form| form.name == first.name);
    let fitting = || namesakes().find(|form| form.fits(arguments.len()));
    Some((namesakes().find(has_keyword).or_else(fitting).unwrap_or(first), arguments))
}

/// The forms whose first word is `verb`, of which there is at least one.
pub fn starting_with(verb: &str) -> Result<Vec<&'static Form>, String> {
    let forms: Vec<_> = all().filter(|form| form.verb().eq_ignore_ascii_case(verb)).collect();
    if forms.is_empty() {
        let hint = did_you_mean(verb, all().map(Form::verb));
        let hint = if hint.is_empty() { "; `help` lists the commands" } else { &hint };
        return Err(format!("unknown command {}{hint}", super::suggest::excerpt(verb)));
    }
    Ok(forms)
}
