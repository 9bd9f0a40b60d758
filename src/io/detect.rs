//! What the start of a file says about its format and encoding.

use super::number::all_digits;
use super::{Encoding, Format, ReadError, dot};

/// How other formats start, which would otherwise be misread as edge lists. One space stands for any white space.
const UNSUPPORTED: [(&str, &str); 23] = [
    ("%%matrixmarket", "Matrix Market"),
    ("*vertices ", "Pajek"),
    ("*network ", "Pajek"),
    ("graph [", "GML"),
    ("graph[", "GML"),
    ("creator \"", "GML"),
    ("{", "JSON"),
    ("[{", "JSON"),
    ("[ {", "JSON"),
    ("[[", "JSON"),
    ("[ [", "JSON"),
    ("[\"", "JSON"),
    ("[ \"", "JSON"),
    ("33d32945 stp", "SteinLib"),
    ("section graph ", "SteinLib"),
    ("section comment ", "SteinLib"),
    ("section comments ", "SteinLib"),
    ("leda.graph ", "LEDA"),
    ("dl n=", "UCINET's DL"),
    ("dl n =", "UCINET's DL"),
    (">>graph6<<", "graph6"),
    (">>sparse6<<", "sparse6"),
    ("(tlp ", "Tulip"),
];

/// The extensions of other formats that the content alone may not give away.
const UNSUPPORTED_EXTENSIONS: [(&str, &str); 8] = [
    ("adj", "an adjacency list"),
    ("adjlist", "an adjacency list"),
    ("multiline_adjlist", "an adjacency list"),
    ("metis", "METIS's adjacency list"),
    ("lgl", "LGL"),
    ("tgf", "Trivial Graph Format"),
    ("g6", "graph6"),
    ("s6", "sparse6"),
];

/// The refusal of a file in another format.
pub(super) fn unsupported(format: &str) -> ReadError {
    ReadError::new(format!(
        "this looks like {format}, which is not read; save it as GraphML or an edge list, or, if \
         it is an edge list, give --format edgelist"
    ))
}

/// The format of a file called `name` that starts with `opening`. Content counts for more than
/// the name, which may be wrong or missing.
pub(super) fn format(opening: &str, name: &str) -> Result<Format, ReadError> {
    let opening = opening.trim_start().to_ascii_lowercase();
    if opening.is_empty() {
        return Ok(Format::EdgeList);
    }
    if let Some(format) = by_content(&opening) {
        return Ok(format);
    }
    let name = name.to_ascii_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, last)| last);
    if extension == "scen" {
        return Err(ReadError::new("this is a list of scenarios; the graph is in the .map file"));
    }
    let uncommented = opening.lines().filter(|line| !line.starts_with(['#', '%']));
    let words = uncommented.flat_map(str::split_whitespace).take(4);
    let words: String = words.flat_map(|word| [word, " "]).collect();
    let starts = |(start, _): &&(&str, _)| opening.starts_with(start) || words.starts_with(start);
    let by_extension = || UNSUPPORTED_EXTENSIONS.iter().find(|(other, _)| *other == extension);
    if let Some((_, other)) = UNSUPPORTED.iter().find(starts).or_else(by_extension) {
        return Err(unsupported(other));
    }
    Ok(extension.parse().unwrap_or(Format::EdgeList))
}

fn by_content(opening: &str) -> Option<Format> {
    let lines = opening.lines().map(str::trim).filter(|line| !line.is_empty());
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| opening.starts_with(prefix));
    let first_words = |skipped: &[char]| -> Vec<&str> {
        let line = lines.clone().find(|line| !line.starts_with(skipped));
        line.unwrap_or("").split_whitespace().take(6).collect()
    };
    let is_dimacs = match first_words(&['c', '#'])[..] {
        ["p", "aux", "sp", ..] => true,
        ["p", kind, nodes, _] => !all_digits(kind) && all_digits(nodes),
        _ => false,
    };
    let has_keyword = |keyword: &str| {
        let mut values = lines.clone().filter_map(|line| line.strip_prefix(keyword));
        values.any(|value| value.trim_start().starts_with(':'))
    };
    if is_dimacs {
        Some(Format::Dimacs)
    } else if starts(&["<?xml", "<graphml", "<!--", "<!doctype"]) {
        Some(Format::GraphMl)
    } else if first_words(&['~']).starts_with(&["<number", "of"]) {
        Some(Format::Tntp)
    } else if matches!(first_words(&[])[..], ["type", kind] if kind.starts_with("octile")) {
        Some(Format::Grid)
    } else if has_keyword("dimension") && (has_keyword("type") || has_keyword("name")) {
        Some(Format::Hcp)
    } else {
        is_dot(opening).then_some(Format::Dot)
    }
}

/// Whether `[strict] graph|digraph [NAME] {` comes first after any comments.
fn is_dot(opening: &str) -> bool {
    let mut rest = opening;
    while let Some((_, end)) =
        [("/*", "*/"), ("//", "\n"), ("#", "\n")].iter().find(|(start, _)| rest.starts_with(start))
    {
        rest = rest.split_once(end).map_or("", |(_, after)| after).trim_start();
    }
    let Some((head, _)) = rest.split_once('{') else { return false };
    let head = head.strip_prefix("strict").unwrap_or(head).trim();
    let Some(name) = head.strip_prefix("di").unwrap_or(head).strip_prefix("graph") else {
        return false;
    };
    name.trim_start().starts_with(['"', '/']) || name.split_whitespace().count() <= 1
}

/// The legacy encoding that an XML declaration or DOT's `charset` names. A claim of Unicode is
/// passed over: editors leave it in place when they save in another encoding, and the bytes tell.
pub(super) fn declared_encoding(opening: &str, format: Format) -> Option<Encoding> {
    let label = match format {
        Format::GraphMl => xml_encoding(opening)?.to_owned(),
        Format::Dot => dot::charset(opening)?,
        _ => return None,
    };
    label.parse().ok().filter(|_| !label.to_ascii_lowercase().starts_with("utf"))
}

fn xml_encoding(opening: &str) -> Option<&str> {
    let (declaration, _) = opening.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
