//! The text of `help`.

use super::style::{Palette, STRONG};
use crate::language::forms::{Form, SECTIONS, all};

const NOTES: &str = "\
Constraints describe one subgraph; each node and edge is in it, out of it, or still open.
Put `LABEL:` before a constraint to name it. EDGE is `A B` or `@NUMBER`.
COLUMN is `weight`, `nodes` or `edges` (how many), or an attribute.
Names with spaces go in double quotes. `help COMMAND` shows an example.";

/// Help on these forms, or on the whole language if there are none.
pub fn text(forms: &[&Form], palette: Palette) -> String {
    let mut lines = Vec::new();
    for form in forms {
        lines.push(palette.paint(STRONG, &form.usage()));
        lines.push(format!("  {}\n  example: {}", form.meaning, form.example));
    }
    if forms.is_empty() {
        let width = all().map(|form| form.usage().len()).max().unwrap_or(0);
        for (heading, forms) in SECTIONS {
            lines.push(palette.paint(STRONG, heading));
            lines.extend(
                forms.iter().map(|form| format!("  {:width$}  {}", form.usage(), form.meaning)),
            );
        }
        lines.push(format!("\n{NOTES}"));
    }
    lines.join("\n")
}
