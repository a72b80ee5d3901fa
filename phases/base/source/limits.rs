//! Every bound on what a user can bring. `course-notes/limits.md` lists them for users.

use super::Diagnostic;

/// The largest file of one kind.
#[derive(Clone, Copy)]
pub struct FileSize {
    pub what: &'static str,
    pub mebibytes: u64,
}

// The six main limits

pub const SOURCE: FileSize = FileSize {
    what: "a source",
    mebibytes: 16,
};
pub const PHASE_FILE: FileSize = FileSize {
    what: "a phase file",
    mebibytes: 1024,
};
/// Levels of a syntax tree.
pub const NESTING: usize = 20_000;
/// Calls that have not returned.
pub const CALL_DEPTH: usize = 500_000;
/// Bytes of their variables.
pub const STACK_BYTES: usize = 256 << 20;
/// Bytes of a running program's data, unless `--max-memory` says otherwise.
pub const MEMORY_BYTES: usize = 2047 << 20;
/// Productions in a grammar.
pub const PRODUCTIONS: usize = 10_000;

// Languages

pub const LANGUAGE_FILE: FileSize = FileSize {
    what: "a language's file",
    mebibytes: 4,
};
/// Rules in a lex file.
pub const LEX_RULES: usize = 2_000;
/// Characters and ranges in its patterns, with their counts written out.
pub const LEX_PIECES: usize = 500_000;
/// Bytes of the lexer's automaton for one start state.
pub const LEXER_BYTES: usize = 8 << 20;
/// Bytes of the automata of all its start states.
pub const ALL_LEXER_BYTES: usize = 16 << 20;
/// Bytes of the automata that tell `a` from `b` in the patterns `a/b` and `a$` of a flex file.
pub const CONTEXT_BYTES: usize = 2 << 20;
/// Bytes that the lexer may read beyond its matches, for each byte of the source.
pub const BACKTRACKING: usize = 200;
/// Start conditions in a lex or flex file.
pub const FLEX_STATES: usize = 200;
/// Characters in the patterns of a flex file, with its definitions written out.
pub const FLEX_PIECES: usize = 100_000;
/// Levels of brackets and definitions in a flex pattern, or of statements in an action.
pub const FLEX_NESTING: usize = 100;
/// Characters that the macros in the C of one flex or bison file expand to.
pub const C_EXPANSION: usize = 2_000_000;
/// Steps of the evaluator in one action of a flex or bison file.
pub const C_STEPS: usize = 200_000;
/// More of them for each byte that a flex action matches or reads.
pub const C_STEPS_PER_BYTE: usize = 200;
/// Levels of statements, expressions and calls that the evaluator is inside at once.
pub const C_DEPTH: usize = 200;
/// Passes over a tree, until its templates find the same declarations twice.
pub const EXPANSION_PASSES: usize = 12;
/// Levels of brackets in one template.
pub const TEMPLATE_NESTING: usize = 32;
/// Moves that the parser tries on the text of one rewrite.
pub const REWRITE_STEPS: usize = 200_000;
/// Characters of one word, sign or quoted terminal in a textbook grammar.
pub const TEXTBOOK_NAME: usize = 200;
/// Levels of brackets in one rule of EBNF.
pub const TEXTBOOK_NESTING: usize = 100;
/// Tokens, and symbols in all productions, of a grammar that the workbench studies.
pub const GRAMMAR_SYMBOLS: usize = 100_000;
/// Productions of a grammar that gets Pager's table, which is slow to build. A larger gets LALR(1).
pub const PAGER_PRODUCTIONS: usize = 2_000;
/// Items in the LALR(1) table of a grammar for which the workbench builds Pager's.
pub const PAGER_ITEMS: usize = 200_000;
/// States of an LR table other than Pager's.
pub const TABLE_STATES: usize = 50_000;
/// Its states times the grammar's tokens.
pub const TABLE_CELLS: usize = 50_000_000;
/// Items in all its states.
pub const TABLE_ITEMS: usize = 8_000_000;
/// Steps in finding its lookaheads: one for each 64 tokens whenever two sets are joined.
pub const TABLE_STEPS: usize = 1_000_000_000;
/// Cells of a table of operator precedence.
pub const OPERATOR_CELLS: usize = 3_000_000;
/// Productions of a grammar that is transformed, at any step.
pub const TRANSFORMED_PRODUCTIONS: usize = 2_000;
/// Symbols in them.
pub const TRANSFORMED_SYMBOLS: usize = 20_000;
pub const ANSWERS: FileSize = FileSize {
    what: "a file of answers",
    mebibytes: 1,
};
/// Wrong members and productions in a file of answers.
pub const FINDINGS: usize = 5_000;
/// Moves in the trace of a typed sentence.
pub const TRACE_MOVES: usize = 20_000;
/// Levels of its tree.
pub const TRACE_DEPTH: usize = 2_000;
/// Bytes of its moves and its derivation.
pub const TRACE_BYTES: usize = 24 << 20;
/// Symbols that are shown of its stack, its input or a row of its derivation.
pub const TRACE_ROW: usize = 100;

