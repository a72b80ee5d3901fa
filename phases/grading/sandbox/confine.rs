//! On Linux: makes this process unable to touch more than a program may.
//!
//! Landlock guards files and other processes. A seccomp filter refuses the calls that Landlock
//! does not see. Both pass to every descendant, and neither can be undone, even by root.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io, thread};

use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr,
    RulesetError, Scope, path_beneath_rules,
};
use nix::mount::{MsFlags, mount};
use nix::sched::{CloneFlags, unshare};
use rustix::process::{getegid, geteuid};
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

/// Ways to a network, to a local service, to a store that outlives the case, or to the names of
/// the files that others open.
#[rustfmt::skip]
const REFUSED: &[libc::c_long] = &[
    libc::SYS_socket, libc::SYS_connect, libc::SYS_bind, libc::SYS_io_uring_setup,
    libc::SYS_shmget, libc::SYS_shmat, libc::SYS_shmctl,
    libc::SYS_msgget, libc::SYS_msgsnd, libc::SYS_msgrcv, libc::SYS_msgctl,
    libc::SYS_semget, libc::SYS_semop, libc::SYS_semtimedop, libc::SYS_semctl,
    libc::SYS_mq_open, libc::SYS_mq_unlink,
    libc::SYS_add_key, libc::SYS_request_key, libc::SYS_keyctl,
    libc::SYS_memfd_create, libc::SYS_inotify_add_watch, libc::SYS_fanotify_mark,
    FILE_SETATTR,
];

/// Landlock does not guard extended attributes. `cp -p` and its kind go on without them if they are
/// told that there is no such thing.
#[rustfmt::skip]
const UNSUPPORTED: &[libc::c_long] = &[
    libc::SYS_setxattr, libc::SYS_lsetxattr, libc::SYS_fsetxattr, SETXATTRAT,
    libc::SYS_removexattr, libc::SYS_lremovexattr, libc::SYS_fremovexattr, REMOVEXATTRAT,
    libc::SYS_getxattr, libc::SYS_lgetxattr, libc::SYS_fgetxattr, GETXATTRAT,
    libc::SYS_listxattr, libc::SYS_llistxattr, libc::SYS_flistxattr, LISTXATTRAT,
];

/// The `ioctl` requests that change a file which is open only for reading: `FS_IOC_SETFLAGS`,
/// `FS_IOC_FSSETXATTR`, `FS_IOC_SETVERSION` and `FS_IOC_ENABLE_VERITY`.
const REFUSED_REQUESTS: [u64; 4] = [0x4008_6602, 0x401C_5820, 0x4008_7602, 0x4080_6685];

/// Calls that change a file's mode, owner or times, wherever the file is.
/// A build may make them, since a linker has to. In a case they do nothing, yet report success,
/// since most ways to copy a file end with one.
const IGNORED_IN_CASES: &[libc::c_long] = &[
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
    FCHMODAT2,
];
/// Newer calls have one number on every processor, and no name in `libc` on some.
const FCHMODAT2: libc::c_long = 452;
const SETXATTRAT: libc::c_long = 463;
const GETXATTRAT: libc::c_long = 464;
const LISTXATTRAT: libc::c_long = 465;
const REMOVEXATTRAT: libc::c_long = 466;
const FILE_SETATTR: libc::c_long = 469;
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
    let none = CapabilitySets {
        effective: CapabilitySet::empty(),
        permitted: CapabilitySet::empty(),
        inheritable: CapabilitySet::empty(),
    };
    set_capabilities(None, none)?;
    for filter in call_filters(is_build).map_err(io::Error::other)? {
        seccompiler::apply_filter(&filter).map_err(io::Error::other)?;
    }
    Ok(())
}

