//! A site's verify URL. It follows the protocol, except where a test has scripted a reply.

use actix_web::http::StatusCode;
use actix_web::{App, HttpResponse, HttpServer, web};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard};
use tokio::sync::oneshot;

pub enum Reply {
    /// This status and body, without acting.
    Raw(u16, String),
    /// Acts, and then fails to say so.
    Lost,
    /// To the verify URL itself, which would give a proper answer.
    Redirect,
    Never,
    /// Tells the test that the assertion has come, and acts once the test lets it.
    Paused {
        arrived: oneshot::Sender<()>,
        resume: oneshot::Receiver<()>,
    },
}

impl Reply {
    pub fn json(body: Value) -> Self {
        Self::Raw(200, body.to_string())
    }
}

#[derive(Default)]
pub struct State {
    /// By lower-case name, the enrolments as `register` added them.
    pub accounts: BTreeMap<String, Vec<Value>>,
    pub disabled: bool,
    pub claims: Value,
    /// Every assertion, as it came.
    pub received: Vec<String>,
    script: VecDeque<Reply>,
}

#[derive(Clone)]
pub struct Mock {
    pub url: String,
    state: Arc<Mutex<State>>,
}

fn claims_of(assertion: &str) -> Value {
    let payload = BASE64_URL_SAFE_NO_PAD.decode(assertion.split('.').nth(1).unwrap()).unwrap();
    serde_json::from_slice(&payload).unwrap()
}

impl Mock {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/cyoa", listener.local_addr().unwrap());
        let mock = Self { url, state: Arc::default() };
        let served = mock.clone();
        let server = HttpServer::new(move || {
            let mock = served.clone();
            App::new().route("/cyoa", web::post().to(move |body| mock.clone().answer(body)))
        });
        let server = server.workers(1).keep_alive(None).disable_signals();
        actix_web::rt::spawn(server.listen(listener).unwrap().run());
        mock
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// Queues the reply to one assertion.
    pub fn script(&self, reply: Reply) {
        self.state().script.push_back(reply);
    }

    pub fn assertions(&self) -> Vec<Value> {
        self.state().received.iter().map(|assertion| claims_of(assertion)).collect()
    }

    pub fn asked(&self, op: &str) -> Vec<Value> {
        self.assertions().into_iter().filter(|claims| claims["op"] == op).collect()
    }

    async fn answer(self, assertion: String) -> HttpResponse {
        let question = claims_of(&assertion);
        self.state().received.push(assertion);
        let scripted = self.state().script.pop_front();
        match scripted {
            None => {}
            Some(Reply::Raw(status, body)) => {
                return HttpResponse::build(StatusCode::from_u16(status).unwrap()).body(body);
            }
            Some(Reply::Lost) => {
                self.state().act(&question);
                return HttpResponse::BadGateway().finish();
            }
            Some(Reply::Redirect) => {
                let location = ("location", self.url);
                return HttpResponse::TemporaryRedirect().insert_header(location).finish();
            }
            Some(Reply::Never) => std::future::pending().await,
            Some(Reply::Paused { arrived, resume }) => {
                arrived.send(()).unwrap();
                resume.await.unwrap();
            }
        }
        HttpResponse::Ok().json(self.state().act(&question))
    }
}

impl State {
    fn act(&mut self, question: &Value) -> Value {
        let text = |member: &str| question[member].as_str().unwrap_or_default();
        let name = text("username").to_lowercase();
        match text("op") {
            "lookup" => match self.accounts.get(&name) {
                Some(held) => {
                    let ids: Value = held.iter().map(|held| held["enrolment"].clone()).collect();
                    json!({"account": format!("id-{name}"), "enrolments": ids, "name": name})
                }
                None => json!({"account": null, "name": name}),
            },
            "register" => {
                let added = question["add"].as_array().unwrap();
                match self.accounts.entry(name.clone()).or_insert(added.clone()) == added {
                    true => self.accept(&name),
                    false => reject("username_taken"),
                }
            }
            "verify" => {
                let (name, proof) =
                    (text("account").trim_start_matches("id-"), &question["proofs"][0]);
                let matches = |held: &Value| {
                    held["enrolment"] == proof["enrolment"] && held["secret"] == proof["secret"]
                };
                match self.accounts.get(name).is_some_and(|held| held.iter().any(matches)) {
                    false => reject("wrong_secret"),
                    true if self.disabled => reject("disabled"),
                    true => self.accept(name),
                }
            }
            "update" => self.update(text("account").trim_start_matches("id-"), question),
            _ => reject("unsupported"),
        }
    }

    fn update(&mut self, name: &str, question: &Value) -> Value {
        let [add, remove, proofs] =
            ["add", "remove", "proofs"].map(|member| question[member].as_array().unwrap());
        let held = self.accounts.get_mut(name).unwrap();
        let is_held = |item: &Value| held.iter().any(|held| held["secret"] == item["secret"]);
        let is_repeat = !add.is_empty() && add.iter().all(is_held);
        if !is_repeat {
            if !proofs.iter().all(is_held) {
                return reject("wrong_secret");
            }
            held.retain(|held| !remove.contains(&held["enrolment"]));
            held.extend(add.iter().cloned());
        }
        self.accept(name)
    }

    fn accept(&self, name: &str) -> Value {
        let account = format!("id-{name}");
        json!({"verdict": "accepted", "account": account, "claims": self.claims, "receipt": "r1"})
    }
}

fn reject(reason: &str) -> Value {
    json!({"verdict": "rejected", "reason": reason})
}
