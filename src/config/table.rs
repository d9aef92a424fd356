//! The one table of parameters: name, where it applies, type and default.

use std::fmt;
use std::marker::PhantomData;

use super::{EmptyElement, InvalidCharacters, OutputMethod, ParameterType, Quote, Standalone};

/// What a configuration belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Document = 1,
    Parser = 2,
    Serializer = 4,
}

const PARSER: u8 = Role::Parser as u8;
const SERIALIZER: u8 = Role::Serializer as u8;
const ALL: u8 = Role::Document as u8 | PARSER | SERIALIZER;

/// A parameter's type and default.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Switch(bool),
    Number(u64),
    Text(&'static str),
    /// A string that is null by default, and may only be one of these, if any are listed.
    NullOr(&'static [&'static str]),
    Choice(&'static [&'static str]),
    ErrorHandler,
    ResourceResolver,
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) id: Id,
    pub(super) name: &'static str,
    roles: u8,
    pub(super) kind: Kind,
}

impl Row {
    #[inline]
    pub(super) fn of(id: Id) -> &'static Self {
        &ROWS[id as usize]
    }

    pub(super) fn applies_to(&self, role: Role) -> bool {
        self.roles & role as u8 != 0
    }
}

/// Names a parameter and its type, so that the compiler checks both.
///
/// The keys are the constants of [`parameter`](crate::parameter).
pub struct ParameterKey<T: ParameterType + ?Sized> {
    pub(super) id: Id,
    value_type: PhantomData<fn(&T)>,
}

impl<T: ParameterType + ?Sized> ParameterKey<T> {
    const fn new(id: Id) -> Self {
        Self { id, value_type: PhantomData }
    }

    /// The parameter's name.
    pub fn name(self) -> &'static str {
        Row::of(self.id).name
    }
}

impl<T: ParameterType + ?Sized> Clone for ParameterKey<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ParameterType + ?Sized> Copy for ParameterKey<T> {}

impl<T: ParameterType + ?Sized> fmt::Debug for ParameterKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ParameterKey").field(&self.name()).finish()
    }
}

