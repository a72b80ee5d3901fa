//! What every phase needs: [`source`] text and its diagnostics, the four phase [`files`], and the
//! RPN [`words`] with their verifier.

pub mod files;
pub mod source;
pub mod words;
