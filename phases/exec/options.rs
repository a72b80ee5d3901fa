//! What a caller may choose about a run.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use base::files::RpnFile;
use base::source::names::quoted;
use base::source::system::{Real, System};
use base::source::{Diagnostic, Encoding, Error, Source, limits, path_as_typed};

/// Bounds on a run, and its surroundings. By default only memory is bounded.
#[derive(Clone, Debug)]
pub struct Options {
    pub max_steps: Option<u64>,
    pub max_memory: usize,
    no_files: bool,
    pub keep_output: bool,
    pub system: Arc<dyn System>,
    pub terminal: bool,
    pub keep_calls: bool,
    pub raw_bytes: bool,
    pub errors: fn(&[u8]),
    pub interrupt: Option<&'static AtomicBool>,
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub loader: Option<Loader>,
}

/// Takes a module through the earlier phases, which this one may not import. The module's own
/// faults are the file's `errors`.
#[derive(Clone)]
pub struct Loader(pub Arc<Compile>);

type Compile = dyn Fn(&Path, &mut dyn Read) -> Result<RpnFile, Error> + Send + Sync;

impl Loader {
    pub fn new(
        compile: impl Fn(&Source) -> Result<RpnFile, Error> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(move |path, text| {
            let (name, encoding) = (path_as_typed(path), Encoding::named_for(path)?);
            compile(&Source::read(&name, text, encoding, limits::SOURCE)?)
        }))
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Loader")
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_steps: None,
            max_memory: limits::MEMORY_BYTES,
            no_files: false,
            keep_output: true,
            system: Arc::new(Real),
            terminal: false,
            keep_calls: false,
            raw_bytes: false,
            errors: |_| {},
            interrupt: None,
            program: PathBuf::new(),
            arguments: Vec::new(),
            loader: None,
        }
    }
}

impl Options {
    /// Ends the run with an error after this many RPN items.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    /// Ends the run with an error when the program's data need more than this many bytes.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = bytes.try_into().unwrap_or(usize::MAX);
        self
    }

    /// Whether opening, testing, renaming or erasing a file is an error.
    pub fn no_files(mut self, no_files: bool) -> Self {
        self.no_files = no_files;
        self
    }

    /// Whether the run file holds a copy of the output, as it does by default.
    pub fn keep_output(mut self, keep: bool) -> Self {
        self.keep_output = keep;
        self
    }

    /// Whether input and output stay in the code page of the source, and are not UTF-8.
    pub fn raw_bytes(mut self, is_raw: bool) -> Self {
        self.raw_bytes = is_raw;
        self
    }

    /// The path of the program's source. A script's relative paths start beside it.
    pub fn program(mut self, path: impl Into<PathBuf>) -> Self {
        self.program = path.into();
        self
    }

    /// The arguments that the program is launched with, after its own path.
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// As [`max_steps`](Self::max_steps), unless there is a limit already.
    pub fn or_max_steps(mut self, steps: u64) -> Self {
        self.max_steps.get_or_insert(steps);
        self
    }

    /// What compiles the modules that the program loads. Without one, it can load none.
    pub fn loader(mut self, loader: Loader) -> Self {
        self.loader = Some(loader);
        self
    }

    /// Shows what the program writes to its standard error, which is otherwise dropped.
    pub fn errors(mut self, show: fn(&[u8])) -> Self {
        self.errors = show;
        self
    }

    /// Ends the run with an error soon after `flag` is set.
    pub fn interrupted_by(mut self, flag: &'static AtomicBool) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// What the program's files are on, in place of the real disk.
    pub fn system(mut self, system: Arc<dyn System>) -> Self {
        self.system = system;
        self
    }

    /// Comes before each use of the file `name`.
    pub fn expect_files(&self, name: &str) -> Result<(), Diagnostic> {
        if !self.no_files {
            return Ok(());
        }
        let message = format!(
            "cannot use the file {}: this run may use no files",
            quoted(name)
        );
        Err(Diagnostic::new("no-files", message))
    }

    /// Whether the output goes to a terminal, which takes escape codes.
    pub fn terminal(mut self, is_terminal: bool) -> Self {
        self.terminal = is_terminal;
        self
    }

    /// Whether the run file holds the call stack as the run left it.
    pub fn keep_calls(mut self, keep: bool) -> Self {
        self.keep_calls = keep;
        self
    }
}
