//! What a caller may choose about a run.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use smol_str::SmolStr;

use crate::journal::Journal;
use crate::{Console, Globals, STEP_LIMIT, Stop};
use base::files::RpnFile;
use base::source::names::quoted;
use base::source::system::{Real, System, absolute};
use base::source::{Diagnostic, Encoding, Error, Source, limits, path_as_typed};

/// Bounds on a run, and its surroundings. By default only memory is bounded.
#[derive(Clone)]
pub struct Options {
    #[doc(hidden)]
    pub max_steps: Option<u64>,
    #[doc(hidden)]
    pub max_memory: usize,
    no_files: bool,
    allow_native: bool,
    #[doc(hidden)]
    pub home: Option<PathBuf>,
    #[doc(hidden)]
    pub keep_output: bool,
    #[doc(hidden)]
    pub system: Arc<dyn System>,
    /// Whether the output goes to a terminal, which takes escape codes.
    #[doc(hidden)]
    pub terminal: bool,
    #[doc(hidden)]
    pub keep_calls: bool,
    #[doc(hidden)]
    pub raw_bytes: bool,
    /// Shows what the program writes to its standard error, which is otherwise dropped.
    #[doc(hidden)]
    pub errors: fn(&[u8]),
    /// The run ends with an error soon after this is set.
    #[doc(hidden)]
    pub interrupt: Option<&'static AtomicBool>,
    #[doc(hidden)]
    pub program: PathBuf,
    #[doc(hidden)]
    pub arguments: Vec<String>,
    #[doc(hidden)]
    pub loader: Option<Loader>,
}

/// What a run is for, besides its output and its run file.
pub enum Purpose<'a> {
    Plain,
    Trace(Observer<'a>),
    Record(&'a mut Journal),
    Resume(&'a mut Globals),
}

impl Purpose<'_> {
    pub(crate) fn shows_each_item(&self) -> bool {
        matches!(self, Self::Trace(_) | Self::Record(_))
    }
}

pub type Observer<'a> = &'a mut dyn FnMut(&Step) -> io::Result<()>;

/// The machine just after one RPN item.
pub struct Step {
    pub address: u32,
    pub word: SmolStr,
    /// Bottom first. A place or a label is shown by its name.
    pub stack: Vec<String>,
    /// The variable that the item changed, and its new value.
    pub changed: Option<(String, String)>,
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

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("Options"))
            .field("max_steps", &self.max_steps)
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_steps: None,
            max_memory: limits::MEMORY_BYTES,
            no_files: false,
            allow_native: false,
            home: None,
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

    /// Whether a script may load shared libraries, as by default it may not. Their code has all
    /// the rights of this process, and no limit holds it. [`no_files`](Self::no_files) overrules this.
    pub fn allow_native(mut self, is_allowed: bool) -> Self {
        self.allow_native = is_allowed;
        self
    }

    /// What `$:` is to a script: the folder that holds `modules/` and `libraries/`. By default it
    /// is that of the running binary.
    pub fn home(mut self, folder: impl AsRef<Path>) -> Self {
        self.home = Some(absolute(folder.as_ref()));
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
}

#[doc(hidden)]
impl Options {
    /// What compiles the modules that the program loads. Without one, it can load none.
    pub fn loader(mut self, loader: Loader) -> Self {
        self.loader = Some(loader);
        self
    }

    /// What the program's files and clocks are on, in place of the real computer.
    pub fn system(mut self, system: Arc<dyn System>) -> Self {
        self.system = system;
        self
    }

    /// Whether the run file holds the call stack as the run left it.
    pub fn keep_calls(mut self, keep: bool) -> Self {
        self.keep_calls = keep;
        self
    }
}

/// What every machine does to honour the options.
#[doc(hidden)]
impl Options {
    pub fn allows_files(&self) -> bool {
        !self.no_files
    }

    pub fn allows_native(&self) -> bool {
        self.allow_native && !self.no_files
    }

    /// Comes before each use of the file `name`.
    pub fn expect_files(&self, name: &str) -> Result<(), Diagnostic> {
        if !self.no_files {
            return Ok(());
        }
        let name = quoted(name);
        let message = format!("cannot use the file {name}: this run may use no files");
        Err(Diagnostic::new("no-files", message))
    }

    #[inline]
    pub fn expect_uninterrupted(&self) -> Result<(), Stop> {
        if (self.interrupt).is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::fault("interrupted", "the run was stopped here"));
        }
        Ok(())
    }

    /// The fault of a run that has taken all its steps.
    #[cold]
    pub fn out_of_steps(&self) -> Stop {
        let steps = self.max_steps.unwrap_or(u64::MAX);
        let message = format!("the program is still running after {steps} steps");
        let hint = "this may be an endless loop; if it is not, raise `--max-steps`";
        Diagnostic::new(STEP_LIMIT, message).hint(hint).into()
    }

    /// Shows what has been printed and waits, unless a limit on steps promises an early end.
    pub fn pause(&self, milliseconds: i64, console: &mut Console) -> io::Result<()> {
        console.flush()?;
        if let (None, Ok(milliseconds)) = (self.max_steps, milliseconds.try_into()) {
            self.system.sleep(Duration::from_millis(milliseconds));
        }
        Ok(())
    }

    /// Writes to the standard error. It usually shares a screen with the output, which goes first.
    pub fn write_error(&self, bytes: &[u8], console: &mut Console) -> io::Result<()> {
        console.flush()?;
        (self.errors)(&console.outside(bytes));
        Ok(())
    }
}
