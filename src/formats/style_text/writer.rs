//! Writes user patterns as a style, note by note so that nothing is rounded.

use crate::music::Part;
use crate::song::UserPattern;
use crate::style::{Section, Variation};

/// The first pattern gives the metre, and is Main A if none is. Of two for one section, the first stands.
pub fn write(name: &str, patterns: &[&UserPattern]) -> Result<String, String> {
    let first = patterns.first().ok_or("there are no patterns to save")?;
    let mut sections: Vec<_> =
        patterns.iter().filter(|own| own.metre == first.metre).map(|own| (own.section, *own)).collect();
    sections.push((Section::Main(Variation::A), first));
    sections.sort_by_key(|(section, _)| *section);
    sections.dedup_by_key(|(section, _)| *section);
    let mut text = format!("style {}\ngenre Own\nmetre {}\nhumanise 0\n", name.replace('#', "").trim(), first.metre);
    for (section, own) in sections {
        // A fill would otherwise be built on its own variation's main, which there may not be.
        let base = if matches!(section, Section::Fill(..)) { " from Main A" } else { "" };
        text += &format!("\n[{section}]{base}\nbars {}\n", own.bars);
        let pattern = own.pattern();
        for (track, index) in pattern.tracks().iter().zip(0..) {
            let (part, place) = (track.part.name().to_lowercase().replace(' ', ""), track.placement);
            let mut notes = pattern.notes().iter().filter(|note| note.track == index).peekable();
            if notes.peek().is_some() {
                let rule = match track.part {
                    Part::Drums | Part::Percussion => "",
                    Part::Bass => " follow=bass range=E1..G9",
                    _ => " follow=melody high=G range=C-1..G9",
                };
                let mix = format!(
                    "volume={} pan={} reverb={} chorus={}",
                    place.volume, place.pan, place.reverb, place.chorus
                );
                text += &format!("part {part} {} {mix}{rule}\n", track.sound.name());
            }
            for note in notes {
                text += &format!(
                    "note {part} {} {} {} {} {}\n",
                    note.start.0,
                    note.length.0,
                    note.key,
                    note.velocity.value(),
                    note.tuning
                );
            }
        }
    }
    Ok(text)
}
