//! What the two pattern schemes share: a grid of labelled dots, and the pad that draws on it.

use crate::Stop;
use serde::Deserialize;

/// A pattern as the labels of its dots, in order.
#[derive(Deserialize)]
pub struct Drawn {
    pub dots: String,
}

/// The places of the dots among the `labels`. None may come twice, which also limits the input.
pub fn places(dots: &str, labels: &[u8]) -> Result<Vec<usize>, Stop> {
    let mut places = Vec::with_capacity(labels.len());
    for dot in dots.bytes() {
        let Some(place) = labels.iter().position(|label| *label == dot.to_ascii_lowercase()) else {
            return Stop::refuse("One of those is not a dot on the grid.");
        };
        if places.contains(&place) {
            return Stop::refuse("Use each dot only once.");
        }
        places.push(place);
    }
    Ok(places)
}

pub fn spell(places: &[usize], labels: &[u8]) -> String {
    places.iter().map(|place| char::from(labels[*place])).collect()
}
