//! A module that passes the checks and turns hostile later, in a running authority.

use crate::harness::*;
use futures_util::future::{Either, join, select};
use serde_json::json;
use std::pin::pin;

const SLEEPER: &str = r#"
const faults = {
  loop() { for (;;); },
  stall: () => "a".repeat(2e6).indexOf("a".repeat(1e6) + "b"),
  memory: () => Array.from({ length: 1000 }, () => new Uint8Array(1e6)),
  output: (number) => ({ view: { prompt: "Wait.", data: number.repeat(1e5) } }),
  blurt(number) { throw new Error(number); },
};
logic.enter = (step) => (step.input?.fault ? faults[step.input.fault](step.input.number) : starter.enter(step));
"#;

#[actix_web::test]
async fn a_hostile_step_fails_alone_and_the_module_works_again() {
    let folder = DataFolder::new();
    let serving = folder.serve().unwrap();
    let file = folder.path("sleeper.cyoa").display().to_string();
    std::fs::write(&file, keypad(1, SLEEPER).bytes()).unwrap();
    folder.run(&["module", "install", &file, "--json"]).json();
    let site = folder.add_site(&serving, &["--enable", KEYPAD]);
    site.register("bob", "password").await;

    for fault in ["loop", "stall", "memory", "output", "blurt"] {
        let number = site.register_keypad(fault).await;
        let (first, second) = (site.prompt(fault).await, site.prompt(fault).await);
        site.mock.state().received.clear();
        let input = json!({"fault": fault, "number": format!("entry-{number}")});
        let hostile = pin!(join(first.send(input.clone()), second.send(input)));
        let (first, second) = match select(hostile, pin!(site.code_for("bob", &[]))).await {
            Either::Right((_, hostile)) => hostile.await,
            Either::Left((pages, password)) => {
                assert_ne!(fault, "stall", "a password sign-in waited for a stalled module");
                password.await;
                pages
            }
        };
        for page in [&first, &second] {
            assert!(page.notice().contains("try again"), "{fault}: {}", page.text("main"));
            assert!(page.left_for.is_none() && !page.body.contains(&number));
        }
        assert_eq!(site.mock.asked("verify").len(), 1, "only Bob's entry reaches the site");
        first.tap(&number).await.code();
    }
    let log = folder.log();
    assert_eq!(log.matches("a scheme failed").count(), 10, "{log}");
    assert!(!log.contains("entry-"), "{log}");
}
