//! The words that follow C's `stdio.h`.

super::words! {
    Stdio {
        Sprintf = "stdio.sprintf" [Of(Text), Of(List)] -> A(Text),
    }
}
