//! Finding the rows of numbers among titles, comments and prose.

/// A word with its offset in the text.
pub(super) type Word<'a> = (usize, &'a str);
pub(super) type Row<'a> = Vec<Word<'a>>;

/// Where rows of numbers end, and the word that stands there if it may be a faulty row's.
pub(super) type End<'a> = (usize, Option<&'a str>);

/// Rows of numbers with no prose between them.
#[derive(Default)]
pub(super) struct Run<'a> {
    pub(super) name: Option<&'a str>,
    /// Whether Taillard's keywords stand among the rows.
    pub(super) keywords: bool,
    /// Whether they put the table of machines before that of durations.
    pub(super) machines_first: bool,
    /// Whether `Machines` is among them, and whether `processing times` is, as in his flow and open shops.
    pub(super) names_machines: bool,
    pub(super) says_processing_times: bool,
    /// Whether the prose or the comments before it speak of an open shop.
    pub(super) says_open_shop: bool,
    /// Whether the line before its first row has about a word for each number.
    pub(super) follows_headings: bool,
    pub(super) rows: Vec<Row<'a>>,
    /// How many lines of prose come before it, and what ends it.
    pub(super) prose_before: usize,
    pub(super) end: End<'a>,
}

const MACHINES: &str = "machines";
const PROCESSING_TIMES: &str = "processing times";

/// The one of Taillard's keywords that is alone on a line.
fn keyword(line: &str) -> Option<&'static str> {
    let line = line.trim().trim_end_matches(':').trim_end();
    ["times", MACHINES, PROCESSING_TIMES]
        .into_iter()
        .find(|keyword| line.eq_ignore_ascii_case(keyword))
}

pub(super) fn says_open_shop(text: &str) -> bool {
    text.to_lowercase().replace([' ', '-', '_'], "").contains("openshop")
}

pub(super) fn runs(text: &str) -> Vec<Run<'_>> {
    let (mut runs, mut run, mut is_titled) = (Vec::new(), Run::default(), false);
    let mut headings = 0;
    let offset_of = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    for line in text.lines() {
        let code =
            line.split('#').next().and_then(|code| code.split("//").next()).unwrap_or_default();
        let words: Row<'_> = code.split_whitespace().map(|word| (offset_of(word), word)).collect();
        let is_numeric = |word: &str| {
            word.bytes().all(|byte| b"0123456789.,;-+eE".contains(&byte))
                && word.contains(|c: char| c.is_ascii_digit())
        };
        let starts_with_number = words.first().is_some_and(|(_, word)| {
            word.split([',', ';']).next().is_some_and(|first| first.parse::<f64>().is_ok())
        });
        let mut title =
            line.trim_start_matches(|c: char| c == '#' || c.is_whitespace()).split_whitespace();
        let name = title
            .next()
            .filter(|word| word.eq_ignore_ascii_case("instance"))
            .and(title.next())
            .filter(|_| title.next().is_none());

        if starts_with_number
            && 2 * words.iter().filter(|(_, word)| is_numeric(word)).count() >= words.len()
        {
            run.follows_headings |= run.rows.is_empty() && headings > 1 && headings >= words.len();
            run.rows.push(words);
        } else if let Some(keyword) =
            keyword(code).filter(|&keyword| keyword != PROCESSING_TIMES || run.rows.len() == 1)
        {
            run.machines_first |= !run.keywords && run.rows.len() == 1 && keyword == MACHINES;
            run.names_machines |= keyword == MACHINES;
            run.says_processing_times |= keyword == PROCESSING_TIMES;
            run.keywords = true;
        } else if !words.is_empty() || name.is_some() {
            // A title with nothing under it is an instance that has gone missing.
            if !run.rows.is_empty() || (is_titled && name.is_some()) {
                run.end = (
                    offset_of(line.trim_start()),
                    words
                        .first()
                        .map(|word| word.1)
                        .filter(|word| name.is_none() && !word.starts_with('+')),
                );
                runs.push(std::mem::take(&mut run));
            }
            is_titled =
                if name.is_some() { !words.is_empty() } else { is_titled && run.name.is_some() };
            run.name = name.or(run.name);
            run.prose_before += 1;
            headings = code.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty()).count();
        }
        run.says_open_shop |= run.rows.is_empty() && says_open_shop(line);
    }
    run.end = (text.trim_end().len(), None);
    runs.extend((!run.rows.is_empty() || (is_titled && !runs.is_empty())).then_some(run));
    runs
}
