//! The values of the evaluator, and the variables that hold them. Any part may be unknown.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::tree::Name;

#[derive(Clone, Default, PartialEq)]
pub enum Value {
    #[default]
    Unknown,
    Integer(i64),
    /// The length of a text that is unknown, but made from no more than so many bytes.
    AtMost(i64),
    /// A token of the grammar. Of its number we know only that it is positive.
    Token(Name),
    /// Any other constant, or a name from another file.
    Named(Name, Option<i64>),
    Pointer(Place),
    Object(Rc<Object>),
}

#[derive(Clone, PartialEq)]
pub struct Object {
    pub shape: Shape,
    pub items: BTreeMap<Key, Value>,
    /// What every other key holds. A container with an unknown rest has an unknown size.
    pub rest: Value,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Array,
    Struct,
    /// `std::string`
    Text,
    /// A vector, a stack or a set.
    List,
    /// A list of pairs.
    Map,
}

/// A variable, and the way to a part of it.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub root: Root,
    pub path: Vec<Key>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Literal(Rc<[u8]>),
    Global(Name),
    /// A local variable or allocated memory, which lives as long as its number is shared.
    Made(Rc<usize>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Index(i64),
    Field(Name),
    Unknown,
}

impl Value {
    /// A `char`, which is signed.
    pub fn character(byte: u8) -> Self {
        Self::Integer(byte.cast_signed().into())
    }

    pub fn object(shape: Shape, items: impl IntoIterator<Item = Self>, rest: Self) -> Self {
        let items = (0..).map(Key::Index).zip(items).collect();
        Self::Object(Rc::new(Object { shape, items, rest }))
    }

    pub fn characters(shape: Shape, text: Option<&[u8]>) -> Self {
        let items = text.unwrap_or_default().iter().copied();
        let rest = text.map_or(Self::Unknown, |_| Self::Integer(0));
        Self::object(shape, items.map(Self::character), rest)
    }

    pub fn of_truth(truth: Option<bool>) -> Self {
        truth.map(i64::from).into()
    }

    pub fn number(&self) -> Option<i64> {
        match *self {
            Self::Integer(number) | Self::Named(_, Some(number)) => Some(number),
            _ => None,
        }
    }

    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Token(_) | Self::Pointer(_) => Some(true),
            _ => self.number().map(|number| number != 0),
        }
    }

    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Object(object) => Some(object.shape),
            _ => None,
        }
    }

    /// The items of a container, if it is known how many they are.
    pub fn items(&self) -> Option<impl ExactSizeIterator<Item = &Self>> {
        match self {
            Self::Object(object) if object.rest != Self::Unknown => Some(object.items.values()),
            _ => None,
        }
    }

    pub fn item(&self, key: &Key) -> &Self {
        match self {
            Self::Object(object) if *key != Key::Unknown => {
                object.items.get(key).unwrap_or(&object.rest)
            }
            _ => &Self::Unknown,
        }
    }

    /// Forgets all but its shape.
    pub fn spoil(&mut self) {
        match self {
            Self::Object(object) if matches!(object.shape, Shape::Array | Shape::Struct) => {
                let Object { items, rest, .. } = Rc::make_mut(object);
                items.values_mut().chain([rest]).for_each(Self::spoil);
            }
            Self::Object(object) => *self = Self::object(object.shape, [], Self::Unknown),
            _ => *self = Self::Unknown,
        }
    }

    /// Keeps what it has in common with `other`.
    pub fn join(&mut self, other: &Self) {
        match (&mut *self, other) {
            (one, _) if one == other => {}
            (Self::Object(one), Self::Object(two)) if one.shape == Shape::Struct => {
                for (key, item) in &mut Rc::make_mut(one).items {
                    item.join(two.items.get(key).unwrap_or(&Self::Unknown));
                }
                Rc::make_mut(one).rest = Self::Unknown;
            }
            (Self::Pointer(one), Self::Pointer(two)) if one.moved(None) == two.moved(None) => {
                *one = one.moved(None);
            }
            (one, _) if one.number().is_some() && one.number() == other.number() => {}
            _ => self.spoil(),
        }
    }
}

impl From<Option<i64>> for Value {
    fn from(number: Option<i64>) -> Self {
        number.map_or(Self::Unknown, Self::Integer)
    }
}

impl Place {
    pub fn of(root: Root) -> Self {
        let path = Vec::new();
        Self { root, path }
    }

    pub fn global(name: &str) -> Self {
        Self::of(Root::Global(name.into()))
    }

    pub fn at(mut self, key: Key) -> Self {
        self.path.push(key);
        self
    }

    pub fn index(&self) -> Option<i64> {
        match self.path.last()? {
            Key::Index(index) => Some(*index),
            _ => None,
        }
    }

