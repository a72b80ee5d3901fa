//! Parses types, with the definitions of `struct`s and `enum`s in them.

use super::{Parser, constant};
use crate::c::lexeme::is_word;
use crate::c::tree::{Expression, ExpressionKind, Name, Operator, Type, Variable};
use base::source::limits;

const QUALIFIERS: &str = "const volatile static extern typedef inline register constexpr \
    __inline __restrict restrict _Noreturn";
const BASIC_TYPES: &str = "int char short long signed unsigned _Bool void float double auto";
/// A type may be tried more than once, so bodies inside bodies take exponential time.
const DEEPEST_BODY: usize = 12;
pub(super) const INT: Type = Type::Integer {
    bits: 32,
    is_signed: true,
};

impl Parser<'_> {
    pub(super) fn sees_type_word(&self) -> bool {
        let is_cpp_word = self.sees("class using") && is_word(self.peek(1));
        self.sees(QUALIFIERS)
            || self.sees(BASIC_TYPES)
            || self.sees("struct union enum")
            || is_cpp_word
    }

    /// A type as a cast has it, and whether it could not be an expression too.
    pub(super) fn type_name(&mut self) -> Option<(Type, bool)> {
        let is_known = self.sees_type_word() || self.type_names.typedefs.contains_key(self.peek(0));
        let base = self.specifiers()?;
        let is_sure = is_known || self.sees("* &");
        Some((self.pointers(base)?, is_sure))
    }

    /// `static const unsigned char`, `struct word { … }` or `std::map<string, int>`
    pub(super) fn specifiers(&mut self) -> Option<Type> {
        let (mut words, mut named) = (Vec::new(), None);
        loop {
            if self.sees(BASIC_TYPES) {
                words.push(self.take());
            } else if self.eat(QUALIFIERS) {
                continue;
            } else if !words.is_empty() {
                return Some(basic_type(&words));
            } else if named.is_some() {
                return named;
            } else if self.eat("enum") {
                named = Some(self.enumeration()?);
            } else if self.sees("struct union class") && self.sees_type_word() {
                named = Some(self.attempt(Self::structure)?);
            } else {
                let name = self.qualified_name()?;
                let arguments = self.attempt(Self::template_arguments).unwrap_or_default();
                let known = self.type_names.typedefs.get(&name).cloned();
                named = known.or(Some(Type::Named(name, arguments)));
                // `map<string, int>::iterator`
                if self.sees("::") {
                    named = None;
                }
            }
        }
    }

    /// `a::b::c` is `c`.
    pub(super) fn qualified_name(&mut self) -> Option<Name> {
        self.eat("::");
        let mut name = self.sees_name().then(|| self.take())?;
        while self.eat("::") {
            let member = self.sees_name().then(|| self.take())?;
            name = match self.type_names.scoped_enums.contains(&name) {
                true => format!("{name}::{member}").into(),
                false => member,
            };
        }
        Some(name)
    }

    /// `<string, int>`. A number among them is left out.
    pub(super) fn template_arguments(&mut self) -> Option<Vec<Type>> {
        let mut arguments = Vec::new();
        self.expect("<")?;
        loop {
            match self.peek(0).parse::<u32>() {
                Ok(_) => self.at += 1,
                Err(_) => arguments.push(self.type_name()?.0),
            }
            if !self.eat(",") {
                return self.expect(">").and(Some(arguments));
            }
        }
    }

    fn pointers(&mut self, mut target: Type) -> Option<Type> {
        while self.sees("* & &&") || self.sees(QUALIFIERS) {
            target = match &*self.take() {
                "*" => Type::Pointer(grown(target)?),
                "&" | "&&" => Type::Reference(grown(target)?),
                _ => target,
            };
        }
        Some(target)
    }

    /// `*name[10]`, where a parameter may lack the name.
    pub(super) fn declarator(&mut self, base: Type) -> Option<Variable> {
        let mut of_type = self.pointers(base)?;
        // `(*name)(int)`
        if self.sees("(") && self.peek(1) == "*" {
            let name = self.peek(2).into();
            while self.sees("( [") {
                self.skip();
            }
            return Some(variable(name, Type::Named("auto".into(), Vec::new()), None));
        }
        let name = self.attempt(Self::qualified_name).unwrap_or_default();
        // A variable hides a type, as in `enum state { … } state;`.
        self.type_names.typedefs.remove(&name);
        let mut lengths = Vec::new();
        while self.sees("[") {
            lengths.push(self.items().pop().map(Box::new));
        }
        for length in lengths.into_iter().rev() {
            of_type = Type::Array(grown(of_type)?, length);
        }
        Some(variable(name, of_type, None))
    }

    fn opens_body(&mut self) -> bool {
        self.depth <= DEEPEST_BODY && self.eat("{")
    }

    fn structure(&mut self) -> Option<Type> {
        let is_union = self.take() == "union";
        let unnamed = format!("struct {}", self.program.structs.len());
        let name = self.attempt(Self::qualified_name).unwrap_or(unnamed.into());
        let has_parent = self.sees(":");
        if has_parent {
            self.skip_to("{ ;");
        }
        if self.opens_body() {
            let mut fields = Vec::new();
            while !self.sees_closer() {
                fields.extend(self.member());
            }
            self.expect("}")?;
            // The fields of a union overlap and those of a parent are missing, so none is known.
            fields.retain(|_| !is_union && !has_parent);
            self.program.structs.insert(name.clone(), fields);
        }
        Some(Type::Named(name, Vec::new()))
    }

    /// What follows `enum`.
    fn enumeration(&mut self) -> Option<Type> {
        let is_scoped = self.eat("class struct");
        let tag = self.attempt(Self::qualified_name).unwrap_or_default();
        if self.sees(":") {
            self.skip_to("{ ;");
        }
        if !self.opens_body() {
            return Some(INT);
        }
        let mut next = ExpressionKind::Integer(0);
        while !self.eat("}") {
            let line = self.line();
            let node = |kind| Expression { line, kind };
            let mut name = self.qualified_name()?;
            if is_scoped {
                name = format!("{tag}::{name}").into();
            }
            let mut value = if self.eat("=") {
                self.expression_before(",")
            } else {
                node(next)
            };
            let mut previous = ExpressionKind::Name(name.clone());
            if let Some(number) = constant(&value, None) {
                value.kind = ExpressionKind::Defined(name.clone(), number);
                previous = ExpressionKind::Integer(number);
            }
            let one = node(ExpressionKind::Integer(1));
            next = ExpressionKind::Binary(Operator::Add, node(previous).into(), one.into());
            self.program.globals.push(variable(name, INT, Some(value)));
            self.eat(",");
        }
        if is_scoped {
            self.type_names.scoped_enums.insert(tag.clone());
        }
        // In C++ the tag alone names the type.
        self.type_names.typedefs.insert(tag, INT);
        Some(INT)
    }
}

fn variable(name: Name, of_type: Type, initialiser: Option<Expression>) -> Variable {
    Variable {
        name,
        of_type,
        is_static: false,
        initialiser,
    }
}

/// The sizes are those of 64-bit Linux.
fn basic_type(words: &[Name]) -> Type {
    let mut bits = 32;
    for word in words {
        bits = match &**word {
            "void" | "float" | "double" | "auto" => return Type::Named(word.clone(), Vec::new()),
            "_Bool" => 1,
            "char" => 8,
            "short" => 16,
            "long" => 64,
            _ => bits,
        };
    }
    let is_signed = bits > 1 && !words.iter().any(|word| word == "unsigned");
    Type::Integer { bits, is_signed }
}

fn grown(inner: Type) -> Option<Box<Type>> {
    (size(&inner) <= limits::FLEX_NESTING).then(|| Box::new(inner))
}

pub(super) fn size(whole: &Type) -> usize {
    1 + match whole {
        Type::Integer { .. } => 0,
        Type::Pointer(inner) | Type::Reference(inner) | Type::Array(inner, _) => size(inner),
        Type::Named(_, arguments) => arguments.iter().map(size).sum(),
    }
}
