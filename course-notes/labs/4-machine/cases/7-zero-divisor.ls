{ int n;
  n := 2;
  while (n + 1) {
    write 6 / n;
    n := n - 1
  }
}
