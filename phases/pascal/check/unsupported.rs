//! Names that Free Pascal or one of its kin has and we do not, so that none is called a slip.

use base::source::Diagnostic;
use base::source::names::quoted;
use rpn::reading::Name;

/// Lower-case names, and what to use instead.
const NAMES: &[(&str, &str)] = &[
    (
        "getmem freemem reallocmem allocmem memavail maxavail mark release",
        "use `new` and `dispose`, or a dynamic array",
    ),
    (
        "move fillbyte fillword filldword",
        "assign whole arrays, or use `fillchar` or a loop",
    ),
    (
        "addr ptr ofs seg ptrint ptruint",
        "`@x` is the address of `x`; addresses are not numbers",
    ),
    (
        "pchar pansichar pwidechar strpas strlen strcopy strpcopy",
        "use `string` or `ansistring`",
    ),
    (
        "widestring widechar unicodestring unicodechar utf8string rawbytestring utf8decode utf8encode",
        "strings are bytes: use `string` or `ansistring`",
    ),
    ("currency comp real48", "use `real` or `int64`"),
    ("bytebool wordbool longbool", "use `boolean`"),
    ("variant olevariant", "use a record with a variant part"),
    (
        "tobject tclass exception tstringlist tlist",
        "classes and exceptions are out of scope",
    ),
    (
        "blockread blockwrite",
        "use `read` and `write` on a `text` or a `file of T`",
    ),
    (
        "initgraph closegraph putpixel setcolor outtextxy",
        "graphics are out of scope",
    ),
    (
        "now date time tdatetime gettickcount gettickcount64 gettime getdate",
        "a program cannot read the clock",
    ),
    ("stdout", "use `output`"),
    ("assert runerror", "use `if` and `halt`"),
    ("deletefile renamefile", "use `erase` or `rename`"),
    (
        "leftstr rightstr midstr comparestr comparetext sametext ansiuppercase ansilowercase",
        "use `copy`, `upcase`, `lowercase` and the comparison operators",
    ),
    (
        "formatfloat booltostr binstr octstr hexstr",
        "use `str`, or `format` or `inttohex` of `sysutils`",
    ),
    (
        "inrange ensurerange ifthen maxvalue minvalue samevalue iszero divmod",
        "use `min`, `max` and the operators",
    ),
    ("paramstr", "a program has no arguments"),
];

pub(super) fn explain(name: &Name) -> Option<Diagnostic> {
    let key = name.key();
    let (_, hint) = NAMES
        .iter()
        .find(|(names, _)| names.split(' ').any(|known| known == key))?;
    let message = format!(
        "{} is not declared, and the built-in of that name is not supported",
        quoted(&name.text)
    );
    Some(Diagnostic::new("unsupported", message).hint(*hint))
}
