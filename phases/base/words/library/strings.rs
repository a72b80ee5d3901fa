//! The words that search and change strings.

super::words! {
    Strings {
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
    }
}
