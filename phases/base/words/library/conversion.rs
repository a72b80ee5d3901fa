//! The words that turn values into text and back: Pascal's `x:w:d`, `str` and `val`.

super::words! {
    Conversion {
        Plain = "str.plain" [Value] -> A(Text),
        Width = "str.width" [Value, Of(Int)] -> A(Text),
        Fixed = "str.fixed" [Of(Real), Of(Int), Of(Int)] -> A(Text),
        Member = "str.enum" [Of(Int), Of(Int), TypeName] -> A(Text),
        ToInt = "val.int" [Of(Text)] -> A(Int),
        ToUnsigned = "val.unsigned" [Of(Text)] -> A(Unsigned),
        ToReal = "val.real" [Of(Text)] -> A(Real),
        ToMember = "val.enum" [Of(Text), TypeName] -> A(Int),
        Code = "val.code" [] -> A(Int),
    }
}
