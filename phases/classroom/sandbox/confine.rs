//! On Linux: what a program may touch goes in; this process comes out unable to touch more.
//!
//! Landlock guards files and other processes. A seccomp filter refuses the calls that Landlock
//! does not see. Both pass to every descendant, and neither can be undone, even by root.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, io, thread};

use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr,
    RulesetError, Scope, path_beneath_rules,
};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition,
    SeccompFilter, SeccompRule,
};

use super::surroundings::Grants;

/// The first Landlock that stops a file from being truncated: Linux 6.2.
const NEEDED: ABI = ABI::V3;
/// The first that keeps signals inside: Linux 6.12.
const WANTED: ABI = ABI::V6;

/// Ways to a network, to a local service, or to a store that outlives the case.
const REFUSED: &[libc::c_long] = &[
    libc::SYS_socket,
    libc::SYS_connect,
    libc::SYS_io_uring_setup,
    libc::SYS_shmget,
    libc::SYS_shmat,
    libc::SYS_msgget,
    libc::SYS_semget,
    libc::SYS_mq_open,
    libc::SYS_add_key,
    libc::SYS_keyctl,
    libc::SYS_memfd_create,
];

/// Calls that change a file's mode, owner, times or attributes, wherever the file is.
/// A build may make them, since a linker has to.
const REFUSED_IN_CASES: &[libc::c_long] = &[
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chmod,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chown,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_lchown,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_utime,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_utimes,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_futimesat,
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    libc::SYS_fchown,
    libc::SYS_fchownat,
    libc::SYS_utimensat,
    libc::SYS_setxattr,
    libc::SYS_lsetxattr,
    libc::SYS_fsetxattr,
    FCHMODAT2,
    SETXATTRAT,
];
/// Newer calls have one number on every processor, and no name in `libc` on some.
const FCHMODAT2: libc::c_long = 452;
const SETXATTRAT: libc::c_long = 463;
/// An x86-64 kernel may take each call under a second number, with this bit set.
const X32_BIT: i64 = 0x4000_0000;

/// Confines the calling thread, and so the program that it becomes.
pub(super) fn this_process(
    grants: &Grants,
    writable: &[PathBuf],
    is_build: bool,
) -> io::Result<()> {
    restrict_files(grants, writable)
        .map_err(|_| io::Error::other("it needs Linux 6.2 or later with Landlock turned on"))?;
    // Graders often run as root. Landlock has set `no_new_privs`, so `exec` gives none back.
    let none = CapabilitySet::empty();
    set_capabilities(
        None,
        CapabilitySets {
            effective: none,
            permitted: none,
            inheritable: none,
        },
    )?;
    let filter = call_filter(is_build).map_err(io::Error::other)?;
    seccompiler::apply_filter(&filter).map_err(io::Error::other)
}

/// Tries the whole confinement on a thread that then ends.
pub(super) fn probe() -> io::Result<()> {
    let trial = thread::Builder::new().spawn(|| this_process(&Grants::default(), &[], false))?;
    trial
        .join()
        .unwrap_or_else(|_| Err(io::Error::other("the trial failed")))
}

fn restrict_files(grants: &Grants, writable: &[PathBuf]) -> Result<(), RulesetError> {
    let devices = AccessFs::MakeChar | AccessFs::MakeBlock | AccessFs::IoctlDev;
    let read_and_write = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
    Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(AccessFs::from_all(NEEDED))?
        .set_compatibility(CompatLevel::BestEffort)
        .handle_access(AccessFs::from_all(WANTED))?
        .scope(Scope::from_all(WANTED))?
        .create()?
        .add_rules(path_beneath_rules(
            &grants.readable,
            AccessFs::from_read(WANTED),
        ))?
        .add_rules(path_beneath_rules(&grants.listable, AccessFs::ReadDir))?
        .add_rules(path_beneath_rules(["/dev/null"], read_and_write))?
        .add_rules(path_beneath_rules(
            writable,
            AccessFs::from_all(WANTED) & !devices,
        ))?
        .restrict_self()
        .map(drop)
}

fn call_filter(is_build: bool) -> Result<BpfProgram, BackendError> {
    let in_cases = REFUSED_IN_CASES.iter().filter(|_| !is_build);
    // A call with no rules is refused whatever its arguments.
    let mut calls: Vec<_> = REFUSED
        .iter()
        .chain(in_cases)
        .map(|&call| (call, Vec::new()))
        .collect();
    // Its own limits are a program's business; the grader's are not.
    let of_another = SeccompCondition::new(0, SeccompCmpArgLen::Dword, SeccompCmpOp::Ne, 0)?;
    calls.push((
        libc::SYS_prlimit64,
        vec![SeccompRule::new(vec![of_another])?],
    ));

    let mut rules = BTreeMap::new();
    for (call, conditions) in calls {
        #[allow(
            clippy::useless_conversion,
            reason = "`c_long` is narrower on some processors"
        )]
        let call = i64::from(call);
        rules.insert(call | X32_BIT, conditions.clone());
        rules.insert(call, conditions);
    }
    let refuse = SeccompAction::Errno(libc::EACCES.unsigned_abs());
    SeccompFilter::new(
        rules,
        SeccompAction::Allow,
        refuse,
        env::consts::ARCH.try_into()?,
    )?
    .try_into()
}
