//! A shape, a language and a size go in; a program that prints its size comes out.
//!
//! The tests of the limits use these programs too.

pub const EXTENSIONS: [&str; 5] = ["z99", "ls", "calc", "pas", "mt0"];

/// What a program has many of.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Lines,
    /// Statements, all on one line.
    LongLine,
    Names,
    Routines,
    /// Terms of one sum.
    Terms,
    /// Arms of one chain of `else if`. Z99 and LS have no `else`, so there each `if` holds the next.
    Arms,
}

pub struct Program {
    pub text: String,
    /// Its last line of output.
    pub answer: String,
}

/// There is none if the language lacks the shape.
pub fn program(shape: Shape, extension: &str, size: usize) -> Option<Program> {
    let each = |pattern: &str| repeated(pattern, size);
    let assignment = match extension {
        "z99" => "X = Y;",
        "ls" | "pas" => "X := Y;",
        _ => "X = Y",
    };
    let set = |name: &str, value: &str| assignment.replace('X', name).replace('Y', value);
    let (mut names, mut routines) = (String::new(), String::new());
    let body = match (shape, extension) {
        (Shape::Lines, _) => each(&(set("a", "a + 1") + "\n")),
        (Shape::LongLine, _) => each(&(set("a", "a + 1") + " ")),
        (Shape::Names, _) => {
            names = each(", v#");
            each(&format!("{} {}\n", set("v#", "#"), set("a", "v#")))
        }
        (Shape::Routines, "pas") => {
            routines = each("function g#(x: integer): integer; begin g# := x + 1 end;\n");
            each("a := g#(a);\n")
        }
        (Shape::Routines, "mt0") => each("g# = fun: x { return: x + 1 }\na = g#(a)\n"),
        (Shape::Routines, _) => return None,
        (Shape::Terms, _) => set("a", &format!("0{}", each(" + b"))),
        (Shape::Arms, _) => set("b", &size.to_string()) + "\n" + &arms(extension, size),
    };
    let body = format!("{} {}\n{body}", set("a", "0"), set("b", "1"));
    let text = match extension {
        "z99" => format!("program p\nvar a, b{names}: int;\nbegin\n{body}\nwrite(a);\nend.\n"),
        "ls" => format!("{{ int a, b{names};\n{body}\nwrite a }}\n"),
        "calc" => format!("{body}\n"),
        "pas" => format!("var a, b{names}: integer;\n{routines}begin\n{body}\nwriteln(a)\nend.\n"),
        _ => format!("{body}\n<% a\n"),
    };
    let label = if extension == "calc" { "a=" } else { "" };
    Some(Program {
        text,
        answer: format!("{label}{size}"),
    })
}

/// Sets `a` to `b`, after `count` tests.
fn arms(extension: &str, count: usize) -> String {
    let each = |pattern| repeated(pattern, count);
    match extension {
        "z99" => each("if b >= # then a = #;\n") + &each("fi;\n"),
        "ls" => each("if (b + 1 - #)\n") + "a := b;",
        "calc" => each("if b = # then a = # else\n") + "a = 0",
        "pas" => each("if b = # then begin a := # end else\n") + "a := 0;",
        _ => each("if: b == # { a = # }\nelse: ") + "{ a = 0 }",
    }
}

/// `pattern` with each number from 1 to `count` for its `#`.
pub fn repeated(pattern: &str, count: usize) -> String {
    (1..=count)
        .map(|number| pattern.replace('#', &number.to_string()))
        .collect()
}
