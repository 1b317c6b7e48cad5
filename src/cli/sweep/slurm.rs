//! `spar sweep --slurm`

use std::path::Path;

use serde_json::json;

use super::Sweep;
use crate::cli::console::{say, say_json, show};
use crate::cli::{Global, Status};
use crate::experiment::Experiment;
use crate::experiment::sweep::{self, slurm};

/// Most clusters take an array of this size.
const DEFAULT_TASKS: usize = 100;

#[derive(clap::Args)]
pub(super) struct Cluster {
    /// Submit the sweep to Slurm as a job array
    #[arg(long)]
    pub slurm: bool,
    /// How many tasks the array has [default: one for each run, up to 100]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u16).range(1..))]
    tasks: Option<u16>,
    /// Check everything and write nothing; print the job script, or without --slurm the runs
    #[arg(long)]
    pub dry_run: bool,
    /// Options for sbatch, after `--`
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm")]
    options: Vec<String>,
}

impl Sweep {
    pub(super) fn submit(
        &self,
        experiment: &Experiment,
        assignments: &[String],
        sweep: &sweep::Sweep,
        out: &Path,
        global: Global,
    ) -> Status {
        let (runs, Cluster { tasks, dry_run, options, .. }) = (sweep.jobs.len(), &self.cluster);
        let set = assignments.iter().map(|assignment| format!("--set={assignment}"));
        let array = slurm::Array {
            experiment,
            arguments: set.chain(self.vary.iter().map(|axis| format!("--vary={axis}"))).collect(),
            out,
            tasks: tasks.map_or(DEFAULT_TASKS, usize::from).min(runs),
            jobs: self.jobs.map_or(1, usize::from),
            threads: sweep.threads(),
            options,
        };
        if *dry_run {
            return if global.json { say_json(&json!({ "script": array.script()? })) } else { show(array.script()?) };
        }
        let sbatch = slurm::find_sbatch()?;
        if self.force {
            array.rehearse(&sbatch)?;
        }
        // The script has no --force, or a requeued task would start again.
        self.reset_if_forced(&sweep.share(None))?;
        let job = array.submit(&sbatch)?;
        if global.json {
            return say_json(&json!({ "job": job, "tasks": array.tasks, "runs": runs }));
        }
        say(format_args!(
            "Submitted job {job}: {runs} runs in {} tasks.\nThe script and the logs are in {}. The last task to end draws the comparison.",
            array.tasks,
            array.folder().display()
        ))
    }
}
