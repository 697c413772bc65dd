use treeglob::{Document, Edit, Format, Glob, Mask, RedactOptions};

#[test]
fn values_and_comments_are_redacted_in_each_format() {
    let edit = Edit::redact(&Glob::new("**.password").unwrap(), &RedactOptions::new()).unwrap();
    let files = [
        (Format::Env, "# password=secret\npassword=secret # password=secret\npassword='a\nsecret'"),
        (Format::Properties, "! a.password=secret\npassword=a\\\n  secret\npassword.old=secret"),
        (Format::Ini, "[a] ; password=secret\npassword = a\n # password=secret\n secret\n"),
        (Format::Frontmatter, "---\n# password=secret\npassword: secret\n---\n"),
        (Format::Frontmatter, "+++\npassword = 'secret' # password=secret\n+++\n"),
        (Format::Xml, "<a><!--password=secret--><password k='secret'>secret</password></a>"),
        (Format::Xml, "<?login password=secret?><a/>"),
    ];
    for (format, text) in files {
        let mut document = Document::parse(text, format).unwrap();
        document.apply(&edit).unwrap();
        assert!(!document.as_str().contains("secret"), "{}", document.as_str());
    }
}

/// Checks pairs of a list and a text, in which exactly each `S` must be hidden.
#[track_caller]
fn assert_hides(format: Format, cases: &[(&str, &str)]) {
    let options = RedactOptions::new().mask(Mask::Text("X".into()));
    for (list, text) in cases {
        let mut document = Document::parse(*text, format).unwrap();
        document.apply(&Edit::redact(&Glob::new(list).unwrap(), &options).unwrap()).unwrap();
        assert_eq!(document.as_str(), text.replace('S', "X"), "{list}");
    }
}

#[test]
fn all_elements_and_lines_stay() {
    assert_hides(
        Format::Xml,
        &[
            ("**.pw", "<a><pw id='S'>S</pw><b>1</b><pw id='S'>S<c>S</c></pw></a>"),
            ("**.pw", "<a><x:pw xmlns:x='u' xmlns='v'>S</x:pw></a>"),
            ("a, !**.id", "<a xmlns='u'><pw>S</pw><id>1</id></a>"),
        ],
    );
    assert_hides(Format::Properties, &[("**.pw", "db.pw=S\ndb.pw.file=S\ndb.pw.file=S\nb=1\n")]);
}

#[test]
fn comments_inside_a_redacted_element_are_hidden() {
    assert_hides(
        Format::Xml,
        &[
            ("**.pw", "<a><!-- c --><pw>S<!-- S --></pw></a>"),
            ("**.pw", "<a><pw>X<!--S--></pw></a>"),
            ("a.pw[1]", "<a><pw><!--c--></pw><pw><!--S--><b>S<?p S?></b></pw></a>"),
            ("a, !**.id", "<a><!--S--><id>1<!--c--></id></a>"),
        ],
    );
}

#[test]
fn an_element_matches_with_or_without_its_index() {
    let text = "<a><g><u><pw>S</pw><n>1</n></u></g><g><u><pw>S</pw></u><u><pw>S</pw></u></g></a>";
    let lists = ["a.g[*].u[*].pw", "a.g.u.pw", "a.g.u[*].pw[0]", "a.g.u, !**.n", "**.u.pw"];
    assert_hides(Format::Xml, &lists.map(|list| (list, text)));
    let two = "<a><u><k>pw</k><v>S</v></u><u><k>id</k><v>1</v></u></a>";
    let one = "<a><u><k t='x'>pw</k><v>S</v></u></a>";
    for list in ["a.u.select(k=pw).v", "a.u[k=pw].v", "a[k=pw].v", "**.select(k=pw).v"] {
        assert_hides(Format::Xml, &[(list, one), (list, two)]);
    }
    assert_hides(
        Format::Xml,
        &[
            ("a.u.v, !a.u[1]", two),
            ("**.v, !a.u", "<a><u><v>1</v></u><u><v>2</v></u><v>S</v></a>"),
            ("a.u[k=pw].v", "<a><u><k>id</k><k>pw</k><v>S</v></u></a>"),
        ],
    );
}

#[test]
fn tags_are_found_in_text() {
    let texts = [
        "<a><!-- <pw>S</pw> <x:PW id='1'\n>\n S\n</x:PW> <b>1</b> --></a>",
        "<a><!-- <pw pw='S'><![CDATA[S]]></pw> <pw a='1'/> b </pw> pw > c --></a>",
        "<a><![CDATA[<pw>S</pw>]]></a>",
    ];
    assert_hides(Format::Xml, &texts.map(|text| ("**.pw", text)));
    assert_hides(Format::Log, &[("**.pw", "sent <pw>S</pw>\nusage: <pw> S\nnext <b>\n")]);
}

#[test]
fn the_search_for_tags_takes_linear_time() {
    for part in ["pw ", "<pw ", "<pw>", "<pw></pw>"] {
        assert_hides(Format::Log, &[("**.pw", &part.repeat(30_000))]);
    }
}

#[test]
fn an_index_in_a_key_counts_as_a_step() {
    assert_hides(
        Format::Properties,
        &[
            ("**.pw", "x.pw[0]=S\nx.pw[1][2]=S\nx.pw[3].a=S\nx.id[0]=1\n"),
            ("users[*].pw", "users[0].pw=S\nusers[0].id=1\n"),
            ("users[1]", "users[0].pw=a\nusers[1].pw=S\n"),
        ],
    );
}
