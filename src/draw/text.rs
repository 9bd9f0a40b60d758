//! Users' text, made safe to show.

/// A label longer than this is cut short.
const MAX_CHARACTERS: usize = 100;

/// Whether a character would break a document, hide, or reorder the text around it.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{FFFE}' | '\u{FFFF}')
}

/// `text` cut short, with what cannot be printed spelled out, as in `\n`.
pub(super) fn label(text: &str) -> String {
    let mut label = String::new();
    for (place, character) in text.chars().enumerate() {
        if place == MAX_CHARACTERS {
            return label + "…";
        } else if is_unprintable(character) {
            label.extend(character.escape_default());
        } else {
            label.push(character);
        }
    }
    label
}

/// The label of `text` as the content of an XML element.
pub(super) fn xml(text: &str) -> String {
    quick_xml::escape::escape(label(text)).into_owned()
}

/// About how wide the label of `text` is in a font of this size.
pub(super) fn width(text: &str, font_size: f64) -> f64 {
    let share = |character: char| match character {
        '\u{2E80}'.. => 1.05,
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' => 0.38,
        _ if character.is_uppercase() || matches!(character, 'm' | 'w') => 0.78,
        _ => 0.63,
    };
    label(text).chars().map(share).sum::<f64>() * font_size
}
