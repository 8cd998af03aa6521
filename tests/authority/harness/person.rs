//! A bundled scheme's own simulated person, at the authority's pages.

use super::{Browser, Page, Site};
use cyoa_schemes::{Form, Play, Random, Scheme, Span, View, bundled};
use serde_json::Value;
use std::sync::Arc;

pub struct Person {
    pub scheme: Arc<dyn Scheme>,
    /// Null until they have made a secret, and so a stranger.
    pub memory: Value,
    pub random: Random,
}

fn view_of(page: &Page) -> View {
    let Some(mut update) = page.view() else {
        let display = vec![Span { text: page.text(".display"), marked: false }];
        return View { form: Some(Form { display, ..Form::default() }), ..View::default() };
    };
    View { data: update["data"].take(), ..View::default() }
}

impl Person {
    pub fn of(id: &str) -> Self {
        let scheme = bundled().into_iter().find(|scheme| scheme.manifest().id == id).unwrap();
        Self { scheme, memory: Value::Null, random: Random::named(id) }
    }

    pub fn id(&self) -> String {
        self.scheme.manifest().id.clone()
    }

    pub fn answer(&mut self, view: &View, creating: bool, turn: usize) -> Value {
        let (memory, random) = (&mut self.memory, &mut self.random);
        self.scheme.play(Play { creating, view, turn, memory, random }).unwrap()
    }

    pub fn answer_page(&mut self, page: &Page, turn: usize) -> Value {
        self.answer(&view_of(page), page.text("h1") == "Make your secret", turn)
    }

    /// Answers views until the heading changes or there is a notice.
    pub async fn go_through(&mut self, mut page: Page) -> Page {
        let heading = page.text("h1");
        for turn in 0.. {
            page = page.send(self.answer_page(&page, turn)).await;
            if page.text("h1") != heading || !page.notice().is_empty() {
                break;
            }
        }
        page
    }

    pub async fn register(&mut self, site: &Site, name: &str) {
        let chooser = site.chooser_in(&Browser::default(), name).await;
        let confirmation = self.go_through(chooser.submit(&[("scheme", &self.id())]).await).await;
        self.go_through(confirmation).await.code();
    }
}
