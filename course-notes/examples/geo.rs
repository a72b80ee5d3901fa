//! A module that Methan0l loads from a shared library: `cargo build -p phasekit-modules --example geo`.
//!
//! It has a variable, two functions, a class and an entry point.

#![allow(unsafe_code, reason = "it speaks the C interface")]

use std::ffi::{CStr, c_void};
use std::ptr::null;
use std::sync::atomic::{AtomicI64, Ordering};

use phasekit_modules::interface::{self as c, Call, Class, Function, Module, Value, Variable};

#[unsafe(no_mangle)]
extern "C" fn methan0l_module() -> *const Module {
    &const {
        Module {
            version: c::VERSION,
            functions: FUNCTIONS.as_ptr(),
            variables: VARIABLES.as_ptr(),
            classes: CLASSES.as_ptr(),
            on_load: Some(on_load),
        }
    }
}

const FUNCTIONS: &[Function] = &[
    function(c"area", c"Int Int", area),
    function(c"loads", c"", loads),
    Function::END,
];

const VARIABLES: &[Variable] = &[
    Variable {
        name: c"UNIT".as_ptr(),
        value: Value::of(c::INT, 10),
    },
    Variable {
        name: null(),
        value: Value::NIL,
    },
];

const CLASSES: &[Class] = &[
    Class {
        constructor: function(c"Circle", c"Float", new_circle),
        methods: CIRCLE_METHODS.as_ptr(),
        release: Some(release_circle),
    },
    Class {
        constructor: Function::END,
        methods: null(),
        release: None,
    },
];
const CIRCLE_ROW: i64 = 0;
const CIRCLE_METHODS: &[Function] = &[function(c"diameter", c"", diameter), Function::END];

const fn function(name: &'static CStr, parameters: &'static CStr, run: c::Run) -> Function {
    Function {
        name: name.as_ptr(),
        parameters: parameters.as_ptr(),
        run: Some(run),
    }
}

static LOADS: AtomicI64 = AtomicI64::new(0);

extern "C" fn on_load(_: *mut Call) {
    LOADS.fetch_add(1, Ordering::Relaxed);
}

unsafe extern "C" fn loads(call: *mut Call) {
    // SAFETY: a call lasts until its function returns.
    unsafe { ((*call).give)(call, Value::of(c::INT, LOADS.load(Ordering::Relaxed))) }
}

unsafe extern "C" fn area(call: *mut Call) {
    // SAFETY: the interpreter has checked that there are two Ints.
    unsafe {
        let [width, height] = *(*call).arguments.cast::<[Value; 2]>();
        let result = match width.integer.checked_mul(height.integer) {
            Some(area) => Value::of(c::INT, area),
            None => Value::of_parts(c::ERROR, b"the area is too large"),
        };
        ((*call).give)(call, result);
    }
}

struct Circle {
    radius: f64,
}

unsafe extern "C" fn new_circle(call: *mut Call) {
    // SAFETY: the interpreter has checked that there is a Float.
    unsafe {
        let radius = (*(*call).arguments).real;
        let mut circle = Value::of(c::OBJECT, CIRCLE_ROW);
        circle.data = Box::into_raw(Box::new(Circle { radius })).cast();
        ((*call).give)(call, circle);
    }
}

unsafe extern "C" fn diameter(call: *mut Call) {
    // SAFETY: the first argument of a method is an object of its class.
    unsafe {
        let circle = &*(*(*call).arguments).data.cast::<Circle>();
        let mut result = Value::of(c::FLOAT, 0);
        result.real = 2.0 * circle.radius;
        ((*call).give)(call, result);
    }
}

unsafe extern "C" fn release_circle(data: *mut c_void) {
    // SAFETY: `new_circle` made this box, and it is released once.
    drop(unsafe { Box::from_raw(data.cast::<Circle>()) });
}
