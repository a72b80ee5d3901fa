{ int n, x;
  n := 2; x := 10;
  while (n) {
    { int x; write x; x := x + n; write x };
    write x;
    n := n - 1
  }
}
