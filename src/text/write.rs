//! Writes a file so that it ends up as a shell's `>` would leave it, and in one step where that is possible.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::device::use_device;
use super::path::{Destination, folder_of, has_other_names, names_a_folder};

/// A failure leaves what was there.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = match Destination::of(path) {
        Destination::StandardOutput => return write_stream(io::stdout(), bytes),
        Destination::StandardError => return write_stream(io::stderr(), bytes),
        Destination::Device(path) => {
            let bytes = bytes.to_vec();
            return use_device(move || File::create(path), move |device| write_stream(device, &bytes));
        }
        Destination::File(target) => target,
    };
    let Some(old) = open_existing(&target)? else { return replace(draft_beside(&target)?, &target, bytes) };
    match stand_in_for(&old, &target) {
        Some(draft) => {
            // Windows does not replace a file that is open.
            drop(old);
            replace(draft, &target, bytes)
        }
        None => overwrite(old, bytes),
    }
}

/// The error that writing to `path` would meet, as far as it can be told without changing anything.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let Destination::File(target) = Destination::of(path) else { return Ok(()) };
    if open_existing(&target)?.is_none() {
        check_folder(folder_of(&target))?;
    }
    Ok(())
}

#[cfg(unix)]
fn check_folder(folder: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(not(unix))]
fn check_folder(folder: &Path) -> io::Result<()> {
    folder.metadata()?;
    Ok(())
}

fn write_stream(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}

/// Opening it is what tells whether this user may write to it.
fn open_existing(path: &Path) -> io::Result<Option<File>> {
    match File::options().write(true).open(path) {
        Ok(file) => Ok(Some(file)),
        Err(error) if error.kind() == io::ErrorKind::NotFound && !names_a_folder(path) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Created like any other file, not with the private permissions of a temporary one.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".calculist-").make_in(folder_of(target), |path| File::create_new(path))
}

/// A draft that can take the place of `old` with nothing changed but the text, if there can be one.
fn stand_in_for(old: &File, target: &Path) -> Option<NamedTempFile> {
    let metadata = old.metadata().ok()?;
    if has_other_names(&metadata) || has_attributes(old) {
        return None;
    }
    let draft = draft_beside(target).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(draft.as_file(), Some(metadata.uid()), Some(metadata.gid())).ok()?;
    }
    draft.as_file().set_permissions(metadata.permissions()).ok()?;
    Some(draft)
}

/// Whether `file` has an access list or tags that a new file would lack.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn has_attributes(file: &File) -> bool {
    const GIVEN_TO_EVERY_FILE: [&[u8]; 3] = [b"", b"security.selinux", b"com.apple.provenance"];
    let mut names = [0; 1024];
    match rustix::fs::flistxattr(file, &mut names[..]) {
        Ok(length) => names[..length].split(|byte| *byte == 0).any(|name| !GIVEN_TO_EVERY_FILE.contains(&name)),
        Err(error) => error == rustix::io::Errno::RANGE,
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn has_attributes(_file: &File) -> bool {
    false
}

fn replace(mut draft: NamedTempFile, target: &Path, bytes: &[u8]) -> io::Result<()> {
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    match draft.persist(target) {
        Ok(_) => Ok(()),
        // The name is held fast, by a mount or by another program, but the file may still take the text.
        Err(refused) => {
            drop(refused.file);
            match open_existing(target)? {
                Some(old) => overwrite(old, bytes),
                None => Err(refused.error),
            }
        }
    }
}

/// Writes the part that makes the file longer first, so that a full disk is met before any old text is lost.
fn overwrite(mut file: File, bytes: &[u8]) -> io::Result<()> {
    let old_length = file.metadata()?.len();
    let (front, growth) = bytes.split_at(bytes.len().min(old_length as usize));
    file.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = file.write_all(growth) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(front)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn links_of_both_kinds_still_lead_to_the_text() {
        let folder = tempfile::tempdir().unwrap();
        let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
        symlink("file", &soft).unwrap();
        write_atomically(&soft, b"first").unwrap();
        fs::hard_link(&file, &hard).unwrap();
        assert_eq!(fs::read(&hard).unwrap(), b"first");
        for text in ["a longer one", "short", ""] {
            write_atomically(&soft, text.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(&hard).unwrap(), text);
        }
        assert!(soft.is_symlink());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[test]
    fn a_plain_file_is_replaced_in_one_step_and_keeps_its_owner_and_mode() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        if path.metadata().unwrap().uid() == 0 {
            chown(&path, Some(1234), Some(1234)).unwrap();
        }
        let old = File::open(&path).unwrap();
        write_atomically(&path, b"new").unwrap();
        let (was, is) = (old.metadata().unwrap(), path.metadata().unwrap());
        assert_eq!((is.uid(), is.gid(), is.mode()), (was.uid(), was.gid(), was.mode()));
        assert_eq!((io::read_to_string(old).unwrap(), fs::read_to_string(path).unwrap()), ("old".into(), "new".into()));
    }

    #[test]
    fn permissions_decide_as_they_do_for_a_shell() {
        for (folder_mode, file_mode) in [(0o555, 0o644), (0o755, 0o444)] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("file");
            fs::write(&path, "old").unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(file_mode)).unwrap();
            fs::set_permissions(folder.path(), fs::Permissions::from_mode(folder_mode)).unwrap();
            let is_allowed = File::options().append(true).open(&path).is_ok();
            assert_eq!(check_writable(&path).is_ok(), is_allowed);
            assert_eq!(write_atomically(&path, b"new").is_ok(), is_allowed);
            assert_eq!(fs::read_to_string(&path).unwrap(), if is_allowed { "new" } else { "old" });
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755)).unwrap();
        }
    }

    #[test]
    fn what_cannot_be_a_file_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        symlink("loop", folder.path().join("loop")).unwrap();
        for name in ["", "absent/file", "absent/", "loop"] {
            let path = folder.path().join(name);
            assert!(check_writable(&path).is_err() && write_atomically(&path, b"new").is_err(), "{name}");
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
