program sums;
var n, current, next, sum: longint;
function factorial(n: longint): longint;
begin
  if n < 2 then factorial := 1
  else factorial := n * factorial(n - 1)
end;

begin
  writeln(factorial(10));
  current := 0;
  next := 1;
  for n := 1 to 20 do
  begin
    sum := current + next;
    current := next;
    next := sum
  end;
  writeln(current)
end.
