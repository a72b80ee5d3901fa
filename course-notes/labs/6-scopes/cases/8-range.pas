program ranges;
type digit = 0..9;
var n: digit;

procedure grow(n: integer);
begin n := n * 4; writeln(n) end;

begin
  n := 3;
  grow(n);
  n := n * 3; writeln(n);
  grow(n);
  n := n + 1; writeln(n);
  grow(n)
end.
