// Lox, which Robert Nystrom designed for his book Crafting Interpreters: closures, classes and
// inheritance. course-notes/templates.md explains the notation.
//
// An instance is a map of its fields, and under the key `:class` it has the map of its class's
// methods. A class is the function that makes instances, and keeps that map as its part 0.
// The keys and quoted names that the templates use are keywords, so no program can write them.
//
// A method has only the parameters that the program gave it. Its caller leaves the instance in the
// prelude's variable `receiver`, as a C++ compiler leaves it in a register. So a call of a field
// and one of a method are the same code, and neither allocates.

%start globals
%token OpenString
%expect-unused "OpenString"

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp Number "a number"
%epp String "a string"

// From the loosest to the tightest. An `else` belongs to the nearest `if`.
%nonassoc "If"
%nonassoc "Else"
%left "Or"
%left "And"
%left "Equal" "Unequal"
%left "Order" "Less"
%left "Plus" "Minus"
%left "Product"
%right "Not"

%%

globals: | globals global ;
global: declaration | "Var" "Name" initial "Semi" { $3 bind($2) } ;

// Unlike a global, a local may not stand in its own initialiser.
locals: | locals local ;
local: declaration | localVariable ;
localVariable: "Var" "Name" initial "Semi" { declare($2) mark($2, unready) $3 mark($2, ready) bind($2) } ;
initial: { nil } | "Assign" expression ;

// Functions and classes are declared first, so that they see themselves.
declaration
    : "Fun" "Name" parameters body
        { declare($2) lambda($2)[ mark('return', value) $3 $4 nil ] bind($2) }
    | "Class" "Name" "LBrace" methods "RBrace"
        { declare($2)
          scope[ mark('super', absent) map bind('class') $4 library(finish) text($2) name('class') 2 apply ]
          bind($2) }
    // A subclass starts with a copy of its superclass's methods.
    | "Class" "Name" "Less" superclass "LBrace" methods "RBrace"
        { if($2 = $4)[ error('a class cannot inherit from itself', $4) ]
          declare($2)
          scope[ $4 bind('super') mark('super', present)
                 library(copyOf) name('super') 1 apply bind('class') $6 library(finish) text($2) name('class') 2 apply ]
          bind($2) }
    | statement
    ;
superclass: variable { library(methodsOf) $1 1 apply } ;

parameters: "LParen" parameterNames "RParen"
    { parameter($2) $2[ if(index = 255)[ error('a function can have at most 255 parameters', $) ] ] } ;
parameterNames: | parameterList ;
parameterList: "Name" | parameterList "Comma" "Name" ;
// A body is no block of its own: it shares the scope of the parameters.
body: "LBrace" locals "RBrace" ;

