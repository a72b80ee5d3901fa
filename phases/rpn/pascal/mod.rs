//! Pascal's translator: a syntax tree goes in, and tables and RPN, or the static errors, come out.
//!
//! ```text
//! tree > syntax > what was written > check > model: what it means > translate > RPN
//! ```

mod builtins;
mod check;
mod model;
mod syntax;
mod translate;
