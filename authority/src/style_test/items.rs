//! Our own items. Nobody has validated them.

use Question::{Colour, Kind};

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    /// Are they the same kind of thing?
    Kind,
    /// Are they the same colour? They are words, so that the colours have to be imagined.
    Colour,
}

pub struct Item {
    pub question: Question,
    pub things: [&'static str; 2],
    pub is_true: bool,
}

const fn same(question: Question, a: &'static str, b: &'static str) -> Item {
    Item { question, things: [a, b], is_true: true }
}

const fn different(question: Question, a: &'static str, b: &'static str) -> Item {
    Item { question, things: [a, b], is_true: false }
}

pub static ITEMS: [Item; 48] = [
    same(Kind, "dog", "horse"),
    same(Kind, "apple", "pear"),
    same(Kind, "bus", "train"),
    same(Kind, "shirt", "coat"),
    same(Kind, "piano", "drum"),
    same(Kind, "chair", "table"),
    same(Kind, "hammer", "saw"),
    same(Kind, "tennis", "football"),
    same(Kind, "rose", "daisy"),
    same(Kind, "ant", "bee"),
    same(Kind, "milk", "juice"),
    same(Kind, "fork", "spoon"),
    different(Kind, "cat", "ladder"),
    different(Kind, "onion", "sock"),
    different(Kind, "boat", "lion"),
    different(Kind, "pillow", "tiger"),
    different(Kind, "guitar", "peach"),
    different(Kind, "sofa", "shark"),
    different(Kind, "hat", "river"),
    different(Kind, "pencil", "cheese"),
    different(Kind, "tulip", "truck"),
    different(Kind, "duck", "kettle"),
    different(Kind, "bread", "bicycle"),
    different(Kind, "shoe", "cloud"),
    same(Colour, "banana", "lemon"),
    same(Colour, "snow", "milk"),
    same(Colour, "grass", "pea"),
    same(Colour, "coal", "crow"),
    same(Colour, "blood", "ketchup"),
    same(Colour, "carrot", "pumpkin"),
    same(Colour, "salt", "swan"),
    same(Colour, "frog", "lettuce"),
    same(Colour, "mud", "chocolate"),
    same(Colour, "cherry", "strawberry"),
    same(Colour, "corn", "sunflower"),
    same(Colour, "spinach", "cucumber"),
    different(Colour, "tomato", "snow"),
    different(Colour, "lemon", "coal"),
    different(Colour, "grass", "blood"),
    different(Colour, "carrot", "sky"),
    different(Colour, "rice", "chocolate"),
    different(Colour, "cherry", "banana"),
    different(Colour, "crow", "sugar"),
    different(Colour, "pea", "pumpkin"),
    different(Colour, "flamingo", "frog"),
    different(Colour, "ketchup", "butter"),
    different(Colour, "elephant", "lime"),
    different(Colour, "salt", "mud"),
];
