{ int a, b;
  a := 6; b := a * 7; a := b - a;
  write a; write b
}
