	#include "gram.tab.h"
L	[a-z]
%%
{L}+	return (ID);
\+	return (PLUS);
\<	return (LESS);
\n	return ('\n');
" "	;
%%
int yywrap() { return 1; }
