use super::{Context, Notice};
use crate::catalogue::Listing;
use cyoa_schemes::{Finished, Run, SchemeVersion, Stop, Task};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A scheme's [`Run`], with the tokens that tie a browser's page to it.
#[derive(Serialize, Deserialize)]
pub struct Pass {
    pub scheme: SchemeVersion,
    pub is_passkey: bool,
    pub run: Run,
    /// New with each start. While it holds, a frame can take the next view without a page load.
    pub id: String,
    /// New with each view, so that an input meant for an earlier one is not applied to it.
    pub turn: String,
}

fn notice(listing: &Listing, stop: Stop) -> Notice {
    match stop {
        Stop::Refused(reason) => Notice::Refused(reason),
        Stop::Fault(fault) if listing.is_preview() => {
            Notice::Refused(format!("The module failed. {fault}"))
        }
        Stop::Fault(_) => {
            tracing::error!(scheme = %listing.manifest().scheme_version(), "a scheme failed");
            Notice::SchemeBroken
        }
    }
}

impl Pass {
    pub(super) fn start(
        scheme: SchemeVersion,
        task: Task,
        context: &mut Context,
    ) -> Result<Self, Notice> {
        let listing = context.listing(&scheme)?;
        let run = Run::start(&*listing.scheme, task, context.random)
            .map_err(|stop| notice(listing, stop))?;
        Ok(Self {
            scheme,
            is_passkey: listing.scheme.is_passkey(),
            run,
            id: context.random.token::<9>(),
            turn: context.random.token::<9>(),
        })
    }

    pub(super) fn restart(&mut self, context: &mut Context) -> Result<(), Notice> {
        let mut fresh = Self::start(self.scheme.clone(), self.run.task().clone(), context)?;
        // A password form reached by Back is as good as a new one.
        if fresh.run.stands_like(&self.run) {
            fresh.turn = self.turn.clone();
        }
        *self = fresh;
        Ok(())
    }

    pub(super) fn expect_turn(&self, turn: &str) -> Result<(), Notice> {
        if self.turn == turn { Ok(()) } else { Err(Notice::Stale) }
    }

    pub(super) fn input(
        &mut self,
        input: &Value,
        context: &mut Context,
    ) -> Result<Option<Finished>, Notice> {
        let listing = context.listing(&self.scheme)?;
        let outcome = self.run.input(&*listing.scheme, input, context.random);
        if matches!(outcome, Ok(None)) {
            self.turn = context.random.token::<9>();
        }
        outcome.map_err(|stop| notice(listing, stop))
    }

    pub(super) fn undo(&mut self, context: &mut Context) {
        self.run.undo();
        self.turn = context.random.token::<9>();
    }
}
