//! The words that compute with numbers.

super::words! {
    Math {
        Sqrt = "system.sqrt" [Of(Real)] -> A(Real),
    }
}
