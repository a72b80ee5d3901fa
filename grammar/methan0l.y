// The grammar of Methan0l. It has no actions: `phases/methan0l/` translates its trees.
//
// Expressions need no separator, and each runs as far as it can. So a production that could
// either end or go on has the precedence LOW, and loses to every token that would continue it.

%start program

// Loosest first.
%nonassoc LOW
%nonassoc "Comma" "Colon" "Else" "Arrow" "FatArrow" "LBrace" "WeakBrace" "Tilde" "LineParen"
%left "Assert" "Require"
%left "PrintLine" "Print" "Input" "Bang"
%left "PlusAssign" "MinusAssign" "StarAssign" "SlashAssign" "PercentAssign" "BitAndAssign" "BitOrAssign" "BitXorAssign" "ShiftLeftAssign" "ShiftRightAssign"
%right "Assign" "Move"
%left "AssignConverted"
%left "Concatenate" "DotDot"
%right "Question"
%left "Or"
%left "And" "Xor"
%left "BitOr"
%left "BitXor"
%left "BitAnd"
%left "Equal" "NotEqual"
%left "Less" "Greater" "LessOrEqual" "GreaterOrEqual"
%left "ShiftLeft" "ShiftRight" "Is" "To"
%left "Plus" "Minus"
%left "Star" "Slash" "Percent"
%right PREFIX
%left "Dot" "At" "LBracket" "LParen" "DollarParen" "Increment" "Decrement"

// What syntax errors call the tokens that have many peers.
%epp Name "a name"
%epp Int "an expression"
%epp Float "an expression"
%epp Character "a character"
%epp String "a string"
%epp Format "an expression"
%epp True "an expression"
%epp False "an expression"
%epp Nil "an expression"
%epp NewLine "an expression"
%epp LineMinus "an expression"
%epp LineParen "`(`"
%epp LineBracket "an expression"
%epp LineDollarParen "an expression"
%epp LineIncrement "an expression"
%epp LineDecrement "an expression"
%epp LineBang "an expression"
%epp Box "an expression"
%epp Class "an expression"
%epp Const "an expression"
%epp Copy "an expression"
%epp Delete "an expression"
%epp Lambda "an expression"
%epp Fun "an expression"
%epp Global "an expression"
%epp HashCode "an expression"
%epp Identity "an expression"
%epp If "an expression"
%epp Import "an expression"
%epp Interface "an expression"
%epp List "an expression"
%epp Map "an expression"
%epp New "an expression"
%epp NoEval "an expression"
%epp Return "an expression"
%epp Set "an expression"
%epp TypeId "an expression"
%epp TypeName "an expression"
%epp Var "an expression"
%epp For "an expression"
%epp While "an expression"
%epp Try "an expression"
%epp WeakBrace "an expression"
%epp DollarParen "an expression"
%epp StarBracket "an expression"
%epp AtParen "an expression"
%epp AtBracket "an expression"
%epp AtBrace "an expression"
%epp Hash "an expression"
%epp Dollar "an expression"
%epp Text "an expression"
%epp Tilde "an expression"
%epp Print "an expression"
%epp PrintLine "an expression"
%epp Input "an expression"
%epp LBracket "an expression"
%epp Minus "an expression"
%epp Bang "an expression"
%epp Increment "an expression"
%epp Decrement "an expression"
%epp OperatorName "an operator in backticks"
%epp Assert "an operator"
%epp Require "an operator"
%epp Is "an operator"
%epp To "an operator"
%epp Dot "an operator"
%epp DotDot "an operator"
%epp At "an operator"
%epp Question "an operator"
%epp Assign "an operator"
%epp AssignConverted "an operator"
%epp Move "an operator"
%epp Concatenate "an operator"
%epp Plus "an operator"
%epp Star "an operator"
%epp Slash "an operator"
%epp BitAnd "an operator"
%epp BitOr "an operator"
%epp BitXor "an operator"
%epp ShiftLeft "an operator"
%epp ShiftRight "an operator"
%epp Equal "an operator"
%epp NotEqual "an operator"
%epp Less "an operator"
%epp Greater "an operator"
%epp LessOrEqual "an operator"
%epp GreaterOrEqual "an operator"
%epp And "an operator"
%epp Or "an operator"
%epp Xor "an operator"
%epp PlusAssign "an operator"
%epp MinusAssign "an operator"
%epp StarAssign "an operator"
%epp SlashAssign "an operator"
%epp PercentAssign "an operator"
%epp BitAndAssign "an operator"
%epp BitOrAssign "an operator"
%epp BitXorAssign "an operator"
%epp ShiftLeftAssign "an operator"
%epp ShiftRightAssign "an operator"

%%

program: sequence ;
sequence: %empty | sequence statement ;
statement: open %prec LOW | open "Arrow" open ;

// An expression that takes in all that can continue it, whatever stands to its left.
open: expression %prec LOW ;
openList: open | openList "Comma" open ;
items: %empty | openList | openList "Comma" ;

// An operand that starts with `{`, `->{`, `(` or `~` has this before it. A body, a loop's header
// and an index do not, so where both could start, they win by shifting.
mark: %empty %prec LOW ;