macro_rules! table {
    ($($(#[$doc:meta])* $id:ident $(as $key:ident: $type:ty)? = $name:literal, $roles:expr, $kind:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Id {
            $($id,)*
        }

        pub(super) const ROWS: &[Row] = {
            use Kind::*;
            &[$(Row { id: Id::$id, name: $name, roles: $roles, kind: $kind },)*]
        };

        /// The typed keys of the parameters, for [`DOMConfiguration::set`](crate::DOMConfiguration::set)
        /// and [`get`](crate::DOMConfiguration::get).
        pub mod parameter {
            use super::*;
            $(key! { $(#[$doc])* $id $name $($key: $type)? })*
        }
    };
}

macro_rules! key {
    ($(#[$doc:meta])* $id:ident $name:literal) => {};
    ($(#[$doc:meta])* $id:ident $name:literal $key:ident: $type:ty) => {
        #[doc = concat!("`", $name, "`:")]
        $(#[$doc])*
        pub const $key: ParameterKey<$type> = ParameterKey::new(Id::$id);
    };
}

table! {
    /// Canonical XML 1.0. Off by default.
    CanonicalForm as CANONICAL_FORM: bool = "canonical-form", ALL, Switch(false);
    /// keep CDATA sections, rather than turn them into text. On by default, except on `LSParser::new()`.
    CdataSections as CDATA_SECTIONS: bool = "cdata-sections", ALL, Switch(true);
    /// report text that is not fully normalized. Off by default.
    CheckNormalization as CHECK_CHARACTER_NORMALIZATION: bool = "check-character-normalization", ALL, Switch(false);
    /// keep comments. On by default.
    Comments as COMMENTS: bool = "comments", ALL, Switch(true);
    /// give values the white space, and empty elements the default, that a schema says; it turns `validate` on. Off by default.
    DatatypeNormalization as DATATYPE_NORMALIZATION: bool = "datatype-normalization", ALL, Switch(false);
    /// keep white space where the DTD allows only elements. On by default.
    ElementContentWhitespace as ELEMENT_CONTENT_WHITESPACE: bool = "element-content-whitespace", ALL, Switch(true);
    /// keep entity references, rather than their expansions. On by default, except on `LSParser::new()`.
    Entities as ENTITIES: bool = "entities", ALL, Switch(true);
    Handler = "error-handler", ALL, ErrorHandler;
    /// sets the parameters that keep just the XML Information Set, and reads as on while they hold.
    Infoset as INFOSET: bool = "infoset", ALL, Switch(false);
    /// process namespaces. On by default.
    Namespaces as NAMESPACES: bool = "namespaces", ALL, Switch(true);
    /// keep the attributes that declare namespaces. On by default. A serializer still declares what names need.
    NamespaceDeclarations as NAMESPACE_DECLARATIONS: bool = "namespace-declarations", ALL, Switch(true);
    /// change text to Unicode normalization form C. Off by default, except on `LSSerializer::new()`.
    NormalizeCharacters as NORMALIZE_CHARACTERS: bool = "normalize-characters", ALL, Switch(false);
    Resolver = "resource-resolver", ALL, ResourceResolver;
    /// the addresses of the schema documents to validate against, separated by spaces.
    SchemaLocation as SCHEMA_LOCATION: str = "schema-location", ALL, NullOr(&[]);
    /// `http://www.w3.org/TR/REC-xml` to validate against a DTD, or `http://www.w3.org/2001/XMLSchema` against a schema.
    SchemaType as SCHEMA_TYPE: str = "schema-type", ALL, NullOr(&["http://www.w3.org/TR/REC-xml", "http://www.w3.org/2001/XMLSchema"]);
    /// use a schema that breaks Unique Particle Attribution. Off by default.
    AllowAmbiguousContent as ALLOW_AMBIGUOUS_CONTENT: bool = "allow-ambiguous-content", PARSER, Switch(false);
    /// split a CDATA section around what it cannot hold, rather than report an error. On by default.
    SplitCdataSections as SPLIT_CDATA_SECTIONS: bool = "split-cdata-sections", ALL, Switch(true);
    /// validate against the DTD or a schema; having neither is an error. Off by default.
    Validate as VALIDATE: bool = "validate", ALL, Switch(false);
    /// validate if the DTD or the schema declares the root element. Off by default.
    ValidateIfSchema as VALIDATE_IF_SCHEMA: bool = "validate-if-schema", ALL, Switch(false);
    /// check that the content can be written as XML. On by default, and always for a parser.
    WellFormed as WELL_FORMED: bool = "well-formed", ALL, Switch(true);
    /// pass over characters that Unicode has not assigned when normalizing or checking. On by default.
    IgnoreUnknown as IGNORE_UNKNOWN_CHARACTER_DENORMALIZATIONS: bool =
        "ignore-unknown-character-denormalizations", PARSER | SERIALIZER, Switch(true);

    /// the charset of an HTTP response beats the XML declaration. On by default.
    CharsetOverrides as CHARSET_OVERRIDES_XML_ENCODING: bool = "charset-overrides-xml-encoding", PARSER, Switch(true);
    /// refuse a document that has a doctype. Off by default.
    DisallowDoctype as DISALLOW_DOCTYPE: bool = "disallow-doctype", PARSER, Switch(false);
    /// refuse an HTTP response whose media type is not one of XML's. Off by default.
    SupportedMediaTypesOnly as SUPPORTED_MEDIA_TYPES_ONLY: bool = "supported-media-types-only", PARSER, Switch(false);
    /// read the external subset and external entities from local files. Off by default.
    AllowLocalFiles as ALLOW_LOCAL_FILES: bool = "allow-local-files", PARSER, Switch(false);
    /// fetch the external subset and external entities over HTTP. Off by default.
    AllowNetwork as ALLOW_NETWORK: bool = "allow-network", PARSER, Switch(false);
    /// replace XInclude 1.0 elements by what they name. Off by default.
    XInclude as XINCLUDE: bool = "xinclude", PARSER, Switch(false);
    /// the deepest nesting of elements, and of entities. 10,000 by default.
    MaxDepth as MAX_DEPTH: u64 = "max-depth", PARSER, Number(10_000);
    /// how many times the input read so far, beyond 8 MiB, entities and default attributes may add. 20 by default.
    MaxAmplification as MAX_AMPLIFICATION: u64 = "max-amplification", PARSER, Number(20);
    /// the most nodes in a tree, attributes included. 200,000,000 by default.
    MaxNodes as MAX_NODES: u64 = "max-nodes", PARSER, Number(200_000_000);
    /// the largest external entity, external subset or HTTP response. 1 GiB by default.
    MaxResourceBytes as MAX_RESOURCE_BYTES: u64 = "max-resource-bytes", PARSER, Number(1 << 30);

    /// leave out attributes that the DTD supplied. On by default.
    DiscardDefaultContent as DISCARD_DEFAULT_CONTENT: bool = "discard-default-content", SERIALIZER, Switch(true);
    /// indent elements that hold no text. Off by default.
    PrettyPrint as FORMAT_PRETTY_PRINT: bool = "format-pretty-print", SERIALIZER, Switch(false);
    /// write the XML declaration. On by default.
    XmlDeclaration as XML_DECLARATION: bool = "xml-declaration", SERIALIZER, Switch(true);
    /// write whatever was not edited exactly as the source spelled it. Off by default.
    PreserveSource as PRESERVE_SOURCE: bool = "preserve-source", SERIALIZER, Switch(false);
    /// follow the source in its byte order mark, its line ends, and having a declaration or none. Off by default.
    KeepFileFormat as KEEP_FILE_FORMAT: bool = "keep-file-format", SERIALIZER, Switch(false);
    /// the language to write. XML by default.
    Method as METHOD: OutputMethod = "method", SERIALIZER, Choice(OutputMethod::NAMES);
    /// one level of indentation, of spaces and tabs. Two spaces by default.
    Indent as INDENT: str = "indent", SERIALIZER, Text("  ");
    /// the column past which pretty-printing wraps attributes; 0, the default, for none.
    LineWidth as LINE_WIDTH: u64 = "line-width", SERIALIZER, Number(0);
    /// also wrap text at spaces, which changes it. Off by default.
    WrapText as WRAP_TEXT: bool = "wrap-text", SERIALIZER, Switch(false);
    /// the most blank lines in a row that pretty-printing keeps. 0 by default.
    BlankLines as BLANK_LINES: u64 = "blank-lines", SERIALIZER, Number(0);
    /// how to spell an element without content. `<a/>` by default.
    EmptyElements as EMPTY_ELEMENT: EmptyElement = "empty-element", SERIALIZER, Choice(EmptyElement::NAMES);
    /// the character around attribute values. Double quotes by default.
    Quotes as QUOTE: Quote = "quote", SERIALIZER, Choice(Quote::NAMES);
    /// end the line after the XML declaration. On by default.
    NewlineAfterDeclaration as NEWLINE_AFTER_DECLARATION: bool = "newline-after-declaration", SERIALIZER, Switch(true);
    /// end a document or an element with a line end. Off by default.
    FinalNewline as FINAL_NEWLINE: bool = "final-newline", SERIALIZER, Switch(false);
    /// what the declaration says about `standalone`. What the document says, by default.
    StandaloneDeclaration as STANDALONE: Standalone = "standalone", SERIALIZER, Choice(Standalone::NAMES);
    /// start UTF-8 bytes with a byte order mark. Off by default.
    ByteOrderMark as BYTE_ORDER_MARK: bool = "byte-order-mark", SERIALIZER, Switch(false);
    /// the elements whose text is written as CDATA, separated by spaces: `name`, `p:name` or `{namespace}name`.
    /// In XHTML it applies to `script` and `style` only, and in HTML to none.
    CdataElements as CDATA_SECTION_ELEMENTS: str = "cdata-section-elements", SERIALIZER, Text("");
    /// leave out the doctype, and write out its entities and default attributes. Off by default.
    OmitDoctype as OMIT_DOCTYPE: bool = "omit-doctype", SERIALIZER, Switch(false);
    /// the doctype's public identifier, when `doctype-system` is set.
    DoctypePublic as DOCTYPE_PUBLIC: str = "doctype-public", SERIALIZER, Text("");
    /// write a doctype with this system identifier, in place of the document's identifiers.
    DoctypeSystem as DOCTYPE_SYSTEM: str = "doctype-system", SERIALIZER, Text("");
    /// give a subtree every declaration in scope, not only those its names use. Off by default.
    InScopeNamespaces as IN_SCOPE_NAMESPACES: bool = "in-scope-namespaces", SERIALIZER, Switch(false);
    /// Exclusive XML Canonicalization 1.0; it turns `canonical-form` on. Off by default.
    Exclusive as EXCLUSIVE_CANONICAL_FORM: bool = "exclusive-canonical-form", SERIALIZER, Switch(false);
    /// the InclusiveNamespaces PrefixList of exclusive canonicalization, with `#default` for no prefix.
    InclusivePrefixes as INCLUSIVE_PREFIXES: str = "inclusive-prefixes", SERIALIZER, Text("");
    /// what to do with a character that XML cannot hold. An error by default.
    InvalidCharacterPolicy as INVALID_CHARACTERS: InvalidCharacters =
        "invalid-characters", SERIALIZER, Choice(InvalidCharacters::NAMES);
    /// in HTML and XHTML, percent-encode non-ASCII characters in URI attributes. Off by default.
    EscapeUris as ESCAPE_URI_ATTRIBUTES: bool = "escape-uri-attributes", SERIALIZER, Switch(false);
    /// in HTML, leave out the end tags that are optional. Off by default.
    OmitOptionalEndTags as OMIT_OPTIONAL_END_TAGS: bool = "omit-optional-end-tags", SERIALIZER, Switch(false);
    /// in HTML and XHTML, give `head` one `meta` that names the output's encoding. On by default.
    CharsetMeta as CHARSET_META: bool = "charset-meta", SERIALIZER, Switch(true);
    /// in HTML, double a line feed that starts `pre` or `textarea`, since a parser drops one. On by default.
    KeepLeadingNewline as KEEP_LEADING_NEWLINE: bool = "keep-leading-newline", SERIALIZER, Switch(true);
}
