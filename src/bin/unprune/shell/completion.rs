//! What Tab offers: commands, labels, node names or files, by the place in the line.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};
use unprune::{Graph, Store};

use crate::language::forms::{self, Form};
use crate::language::words::{Word, printable, split, word};
use crate::session::{self, Session};

/// The names of one moment. Both fields are O(1) clones.
pub struct Vocabulary {
    graph: Graph,
    store: Store,
}

impl Vocabulary {
    pub fn of(session: &Session) -> Self {
        Self { graph: session.graph().clone(), store: session.store().clone() }
    }

    /// What can follow `words` and starts with `typed`, in any case.
    fn candidates(&self, words: &[Word<'_>], typed: &str) -> Vec<String> {
        let names: Box<dyn Iterator<Item = Word<'_>>> = match (placeholder(words), words) {
            (Some(name), _) if name == "EDGE" || Form::NODES.contains(&name) => {
                Box::new(self.graph.nodes().map(|node| self.graph.name(node)))
            }
            (Some("COLUMN"), _) => {
                Box::new(self.graph.columns().map(|column| self.graph.column_name(column)))
            }
            (Some("node"), _) => Box::new(["node", "edge"].into_iter().map(Word::from)),
            (Some(choices), _) if choices.contains('|') => {
                Box::new(choices.split('|').map(Word::from))
            }
            (Some("LABEL"), _) => Box::new(session::labels(&self.store).map(Word::from)),
            (Some("COMMAND"), _) | (None, []) => {
                Box::new(forms::all().map(|form| form.verb().into()))
            }
            (None, [verb]) => {
                let nouns = forms::starting_with(verb).unwrap_or_default().into_iter();
                Box::new(nouns.filter_map(|form| Some(form.name.split_once(' ')?.1.into())))
            }
            _ => return Vec::new(),
        };
        let typed = typed.to_lowercase();
        let matches = names.filter(|name| name.to_lowercase().starts_with(&typed));
        let mut candidates: Vec<_> = matches.map(|name| format!("{} ", word(&name))).collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }
}

/// How the usage of the command in `words` names the argument that comes next.
fn placeholder(words: &[Word<'_>]) -> Option<&'static str> {
    let with_next = [words, &["".into()]].concat();
    let (Form { arguments, .. }, given) = forms::recognise(&with_next)?;
    let (_, given) = given.split_last()?;
    let is_numbered = given.iter().any(|word| word.starts_with('@'));
    let width = |name| if name == "EDGE" && !is_numbered { 2 } else { 1 };
    let names =
        arguments.split_whitespace().flat_map(|name| std::iter::repeat_n(name, width(name)));
    // An argument that can be repeated hides those after it.
    let mut up_to_next = names.take(given.len() + 1).enumerate();
    let (_, name) =
        up_to_next.find(|&(place, name)| place == given.len() || name.contains("..."))?;
    Some(name.trim_matches(['[', ']', '.']))
}

/// Where the word that is being typed starts, and the whole words before it.
fn last_word(line: &str) -> Option<(usize, Vec<Word<'_>>)> {
    let after_spaces = line.rmatch_indices(' ').map(|(index, _)| index + 1);
    // A space inside quotes leaves them open, so the line does not split there.
    after_spaces.chain([0]).find_map(|start| Some((start, split(&line[..start]).ok()?.words)))
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let Some((start, words)) = last_word(&line[..cursor]) else {
            return Ok((cursor, Vec::new()));
        };
        if placeholder(&words) != Some("FILE") {
            return Ok((start, self.candidates(&words, line[start..cursor].trim_matches('"'))));
        }
        let (start, files) = FilenameCompleter::new().complete_path(line, cursor)?;
        // The completer escapes as a Unix shell does, which this language would take literally.
        let is_usable =
            |path: &String| printable(path) == *path && (cfg!(windows) || !path.contains('\\'));
        Ok((start, files.into_iter().map(|file| file.replacement).filter(is_usable).collect()))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}
impl Validator for Vocabulary {}
impl Helper for Vocabulary {}

#[cfg(test)]
mod tests {
    use unprune::Constraint;

    use super::*;

    fn offers(line: &str) -> Vec<String> {
        let graph =
            Graph::from_edges([("Old Mill", "Orchard", 1), ("Orchard", "Quay", 1)]).unwrap();
        let mut store = Store::new(graph.clone());
        store.post(Constraint::require_all().with_label("all of it")).unwrap();
        let history = rustyline::history::MemHistory::new();
        let completed =
            Vocabulary { graph, store }.complete(line, line.len(), &Context::new(&history));
        let (start, words) = completed.unwrap();
        words.iter().map(|word| format!("{}{}", &line[..start], word.trim_end())).collect()
    }

    #[test]
    fn commands_are_completed_word_by_word() {
        assert_eq!(offers("forb"), ["forbid"]);
        assert_eq!(offers("k: forbid l"), ["k: forbid link"]);
        assert_eq!(offers("help bu"), ["help budget"]);
    }

    #[test]
    fn names_and_labels_come_with_their_quotes() {
        assert_eq!(offers("source o"), ["source \"Old Mill\"", "source Orchard"]);
        assert_eq!(offers("reach Quay \"Old M"), ["reach Quay \"Old Mill\""]);
        assert_eq!(offers("forbid node Quay Quay Q"), ["forbid node Quay Quay Quay"]);
        assert_eq!(offers("trip Quay Quay Quay Quay Q"), ["trip Quay Quay Quay Quay Quay"]);
        assert_eq!(offers("cycle Q"), ["cycle Quay"]);
        assert_eq!(offers("retract "), ["retract \"all of it\""]);
    }

    #[test]
    fn columns_and_the_words_that_follow_them_are_offered() {
        assert_eq!(offers("total w"), ["total weight"]);
        assert_eq!(offers("total weight <"), ["total weight <="]);
        assert_eq!(offers("set toll "), ["set toll edge", "set toll node"]);
        assert_eq!(offers("set toll edge Orchard Q"), ["set toll edge Orchard Quay"]);
        assert_eq!(offers("set toll edge @1 "), [""; 0]);
    }

    #[test]
    fn no_name_is_offered_where_none_fits() {
        for line in ["source Quay ", "weight Orchard Quay ", "weight @1 ", "budget ", "undo "] {
            assert_eq!(offers(line), [""; 0], "{line}");
        }
    }
}
