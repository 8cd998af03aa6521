//! Whether an unknown name looks like a known one.

use super::chance::distinct;
use super::leaves::{Leaf, leaves};
use super::subject::{Sample, Subject, scheme_random};
use super::{Checked, Fault, passed, require};
use cyoa_schemes::Scheme;
use serde_json::Value;
use std::collections::BTreeMap;

const STRANGERS: usize = 10;
/// How far two means may differ, in standard errors.
const MAX_ERRORS: f64 = 6.0;
/// One side may have twice as many different values as the other, and this many more.
const VARIETY_SLACK: usize = 8;
const MEND: &str = "Make `decoy` build its cue in the way that `create` does.";

/// What was seen at one path, over all cues of one kind.
#[derive(Default)]
struct Seen<'a> {
    /// One figure per cue that has any, by what is measured.
    figures: BTreeMap<&'static str, Vec<f64>>,
    values: Vec<&'a str>,
}

fn mean(figures: &[f64]) -> f64 {
    figures.iter().sum::<f64>() / figures.len().max(1) as f64
}

fn measure(family: &[&Leaf]) -> Vec<(&'static str, f64)> {
    let count = |is: fn(&Value) -> bool| family.iter().filter(|leaf| is(leaf.value)).count() as f64;
    let mean_of = |figure: fn(&Value) -> Option<f64>| {
        mean(&family.iter().filter_map(|leaf| figure(leaf.value)).collect::<Vec<_>>())
    };
    let is_sorted = family.is_sorted_by_key(|leaf| (leaf.value.as_f64(), &leaf.text));
    vec![
        ("number of texts", count(Value::is_string)),
        ("number of numbers", count(Value::is_number)),
        ("number of booleans", count(Value::is_boolean)),
        ("number of nulls", count(Value::is_null)),
        ("length", mean_of(|value| Some(value.as_str()?.len() as f64))),
        // Held to a size whose square is still a number.
        ("value", mean_of(|v| v.as_f64().or(v.as_bool().map(f64::from))).clamp(-1e100, 1e100)),
        ("number of different values", distinct(family.iter().map(|leaf| &leaf.text)) as f64),
        ("share in sorted order", f64::from(is_sorted)),
    ]
}

fn survey<'a>(all: &'a [Vec<Leaf>]) -> BTreeMap<&'a str, Seen<'a>> {
    let mut survey = BTreeMap::<_, Seen>::new();
    for leaves in all {
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for leaf in leaves {
            families.entry(leaf.family.as_str()).or_default().push(leaf);
        }
        for (path, family) in families {
            let seen = survey.entry(path).or_default();
            seen.values.extend(family.iter().map(|leaf| leaf.text.as_str()));
            for (what, figure) in measure(&family) {
                seen.figures.entry(what).or_default().push(figure);
            }
        }
    }
    survey
}

/// The mean over `cues`, and its squared standard error. A cue without the path counts as zero.
fn estimate(seen: &Seen, what: &str, cues: usize) -> (f64, f64) {
    let figures = seen.figures.get(what).map_or(&[][..], Vec::as_slice);
    let mean = figures.iter().fold(0.0, |sum, figure| sum + figure) / cues as f64;
    let spread = figures.iter().map(|figure| (figure - mean).powi(2)).sum::<f64>()
        + (cues - figures.len()) as f64 * mean * mean;
    (mean, spread / (cues * cues) as f64)
}

fn compare(path: &str, real: &Seen, decoy: &Seen, cues: usize) -> Checked<()> {
    for what in real.figures.keys().chain(decoy.figures.keys()) {
        let ((a, a_error), (b, b_error)) =
            (estimate(real, what, cues), estimate(decoy, what, cues));
        require((a - b).abs() <= MAX_ERRORS * (a_error + b_error).sqrt(), MEND, || {
            format!("at {path}, the mean {what} is {a:.2} for real cues but {b:.2} for decoys")
        })?;
    }
    let (a, b) = (distinct(&real.values), distinct(&decoy.values));
    require(a.max(b) <= 2 * a.min(b) + VARIETY_SLACK, MEND, || {
        format!("{path} took {a} different values for real cues but {b} for decoys")
    })
}

pub fn check(subject: &Subject, samples: &[Sample]) -> Checked {
    let mut decoys = Vec::new();
    for index in 0..samples.len() {
        let seed = format!("decoy {index}");
        let cue = subject.decoy(&subject.defaults(), &mut scheme_random(&seed))?;
        if index < STRANGERS {
            subject.sign_in(&cue, &Value::Null, &seed).map_err(|stop| {
                Fault(format!("a stranger could not finish on a decoy: {stop}"), MEND)
            })?;
        }
        decoys.push(subject.exposed(&cue, &seed)?);
    }
    let real: Vec<_> = samples.iter().map(|sample| leaves(&sample.exposed)).collect();
    let decoys: Vec<_> = decoys.iter().map(leaves).collect();
    let (real, decoys, nothing) = (survey(&real), survey(&decoys), Seen::default());
    for path in real.keys().chain(decoys.keys().filter(|path| !real.contains_key(*path))) {
        subject.in_time()?;
        let [real, decoy] = [&real, &decoys].map(|survey| survey.get(path).unwrap_or(&nothing));
        compare(path, real, decoy, samples.len())?;
    }
    passed(format!("{} decoys had the shape of real cues, and of their first views", samples.len()))
}
