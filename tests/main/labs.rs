//! The assignments of `course-notes/labs/`: each model solution gets full marks, and each typical
//! mistake in it loses marks and is named.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, files_in, project, require_python};

const STARTER: &str = "phases/grading/scaffold/assignment/starter/phase.py";
const Z99_SOLUTION: &str = "tests/class/correct";

const LABS: &[Lab] = &[
    Lab {
        name: "1-tokens",
        solution: &["tests/labs/1-tokens", STARTER],
        mistakes: &[
            Mistake {
                edit: ("lex-phase.py", r#""less": {"=>": "comparison"},"#, ""),
                score: 66.23,
                message: "no longest match: `<=` is one token",
            },
            Mistake {
                edit: (
                    "lex-phase.py",
                    "KEYWORDS.get(text)",
                    "KEYWORDS.get(text.lower())",
                ),
                score: 79.16,
                message: "the name `Begin` is taken for a keyword",
            },
        ],
    },
    Lab {
        name: "2-grammars",
        solution: &[Z99_SOLUTION],
        mistakes: &[
            Mistake {
                edit: (
                    "parse-phase.py",
                    "ADD_OPS)), self.term())",
                    "ADD_OPS)), self.arithm_expression())",
                ),
                score: 76.91,
                message: "wrong associativity: `-` must group to the left",
            },
            Mistake {
                edit: (
                    "parse-phase.py",
                    "if self.next < len(self.tokens):",
                    "if False:",
                ),
                score: 83.53,
                message: "must reject this program",
            },
        ],
    },
    Lab {
        name: "2-homework",
        solution: &["tests/labs/2-homework"],
        mistakes: &[
            Mistake {
                edit: ("1-sets.txt", "{ id, begin, ;, ε }", "{ id, begin, ε }"),
                score: 97.5,
                message: "exercises: A wrong FIRST set",
            },
            Mistake {
                edit: ("3-rewritten.txt", "id P'\nP' -> ( L ) | ε", "id | id ( L )"),
                score: 87.5,
                message: "not LL(1)",
            },
            Mistake {
                edit: ("4-chomsky.txt", "A X | C T | c", "A X | C T"),
                score: 85.0,
                message: "`c`",
            },
        ],
    },
    Lab {
        name: "3-rpn",
        solution: &[Z99_SOLUTION],
        mistakes: &[
            Mistake {
                edit: (
                    "rpn-phase.py",
                    "start = len(self.code)",
                    "start = len(self.code) + 1",
                ),
                score: 79.74,
                message: "a jump is off by one",
            },
            Mistake {
                edit: (
                    "rpn-phase.py",
                    r#"!= ("real", "int")"#,
                    r#"not in [("real", "int"), ("int", "real")]"#,
                ),
                score: 81.83,
                message: "must reject this program",
            },
        ],
    },
    Lab {
        name: "4-machine",
        solution: &["tests/labs/4-machine", STARTER],
        mistakes: &[
            Mistake {
                edit: ("exec-phase.py", "condition <= 0", "condition == 0"),
                score: 74.84,
                message: "exec: cases/4-conditions",
            },
            Mistake {
                edit: ("exec-phase.py", r#"item.get("id")"#, r#"None"#),
                score: 77.22,
                message: "exec: cases/6-blocks",
            },
        ],
    },
    Lab {
        name: "5-calculator",
        solution: &["tests/labs/5-calculator"],
        mistakes: &[
            Mistake {
                edit: ("mine.y", "%right", "%left"),
                score: 77.94,
                message: "exec: cases/3-power",
            },
            Mistake {
                edit: ("mine.y", "$2 #last <=", "$2 $6 <="),
                score: 75.94,
                message: "exec: cases/6-for",
            },
            Mistake {
                edit: (
                    "mine.y",
                    "$1 @no JF $3 @end Jump @no: false @end:",
                    "$1 $3 and",
                ),
                score: 80.65,
                message: "division by zero",
            },
        ],
    },
    Lab {
        name: "6-scopes",
        solution: &["tests/labs/6-scopes"],
        mistakes: &[
            Mistake {
                edit: ("5-static-link.out", "2\n2\n1", "11\n12\n11"),
                score: 74.69,
                message: "line 1 of the output differs",
            },
            Mistake {
                edit: ("8-range.run.ron", "line: 13", "line: 6"),
                score: 81.2,
                message: "the error is on line 13, not on line 6",
            },
        ],
    },
];

struct Lab {
    /// Its assignment's folder in `course-notes/labs/`.
    name: &'static str,
    /// Files of the project, and folders of files, that together are the model solution.
    solution: &'static [&'static str],
    mistakes: &'static [Mistake],
}

struct Mistake {
    /// A file of the solution, a text that it holds once, and what stands there instead.
    edit: (&'static str, &'static str, &'static str),
    score: f64,
    /// A part of the feedback.
    message: &'static str,
}

#[test]
fn every_model_solution_gets_full_marks() {
    for lab in LABS {
        let (score, feedback) = grade(&lab.solved());
        assert_eq!(score, 100.0, "{}\n{feedback}", lab.name);
    }
}

#[test]
fn every_typical_mistake_loses_marks_and_is_named() {
    let mut surprises = String::new();
    for lab in LABS {
        for mistake in lab.mistakes {
            let (score, feedback) = grade(&lab.mistaken(mistake));
            if score != mistake.score || !feedback.contains(mistake.message) {
                surprises += &format!("{} with {:?}:\n{feedback}\n", lab.name, mistake.edit);
            }
        }
    }
    assert!(surprises.is_empty(), "{surprises}");
}

/// The first case that such a parser fails has no two operators of one level.
#[test]
fn the_note_on_a_right_associative_parser_names_its_mistake() {
    let lab = LABS.iter().find(|lab| lab.name == "2-grammars").unwrap();
    let feedback = grade(&lab.mistaken(&lab.mistakes[0])).1;
    assert!(
        feedback.contains("parse: Wrong associativity"),
        "{feedback}"
    );
}

#[test]
fn every_assignment_is_in_the_table() {
    let assignments: Vec<_> = files_in(&project().join("course-notes/labs"), "ron")
        .into_iter()
        .filter(|path| path.ends_with("assignment.ron"))
        .collect();
    let listed: Vec<_> = LABS
        .iter()
        .map(|lab| project().join(format!("course-notes/labs/{}/assignment.ron", lab.name)))
        .collect();
    assert_eq!(assignments, listed);
}

impl Lab {
    fn mistaken(&self, mistake: &Mistake) -> Scratch {
        let (file, right, wrong) = mistake.edit;
        let (scratch, path) = (self.solved(), format!("student/{file}"));
        let text = scratch.read(&path);
        assert_eq!(text.matches(right).count(), 1, "{right} in {file}");
        scratch.write(&path, text.replace(right, wrong));
        scratch
    }

    /// A folder with the assignment in `lab/`, and the model solution in `student/`.
    fn solved(&self) -> Scratch {
        let scratch = Scratch::new();
        let copy = |source: &str, target: &str| {
            let source = project().join(source);
            let (base, files) = if source.is_dir() {
                (source.as_path(), files_in(&source, ""))
            } else {
                (source.parent().unwrap(), vec![source.clone()])
            };
            for file in files {
                let name = file.strip_prefix(base).unwrap().display();
                scratch.write(&format!("{target}/{name}"), fs::read(&file).unwrap());
            }
        };
        copy(&format!("course-notes/labs/{}", self.name), "lab");
        for source in self.solution {
            copy(source, "student");
        }
        scratch
    }
}

/// The student's score and feedback.
fn grade(scratch: &Scratch) -> (f64, String) {
    require_python();
    let command = "phasekit grade lab student --trust --gradescope results.json";
    let feedback = scratch.run(command).exits(0).output;
    let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
    (results["score"].as_f64().unwrap(), feedback)
}
