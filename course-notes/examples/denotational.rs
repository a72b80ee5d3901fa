//! Runs LS on its tree by the equations of its denotational semantics, with no RPN or machine.
//!
//! An environment ρ maps names to locations. A state σ is the store, the input and the output. An
//! expression means a function from σ to a number, and a statement one from σ to the next σ. The
//! meaning is built before it is applied, so an undeclared name is found in dead code too.

use std::collections::HashMap;
use std::io::{self, Write};

use num_bigint::BigInt;
use num_integer::Integer;
use phasekit::{Node, PhaseFile, Source, read_tree};

/// A fault says what is wrong, and on which line.
type Result<T, Fault = (&'static str, u32)> = std::result::Result<T, Fault>;
/// The names in scope, outermost first. A name's location is its index.
type Environment<'a> = [&'a str];
type Expression = Box<dyn Fn(&State) -> Result<BigInt>>;
type Statement = Box<dyn Fn(&mut State) -> Result<()>>;

struct State<'a> {
    store: HashMap<usize, BigInt>,
    input: Box<dyn Iterator<Item = String> + 'a>,
    output: &'a mut dyn Write,
}

/// P⟦S⟧ = S⟦S⟧ ∅ σ₀, and P⟦E⟧ = S⟦write E⟧ ∅ σ₀, where σ₀ has an empty store
pub fn program(root: &Node, input: impl io::BufRead, output: &mut dyn Write) -> Result<()> {
    let meaning = match root.children() {
        [body] if body.symbol() == "stmt" => statement(body, &[])?,
        _ => write(root, &[])?,
    };
    let words = |line: String| Vec::from_iter(line.split_whitespace().map(str::to_owned));
    meaning(&mut State {
        store: HashMap::new(),
        input: Box::new(input.lines().map_while(Result::ok).flat_map(words)),
        output,
    })
}

/// S⟦·⟧: the production chooses the equation.
fn statement(node: &Node, names: &Environment) -> Result<Statement> {
    match (node.children().first().map(Node::symbol), node.children()) {
        (Some("IDENT"), [name, _, value]) => assignment(name, value, names),
        (Some("READ"), [_, name]) => read(name, names),
        (Some("WRITE"), [_, value]) => write(value, names),
        (Some("IF"), [_, _, test, _, body]) => conditional(test, body, names),
        (Some("WHILE"), [_, _, test, _, body]) => repetition(test, body, names),
        (Some("LBRACE"), [_, list, _]) => sequence(list, names),
        (Some("LBRACE"), [_, declaration, list, _]) => block(declaration, list, names),
        _ => Err(("this is no statement of LS", line(node))),
    }
}

/// S⟦v := E⟧ ρ σ = σ[ρ v ↦ E⟦E⟧ ρ σ]
fn assignment(name: &Node, value: &Node, names: &Environment) -> Result<Statement> {
    let (place, value) = (location(name, names)?, expression(value, names)?);
    Ok(Box::new(move |state| {
        state.store.insert(place, value(state)?);
        Ok(())
    }))
}

/// S⟦read v⟧ ρ σ = σ[ρ v ↦ n], where n is taken off the input
fn read(name: &Node, names: &Environment) -> Result<Statement> {
    let (place, fault) = (location(name, names)?, ("no integer to read", line(name)));
    Ok(Box::new(move |state| {
        // `BigInt` would take `1_000` too.
        let word = state.input.next().filter(|word| !word.contains('_'));
        let number = word.and_then(|word| word.parse().ok()).ok_or(fault)?;
        state.store.insert(place, number);
        Ok(())
    }))
}

/// S⟦write E⟧ ρ σ = σ, with E⟦E⟧ ρ σ added to the output
fn write(node: &Node, names: &Environment) -> Result<Statement> {
    let (value, fault) = (expression(node, names)?, ("cannot print", line(node)));
    Ok(Box::new(move |state| {
        let number = value(state)?;
        writeln!(state.output, "{number}").or(Err(fault))
    }))
}

/// S⟦if (E) S⟧ ρ σ = S⟦S⟧ ρ σ if E⟦E⟧ ρ σ > 0, else σ
fn conditional(test: &Node, body: &Node, names: &Environment) -> Result<Statement> {
    let (test, body) = (expression(test, names)?, statement(body, names)?);
    Ok(Box::new(move |state| {
        if test(state)? > BigInt::ZERO {
            body(state)?;
        }
        Ok(())
    }))
}

