//! Every bound on what a user can bring. `course-notes/limits.md` lists them for users.

/// The largest file of one kind.
#[derive(Clone, Copy)]
pub(crate) struct FileSize {
    pub what: &'static str,
    pub mebibytes: u64,
}

// The six main limits

pub(crate) const SOURCE: FileSize = FileSize {
    what: "a source",
    mebibytes: 16,
};
pub(crate) const PHASE_FILE: FileSize = FileSize {
    what: "a phase file",
    mebibytes: 1024,
};
/// Levels of a syntax tree.
pub(crate) const NESTING: usize = 20_000;
/// Calls that have not returned.
pub(crate) const CALL_DEPTH: usize = 500_000;
/// Bytes of their variables.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// Bytes of a running program's data, unless `--max-memory` says otherwise.
pub(crate) const MEMORY_BYTES: usize = 2047 << 20;
/// Productions in a grammar.
pub(crate) const PRODUCTIONS: usize = 2_000;

// Languages

pub(crate) const LANGUAGE_FILE: FileSize = FileSize {
    what: "a language's file",
    mebibytes: 1,
};
/// Rules in a lex file.
pub(crate) const LEX_RULES: usize = 2_000;
/// Characters and ranges in its patterns, with their counts written out.
pub(crate) const LEX_PIECES: usize = 500_000;
/// Bytes of the lexer's automaton for one start state.
pub(crate) const LEXER_BYTES: usize = 8 << 20;
/// Bytes of the automata of all its start states.
pub(crate) const ALL_LEXER_BYTES: usize = 16 << 20;
/// Bytes of the automata that tell `a` from `b` in the patterns `a/b` and `a$` of a flex file.
pub(crate) const CONTEXT_BYTES: usize = 2 << 20;
/// Bytes that the lexer may read beyond its matches, for each byte of the source.
pub(crate) const BACKTRACKING: usize = 200;
/// Start conditions in a lex or flex file.
pub(crate) const FLEX_STATES: usize = 200;
/// Characters in the patterns of a flex file, with its definitions written out.
pub(crate) const FLEX_PIECES: usize = 100_000;
/// Levels of brackets and definitions in a flex pattern, or of statements in an action.
pub(crate) const FLEX_NESTING: usize = 100;
/// Tokens of C in one action or function, with its macros written out.
pub(crate) const FLEX_ACTION: usize = 5_000;
/// Levels of brackets in one template.
pub(crate) const TEMPLATE_NESTING: usize = 32;
/// Tokens, and symbols in all productions, of a grammar that the workbench studies.
pub(crate) const GRAMMAR_SYMBOLS: usize = 20_000;
/// States of a table that the workbench builds.
pub(crate) const TABLE_STATES: usize = 20_000;
/// Its states times the grammar's tokens.
pub(crate) const TABLE_CELLS: usize = 3_000_000;
/// Steps in building it: one for each visit to an item, and each 64 tokens of the grammar.
pub(crate) const TABLE_STEPS: usize = 6_000_000;

// Reading and parsing

/// Bytes that the rows, tokens and nodes of a phase file take once it is read.
pub(crate) const PHASE_DATA: usize = 512 << 20;
/// Shifts and reductions in one parse, and so the most nodes in its tree.
pub(crate) const PARSE_STEPS: usize = 20_000_000;

// Translation

/// Template pieces expanded for any program.
pub(crate) const EXPANSION: usize = 4_000_000;
/// Further ones for each node of its tree.
pub(crate) const EXPANSION_PER_NODE: usize = 20;
/// Bytes of a Pascal string that `+` makes of two constants. A longer one is no constant.
pub(crate) const FOLDED_STRING: usize = 64 << 10;
/// Values on the operand stack of statically scoped code, each of which takes a register.
pub(crate) const OPERAND_STACK: usize = 30_000;
/// Operands, frames and handlers that the verifier goes through where ways meet, in all.
pub(crate) const JOIN_STEPS: usize = 10_000_000;
/// Levels of arrays and records in one type.
pub(crate) const TYPE_NESTING: usize = 500;
/// Routines declared one inside another.
pub(crate) const ROUTINE_NESTING: usize = 1_000;
/// Lines of one entry of the REPL, which is parsed again after each.
pub(crate) const ENTRY_LINES: u32 = 1_000;

// Runs

