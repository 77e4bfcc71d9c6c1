//! What a path leads to, once its links are followed.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf, is_separator};

/// Links that are followed before they are taken to be a loop, as in Linux.
const MOST_LINKS: usize = 40;

/// Where text that is written to a path goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor, which can be written to but not replaced.
    Device(PathBuf),
    /// By a path with no links in it. The file need not exist.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> Self {
        // Windows has devices such as `nul` in every folder, and drops a dot at the end of a name. A canonical path
        // would pass over both rules, and make a file that other programs cannot open.
        #[cfg(windows)]
        let path = &std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        #[cfg(windows)]
        if path.to_string_lossy().starts_with(r"\\.\") {
            return Self::Device(path.to_owned());
        }
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let (Ok(folder), Some(name)) = (fs::canonicalize(folder_of(&path)), path.file_name()) else { break };
            if names_a_folder(&path) {
                break;
            }
            if Some(&folder) == descriptors.as_ref() {
                return match name.to_str() {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Device(path),
                };
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) => {
                    return Self::Device(path);
                }
                Err(_) => return Self::File(folder.join(name)),
            }
        }
        // It leads nowhere, and the system will say why.
        Self::File(path)
    }
}

/// One spelling for every way to reach the file at `path` through symbolic links. The file need not exist.
fn real_path(path: &Path) -> PathBuf {
    match Destination::of(path) {
        Destination::File(real) => real,
        _ => path.to_owned(),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Whether its very spelling, such as `data/`, keeps `path` from being a file.
pub(super) fn names_a_folder(path: &Path) -> bool {
    let spelling = path.to_string_lossy();
    matches!(spelling.rsplit(is_separator).next(), Some("" | "." | ".."))
}

/// Whether there are hard links to this file.
#[cfg(unix)]
pub(super) fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
pub(super) fn has_other_names(_metadata: &Metadata) -> bool {
    false
}

/// Tells a file from every other, whichever of its names it is reached by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FileIdentity {
    /// By its real path, which outlasts the replacing of the file.
    Path(PathBuf),
    /// A file with hard links, by its device and its number there.
    #[cfg(unix)]
    Inode(u64, u64),
}

impl FileIdentity {
    pub fn of(path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = path.metadata()
            && metadata.is_file()
            && has_other_names(&metadata)
        {
            use std::os::unix::fs::MetadataExt;
            return Self::Inode(metadata.dev(), metadata.ino());
        }
        Self::Path(fs::canonicalize(path).unwrap_or_else(|_| real_path(path)))
    }
}
