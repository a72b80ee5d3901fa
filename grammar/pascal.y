// The grammar of Pascal. It has no actions: `phases/pascal/` translates its trees.

%start program

// The dangling `else`. Shifting gives it to the nearest open `if`.
%expect 1

// What syntax errors call the tokens that have many spellings, or many peers.
%epp Ident "a name"
%epp Forward "a name"
%epp Out "a name"
%epp Modifier "a name"
%epp IntNum "a number"
%epp RealNum "a number"
%epp StringConst "a string"
%epp LBracket "`[`"
%epp RBracket "`]`"
%epp UpdateOp "`:=`"
%epp RelOp "an operator"
%epp Or "an operator"
%epp Xor "an operator"
%epp SymmetricDifference "an operator"
%epp Star "an operator"
%epp Slash "an operator"
%epp Div "an operator"
%epp Mod "an operator"
%epp And "an operator"
%epp Shl "an operator"
%epp Shr "an operator"
%epp Power "an operator"

%%

// The filter puts the tokens of the user's units after those of the file that uses them.
program
    : programHeading usesClause block "Dot"
    | programHeading usesClause block "Dot" unitList
    | unitList
    ;
programHeading
    : %empty
    | "Program" programName "Semi"
    | "Program" programName "LParen" nameList "RParen" "Semi"
    ;
programName: name | name "Dot" programName ;
usesClause: %empty | "Uses" nameList "Semi" | "Uses" namesWithPaths "Semi" ;
namesWithPaths
    : nameList "In" "StringConst"
    | namesWithPaths "Comma" name
    | namesWithPaths "Comma" name "In" "StringConst"
    ;
block: declarationList compoundStatement ;

name: "Ident" | "Forward" | "Out" | "Modifier" ;
nameList: name | nameList "Comma" name ;

// Units

unitList: unit | unitList unit ;
unit: "Unit" name "Semi" interfacePart implementationPart initialPart finalPart "End" "Dot" ;
interfacePart: "Interface" usesClause exportList ;
implementationPart: "Implementation" usesClause declarationList ;
initialPart: %empty | "Initialization" statementList | "Begin" statementList ;
finalPart: %empty | "Finalization" statementList ;

exportList: %empty | exportList export ;
export
    : "Const" constantList
    | "Type" typeList
    | "Var" variableList
    | heading "Semi" modifierList
    ;

// Declarations

declarationList: %empty | declarationList declaration ;
declaration
    : "Label" labelList "Semi"
    | "Const" constantList
    | "Type" typeList
    | "Var" variableList
    | routine
    ;

labelList: label | labelList "Comma" label ;
label: name | "IntNum" ;

constantList: constantDeclaration | constantList constantDeclaration ;
constantDeclaration
    : name "Equal" expression "Semi"
    | name "Colon" type "Equal" initializer "Semi"
    ;

typeList: typeDeclaration | typeList typeDeclaration ;
typeDeclaration: name "Equal" type "Semi" | name "Equal" "Type" typeName "Semi" ;

variableList: variableDeclaration | variableList variableDeclaration ;
variableDeclaration
    : nameList "Colon" type "Semi"
    | nameList "Colon" type "Equal" initializer "Semi"
    ;

// `(1)` is an expression, even where it is the value of an array.
initializer: expression | aggregate ;
aggregate
    : "LParen" "RParen"
    | "LParen" aggregate "RParen"
    | "LParen" initializerList "RParen"
    | "LParen" fieldValueList "RParen"
    | "LParen" fieldValueList "Semi" "RParen"
    ;
initializerList: initializer "Comma" initializer | initializerList "Comma" initializer ;
fieldValueList: fieldValue | fieldValueList "Semi" fieldValue ;
fieldValue: name "Colon" initializer ;

// Routines

routine
    : heading "Semi" modifierList block "Semi"
    | heading "Semi" modifierList "Forward" "Semi" modifierList
    | "Function" name "Semi" modifierList block "Semi"
    ;
heading
    : "Procedure" name parameters
    | "Function" name parameters "Colon" typeName
    ;
modifierList: %empty | modifierList "Modifier" "Semi" ;

parameters: %empty | "LParen" "RParen" | "LParen" parameterList "RParen" ;
parameterList: parameterGroup | parameterList "Semi" parameterGroup ;
parameterGroup: typedNames | mode typedNames | heading ;
mode: "Var" | "Const" | "Out" ;
typedNames
    : nameList "Colon" parameterType
    | nameList "Colon" parameterType "Equal" expression
    ;
parameterType: typeName | openArray | "Packed" openArray ;
openArray: "Array" "Of" typeName ;

// Types

