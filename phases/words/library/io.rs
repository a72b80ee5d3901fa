//! The words for input, output and files.

super::words! {
    Io {
        Output = "system.output" [] -> A(File),
        WriteText = "write.string" [Of(File), Of(Text)] -> Nothing,
    }
}
