//! A sweep as a Slurm job array, in which each task trains one shard.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::names::slug;
use crate::experiment::Experiment;
use crate::{Error, Result, atomic};

/// A job array that is ready to submit.
pub(crate) struct Array<'a> {
    pub experiment: &'a Experiment,
    /// The arguments of `spar sweep` that say which runs there are.
    pub arguments: Vec<String>,
    pub out: &'a Path,
    pub tasks: usize,
    /// How many runs a task trains at once, and the threads of each.
    pub jobs: usize,
    pub threads: usize,
    /// The user's own options for `sbatch`. They come last, and so win.
    pub options: &'a [String],
}

impl Array<'_> {
    /// The script holds the experiment, so that editing the file changes no task that is still waiting.
    /// It ends with `exec`, so that Slurm's SIGTERM reaches the trainer, which then saves its checkpoints.
    pub(crate) fn script(&self) -> Result<String> {
        let Self { experiment: Experiment { name, text, .. }, tasks, threads, .. } = self;
        let (name, cpus, text) = (slug(name), self.jobs * threads, text.trim_end());
        let submit = line(&self.sbatch_arguments()?).replace(char::is_control, " ");
        let (folder, program) = (quoted_path(std::env::current_dir())?, quoted_path(std::env::current_exe())?);
        let (arguments, out) = (line(&self.arguments), quoted_path(Ok(self.out.to_owned()))?);
        let mut end = "EXPERIMENT".to_owned();
        while text.contains(&end) {
            end = format!("EXPERIMENT_{:08X}", crc32fast::hash(format!("{end}{text}").as_bytes()));
        }
        Ok(format!(
            r#"#!/bin/sh
#SBATCH --job-name=spar-{name}
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task={cpus}
#SBATCH --requeue
#SBATCH --open-mode=append
# Submitted as: sbatch {submit}

cd {folder} || exit 1
jobs=$(((${{SLURM_CPUS_PER_TASK:-{cpus}}} - 1) / {threads} + 1))
exec {program} sweep - --shard "$SLURM_ARRAY_TASK_ID/{tasks}" --jobs "$jobs" --out={out} {arguments} <<'{end}'
{text}
{end}
"#
        ))
    }

    /// Where the script and the tasks' logs go.
    pub(crate) fn folder(&self) -> PathBuf {
        self.out.join("slurm")
    }

    fn script_file(&self) -> PathBuf {
        self.folder().join("sweep.sh")
    }

    fn sbatch_arguments(&self) -> Result<Vec<String>> {
        let folder = text(std::path::absolute(self.folder()))?;
        // A backslash would turn off Slurm's patterns. The logs then go where Slurm puts them by default.
        let logs = (!folder.contains('\\')).then(|| format!("--output={}/%A_%a.log", folder.replace('%', "%%")));
        let own = logs.into_iter().chain(["--parsable".to_owned()]);
        Ok(own.chain(self.options.iter().cloned()).chain([text(std::path::absolute(self.script_file()))?]).collect())
    }

    /// Submits the script, and returns the job's number. What `sbatch` has to say goes to standard error.
    pub(crate) fn submit(&self, sbatch: &Path) -> Result<String> {
        let printed = self.call(Command::new(sbatch).stderr(Stdio::inherit()))?;
        // It prints `number` or `number;cluster`.
        Ok(printed.split(';').next().unwrap_or_default().trim().to_owned())
    }

    /// Asks whether Slurm would take the job.
    pub(crate) fn rehearse(&self, sbatch: &Path) -> Result<()> {
        self.call(Command::new(sbatch).arg("--test-only")).map(drop)
    }

    /// Writes the script, and returns what `sbatch` prints for it.
    fn call(&self, sbatch: &mut Command) -> Result<String> {
        let script = self.script()?;
        std::fs::create_dir_all(self.folder()).map_err(|cause| Error::writing(&self.folder(), &cause))?;
        atomic::write(&self.script_file(), script)?;
        let output = sbatch.args(self.sbatch_arguments()?).output();
        let output = output.map_err(|cause| Error::failed(format!("cannot run `sbatch`: {cause}")))?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(Error::failed(format!("`sbatch` refused the job ({})\n{said}", output.status).trim_end()));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

/// Looks for `sbatch`, so that nothing is written on a machine without it.
pub(crate) fn find_sbatch() -> Result<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).map(|folder| folder.join("sbatch")).find(|file| file.is_file()).ok_or_else(|| {
        Error::input("`sbatch` is not on the PATH; run this where Slurm takes jobs, or see the script with --dry-run")
    })
}

fn text(path: io::Result<PathBuf>) -> Result<String> {
    let path = path.map_err(|cause| Error::failed(format!("cannot find a path for the job script: {cause}")))?;
    let refuse = || Error::input("a job script needs paths in UTF-8").at(path.display());
    path.to_str().map(str::to_owned).ok_or_else(refuse)
}

fn quoted_path(path: io::Result<PathBuf>) -> Result<String> {
    text(path).map(|path| quoted(&path))
}

fn line(words: &[String]) -> String {
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

/// A word that a shell takes as it is.
fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=.,/:+%".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
