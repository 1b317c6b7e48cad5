//! Replaces a file in one step, so that a crash or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::{Error, Result};

/// How the name of a file that is still being written ends.
pub(crate) const PARTIAL: &str = ".partial";

/// Replaces `path` with `bytes`.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| file.write_all(bytes.as_ref()))
}

/// Replaces `path` with whatever `contents` writes.
pub(crate) fn write_with(path: &Path, contents: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
    let mut partial = path.as_os_str().to_owned();
    // Random, because machines that share a folder can have the same process number.
    partial.push(format!(".{:08x}{PARTIAL}", crate::random::fresh_seed() as u32));
    let attempt = || {
        let mut file = BufWriter::with_capacity(1 << 16, File::create(&partial)?);
        contents(&mut file)?;
        file.into_inner()?.sync_all()?;
        fs::rename(&partial, path)
    };
    attempt().map_err(|cause| {
        // The failure to report is the first one, not that of the clean-up.
        let _ = fs::remove_file(&partial);
        Error::writing(path, &cause)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.spar");
        write(&path, "good").unwrap();
        let error = write_with(&path, |file| file.write_all(b"half").and(Err(io::Error::other("disk full"))));
        assert!(error.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "good");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
