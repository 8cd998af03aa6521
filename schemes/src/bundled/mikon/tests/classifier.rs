//! How well a simple program tells drawn from generated. `docs/mikon.md` publishes the figures.
//!
//! The samples in `drawn.txt` were composed by a language model with the editor's vocabulary, apart
//! from the generator. No child drew them.

use super::super::drawing::Item;
use super::super::vocabulary::{PEN_STEP, Point, points};
use super::*;

const ROUNDS: usize = 10;

/// The points that the editor keeps of a steady drag.
fn dragged(path: &[Point]) -> Vec<Point> {
    let between = |pair: &[Point]| {
        let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        let steps = (dx.abs().max(dy.abs()) / PEN_STEP).max(1);
        (1..=steps).map(move |step| (x + dx * step / steps, y + dy * step / steps))
    };
    [path[0]].into_iter().chain(path.windows(2).flat_map(between)).collect()
}

fn samples() -> Vec<Drawing> {
    let item = |part: &str| {
        let words: Vec<_> = part.split(' ').collect();
        let path = points(words.iter().copied());
        Item {
            shape: VOCABULARY.shapes.iter().position(|shape| shape.name == words[0]),
            colour: VOCABULARY.colours.iter().position(|colour| colour.name == words[1]).unwrap(),
            points: if words[0] == "Pen" { dragged(&path) } else { path },
        }
    };
    let drawing =
        |line: &str| Drawing::of(&line.split("; ").map(item).collect::<Vec<_>>()).unwrap();
    include_str!("drawn.txt").lines().map(drawing).collect()
}

fn features(drawing: &Drawing) -> [f64; 5] {
    Look::of(drawing).counts.map(|count| f64::from(count).ln_1p())
}

/// The log-likelihood of Gaussian naive Bayes, fitted to one class.
fn fit(class: &[[f64; 5]]) -> impl Fn(&[f64; 5]) -> f64 + use<> {
    let mean =
        |of: &dyn Fn(&[f64; 5]) -> f64| class.iter().map(of).sum::<f64>() / class.len() as f64;
    let moments = [0, 1, 2, 3, 4].map(|at| {
        let centre = mean(&|sample| sample[at]);
        (centre, mean(&|sample| (sample[at] - centre).powi(2)))
    });
    move |sample| {
        let term = |(x, (centre, variance)): (&f64, (f64, f64))| {
            -((x - centre).powi(2) / variance + variance.ln()) / 2.0
        };
        sample.iter().zip(moments).map(term).sum()
    }
}

/// The area under the curve, and how often the top score of a real set is the own drawing, in %.
fn measure(score: impl Fn(usize, &Drawing) -> f64) -> (usize, usize) {
    let (drawn, mut random) = (samples(), Random::named("classifier"));
    let generated: Vec<_> = (0..100).map(|_| starters::invent(&mut random)).collect();
    let (mut above, mut found) = (0.0, 0);
    for (index, own) in drawn.iter().enumerate() {
        let own_score = score(index, own);
        for other in &generated {
            above += f64::from(own_score.total_cmp(&score(index, other)) as i8 + 1) / 2.0;
        }
        for _ in 0..ROUNDS {
            let sets = PUBLIC_POOL.sets_around(&drawn[index..=index], &mut random).unwrap();
            let scored = sets.drawings().take(SET_SIZE).map(|each| (score(index, each), each));
            found += usize::from(scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1 == own);
        }
    }
    (above as usize / drawn.len(), 100 * found / (ROUNDS * drawn.len()))
}

#[test]
fn the_published_figures_hold() {
    let known = starters(&mut Random::named("the guesser's own"));
    let generated = fit(&known.iter().map(features).collect::<Vec<_>>());
    let drawn: Vec<_> = samples().iter().map(features).collect();
    let by_counts = measure(|left_out, drawing| {
        let others = [&drawn[..left_out], &drawn[left_out + 1..]].concat();
        let features = features(drawing);
        fit(&others)(&features) - generated(&features)
    });

    let tools = |drawing: &Drawing| Vec::from_iter(drawing.items().iter().map(|item| item.shape));
    let mut seen = std::collections::HashMap::new();
    known.iter().for_each(|drawing| *seen.entry(tools(drawing)).or_insert(0.0) += 1.0);
    let by_tools = measure(|_, drawing| -seen.get(&tools(drawing)).unwrap_or(&0.0));
    assert_eq!([by_counts, by_tools], [(70, 27), (57, 15)]);
}
