//! The words for input, output and files.

super::words! {
    Io {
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
}
