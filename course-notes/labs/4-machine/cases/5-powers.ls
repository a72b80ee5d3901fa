{ int n, power;
  read n;
  power := 1;
  while (n) { power := power * 3; n := n - 1 };
  write power; write power / 7
}
