//! The names that Canvas and Moodle give to the files of a bulk download.

use unicode_normalization::UnicodeNormalization;

/// One file or folder of a download, as its name describes it.
pub(super) struct Upload {
    pub student: String,
    /// Canvas's id of the user, or Moodle's number of the participant.
    pub site_id: String,
    pub is_late: bool,
    /// Canvas's id of the file. A later upload has a higher one.
    pub file_id: Option<u64>,
    /// What the student called it. It is empty for Moodle's folder of all their files.
    pub own_name: String,
}

impl Upload {
    pub fn named(name: &str, is_folder: bool) -> Option<Self> {
        let name = tidied(name);
        Self::of_moodle(&name, is_folder).or_else(|| Self::of_canvas(&name).filter(|_| !is_folder))
    }

    /// `STUDENT_NUMBER_assignsubmission_KIND`, then `_` and the file's own name, if any.
    fn of_moodle(name: &str, is_folder: bool) -> Option<Self> {
        let (who, what) = name.split_once("_assignsubmission_")?;
        let (student, number) = who.rsplit_once('_')?;
        let bare = if is_folder { "" } else { what };
        Some(Self {
            student: student.to_owned(),
            site_id: number.to_owned(),
            is_late: false,
            file_id: None,
            own_name: what.split_once('_').map_or(bare, |(_, own)| own).to_owned(),
        })
    }

    /// `STUDENT_USER_FILE_NAME`, with `LATE` after the student if so. A typed text or a link has
    /// no `FILE`.
    fn of_canvas(name: &str) -> Option<Self> {
        let parts: Vec<&str> = name.split('_').collect();
        let is_id = |part: &str| !part.starts_with('0') && part.parse::<u64>().is_ok();
        let is_long_id = |part: &str| part.len() > 2 && is_id(part);
        (1..parts.len()).find_map(|start| {
            let (who, rest) = parts.split_at(start);
            let is_late = start > 1 && who[start - 1].eq_ignore_ascii_case("late");
            let (user, file_id, own) = match rest {
                // The short number ends a name such as `team_7`.
                [number, user, file, _, ..]
                    if !is_late && number.len() <= 2 && is_long_id(user) && is_long_id(file) =>
                {
                    return None;
                }
                [user, own @ ("text.html" | "link.html")] => (user, None, (*own).to_owned()),
                [user, file, _, ..] => {
                    let file_id = file.parse().ok().filter(|_| is_id(file))?;
                    (user, Some(file_id), rest[2..].join("_"))
                }
                _ => return None,
            };
            is_id(user).then(|| Self {
                student: who[..start - usize::from(is_late)].join("_"),
                site_id: (*user).to_owned(),
                is_late,
                file_id,
                own_name: own,
            })
        })
    }

    /// The first part of a path with `/` that a site has named, and how many folders lie above it.
    pub fn within(path: &str) -> Option<(usize, Self)> {
        let mut parts = path.split_inclusive('/').enumerate();
        parts.find_map(|(depth, part)| {
            let upload = Self::named(part.trim_end_matches('/'), part.ends_with('/'))?;
            Some((depth, upload))
        })
    }
}

/// A name as a keyboard types it, with nothing in it that could steer a terminal.
pub(super) fn tidied(name: &str) -> String {
    name.replace(char::is_control, " ").nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_split_into_the_student_their_id_and_their_own_name() {
        for (name, expected) in [
            ("ab_12_34_one.out", "ab|12|false|one.out"),
            ("ab_LATE_12_34_lex_phase.py", "ab|12|true|lex_phase.py"),
            ("a-b_c2_late_12_34_1_2_x", "a-b_c2|12|true|1_2_x"),
            ("late_12_34_x_LATE_5_6_y", "late|12|false|x_LATE_5_6_y"),
            ("ab_123_456_789_x", "ab|123|false|789_x"),
            ("ab_1_456_001_x", "ab|1|false|001_x"),
            ("team_7_123_456_x", "team_7|123|false|x"),
            ("2024_123_456_x", "2024|123|false|x"),
            ("_LATE_12_34_x", "|12|true|x"),
            ("и\u{306}_12_link.html", "й|12|false|link.html"),
            ("A_B_5_assignsubmission_file_1_2_x", "A_B|5|false|1_2_x"),
            ("lab_1_notes.txt", ""),
            ("ann_2024_01_lab.zip", ""),
        ] {
            let parts = Upload::named(name, false)
                .map(|it| [it.student, it.site_id, it.is_late.to_string(), it.own_name].join("|"));
            assert_eq!(parts.unwrap_or_default(), expected, "{name}");
        }
    }
}
