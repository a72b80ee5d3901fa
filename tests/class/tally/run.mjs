// Tally, by walking a tree. It reports a fault on standard output, as `p.tally:5: ...`.
import { readFileSync, writeSync } from "node:fs";

const KEYWORDS = ["let", "say", "ask", "if", "else", "while"];
const LEVELS = [["+", "-"], ["*", "/"]];
const path = process.argv[2];
const words = readFileSync(0, "utf8").match(/\S+/g) ?? [];
const [tokens, unknown, declared, values] = [[], [], new Set(), new Map()];

function fail(line, message) {
  writeSync(1, `${path}:${line}: ${message}\n`);
  process.exit(2);
}

function take(...wanted) {
  const { text, line } = tokens[0];
  return wanted.includes(text) ? tokens.shift() : fail(line, `unexpected ${text}`);
}

const accept = (...wanted) => wanted.includes(tokens[0].text) && tokens.shift();
const isName = (text) => /^[a-z]/.test(text) && !KEYWORDS.includes(text);
const name = () => (isName(tokens[0].text) ? tokens.shift() : take());

function before(end, node) {
  take(end);
  return node;
}

function factor() {
  if (/^[0-9]/.test(tokens[0].text)) return { value: BigInt(tokens.shift().text) };
  if (accept("-")) return { text: "-", left: { value: 0n }, right: factor() };
  if (accept("(")) return before(")", sum());
  if (!declared.has(tokens[0].text)) unknown.push(tokens[0]);
  return name();
}

function sum(level = 0) {
  if (level === LEVELS.length) return factor();
  let left = sum(level + 1);
  for (let sign; (sign = accept(...LEVELS[level])); ) left = { ...sign, left, right: sum(level + 1) };
  return left;
}

function statements(end) {
  const body = [statement()];
  while (!accept(end)) body.push(statement());
  return body;
}

function statement() {
  const node = take("let", "ask", "say", "if", "while");
  const block = () => take("{") && statements("}");
  if (node.text === "say") return before(";", { ...node, right: sum() });
  if (node.text === "let" || node.text === "ask") {
    const target = name().text;
    declared.add(target);
    return before(";", { ...node, target, right: node.text === "let" && take("=") && sum() });
  }
  const test = { left: sum(), ...take("<", "<="), right: sum() };
  return { ...node, test, body: block(), other: node.text === "if" && accept("else") ? block() : [] };
}

function divide(a, b, line) {
  if (b === 0n) fail(line, "division by zero");
  return a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
}

const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": divide,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
};

function evaluate({ text, line, value, left, right }) {
  if (left) return OPERATORS[text](evaluate(left), evaluate(right), line);
  return value ?? values.get(text) ?? fail(line, `${text} has no value`);
}

function perform({ text, line, target, right, test, body, other }) {
  if (text === "say") writeSync(1, `${evaluate(right)}\n`);
  else if (text === "let") values.set(target, evaluate(right));
  else if (text === "if") (evaluate(test) ? body : other).forEach(perform);
  else if (text === "while") while (evaluate(test)) body.forEach(perform);
  else if (/^[-+]?[0-9]+$/.test(words[0])) values.set(target, BigInt(words.shift()));
  else fail(line, "no number to read");
}

for (const [index, row] of readFileSync(path, "utf8").split("\n").entries()) {
  for (const [, text, stray] of row.matchAll(/#.*|([a-z]+|[0-9]+|<=|[-+*/=<(){};])|(\S)/g)) {
    if (stray) fail(index + 1, `stray ${stray}`);
    if (text) tokens.push({ text, line: index + 1 });
  }
}
tokens.push({ text: "", line: tokens.at(-1)?.line ?? 1 });
const program = statements("");
if (unknown.length > 0) fail(unknown[0].line, "unknown name");
program.forEach(perform);