type
    : ordinalType
    | "String" "LBracket" expression "RBracket"
    | "Caret" typeName
    | structuredType
    | "Packed" structuredType
    | "Procedure" parameters
    | "Function" parameters "Colon" typeName
    ;
typeName: name | name "Dot" name | "String" ;

ordinalType: typeName | "LParen" memberList "RParen" | bound "DotDot" simpleExpression ;
memberList: member | memberList "Comma" member ;
member: name | name "Equal" expression | name "AssignOp" expression ;

// A lower bound is an expression that does not start with `(`, which opens an enumeration.
bound: boundTerm | bound addOp term ;
boundTerm: boundFactor | boundTerm multOp factor ;
boundFactor
    : constant
    | typeName
    | typeName "LParen" argumentList "RParen"
    | sign factor
    ;

structuredType
    : "Array" "LBracket" indexList "RBracket" "Of" type
    | "Array" "Of" type
    | "Record" fields "End"
    | "Set" "Of" ordinalType
    | "File" "Of" type
    ;
indexList: ordinalType | indexList "Comma" ordinalType ;

fields
    : %empty
    | fieldList
    | fieldList "Semi"
    | fieldList "Semi" variantPart
    | variantPart
    ;
fieldList: fieldGroup | fieldList "Semi" fieldGroup ;
fieldGroup: nameList "Colon" type ;
variantPart: "Case" tag "Of" variantList | "Case" tag "Of" variantList "Semi" ;
tag: ordinalType | name "Colon" ordinalType ;
variantList: variant | variantList "Semi" variant ;
variant: rangeList "Colon" "LParen" fields "RParen" ;

// Statements

statementList: statement | statementList "Semi" statement ;
statement
    : %empty
    | label "Colon" statement
    | assignment
    | designator
    | compoundStatement
    | ifStatement
    | caseStatement
    | whileStatement
    | repeatStatement
    | forStatement
    | withStatement
    | gotoStatement
    ;

assignment: designator "AssignOp" expression | designator "UpdateOp" expression ;
compoundStatement: "Begin" statementList "End" ;
ifStatement
    : "If" expression "Then" statement
    | "If" expression "Then" statement "Else" statement
    ;
caseStatement
    : "Case" expression "Of" armList defaultArm "End"
    | "Case" expression "Of" armList "Semi" defaultArm "End"
    ;
armList: arm | armList "Semi" arm ;
arm: rangeList "Colon" statement ;
defaultArm: %empty | "Else" statementList | "Otherwise" statementList ;
whileStatement: "While" expression "Do" statement ;
repeatStatement: "Repeat" statementList "Until" expression ;
forStatement
    : "For" name "AssignOp" expression "To" expression "Do" statement
    | "For" name "AssignOp" expression "Downto" expression "Do" statement
    | "For" name "In" expression "Do" statement
    | "For" component "AssignOp" expression "To" expression "Do" statement
    | "For" component "AssignOp" expression "Downto" expression "Do" statement
    ;
// Only Turbo Pascal counts in one.
component: designator "LBracket" expressionList "RBracket" | designator "Dot" name ;
withStatement: "With" expressionList "Do" statement ;
gotoStatement: "Goto" label ;

// Expressions, from the loosest operators to the tightest

expression: simpleExpression | expression relOp simpleExpression ;
simpleExpression: term | simpleExpression addOp term ;
term: factor | term multOp factor ;
factor: primary | power | sign factor | "Not" factor ;
power: primary "Power" exponent | power "Power" exponent ;
exponent: primary | sign exponent ;
primary
    : constant
    | designator
    | "String"
    | "StringConst" "LBracket" expressionList "RBracket"
    | "At" designator
    | "LBracket" "RBracket"
    | "LBracket" rangeList "RBracket"
    ;
designator
    : name
    | "LParen" expression "RParen"
    | "String" "LParen" argumentList "RParen"
    | "String" "Dot" name
    | "StringConst" "Dot" name
    | designator "LBracket" expressionList "RBracket"
    | designator "Dot" name
    | designator "Caret"
    | designator "LParen" "RParen"
    | designator "LParen" argumentList "RParen"
    ;
constant: "IntNum" | "RealNum" | "StringConst" | "Nil" ;

relOp: "Equal" | "RelOp" | "In" ;
addOp: "Plus" | "Minus" | "Or" | "Xor" | "SymmetricDifference" ;
multOp: "Star" | "Slash" | "Div" | "Mod" | "And" | "Shl" | "Shr" ;
sign: "Plus" | "Minus" ;

expressionList: expression | expressionList "Comma" expression ;
rangeList: range | rangeList "Comma" range ;
range: expression | expression "DotDot" expression ;
argumentList: argument | argumentList "Comma" argument ;
argument
    : expression
    | expression "Colon" expression
    | expression "Colon" expression "Colon" expression
    ;
