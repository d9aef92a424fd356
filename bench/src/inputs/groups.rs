//! The inputs that come with the benchmark.

use std::path::Path;

use anyhow::{Context, Result};
use clap::ValueEnum;

use super::{Input, many_namespaces, rewrite};

/// A path, and the Debian package that holds the file.
type Packaged = (&'static str, &'static str);

const RUSSIAN: Packaged = ("/usr/share/unicode/cldr/common/main/ru.xml", "unicode-cldr-core");

const FIVE_FILES: [Packaged; 5] = [
    ("/usr/share/gir-1.0/Gio-2.0.gir", "libgirepository1.0-dev"),
    ("/usr/share/khronos-api/gl.xml", "khronos-api"),
    ("/usr/share/mime/packages/freedesktop.org.xml", "shared-mime-info"),
    ("/usr/share/xml/iso-codes/iso_639-3.xml", "iso-codes"),
    RUSSIAN,
];

/// Text in Devanagari, Tamil, Arabic and Chinese.
const SCRIPTS: [Packaged; 4] = [
    ("/usr/share/unicode/cldr/common/annotations/hi.xml", "unicode-cldr-core"),
    ("/usr/share/unicode/cldr/common/annotations/ta.xml", "unicode-cldr-core"),
    ("/usr/share/unicode/cldr/common/annotations/ar.xml", "unicode-cldr-core"),
    ("/usr/share/unicode/cldr/common/annotations/zh.xml", "unicode-cldr-core"),
];

const MESSAGES: [(&str, &str); 4] = [
    ("order.xml", include_str!("../../messages/order.xml")),
    ("account.xml", include_str!("../../messages/account.xml")),
    ("telemetry.xml", include_str!("../../messages/telemetry.xml")),
    ("feed.xml", include_str!("../../messages/feed.xml")),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Group {
    /// Five large files from Debian packages
    Five,
    /// Other scripts, CR LF, no white space, many namespaces
    Other,
    /// Messages of 1 to 5 KB
    Messages,
    /// The files on the command line
    #[value(skip)]
    Given,
}

impl Group {
    pub fn title(self) -> &'static str {
        match self {
            Self::Five => "Five files",
            Self::Other => "Other files",
            Self::Messages => "Messages",
            Self::Given => "Given files",
        }
    }

    pub fn inputs(self) -> Result<Vec<Input>> {
        let read = |(path, package): Packaged| {
            Input::read(Path::new(path), self)
                .with_context(|| format!("the default files need: apt install {package}"))
        };
        let made = |name, text| Ok(Input::new(name, self, text));
        match self {
            Self::Five => FIVE_FILES.into_iter().map(read).collect(),
            Self::Other => {
                let russian = read(RUSSIAN)?.text;
                let made_in_memory = [
                    made("ru-crlf.xml", russian.replace('\n', "\r\n")),
                    made("ru-compact.xml", rewrite::without_blanks(&russian)),
                    made("namespaces.xml", many_namespaces::document()),
                ];
                SCRIPTS.into_iter().map(read).chain(made_in_memory).collect()
            }
            Self::Messages => {
                MESSAGES.into_iter().map(|(name, text)| made(name, text.to_owned())).collect()
            }
            Self::Given => Ok(Vec::new()),
        }
    }
}