// Regular expressions

/// Characters of an expression for `phasekit regex`.
pub const REGEX_LENGTH: usize = 5_000;
/// States of its DFA.
pub const REGEX_STATES: usize = 10_000;
/// States and cells that are visited in making that DFA, in minimising it, or for one answer.
pub const REGEX_STEPS: usize = 3_000_000;
/// Moves of one automaton in JSON, which has one for each character of a class.
pub const REGEX_MOVES: usize = 200_000;
/// Productions of a grammar for which the rarer cures for LL(1) are tried.
pub const CURED_PRODUCTIONS: usize = 100;
/// Steps in comparing the sentences of two grammars.
pub const COMPARISON_STEPS: usize = 5_000_000;

// Reading and parsing

/// Bytes that the rows, tokens and nodes of a phase file take once it is read.
pub const PHASE_DATA: usize = 512 << 20;
/// Shifts and reductions in one parse, and so the most nodes in its tree.
pub const PARSE_STEPS: usize = 20_000_000;
/// Further ones that are spent on finding the syntax errors after the first.
pub const RECOVERY_STEPS: usize = 15_000_000;
/// Further ones again for each token, up to `PARSE_STEPS`.
pub const RECOVERY_STEPS_PER_TOKEN: usize = 40;

// Translation

/// Template pieces expanded, and nodes that rewrites make, for any program.
pub const EXPANSION: usize = 4_000_000;
/// Further ones for each node of its tree.
pub const EXPANSION_PER_NODE: usize = 20;
/// Bytes of a Pascal string that `+` makes of two constants. A longer one is no constant.
pub const FOLDED_STRING: usize = 64 << 10;
/// Values on the operand stack of statically scoped code, each of which takes a register.
pub const OPERAND_STACK: usize = 30_000;
/// Rows of code in a PSM program, with its functions.
pub const PSM_ROWS: usize = 500_000;
/// Values on the stack of PSM code that a later row may take. Each height may need code of its own.
pub const PSM_STACK: usize = 256;
/// Rows passed, entries of the stack copied and items written while PSM code is translated.
pub const PSM_WORK: usize = 300_000;
/// What each row adds to that.
pub const PSM_WORK_PER_ROW: usize = 50;
/// Operands, frames and handlers that the verifier goes through where ways meet, in all.
pub const JOIN_STEPS: usize = 10_000_000;
/// Levels of arrays and records in one type.
pub const TYPE_NESTING: usize = 500;
/// Routines declared one inside another.
pub const ROUTINE_NESTING: usize = 1_000;
/// Lines of one entry of the REPL, which is parsed again after each.
pub const ENTRY_LINES: u32 = 1_000;

// Runs

