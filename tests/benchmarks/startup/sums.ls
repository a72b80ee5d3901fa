{ int n, product, current, next;
  n := 10;
  product := 1;
  while (n) {
    product := product * n;
    n := n - 1
  };
  write product;
  n := 20;
  current := 0;
  next := 1;
  while (n) {
    int sum;
    sum := current + next;
    current := next;
    next := sum;
    n := n - 1
  };
  write current
}
