use treeglob::{Document, Edit, Format, Glob, RedactOptions};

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
