//! Knows a course site's bulk download from one student's work, and unpacks it. Each student's
//! share is held to the limits of a submission, so the whole may be of any size.

use std::collections::{HashMap, HashSet};
use std::iter::zip;
use std::path::Path;

use super::archive::{self, Member, archive_stem};
use super::copy::{OwnCopy, Usage};
use super::names::{HandIn, is_clutter};
use super::sites::Upload;
use super::unmarked::Failure;
use super::uploads::CaseNames;
use crate::paths::{folded, folded_name, name_of};
use base::source::system::walk;
use base::source::{limits, path_as_typed};

pub(super) struct Download {
    copy: OwnCopy,
    /// What could not be unpacked: its name in `root`, with a `/` after a folder's, and why.
    pub faults: Vec<(String, Failure)>,
    /// The members that lie beside a wrapping folder.
    pub strays: Vec<String>,
}

impl Download {
    pub fn unpack(archive: &Path) -> Result<Self, Failure> {
        let (wrapping, copy) = (wrapping_of(archive)?, OwnCopy::in_place_of(archive)?);
        let (mut faults, mut strays) = (Vec::new(), Vec::new());
        let mut usages = HashMap::<_, Option<Usage>>::new();
        archive::read(archive, u64::MAX, &mut |member| {
            let Some(name) = member.name.strip_prefix(&wrapping).map(str::to_owned) else {
                strays.extend(Some(member.name).filter(|name| !name.ends_with('/')));
                return Ok(());
            };
            let top = name.split_inclusive('/').next().unwrap_or_default();
            let top = top.to_owned();
            let owner = Upload::within(&top).map_or(top.clone(), |(_, it)| {
                format!("{}/{}", it.student, it.site_id)
            });
            let usage = usages.entry(owner).or_insert(Some(Usage::default()));
            let unpack = |usage: &mut Usage| usage.unpack(Member { name, ..member }, &copy.root);
            if let Some(Err(fault)) = usage.as_mut().map(unpack) {
                faults.push((top, fault.in_archive(archive)));
                *usage = None;
            }
            Ok(())
        })?;
        Ok(Self {
            copy,
            faults,
            strays,
        })
    }

    /// The folder that holds the students' files, without any that wrapped them.
    pub fn root(&self) -> &Path {
        &self.copy.root
    }
}

/// The folders around all the students, each with its `/`.
fn wrapping_of(archive: &Path) -> Result<String, Failure> {
    let (mut common, mut is_of_site) = (None::<Vec<String>>, false);
    archive::read(archive, u64::MAX, &mut |Member { name, .. }| {
        let upload = Upload::within(&name);
        let is_loose = !name.contains('/') && archive_stem(&name).is_none();
        if name.ends_with('/') || name.starts_with(['/', '.']) || (is_loose && upload.is_none()) {
            return Ok(());
        }
        is_of_site |= upload.is_some();
        let depth = upload.map_or(name.matches('/').count(), |(depth, _)| depth);
        let folders = name.split_inclusive('/').take(depth);
        let common = common.get_or_insert_with(|| folders.clone().map(str::to_owned).collect());
        let shared = zip(&*common, folders).take_while(|(one, other)| one == other);
        common.truncate(shared.count());
        Ok(())
    })?;
    // Without a site's names, a second common folder may be that of the only student.
    let depth = if is_of_site { usize::MAX } else { 1 };
    Ok(common.into_iter().flatten().take(depth).collect())
}

/// Whether a folder or an archive holds the uploads of several students, and little work of its own.
pub(super) fn is_download(path: &Path, cases: &CaseNames) -> bool {
    let is_work = |name: &str| HandIn::TELLING.iter().any(|kind| kind.is_work(name));
    let (mut students, mut uploaded_work, mut own_work) = (HashSet::new(), 0, 0);
    let mut count = |file: &Path| {
        let name = folded_name(file);
        // A case called `test_1_2_loops` only looks like an upload.
        let is_for_case = name
            .match_indices('.')
            .any(|(end, _)| cases.contains(&name[..end]));
        let named = if is_for_case {
            file.with_file_name("")
        } else {
            file.to_owned()
        };
        match Upload::within(&path_as_typed(&named)) {
            Some((_, upload)) => {
                students.insert(upload.site_id);
                let own = folded(&upload.own_name);
                uploaded_work +=
                    usize::from(is_work(&name) || is_work(&own) || archive_stem(&name).is_some());
            }
            None => own_work += usize::from(is_work(&name)),
        }
    };
    if path.is_dir() {
        let entries = walk(path).into_iter();
        let entries = entries.filter_entry(|entry| !is_clutter(&name_of(entry.path())));
        let entries = entries.flatten().take(limits::SUBMISSION_FILES);
        entries.for_each(|entry| count(entry.relative_path()));
    } else {
        // What is wrong with it is told when it is opened.
        let _ = archive::read(path, limits::SUBMISSION.mebibytes << 20, &mut |member| {
            count(Path::new(&member.name));
            Ok(())
        });
    }
    students.len() > 1 && (own_work == 0 || uploaded_work > own_work)
}