/// Bytes of one array or string, and of all the variables of one routine.
pub const BLOCK_BYTES: usize = 1 << 30;
/// Arrays, strings, records, tagged values, maps, functions and cells that exist at once.
pub const BLOCKS: usize = 1 << 24;
/// Decimal digits of a `bigint`. One step on a longer number would take minutes.
pub const BIGINT_DIGITS: usize = 10_000_000;
/// Levels of containers in a Methan0l value that is printed or compared.
pub const DATA_NESTING: usize = 200_000;
/// Methan0l calls that a library method or an operator waits for.
pub const CALLBACK_DEPTH: usize = 10_000;
/// Methan0l modules that are loaded one from within another, and origins that a message follows.
pub const MODULE_DEPTH: usize = 200;
/// The units that a Pascal program names, and the files that it reads besides its own.
pub const PROGRAM_FILES: usize = 500;
/// Those files together.
pub const OTHER_SOURCES: FileSize = FileSize {
    what: "a program's other files",
    mebibytes: 16,
};
/// Files that are included one from within another.
pub const INCLUDE_DEPTH: usize = 32;
/// The folders of `{$UNITPATH}` and `{$INCLUDEPATH}` that are searched.
pub const SEARCHED_FOLDERS: usize = 32;
/// Levels of Lists and Maps that are copied for a host. A deeper one is given as a handle.
pub const HOST_NESTING: usize = 100;
/// Bytes of a program's output that are kept for its run file.
pub const KEPT_OUTPUT: usize = 64 << 20;
/// Bytes in one word or line of a program's input.
pub const INPUT_WORD: usize = 16 << 20;
/// Blanks that pad one value of a program's output.
pub const FIELD_WIDTH: usize = 16 << 20;
/// Files that a program has open at once.
pub const OPEN_FILES: usize = 200;
/// Bytes of the table of a program's assigned files, with their names.
pub const FILE_TABLE_BYTES: usize = 64 << 20;
/// Bytes of all the files that an ISO Pascal program opens without a name.
pub const NAMELESS_FILE_BYTES: u64 = 64 << 20;
/// Bytes that one run puts into its scratch folder, with the copies that it finds there.
pub const SCRATCH_BYTES: u64 = 256 << 20;
/// Bytes of a path within a scratch folder.
pub const SCRATCH_PATH: usize = 1024;
/// Steps after which a fixture counts as an endless loop.
pub const FIXTURE_STEPS: u64 = 2_000_000_000;

// Grading

/// Further runs of a case that uses random numbers, all of which must give its first result.
pub const CASE_REPEATS: u64 = 32;
pub const SETTINGS_FILE: FileSize = FileSize {
    what: "a file of settings",
    mebibytes: 1,
};
/// An assignment's `max_score`, and the weight of a phase.
pub const POINTS: f64 = 1_000_000.0;
/// The largest value of any of an assignment's `limits`.
pub const LIMIT_SETTING: f64 = 1_000_000.0;
pub const ROSTER: FileSize = FileSize {
    what: "a roster",
    mebibytes: 16,
};
/// Students whose results are held at once, for each thread of the grader.
pub const STUDENTS_PER_THREAD: usize = 4;
pub const SUBMISSION: FileSize = FileSize {
    what: "a submission",
    mebibytes: 256,
};
/// Archives, one within another, that are opened in a submission.
pub const ARCHIVE_DEPTH: usize = 2;
/// Bytes that describe one member of a tar, with its name.
pub const TAR_HEADER: u64 = 1 << 20;
/// Files and folders in a submission.
pub const SUBMISSION_FILES: usize = 20_000;
/// Levels of folders in a submission, or in what its programs write.
pub const FOLDER_DEPTH: usize = 64;
pub const ANSWER_FILE: FileSize = FileSize {
    what: "an answer file",
    mebibytes: 64,
};
pub const MANIFEST: FileSize = FileSize {
    what: "a submission's settings",
    mebibytes: 1,
};
/// Threads in all the processes of a student's program.
pub const THREADS: usize = 1_024;
/// How many times its time limit a program may take by the clock, on a loaded machine.
pub const CLOCK_FACTOR: u32 = 30;
/// Free room in the temporary folder, below which a program's failure may be the disk's.
pub const SPARE_MEBIBYTES: u64 = 64;
/// Memory for a student's build, and room for its files, unless a case gets more.
pub const BUILD_MEBIBYTES: u64 = 2_048;
/// The memory of Gradescope's default container.
pub const GRADESCOPE_MEBIBYTES: u64 = 768;
/// The part of `--memory` that is kept free: for the system, and for growth between two looks.
pub const RESERVE_MEBIBYTES: u64 = 112;
/// Processes of a student's build, unless a case gets more.
pub const BUILD_PROCESSES: usize = 256;
/// How many times the reference's steps a student's RPN may take when it is marked by behaviour.
pub const ANSWER_SLOWDOWN: u64 = 20;
/// Steps that it may take beyond those.
pub const ANSWER_SPARE_STEPS: u64 = 1_000_000;
/// Bytes that it may print beyond twice the reference's output.
pub const ANSWER_SPARE_OUTPUT: usize = 4 << 10;
/// Bytes of memory for its data, and for those of a program that a hunt tries.
pub const ANSWER_MEMORY: u64 = 256 << 20;
/// Items of an answer that are aligned with the reference at a time.
pub const ALIGNMENT_WINDOW: usize = 1_024;

