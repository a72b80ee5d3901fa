//! Translates Methan0l: a tree goes in, dynamically scoped code comes out.

mod syntax;
