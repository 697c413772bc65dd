//! Files are always whole, and keep what they are.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::shell::{BINARY, Shell};

/// The sizes of the temporary files in the folder.
fn temporaries(shell: &Shell) -> Vec<u64> {
    let entries = fs::read_dir(shell.path("")).unwrap().flatten();
    let ours = entries.filter(|it| it.file_name().to_string_lossy().starts_with(".treeglob-"));
    ours.filter_map(|it| Some(it.metadata().ok()?.len())).collect()
}

fn start(shell: &Shell, arguments: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(shell.path("")).stdin(Stdio::piped()).spawn().unwrap()
}

/// Waits until the command has written a part of a new file, or has ended.
fn await_writing(shell: &Shell, child: &mut Child) {
    while temporaries(shell).iter().all(|size| *size == 0) && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(1));
    }
}

fn read(shell: &Shell, name: &str) -> String {
    fs::read_to_string(shell.path(name)).unwrap()
}

#[test]
fn links_mode_and_owner_stay() {
    let shell = Shell::new();
    fs::set_permissions(shell.path("shop.json"), Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away.
    _ = std::os::unix::fs::chown(shell.path("shop.json"), Some(12), Some(34));
    let about = || fs::metadata(shell.path("shop.json")).map(|it| (it.mode(), it.uid(), it.gid()));
    let before = about().unwrap();
    let line = "mkdir d; ln -s ../shop.json d/a.json; ln -s d/a.json b.json; treeglob set -i shop x b.json";
    assert_eq!(shell.run(line).status, 0);
    assert!(shell.path("b.json").is_symlink() && shell.path("d/a.json").is_symlink());
    assert!(read(&shell, "shop.json").contains("\"shop\": \"x\""));
    assert_eq!(about().unwrap(), before);
}

#[test]
fn a_file_that_would_not_change_is_not_written() {
    let shell = Shell::new();
    let about = || fs::metadata(shell.path("shop.json")).map(|it| (it.ino(), it.modified().ok()));
    let before = about().unwrap();
    assert_eq!(shell.run("treeglob set -i prices.sencha 4.50 shop.json").status, 0);
    assert_eq!(about().unwrap(), before);
}

#[test]
fn one_bad_file_keeps_all_from_being_replaced() {
    let shell = Shell::new();
    let before = read(&shell, "shop.json");
    assert_eq!(shell.run("echo '{' > cut.json; gzip -k log.jsonl; mkdir dir.json").status, 0);
    for bad in ["cut.json", "log.jsonl.gz", "dir.json", "missing.json", "-"] {
        let outcome = shell.run(&format!("treeglob set -i shop x shop.json {bad}"));
        assert_eq!((outcome.status, read(&shell, "shop.json")), (2, before.clone()), "{bad}");
        assert!(temporaries(&shell).is_empty());
    }
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    let (shell, old) = (Shell::new(), "{\"a\":1}\n".repeat(2000));
    fs::write(shell.path("big.jsonl"), &old).unwrap();
    let outcome = shell.run("ulimit -f 4; treeglob set -i a 2 big.jsonl");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("big.jsonl"), "{}", outcome.stderr);
    assert!(read(&shell, "big.jsonl") == old && temporaries(&shell).is_empty());
}

#[test]
fn a_killed_edit_leaves_the_old_file_or_the_new_one() {
    let (shell, old) = (Shell::new(), "{\"a\":1}\n".repeat(200_000));
    fs::write(shell.path("big.jsonl"), &old).unwrap();
    let mut child = start(&shell, &["move", "-i", "--threads", "1", "a", "b", "big.jsonl"]);
    await_writing(&shell, &mut child);
    child.kill().unwrap();
    child.wait().unwrap();
    let now = read(&shell, "big.jsonl");
    assert!(now == old || now == old.replace('a', "b"));
}

/// Starts a command that waits for more input, halfway through replacing `log.jsonl`.
fn start_replacing(shell: &Shell, setup: &str) -> Child {
    let line = format!("{setup}; exec '{BINARY}' set --from jsonl -o log.jsonl a 2");
    let mut command = Command::new("bash");
    command.args(["-c", &line]).current_dir(shell.path("")).stdin(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(b"{\"a\":1}\n").unwrap();
    await_writing(shell, &mut child);
    assert_eq!(temporaries(shell), [8]);
    child
}

#[test]
fn a_signal_halfway_leaves_the_old_file_and_no_other() {
    for signal in [libc::SIGTERM, libc::SIGQUIT, libc::SIGUSR1] {
        let shell = Shell::new();
        let old = read(&shell, "log.jsonl");
        // A test that runs as a background job inherits an ignored SIGQUIT.
        if shell.run(&format!("ulimit -c 0; kill -{signal} $$")).status == 0 {
            assert_eq!(signal, libc::SIGQUIT);
            continue;
        }
        let mut child = start_replacing(&shell, "ulimit -c 0");
        let _open_input = child.stdin.take();
        assert_eq!(shell.run(&format!("kill -{signal} {}", child.id())).status, 0);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(read(&shell, "log.jsonl") == old && temporaries(&shell).is_empty());
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let shell = Shell::new();
    let mut child = start_replacing(&shell, "trap '' HUP INT QUIT TERM");
    shell.run(&format!("for s in HUP INT QUIT TERM; do kill -$s {}; done; sleep 0.1", child.id()));
    assert!(child.wait().unwrap().success());
    assert_eq!(read(&shell, "log.jsonl"), "{\"a\":2}\n");
}

/// The access control list `user::rw-, user:12:r--, group::---, mask::r--, other::---`, as Linux
/// stores it.
#[cfg(target_os = "linux")]
fn access_list() -> Vec<u8> {
    let entries =
        [(1, 6, u32::MAX), (2, 4, 12), (4, 0, u32::MAX), (16, 4, u32::MAX), (32, 0, u32::MAX)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

#[cfg(target_os = "linux")]
#[test]
fn the_access_control_list_and_extended_attributes_stay() {
    for line in ["treeglob set -i shop x shop.json", "treeglob convert -o shop.json log.jsonl"] {
        let shell = Shell::new();
        let attributes = [("system.posix_acl_access", access_list()), ("user.note", b"n".into())];
        for (name, value) in &attributes {
            xattr::set(shell.path("shop.json"), name, value).unwrap();
        }
        assert_eq!(shell.run(line).status, 0);
        for (name, value) in attributes {
            assert_eq!(xattr::get(shell.path("shop.json"), name).unwrap(), Some(value), "{line}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_does_not_gain_the_default_list_of_its_folder() {
    let shell = Shell::new();
    xattr::set(shell.path(""), "system.posix_acl_default", &access_list()).unwrap();
    assert_eq!(shell.run("treeglob set -i shop x shop.json").status, 0);
    assert_eq!(xattr::get(shell.path("shop.json"), "system.posix_acl_access").unwrap(), None);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs user namespaces, which many containers forbid"]
fn a_bind_mounted_file_is_refused_with_the_way_out() {
    let shell = Shell::new();
    let old = read(&shell, "shop.json");
    let lines = "mount --bind shop.json shop.json && treeglob set -i shop x shop.json";
    let outcome = shell.run(&format!("unshare --map-root-user --mount bash -c '{lines}'"));
    assert!(outcome.status == 2 && outcome.stderr.contains("mount its folder"), "{outcome:?}");
    assert!(read(&shell, "shop.json") == old && temporaries(&shell).is_empty());
}
