program recursion;
var calls: integer;

procedure down(n: integer);
var mine: integer;
begin
  calls := calls + 1;
  mine := calls;
  if n > 0 then begin down(n - 1); down(n - 2) end;
  writeln(n, ' ', mine, ' ', calls)
end;

begin
  calls := 0;
  down(2)
end.
