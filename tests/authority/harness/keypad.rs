//! A user of the starter module, who remembers seven digits.

use super::{Browser, Page, Site, overlaid};
use cyoa_scheme_certs::Package;
use serde_json::{Value, json};

pub const KEYPAD: &str = "keypad";

/// The starter, with these lines laid over its logic.
pub fn keypad(version: u32, logic: &str) -> Package {
    overlaid(KEYPAD, logic, "", &json!({"version": version}).to_string())
}

impl Page {
    pub async fn tap(&self, number: &str) -> Page {
        let view = self.view().unwrap_or_else(|| panic!("no keypad: {}", self.text("main")));
        let keys = view["data"]["keys"].as_array().unwrap();
        let place = |digit: char| keys.iter().position(|key| *key == json!(digit.to_digit(10)));
        self.send(Value::from_iter(number.chars().map(place))).await
    }

    /// From the chooser to the page that asks for the new number again.
    pub async fn make_number(&self) -> (Page, String) {
        let page = self.submit(&[("scheme", KEYPAD)]).await;
        let number = page.view().unwrap()["data"]["assigned"].as_str().unwrap().to_owned();
        (page.tap(&number).await, number)
    }
}

impl Site {
    pub async fn chooser(&self, name: &str) -> Page {
        self.chooser_in(&Browser::default(), name).await
    }

    /// The version that new users are offered, if any.
    pub async fn offered_keypad(&self) -> Option<u32> {
        let icon = format!(".card img[src*='/{KEYPAD}/']");
        let icon = self.chooser("newcomer").await.attribute(&icon, "src")?;
        icon.rsplit('/').nth(2)?.parse().ok()
    }

    pub async fn register_keypad(&self, name: &str) -> String {
        let (page, number) = self.chooser(name).await.make_number().await;
        page.tap(&number).await.code();
        number
    }

    pub async fn tap_in(&self, name: &str, number: &str) -> Page {
        self.prompt(name).await.tap(number).await
    }
}
