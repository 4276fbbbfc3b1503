//! A `<harmony>` as a chord symbol.

use roxmltree::Node;

use super::{child, children, number, text};

#[rustfmt::skip]
const KINDS: &[(&str, &str)] = &[
    ("major", ""), ("minor", "m"), ("augmented", "aug"), ("diminished", "dim"), ("dominant", "7"),
    ("dominant-seventh", "7"), ("major-seventh", "maj7"), ("minor-seventh", "m7"), ("diminished-seventh", "dim7"),
    ("augmented-seventh", "7#5"), ("half-diminished", "m7b5"), ("major-minor", "mMaj7"), ("minor-major", "mMaj7"),
    ("major-sixth", "6"), ("minor-sixth", "m6"), ("dominant-ninth", "9"), ("major-ninth", "maj9"), ("minor-ninth", "m9"),
    ("augmented-ninth", "9#5"), ("dominant-11th", "11"), ("major-11th", "maj11"), ("minor-11th", "m11"),
    ("dominant-13th", "13"), ("major-13th", "maj13"), ("minor-13th", "m13"), ("suspended-second", "sus2"),
    ("suspended-fourth", "sus4"), ("power", "5"), ("pedal", "1+8"), ("Neapolitan", ""), ("Italian", "7no5"),
    ("French", "7b5"), ("German", "7"), ("Tristan", "m7b5"),
];

fn signs(alter: Option<f64>) -> String {
    let steps = alter.unwrap_or(0.0).round().clamp(-2.0, 2.0);
    (if steps < 0.0 { "b" } else { "#" }).repeat(steps.abs() as usize)
}

/// `None` for one with no root, such as a Roman numeral.
pub fn symbol(harmony: Node) -> Option<String> {
    let kind = text(harmony, "kind").unwrap_or("major");
    if kind == "none" {
        return Some("N.C.".to_owned());
    }
    let note = |name: &str| {
        let own = child(harmony, name)?;
        Some(format!("{}{}", text(own, &format!("{name}-step"))?, signs(number(own, &format!("{name}-alter")))))
    };
    // For `other`, the printed text is all there is.
    let printed =
        child(harmony, "kind").and_then(|own| own.attribute("text")).unwrap_or(if kind == "other" { "" } else { kind });
    let suffix = KINDS.iter().find(|(name, _)| *name == kind).map_or(printed, |(_, suffix)| suffix);
    let has_seventh = suffix.ends_with(['7', '9', '1', '3']);
    let degree = |degree: Node| {
        let (value, signs) = (number(degree, "degree-value")? as u8, signs(number(degree, "degree-alter")));
        match text(degree, "degree-type")? {
            _ if matches!(value, 1 | 8) => None,
            "subtract" => Some(format!("no{value}")),
            "add" if value == 7 && signs == "#" => Some("addM7".to_owned()),
            _ if value == 7 && signs != "#" => Some("add7".to_owned()),
            "add" if signs.is_empty() || !has_seventh => Some(format!("add{signs}{value}")),
            _ if signs.is_empty() => None,
            _ if value == 3 => Some(if signs == "b" { "m" } else { "sus4" }.to_owned()),
            _ => Some(format!("{signs}{value}")),
        }
    };
    let degrees: Vec<String> = children(harmony, "degree").filter_map(degree).collect();
    let degrees = if degrees.is_empty() { String::new() } else { format!("({})", degrees.join(",")) };
    Some(format!(
        "{}{suffix}{degrees}{}",
        note("root")?,
        note("bass").map(|bass| format!("/{bass}")).unwrap_or_default()
    ))
}
