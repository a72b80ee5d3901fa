%option prefix="foo" noyywrap
%%
[a-z]+ { foolval.text = strdup(footext); if (fooleng > 2) return LONG; return strcmp(footext, "if") ? NAME : IF; }
[ \n]  ;
.      return footext[0];
