{ int n;
  read n; write n;
  read n; write n
}