// Hunts

/// Sound programs that a hunt tries on one phase.
pub const HUNT_TRIALS: usize = 24;
/// Faulty programs that a hunt tries on one phase.
pub const HUNT_FAULTY_TRIALS: usize = 12;
/// Runs of a student's phase that are spent on shrinking one program.
pub const HUNT_SHRINKS: usize = 150;
/// Runs over the time limit after which a hunt ends.
pub const HUNT_TIMEOUTS: usize = 4;
/// Tokens in a program that a hunt derives, or starts from.
pub const HUNT_TOKENS: usize = 500;
/// Steps of a program that a hunt tries.
pub const HUNT_STEPS: u64 = 5_000;
/// Changes that are tried in the search for a language's cases.
pub const SUITE_TRIES: usize = 40_000;
/// Tokens in a generated case.
pub const SUITE_TOKENS: usize = 110;
/// Steps of a generated case.
pub const SUITE_STEPS: u64 = 500;

// The explorer

/// Steps after which the explorer stops a program, unless `--max-steps` says otherwise.
pub const EXPLORED_STEPS: u64 = 50_000_000;
/// Steps of a run that the explorer records.
pub const RECORDED_STEPS: usize = 100_000;
/// Bytes that those steps take on its page, roughly.
pub const RECORDED_BYTES: usize = 16 << 20;
/// Bytes of values that are rendered for them, changed or not, with a like charge for searches.
pub const RECORDING_EFFORT: usize = 32 << 20;
/// Bytes of the run's output that its page holds.
pub const RECORDED_OUTPUT: usize = 1 << 20;
/// Bytes of a source that the explorer shows.
pub const PAGE_SOURCE: usize = 2 << 20;
/// Tokens that it shows.
pub const PAGE_TOKENS: usize = 100_000;
/// Nodes of a tree that it shows.
pub const PAGE_NODES: usize = 400_000;
/// Items of RPN that it shows.
pub const PAGE_ITEMS: usize = 100_000;
/// Steps of a parse that it records.
pub const PAGE_PARSE_STEPS: usize = 200_000;
/// Bytes of the source in which it seeks a token that has no true position.
pub const TOKEN_SEARCH: usize = 4 << 10;
/// Bytes of standard input that it keeps for the program.
pub const EXPLORED_INPUT: usize = 64 << 20;
/// Bytes of a file up to which `--watch` compares its content, and not only its time and length.
pub const WATCHED_BYTES: u64 = 256 << 10;
/// Looks, a tenth of a second apart, for which `--watch` lets changing files come to rest.
pub const WATCH_PATIENCE: usize = 10;
/// Bytes of stack for the work of `--watch`, as a main thread has.
pub const WATCH_STACK: usize = 8 << 20;

// Messages and reports

