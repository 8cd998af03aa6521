//! English words and their forms, as far as a picture search needs them.

const FILLERS: &str = "a about all also am an and are as at be been but by did do for from had has \
    have he her him his how i if in into is it its me my no not of off on or other our out she so \
    some than that the their them then there they this to too up us very was we were what when \
    where who why will with without you your";

const IRREGULARS: &str = "ate:eat blew:blow bought:buy built:build cacti:cactus caught:catch \
    children:child dice:die drank:drink drawn:draw drew:draw driven:drive drove:drive dug:dig \
    eaten:eat feet:foot fell:fall flew:fly flown:fly froze:freeze frozen:freeze fungi:fungus \
    geese:goose grew:grow grown:grow men:man mice:mouse octopi:octopus oxen:ox ran:run rang:ring \
    ridden:ride rode:ride sang:sing slept:sleep sung:sing swam:swim swum:swim taught:teach \
    teeth:tooth threw:throw women:woman won:win wore:wear written:write wrote:write";

/// An ending, and what may have stood in its place.
const ENDINGS: [(&str, &str); 10] = [
    ("s", ""),
    ("es", ""),
    ("ies", "y"),
    ("ves", "f"),
    ("ves", "fe"),
    ("ing", ""),
    ("ing", "e"),
    ("ed", ""),
    ("ed", "e"),
    ("ied", "y"),
];
const SHORTEST_STEM: usize = 3;

/// The words of a text that carry meaning, in small letters.
pub fn meaningful(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric());
    let is_filler = |word| FILLERS.split(' ').any(|filler| filler == word);
    words.filter(|word| word.len() > 1 && !is_filler(*word)).map(String::from).collect()
}

/// The plain words that this one may be a form of. Some are not words, and so match nothing.
pub fn stems(word: &str) -> Vec<String> {
    let irregular =
        IRREGULARS.split(' ').filter_map(|pair| pair.strip_prefix(word)?.strip_prefix(':'));
    let mut stems: Vec<String> = irregular.map(String::from).collect();
    for (ending, plain) in ENDINGS {
        let Some(stem) = word.strip_suffix(ending) else { continue };
        let mut candidates = vec![format!("{stem}{plain}")];
        // As in "swimming".
        if let ("ing" | "ed", "", [.., a, b]) = (ending, plain, stem.as_bytes())
            && a == b
        {
            candidates.extend(stem.get(..stem.len() - 1).map(String::from));
        }
        stems.extend(candidates.into_iter().filter(|stem| stem.len() >= SHORTEST_STEM));
    }
    stems
}

/// How many letters must be added, dropped or changed to turn one word into the other.
pub fn distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for (done, a) in from.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, b) in to.bytes().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[to.len()]
}
