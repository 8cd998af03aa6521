//! Choosing a scheme, making a secret, confirming it, and handing it to the site.

use super::{
    Action, Context, Effect, Event, Flow, Move, Notice, Page, Pass, Stage, Transition,
    clean_username, is_email,
};
use crate::enrolment::Enrolment;
use crate::site::Judgement;
use cyoa_protocol::{EncodedSecret, NewEnrolment, Reason, Register};
use cyoa_schemes::{SchemeVersion, Setting, Task};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
pub enum Enrol {
    Choosing,
    Making(Box<Making>),
    /// The tutorial is done, and its secret thrown away.
    Practised(SchemeVersion),
    /// Kept until the site takes it, so that an outage or a taken name costs no new secret.
    Submitting(Made),
}

#[derive(Serialize, Deserialize)]
pub struct Making {
    pub practice: bool,
    creation: Pass,
    confirmation: Option<(Made, Pass)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Made {
    enrolment: Enrolment,
    secret: EncodedSecret,
}

impl Making {
    pub fn pass(&self) -> &Pass {
        self.confirmation.as_ref().map_or(&self.creation, |(_, pass)| pass)
    }

    fn pass_mut(&mut self) -> &mut Pass {
        self.confirmation.as_mut().map_or(&mut self.creation, |(_, pass)| pass)
    }

    pub fn is_confirming(&self) -> bool {
        self.confirmation.is_some()
    }

    /// Gives the secret once it has been made and entered again.
    fn make_move(&mut self, kind: Move, context: &mut Context) -> Result<Option<Made>, Notice> {
        match kind {
            Move::Input { input, .. } => return self.input(&input, context),
            Move::Undo => self.pass_mut().undo(context),
            Move::StartOver => self.pass_mut().restart(context)?,
            Move::Remind => self.confirmation = None,
            Move::Remake => {
                self.creation.restart(context)?;
                self.confirmation = None;
            }
            Move::Switch(_) => return Err(Notice::Stale),
        }
        Ok(None)
    }

    fn input(&mut self, input: &Value, context: &mut Context) -> Result<Option<Made>, Notice> {
        let Some(finished) = self.pass_mut().input(input, context)? else { return Ok(None) };
        let site = &context.site.client_id;
        let Some((made, pass)) = &mut self.confirmation else {
            let scheme = self.creation.scheme.clone();
            let enrolment = Enrolment::new(scheme.clone(), finished.cue.clone(), context.random);
            let made = Made { secret: enrolment.prove(site, &finished.entry).secret, enrolment };
            let pass = Pass::start(scheme, Task::Enter { cue: finished.cue }, context)?;
            self.confirmation = Some((made, pass));
            return Ok(None);
        };
        if made.enrolment.prove(site, &finished.entry).secret.expose() != made.secret.expose() {
            pass.restart(context)?;
            return Err(Notice::Mismatch);
        }
        Ok(Some(made.clone()))
    }
}

impl Flow {
    pub(super) fn register_as(
        &mut self,
        username: &str,
        email: &str,
        context: &mut Context,
    ) -> Transition {
        let settings = &context.site.settings;
        if !settings.open_registration {
            return Err(Notice::RegistrationClosed);
        }
        let mut made = match &self.stage {
            Stage::Enrolling(enrol) if let Enrol::Submitting(made) = &**enrol => Some(made.clone()),
            _ => None,
        };
        let username = clean_username(username)?;
        // The old id may have reached the site under the old name.
        if let Some(made) = made.as_mut().filter(|_| username != self.username) {
            made.enrolment.id = Enrolment::new_id(context.random);
        }
        self.username = username;
        self.stage = made
            .clone()
            .map_or(Stage::Naming, |made| Stage::Enrolling(Box::new(Enrol::Submitting(made))));
        if settings.ask_email {
            self.email = Some(email.trim())
                .filter(|email| is_email(email))
                .ok_or(Notice::EmailInvalid)?
                .into();
        }
        Ok(match made {
            Some(made) => self.submit(made),
            None => Effect::CheckName { username: self.username.clone() },
        })
    }

    pub(super) fn while_enrolling(&mut self, event: Event, context: &mut Context) -> Transition {
        let Stage::Enrolling(enrol) = &mut self.stage else { return Err(Notice::Stale) };
        match (event, &mut **enrol) {
            (Event::Acted(Action::Choose { scheme, practice }), enrol) => {
                let offers = context.catalogue.offers(&context.site.settings);
                let offer = offers.into_iter().find(|offer| offer.listing.manifest().id == scheme);
                let offer = offer.ok_or(Notice::Stale)?;
                let known_words = vec![self.username.clone(), context.site.settings.name.clone()];
                let task = Task::Create(Setting { options: offer.options, known_words });
                let creation =
                    Pass::start(offer.listing.manifest().scheme_version(), task, context)?;
                *enrol = Enrol::Making(Box::new(Making { practice, creation, confirmation: None }));
                Ok(Effect::Show(Page::Scheme))
            }
            (Event::Acted(Action::Move { turn, kind }), Enrol::Making(making)) => {
                making.pass().expect_turn(&turn)?;
                match making.make_move(kind, context)? {
                    None => {}
                    Some(made) if making.practice => {
                        **enrol = Enrol::Practised(made.enrolment.scheme)
                    }
                    Some(made) => {
                        **enrol = Enrol::Submitting(made.clone());
                        return Ok(self.submit(made));
                    }
                }
                Ok(Effect::Show(Page::Scheme))
            }
            (Event::Acted(Action::Resubmit), Enrol::Submitting(made)) => {
                let made = made.clone();
                Ok(self.submit(made))
            }
            (Event::Judged(judged), Enrol::Submitting(made)) => match judged {
                Ok(Judgement::Accepted(accepted)) => Ok(Effect::Finish {
                    accepted,
                    used: vec![made.enrolment.clone()],
                    refunds: Vec::new(),
                }),
                Ok(Judgement::Rejected(rejection)) => {
                    let about_the_name =
                        matches!(rejection.reason, Reason::UsernameTaken | Reason::UsernameInvalid);
                    self.send_to(
                        if about_the_name { Page::Register } else { Page::Scheme },
                        Notice::Rejected(rejection),
                    )
                }
                Err(unavailable) => self.send_to(Page::Scheme, unavailable.into()),
            },
            _ => Err(Notice::Stale),
        }
    }

    fn submit(&self, Made { enrolment, secret }: Made) -> Effect {
        let question = Register {
            username: self.username.clone(),
            email: Some(self.email.clone()).filter(|email| !email.is_empty()),
            add: vec![NewEnrolment {
                enrolment: enrolment.id.clone(),
                scheme: enrolment.scheme.id.clone(),
                secret,
            }],
            login_nonce: self.request.nonce.clone(),
        };
        Effect::Register { question, enrolments: vec![enrolment] }
    }
}
