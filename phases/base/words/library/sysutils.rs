//! The words of `sysutils` that turn numbers into strings and back.

super::words! {
    SysUtils {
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