/// Bytes of one array or string, and of all the variables of one routine.
pub(crate) const BLOCK_BYTES: usize = 1 << 30;
/// Arrays, strings and results of `new` that exist at once.
pub(crate) const BLOCKS: usize = 1 << 24;
/// Decimal digits of a `bigint`. One step on a longer number would take minutes.
pub(crate) const BIGINT_DIGITS: usize = 10_000_000;
/// Levels of containers in a Methan0l value that is printed or compared.
pub(crate) const DATA_NESTING: usize = 200_000;
/// Methan0l calls that a library method or an operator waits for.
pub(crate) const CALLBACK_DEPTH: usize = 10_000;
/// Methan0l modules that are loaded one from within another.
pub(crate) const MODULE_DEPTH: usize = 200;
/// Levels of Lists and Maps that are copied for a host. A deeper one is given as a handle.
pub(crate) const HOST_NESTING: usize = 100;
/// Bytes of a program's output that are kept for its run file.
pub(crate) const KEPT_OUTPUT: usize = 64 << 20;
/// Bytes in one word or line of a program's input.
pub(crate) const INPUT_WORD: usize = 16 << 20;
/// Blanks that pad one value of a program's output.
pub(crate) const FIELD_WIDTH: usize = 16 << 20;
/// Files that a program has open at once.
pub(crate) const OPEN_FILES: usize = 200;
/// Bytes of the table of a program's assigned files, with their names.
pub(crate) const FILE_TABLE_BYTES: usize = 64 << 20;
/// Bytes that one run puts into its scratch folder, with the copies that it finds there.
pub(crate) const SCRATCH_BYTES: u64 = 256 << 20;
/// Bytes of a path within a scratch folder.
pub(crate) const SCRATCH_PATH: usize = 1024;
/// Steps after which a fixture counts as an endless loop.
pub(crate) const FIXTURE_STEPS: u64 = 2_000_000_000;

// Grading

/// Further runs of a case that uses random numbers, all of which must give its first result.
pub(crate) const CASE_REPEATS: u64 = 32;
pub(crate) const SETTINGS_FILE: FileSize = FileSize {
    what: "a file of settings",
    mebibytes: 1,
};
/// An assignment's `max_score`, and the weight of a phase.
pub(crate) const POINTS: f64 = 1_000_000.0;
/// The largest value of any of an assignment's `limits`.
pub(crate) const LIMIT_SETTING: f64 = 1_000_000.0;
/// Students whose results are held at once, for each thread of the grader.
pub(crate) const STUDENTS_PER_THREAD: usize = 4;
pub(crate) const SUBMISSION: FileSize = FileSize {
    what: "a submission",
    mebibytes: 256,
};
/// Files and folders in a submission.
pub(crate) const SUBMISSION_FILES: usize = 20_000;
/// Levels of folders in a submission, or in what its programs write.
pub(crate) const FOLDER_DEPTH: usize = 64;
pub(crate) const ANSWER_FILE: FileSize = FileSize {
    what: "an answer file",
    mebibytes: 64,
};
pub(crate) const MANIFEST: FileSize = FileSize {
    what: "a submission's settings",
    mebibytes: 1,
};
/// Threads in all the processes of a student's program.
pub(crate) const THREADS: usize = 1_024;
/// How many times its time limit a program may take by the clock, on a loaded machine.
pub(crate) const CLOCK_FACTOR: u32 = 30;
/// Free room in the temporary folder, below which a program's failure may be the disk's.
pub(crate) const SPARE_MEBIBYTES: u64 = 64;
/// Memory for a student's build, and room for its files, unless a case gets more.
pub(crate) const BUILD_MEBIBYTES: u64 = 2_048;
/// Processes of a student's build, unless a case gets more.
pub(crate) const BUILD_PROCESSES: usize = 256;
/// How many times the reference's steps a student's RPN may take when it is marked by behaviour.
pub(crate) const ANSWER_SLOWDOWN: u64 = 20;
/// Steps that it may take beyond those.
pub(crate) const ANSWER_SPARE_STEPS: u64 = 1_000_000;
/// Bytes that it may print beyond twice the reference's output.
pub(crate) const ANSWER_SPARE_OUTPUT: usize = 4 << 10;
/// Bytes of memory for its data, and for those of a program that a hunt tries.
pub(crate) const ANSWER_MEMORY: u64 = 256 << 20;
/// Items of an answer that are aligned with the reference at a time.
pub(crate) const ALIGNMENT_WINDOW: usize = 1_024;

// Hunts

/// Sound programs that a hunt tries on one phase.
pub(crate) const HUNT_TRIALS: usize = 24;
/// Faulty programs that a hunt tries on one phase.
pub(crate) const HUNT_FAULTY_TRIALS: usize = 12;
/// Runs of a student's phase that are spent on shrinking one program.
pub(crate) const HUNT_SHRINKS: usize = 150;
/// Runs over the time limit after which a hunt ends.
pub(crate) const HUNT_TIMEOUTS: usize = 4;
/// Tokens in a program that a hunt derives, or starts from.
pub(crate) const HUNT_TOKENS: usize = 500;
/// Steps of a program that a hunt tries.
pub(crate) const HUNT_STEPS: u64 = 5_000;

// The explorer

