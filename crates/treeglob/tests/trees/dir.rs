use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use tempfile::TempDir;
use treeglob::{Attribute, DirEntry, DirOptions, DirWalk, EntryKind, ErrorKind, Glob};
use treeglob::{Format, GlobOptions, Tree, Value, WriteOptions, Writer, stream};

/// Makes `a/` a directory, `a>b` a link to `b`, and `a` a file that holds its own path.
fn folder(entries: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    for entry in entries.split(' ') {
        let (name, target) = entry.split_once('>').unwrap_or((entry, ""));
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        match target {
            "" if name.ends_with('/') => fs::create_dir_all(path).unwrap(),
            "" => fs::write(path, name).unwrap(),
            _ => symlink(target, path).unwrap(),
        }
    }
    folder
}

fn paths(tree: &Tree<DirEntry>) -> String {
    let paths = tree.values().skip(1).map(|entry| entry.relative_path().to_string_lossy());
    paths.collect::<Vec<_>>().join(" ")
}

fn walk(start: impl AsRef<Path>, options: DirOptions) -> Tree<DirEntry> {
    DirWalk::new(start, &options).run().unwrap()
}

fn sized() -> DirOptions {
    DirOptions::new().attributes(vec![Attribute::Size])
}

fn glob(list: &str) -> DirOptions {
    let syntax = GlobOptions::new().delimiter("/".parse().unwrap());
    DirOptions::new().glob(Some(Glob::with_options(list, &syntax).unwrap()))
}

#[test]
fn each_option_leaves_out_its_entries() {
    let folder = folder("B.MD a/x.rs a/d/y.rs a/d/z.tar.gz a.b empty/");
    let new = DirOptions::new;
    for (options, expected) in [
        (new(), "B.MD a a/d a/d/y.rs a/d/z.tar.gz a/x.rs a.b empty"),
        (new().depth(Some(0)), ""),
        (new().depth(Some(1)), "B.MD a a.b empty"),
        (new().exclude(vec!["/a/d$".into(), r"/a\.b$".into()]), "B.MD a a/x.rs empty"),
        (new().extensions(vec!["md".into(), ".tar.gz".into()]), "B.MD a a/d a/d/z.tar.gz empty"),
        (new().dirs_only(true), "a a/d empty"),
        (new().only(vec!["./a/d/".into(), "a.b".into()]), "a a/d a/d/y.rs a/d/z.tar.gz a.b"),
        (glob("**/*.rs"), "a a/d a/d/y.rs a/x.rs"),
        (glob("*, !a, a/d/y.rs"), "B.MD a a/d a/d/y.rs a.b empty"),
    ] {
        assert_eq!(paths(&walk(&folder, options)), expected);
    }
    for bad in [
        new().only(vec!["nope".into()]),
        new().only(vec!["..".into()]),
        new().exclude(vec!["(".into()]),
    ] {
        assert!(DirWalk::new(&folder, &bad).run().is_err());
    }
}

#[test]
fn a_directory_in_which_nothing_can_be_allowed_is_not_entered() {
    let (folder, mut seen) = (folder("src/a.rs target/b.rs"), Vec::new());
    let note = |entry: &DirEntry| {
        seen.push(entry.name().into_owned());
        true
    };
    DirWalk::new(&folder, &glob("**/*.rs, !target")).filter(note).run().unwrap();
    assert_eq!(seen, ["src", "a.rs"]);
}

#[test]
fn ignore_files_count_at_every_level_and_from_above_the_start() {
    let folder = folder(".git/HEAD .env a.log out/x src/b.log src/keep.log src/out");
    fs::write(folder.path().join(".gitignore"), "*.log\nout/\n").unwrap();
    fs::write(folder.path().join("src/.gitignore"), "!keep.log\n.gitignore\n").unwrap();
    let options = DirOptions::new().gitignore(true);
    assert_eq!(paths(&walk(&folder, options.clone())), ".env .gitignore src src/keep.log src/out");
    assert_eq!(paths(&walk(folder.path().join("src"), options)), "keep.log out");
}

#[test]
fn a_size_is_the_sum_of_the_files_or_is_left_out() {
    let folder = folder("a/bc d/e/f g");
    let sizes = |options| walk(&folder, options).values().map(DirEntry::size).collect::<Vec<_>>();
    assert_eq!(sizes(sized().dirs_only(true)), [10, 4, 5, 5].map(Some));
    assert_eq!(sizes(sized().depth(Some(2))), [None, Some(4), Some(4), None, None, Some(1)]);
}

#[test]
fn loops_and_broken_links_are_shown_and_not_entered() {
    let folder = folder("a/b>../b a/up>.. b/a>../a broken>nowhere out>/ self>self");
    let expected = "a a/b a/b/a a/up b b/a b/a/b b/a/up broken out self";
    let tree = walk(&folder, DirOptions::new());
    assert_eq!(paths(&tree), expected);
    assert_eq!(tree.count(|node| node.value().kind() == EntryKind::Link), 2);
    let unfollowed = walk(&folder, DirOptions::new().follow_links(false));
    assert_eq!(paths(&unfollowed), "a a/b a/up b b/a broken out self");
    assert_eq!(Value::from(unfollowed).get("children[2].isSymbolicLink"), Some(&true.into()));
}

#[test]
fn links_that_multiply_the_routes_end_with_an_error() {
    let links = (0..30).map(|n| format!("{n}/a>../{0} {n}/b>../{0}", n + 1));
    let (folder, mut kinds) = (folder(&links.collect::<Vec<_>>().join(" ")), Vec::new());
    let walk = DirWalk::new(folder.path().join("0"), &DirOptions::new());
    let tree = walk.on_error(|error| kinds.push(error.kind())).run().unwrap();
    assert!(tree.size() < 20_000 && !kinds.is_empty());
    assert!(kinds.iter().all(|kind| *kind == ErrorKind::Limit));
}

