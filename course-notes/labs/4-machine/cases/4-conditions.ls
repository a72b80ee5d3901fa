{ if (1) write 1;
  if (0) write 2;
  if (0 - 1) write 3;
  if (5) if (2 - 9) write 4;
  write 5
}
