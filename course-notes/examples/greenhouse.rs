//! A small language for the rules of a greenhouse, built on Methan0l: `cargo run --example greenhouse`.
//!
//! It has new keywords, a literal, an operator, a lazy form, a class of the host's and a callback.

use std::cell::RefCell;
use std::rc::Rc;

use phasekit::Error;
use phasekit::embed::{
    Class, Context, Exception, Extension, Interpreter, Lazy, Object, Operator, Value,
};

const SCRIPT: &str = r#"
basil = new: Bed("basil", 35pct)
mint = new: Bed("mint", 70pct)

on_hour(f: hour -> <% "hour " :: hour)

whenever basil.moisture() < 30pct {
    repeat { basil.water(10pct) } until basil.moisture() within [45pct, 60pct]
    <% "  watered " :: basil
}
whenever !(mint.moisture() within [50pct, 80pct]) { <% "  check " :: mint }

simulate([basil, mint], 4)
"#;

const TOKENS: &str = r#"
whenever "Whenever"
repeat "Repeat"
until "Until"
[0-9]+pct "Percentage"
"#;

const GRAMMAR: &str = r#"
primary: "Percentage" { percentage($1) } ;
statement
    : "Whenever" open unit       { whenever($2, $3) }
    | "Repeat" unit "Until" open { => while: true { if: true $2; if: ($4) { break! } } }
    ;
"#;

struct Bed {
    plant: String,
    moisture: i64,
}

/// What the script has asked the host to do each hour.
#[derive(Clone, Default)]
struct Schedule {
    listeners: Vec<Value>,
    /// Each a condition and a body.
    rules: Vec<(Lazy, Lazy)>,
}

impl Schedule {
    fn simulate(
        &self,
        context: &mut Context,
        beds: &[Object<Bed>],
        hours: i64,
    ) -> Result<(), Exception> {
        for hour in 1..=hours {
            beds.iter().for_each(|bed| bed.0.borrow_mut().moisture -= 7);
            for listener in &self.listeners {
                context.call_value(listener, &[hour.into()])?;
            }
            for (condition, body) in &self.rules {
                if condition.evaluate(context)? == Value::Boolean(true) {
                    body.evaluate(context)?;
                }
            }
        }
        Ok(())
    }
}

/// Runs [`SCRIPT`], and gives what it prints.
pub fn run() -> Result<String, Error> {
    let mut script = Interpreter::new()?;
    script.class(
        Class::new("Bed", |plant: String, moisture: i64| Bed {
            plant,
            moisture,
        })
        .method("moisture", |bed: &mut Bed| bed.moisture)
        .method("water", |bed: &mut Bed, amount: i64| bed.moisture += amount)
        .method("to_string", |bed: &mut Bed| {
            format!("{} ({}%)", bed.plant, bed.moisture)
        }),
    )?;

    let schedule = Rc::new(RefCell::new(Schedule::default()));
    let (for_rules, for_listeners) = (Rc::clone(&schedule), Rc::clone(&schedule));
    script.extend(
        Extension::new(TOKENS, GRAMMAR)
            .bind("percentage", |text: String| {
                text.trim_end_matches("pct").parse::<i64>()
            })
            .bind("whenever", move |condition: Lazy, body: Lazy| {
                for_rules.borrow_mut().rules.push((condition, body));
            }),
    )?;
    script.add_operator(
        Operator::infix("within").like("<"),
        |value: i64, bounds: Vec<i64>| match bounds[..] {
            [low, high] => Ok((low..=high).contains(&value)),
            _ => Err("`within` takes a List of two bounds"),
        },
    )?;
    script.function("on_hour", move |listener: Value| {
        for_listeners.borrow_mut().listeners.push(listener);
    });
    script.function(
        "simulate",
        move |context: &mut Context, beds: Vec<Object<Bed>>, hours: i64| {
            // A rule may add rules, so the schedule is not borrowed while they run.
            let current = schedule.borrow().clone();
            current.simulate(context, &beds, hours)
        },
    );

    script.run(SCRIPT)?;
    Ok(script.take_output())
}

fn main() -> Result<(), Error> {
    print!("{}", run()?);
    Ok(())
}