/// Steps after which the explorer stops a program, unless `--max-steps` says otherwise.
pub(crate) const EXPLORED_STEPS: u64 = 50_000_000;
/// Steps of a run that the explorer records.
pub(crate) const RECORDED_STEPS: usize = 100_000;
/// Bytes that those steps take on its page, roughly.
pub(crate) const RECORDED_BYTES: usize = 16 << 20;
/// Bytes of values that are rendered for them, changed or not, with a like charge for searches.
pub(crate) const RECORDING_EFFORT: usize = 32 << 20;
/// Bytes of the run's output that its page holds.
pub(crate) const RECORDED_OUTPUT: usize = 1 << 20;
/// Bytes of a source that the explorer shows.
pub(crate) const PAGE_SOURCE: usize = 2 << 20;
/// Tokens that it shows.
pub(crate) const PAGE_TOKENS: usize = 100_000;
/// Nodes of a tree that it shows.
pub(crate) const PAGE_NODES: usize = 400_000;
/// Items of RPN that it shows.
pub(crate) const PAGE_ITEMS: usize = 100_000;
/// Steps of a parse that it records.
pub(crate) const PAGE_PARSE_STEPS: usize = 200_000;
/// Bytes of the source in which it seeks a token that has no true position.
pub(crate) const TOKEN_SEARCH: usize = 4 << 10;
/// Bytes of standard input that it keeps for the program.
pub(crate) const EXPLORED_INPUT: usize = 64 << 20;
/// Bytes of a file up to which `--watch` compares its content, and not only its time and length.
pub(crate) const WATCHED_BYTES: u64 = 256 << 10;
/// Looks, a tenth of a second apart, for which `--watch` lets changing files come to rest.
pub(crate) const WATCH_PATIENCE: usize = 10;
/// Bytes of stack for the work of `--watch`, as a main thread has.
pub(crate) const WATCH_STACK: usize = 8 << 20;

// Messages and reports

/// Lexical errors after which the lexer gives up.
pub(crate) const LEXICAL_ERRORS: usize = 20;
/// Further ones on their lines, which are not reported, after which it gives up too.
pub(crate) const UNSHOWN_LEXICAL_ERRORS: usize = 100_000;
/// Errors that get a suggestion, each of which costs a search of all names.
pub(crate) const SUGGESTIONS: usize = 100;
/// Diagnostics shown on the terminal. The phase's file holds them all.
pub(crate) const SHOWN_DIAGNOSTICS: usize = 200;
/// Characters of a long source line that a message shows around each place that it marks.
pub(crate) const SHOWN_LINE: usize = 120;
/// Characters of a message's own text that the terminal shows.
pub(crate) const SHOWN_MESSAGE: usize = 1_000;
/// Calls that a message shows from each end of the call stack.
pub(crate) const SHOWN_CALLS: usize = 5;
/// Characters after which the text of a variable's value is cut.
pub(crate) const SHOWN_VALUE: usize = 400;
/// Characters of the stack, and of the input, in a row of the parser's trace.
pub(crate) const TRACE_CELL: usize = 48;
/// Rows of the lexer's or the parser's trace that are aligned under one heading.
pub(crate) const TRACE_PAGE: usize = 1_000;
/// Entries in the REPL's history.
pub(crate) const HISTORY_ENTRIES: usize = 1_000;
/// Bytes of an unfinished line of output that are sure to stay when an entry waits for input.
pub(crate) const QUESTION_BYTES: usize = 1_000;
/// Lines of one diff that `phasekit test` shows.
pub(crate) const DIFF_LINES: usize = 60;
/// Failed cases of one phase whose feedback `phasekit grade` prints.
pub(crate) const SHOWN_CASES: usize = 5;
/// Bytes at the end of a student's standard error that a report shows.
pub(crate) const ERROR_TAIL: usize = 1_500;
/// Characters in each text of a finding.
pub(crate) const FINDING_TEXT: usize = 240;
/// Cases in the class overview's list of the hardest.
pub(crate) const HARDEST_CASES: usize = 10;
/// Characters of a student's name that go into the file name of their page.
pub(crate) const PAGE_NAME: usize = 50;
/// States of a table that `phasekit grammar` prints without `--table`.
pub(crate) const SHOWN_STATES: usize = 40;
/// Conflicts of a table that get an example.
pub(crate) const EXAMPLES: usize = 1_000;
/// Steps of one search for a conflict's example.
pub(crate) const EXAMPLE_STEPS: usize = 20_000;
/// Steps that the conflicts of a table share, where that gives each search fewer.
pub(crate) const ALL_EXAMPLE_STEPS: usize = 1_000_000;
/// Tokens of an example.
pub(crate) const EXAMPLE_TOKENS: usize = 200;
/// Nodes of its tree.
pub(crate) const EXAMPLE_NODES: usize = 2_000;
/// Levels of its tree.
pub(crate) const EXAMPLE_DEPTH: usize = 100;
/// States of an LR automaton that the grammar page shows, besides those with a conflict.
pub(crate) const PAGE_STATES: usize = 1_000;
/// Conflicts that the grammar page shows.
pub(crate) const PAGE_CONFLICTS: usize = 200;
/// States of one start state of a lexer, before minimising, that a picture is made of.
pub(crate) const DRAWN_LEXER_STATES: usize = 2_000;

/// Runs one level of a recursion over a tree, on a larger stack when this one runs low.
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
