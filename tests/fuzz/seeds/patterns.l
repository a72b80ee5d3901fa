%option case-insensitive nodefault
D [0-9]
N {D}+(\.{D}{1,3})?
%%
^#[[:alpha:]]+$ return LINE;
{N}/".." return LOW;
(a|bc)*/[x-z]+; return HEAD;
(?i:if)|(?s:<.>)|(?x: e l s e ) return WORD;
[a-z]{-}[aeiou]{+}[_] |
[^\x00-\177[:^space:]]{2,} return ODD;
"\t\"" ;
.|\n return yytext[0];

#if
1.25.. abcxy; IF <
> else їж	"
