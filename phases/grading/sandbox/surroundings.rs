//! The little of the instructor's machine that a program gets: the files that interpreters and
//! compilers need, and a clean environment.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::paths::{entries_of, name_of};
use base::source::Phase;

#[rustfmt::skip]
const SYSTEM: &[&str] = &[
    "/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/opt", "/snap", "/nix/store",
    "/home/linuxbrew/.linuxbrew", "/dev/zero", "/dev/random", "/dev/urandom",
    // Landlock itself hides the environment, memory and open files of other processes.
    "/proc", "/sys/devices/system/cpu", "/sys/fs/cgroup", "/sys/kernel/mm",
    "/etc/ssl/openssl.cnf", "/etc/ssl/certs", "/etc/pki/tls/openssl.cnf",
];

/// How the names in `/etc` start that run-time systems read. The rest may hold passwords.
#[rustfmt::skip]
const SETTINGS: &[&str] = &[
    "ld.so", "ld-musl", "alternatives", "passwd", "group", "nsswitch", "locale", "localtime",
    "timezone", "os-release", "mime.types", "crypto-policies", "python", "java", "perl", "php",
    "mono", "dotnet", "fpc", "clang",
];

/// What lies beside the `bin` of an installation, such as a virtual environment or a JDK.
const BESIDE_BIN: &[&str] = &["lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg"];

/// Installations of interpreters: the variable that names each, and its usual place in a home.
const TOOLCHAINS: &[(&str, Option<&str>)] = &[
    ("PYENV_ROOT", Some(".pyenv")),
    ("UV_PYTHON_INSTALL_DIR", Some(".local/share/uv/python")),
    ("NVM_DIR", Some(".nvm")),
    ("RUSTUP_HOME", Some(".rustup")),
    ("RBENV_ROOT", Some(".rbenv")),
    ("SDKMAN_CANDIDATES_DIR", Some(".sdkman/candidates")),
    ("JAVA_HOME", None),
    ("GOROOT", None),
    ("DOTNET_ROOT", None),
];

/// Variables that choose a toolchain's version, or that Windows cannot do without.
#[rustfmt::skip]
const PASSED_ON: &[&str] = &[
    "PYENV_VERSION", "RBENV_VERSION", "RUSTUP_TOOLCHAIN", "SYSTEMROOT", "COMSPEC", "PATHEXT",
    "SYSTEMDRIVE", "WINDIR", "LOCALAPPDATA",
];

/// What a confined program may read and run.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Grants {
    /// Files, and folders with all that is below them.
    pub readable: Vec<PathBuf>,
    /// Folders in which only the names are open.
    pub listable: Vec<PathBuf>,
}

impl Grants {
    /// The system and its toolchains, less `secret` and our own binaries.
    pub fn all_but(secret: &BTreeSet<PathBuf>) -> Self {
        let mut hidden = secret.clone();
        hidden.extend(our_binaries());
        let mut roots = roots();
        roots.retain(|root| !hidden.iter().any(|path| root.starts_with(path)));
        // These are closed as a whole, yet a toolchain inside them stays open.
        let private = env::home_dir().into_iter().chain([env::temp_dir()]);
        hidden.extend(private.map(|folder| resolved(&folder)));

        let mut grants = Self::default();
        for root in roots {
            grants.open(root, &hidden);
        }
        grants
    }

    /// Landlock can only allow. So a folder that holds something hidden is opened entry by entry.
    fn open(&mut self, path: PathBuf, hidden: &BTreeSet<PathBuf>) {
        if hidden.contains(&path) || path.to_str().is_none() {
            return;
        }
        let within = Vec::from_iter(hidden.iter().filter(|inner| inner.starts_with(&path)));
        if within.is_empty() {
            return self.readable.push(path);
        }
        // A link is judged by where it leads, so it needs no rule.
        for entry in entries_of(&path).filter(|entry| !entry.is_symlink()) {
            self.open(entry, hidden);
        }
        if within.iter().all(|inner| inner.is_file()) {
            self.listable.push(path);
        }
    }
}