expression
    : primary
    | control
    | function
    | class

    | expression "Assert" open
    | expression "Require" openList %prec LOW
    | expression "Bang"
    | expression "PlusAssign" expression
    | expression "MinusAssign" expression
    | expression "StarAssign" expression
    | expression "SlashAssign" expression
    | expression "PercentAssign" expression
    | expression "BitAndAssign" expression
    | expression "BitOrAssign" expression
    | expression "BitXorAssign" expression
    | expression "ShiftLeftAssign" expression
    | expression "ShiftRightAssign" expression
    | expression "Assign" expression
    | expression "Move" expression
    | expression "AssignConverted" expression
    | expression "Concatenate" expression
    | expression "DotDot" open
    | expression "Question" branch %prec LOW
    | expression "Question" branch "Colon" branch
    | expression "Or" expression
    | expression "And" expression
    | expression "Xor" expression
    | expression "BitOr" expression
    | expression "BitXor" expression
    | expression "BitAnd" expression
    | expression "Equal" expression
    | expression "NotEqual" expression
    | expression "Less" expression
    | expression "Greater" expression
    | expression "LessOrEqual" expression
    | expression "GreaterOrEqual" expression
    | expression "ShiftLeft" expression
    | expression "ShiftRight" expression
    | expression "Is" open
    | expression "To" open
    | expression "Plus" expression
    | expression "Minus" expression
    | expression "Star" expression
    | expression "Slash" expression
    | expression "Percent" expression

    | prefixWord open
    | "PrintLine" expression
    | "Print" expression
    | "Input" expression
    | prefixOperator expression %prec PREFIX
    | mark "Tilde" expression %prec PREFIX

    | expression "Dot" "Name"
    | expression "At" "Name"
    | expression "LBracket" index "RBracket"
    | expression "LParen" items "RParen"
    | expression "DollarParen" items "RParen"
    | expression "Increment"
    | expression "Decrement"
    ;

prefixWord
    : "Return" | "Copy" | "TypeId" | "TypeName" | "Identity" | "HashCode" | "NoEval" | "Const"
    | "Delete" | "Import"
    ;
prefixOperator
    : "Minus" | "LineMinus" | "Bang" | "LineBang" | "Text"
    | "Increment" | "LineIncrement" | "Decrement" | "LineDecrement"
    ;
index: %empty | open | "Tilde" | "Tilde" open | "Arrow" open | "Do" open ;

primary
    : "Int" | "Float" | "Character" | "String" | "True" | "False" | "Nil" | "NewLine"
    | "Format" openList %prec LOW
    | "Format" "Comma" openList %prec LOW
    | "Name"
    | "Hash" "Name"
    | "Dollar" "Name"
    | "Var" "Name"
    | "Global" nameList %prec LOW
    | mark leftParen "RParen"
    | mark leftParen open "RParen"
    | "StarBracket" "RBracket"
    | "StarBracket" open "RBracket"
    | "LBracket" items "RBracket"
    | "LineBracket" items "RBracket"
    | "DollarParen" items "RParen"
    | "LineDollarParen" items "RParen"
    | "List" openList %prec LOW
    | "Set" openList %prec LOW
    | "AtParen" entries "RParen"
    | "AtBracket" entries "RBracket"
    | "AtBrace" entries "RBrace"
    | "Map" entryList %prec LOW
    | "New" "Name" leftParen items "RParen"
    | "New" "Name" "DollarParen" items "RParen"
    | "New" "AtParen" members "RParen"
    | "New" "AtBracket" members "RBracket"
    | "New" "AtBrace" members "RBrace"
    | mark unit
    | "Box" unit
    ;

leftParen: "LParen" | "LineParen" ;
nameList: "Name" | nameList "Comma" "Name" ;
entry: open %prec LOW | open "FatArrow" open ;
entryList: entry | entryList "Comma" entry ;
entries: %empty | entries entry | entries entry "Comma" ;

// Control flow

control
    : "If" open body %prec LOW
    | "If" open body "Else" body
    | "While" header body
    | "For" header body
    | "Try" body "Catch" "Name" body
    | "Try" body "Catch" leftParen "Name" "RParen" body
    ;

// The translator counts its parts.
header: leftParen items "RParen" | openList ;
unit
    : "LBrace" sequence "RBrace" | "LBrace" commaSequence "RBrace"
    | "WeakBrace" sequence "RBrace" | "WeakBrace" commaSequence "RBrace"
    ;
// Only between braces may a comma follow a statement. This is a sequence with one at least.
commaSequence: sequence statement "Comma" | commaSequence statement | commaSequence statement "Comma" ;
body: unit | statementList %prec LOW ;
statementList: statement | statementList "Comma" statement ;
branch: unit | open ;

// Functions

function
    : functionWord parameters body
    | functionWord parameters "Arrow" openList %prec LOW
    ;
functionWord: "Fun" | "Lambda" ;
parameters
    : parameterList
    | leftParen "RParen"
    | leftParen parameterList "RParen"
    | leftParen parameterList "Comma" "RParen"
    ;
parameterList: parameter | parameterList "Comma" parameter ;
parameter: "Name" | "Name" "FatArrow" open | "Percent" "Name" ;

// Classes

class: classWord "Name" base interfaces "LBrace" members "RBrace" ;
classWord: "Class" | "Interface" ;
base: %empty | "Base" "Name" ;
interfaces: %empty | "Implements" nameList ;
members: %empty | members member | members member "Comma" ;
member: key | key "FatArrow" open ;
key: "Name" | "String" | "Character" | "OperatorName" ;
