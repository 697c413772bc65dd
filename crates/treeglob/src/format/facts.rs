//! The table of what other code needs to know about each format.

use super::Format;

struct Facts {
    /// The file extensions, with spaces between them.
    extensions: &'static str,
    holds_records: bool,
    holds_yaml: bool,
    is_untyped: bool,
    has_own_text: bool,
    has_ambiguous_names: bool,
}

const DOCUMENTS: Facts = Facts {
    extensions: "",
    holds_records: false,
    holds_yaml: false,
    is_untyped: false,
    has_own_text: false,
    has_ambiguous_names: false,
};
const RECORDS: Facts = Facts { holds_records: true, ..DOCUMENTS };
const UNTYPED: Facts = Facts { is_untyped: true, has_ambiguous_names: true, ..DOCUMENTS };

impl Format {
    #[inline]
    fn facts(self) -> Facts {
        const JSON: &str =
            "json geojson topojson har ipynb jsonld webmanifest gltf sarif avsc tfstate";
        const INI: &str = "ini cfg conf editorconfig gitconfig gitmodules";
        const XML: &str = "xml svg xsd xsl xslt wsdl rss atom gpx kml plist pom csproj fsproj vbproj \
                           vcxproj props targets nuspec resx xaml";
        match self {
            Self::Json => Facts { extensions: JSON, ..DOCUMENTS },
            Self::Jsonc => Facts { extensions: "jsonc code-workspace", ..DOCUMENTS },
            Self::Jsonl => Facts { extensions: "jsonl ndjson", ..RECORDS },
            Self::Yaml => Facts { extensions: "yaml yml", holds_yaml: true, ..DOCUMENTS },
            Self::Toml => Facts { extensions: "toml", ..DOCUMENTS },
            Self::Csv => Facts { extensions: "csv", ..RECORDS },
            Self::Tsv => Facts { extensions: "tsv", ..RECORDS },
            Self::Table => RECORDS,
            Self::Lines | Self::Log => DOCUMENTS,
            Self::Outline => Facts { extensions: "outline", ..DOCUMENTS },
            Self::Env => Facts { extensions: "env", ..UNTYPED },
            Self::Properties => Facts { extensions: "properties", has_own_text: true, ..UNTYPED },
            Self::Ini => Facts { extensions: INI, ..UNTYPED },
            Self::Frontmatter => Facts {
                extensions: "md markdown mdx",
                holds_yaml: true,
                has_ambiguous_names: true,
                ..DOCUMENTS
            },
            Self::Xml => Facts { extensions: XML, has_own_text: true, ..UNTYPED },
        }
    }

    /// The format that a file's extension stands for, in any letter case, before `.gz` or `.zst`.
    /// A name such as `.env.local`, whose extension stands for none, is env, and one such as
    /// `.gitconfig.local` is INI.
    pub fn of_file(path: impl AsRef<std::path::Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        let name =
            [".gz", ".zst", ".zstd"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
        let (_, extension) = name.rsplit_once('.')?;
        let mut formats = Self::NAMES.iter().filter_map(|name| name.parse::<Self>().ok());
        formats
            .find(|format| {
                format.facts().extensions.split_whitespace().any(|known| known == extension)
            })
            .or(name.starts_with(".env.").then_some(Self::Env))
            .or(name.starts_with(".gitconfig.").then_some(Self::Ini))
    }

    /// Whether a file whose name stands for this format may well be in another, as a `.conf` file
    /// may be JSON. A [`Reader`](crate::Reader) then checks the content. This is so for env,
    /// properties, INI, front matter and XML.
    pub fn has_ambiguous_names(self) -> bool {
        self.facts().has_ambiguous_names
    }

    /// Whether every value is stored as text, and its type is guessed when it is read. Tables are
    /// not counted.
    pub(crate) fn is_untyped(self) -> bool {
        self.facts().is_untyped
    }

    /// Whether the text is YAML or may have YAML in it, so that values keep their tags and spellings.
    pub(crate) fn holds_yaml(self) -> bool {
        self.facts().holds_yaml
    }

    /// Whether a node can have both members and a text of its own, which is its member `$text`.
    pub(crate) fn has_own_text(self) -> bool {
        self.facts().has_own_text
    }

    /// Whether the format holds records, not documents.
    pub fn holds_records(self) -> bool {
        self.facts().holds_records
    }
}
