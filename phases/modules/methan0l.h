/* The C interface of Methan0l's native modules. `interface.rs` says the same in Rust.
 *
 * A module is a shared library that defines `methan0l_module`. It links against nothing of ours.
 * Each table ends with a row whose name is NULL, and a table that would be empty may be NULL. */

#ifndef METHAN0L_H
#define METHAN0L_H

#include <stddef.h>
#include <stdint.h>

#define MT0_VERSION 1

enum {
    MT0_NIL,
    MT0_INT,       /* `integer` */
    MT0_FLOAT,     /* `real` */
    MT0_BOOLEAN,   /* `integer` */
    MT0_CHARACTER, /* `integer` */
    MT0_STRING,    /* `length` bytes at `data`. In an argument, a zero byte follows them. */
    MT0_LIST,      /* `length` values at `data` */
    MT0_OBJECT,    /* `data`, of the class in row `integer` of the module's classes; NULL is nil */
    MT0_ERROR      /* as a String, which is thrown */
};

typedef struct mt0_value {
    uint32_t kind;
    int64_t integer;
    double real;
    const void *data;
    size_t length;
} mt0_value;

/* A call, its arguments and their Strings and Lists last until the function returns. */
typedef struct mt0_call {
    const mt0_value *arguments;
    size_t count;
    /* Sets the result, which is otherwise nil. It copies Strings and Lists at once. */
    void (*give)(struct mt0_call *call, mt0_value result);
} mt0_call;

typedef struct mt0_function {
    const char *name;
    /* The types of the arguments that it needs, between spaces: Int, Float, Boolean, Character,
     * String, List, Any, or a class of this module. They are checked before `run` is called, and
     * an Int becomes a Float where one is wanted. Further arguments may be of any kind. */
    const char *parameters;
    void (*run)(mt0_call *call);
} mt0_function;

typedef struct mt0_variable {
    const char *name;
    mt0_value value;
} mt0_variable;

typedef struct mt0_class {
    /* Has the name of the class, and gives an object of it. If `run` is NULL, `new:` throws. */
    mt0_function constructor;
    /* The object is the first argument of each, and is not listed in `parameters`. */
    const mt0_function *methods;
    /* Called once scripts have no more use for an object's `data`. It may be NULL. */
    void (*release)(void *data);
} mt0_class;

typedef struct mt0_module {
    /* MT0_VERSION. It comes first in every version, and nothing else is read if it differs. */
    uint32_t version;
    const mt0_function *functions;
    const mt0_variable *variables;
    const mt0_class *classes;
    /* Runs at each load. It may be NULL. */
    void (*on_load)(mt0_call *call);
} mt0_module;

#ifdef __cplusplus
extern "C"
#endif
#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
const mt0_module *methan0l_module(void);

#endif
