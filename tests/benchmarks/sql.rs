//! A grammar of the shape of PostgreSQL's, with a flex file for it.
//!
//! What makes such a table large is that most keywords are also names, so every state that expects
//! a name has an item and a shift for each of them.

const KEYWORDS: usize = 500;
/// The first keywords, which are no names. Each statement begins with one.
const RESERVED: usize = 60;
/// The keywords after those, which begin the optional clauses.
const OPENERS: usize = 140;

const EXPRESSIONS: &str = "\
expr: column | NUMBER | name '(' ')' | name '(' exprs ')' | '(' exprs ')' | '-' expr %prec '!'
  | expr '|' expr | expr '&' expr | expr '<' expr | expr '>' expr | expr '=' expr | expr '+' expr
  | expr '-' expr | expr '*' expr | expr '/' expr | expr '%' expr | expr '^' expr | '!' expr ;
exprs: expr | exprs ',' expr ;
column: name | column '.' name ;
columns: column | columns ',' column ;
name: NAME | keyword ;
";

/// Each kind of statement adds about eight productions, so 330 give the size of PostgreSQL's.
pub fn grammar(statements: usize) -> String {
    let keywords =
        |from, between| Vec::from_iter((from..KEYWORDS).map(|it| format!("K{it}"))).join(between);
    let mut text = format!(
        "%token NAME NUMBER {}\n%left '|'\n%left '&'\n%nonassoc '<' '>' '='\n%left '+' '-'\n\
         %left '*' '/' '%'\n%right '^'\n%right '!'\n%%\nscript: %empty | script statement ';' ;\n\
         {EXPRESSIONS}keyword: {} ;\n",
        keywords(0, " "),
        keywords(RESERVED, " | "),
    );
    let plain = |number: usize| RESERVED + OPENERS + number % (KEYWORDS - RESERVED - OPENERS);
    for own in 0..statements {
        let head = format!("K{} K{}", own % RESERVED, plain(own / RESERVED));
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| plain(own * 7 + offset));
        let [one, other] = [0, 1].map(|offset| RESERVED + (own * 2 + offset) % OPENERS);
        let earlier = own / 2;
        text += &format!(
            "statement: s{own} ;\n\
             s{own}: {head} K{a} columns o{own} | {head} K{b} o{earlier} K{c} expr\n  \
             | {head} K{c} K{d} name | {head} K{d} K{a} ;\n\
             o{own}: %empty | K{one} name | K{other} NUMBER ;\n"
        );
    }
    text
}

pub fn lexer() -> String {
    let keywords = String::from_iter((0..KEYWORDS).map(|it| format!("k{it} return K{it};\n")));
    format!(
        "%option noyywrap\n%%\n{keywords}[a-z][a-z0-9]* return NAME;\n[0-9]+ return NUMBER;\n\
         [ \\n] ;\n[-+*/%^<>=|&!(),.;] return yytext[0];\n"
    )
}

/// A statement in which keywords stand as names.
pub const SCRIPT: &str = "k0 k200 k201 k60 k499 k202 k300.k61 + f(1, k200);\n";