// With `init` goes a maker, under the key `:this`. Given the methods of any class that has this
// `init`, it makes the function that stands for that class.
methods: | methods method ;
method: "Name" parameters body
    { name('class') symbol($1)
      if($1 = 'init')[
          #init lambda($1)[ library(receiver) bind('this') mark('return', instance) $2 $3 name('this') ] keep map.put
          name('class') :this
          lambda[ parameter('class')
                  lambda($1)[ $2 library(receiver) map keep :class name('class') map.put
                              #init $2.2[ $ ] count($2.2) apply ] ] ]
      else[ lambda($1)[ library(receiver) bind('this') mark('return', value) $2 $3 nil ] ]
      map.put } ;

statement
    : effect
    | "Print" expression "Semi" { library(show) $2 1 apply write }
    | "LBrace" locals "RBrace"  { scope[ $2 ] }
    | "Return" "Semi"           { if('return' is instance)[ name('this') give ] else[ return() ] }
    | "Return" expression "Semi"
        { if('return' is instance)[ error('`init` gives `this`, so it cannot return a value') ] return($2) }
    | "If" "LParen" expression "RParen" statement %prec "If"       { $3 @end JF $5 @end: }
    | "If" "LParen" expression "RParen" statement "Else" statement { $3 @else JF $5 @end Jump @else: $7 @end: }
    | "While" "LParen" expression "RParen" statement               { @top: $3 @end JF $5 @top Jump @end: }
    | "For" "LParen" start condition "Semi" step "RParen" statement
        { scope[ $3 @top: $4 @end JF $8 $6 @top Jump @end: ] }
    ;
effect: expression "Semi" { $1 drop } ;
start: "Semi" { } | localVariable | effect ;
condition: { true } | expression ;
step: | expression { $1 drop } ;

expression
    : operation
    | variable "Assign" expression { $1 $3 keep }
    | owner "Name" "Assign" expression { $1.1 $4 #value into $1.2 symbol($2) #value map.put #value }
    ;

operation
    // The right side runs only if the left one leaves the answer open.
    : operation "Or" operation      { $1 dup @right JF @end Jump @right: drop $3 @end: }
    | operation "And" operation     { $1 dup @end JF drop $3 @end: }
    | operation "Equal" operation   { $1 $3 equals }
    | operation "Unequal" operation { $1 $3 equals not }
    | operation "Order" operation   { $1 $3 $2 }
    | operation "Less" operation    { $1 $3 $2 }
    | operation "Plus" operation    { $1 $3 + }
    | operation "Minus" operation   { $1 $3 - }
    | operation "Product" operation { $1 $3 $2 }
    | "Not" operation               { $2 bool not }
    | "Minus" operation %prec "Not" { $2 u- }
    | call
    ;

// A method is bound to its instance only where it is not called at once.
call: callee | owner property | inherited { library(bind) $1 name('this') 2 apply } ;
callee
    : primary
    | owner invocation
    | callee "LParen" arguments "RParen" { apply($1, $3.1) $3 }
    | inherited "LParen" arguments "RParen"
        { $1 $3.1[ $ ] name('this') library(receiver) into count($3.1) apply $3 }
    ;
owner: call "Dot" { $1 $2 } ;

// These two take the instance from the stack. A field hides a method of the same name.
property: "Name"
    { dup #owner into symbol($1) :absent map.get
      dup :absent identical @found JF drop library(method) #owner symbol($1) 2 apply @found: } ;
invocation: "Name" "LParen" arguments "RParen"
    { dup #owner into symbol($1) #owner :class nil map.get symbol($1) :absent map.get map.get
      dup :absent identical @found JF drop library(method) #owner symbol($1) 2 apply @found:
      $3.1[ $ ] #owner library(receiver) into count($3.1) apply $3 } ;

inherited: "Super" "Dot" "Name"
    { if('super' is present)[ name('super') ]
      else[ error('`super` can stand only inside a class that has a superclass') nil ]
      symbol($3) nil map.get
      dup :nil is @found JF 'the superclass has no method `' text($3) concat '`' concat fail @found: } ;

// This template only counts. Each kind of call writes the code of the values itself.
arguments: values { $1[ if(index = 255)[ error('a call can have at most 255 arguments', $) ] ] } ;
values: | valueList ;
valueList: expression | valueList "Comma" expression ;

primary
    : variable
    | "Number"
    | "String"
    | "Boolean"
    | "Nil" { nil }
    | "This" { if('this' is declared)[ name('this') ] else[ error('`this` can stand only inside a class') nil ] }
    | "LParen" expression "RParen"
    ;
variable: "Name" { if($1 is unready)[ error('`{}` cannot stand in its own initialiser', $1) ] $1 } ;

%%

%builtin "." (any) { :map expect }

// The words would compare two strings, so one operand is held to be a number.
%builtin "<" (any, any)  { :real expect < }
%builtin "<=" (any, any) { :real expect <= }
%builtin ">" (any, any)  { :real expect > }
%builtin ">=" (any, any) { :real expect >= }

%builtin "clock" () { system.clock }

// The words that the prelude needs.
%private "isMap" "isFunction" "label" "relabel" "classOf" "makerOf" "setClass" "newMap" "get" "copyOf"
%private "text" "fail" "withReceiver"
%builtin "isMap" (any)          { :map is }
%builtin "isFunction" (any)     { :function is }
%builtin "label" (any)          { 0 [] }
%builtin "relabel" (any, any)   { #label into dup 0 [] #label = }
%builtin "classOf" (any)        { :class nil map.get }
%builtin "makerOf" (any)        { :this nil map.get }
%builtin "setClass" (any, any)  { #class into dup :class #class map.put }
%builtin "newMap" ()            { map }
%builtin "get" (any, any)       { nil map.get }
%builtin "text" (any)           { string }
%builtin "fail" (any)           { fail nil }
%builtin "copyOf" (any)
    { dup #from into map.keys #keys into #i 0 = map
      @next: #i #keys length < @end JF
      dup #keys #i [] #from #keys #i [] nil map.get map.put #i #i 1 + = @next Jump @end: }
%builtin "withReceiver" (any, any)
    { #this into #method into
      lambda('bound')[ parameter('values', rest) #this library(receiver) into #method name('values') spread ] }

%private "receiver" "show" "method" "bind" "methodsOf" "finish"
%prelude global

var receiver;

// A function's label is its name, a class's is its methods, and a native function has none.
var clock = relabel(clock, nil);

// Among the methods, the key `:class` leads to the name of their class.
fun show(value) {
  if (isMap(value)) return classOf(classOf(value)) + " instance";
  if (!isFunction(value)) return value;
  if (isMap(label(value))) return classOf(label(value));
  if (label(value)) return "<fn " + label(value) + ">";
  return "<native fn>";
}

fun method(instance, name) {
  var found = get(classOf(instance), name);
  if (found) return bind(found, instance);
  fail("this " + show(instance) + " has no property `" + text(name) + "`");
}

fun bind(method, instance) {
  return relabel(withReceiver(method, instance), label(method));
}

fun methodsOf(superclass) {
  if (isFunction(superclass) and isMap(label(superclass))) return label(superclass);
  fail("a superclass must be a class, found `" + text(show(superclass)) + "`");
}

// Makes the class that has these methods.
fun finish(name, methods) {
  fun init() {
    return setClass(newMap(), methods);
  }
  var maker = makerOf(setClass(methods, name));
  return relabel(maker and maker(methods) or init, methods);
}