/// Lexical errors after which the lexer gives up.
pub const LEXICAL_ERRORS: usize = 20;
/// Further ones on their lines, which are not reported, after which it gives up too.
pub const UNSHOWN_LEXICAL_ERRORS: usize = 100_000;
/// Syntax errors after which the parser gives up.
pub const SYNTAX_ERRORS: usize = 20;
/// Errors that get a suggestion, each of which costs a search of all names.
pub const SUGGESTIONS: usize = 100;
/// Diagnostics shown on the terminal. The phase's file holds them all.
pub const SHOWN_DIAGNOSTICS: usize = 200;
/// Characters of a long source line that a message shows around each place that it marks.
pub const SHOWN_LINE: usize = 120;
/// Characters of a message's own text that the terminal shows.
pub const SHOWN_MESSAGE: usize = 1_000;
/// Calls that a message shows from each end of the call stack.
pub const SHOWN_CALLS: usize = 5;
/// Characters after which the text of a variable's value is cut.
pub const SHOWN_VALUE: usize = 400;
/// Characters of the stack, and of the input, in a row of the parser's trace.
pub const TRACE_CELL: usize = 48;
/// Pixels of a PNG, which takes four bytes of memory for each.
pub const PNG_PIXELS: usize = 50_000_000;
/// Pixels along one side of a PNG. Few programs show a longer one.
pub const PNG_SIDE: usize = 32_000;
/// Rows of a trace that are aligned under one heading.
pub const TRACE_PAGE: usize = 1_000;
/// Entries in the REPL's history.
pub const HISTORY_ENTRIES: usize = 1_000;
/// Bytes of an unfinished line of output that are sure to stay when an entry waits for input.
pub const QUESTION_BYTES: usize = 1_000;
/// Lines of one diff that `phasekit test` shows.
pub const DIFF_LINES: usize = 60;
/// Lines of the answer to an exercise that cannot be read, while the rest is still marked.
pub const UNREADABLE_LINES: usize = 20;
/// By default, a rewritten grammar is compared to so many tokens more than its productions need.
pub const SPARE_TOKENS: usize = 8;
/// Failed cases of one phase whose feedback `phasekit grade` prints.
pub const SHOWN_CASES: usize = 5;
/// Near misses among a submission's unused files that are named, and other such files apart.
pub const SHOWN_UNUSED_FILES: usize = 10;
/// Unused files of a submission that are compared with the names that count.
pub const COMPARED_UNUSED_FILES: usize = 200;
/// Bytes at the end of a student's standard error that a report shows.
pub const ERROR_TAIL: usize = 1_500;
/// Bytes at its start in which the line of an error is sought.
pub const ERROR_HEAD: usize = 16_000;
/// Characters in each text of a finding.
pub const FINDING_TEXT: usize = 240;
/// Cases in the class overview's list of the hardest.
pub const HARDEST_CASES: usize = 10;
/// Classmates that the note on a byte-identical submission names.
pub const SHOWN_TWINS: usize = 3;
/// Characters of a student's name that go into the file name of their page.
pub const PAGE_NAME: usize = 50;
/// States of a table that `phasekit grammar` prints without `--table`.
pub const SHOWN_STATES: usize = 40;
/// Items, lookaheads and cells of a table that is shown. A larger one is summarised.
pub const SHOWN_ENTRIES: usize = 1_000_000;
/// The same in JSON and CSV, which programs read.
pub const WRITTEN_ENTRIES: usize = 10_000_000;
/// Conflicts of a summarised table that get an example.
pub const SUMMARY_EXAMPLES: usize = 10;
/// Conflicts of a table that get an example.
pub const EXAMPLES: usize = 1_000;
/// Steps of one search for a conflict's example.
pub const EXAMPLE_STEPS: usize = 20_000;
/// Steps that the conflicts of a table share, where that gives each search fewer.
pub const ALL_EXAMPLE_STEPS: usize = 1_000_000;
/// Steps of one such search for a warning, which every command waits for.
pub const WARNING_STEPS: usize = 2_000;
/// Tokens of an example.
pub const EXAMPLE_TOKENS: usize = 200;
/// Nodes of its tree.
pub const EXAMPLE_NODES: usize = 2_000;
/// Levels of its tree.
pub const EXAMPLE_DEPTH: usize = 100;
/// States of an LR automaton that the grammar page shows, besides those with a conflict.
pub const PAGE_STATES: usize = 1_000;
/// Conflicts that the grammar page shows, or the text of a summarised table.
pub const PAGE_CONFLICTS: usize = 200;
/// Clashes that precedence settled, on that page.
pub const PAGE_SETTLED: usize = 1_000;
/// Bytes of its states.
pub const PAGE_STATE_BYTES: usize = 2560 << 10;
/// Bytes of its conflicts, of its sets, and of its syntax diagrams.
pub const PAGE_PART_BYTES: usize = 768 << 10;
/// States of one start state of a lexer, before minimising, that a picture is made of.
pub const DRAWN_LEXER_STATES: usize = 2_000;

/// `this file is over the limit of 200 rules`
pub fn exceeded(subject: &str, limit: usize, unit: &str) -> Diagnostic {
    let message = format!("{subject} is over the limit of {limit} {unit}");
    Diagnostic::new("limit", message)
}

/// Runs one level of a recursion over a tree, on a larger stack when this one runs low.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
