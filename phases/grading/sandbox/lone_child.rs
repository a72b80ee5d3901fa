//! Beyond Linux: times a command's first process by the clock, and kills it with whatever the
//! system can still connect to it.

use std::io;
use std::process::{Child, Command, ExitStatus};

use super::allowance::Usage;
use super::capture::Capture;

pub(super) struct Family {
    first: Child,
}

impl Family {
    pub fn start(mut command: Command, most_output: u64) -> io::Result<(Self, Capture)> {
        let mut family = command.spawn().map(|first| Self { first })?;
        let capture = Capture::start(&mut family.first, most_output)?;
        Ok((family, capture))
    }

    pub fn reap(&mut self) -> Option<ExitStatus> {
        self.first.try_wait().ok().flatten()
    }

    /// Nothing is measured, so all the time that passes is charged as sleep.
    pub fn usage(&self, _most: usize) -> Usage {
        Usage::default()
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.first), Signal::KILL);
        }
        // On Windows it holds the job of all the others, which ends with it.
        let _ = self.first.kill();
        let _ = self.first.wait();
    }
}
