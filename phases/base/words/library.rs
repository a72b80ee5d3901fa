//! The words of the library, in the groups in which `exec::library` performs them.
//! `course-notes/library-words.md` says what each does.

use super::table::{Row, Signature, words};

macro_rules! groups {
    ($($group:ident),+) => {
        /// A word of any group.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($group($group),)+
        }

        /// The rows of [`Word`](super::Word), and then those of each group.
        pub(super) const TABLES: &[&[Row]] = &[super::Word::ROWS, $($group::ROWS),+];

        impl Builtin {
            pub fn named(name: &str) -> Option<Self> {
                None$(.or_else(|| $group::named(name).map(Self::$group)))+
            }

            pub fn names() -> impl Iterator<Item = &'static str> {
                [$($group::NAMES),+].into_iter().flatten().copied()
            }

            pub fn row(self) -> &'static Row {
                match self {
                    $(Self::$group(word) => word.row(),)+
                }
            }
        }
    };
}
groups! { Io, Conversion, Crt, Math, Arrays, Chance, Stdio, Strings, SysUtils }

impl Builtin {
    pub fn name(self) -> &'static str {
        self.row().spelling
    }

    /// A library word has one signature.
    pub fn effect(self) -> Signature {
        self.row().signatures[0]
    }
}

words! {
    /// Input, output and files.
    pub enum Io {
        Write = "system.write" [Value] -> Nothing,
        WriteLine = "system.writeln" [] -> Nothing,
        Input = "system.input" [] -> A(File),
        Output = "system.output" [] -> A(File),
        Errors = "system.stderr" [] -> A(File),

        WriteTo = "text.write" [Of(File), Value] -> Nothing,
        WriteLineTo = "text.writeln" [Of(File)] -> Nothing,
        ReadInt = "read.int" [Of(File)] -> A(Int),
        ReadUnsigned = "read.unsigned" [Of(File)] -> A(Unsigned),
        ReadReal = "read.real" [Of(File)] -> A(Real),
        ReadChar = "read.char" [Of(File)] -> A(Char),
        ReadString = "read.string" [Of(File), Of(Int)] -> A(Text),
        ReadEnum = "read.enum" [Of(File), TypeName] -> A(Int),
        ReadLine = "system.readln" [Of(File)] -> Nothing,
        EndOfFile = "system.eof" [Of(File)] -> A(Bool),
        EndOfLine = "system.eoln" [Of(File)] -> A(Bool),
        SeekEndOfFile = "system.seekeof" [Of(File)] -> A(Bool),
        SeekEndOfLine = "system.seekeoln" [Of(File)] -> A(Bool),

        Assign = "system.assign" [Of(File), Of(Text)] -> A(File),
        Reset = "text.reset" [Of(File)] -> Nothing,
        Rewrite = "text.rewrite" [Of(File)] -> Nothing,
        Append = "system.append" [Of(File)] -> Nothing,
        Flush = "system.flush" [Of(File)] -> Nothing,
        Close = "system.close" [Of(File)] -> Nothing,
        Erase = "system.erase" [Of(File)] -> Nothing,
        Rename = "system.rename" [Of(File), Of(Text)] -> Nothing,
        Exists = "sysutils.fileexists" [Of(Text)] -> A(Bool),
        Unchecked = "io.unchecked" [Of(File)] -> A(File),
        Iso = "io.iso" [Of(File)] -> A(File),
        Scratch = "file.scratch" [Of(File)] -> A(File),
        Buffer = "file.buffer" [Of(File), TypeName] -> A(Pointer),
        Outcome = "system.ioresult" [] -> A(Int),

        ResetRecords = "file.reset" [Of(File), TypeName] -> Nothing,
        RewriteRecords = "file.rewrite" [Of(File), TypeName] -> Nothing,
        ReadRecord = "file.read" [Of(File), Place] -> Nothing,
        WriteRecord = "file.write" [Of(File), Place] -> Nothing,
        Seek = "system.seek" [Of(File), Of(Int)] -> Nothing,
        Position = "system.filepos" [Of(File)] -> A(Int),
        Size = "system.filesize" [Of(File)] -> A(Int),
        Truncate = "system.truncate" [Of(File)] -> Nothing,
    }

    /// Values into text and back.
    pub enum Conversion {
        Plain = "str.plain" [Value] -> A(Text),
        Width = "str.width" [Value, Of(Int)] -> A(Text),
        Cut = "str.cut" [Of(Text), Of(Int)] -> A(Text),
        Fixed = "str.fixed" [Of(Real), Of(Int), Of(Int)] -> A(Text),
        Single = "str.single" [Of(Real), Of(Int), Of(Int)] -> A(Text),
        Member = "str.enum" [Of(Int), Of(Int), TypeName] -> A(Text),
        ToInt = "val.int" [Of(Text)] -> A(Int),
        ToUnsigned = "val.unsigned" [Of(Text)] -> A(Unsigned),
        ToReal = "val.real" [Of(Text)] -> A(Real),
        ToMember = "val.enum" [Of(Text), TypeName] -> A(Int),
        ToInput = "val.input" [Of(Text), TypeName] -> A(Any),
        Code = "val.code" [] -> A(Int),
    }

    /// The screen and the keyboard. A colour word takes `textattr`, and gives its new value.
    pub enum Crt {
        ClearScreen = "crt.clrscr" [] -> Nothing,
        ClearLine = "crt.clreol" [] -> Nothing,
        GoTo = "crt.gotoxy" [Of(Int), Of(Int)] -> Nothing,
        Window = "crt.window" [Of(Int), Of(Int), Of(Int), Of(Int)] -> Nothing,
        WhereX = "crt.wherex" [] -> A(Int),
        WhereY = "crt.wherey" [] -> A(Int),
        CursorOn = "crt.cursoron" [] -> Nothing,
        CursorOff = "crt.cursoroff" [] -> Nothing,
        TextColor = "crt.textcolor" [Of(Int), Of(Int)] -> A(Int),
        TextBackground = "crt.textbackground" [Of(Int), Of(Int)] -> A(Int),
        NormalVideo = "crt.normvideo" [Of(Int)] -> A(Int),
        HighVideo = "crt.highvideo" [Of(Int)] -> A(Int),
        LowVideo = "crt.lowvideo" [Of(Int)] -> A(Int),
        Sound = "crt.sound" [Of(Int)] -> Nothing,
        NoSound = "crt.nosound" [] -> Nothing,
        ReadKey = "crt.readkey" [] -> A(Char),
        KeyPressed = "crt.keypressed" [] -> A(Bool),
    }

    /// Functions of numbers.
    pub enum Math {
        Abs = "system.abs" [Of(Int)] -> A(Int),
        AbsReal = "system.abs.real" [Of(Real)] -> A(Real),
        Sqr = "system.sqr" [Of(Int)] -> A(Int),
        WrappingSqr = "system.sqr.wrap" [Of(Int)] -> A(Int),
        SqrReal = "system.sqr.real" [Of(Real)] -> A(Real),
        Sqrt = "system.sqrt" [Of(Real)] -> A(Real),
        Sin = "system.sin" [Of(Real)] -> A(Real),
        Cos = "system.cos" [Of(Real)] -> A(Real),
        ArcTan = "system.arctan" [Of(Real)] -> A(Real),
        Exp = "system.exp" [Of(Real)] -> A(Real),
        Ln = "system.ln" [Of(Real)] -> A(Real),
        Whole = "system.int" [Of(Real)] -> A(Real),
        Frac = "system.frac" [Of(Real)] -> A(Real),
        Trunc = "system.trunc" [Of(Real)] -> A(Int),
        Round = "system.round" [Of(Real)] -> A(Int),
        Raise = "math.**" [Of(Int), Of(Int)] -> A(Int),
        RaiseReal = "math.**.real" [Of(Real), Of(Real)] -> A(Real),
        Power = "math.power" [Of(Real), Of(Real)] -> A(Real),
        IntPower = "math.intpower" [Of(Real), Of(Int)] -> A(Real),
        Min = "math.min" [Of(Int), Of(Int)] -> A(Int),
        MinReal = "math.min.real" [Of(Real), Of(Real)] -> A(Real),
        Max = "math.max" [Of(Int), Of(Int)] -> A(Int),
        MaxReal = "math.max.real" [Of(Real), Of(Real)] -> A(Real),
        Sign = "math.sign" [Of(Real)] -> A(Int),
        Floor = "math.floor" [Of(Real)] -> A(Int),
        Ceil = "math.ceil" [Of(Real)] -> A(Int),
        RoundTo = "math.roundto" [Of(Real), Of(Int)] -> A(Real),
        Tan = "math.tan" [Of(Real)] -> A(Real),
        Cot = "math.cot" [Of(Real)] -> A(Real),
        Cotan = "math.cotan" [Of(Real)] -> A(Real),
        ArcSin = "math.arcsin" [Of(Real)] -> A(Real),
        ArcCos = "math.arccos" [Of(Real)] -> A(Real),
        ArcTan2 = "math.arctan2" [Of(Real), Of(Real)] -> A(Real),
        Sinh = "math.sinh" [Of(Real)] -> A(Real),
        Cosh = "math.cosh" [Of(Real)] -> A(Real),
        Tanh = "math.tanh" [Of(Real)] -> A(Real),
        Hypot = "math.hypot" [Of(Real), Of(Real)] -> A(Real),
        Modulo = "math.modulo" [Of(Real), Of(Real)] -> A(Real),
        Log10 = "math.log10" [Of(Real)] -> A(Real),
        Log2 = "math.log2" [Of(Real)] -> A(Real),
        LogN = "math.logn" [Of(Real), Of(Real)] -> A(Real),
        DegToRad = "math.degtorad" [Of(Real)] -> A(Real),
        RadToDeg = "math.radtodeg" [Of(Real)] -> A(Real),
    }

    /// These resize, copy and fill arrays.
    pub enum Arrays {
        SetLength = "system.setlength.array" [Place, Of(List)] -> Nothing,
        Copy = "system.copy.array" [Of(Array), Of(Int), Of(Int)] -> Like(0),
        Delete = "system.delete.array" [Place, Of(Int), Of(Int)] -> Nothing,
        Insert = "system.insert.array" [Of(Array), Place, Of(Int)] -> Nothing,
        FillChar = "system.fillchar" [Place, Of(Int), Of(Int), Of(Int)] -> Nothing,
    }

    /// Random numbers, time and the program's arguments. A place is the seed, which the word moves on.
    pub enum Chance {
        Randomize = "system.randomize" [] -> A(Int),
        Random = "system.random" [Place] -> A(Real),
        RandomInt = "system.random.int" [Place, Of(Int)] -> A(Int),
        RandomRange = "math.randomrange" [Place, Of(Int), Of(Int)] -> A(Int),
        Twister = "twister.real" [Place] -> A(Real),
        TwisterInt = "twister.int" [Place, Of(Int)] -> A(Int),
        TwisterRange = "twister.range" [Place, Of(Int), Of(Int)] -> A(Int),
        Clock = "system.clock" [] -> A(Real),
        Time = "system.time" [] -> A(Real),
        ArgumentCount = "system.paramcount" [] -> A(Int),
        Argument = "system.paramstr" [Of(Int)] -> A(Text),
        Delay = "crt.delay" [Of(Int)] -> Nothing,
        Sleep = "sysutils.sleep" [Of(Int)] -> Nothing,
    }

    /// These follow C's `stdio.h`.
    pub enum Stdio {
        Sprintf = "stdio.sprintf" [Of(Text), Of(List)] -> A(Text),
    }

    /// These search and change strings.
    pub enum Strings {
        Copy = "system.copy" [Of(Text), Of(Int), Of(Int)] -> A(Text),
        CopyRest = "system.copy.rest" [Of(Text), Of(Int)] -> A(Text),
        Delete = "system.delete" [Of(Text), Of(Int), Of(Int)] -> A(Text),
        Insert = "system.insert" [Of(Text), Of(Text), Of(Int)] -> A(Text),
        SetLength = "system.setlength" [Of(Text), Of(Int)] -> A(Text),
        Pos = "system.pos" [Of(Text), Of(Text)] -> A(Int),
        PosFrom = "system.pos.from" [Of(Text), Of(Text), Of(Int)] -> A(Int),
        OfChar = "system.stringofchar" [Of(Char), Of(Int)] -> A(Text),
        UpCase = "system.upcase" [Of(Text)] -> A(Text),
        UpCaseChar = "system.upcase.char" [Of(Char)] -> A(Char),
        LowerCase = "system.lowercase" [Of(Text)] -> A(Text),
        LowerCaseChar = "system.lowercase.char" [Of(Char)] -> A(Char),
        UpperCase = "sysutils.uppercase" [Of(Text)] -> A(Text),
        Trim = "sysutils.trim" [Of(Text)] -> A(Text),
        TrimLeft = "sysutils.trimleft" [Of(Text)] -> A(Text),
        TrimRight = "sysutils.trimright" [Of(Text)] -> A(Text),
        Replace = "sysutils.stringreplace" [Of(Text), Of(Text), Of(Text), Of(Set)] -> A(Text),
        Utf8Length = "utf8.length" [Of(Text)] -> A(Int),
        Utf8Copy = "utf8.copy" [Of(Text), Of(Int), Of(Int)] -> A(Text),
    }

    /// Numbers into strings and back.
    pub enum SysUtils {
        IntToStr = "sysutils.inttostr" [Of(Int)] -> A(Text),
        UnsignedToStr = "sysutils.inttostr.unsigned" [Of(Unsigned)] -> A(Text),
        IntToHex = "sysutils.inttohex" [Of(Int), Of(Int)] -> A(Text),
        StrToInt = "sysutils.strtoint" [Of(Text)] -> A(Int),
        StrToIntDef = "sysutils.strtointdef" [Of(Text), Of(Int)] -> A(Int),
        TryStrToInt = "sysutils.trystrtoint" [Of(Text)] -> A(Bool),
        StrToFloat = "sysutils.strtofloat" [Of(Text)] -> A(Real),
        FloatToStr = "sysutils.floattostr" [Of(Real)] -> A(Text),
        FloatToStrF = "sysutils.floattostrf" [Of(Real), Of(Int), Of(Int), Of(Int)] -> A(Text),
        Format = "sysutils.format" [Of(Text), Of(List)] -> A(Text),
    }
}
