//! The notation of a flex file, apart from its C. The expected tokens are those of flex 2.6.4.

use crate::flex::{check, lex};

#[test]
fn a_definition_gets_brackets_only_where_flex_gives_them() {
    check("X c|d\n%%\na/b{X} return A;\n", "ad abd abc", "A=a A=a");
    check("X c|d\n%%\nb{X} return A;\n", "d bd", "A=bd");
    check(
        "D a|\\$\n%%\nx{D}+ return A;\n",
        "xaa $$ x$",
        "A=xa A=$$ A=$",
    );
    check("H ^a|b\n%%\n{H}c return A;\n", "ac\nbc bc", "A=a A=bc");
    check("E a$\nG b{E}\n%%\n{G} return A;\n", "ba\nba$", "A=ba$");
    check("H ^a\n%x S\n%%\n<*>{H} return A;\n", "aa", "A=a");
}

#[test]
fn options_are_followed() {
    check(
        "%option posix-compat\n%%\nab{2}c{1,2} return A;\n",
        "ababcababc abb",
        "A=ababcababc",
    );
    check(
        "%option lex-compat\nN a|b\n%%\nx{N}+ return A;\n",
        "xaa bb",
        "A=xa A=bb",
    );
    check(
        "%option lex-compat\nN [a-c]\n%%\n{N}{-}[b] return A;\n",
        "abc",
        "A=a A=c",
    );
    check(
        "%option nocaseful\n%%\n[^a-c] return A;\n[[:upper:]] return B;\n",
        "aAd",
        "B=a B=A A=d",
    );
    check(
        "%option caseless nocase-insensitive\n%%\na return A;\n",
        "aA",
        "A=a",
    );
    check("%option nodefault default\n%%\na return A;\n", "ab", "A=a");
    check(
        "%Start S T\n%X U\n%p 2500\n%e2000\n%array\n#line 4 \"x.l\"\n# line 9\n%%\na {BEGIN T;}\n<T>b return B;\n",
        "bab",
        "B=b",
    );
}

#[test]
fn classes_and_escapes_are_flexs() {
    check(
        "%option CASELESS\n%%\n[@-C] return A;\n[X-b] return B;\n[[:^lower:]0] return C;\n",
        "aAcxXzZ01",
        "B=a A=A B=X B=Z C=0",
    );
    check("%%\n[^a]{+}[b] return A;\n", "abc", "A=a A=b");
    check(
        "%%\n[^a]{-}[b] return A;\n[a-c]{-}[^b] return B;\n",
        "abc",
        "B=b A=c",
    );
    check("%%\n[[:^alpha:]]+ return A;\n", "a1é2b", "A=1é2");
    check("%%\n\\xg return A;\n\\541 return B;\n", "xg a 541", "B=a");
    check(
        "%%\na(?# \" ( )b return A;\n(?x: c /* ) \" */ d\n e) return B;\n(?i-s:f(?-i:g)) return C;\n",
        "ab cde Fg FG",
        "A=ab B=cde C=Fg",
    );
    check(
        "%%\n^a return A;\nb|^c return B;\nd$e return C;\n",
        "a^c d$e",
        "A=a B=^c C=d$e",
    );
}

#[test]
fn trailing_context_is_cut_where_flex_cuts_it() {
    check("%%\nzx*/xy* return A;\n", "zxxy zxx", "A=zxx A=zxx");
    check("%%\n[a-z]+/(x|y) return A;\n", "abx", "A=abx");
    check("%%\n[a-z]+/x return A;\n", "abx", "A=ab");
    check("%%\nq |\n[a-z]+/x return A;\n", "abx", "A=abx");
    check("%%\nq |\n[a\\n]+$ return A;\n", "aa\nb", "A=aa\n");
    check(
        "%option lex-compat\n%%\n[a-z]+/x return A;\n",
        "abx",
        "A=abx",
    );
    check("%%\n[a-z]+/x{2} return A;\n", "abxx", "A=abxx");
}

#[test]
fn code_comments_and_rules_stand_where_flex_allows() {
    check(
        "%%\na return A;\n  b return B;\n  /* c */ \n\tc return C;\n",
        "abc",
        "A=a B=b C=c",
    );
    check("%s S\n%%\n<S,\n  INITIAL>a return A;\n", "a", "A=a");
    check(
        "%%\na %{ {\n return A; }\n %} return B;\nb %{ return B; %}\n",
        "ab",
        "A=a B=b",
    );
    check(
        "%{\nchar *s = \"%}\";\n%} junk\n%%\na return A;\n",
        "a",
        "A=a",
    );
    check(
        "%top{\n  #include <stdio.h>\n  }\n%%\na return A;\n",
        "a",
        "A=a",
    );
    check(
        "D [0-9]  \r\n%x S\r\n%%\r\n{D}$ return A;\r\na |\r\nb return B;\r\n",
        "1\nab",
        "A=1 B=a B=b",
    );
    check(
        "%s S T\n%%\ns BEGIN(S);\n<S>{\n<INITIAL>{\na return A;\n}\nb return B;\n}\n",
        "absab",
        "A=a A=a B=b",
    );
    check(
        "%%\na /* x\n y */ return A;\nb ;return B;\nc\n",
        "abc",
        "A=a B=b",
    );
}

#[test]
fn a_quoted_value_hides_no_option_and_holds_none() {
    let file = "%option header-file=\"a//b.h\" caseless prefix=\" caseful \"\n%%\na return A;\n";
    check(file, "A", "A=A");
}

#[test]
fn a_top_block_ends_at_its_matching_brace() {
    let top = "%top{\nstruct s {\nint n;\n};\nvoid f(void) {\n}\n}";
    check(&format!("{top}\n%%\na return A;\n"), "a", "A=a");
}

#[test]
fn a_pattern_can_name_high_bytes_and_nul() {
    check("%%\n\\xc3[\\x80-\\xbf] return A;\n", "яé", "A=é");
    check("%%\n\\0 return A;\n[^a] return B;\n", "b\0", "B=b A=\0");
}

#[test]
fn what_flex_refuses_is_named_at_its_line() {
    for (file, line, cause) in [
        ("H ^a\n%%\nx{H} return A;\n", 3, "must start its rule"),
        ("E {E}$\n%%\n{E} return A;\n", 3, "uses itself"),
        ("%x S\n%s S\n%%\na return A;\n", 2, "declared already"),
        ("%top{\n{\n}\n%%\na return A;\n", 1, "never closed"),
        ("%%\na\n  { return A; }\n", 3, "the same line"),
    ] {
        let ran = lex(file, "").exits(2);
        ran.says(&format!("own.l:{line}")).says(cause);
    }
    let ran = lex("%%\na\n  return A;\n", "a").exits(0);
    ran.says("warning[stray-code]").says("own.l:3");
}
