//! What becomes of whatever is at the path that is written.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use akers_batch::{WriteError, Writer};

fn write(path: &Path) -> Result<(), WriteError> {
    Writer::guarding(Vec::<PathBuf>::new()).write(path, "new")
}

fn file(path: PathBuf, mode: u32) -> PathBuf {
    fs::write(&path, "the old text").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
    path
}

fn state(path: &Path) -> (String, u32) {
    (fs::read_to_string(path).unwrap(), fs::metadata(path).unwrap().permissions().mode() & 0o777)
}

#[test]
fn a_file_keeps_its_mode_and_a_read_only_one_its_text() {
    let folder = tempfile::tempdir().unwrap();
    for mode in [0o600, 0o664, 0o755] {
        let path = file(folder.path().join("plan"), mode);
        write(&path).unwrap();
        assert_eq!(state(&path), ("new".into(), mode));
    }
    let path = file(folder.path().join("plan"), 0o444);
    assert!(write(&path).unwrap_err().to_string().ends_with("plan: it is read-only"));
    assert_eq!(state(&path), ("the old text".into(), 0o444));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn links_are_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    let real = file(at("real"), 0o640);
    for (target, link) in [
        ("../real", "sub/near"),
        ("sub/near", "far"),
        ("missing", "dangling"),
        ("circle", "circle"),
    ] {
        symlink(target, at(link)).unwrap();
    }
    for (link, target) in [("far", "real"), ("dangling", "missing")] {
        write(&at(link)).unwrap();
        assert!(at(link).is_symlink());
        assert_eq!(state(&at(target)).0, "new");
    }
    assert_eq!(state(&real).1, 0o640);
    assert!(write(&at("circle")).is_err());

    let first = file(at("first"), 0o644);
    fs::hard_link(&first, at("second")).unwrap();
    assert!(matches!(
        Writer::guarding([&first]).write(&at("second"), "new"),
        Err(WriteError::OverInput(_))
    ));
    write(&at("second")).unwrap();
    assert_eq!(state(&first).0, "new");
}

#[test]
fn pipes_and_devices_are_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read_to_string(&pipe).unwrap());
        write(&pipe).unwrap();
        assert_eq!(reader.join().unwrap(), "new");
    });
    assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    write(Path::new("/dev/null")).unwrap();
    assert!(fs::metadata("/dev/null").unwrap().file_type().is_char_device());
}
