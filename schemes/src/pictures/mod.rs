//! The bundled pictures. Enrolments refer to them, so their ids, order and content are frozen.

pub mod board;
pub mod import;
pub mod objects;
pub mod scenes;
pub mod search;
pub mod words;