    /// The place so many elements further on.
    pub fn moved(&self, distance: Option<i64>) -> Self {
        let mut moved = self.clone();
        if let Some(last @ Key::Index(_)) = moved.path.last_mut() {
            let index = distance.and_then(|distance| self.index()?.checked_add(distance));
            *last = index.map_or(Key::Unknown, Key::Index);
        }
        moved
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Memory {
    pub variables: BTreeMap<Root, Value>,
    /// Those to which an unknown value may point.
    pub lost: BTreeSet<Root>,
}

impl Memory {
    pub fn make(&mut self, value: Value) -> Place {
        let number = match self.variables.last_key_value() {
            Some((Root::Made(last), _)) => **last + 1,
            _ => 0,
        };
        let root = Root::Made(Rc::new(number));
        self.lost.remove(&root);
        self.variables.insert(root.clone(), value);
        Place::of(root)
    }

    /// Notes that the addresses in `value` go where we cannot follow them.
    pub fn lose(&mut self, value: &Value) {
        match value {
            Value::Pointer(place) => match &place.root {
                Root::Literal(_) => {}
                // A shared number would keep the variable alive.
                Root::Made(number) => _ = self.lost.insert(Root::Made(Rc::new(**number))),
                global => _ = self.lost.insert(global.clone()),
            },
            Value::Object(object) => object.items.values().for_each(|item| self.lose(item)),
            _ => {}
        }
    }

    pub fn spoil(&mut self, place: &Place) {
        self.lose(&self.read(place));
        if let Some(value) = self.change(place) {
            value.spoil();
        }
    }

    /// Leaves in `one` what it has in common with `other`.
    pub fn join_values(&mut self, one: &mut Value, other: &Value) {
        if one != other {
            self.lose(one);
            self.lose(other);
            one.join(other);
        }
    }

    pub fn read(&self, Place { root, path }: &Place) -> Value {
        if let (Root::Literal(text), &[Key::Index(index)]) = (root, &path[..]) {
            return Value::character(text.get(index as usize).copied().unwrap_or(0));
        }
        let whole = self.variables.get(root).unwrap_or(&Value::Unknown);
        path.iter().fold(whole, Value::item).clone()
    }

    /// `None` if it is not known which part is meant. All that it may be is spoiled then.
    pub fn change(&mut self, Place { root, path }: &Place) -> Option<&mut Value> {
        if matches!(root, Root::Literal(_)) {
            return None;
        }
        let mut value = self.variables.entry(root.clone()).or_default();
        for key in path {
            if matches!(key, Key::Field(_)) && value.shape().is_none() {
                *value = Value::object(Shape::Struct, [], Value::Unknown);
            }
            if *key == Key::Unknown {
                value.spoil();
                return None;
            }
            let Value::Object(object) = value else {
                return None;
            };
            let Object { items, rest, .. } = Rc::make_mut(object);
            value = items.entry(key.clone()).or_insert_with(|| rest.clone());
        }
        Some(value)
    }

    /// The characters of a C or C++ string.
    pub fn text(&self, value: &Value) -> Option<Vec<u8>> {
        let byte = |value: &Value| value.number().map(|number| number as u8);
        let Value::Pointer(start) = value else {
            let items = value.items().filter(|_| value.shape() == Some(Shape::Text));
            return items?.map(byte).collect();
        };
        let (first, mut whole) = (start.index()?, start.clone());
        whole.path.pop();
        if let Root::Literal(text) = &start.root {
            let mut parts = text.get(first as usize..)?.split(|&byte| byte == 0);
            return parts.next().map(<[u8]>::to_vec);
        }
        let array = self.read(&whole);
        let bytes = (first..i64::MAX).map(|index| byte(array.item(&Key::Index(index))));
        bytes.take_while(|&byte| byte != Some(0)).collect()
    }

    pub fn join(&mut self, other: &Self) {
        let is_global = |root: &&Root| matches!(root, Root::Global(_));
        for root in other.variables.keys().filter(is_global) {
            self.variables.entry(root.clone()).or_default();
        }
        self.lost.extend(other.lost.iter().cloned());
        let mut variables = std::mem::take(&mut self.variables);
        variables.retain(|root, value| {
            let theirs = other.variables.get(root);
            self.join_values(value, theirs.unwrap_or(&Value::Unknown));
            theirs.is_some() || is_global(&root)
        });
        self.variables = variables;
    }

    /// Frees the latest variables, as far as nothing refers to them.
    pub fn release(&mut self) {
        while let Some(last) = (self.variables.last_entry()).filter(|it| is_unused(it.key())) {
            last.remove();
        }
    }

    /// Frees all that nothing refers to.
    pub fn sweep(&mut self) {
        self.variables.retain(|root, _| !is_unused(root));
        self.lost.retain(|root| self.variables.contains_key(root));
    }
}

fn is_unused(root: &Root) -> bool {
    matches!(root, Root::Made(number) if Rc::strong_count(number) == 1)
}