/// S⟦while (E) S⟧ ρ = the least w for which w σ = w (S⟦S⟧ ρ σ) if E⟦E⟧ ρ σ > 0, else σ
fn repetition(test: &Node, body: &Node, names: &Environment) -> Result<Statement> {
    let (test, body) = (expression(test, names)?, statement(body, names)?);
    Ok(Box::new(move |state| {
        while test(state)? > BigInt::ZERO {
            body(state)?;
        }
        Ok(())
    }))
}

/// S⟦S₁; …; Sₙ⟧ ρ = S⟦Sₙ⟧ ρ ∘ … ∘ S⟦S₁⟧ ρ
fn sequence(list: &Node, names: &Environment) -> Result<Statement> {
    let between_semicolons = list.children().iter().step_by(2);
    let steps = between_semicolons.map(|node| statement(node, names));
    let steps = steps.collect::<Result<Vec<_>>>()?;
    Ok(Box::new(move |state| {
        steps.iter().try_for_each(|step| step(state))
    }))
}

/// S⟦{ int v; S }⟧ ρ σ = S⟦S⟧ ρ[v ↦ l] σ[l ↦ 0], for each v and a location l that ρ does not use
fn block(declaration: &Node, list: &Node, outer: &Environment) -> Result<Statement> {
    let mut names = outer.to_vec();
    for name in declaration.leaves().filter(|token| token.kind() == "IDENT") {
        if names[outer.len()..].contains(&name.text()) {
            return Err(("this name is declared twice", name.line().unwrap_or(0)));
        }
        names.push(name.text());
    }
    let (fresh, body) = (outer.len()..names.len(), sequence(list, &names)?);
    Ok(Box::new(move |state| {
        let zeros = fresh.clone().map(|place| (place, BigInt::ZERO));
        state.store.extend(zeros);
        body(state)
    }))
}

/// E⟦·⟧: a rule with one child, or brackets, means what is inside.
fn expression(node: &Node, names: &Environment) -> Result<Expression> {
    match (node.symbol(), node.children()) {
        ("DECIMAL", []) if let Ok(number) = text(node).parse() => Ok(numeral(number)),
        ("IDENT", []) => variable(node, names),
        (_, [inner]) | ("factor", [_, inner, _]) => expression(inner, names),
        (_, [left, sign, right]) => operation(left, sign, right, names),
        _ => Err(("this is no expression of LS", line(node))),
    }
}

/// E⟦n⟧ ρ σ = n
fn numeral(number: BigInt) -> Expression {
    Box::new(move |_| Ok(number.clone()))
}

/// E⟦v⟧ ρ σ = σ (ρ v)
fn variable(name: &Node, names: &Environment) -> Result<Expression> {
    let place = location(name, names)?;
    Ok(Box::new(move |state| Ok(state.store[&place].clone())))
}

/// E⟦E₁ op E₂⟧ ρ σ = E⟦E₁⟧ ρ σ op E⟦E₂⟧ ρ σ
fn operation(left: &Node, sign: &Node, right: &Node, names: &Environment) -> Result<Expression> {
    let (left, right) = (expression(left, names)?, expression(right, names)?);
    let (sign, line) = (text(sign).to_owned(), line(sign));
    Ok(Box::new(move |state| {
        match (left(state)?, &*sign, right(state)?) {
            (a, "+", b) => Ok(a + b),
            (a, "-", b) => Ok(a - b),
            (a, "*", b) => Ok(a * b),
            (_, _, b) if b == BigInt::ZERO => Err(("division by zero", line)),
            (a, "/", b) => Ok(a.div_floor(&b)),
            (a, _, b) => Ok(a.mod_floor(&b)),
        }
    }))
}

/// ρ v
fn location(name: &Node, names: &Environment) -> Result<usize> {
    let innermost = names.iter().rposition(|&known| known == text(name));
    innermost.ok_or(("this name is not declared", line(name)))
}

fn text(node: &Node) -> &str {
    node.leaves().next().map_or("", |token| token.text())
}

fn line(node: &Node) -> u32 {
    node.leaves().find_map(|token| token.line()).unwrap_or(0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a tree file")?;
    let tree = read_tree(&Source::open_phase_file(path)?)?;
    let root = tree.root().ok_or_else(|| tree.errors()[0].message())?;
    let outcome = program(root, io::stdin().lock(), &mut io::stdout());
    Ok(outcome.map_err(|(message, line)| format!("line {line}: {message}"))?)
}
