//! Reads the pieces of C in a flex or bison file into trees, in the order of the file.
//!
//! No crate fits this job. `lang-c` needs gcc to preprocess, knows no C++, and fails on a type
//! from a header, which we do not have. Tree-sitter's grammars expand no macros and are written
//! in C, which the build for a browser cannot compile.

use super::parser::{Parser, TypeNames};
use super::preprocessor::Preprocessor;
use super::tree::{Program, Statement};

/// What gcc and the standard headers define.
const STANDARD: &str = "#define __STDC__ 1\n#define __GNUC__ 12\n#define __linux__ 1
#define __unix__ 1\n#define __attribute__(list)\n#define __extension__
#define NULL NULL\n#define EOF EOF\n#define INT_MAX 2147483647\n#define INT_MIN (-INT_MAX - 1)
typedef _Bool bool; typedef unsigned long size_t, yy_size_t, uint64_t; typedef long ssize_t, int64_t;
typedef unsigned uint32_t; typedef int int32_t; typedef unsigned short uint16_t;
typedef short int16_t; typedef unsigned char uint8_t; typedef char int8_t;";
const ONLY_C: &str = "#define __STDC_VERSION__ 201710L";
const ONLY_CPP: &str = "#define __cplusplus 201703L\n#define and &&\n#define or ||\n#define not !";
/// A macro that stands for itself is defined, and keeps its name for the evaluator.
const FLEX: &str = "#define FLEX_SCANNER\n#define YY_FLEX_MAJOR_VERSION 2
#define YY_FLEX_MINOR_VERSION 6\n#define YY_FLEX_SUBMINOR_VERSION 4\n#define BEGIN BEGIN
#define YY_START YY_START\n#define YY_NULL YY_NULL\n#define yyless yyless\n#define unput unput";
const BISON: &str = "#define YYBISON 30802";

/// The program that a file is written for.
#[derive(Clone, Copy)]
pub enum Generator {
    Flex,
    Bison,
}

#[derive(Default)]
pub struct Reader {
    pub program: Program,
    preprocessor: Preprocessor,
    type_names: TypeNames,
}

impl Reader {
    /// The functions of an earlier file can still be called, but its macros are its own.
    pub fn start_file(&mut self, generator: Generator, is_cpp: bool) {
        let language = if is_cpp { ONLY_CPP } else { ONLY_C };
        let own = match generator {
            Generator::Flex => FLEX,
            Generator::Bison => BISON,
        };
        self.preprocessor = Preprocessor::default();
        self.definitions(&[STANDARD, language, own], "");
    }

    /// Adds the code outside the actions to the program. They stand before the `epilogue`, so
    /// they do not see its macros.
    pub fn definitions(&mut self, prologue: &[&str], epilogue: &str) {
        let prologue = Vec::from_iter(prologue.iter().map(|&piece| (0, piece)));
        self.parser(&prologue).file();
        let for_actions = self.preprocessor.clone();
        self.parser(&[(0, epilogue)]).file();
        self.preprocessor = for_actions;
    }

    /// A block of the pieces in a row. Each has the line that it starts on.
    pub fn action(&mut self, pieces: &[(u32, &str)]) -> Statement {
        let is_empty_hook =
            |text| matches!(text, "YY_USER_ACTION" | "YY_USER_INIT") && !self.defines(text);
        let pieces = pieces.iter().filter(|(_, text)| !is_empty_hook(text));
        self.parser(&Vec::from_iter(pieces.copied())).action()
    }

    pub fn defines(&self, name: &str) -> bool {
        self.preprocessor.defines(name)
    }

    fn parser(&mut self, pieces: &[(u32, &str)]) -> Parser<'_> {
        let code = self.preprocessor.run(pieces);
        Parser::new(code, &mut self.program, &mut self.type_names)
    }
}

/// Whether a file has something that only a C++ compiler takes.
pub fn is_cpp(text: &str) -> bool {
    let signs = [
        "std::",
        "using namespace",
        "<iostream>",
        "<string>",
        "<cstdio>",
        "<cstdlib>",
    ];
    signs.iter().any(|sign| text.contains(sign))
}
