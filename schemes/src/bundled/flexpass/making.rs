//! From a phrase to a text key to five pictures.

use super::{Cue, entry, five, grid, text_key};
use crate::pictures::board::{Board, assets};
use crate::pictures::{objects, search};
use crate::scheme::write;
use crate::{Entry, Finished, Outcome, Progress, Random, Setting, Step, Stop, View};
use serde::{Deserialize, Serialize};
use serde_json::json;

const MAX_PHRASE_CHARS: usize = 200;
const MAX_QUERY_CHARS: usize = 60;
const MAX_RESULTS: usize = 35;
const MAX_IDEAS: usize = 6;
const MAX_SPELLINGS: usize = 3;
const STOCK_IDEAS: [&str; MAX_IDEAS] = ["animals", "food", "holiday", "sport", "music", "home"];

#[derive(Serialize, Deserialize)]
enum State {
    Phrase,
    Key { phrase: String },
    Search { phrase: String, key: String, board: Board },
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Input {
    Phrase { phrase: String },
    Key { key: String },
    Pictures { picks: Vec<String>, search: Option<String> },
}

pub fn step(setting: &Setting, step: Step) -> Outcome {
    let Some(input) = step.input()? else {
        let hint = "A few words, such as: Places we visited in Europe";
        let data = json!({"stage": "phrase", "hint": hint});
        let prompt = "Think of a memory that is yours alone, and put it into words.";
        return Progress::show(View::page(prompt, data, Vec::new()), State::Phrase);
    };
    match (step.state()?, input) {
        (State::Phrase, Input::Phrase { phrase }) => offer_key(phrase),
        (State::Key { phrase }, Input::Key { key }) => {
            text_key::policy().admit(&key, &setting.known_words)?;
            let (view, board) = results(&phrase, "", &[], step.random)?;
            Progress::advance(view, State::Search { phrase, key, board })
        }
        (State::Search { phrase, key, board }, Input::Pictures { picks, search }) => {
            let chosen = board.picked(&picks)?;
            let Some(query) = search.filter(|_| chosen.len() <= grid::PICKS) else {
                return finish(&key, &five(chosen)?, step.random);
            };
            check_length("search", &query, MAX_QUERY_CHARS)?;
            let (view, board) = results(&phrase, &query, &chosen, step.random)?;
            Progress::show(view, State::Search { phrase, key, board })
        }
        _ => Err(Stop::not_understood()),
    }
}

fn check_length(what: &str, text: &str, most: usize) -> Result<(), Stop> {
    if text.chars().count() > most {
        return Stop::refuse(format!("That {what} is too long: it may have {most} characters."));
    }
    Ok(())
}

fn offer_key(phrase: String) -> Outcome {
    check_length("phrase", &phrase, MAX_PHRASE_CHARS)?;
    let key = text_key::from_phrase(&phrase);
    if key.is_empty() {
        return Stop::refuse("Type a few words first.");
    }
    let data = json!({"stage": "key", "key": key, "hint": text_key::policy().hint()});
    let prompt = "This is your text key. Change it if you like, and remember it. Capitals count.";
    Progress::advance(View::page(prompt, data, Vec::new()), State::Key { phrase })
}

fn results(
    phrase: &str,
    query: &str,
    chosen: &[String],
    random: &mut Random,
) -> Result<(View, Board), Stop> {
    let found = search::find(query);
    let spellings = if found.is_empty() { search::near_words(query) } else { Vec::new() };
    let remark = match found.len() {
        0 if query.trim().is_empty() => "Type a word, or try one of these.".into(),
        0 if spellings.is_empty() => {
            "No picture for that. Try a thing you can see, or one of these.".into()
        }
        0 => "No picture for that. Did you mean one of these?".into(),
        1 => "Found 1 picture.".into(),
        count @ ..=MAX_RESULTS => format!("Found {count} pictures."),
        count => format!(
            "Here are {MAX_RESULTS} of {count} pictures. Try a more exact word for the rest."
        ),
    };
    let mut ideas = Vec::new();
    let own = spellings.into_iter().take(MAX_SPELLINGS).chain(search::useful_words(phrase));
    for idea in own.chain(STOCK_IDEAS.map(String::from)) {
        if ideas.len() < MAX_IDEAS && !ideas.contains(&idea) {
            ideas.push(idea);
        }
    }
    let mut board = Board::default();
    let tiles = board.tiles(found.iter().take(MAX_RESULTS).map(|object| &object.id), random)?;
    let chosen = board.tiles(chosen, random)?;
    let data = json!({
        "stage": "search", "query": query, "remark": remark, "ideas": ideas,
        "tiles": tiles, "chosen": chosen, "wanted": grid::PICKS,
    });
    let prompt = "Now find five pictures that bring your memory back. Their order counts.";
    Ok((View::page(prompt, data, assets(tiles.iter().chain(&chosen))), board))
}

fn finish(key: &str, pictures: &[String], random: &mut Random) -> Outcome {
    let picks = pictures.iter().map(|id| objects::get(id)).collect::<Result<Vec<_>, _>>()?;
    grid::admit(&picks)?;
    text_key::refuse_mere_names(key, &picks)?;
    let text = Finished {
        entry: Entry::new(key),
        cue: write(Cue::Text)?,
        linked: None,
        aside: Default::default(),
    };
    let cue = write(Cue::Pictures { pictures: grid::hiding(&picks, random) })?;
    Ok(Progress::Done(Finished {
        entry: entry(pictures),
        cue,
        linked: Some(Box::new(text)),
        aside: Default::default(),
    }))
}
