{ int a, b, pairs;
  read pairs;
  while (pairs) {
    read a; read b;
    write a / b; write a % b;
    pairs := pairs - 1
  }
}
