//! The words for the screen and the keyboard. A colour word takes `textattr`, and gives its new value.

super::words! {
    Crt {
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
}
