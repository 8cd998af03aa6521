//! From the answers that a browser sends to a ratio.

use super::{ITEMS, Question};
use serde::Deserialize;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// Quicker than this was not read, and slower was not attended to.
const ATTENTIVE_MILLISECONDS: RangeInclusive<u32> = 250..=20_000;
/// A time over this many medians of its question is a pause too.
const MAX_MEDIANS: u32 = 3;
/// Of each question's 24. Pressing one button throughout gets 12.
const MIN_VALID: usize = 16;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    item: usize,
    says: bool,
    milliseconds: u32,
}

/// Mean time on kind items over mean time on colour items, if the test was finished with enough
/// valid answers. An error is for the user to read.
pub fn ratio(answers_json: &str) -> Result<Option<f64>, &'static str> {
    let answers: Vec<Answer> = serde_json::from_str(answers_json)
        .map_err(|_| "We could not read your answers. You can start again.")?;
    let mut seen = HashSet::new();
    if !answers.iter().all(|answer| answer.item < ITEMS.len() && seen.insert(answer.item)) {
        return Err("Those answers do not fit the questions. You can start again.");
    }
    let means = mean_time(&answers, Question::Kind).zip(mean_time(&answers, Question::Colour));
    Ok(means.filter(|_| answers.len() == ITEMS.len()).map(|(kind, colour)| kind / colour))
}

fn mean_time(answers: &[Answer], question: Question) -> Option<f64> {
    let is_right = |answer: &&Answer| {
        let item = &ITEMS[answer.item];
        item.question == question && item.is_true == answer.says
    };
    let mut times: Vec<_> =
        answers.iter().filter(is_right).map(|answer| answer.milliseconds).collect();
    times.retain(|time| ATTENTIVE_MILLISECONDS.contains(time));
    times.sort_unstable();
    let median = *times.get(times.len() / 2)?;
    times.retain(|time| *time <= MAX_MEDIANS * median);
    (times.len() >= MIN_VALID).then(|| f64::from(times.iter().sum::<u32>()) / times.len() as f64)
}
