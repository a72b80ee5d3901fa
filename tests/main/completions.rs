//! `phasekit completions`: one script completes all five commands.

use std::process::Command;

use crate::support::Scratch;

fn script_for(shell: &str) -> String {
    let ran = Scratch::new().run(&format!("phasekit completions {shell}"));
    ran.exits(0).output
}

/// What bash offers for the last word of `line`, from the function that the script registered.
fn offered_by_bash(line: &str) -> String {
    let press_tab = r#"source ./script
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        [[ $(complete -p "$1") =~ -F\ ([^ ]+) ]]
        "${BASH_REMATCH[1]}" "$1" "${@: -1}" "${@: -2:1}"
        echo -n "${COMPREPLY[*]}""#;
    let scratch = Scratch::with("script", script_for("bash"));
    let ran = Command::new("bash")
        .args(["-c", press_tab, "bash"])
        .args(line.split(' '))
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    assert!(ran.stderr.is_empty(), "{ran:?}");
    String::from_utf8(ran.stdout).unwrap()
}

#[test]
fn bash_completes_subcommands_flags_and_values() {
    for (line, offered) in [
        ("phasekit gra", "grade grammar"),
        ("phasekit --v", "--version"),
        ("phasekit new l", "language"),
        ("phasekit run --kee", "--keep"),
        ("phasekit completions po", "powershell"),
        ("lex-phase --tr", "--trace --trace-format"),
        ("parse-phase --ab", "--abstract"),
        ("rpn-phase --format po", "postfix"),
        ("exec-phase --form", "--format"),
    ] {
        assert_eq!(offered_by_bash(line), offered, "{line}");
    }
}

#[test]
fn every_shell_gets_the_five_commands_and_no_hidden_one() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        let script = script_for(shell);
        for flag in ["keep", "abstract"] {
            assert!(script.contains(flag), "{shell}: {flag}");
        }
        for command in ["lex-phase", "parse-phase", "rpn-phase", "exec-phase"] {
            assert!(script.contains(command), "{shell}: {command}");
        }
        assert!(!script.contains("supervise"), "{shell}");
    }
}

#[test]
fn powershell_is_given_each_namespace_once_and_before_any_statement() {
    let script = script_for("powershell");
    let namespaces = "using namespace System.Management.Automation\n\
        using namespace System.Management.Automation.Language\n";
    let statements = script.trim_start().strip_prefix(namespaces).unwrap();
    assert!(!statements.contains("\nusing "));
}

#[test]
fn an_unknown_shell_is_told_the_known_ones() {
    let ran = Scratch::new().run("phasekit completions cmd");
    ran.exits(2).says("powershell");
}