/// Shows `folder` as `/dev/shm` to this process and its descendants. The C library keeps semaphores
/// there, and the real one is common to all programs.
///
/// Many containers forbid the namespaces that this takes. `/dev/shm` then stays closed, since
/// Landlock's rule is on `folder` itself and not on a name.
pub(super) fn replace_shared_memory(folder: &Path) -> io::Result<()> {
    const SHARED: &str = "/dev/shm";
    if folder.starts_with(fs::canonicalize(SHARED)?) {
        return Err(io::Error::other("it would hide the program's own files"));
    }
    let (user, group) = (geteuid().as_raw(), getegid().as_raw());
    unshare(CloneFlags::CLONE_NEWUSER | CloneFlags::CLONE_NEWNS)?;
    let none = None::<&str>;
    mount(Some(folder), SHARED, none, MsFlags::MS_BIND, none)?;
    // Without these the account would seem to be `nobody`.
    fs::write("/proc/self/setgroups", "deny")?;
    fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
    fs::write("/proc/self/uid_map", format!("{user} {user} 1"))
}

/// Tries the whole confinement on a thread that then ends.
pub(super) fn probe() -> io::Result<()> {
    let trial = thread::Builder::new().spawn(|| this_process(&Grants::default(), &[], false))?;
    (trial.join()).unwrap_or_else(|_| Err(io::Error::other("the trial failed")))
}

fn restrict_files(grants: &Grants, writable: &[PathBuf]) -> Result<(), RulesetError> {
    let devices = AccessFs::MakeChar | AccessFs::MakeBlock | AccessFs::IoctlDev;
    let (read, all) = (AccessFs::from_read(WANTED), AccessFs::from_all(WANTED));
    let read_and_write = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
    Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(AccessFs::from_all(NEEDED))?
        .set_compatibility(CompatLevel::BestEffort)
        .handle_access(all)?
        .scope(Scope::from_all(WANTED))?
        .create()?
        .add_rules(path_beneath_rules(&grants.readable, read))?
        .add_rules(path_beneath_rules(&grants.listable, AccessFs::ReadDir))?
        .add_rules(path_beneath_rules(["/dev/null"], read_and_write))?
        .add_rules(path_beneath_rules(writable, all & !devices))?
        .restrict_self()
        .map(drop)
}

fn call_filters(is_build: bool) -> Result<[BpfProgram; 3], BackendError> {
    use SeccompCmpOp::{Eq, MaskedEq, Ne};

    // A call with no rules is refused whatever its arguments.
    let always = |calls: &'static [_]| calls.iter().map(|&call| (call, Vec::new()));
    let when = |argument, test, value| {
        let condition = SeccompCondition::new(argument, SeccompCmpArgLen::Dword, test, value)?;
        SeccompRule::new(vec![condition])
    };
    // Pairs of stream sockets serve as pipes, but a datagram socket can send to any address.
    // `SOCK_RAW` makes one too, and has the same bit.
    let datagram = libc::SOCK_DGRAM as u64;
    let open_pairs = vec![
        when(0, Ne, libc::AF_UNIX as u64)?,
        when(1, MaskedEq(datagram), datagram)?,
    ];
    let requests = REFUSED_REQUESTS.iter().map(|&request| when(1, Eq, request));
    let sometimes = [
        (libc::SYS_socketpair, open_pairs),
        (libc::SYS_ioctl, requests.collect::<Result<_, _>>()?),
        // Its own limits are a program's business; the grader's are not.
        (libc::SYS_prlimit64, vec![when(0, Ne, 0)?]),
    ];
    Ok([
        answering(libc::EACCES, always(REFUSED).chain(sometimes))?,
        answering(libc::EOPNOTSUPP, always(UNSUPPORTED))?,
        answering(0, always(if is_build { &[] } else { IGNORED_IN_CASES }))?,
    ])
}

/// A filter that skips `calls`, and gives `error` as their result. 0 is success.
fn answering(
    error: libc::c_int,
    calls: impl Iterator<Item = (libc::c_long, Vec<SeccompRule>)>,
) -> Result<BpfProgram, BackendError> {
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
    let refuse = SeccompAction::Errno(error.unsigned_abs());
    let processor = env::consts::ARCH.try_into()?;
    SeccompFilter::new(rules, SeccompAction::Allow, refuse, processor)?.try_into()
}