#[test]
#[cfg(target_os = "linux")]
fn sockets_and_names_that_are_not_text_are_shown() {
    let folder = folder("a\nb");
    let _socket = UnixListener::bind(folder.path().join("socket")).unwrap();
    fs::write(folder.path().join(OsStr::from_bytes(b"caf\xE9")), "").unwrap();
    let tree = walk(&folder, DirOptions::new().attributes(vec![Attribute::Type]));
    let lines: Vec<_> = tree.draw_entries().lines().skip(1).collect();
    assert_eq!(
        lines,
        [r"├─ a\nb (type: file)", r"├─ caf\xE9 (type: file)", "└─ socket (type: other)"]
    );
}

/// Runs a test on a thread that is not root's, because permissions do not stop root.
fn unprivileged(test: fn()) {
    let thread = std::thread::spawn(move || {
        // Any other user is refused, and has no need.
        #[cfg(target_os = "linux")]
        let _ = rustix::thread::set_thread_uid(rustix::thread::Uid::from_raw(65534));
        test();
    });
    thread.join().unwrap();
}

#[test]
fn a_folder_that_cannot_be_read_is_reported_and_the_walk_goes_on() {
    unprivileged(|| {
        let (folder, mut files) = (folder("locked/a z"), Vec::new());
        let locked = folder.path().join("locked");
        fs::set_permissions(&locked, Permissions::from_mode(0o000)).unwrap();
        let walk = DirWalk::new(&folder, &sized());
        let tree =
            walk.on_error(|error| files.extend(error.file().map(String::from))).run().unwrap();
        assert_eq!((paths(&tree).as_str(), tree.value().size()), ("locked z", None));
        assert_eq!(files, [locked.to_str().unwrap()]);
        assert_eq!(DirWalk::new(&folder, &sized()).run().unwrap_err().kind(), ErrorKind::Io);
        assert!(DirWalk::new(&folder, &glob("*, !locked")).run().is_ok());
        fs::set_permissions(&locked, Permissions::from_mode(0o700)).unwrap();
    });
}

#[test]
fn times_are_iso_8601_and_the_mode_is_an_integer() {
    let folder = folder("a.TXT");
    let path = folder.path().join("a.TXT");
    File::open(&path)
        .unwrap()
        .set_modified(UNIX_EPOCH + Duration::from_millis(86_400_250))
        .unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    let attributes = ["mtime", "mtimeMs", "mode", "extension"].map(|name| name.parse().unwrap());
    let value = Value::from(walk(&path, DirOptions::new().attributes(attributes.into())));
    let told =
        r#""mtime":"1970-01-02T00:00:00.250Z","mtimeMs":86400250,"mode":33184,"extension":".txt"}"#;
    assert!(value.to_string().ends_with(told), "{value}");
}

#[test]
fn closures_filter_at_every_depth_and_attach_data() {
    let folder = folder("a/b/c a/skip/d skip");
    let tree = DirWalk::new(&folder, &DirOptions::new())
        .filter(|entry| entry.name() != "skip")
        .for_each(|node| {
            let size = node.size();
            node.value_mut().attach("nodes", size);
        })
        .run()
        .unwrap();
    assert_eq!(paths(&tree), "a a/b a/b/c");
    let last = tree.values().last().unwrap();
    assert_eq!((last.depth(), last.kind()), (3, EntryKind::File));
    assert_eq!(last.absolute_path(), folder.path().join("a/b/c"));
    assert_eq!(last.parent_path(), Some(folder.path().join("a/b")));
    assert_eq!(Value::from(tree).get("children[0].nodes"), Some(&3.into()));
}

#[test]
fn entries_are_written_as_their_value_is() {
    let folder = folder("a/\"b\n empty/ link>a broken>nowhere");
    let attributes = Attribute::NAMES.iter().chain(&["size"]).map(|name| name.parse().unwrap());
    let plain = walk(&folder, DirOptions::new().attributes(attributes.collect()));
    let mut renamed = plain.clone();
    renamed.children_mut()[0].value_mut().attach("name", 1);
    for (tree, format) in
        [(&plain, Format::Json), (&plain, Format::Jsonl), (&renamed, Format::Json)]
    {
        let mut text = Vec::new();
        let mut writer = Writer::new(&mut text, format, &WriteOptions::new()).unwrap();
        stream::write_entries(tree, &mut writer).unwrap();
        writer.finish().unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), format.print(&tree.into()).unwrap());
    }
}

#[test]
fn only_takes_a_leading_slash_and_backslashes_but_stays_inside() {
    let folder = folder(r"src/lib/a src/b odd\name other");
    let only = |entry: &str| DirOptions::new().only(vec![entry.into()]);
    assert_eq!(paths(&walk(&folder, only("/src/lib/"))), "src src/lib src/lib/a");
    assert_eq!(paths(&walk(&folder, only(r"\src\lib\a"))), "src src/lib src/lib/a");
    assert_eq!(paths(&walk(&folder, only(r"odd\name"))), r"odd\name");
    for outside in ["/..", r"src\..\.."] {
        let error = DirWalk::new(&folder, &only(outside)).run().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
    }
}

#[test]
fn skipped_links_are_neither_listed_nor_counted() {
    let folder = folder("a/x to_a>a to_x>a/x broken>none");
    let tree = walk(&folder, sized().skip_links(true));
    assert_eq!((paths(&tree).as_str(), tree.value().size()), ("a a/x", Some(3)));
}
