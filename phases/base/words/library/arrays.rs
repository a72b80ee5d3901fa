//! The words that resize, copy and fill arrays.

super::words! {
    Arrays {
        SetLength = "system.setlength.array" [Place, Of(List)] -> Nothing,
        Copy = "system.copy.array" [Of(Array), Of(Int), Of(Int)] -> Like(0),
        Delete = "system.delete.array" [Place, Of(Int), Of(Int)] -> Nothing,
        Insert = "system.insert.array" [Of(Array), Place, Of(Int)] -> Nothing,
        FillChar = "system.fillchar" [Place, Of(Int), Of(Int), Of(Int)] -> Nothing,
    }
}
