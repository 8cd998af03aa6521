//! Making one secret, and entering it again.

use super::{Context, Move, Notice, Pass};
use crate::enrolment::Enrolment;
use cyoa_protocol::{EncodedSecret, NewEnrolment};
use cyoa_schemes::Task;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
pub struct Making {
    pub practice: bool,
    creation: Pass,
    confirmation: Option<(Made, Pass)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Made {
    pub(super) enrolment: Enrolment,
    secret: EncodedSecret,
}

impl Made {
    pub(super) fn for_the_site(&self) -> NewEnrolment {
        let Enrolment { id, scheme, .. } = &self.enrolment;
        NewEnrolment {
            enrolment: id.clone(),
            scheme: scheme.id.clone(),
            secret: self.secret.clone(),
        }
    }
}

impl Making {
    pub(super) fn new(creation: Pass, practice: bool) -> Self {
        Self { practice, creation, confirmation: None }
    }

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
    pub(super) fn make_move(
        &mut self,
        kind: Move,
        context: &mut Context,
    ) -> Result<Option<Made>, Notice> {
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
