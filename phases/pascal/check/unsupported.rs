//! Names that Free Pascal or one of its kin has and we do not, so that none is called a slip.

use base::source::Diagnostic;
use base::source::names::{is_among, quoted};
use rpn::reading::Name;

/// The parts of Object Pascal that stay out, each with its lower-case names and what to use instead.
const FEATURES: &[(&str, &str, &str)] = &[
    (
        "classes",
        "tobject tclass tstringlist tstrings tlist tfplist tpersistent tcomponent tcollection \
         tbits tstringbuilder tcustomapplication freeandnil inherited",
        "use records, routines and dynamic arrays; we have nothing of the unit `classes`",
    ),
    (
        "exceptions",
        "try raise exception exceptobject abort eabort econverterror edivbyzero ezerodivide \
         einouterror erangeerror eintoverflow eoverflow ematherror einvalidop eaccessviolation \
         eargumentexception eoutofmemory",
        "test first, or use `val`, `ioresult` and `halt`",
    ),
    (
        "interfaces",
        "iunknown iinterface tinterfacedobject tguid",
        "use a record of procedural variables",
    ),
    (
        "variants",
        "variant olevariant vartype vartostr vararraycreate vararrayof",
        "use a record with a variant part",
    ),
    (
        "streams",
        "tstream tfilestream tmemorystream tstringstream thandlestream tbytesstream",
        "use a `text` or a `file of T`",
    ),
    (
        "threads",
        "tthread tthreadid beginthread endthread waitforthreadterminate trtlcriticalsection \
         tcriticalsection initcriticalsection entercriticalsection leavecriticalsection",
        "call the routines in turn",
    ),
    (
        "raw memory",
        "getmem freemem reallocmem allocmem memavail maxavail mark release mem memw meml",
        "use `new` and `dispose`, or a dynamic array",
    ),
    (
        "raw memory",
        "move fillword filldword fillqword comparemem comparebyte indexbyte",
        "assign whole arrays, or use `fillchar` or a loop",
    ),
    (
        "run-time type information",
        "typeinfo getenumname getenumvalue",
        "`write` and `str` give the name of an enumeration's member",
    ),
];

/// Other lower-case names, and what to use instead.
const NAMES: &[(&str, &str)] = &[
    (
        "addr ptr ofs seg",
        "`@x` is the address of `x`; addresses are not numbers",
    ),
    (
        "pchar pansichar pwidechar strpas strlen strcopy strpcopy",
        "use `string` or `ansistring`",
    ),
    (
        "widestring widechar unicodestring unicodechar utf8decode utf8encode",
        "strings are bytes: use `string` or `ansistring`",
    ),
    ("currency comp real48", "use `real` or `int64`"),
    ("bytebool wordbool longbool", "use `boolean`"),
    (
        "blockread blockwrite",
        "use `read` and `write` on a `text` or a `file of T`",
    ),
    (
        "initgraph closegraph putpixel setcolor outtextxy",
        "graphics are out of scope",
    ),
    (
        "exec getenv findfirst findnext findclose searchrec \
         intr msdos registers diskfree disksize settime setdate",
        "the unit `dos` has only `gettime` and `getdate` here",
    ),
    (
        "fpsystem fpgetpid fpfork fpexecv fpread fpwrite fpsleep fpgettimeofday fpioctl",
        "it is of the unit `unix` or `baseunix`, and system calls are out of scope",
    ),
    (
        "setconsoleoutputcp setconsolecp getstdhandle messagebox",
        "it is of the unit `windows`, and system calls are out of scope",
    ),
    (
        "infinity neginfinity nan",
        "reals are finite: use `maxdouble` of `math`",
    ),
];

pub(super) fn explain(name: &Name) -> Option<Diagnostic> {
    let key = name.key();
    if let Some((feature, _, hint)) = FEATURES.iter().find(|row| is_among(row.1, &key)) {
        let mut fault = Diagnostic::unsupported(feature).hint(*hint);
        fault.message = format!(
            "{} is not declared, and {}",
            quoted(&name.text),
            fault.message
        );
        return Some(fault);
    }
    let (_, hint) = NAMES.iter().find(|(names, _)| is_among(names, &key))?;
    let message = format!(
        "{} is not declared, and the built-in of that name is not supported",
        quoted(&name.text)
    );
    Some(Diagnostic::new("unsupported", message).hint(*hint))
}
