//! A certifier's decisions. Each is published as it is made.

use super::inbox::ensure_version_is_free;
use super::{Access, Certifier, Decision, Submission, write_whole};
use crate::catalogue::MAX_LISTED;
use crate::error::ensure;
use crate::package::{check_line, read_bounded};
use crate::{
    CATALOGUE_FILE, Certificate, Error, Listed, MAX_CATALOGUE_BYTES, MAX_REASON_CHARS, Result,
    ReviewedRatings, SignedCatalogue, Standing, Withdrawal,
};
use cyoa_schemes::Sandbox;

impl Certifier {
    /// Those last certified, so that a renewal keeps the reviewer's corrections, or the manifest's.
    pub fn current_ratings(&self, submission: &Submission) -> Result<ReviewedRatings> {
        Ok(match &submission.decision {
            Decision::Approved { certificate, .. } => {
                Certificate::verify(certificate, std::slice::from_ref(&self.key.public))?.ratings
            }
            _ => self.inbox.package(submission)?.manifest().into(),
        })
    }

    /// Signs a certificate, if the automatic checks pass. Approving again renews it.
    pub fn approve(
        &self,
        submission: &Submission,
        ratings: ReviewedRatings,
        sandbox: &Sandbox,
        validity: std::ops::Range<i64>,
    ) -> Result<Submission> {
        ratings.check()?;
        let package = self.inbox.package(submission)?;
        let claimed = package.manifest().bits;
        ensure!(
            ratings.bits <= claimed,
            "the checks cover only the {claimed} bits that the manifest claims"
        );
        let report = package.check(sandbox);
        ensure!(report.passed(), "{} fails the automatic checks:\n\n{report}", submission.scheme);
        self.certify(submission, ratings, validity)
    }

    pub(super) fn certify(
        &self,
        submission: &Submission,
        ratings: ReviewedRatings,
        validity: std::ops::Range<i64>,
    ) -> Result<Submission> {
        let Submission { digest, scheme, .. } = submission.clone();
        let (iat, exp) = (validity.start, validity.end);
        let certificate =
            Certificate { iss: self.key.public.clone(), sub: digest, scheme, ratings, iat, exp };
        self.decide(submission, iat, |decision| {
            let is_withdrawn = matches!(decision, Decision::Approved { withdrawal: Some(_), .. });
            ensure!(
                !is_withdrawn,
                "{} has been withdrawn, which is final; certify a new version",
                certificate.scheme
            );
            let mut others = self.inbox.submissions()?;
            ensure_version_is_free(&others, &certificate.scheme, &certificate.sub)?;
            others.retain(|other| {
                other.digest != certificate.sub
                    && matches!(other.decision, Decision::Approved { .. })
            });
            ensure!(others.len() < MAX_LISTED, "one key certifies at most {MAX_LISTED} packages");
            Ok(Decision::Approved { certificate: certificate.sign(&self.key)?, withdrawal: None })
        })
    }

    pub fn refuse(&self, submission: &Submission, reason: &str, now: i64) -> Result<Submission> {
        check_line("the reason", reason, MAX_REASON_CHARS)?;
        self.decide(submission, now, |decision| {
            ensure!(
                !matches!(decision, Decision::Approved { .. }),
                "{} is certified; deprecate or revoke it instead",
                submission.scheme
            );
            Ok(Decision::Refused { reason: reason.into() })
        })
    }

    pub fn withdraw(
        &self,
        submission: &Submission,
        withdrawal: Withdrawal,
        now: i64,
    ) -> Result<Submission> {
        self.decide(submission, now, |decision| {
            let Decision::Approved { certificate, withdrawal: earlier } = decision else {
                return Err(Error::Refused(format!("{} is not certified", submission.scheme)));
            };
            let least = earlier.map_or(Standing::Deprecated, |earlier| earlier.standing);
            ensure!(
                withdrawal.standing >= least,
                "a withdrawal of {} cannot be taken back",
                submission.scheme
            );
            Ok(Decision::Approved { certificate, withdrawal: Some(withdrawal) })
        })
    }

    fn decide(
        &self,
        submission: &Submission,
        now: i64,
        decide: impl FnOnce(Decision) -> Result<Decision>,
    ) -> Result<Submission> {
        let _lock = self.inbox.lock()?;
        let current = self.inbox.find(&submission.digest)?;
        let decided =
            self.inbox.save(Submission { decision: decide(current.decision)?, ..current })?;
        self.publish(now)?;
        Ok(decided)
    }

    /// The catalogue goes last, so it never lists a package that is not there yet.
    pub(super) fn publish(&self, now: i64) -> Result<()> {
        let public = self.inbox.public_folder();
        let mut modules = Vec::new();
        for submission in self.inbox.submissions()? {
            let Decision::Approved { certificate, withdrawal } = submission.decision.clone() else {
                continue;
            };
            let package = public.join(SignedCatalogue::package_path(&submission.digest));
            if !package.exists() {
                write_whole(&package, self.inbox.package(&submission)?.bytes(), Access::Everyone)?;
            }
            write_whole(
                &public.join(format!("certificates/{}.jwt", submission.digest)),
                certificate.as_bytes(),
                Access::Everyone,
            )?;
            modules.push(Listed { certificate, withdrawal });
        }
        let path = public.join(CATALOGUE_FILE);
        let last = read_bounded(&path, MAX_CATALOGUE_BYTES).ok();
        let last = last.and_then(|jwt| {
            SignedCatalogue::verify(&String::from_utf8_lossy(&jwt), &self.key.public).ok()
        });
        // Never behind the clock, so that it still grows after the folder is restored from a backup.
        let serial = now.max(last.map_or(0, |last| last.serial + 1));
        let catalogue = SignedCatalogue { iss: self.key.public.clone(), iat: now, serial, modules }
            .sign(&self.key)?;
        write_whole(&path, catalogue.as_bytes(), Access::Everyone)
    }
}
