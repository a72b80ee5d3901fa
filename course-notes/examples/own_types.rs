//! Reads a phase file of Z99 in RON, and prints it in JSON.

use serde::{Deserialize, Serialize};

/// The fields of all four files. A phase of your own needs only a few of them.
#[derive(Serialize, Deserialize)]
pub struct PhaseFile {
    language: String,
    errors: Vec<Fault>,
    tokens: Option<Vec<Token>>,
    tree: Option<Node>,
    identifiers: Option<Vec<Variable>>,
    constants: Option<Vec<Constant>>,
    labels: Option<Vec<Label>>,
    code: Option<Vec<Item>>,
    output: Option<String>,
    variables: Option<Vec<Variable>>,
}

#[derive(Serialize, Deserialize)]
struct Fault {
    phase: String,
    code: String,
    message: String,
    line: u32,
    column: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct Token {
    kind: String,
    text: String,
    line: Option<u32>,
    column: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Node {
    Branch { rule: String, children: Vec<Node> },
    Leaf(Token),
}

#[derive(Serialize, Deserialize)]
struct Variable {
    name: String,
    r#type: String,
    value: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Constant {
    text: String,
    r#type: String,
}

#[derive(Serialize, Deserialize)]
struct Label {
    name: String,
    address: usize,
}

#[derive(Serialize, Deserialize)]
struct Item {
    kind: String,
    word: String,
    line: Option<u32>,
    column: Option<u32>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::io::read_to_string(std::io::stdin())?;
    // By default `ron` gives up on a tree of a few dozen levels.
    let ron = ron::Options::default().without_recursion_limit();
    let file: PhaseFile = ron.from_str(&text)?;
    println!("{}", serde_json::to_string(&file)?);
    Ok(())
}
