//! Reads the members of a zip or a tar, one at a time. The first bytes tell which it is, since
//! students rename their files.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::names::is_clutter;
use super::refusal::Refusal;
use super::stamp::Stamp;
use super::unmarked::{Failure, Unmarked};
use base::source::{Encoding, limits};

/// Files with these endings are somebody's work, though we can open only the first four kinds.
#[rustfmt::skip]
const ENDINGS: [&str; 11] = [
    ".zip", ".tar.gz", ".tgz", ".tar",
    ".rar", ".7z", ".tar.xz", ".txz", ".tar.bz2", ".tbz2", ".tar.zst",
];

const TAR_BLOCK: u64 = 512;

/// A file or a folder in an archive. Links and clutter are left out, so no link can lead a later
/// file out of its folder.
pub(super) struct Member<'a> {
    /// With `/` between its parts, and after a folder. It may try to lead outside.
    pub name: String,
    /// Whether bytes of the name are spelled as `%E0`, for want of their code page.
    pub is_garbled: bool,
    pub stamp: Stamp,
    pub content: Result<&'a mut dyn Read, Unmarked>,
}

type Visit<'a> = &'a mut dyn FnMut(Member) -> Result<(), Failure>;

/// A tar is read through, even where nothing is kept, so it may unpack to `most` bytes only.
pub(super) fn read(archive: &Path, most: u64, visit: Visit) -> Result<(), Failure> {
    let page = Encoding::named_for(archive).map_err(Unmarked::ambiguous)?;
    let mut file = BufReader::new(File::open(archive).map_err(Unmarked::unreadable)?);
    let start = file.fill_buf().map_err(Unmarked::unreadable)?;
    if start.starts_with(b"\x1F\x8B") {
        read_tar(GzDecoder::new(file), page, most, visit)
    } else if start.get(257..262) == Some(b"ustar") {
        read_tar(file, page, most, visit)
    } else {
        read_zip(file, page, visit)
    }
}

/// Whether an archive has a member that passes `test`, or is damaged and so may have one.
pub(super) fn may_hold(archive: &Path, test: impl Fn(&Path) -> bool) -> bool {
    let mut is_found = false;
    let listed = read(archive, limits::SUBMISSION.mebibytes << 20, &mut |member| {
        is_found = is_found || test(Path::new(&member.name));
        Ok(())
    });
    is_found || matches!(listed, Err(Failure::Unmarked(_)))
}

/// The name without its ending, if it is that of an archive.
pub fn archive_stem(name: &str) -> Option<&str> {
    ENDINGS.iter().find_map(|ending| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

fn read_zip(file: BufReader<File>, page: Encoding, visit: Visit) -> Result<(), Failure> {
    let mut zip = ZipArchive::new(file)
        .map_err(|_| Unmarked::unopened("it is not a zip or a tar.gz, or it is damaged"))?;
    for index in 0..zip.len() {
        let entry = zip.by_index_data(index).map_err(Unmarked::unopened)?;
        let name = name_of(entry.name_raw(), page).filter(|_| !entry.is_symlink());
        let Some((name, is_garbled)) = name else {
            continue;
        };
        let stamp = Stamp::in_zip(entry.unix_mode(), entry.last_modified());
        let mut content = match entry.encrypted() {
            true => Err(Unmarked::unopened("it needs a password")),
            false => zip.by_index(index).map_err(Unmarked::unopened),
        };
        let content = content.as_mut().map_err(|fault| fault.clone());
        visit(Member {
            name,
            is_garbled,
            stamp,
            content: content.map(|content| content as _),
        })?;
    }
    Ok(())
}

fn read_tar(stream: impl Read, page: Encoding, most: u64, visit: Visit) -> Result<(), Failure> {
    let (left, mut total) = (Cell::new(limits::TAR_HEADER), 0_u64);
    let mut tar = tar::Archive::new(Metered(stream, &left));
    for entry in tar.entries().map_err(Unmarked::unopened)? {
        let mut entry = entry.map_err(Unmarked::unopened)?;
        total = total.saturating_add(entry.size()).saturating_add(TAR_BLOCK);
        if total > most {
            return Err(Refusal::too_large().into());
        }
        left.set(entry.size());
        let (header, mut name) = (entry.header(), entry.path_bytes().into_owned());
        let kind = header.entry_type();
        name.extend(kind.is_dir().then_some(b'/'));
        let is_plain = kind.is_file() || kind.is_dir() || kind.is_gnu_sparse();
        if let Some((name, is_garbled)) = name_of(&name, page).filter(|_| is_plain) {
            visit(Member {
                name,
                is_garbled,
                stamp: Stamp::in_archive(header.mode().ok(), header.mtime().ok()),
                content: Ok(&mut entry),
            })?;
        }
        io::copy(&mut entry, &mut io::sink()).map_err(Unmarked::unopened)?;
        left.set(limits::TAR_HEADER);
    }
    // The checksum of a gzip stands at its very end.
    io::copy(&mut tar.into_inner(), &mut io::sink()).map_err(Unmarked::unopened)?;
    Ok(())
}

/// A stream that ends after so many bytes. Without it, `tar` would hold a name of any length.
struct Metered<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(stream, left) = self;
        let count = stream.take(left.get()).read(buffer)?;
        left.set(left.get() - count as u64);
        Ok(count)
    }
}

/// A member's name and whether it is garbled, unless it is clutter. Windows writes names in the
/// code page of its console and does not say which, so the user must.
fn name_of(bytes: &[u8], page: Encoding) -> Option<(String, bool)> {
    let spell = |&byte: &u8| match byte.is_ascii() {
        true => char::from(byte).to_string(),
        false => format!("%{byte:X}"),
    };
    let (name, is_garbled) = match (str::from_utf8(bytes), page.decode(bytes)) {
        (Ok(name), _) => (name.to_owned(), false),
        (_, (name, _, false)) => (name.into_owned(), false),
        _ => (bytes.iter().map(spell).collect(), true),
    };
    let name = name.replace('\\', "/");
    let name = name.trim_start_matches("./");
    // Cloud drives list the folder itself, as `/`.
    let is_root = name.split('/').all(str::is_empty);
    (!is_root && !name.split('/').any(is_clutter)).then(|| (name.to_owned(), is_garbled))
}
