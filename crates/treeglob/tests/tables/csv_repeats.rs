//! A deny covers every column that has the denied header.

use treeglob::stream::{self, FilterOptions, FindOptions, GetOptions};
use treeglob::{
    Edit, ErrorKind, Format, Glob, GlobOptions, ReadOptions, Reader, Type, WriteOptions, Writer,
};

use crate::common::written;

fn reader(text: &str, slurp: bool) -> Reader<'_> {
    let options = ReadOptions::new().format(Some(Format::Csv)).slurp(slurp);
    Reader::new(text.as_bytes(), &options).unwrap()
}

fn filtered(text: &str, slurp: bool, glob: &Glob) -> String {
    written(Format::Csv, |out| {
        stream::filter(glob, reader(text, slurp), out, &FilterOptions::new())
    })
}

fn glob(list: &str) -> Glob {
    Glob::new(list).unwrap()
}

const TWICE: &str = "name,pw,pw\nAnn,s1,s2\n";

#[test]
fn filter_hides_each_column_with_a_denied_header() {
    for (text, list, wanted) in [
        (TWICE, "*, !pw", "name\nAnn\n"),
        (TWICE, "*, !*w", "name\nAnn\n"),
        (TWICE, "name, pw_*, !pw", "name\nAnn\n"),
        (TWICE, "*, !pw_2", "name,pw\nAnn,s1\n"),
        (TWICE, "pw_2, !name", "pw_2\ns2\n"),
        (TWICE, "*, !**.pw, pw", "name,pw,pw_2\nAnn,s1,s2\n"),
        ("pw,pw,pw_2,pw\n1,2,3,4\n", "*, !pw", "pw_2\n3\n"),
        ("u.id,u.pw,u.pw\n1,,3\n", "*, !**.pw", "u.id\n1\n"),
        ("id,pw[0],pw[0]\n1,,3\n", "*, !pw", "id\n1\n"),
    ] {
        assert_eq!(filtered(text, false, &glob(list)), wanted, "{list} on {text}");
    }
}

#[test]
fn the_options_of_the_list_hold_for_repeated_columns() {
    let options = GlobOptions::new().ignore_case(true).types(vec![Type::Number]);
    let list = Glob::with_options("*, !PW", &options).unwrap();
    assert_eq!(filtered("n,n,pw,pw\nx,1,2,3\n", false, &list), "n_2\n1\n");
}

#[test]
fn a_deny_with_a_condition_hides_the_cells_of_its_rows_alone() {
    let text = "name,pw,pw\nAnn,s1,s2\nBo,s3,s4\n";
    let wanted = "name,pw,pw_2\nAnn,s1,s2\nBo,,\n";
    assert_eq!(filtered(text, true, &glob("*, ![name=Bo].pw")), wanted);
}

#[test]
fn get_and_find_hide_them_too() {
    let list = glob("., *, !pw");
    let got = written(Format::Json, |out| {
        stream::get(&list, reader(TWICE, false), out, &GetOptions::new())
    });
    assert_eq!(got, "{\"name\":\"Ann\"}\n\"Ann\"\n");
    let found = written(Format::Json, |out| {
        stream::find(&glob("*, !pw"), reader(TWICE, false), out, &FindOptions::new())
    });
    assert_eq!(found, "[0].name\n");
}

#[test]
fn a_condition_on_a_hidden_column_is_refused() {
    let mut out = Writer::new(Vec::new(), Format::Csv, &WriteOptions::new()).unwrap();
    let list = glob("[pw_2=s2], !*.pw");
    let error =
        stream::filter(&list, reader(TWICE, true), &mut out, &FilterOptions::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
    assert_eq!(error.path().unwrap().to_string(), "[0].pw_2");
}

#[test]
fn an_edit_spares_them_where_it_denies_and_tells_them_apart_where_it_selects() {
    for (edit, slurp, in_place, converted) in [
        (Edit::set(&glob("*, !pw"), 0), false, "name,pw,pw\n0,s1,s2\n", "name,pw,pw_2\n0,s1,s2\n"),
        (Edit::remove(&glob("*, !pw")), false, "pw,pw\ns1,s2\n", "pw,pw_2\ns1,s2\n"),
        (Edit::remove(&glob("*, !*.pw")), true, "pw,pw\ns1,s2\n", "pw,pw_2\ns1,s2\n"),
        (Edit::remove(&glob("pw")), false, "name,pw_2\nAnn,s2\n", "name,pw_2\nAnn,s2\n"),
    ] {
        let mut out = Vec::new();
        stream::edit(&edit, reader(TWICE, slurp), &mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), in_place);
        let new = written(Format::Csv, |out| stream::edit_to(&edit, reader(TWICE, slurp), out));
        assert_eq!(new, converted);
    }
}
