use std::process::Command;

use crate::{Desk, Run};

fn commands(desk: &Desk) -> Vec<String> {
    let help = desk.ok("--help");
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = lines
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(str::to_owned)
        .collect();
    assert!(names.len() > 10, "{help}");
    names
}

#[test]
fn every_command_has_examples_whose_options_exist() {
    let desk = Desk::new();
    for command in commands(&desk) {
        let help = desk.ok(&format!("{command} --help"));
        let (options, examples) = help.split_once("Examples:").expect(&command);
        assert!(examples.contains(&format!("alternant {command}")), "{help}");
        let words = examples.split("\n\n").next().unwrap().split_whitespace();
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(options.contains(option), "{command} has no {option}");
        }
    }
}

#[test]
fn bash_completes_commands_and_options() {
    let desk = Desk::new();
    desk.write("script", desk.ok("completions bash"));
    for (words, completion) in [("gen", "generate\n"), ("generate --era", "--erasures\n")] {
        let script = format!(
            "source ./script; COMP_WORDS=(alternant {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _alternant alternant ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[@]}}"
        );
        let mut bash = Command::new("bash");
        let run = Run::of(bash.args(["-c", &script]).current_dir(&desk.folder));
        assert_eq!(run.text(), (0, completion), "{}", run.stderr);
    }
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(desk.ok(&format!("completions {shell}")).contains("erasures"));
    }
    desk.assert_refused("completions csh", "bash");
}