/// The whole environment of a program whose own folder is `home`.
pub(super) fn environment(home: &Path, memory_mib: u64) -> Vec<(&'static str, OsString)> {
    // Left alone, Java and Node let garbage grow by the size of the machine's memory.
    let heap = memory_mib * 3 / 4;
    let folder = home.display();
    let java = format!("-Xmx{heap}m -XX:-UsePerfData \"-Djava.io.tmpdir={folder}\"");
    // Node keeps three such spaces for young objects, beside its heap.
    let young = (memory_mib / 48).clamp(1, 16);
    let node = format!("--max-old-space-size={heap} --max-semi-space-size={young}");
    let mut variables = vec![
        ("PATH", env::join_paths(search_path()).unwrap_or_default()),
        ("LANG", "C.UTF-8".into()),
        ("PYTHONUTF8", "1".into()),
        ("PYTHONDONTWRITEBYTECODE", "1".into()),
        // The order of a set must not change a mark from one run to the next.
        ("PYTHONHASHSEED", "0".into()),
        ("JAVA_TOOL_OPTIONS", java.into()),
        ("NODE_OPTIONS", node.into()),
    ];
    variables.extend(["HOME", "TMPDIR", "TEMP", "TMP"].map(|name| (name, home.into())));
    variables.extend(toolchains().map(|(name, folder)| (name, folder.into())));
    variables.extend(python_user_base().map(|folder| ("PYTHONUSERBASE", folder.into())));
    let passed_on = PASSED_ON.iter();
    variables.extend(passed_on.filter_map(|&name| Some((name, env::var_os(name)?))));
    variables
}

fn roots() -> BTreeSet<PathBuf> {
    let mut roots: Vec<PathBuf> = SYSTEM.iter().map(PathBuf::from).collect();
    let is_setting = |name: &str| SETTINGS.iter().any(|start| name.starts_with(start));
    roots.extend(entries_of(Path::new("/etc")).filter(|path| is_setting(&name_of(path))));
    roots.extend(toolchains().map(|(_, folder)| folder));
    if let Some(base) = python_user_base() {
        let versions = ["lib", "lib64"].map(|name| entries_of(&base.join(name)));
        roots.extend((versions.into_iter().flatten()).map(|python| python.join("site-packages")));
    }
    for folder in search_path().chain(search_path().filter_map(base_of_environment)) {
        if folder.ends_with("bin") {
            roots.extend(BESIDE_BIN.iter().map(|name| folder.with_file_name(name)));
        }
        roots.push(folder);
    }
    roots.iter().flat_map(|root| root.canonicalize()).collect()
}

/// Where `pip install --user` installs. Other programs keep private data there too.
fn python_user_base() -> Option<PathBuf> {
    let usual = match cfg!(windows) {
        true => "AppData/Roaming/Python",
        false => ".local",
    };
    let named = env::var_os("PYTHONUSERBASE").map(PathBuf::from);
    let folder = named.or_else(|| Some(env::home_dir()?.join(usual)))?;
    folder.is_absolute().then_some(folder)
}

/// If `bin` is that of a virtual environment: the folder of the Python that it links to.
fn base_of_environment(bin: PathBuf) -> Option<PathBuf> {
    let python = bin.join("python3").canonicalize().ok()?;
    let is_environment = bin.with_file_name("pyvenv.cfg").is_file();
    is_environment.then_some(python.parent()?.to_owned())
}

/// Ours would answer every case, so each copy that we know of is hidden.
fn our_binaries() -> Vec<PathBuf> {
    let running = env::current_exe().ok();
    let beside = running.as_deref().and_then(Path::parent).map(PathBuf::from);
    let mut paths = Vec::from_iter(running);
    for folder in search_path().chain(beside) {
        paths.extend(Phase::ALL.map(|phase| folder.join(format!("{phase}-phase"))));
        paths.push(folder.join("phasekit"));
        // Cargo's build folder has each binary under a second name.
        if folder.join("phasekit").exists() {
            paths.push(folder.join("deps"));
        }
    }
    paths.iter().flat_map(|path| path.canonicalize()).collect()
}

fn toolchains() -> impl Iterator<Item = (&'static str, PathBuf)> {
    TOOLCHAINS.iter().filter_map(|&(variable, usual)| {
        let named = env::var_os(variable).map(PathBuf::from);
        let folder = named.or_else(|| Some(env::home_dir()?.join(usual?)))?;
        (folder.is_absolute() && folder.is_dir()).then_some((variable, folder))
    })
}

/// The folders of `PATH`. A relative one would open the folder that the instructor works in.
fn search_path() -> impl Iterator<Item = PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    folders.into_iter().filter(|folder| folder.is_absolute())
}

/// A path without links, as far as it exists: a report may not be written yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (_, Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path,
    }
}
