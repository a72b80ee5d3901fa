//! The part of the C and C++ libraries that lexers use: characters, strings and containers.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::expression::Operand;
use super::memory::{Key, Place, Shape, Value};
use super::tree::Operator;
use base::source::limits;
use base::source::names::is_among;

/// Functions that change nothing that they are given. COOL's lexers all call the last two.
const READERS: &str = "printf fprintf puts fputs putchar fputc putc fwrite fflush perror assert \
    free delete atof strtod strtof stod stof to_string yyerror add_string add_int";

impl Evaluator<'_> {
    /// `None` for a function that is not known, or whose effect here is not.
    pub(super) fn standard(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let argument = |index: usize| arguments.get(index).unwrap_or(&Value::Unknown);
        let (first, second) = (argument(0), argument(1));
        // The `n` of `strncmp` and the like.
        let count = |index| arguments.get(index).map_or(Some(i64::MAX), Value::number);
        let count = |index| usize::try_from(count(index)?).ok();
        Some(match name {
            "YYText" | "yyget_text" => self.name(&"yytext".into()).1,
            "YYLeng" | "yyget_leng" => self.name(&"yyleng".into()).1,
            "symbol_type" | "token_type" | "token_kind_type" | "move" => first.clone(),
            "strlen" => match self.text(first) {
                Some(text) => Value::Integer(text.len() as i64),
                None => self.unknown_length(),
            },
            "strcmp" | "strncmp" | "memcmp" | "strcasecmp" | "strncasecmp" | "stricmp"
            | "_stricmp" | "strcmpi" | "strnicmp" => {
                let texts = [first, second].map(|text| {
                    let mut text = self.prefix(text, count(2))?;
                    if name.contains(['a', 'i']) {
                        text.make_ascii_lowercase();
                    }
                    Some(text)
                });
                let [one, other] = texts;
                one.zip(other)
                    .map(|(one, other)| one.cmp(&other) as i64)
                    .into()
            }
            "strcpy" | "strncpy" | "strcat" | "strncat" | "memcpy" | "memmove" => {
                let kept = name.ends_with("cat").then(|| self.text(first));
                let offset = kept.map_or(Some(0), |text| Some(text?.len() as i64));
                let is_text = name.starts_with("str") || self.is_characters(second);
                let text = self.prefix(second, count(2)).filter(|_| is_text);
                let is_closed = |text: &Vec<u8>| name == "strncat" || Some(text.len()) < count(2);
                let text = text.map(|text| [&text[..], &[0][..is_closed(&text).into()]].concat());
                let start = self.binary(Operator::Add, first.clone(), offset.into());
                self.write(&start, text);
                first.clone()
            }
            "memset" => {
                let count = count(2).filter(|&count| count < limits::C_STEPS / 10);
                let fill = second.number().zip(count);
                let fill = fill.filter(|&(byte, _)| byte == 0 && self.is_characters(first));
                self.write(first, fill.map(|(_, count)| vec![0; count]));
                first.clone()
            }
            "sprintf" | "snprintf" => {
                self.write(first, None);
                Value::Unknown
            }
            "sscanf" => {
                (arguments.iter().skip(1)).for_each(|target| self.spoil_target(target));
                if let (Some(b"%d"), Value::Pointer(target)) =
                    (self.text(second).as_deref(), argument(2))
                {
                    let number = self.standard("atoi", &arguments[..1])?;
                    self.store(target, number);
                }
                Value::Unknown
            }
            "strdup" | "strndup" => {
                let text = self.prefix(first, count(1));
                self.allocate(Value::characters(Shape::Array, text.as_deref()))
            }
            "new" if first.shape().is_some() => {
                Value::Pointer(self.world.memory.make(first.clone()))
            }
            "malloc" | "calloc" | "realloc" | "new" => {
                self.allocate(Value::characters(Shape::Array, None))
            }
            "strchr" | "strstr" => match self.text(first).zip(self.piece(second)) {
                Some((text, part)) => match find(&[&text[..], &[0]].concat(), &part) {
                    Some(at) => self.binary(Operator::Add, first.clone(), Value::Integer(at)),
                    None => Value::Integer(0),
                },
                None => Value::Unknown,
            },
            "atoi" | "atol" | "atoll" | "stoi" | "stol" | "stoll" | "strtol" | "strtoll" => {
                self.spoil_target(second);
                let is_decimal = arguments.len() < 3 || argument(2).number() == Some(10);
                let number = self.text(first).filter(|_| is_decimal).and_then(|text| {
                    let is_part = |at: usize| text[at].is_ascii_digit() || at == 0;
                    let end = (0..text.len()).take_while(|&at| is_part(at)).count();
                    str::from_utf8(&text[..end]).ok()?.parse::<i64>().ok()
                });
                if number.is_none() {
                    self.spoil(&Place::global("errno"));
                }
                let fits = |&number: &i64| !name.ends_with('i') || i32::try_from(number).is_ok();
                number.filter(fits).into()
            }
            "string" if arguments.is_empty() => Value::characters(Shape::Text, Some(&[])),
            "string" => Value::characters(Shape::Text, self.prefix(first, count(1)).as_deref()),
            "transform" => {
                let (Value::Named(function, _), true) = (argument(3), first == argument(2)) else {
                    return None;
                };
                let length = self.binary(Operator::Subtract, second.clone(), first.clone());
                let text = self.prefix(first, usize::try_from(length.number()?).ok())?;
                let change = |&byte| Some(character_function(function, byte)? as u8);
                self.write(first, text.iter().map(change).collect());
                Value::Unknown
            }
            "bsearch" => {
                let (Value::Pointer(table), Value::Named(compare, _)) = (second, argument(4))
                else {
                    return None;
                };
                let (mut low, mut high) = (0, argument(2).number()?.max(0));
                while low < high {
                    let middle = low.midpoint(high);
                    let entry = Value::Pointer(table.moved(Some(middle)));
                    let pair = vec![(None, first.clone()), (None, entry.clone())];
                    match self.own_function(compare, pair).number()? {
                        0 => return Some(entry),
                        ..0 => high = middle,
                        _ => low = middle + 1,
                    }
                }
                Value::Integer(0)
            }
            _ if is_among(READERS, name) => Value::Unknown,
            _ if character_function(name, 0).is_some() => match first.number() {
                Some(number @ 0..128) => character_function(name, number as u8).into(),
                Some(_) if name.starts_with("to") => first.clone(),
                other => other.map(|_| 0).into(),
            },
            _ => {
                // `yy::parser::make_PLUS(place)`
                let token = name.strip_prefix("make_")?;
                let is_token =
                    (self.meaning)(token).is_some() || !token.contains(char::is_lowercase);
                is_token.then(|| self.constant(token, None))?
            }
        })
    }

    /// A method of a string or a container.
    pub(super) fn method(&mut self, (place, whole): Operand, name: &str, given: &[Value]) -> Value {
        let is_text = whole.shape() == Some(Shape::Text);
        let size = whole.items().map(|items| items.len() as i64);
        let place = place.unwrap_or_else(|| self.world.memory.make(whole.clone()));
        let at = |index: Option<i64>| (place.clone()).at(index.map_or(Key::Unknown, Key::Index));
        match (name, given) {
            ("size" | "length", []) if is_text && size.is_none() => return self.unknown_length(),
            ("size" | "length", []) => return size.into(),
            ("empty", []) => return Value::of_truth(size.map(|size| size == 0)),
            ("c_str" | "data" | "begin", []) => return Value::Pointer(at(Some(0))),
            ("end", []) => return Value::Pointer(at(size)),
            ("front", []) => return self.world.memory.read(&at(Some(0))),
            ("back" | "top", []) => return self.world.memory.read(&at(size.map(|size| size - 1))),
            ("at", [key]) => return self.element((Some(place), whole), key.clone()).1,
            ("compare", [other]) => {
                let arguments = [whole, other.clone()];
                return self.standard("strcmp", &arguments).unwrap_or_default();
            }
            ("substr", [start, rest @ ..]) => {
                let start = Value::Pointer(at(start.number()));
                return (self.standard("string", &[&[start], rest].concat())).unwrap_or_default();
            }
            ("find", [part]) if is_text => {
                let texts = self.text(&whole).zip(self.piece(part));
                return (texts.map(|(text, part)| find(&text, &part).unwrap_or(-1))).into();
            }
            ("find", [key]) => return Value::Pointer(at(self.position(&whole, key))),
            ("count" | "contains", [key]) => {
                return Value::of_truth(self.position(&whole, key).map(|at| Some(at) != size));
            }
            ("append" | "push_back", [more]) if is_text => {
                drop(whole);
                self.append(&place, more);
            }
            ("append", [Value::Pointer(_), _]) if is_text => {
                drop(whole);
                let more = self.standard("string", given).unwrap_or_default();
                self.append(&place, &more);
            }
            ("assign", [Value::Pointer(_)] | [Value::Pointer(_), _]) if is_text => {
                let text = self.standard("string", given).unwrap_or_default();
                self.store(&place, text);
            }
            ("push_back" | "push", [item]) => {
                let is_of_strings = whole.item(&Key::Index(-1)).shape() == Some(Shape::Text);
                let item = if is_of_strings {
                    self.string(item)
                } else {
                    item.clone()
                };
                drop(whole);
                self.store(&at(size), item);
            }
            ("clear" | "erase", []) if is_text => {
                self.store(&place, Value::characters(Shape::Text, Some(&[])));
            }
            ("pop_back" | "pop", []) => {
                drop(whole);
                self.note_change(&place);
                if let Some(Value::Object(object)) = self.world.memory.change(&place) {
                    Rc::make_mut(object).items.pop_last();
                }
            }
            _ => self.spoil(&place),
        }
        Value::Unknown
    }

    /// The index of `key` in a container, or else its size.
    fn position(&mut self, whole: &Value, key: &Value) -> Option<i64> {
        let mut index = 0;
        for mut item in whole.items()? {
            if whole.shape() == Some(Shape::Map) {
                item = item.item(&Key::Field("first".into()));
            }
            self.steps += 1;
            if (self.binary(Operator::Equal, item.clone(), key.clone())).truth()? {
                break;
            }
            index += 1;
        }
        Some(index)
    }

    /// `map[key]`, which adds the key if it is new.
    pub(super) fn entry(&mut self, place: Place, map: Value, key: Value) -> Place {
        let index = self.position(&map, &key).map_or(Key::Unknown, Key::Index);
        let first = Key::Field("first".into());
        let key = match map.item(&index).item(&first).shape() {
            Some(Shape::Text) => self.string(&key),
            _ => key,
        };
        drop(map);
        let pair = place.at(index);
        self.store(&pair.clone().at(first), key);
        pair.at(Key::Field("second".into()))
    }

    pub(super) fn append(&mut self, place: &Place, more: &Value) {
        let size = self.world.memory.read(place).items().map(|it| it.len());
        let end = place
            .clone()
            .at(size.map_or(Key::Unknown, |size| Key::Index(size as i64)));
        let more = self.piece(more);
        self.write(&Value::Pointer(end), more);
    }

    fn write(&mut self, target: &Value, text: Option<Vec<u8>>) {
        let Value::Pointer(start) = target else {
            return self.write_anywhere();
        };
        let Some(text) = text else {
            return self.spoil_target(target);
        };
        self.steps += text.len() / 4;
        for (index, byte) in (0..).zip(text) {
            self.store(&start.moved(Some(index)), Value::character(byte));
        }
    }

    fn allocate(&mut self, array: Value) -> Value {
        Value::Pointer(self.world.memory.make(array).at(Key::Index(0)))
    }

    fn is_characters(&self, pointer: &Value) -> bool {
        matches!(pointer, Value::Pointer(place) if place.index().is_some()
            && self.world.memory.read(place).shape().is_none())
    }

    pub(super) fn string(&mut self, value: &Value) -> Value {
        Value::characters(Shape::Text, self.piece(value).as_deref())
    }

    /// A string, or one character.
    pub(super) fn piece(&mut self, value: &Value) -> Option<Vec<u8>> {
        let character = value.number().map(|number| vec![number as u8]);
        character.or_else(|| self.text(value))
    }

    fn prefix(&mut self, value: &Value, count: Option<usize>) -> Option<Vec<u8>> {
        let mut text = self.text(value)?;
        text.truncate(count?);
        Some(text)
    }

    pub(super) fn text(&mut self, value: &Value) -> Option<Vec<u8>> {
        let text = self.world.memory.text(value)?;
        self.steps += text.len() / 16;
        Some(text)
    }
}

fn find(text: &[u8], part: &[u8]) -> Option<i64> {
    let start = (0..=text.len()).find(|&start| text[start..].starts_with(part));
    start.map(|start| start as i64)
}

fn character_function(name: &str, byte: u8) -> Option<i64> {
    Some(match name {
        "tolower" => byte.to_ascii_lowercase().into(),
        "toupper" => byte.to_ascii_uppercase().into(),
        "islower" => byte.is_ascii_lowercase().into(),
        "isupper" => byte.is_ascii_uppercase().into(),
        "isalpha" => byte.is_ascii_alphabetic().into(),
        "isalnum" => byte.is_ascii_alphanumeric().into(),
        "isdigit" => byte.is_ascii_digit().into(),
        "isxdigit" => byte.is_ascii_hexdigit().into(),
        "ispunct" => byte.is_ascii_punctuation().into(),
        "iscntrl" => byte.is_ascii_control().into(),
        "isspace" => matches!(byte, b'\t'..=b'\r' | b' ').into(),
        "isprint" => matches!(byte, b' '..=b'~').into(),
        _ => return None,
    })
}
