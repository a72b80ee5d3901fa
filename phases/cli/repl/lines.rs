//! Where the lines of a session come from: a line editor on a terminal, or else standard input.
//!
//! A running entry reads from the same lines, so the two never take each other's input.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use base::source::{Encoding, Error, Source, limits};

const NAME: &str = "<stdin>";

pub(super) struct Lines {
    editor: Option<DefaultEditor>,
    /// Lines that have arrived and are not taken yet: a paste, or a whole file.
    waiting: VecDeque<String>,
    /// Every line taken so far, for messages to quote.
    transcript: String,
    count: u32,
    /// That of lines from a pipe or a file.
    encoding: Encoding,
}

pub(super) enum Line {
    Text(String),
    Interrupt,
    End,
}

impl Lines {
    pub fn open(encoding: Encoding) -> Result<Self, Error> {
        Ok(Self {
            editor: io::stdin().is_terminal().then(editor).transpose()?,
            waiting: VecDeque::new(),
            transcript: String::new(),
            count: 0,
            encoding,
        })
    }

    pub fn is_typed(&self) -> bool {
        self.editor.is_some()
    }

    /// The number of the last line taken.
    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn transcript(&self) -> Source {
        Source::new(NAME, &self.transcript)
    }

    pub fn next(&mut self, prompt: &str) -> Result<Line, Error> {
        if self.waiting.is_empty() {
            let text = match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
                None => self.read_piped()?,
                Some(Ok(text)) => Source::new(NAME, &(text + "\n")),
                Some(Err(ReadlineError::Interrupted)) => return Ok(Line::Interrupt),
                Some(Err(ReadlineError::Eof)) => return Ok(Line::End),
                Some(Err(cause)) => return Err(unusable_terminal(cause)),
            };
            self.waiting.extend(text.text().lines().map(str::to_owned));
        }
        let Some(line) = self.waiting.pop_front() else {
            return Ok(Line::End);
        };
        self.transcript.extend([&line, "\n"]);
        self.count = self.count.saturating_add(1);
        Ok(Line::Text(line))
    }

    /// Adds an entry to the history. A history that cannot be saved is no reason to stop.
    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(entry.trim_end()).unwrap_or(false)
            && let Some(path) = history_file()
        {
            let _ = editor.append_history(&path);
        }
    }

    /// The input and the output of one run.
    pub fn streams(&mut self) -> (Input<'_>, Output) {
        let is_shown = self.is_typed() && io::stdout().is_terminal();
        let output = Output {
            screen: crate::terminal::program_output(),
            open_line: is_shown.then(Rc::default),
        };
        let input = Input {
            lines: self,
            unread: VecDeque::new(),
            open_line: output.open_line.clone().unwrap_or_default(),
        };
        (input, output)
    }

    /// One line, so that a program at the other end gets each answer before it sends more.
    fn read_piped(&self) -> Result<Source, Error> {
        let mut stdin = io::stdin().lock();
        let failed = |cause| Error::io("read", Path::new(NAME), &cause);
        // UTF-16, which its zero bytes give away, cannot be split before it is decoded.
        let start = stdin.fill_buf().map_err(failed)?;
        if self.count == 0 && start.contains(&0) {
            return Source::read(NAME, stdin, self.encoding, limits::SOURCE);
        }
        let mut line = Vec::new();
        let mut bounded = stdin.take((limits::SOURCE.mebibytes << 20) + 1);
        bounded.read_until(b'\n', &mut line).map_err(failed)?;
        Source::read(NAME, &line[..], self.encoding, limits::SOURCE)
    }
}

fn editor() -> Result<DefaultEditor, Error> {
    let config = Config::builder().behavior(Behavior::PreferTerm);
    let config = config.max_history_size(limits::HISTORY_ENTRIES);
    let mut editor = config
        .and_then(|config| DefaultEditor::with_config(config.build()))
        .map_err(unusable_terminal)?;
    // There is none before the first session.
    let _ = history_file().map(|path| editor.load_history(&path));
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".phasekit_history"))
}

fn unusable_terminal(cause: ReadlineError) -> Error {
    Error::new("io", format!("cannot read from the terminal: {cause}"))
}

/// What the terminal shows after the last line end. The editor would wipe it out.
type OpenLine = Rc<RefCell<Vec<u8>>>;

/// Gives a run one line at a time.
pub(super) struct Input<'a> {
    lines: &'a mut Lines,
    unread: VecDeque<u8>,
    open_line: OpenLine,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            let question = self.open_line.take();
            let question = String::from_utf8_lossy(&question);
            let prompt = if question.is_empty() { "? " } else { &question };
            match self.lines.next(prompt) {
                Ok(Line::Text(line)) => self.unread = (line + "\n").into_bytes().into(),
                Ok(Line::Interrupt) => return Err(io::Error::other("interrupted")),
                Ok(Line::End) => {}
                Err(error) => return Err(io::Error::other(error.message())),
            }
        }
        self.unread.read(buffer)
    }
}

/// Standard output, watched for a line that is left open.
pub(super) struct Output {
    screen: Box<dyn Write>,
    open_line: Option<OpenLine>,
}

impl Output {
    /// Makes room for the next prompt.
    pub fn end_line(&mut self) -> io::Result<()> {
        match &self.open_line {
            Some(line) if !line.take().is_empty() => self.write_all(b"\n"),
            _ => Ok(()),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.screen.write_all(bytes)?;
        if let Some(line) = &self.open_line {
            let mut line = line.borrow_mut();
            let start = memchr::memrchr(b'\n', bytes).map_or(0, |end| end + 1);
            // Only a short line is a question, so a long one need not be kept whole.
            if start > 0 || line.len() > limits::QUESTION_BYTES {
                line.clear();
            }
            line.extend_from_slice(&bytes[start..]);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.screen.flush()
    }
}
