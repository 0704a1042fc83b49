//! From a run to a checkpoint, and back.

use super::Run;
use crate::model::Instance;
use crate::numerics::ode::TimeSpan;
use crate::run::checkpoint::{Checkpoint, Layout, ResumeError};
use std::sync::Arc;

impl<'a> Run<'a> {
    /// The checkpoint of a run that has reached `day`, its last.
    pub fn checkpoint(&mut self, day: f64) -> Checkpoint {
        // The next step would do this, but a run that resumes cannot see the last one.
        self.remove_extinct_strains();
        let mut state = self.solver.state().to_vec();
        for &tally in &self.ended_tallies {
            state[tally] = f64::NAN;
        }
        Checkpoint {
            day,
            layout: Arc::clone(Layout::of(self.model())),
            state,
            ended_tallies: self.ended_tallies.clone(),
            measures: self.instance.measures().to_vec(),
            statuses: self.schedule.statuses.clone(),
            spells: self.spells(),
            peaks: self.peaks.clone(),
            warned: self.warned.clone(),
        }
    }

    /// A run from a checkpoint to `last_day`, which must not be before it.
    pub fn resume(
        instance: &'a Instance<'a>,
        checkpoint: &Checkpoint,
        last_day: f64,
    ) -> Result<Self, ResumeError> {
        let state = checkpoint.state_for(instance.model())?;
        let schedule = checkpoint.schedule_for(instance.measures())?;
        let span = TimeSpan::new(checkpoint.day, last_day);
        let mut run = Self::over(span, instance, &state, schedule)?;
        run.peaks.clone_from(&checkpoint.peaks);
        run.warned.clone_from(&checkpoint.warned);
        for &tally in &checkpoint.ended_tallies {
            run.end_tally(tally);
        }
        run.check_for_negatives();
        if !instance.measures().is_empty() {
            // Triggers must read the outputs as the measures already in force scale them.
            run.update_parameters()?;
            if run.apply_due_measures() {
                run.update_parameters()?;
            }
        }
        Ok(run)
    }
}
