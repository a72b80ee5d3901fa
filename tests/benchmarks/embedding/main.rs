//! Times calls between Rust and a script in Methan0l, rhai and mlua, and fails unless Methan0l's
//! are at least twice as fast as rhai's.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use phasekit::embed::{FromValue, Interpreter};

const CALLS: i64 = 200_000;
const ROUNDS: usize = 25;
/// Our time over rhai's.
const TARGET: f64 = 0.5;

/// Each script has `plus(a, b)`, and `sum(n)`, which calls the host's `add` for each of `0..n`.
trait Engine {
    fn plus(&mut self, left: i64, right: i64) -> i64;
    fn sum(&mut self, count: i64) -> i64;
}

fn main() -> ExitCode {
    let into_script = |engine: &mut dyn Engine| {
        (0..CALLS).fold(0, |total, number| engine.plus(total, black_box(number)))
    };
    let met = [
        row("Rust calls a script", into_script),
        row("A script calls Rust", |engine| engine.sum(CALLS)),
    ];
    ExitCode::from(u8::from(met.contains(&false)))
}

/// Prints the best time of each engine, in rounds in which they take turns.
fn row(title: &str, work: fn(&mut dyn Engine) -> i64) -> bool {
    let mut engines: [&mut dyn Engine; 3] = [&mut methan0l(), &mut Rhai::new(), &mut Lua::new()];
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        for (engine, best) in engines.iter_mut().zip(&mut best) {
            let start = Instant::now();
            assert_eq!(work(*engine), CALLS * (CALLS - 1) / 2);
            *best = best.min(start.elapsed().as_nanos() as f64 / CALLS as f64);
        }
    }
    let [ours, rhai, mlua] = best;
    let is_met = ours / rhai <= TARGET;
    println!(
        "{title}: {ours:.0} ns, {:.2} of rhai's {rhai:.0} ns ({} {TARGET}), {:.2} of mlua's {mlua:.0} ns",
        ours / rhai,
        if is_met { "target" } else { "MISSES" },
        ours / mlua,
    );
    is_met
}

fn add(left: i64, right: i64) -> i64 {
    left + right
}

fn methan0l() -> Interpreter {
    let mut script = Interpreter::new().unwrap();
    script.function("add", add);
    let text = "plus = fun: a, b -> a + b
        sum = fun: n { total = 0; for: i, 0..n { total = add(total, i) } return: total }";
    script.run(text).unwrap();
    script
}

impl Engine for Interpreter {
    fn plus(&mut self, left: i64, right: i64) -> i64 {
        i64::from_value(self.call("plus", &[left.into(), right.into()]).unwrap()).unwrap()
    }

    fn sum(&mut self, count: i64) -> i64 {
        i64::from_value(self.call("sum", &[count.into()]).unwrap()).unwrap()
    }
}

struct Rhai(rhai::Engine, rhai::AST, rhai::Scope<'static>);

impl Rhai {
    fn new() -> Self {
        let mut engine = rhai::Engine::new();
        engine.register_fn("add", add);
        let text = "fn plus(a, b) { a + b }
            fn sum(n) { let total = 0; for i in 0..n { total = add(total, i); } total }";
        let tree = engine.compile(text).unwrap();
        Self(engine, tree, rhai::Scope::new())
    }

    /// By default rhai would run the script's top level before each call.
    fn call(&mut self, name: &str, arguments: impl rhai::FuncArgs) -> i64 {
        let options = rhai::CallFnOptions::new().eval_ast(false);
        let Self(engine, tree, scope) = self;
        (engine.call_fn_with_options(options, scope, tree, name, arguments)).unwrap()
    }
}

impl Engine for Rhai {
    fn plus(&mut self, left: i64, right: i64) -> i64 {
        self.call("plus", (left, right))
    }

    fn sum(&mut self, count: i64) -> i64 {
        self.call("sum", (count,))
    }
}

/// It holds `plus`, as a user of mlua would, while the other two find it by name at each call.
struct Lua(mlua::Lua, mlua::Function);

impl Lua {
    fn new() -> Self {
        let lua = mlua::Lua::new();
        let function = lua.create_function(|_, (left, right)| Ok(add(left, right)));
        lua.globals().set("add", function.unwrap()).unwrap();
        let text = "function plus(a, b) return a + b end
            function sum(n)
                local total = 0
                for i = 0, n - 1 do total = add(total, i) end
                return total
            end";
        lua.load(text).exec().unwrap();
        let plus = lua.globals().get("plus").unwrap();
        Self(lua, plus)
    }
}

impl Engine for Lua {
    fn plus(&mut self, left: i64, right: i64) -> i64 {
        self.1.call((left, right)).unwrap()
    }

    fn sum(&mut self, count: i64) -> i64 {
        let sum: mlua::Function = self.0.globals().get("sum").unwrap();
        sum.call(count).unwrap()
    }
}
