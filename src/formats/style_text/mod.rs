//! Bandkin's own style format, which `docs/styles.md` describes.

mod lane;
mod section;
mod setup;
#[cfg(test)]
mod tests;
mod writer;

pub use writer::write;

use self::section::Draft;
use super::text::{Span, TextError};
use crate::music::{Metre, Program, Tempo, same_name};
use crate::style::{Section, Style, Variation};

/// The newest version of the format, which a file may state as `format 1`.
const VERSION: u32 = 1;
const HUMANISE: u8 = 4;

/// The lines under one `[Section]` heading.
struct Block<'a> {
    section: Section,
    heading: Span<'a>,
    base: Option<Span<'a>>,
    lines: Vec<Span<'a>>,
}

/// Whether `text` means to be a style.
pub fn is_style(text: &str) -> bool {
    let mut lines = Span::lines(text);
    lines.any(|line| line.keyword().0 == "style") && lines.any(|line| line.text.to_lowercase().starts_with("[main"))
}

/// The name and the genre, without the work of reading the patterns.
pub fn title(text: &str) -> (Option<&str>, Option<&str>) {
    let head = || Span::lines(text).take_while(|line| !line.text.starts_with('[')).map(Span::keyword);
    let value = |wanted: &str| head().find(|(keyword, _)| keyword == wanted).map(|(_, value)| value.text);
    (value("style"), value("genre"))
}

pub fn read(text: &str) -> Result<Style, TextError> {
    let mut lines = Span::lines(text).skip_while(|line| !matches!(&*line.keyword().0, "style" | "format")).peekable();
    let mut style = Style {
        name: String::new(),
        genre: String::new(),
        tempo: Tempo::default(),
        metre: Metre::COMMON,
        swung: false,
        leads: [Program::default(); 4],
        humanise: HUMANISE,
        patterns: Vec::new(),
    };
    let mut head = Draft::default();
    while let Some(line) = lines.next_if(|line| !line.text.starts_with('[')) {
        if !read_heading(&mut style, line)? && !head.read_setting(line)? {
            return Err(line.error(format!("`{}` is not a setting; notes go under a [Section]", line.keyword().0)));
        }
    }
    style.swung &= style.metre.can_swing();

    // A fill is built on its main, wherever that stands in the file.
    let mut blocks = read_blocks(lines)?;
    blocks.sort_by_key(|block| matches!(block.section, Section::Fill(..)));
    let mut drafts: Vec<(Section, Draft)> = Vec::new();
    for block in &blocks {
        let draft = build(block, &head, &drafts, style.metre)?;
        style.patterns.push((block.section, draft.compile(&style)?));
        drafts.push((block.section, draft));
    }
    style.patterns.sort_by_key(|(section, _)| *section);

    let whole_file = |cause: &str| TextError { line: 1, column: 1, cause: cause.to_owned() };
    if style.name.is_empty() {
        return Err(whole_file("a style begins with its name: `style My Groove`"));
    }
    if !style.has(Section::Main(Variation::A)) {
        return Err(whole_file("the style has no [Main A]"));
    }
    Ok(style)
}

/// Says whether `line` was one of the settings that belong to the whole style.
fn read_heading(style: &mut Style, line: Span) -> Result<bool, TextError> {
    let (keyword, value) = line.keyword();
    match keyword.as_str() {
        "format" if value.number(1..=u32::MAX)? > VERSION => {
            return Err(value.error("this style is in a newer format: update Bandkin to open it"));
        }
        "format" => {}
        "style" => style.name = value.text.to_owned(),
        "genre" => style.genre = value.text.to_owned(),
        "tempo" => style.tempo = value.parse()?,
        "metre" | "meter" => style.metre = value.parse()?,
        "feel" => {
            let feel = |text: &str| ["straight", "swing"].iter().position(|name| same_name(name, text));
            style.swung = value.name_of("a feel: straight or swing", feel)? == 1;
        }
        "lead" => style.leads = [value.name_of("a sound", Program::named)?; 4],
        "humanise" | "humanize" => style.humanise = value.number(0..=30)?,
        _ => return Ok(false),
    }
    Ok(true)
}

/// A heading may name several sections, which then share its lines.
fn read_blocks<'a>(lines: impl Iterator<Item = Span<'a>>) -> Result<Vec<Block<'a>>, TextError> {
    let (mut blocks, mut open) = (Vec::<Block>::new(), 0);
    for line in lines {
        if !line.text.starts_with('[') {
            blocks[open..].iter_mut().for_each(|block| block.lines.push(line));
            continue;
        }
        let (names, rest) = line.tail().until(|c| c == ']');
        let base = match rest.tail().keyword() {
            _ if rest.text.is_empty() => return Err(rest.error("the heading has no `]`")),
            (word, _) if word.is_empty() => None,
            (word, base) if word == "from" => Some(base),
            _ => return Err(rest.tail().trim().error("only `from` and a section can follow a heading")),
        };
        open = blocks.len();
        for heading in names.split(',') {
            let section = heading.parse()?;
            if blocks.iter().any(|block| block.section == section) {
                return Err(heading.error(format!("{section} is written twice")));
            }
            blocks.push(Block { section, heading, base, lines: Vec::new() });
        }
    }
    Ok(blocks)
}

fn build<'a>(
    block: &Block<'a>,
    head: &Draft<'a>,
    built: &[(Section, Draft<'a>)],
    metre: Metre,
) -> Result<Draft<'a>, TextError> {
    let earlier = |wanted: Section, place: Span| {
        let found = built.iter().find(|(section, _)| *section == wanted).map(|(_, draft)| draft.clone());
        found.ok_or_else(|| place.error(format!("{} is built on {wanted}, which must be written first", block.section)))
    };
    let mut draft = match (block.base, block.section) {
        (Some(base), _) => earlier(base.parse()?, base)?,
        (None, Section::Fill(variation, _)) => earlier(Section::Main(variation), block.heading)?.for_fill(),
        (None, _) => head.clone(),
    };
    draft.read_lines(&block.lines, metre)?;
    Ok(draft)
}
