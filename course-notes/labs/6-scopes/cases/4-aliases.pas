program aliases;
type row = array[1..2] of integer;
var n: integer; r: row;

procedure twice(var a, b: integer);
begin a := a + 1; b := b * 2; writeln(a) end;

procedure spoil(copy: row; var same: row);
begin same[1] := 7; copy[2] := 8; writeln(copy[1], ' ', same[2]) end;

begin
  n := 3; twice(n, n); writeln(n);
  r[1] := 1; r[2] := 2; spoil(r, r); writeln(r[1], ' ', r[2])
end.
