//! The end-to-end tests: one binary, since each further one costs a link.

mod abstract_trees;
mod answer_files;
mod architecture;
mod assignments;
#[cfg(unix)]
mod bison;
mod bison_notation;
mod bison_runs;
mod bison_tables;
mod checked_answers;
mod class;
mod commands;
#[cfg(unix)]
mod completions;
mod conflict_examples;
mod copies;
mod course_report;
mod coverage;
mod cures;
mod declared_types;
mod denotational;
mod destinations;
#[cfg(target_os = "linux")]
mod downloads;
mod embedding;
mod encodings;
mod explorer;
mod extensions;
mod fixtures;
mod flex;
mod flex_actions;
mod flex_c;
mod flex_notation;
mod formats;
mod function_values;
mod graded_exercises;
mod grading;
#[cfg(target_os = "linux")]
mod guards;
mod habits;
mod handed_in_languages;
#[cfg(target_os = "linux")]
mod handed_in_programs;
#[cfg(unix)]
mod host_calls;
mod hunt;
mod labs;
mod lexer_tables;
mod limits;
mod machine;
#[cfg(unix)]
mod manual;
mod marking;
mod messages;
mod methan0l_library;
mod methan0l_machine;
mod methan0l_rpn;
mod methan0l_syntax;
mod native_modules;
mod new_variants;
mod notation;
#[cfg(target_os = "linux")]
mod ordinary_programs;
mod original;
mod origins;
#[cfg(target_os = "linux")]
mod oversized;
mod own_language;
mod own_types;
mod pascal_checks;
mod pascal_directives;
mod pascal_io;
mod pascal_layout;
mod pascal_library;
mod pascal_modes;
mod pascal_syntax;
mod pascal_translation;
mod pascal_units;
mod pictures;
mod postfix;
mod projects;
mod properties;
mod psm;
mod psm_writing;
#[cfg(target_os = "linux")]
mod ranking;
mod recovery;
mod reference_machine;
mod regex;
mod repl;
mod reports;
mod rewrites;
mod rosters;
#[cfg(unix)]
mod scaffold;
mod scratch_folder;
#[cfg(target_os = "linux")]
mod sentence_traces;
mod services;
mod settings;
#[cfg(target_os = "linux")]
mod setup_script;
mod several_inputs;
mod student_rpn;
#[cfg(target_os = "linux")]
mod submissions;
mod support;
mod tables;
mod tagged_values;
mod templates;
mod textbook;
mod traces;
#[cfg(target_os = "linux")]
mod transformations;
mod typed_closures;
mod unmarked;
#[cfg(target_os = "linux")]
mod unused_files;
mod variants;
#[cfg(target_os = "linux")]
mod whole_files;
mod words;
mod workbench;
